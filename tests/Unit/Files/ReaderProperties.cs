using System.Globalization;
using System.Text;
using Copula.Reading;
using static Copula.Unit.Files.Samples;

namespace Copula.Unit.Files;

/// <summary>Seeded properties of the reader. A failure names the seed that replays it.</summary>
public class ReaderProperties
{
    private static readonly string[] Words = ["a b", "Größe", "x,y;z", "say \"hi\"", "two\nlines", "=1+1", "|", "tab\there", "5'"];

    [Fact]
    public void Any_table_in_any_form_reads_back_the_same() => ForSeeds(400, random =>
    {
        var count = random.Next(1, 30);

        // The first time shows the decimal mark, without which thousands would have two readings.
        double[] Times() => [0.5, .. Enumerable.Range(0, count).Select(_ => Math.Round(Math.Exp(random.NextDouble() * 16), random.Next(0, 10)))];
        double[][] numbers = [Times(), Times()];
        string[] labels = [.. numbers[0].Select(_ => Pick(random, Words))];
        object?[][] rows = [["time1", "label", "time2"], .. labels.Select((label, k) => new object?[] { numbers[0][k], label, numbers[1][k] })];
        var bytes = random.Next(8) == 0 ? Xlsx(new Sheet("Data", rows)) : Encode(random, Write(random, rows));
        bytes = random.Next(4) == 0 ? Gzip(bytes) : bytes;
        var file = random.Next(2) == 0 ? File(bytes) : new(new Trickle(bytes, random.Next(1, 50)));

        var table = file.Read(name => name.ToUpperInvariant() is "TIME1" or "LABEL" or "TIME2");
        Assert.Equal(numbers[0], ((Model.Column.Numbers)table.Columns[0].Item2).numbers);
        Assert.Equal(labels, ((Model.Column.Texts)table.Columns[1].Item2).texts);
        Assert.Equal(numbers[1], ((Model.Column.Numbers)table.Columns[2].Item2).numbers);
        Assert.All(table.Warnings, warning => Assert.Contains("Windows-1252", warning));
    });

    [Fact]
    public void Numbers_are_rounded_as_the_runtime_rounds_them() => ForSeeds(20_000, random =>
    {
        var digits = random.GetString("0123456789", random.Next(1, 22));
        var text = digits.Insert(random.Next(digits.Length + 1), ".") + Pick(random, "", "", $"e{random.Next(-330, 300)}", "E+02");
        Assert.NotEqual(Spelling.Text, Numeral.Read(Bytes(text.Replace('.', Pick(random, '.', ','))), out var value));
        Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
    });

    [Fact]
    public void Any_bytes_give_pairs_or_our_own_error()
    {
        byte[][] starts =
        [
            [], Bytes(Heading), Bytes(Clean), Bytes(Clean.Replace(',', ' ')), Bytes("sep=;\n" + Clean.Replace(',', ';')), Gzip(Bytes(Clean)),
            [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Clean)], Xlsx(new Sheet("Data", [["time1", "time2"], ["1+", "2+"]])),
            Fixture("pairs.xls"),
        ];
        var read = 0;
        ForSeeds(2000, random =>
        {
            List<byte> bytes = [.. Pick(random, starts)];
            for (var edits = random.Next(1, bytes.Count < 40 ? 80 : 8); edits > 0; edits--)
            {
                var (place, letter) = (random.Next(bytes.Count + 1), random.Next(3) == 0 ? (byte)random.Next(256) : Pick(random, Bytes("0011,,;.\"\"\\\n\r\t #+-e$(")));
                bytes.RemoveRange(place, Math.Min(bytes.Count - place, bytes.Count > 1000 ? 1 : random.Next(3)));
                bytes.Insert(place, letter);
            }

            var failure = Record.Exception(() => read += Math.Sign(Pairs.Read(File([.. bytes])).Counts.Pairs));
            Assert.True(failure is null or CopulaException, failure?.ToString());
        });
        Assert.InRange(read, 100, 1900);
    }

    private static byte[] Encode(Random random, string text)
    {
        var encoding = Pick(random, new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, new UnicodeEncoding(false, false), Encoding.Latin1);
        return [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
    }

    private static string Write(Random random, object?[][] rows)
    {
        var separator = Pick(random, ",", ";", "\t", "|", "   ");
        var mark = Pick(random, ".", ",");
        var format = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = Pick(random, "", "", mark == "." ? "," : ".", "\u00a0", "'") };
        var (quotesAll, hasRowNames, isAligned) = (random.Next(3) == 0, random.Next(5) == 0, separator[0] == ' ');
        var emptyColumn = !isAligned && !hasRowNames && random.Next(4) == 0 ? separator : "";

        string Field(object? cell)
        {
            var text = cell is double number ? decimal.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture).ToString("#,0.#########", format) : (string)cell!;
            var isQuoted = quotesAll || text.AsSpan().ContainsAny(separator + "\"\n\t");
            return Pick(random, "", "", " ") + (isQuoted ? $"\"{text.Replace("\"", "\"\"")}\"" : text);
        }

        List<string> lines = [.. Pick<string[]>(random, [], [], ["Results of 2020, by site", ""], isAligned ? [] : [$"sep={separator}"])];
        lines.Add(emptyColumn + string.Join(separator, rows[0].Select(name => Field(Pick(random, (string)name!, ((string)name!).ToUpperInvariant())))) + emptyColumn);
        foreach (var (k, row) in rows.Index().Skip(1))
        {
            lines.AddRange(random.Next(10) == 0 ? [Pick(random, "", separator + separator)] : []);
            lines.Add((hasRowNames ? $"\"r{k}\"{separator}" : emptyColumn) + string.Join(separator, row.Select(Field)) + emptyColumn);
        }

        var end = Pick(random, "\n", "\r\n", "\r");
        return string.Join(end, lines) + Pick(random, "", end);
    }
}
