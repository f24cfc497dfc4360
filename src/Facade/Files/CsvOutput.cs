using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace Copula;

/// <summary>The one writer of CSV. Text that a spreadsheet would run as a formula, or that a terminal would obey, is escaped.</summary>
internal static partial class CsvOutput
{
    private static readonly SearchValues<char> NeedsQuotes = SearchValues.Create(",;\t\"\r\n");

    public static void Write(Model.Table table, TextWriter writer)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            NewLine = "\n",

            // Where Excel splits at semicolons or tabs, what follows one would start a cell of its own.
            ShouldQuote = cell => cell.Field is { } text && text.AsSpan().IndexOfAny(NeedsQuotes) >= 0,
        };
        using var csv = new CsvWriter(writer.Required(), configuration, leaveOpen: true);
        foreach (var (name, _) in table.Columns)
        {
            csv.WriteField(AsText(name));
        }

        csv.NextRecord();
        for (var row = 0; row < table.RowNumbers.Length; row++)
        {
            foreach (var (_, column) in table.Columns)
            {
                csv.WriteField(column is Model.Column.Numbers cells ? Number(cells.numbers[row]) : AsText(((Model.Column.Texts)column).texts[row]));
            }

            csv.NextRecord();
        }
    }

    private static string Number(double value) => double.IsNaN(value) ? "" : double.IsInfinity(value) ? (value > 0 ? "Inf" : "-Inf") : value.ToString(CultureInfo.InvariantCulture);

    private static string AsText(string? text) => Control().Replace(
        text?.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..] ? "'" + text : text ?? "", control => $"\\u{(int)control.Value[0]:x4}");

    /// <summary>Control characters but tabs and line breaks, and the marks that reorder a line.</summary>
    [GeneratedRegex(@"(?!\t|\r?\n)[\p{Cc}\u202A-\u202E\u2066-\u2069]")]
    private static partial Regex Control();
}
