using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Copula.Reading;

/// <summary>The rows of the sheet at which a workbook stands.</summary>
internal sealed class SheetRows(IExcelDataReader sheet, CancellationToken cancellation) : Rows
{
    /// <summary>Cells that are merged downwards, such as an id beside a pair's two rows, by their first row and column.</summary>
    private readonly Dictionary<(int Row, int Column), int> _merged = (sheet.MergeCells ?? [])
        .Where(range => range.ToRow > range.FromRow).DistinctBy(range => (range.FromRow, range.FromColumn))
        .ToDictionary(range => (range.FromRow + 1, range.FromColumn), range => range.ToRow + 1);

    private readonly Dictionary<int, (int LastRow, object? Value)> _carried = [];

    protected override bool ReadRow()
    {
        cancellation.ThrowIfCancellationRequested();
        if ((long)sheet.RowCount * sheet.FieldCount > Limits.SheetCells)
        {
            return Fail(Limits.SheetTooLarge(sheet.RowCount, sheet.FieldCount));
        }

        if (!sheet.Read())
        {
            return false;
        }

        Number++;
        for (var k = 0; k < sheet.FieldCount; k++)
        {
            if (!Add(Value(k)) || !EndCell())
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>An error stays in sight as text: a blank would mean a missing value or an open interval.</summary>
    private static string? ErrorText(CellError? error) => error switch
    {
        null => null,
        CellError.NA => "#N/A",
        CellError.DIV0 => "#DIV/0!",
        _ => $"#{error}!",
    };

    private object? Value(int column)
    {
        var value = sheet.GetValue(column) ?? ErrorText(sheet.GetCellError(column));
        if (_merged.Count > 0 && _merged.TryGetValue((Number, column), out var lastRow))
        {
            _carried[column] = (lastRow, value);
        }

        return value ?? (_carried.TryGetValue(column, out var above) && Number <= above.LastRow ? above.Value : null);
    }

    private bool Add(object? value)
    {
        if (value is double number)
        {
            // A fourth decimal shows that the point in a stored 1.234 is no thousands separator.
            Span<byte> digits = stackalloc byte[32];
            number.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
            return Append(digits[..length]) && (Numeral.Read(digits[..length], out _) != Spelling.PointOrThousands || Append("0"u8));
        }

        return value is null || Append(Encoding.UTF8.GetBytes(value switch
        {
            DateTime date => TypedColumn.Iso(date),
            TimeSpan span => FormattableString.Invariant($"{(long)span.TotalHours}:{span:mm\\:ss}"),
            bool truth => truth ? "TRUE" : "FALSE",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        }));
    }
}
