using System.Globalization;

namespace Copula.Cli;

/// <summary>Paragraphs and tables for an 80-column terminal. All text passes through Terminal.Printable.</summary>
internal sealed class Page(TextWriter writer)
{
    public const int Width = 80;

    private bool _isStarted;

    /// <summary>Four significant digits, without an exponent for numbers of everyday size.</summary>
    public static string Number(double? value) => value switch
    {
        null => "-",
        0 => "0",
        { } x when Math.Abs(x) is < 1e-4 or >= 1e7 => x.ToString("0.###e+0", CultureInfo.InvariantCulture),
        { } x => Fixed(x, Math.Clamp(3 - (int)Math.Floor(Math.Log10(Math.Abs(x))), 0, 7)),
    };

    public static string Fixed(double? value, int decimals) => value is { } x ? (Math.Round(x, decimals) + 0.0).ToString("F" + decimals, CultureInfo.InvariantCulture) : "-";

    public static string PValue(double? value) => value < 0.001 ? "<0.001" : Fixed(value, 3);

    public static string Interval(Estimate estimate, Func<double?, string> format) =>
        estimate is { Lower: null, Upper: null } ? "-" : $"{format(estimate.Lower)} to {format(estimate.Upper)}";

    public static string Percent(double share) => (100 * share).ToString("0.###", CultureInfo.InvariantCulture) + "%";

    /// <summary>A block of wrapped items, each on its own line.</summary>
    public void Paragraph(params IEnumerable<string> items)
    {
        StartBlock();
        foreach (var item in items)
        {
            var indent = item.StartsWith("- ", StringComparison.Ordinal) ? "  " : "";
            var line = "";
            foreach (var word in Terminal.Printable(Flags.In(item)).Split(' '))
            {
                if (line.Length > indent.Length && Cells(line) + 1 + Cells(word) > Width)
                {
                    writer.WriteLine(line);
                    line = indent + word;
                }
                else
                {
                    line = line.Length == 0 ? word : $"{line} {word}";
                }
            }

            writer.WriteLine(line);
        }
    }

    /// <summary>The first row is the header. Columns that do not fit go on in a further table, under the first column again.</summary>
    public void Table(params IEnumerable<string[]> rows)
    {
        var cells = rows.Select(row => row.Select(Terminal.Printable).ToArray()).ToArray();
        var widths = Enumerable.Range(0, cells[0].Length).Select(k => cells.Max(row => Cells(row[k]))).ToArray();
        for (int first = 1, end; first < widths.Length; first = end)
        {
            var used = widths[0] + 2 + widths[first];
            for (end = first + 1; end < widths.Length && used + 2 + widths[end] <= Width; end++)
            {
                used += 2 + widths[end];
            }

            StartBlock();
            foreach (var row in cells)
            {
                var rest = Enumerable.Range(first, end - first).Select(k => Gap(row[k], widths[k] + 2) + row[k]);
                writer.WriteLine((row[0] + Gap(row[0], widths[0]) + string.Concat(rest)).TrimEnd());
            }
        }
    }

    /// <summary>The room that text takes in a terminal: none for a combining accent, and two for an East Asian letter or an emoji.</summary>
    private static int Cells(string text)
    {
        var cells = 0;
        foreach (var letter in text)
        {
            cells += letter < '\u0300' ? 1
                : char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark ? 0
                : letter is (>= '\u2E80' and <= '\uA4CF') or (>= '\uAC00' and <= '\uD7A3') or (>= '\uF900' and <= '\uFAFF') or (>= '\uFF01' and <= '\uFF60') ? 2
                : 1;
        }

        return cells;
    }

    private static string Gap(string text, int width) => new(' ', width - Cells(text));

    private void StartBlock()
    {
        if (_isStarted)
        {
            writer.WriteLine();
        }

        _isStarted = true;
    }
}
