namespace Copula.Reading;

/// <summary>The most that a data file may hold. Lengths are in bytes, after decompression.</summary>
internal static class Limits
{
    public const long Size = 4_000_000_000;
    public const int Rows = 20_000_000;
    public const int Columns = 20_000;
    public const int CellLength = 100_000;
    public const int RowLength = 4_000_000;

    /// <summary>Rows times columns. A sheet's empty cells take no room in its file, but they take time to read.</summary>
    public const long SheetCells = 200_000_000;

    /// <summary>An xls file, a table of covariates, and a workbook, Parquet or Feather in a stream are held in memory; so are the shared texts of an xlsx file, and a batch of a Feather file.</summary>
    public const int Held = 250_000_000;

    public static string TooLarge => FormattableString.Invariant($"it holds more than the limit of {Size / 1e9} GB. Remove the columns that are not in use.");

    public static string TooMuchHeld => $"it needs more than the limit of {Held / 1_000_000} MB that such a file may hold in memory. Save the columns in use as CSV.";

    public static string TextTooLong => FormattableString.Invariant($"it has a cell longer than the limit of {CellLength:N0} bytes.");

    public static string TooManyRows => FormattableString.Invariant($"it has more than the limit of {Rows:N0} rows.");

    public static string SheetTooLarge(int rows, int columns) => FormattableString.Invariant(
        $"the sheet spans {rows:N0} rows and {columns:N0} columns, more than the limit of {SheetCells:N0} cells. Clear any stray cells, or save it as CSV.");

    public static string TooManyColumns(int row) => FormattableString.Invariant($"row {row} has more than the limit of {Columns:N0} columns.");

    public static string CellTooLong(int row) => FormattableString.Invariant($"row {row} has a cell longer than the limit of {CellLength:N0} bytes. Is a quote not closed?");

    public static string RowTooLong(int row) => FormattableString.Invariant($"row {row} is longer than the limit of {RowLength:N0} bytes.");

    public static MemoryStream InMemory(Stream stream)
    {
        var (copy, block) = (new MemoryStream(), new byte[1 << 16]);
        for (int count; (count = stream.Read(block)) > 0;)
        {
            copy.Write(block, 0, copy.Length + count <= Held ? count : throw new UnreadableException(TooMuchHeld));
        }

        return copy;
    }
}

/// <summary>What is wrong with a file. The reader adds the file's name.</summary>
internal sealed class UnreadableException(string cause) : Exception(cause);
