using System.Globalization;
using System.Text;

namespace Copula.Reading;

/// <summary>Gathers a table from a format that states its names and types. Nothing in it is a title or a note, and its rows count from 1.</summary>
internal sealed class TypedTable(string[] names, TableRequest request)
{
    private readonly List<(string Name, TypedColumn Cells)> _columns = [];
    private long _rows;

    public TypedColumn Column(string name)
    {
        _columns.Add((name, new()));
        return _columns[^1].Cells;
    }

    public void AddRows(long count)
    {
        request.Cancellation.ThrowIfCancellationRequested();
        _rows += count <= Limits.Rows - _rows ? count : throw new UnreadableException(Limits.TooManyRows);
    }

    /// <summary>Texts are read as those of a sheet are, since numbers are often stored as text.</summary>
    public Model.Table ToTable(List<string> warnings)
    {
        int[] rowNumbers = [.. Enumerable.Range(1, (int)_rows)];
        var texts = new Queue<Tuple<string, Model.Column>>(ColumnCells.ToColumns(
            [.. _columns.Where(column => column.Cells.Texts is not null).Select(column => (column.Name, column.Cells.Texts!))], rowNumbers, Header.Sheet, request, warnings));
        var columns = _columns.Select(column => column.Cells.Texts is null ? Tuple.Create(column.Name, Model.Column.NewNumbers([.. column.Cells.Numbers])) : texts.Dequeue());
        return new(names, [.. columns], rowNumbers, warnings.ToFSharpList());
    }
}

/// <summary>One column's cells, which are all numbers, or all texts and dates.</summary>
internal sealed class TypedColumn
{
    private long _size;

    public List<double> Numbers { get; } = [];

    public CellStore? Texts { get; private set; }

    public static string Iso(DateTime date) => date.ToString(date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    public void Add(double number) => Numbers.Add(number);

    public void Add(DateTime? date) => Add(date is { } known ? Encoding.ASCII.GetBytes(Iso(known)) : []);

    public void Add(ReadOnlySpan<byte> text) => (Texts ??= new()).Add(
        text.Length > Limits.CellLength ? throw new UnreadableException(Limits.TextTooLong)
        : (_size += text.Length) > Limits.Size ? throw new UnreadableException(Limits.TooLarge)
        : text);
}
