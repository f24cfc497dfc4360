using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;
using Copula.Reading;

namespace Copula.Unit.Files;

/// <summary>Makes files in memory, and reads them back as plain CSV.</summary>
internal static class Samples
{
    public const string Heading = "time1,status1,time2,status2\n";

    /// <summary>The table that most tests write in some other form.</summary>
    public const string Clean = Heading + "1.125,1,1600,1\n23,0,13.5,0\n0.25,1,28,1\n";

    public static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    public static DataFile File(string text) => File(Bytes(text));

    public static DataFile File(byte[] bytes) => new(new MemoryStream(bytes));

    public static string Csv(this Pairs pairs)
    {
        using var text = new StringWriter();
        pairs.WriteCsv(text);
        return text.ToString();
    }

    public static void IsClean(DataFile file, Columns? columns = null)
    {
        var pairs = Pairs.Read(file, columns);
        Assert.Equal(Clean, pairs.Csv());
        Assert.Empty(pairs.Warnings);
    }

    public static void IsRefused(DataFile file, params string[] fragments)
    {
        var message = Assert.Throws<CopulaException>(() => Pairs.Read(file)).Message;
        Assert.All(fragments, fragment => Assert.Contains(fragment, message, StringComparison.Ordinal));
    }

    public static void ForSeeds(int count, Action<Random> check)
    {
        for (var seed = 1; seed <= count; seed++)
        {
            var failure = Record.Exception(() => check(new(seed)));
            Assert.True(failure is null, $"Seed {seed}: {failure}");
        }
    }

    public static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>Whether the read gives an answer. Any failure but our own is thrown.</summary>
    public static bool IsRead(Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (CopulaException)
        {
            return false;
        }
    }

    public static byte[] Fixture(string name) => System.IO.File.ReadAllBytes(Path.Combine(Tool.Root, "tests/Unit/Files", name));

    public static byte[] Gzip(byte[] bytes, int copies = 1)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            for (var k = 0; k < copies; k++)
            {
                gzip.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    public static byte[] Zip(params IEnumerable<(string Name, string Text)> parts)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in parts)
            {
                using var part = archive.CreateEntry(name).Open();
                part.Write(Bytes(text));
            }
        }

        return packed.ToArray();
    }

    /// <summary>A workbook with the least that the format needs. A text that starts with # is an error cell, and one that starts with &lt; is a cell's own XML.</summary>
    public static byte[] Xlsx(params Sheet[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var listed = sheets.Select((sheet, k) => $"<sheet name='{sheet.Name}' sheetId='{k + 1}' r:id='s{k}'/>");
        var related = sheets.Select((_, k) => $"<Relationship Id='s{k}' Type='{Relations}/worksheet' Target='worksheets/sheet{k + 1}.xml'/>");
        return Zip([
            ("_rels/.rels", $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'><Relationship Id='b' Type='{Relations}/officeDocument' Target='xl/workbook.xml'/></Relationships>"),
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>{string.Concat(listed)}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{string.Concat(related)}</Relationships>"),
            .. sheets.Select((sheet, k) => ($"xl/worksheets/sheet{k + 1}.xml", $"<worksheet {Main}><sheetData>{string.Concat(sheet.Rows.Select(RowXml))}{sheet.LastRow}</sheetData>{sheet.After}</worksheet>")),
        ]);
    }

    private static string RowXml(object?[] cells, int row) =>
        $"<row r='{row + 1}'>{string.Concat(cells.Select((cell, k) => CellXml($"<c r='{(char)('A' + k)}{row + 1}'", cell)))}</row>";

    private static string CellXml(string start, object? cell) => cell switch
    {
        null => "",
        bool truth => $"{start} t='b'><v>{(truth ? 1 : 0)}</v></c>",
        string and ['#', ..] => $"{start} t='e'><v>{cell}</v></c>",
        string and ['<', ..] => $"{start}>{cell}</c>",
        string text => $"{start} t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        _ => $"{start}><v>{Convert.ToString(cell, CultureInfo.InvariantCulture)}</v></c>",
    };
}

internal sealed record Sheet(string Name, object?[][] Rows, string After = "", string LastRow = "");

/// <summary>A pipe: it cannot seek, and gives a few bytes at a time.</summary>
internal sealed class Trickle(byte[] bytes, int most) : ForwardStream
{
    private readonly MemoryStream _source = new(bytes);

    public override int Read(Span<byte> buffer) => _source.Read(buffer[..Math.Min(most, buffer.Length)]);
}
