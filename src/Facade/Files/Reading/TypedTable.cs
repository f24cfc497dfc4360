using System.Globalization;
using System.Text;

namespace Copula.Reading;

/// <summary>Gathers a table from a format that states its names and types. Nothing in it is a title or a note, and its rows count from 1.</summary>
internal sealed class TypedTable(TableRequest request)
{
    private readonly List<TypedColumn> _columns = [];
    private string[] _names = [];
    private long _textSize;

    public long Rows { get; private set; }

    public Func<string, bool> IsUsed => request.IsUsed;

    public CancellationToken Cancellation => request.Cancellation;

    /// <summary>The table that a library reads from a whole file. It may meet damage with an exception of any type.</summary>
    public static Model.Table Read(Stream stream, TableRequest request, string format, Action<Stream, TypedTable> read)
    {
        using var copy = stream.CanSeek ? null : Limits.InMemory(stream);
        var (source, table) = (copy ?? stream, new TypedTable(request));
        source.Position = source.Length <= Limits.Size ? 0 : throw new UnreadableException(Limits.TooLarge);
        try
        {
            read(source, table);
            _ = table._columns.TrueForAll(column => column.Count == table.Rows) ? 0 : throw new InvalidDataException("A column lacks rows.");
        }
        catch (Exception failure) when (failure is not (UnreadableException or OperationCanceledException))
        {
            var cause = failure is OutOfMemoryException ? "needs more memory than there is" : $"uses a part of {format} that cannot be read";
            throw new CopulaException($"Cannot read {request.File.Name}: it is damaged or cut short, or {cause}. Write it again, or save it as CSV.", inner: failure);
        }

        return table.ToTable([]);
    }

    public void SetNames(IEnumerable<string> names) => _names = names.ToArray() is { Length: <= Limits.Columns } all ? all : throw new UnreadableException(Limits.TooManyColumns(1));

    public TypedColumn Column(string name)
    {
        _columns.Add(new(name));
        return _columns[^1];
    }

    public void AddRows(long count)
    {
        Cancellation.ThrowIfCancellationRequested();
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        Rows += count <= Limits.Rows - Rows ? count : throw new UnreadableException(Limits.TooManyRows);
    }

    /// <summary>Counts a cell against the limits, for a format in which a small file can hold much text.</summary>
    public void CountText(int length)
    {
        if (length > Limits.CellLength || (_textSize += length) > Limits.Size)
        {
            throw new UnreadableException(length > Limits.CellLength ? Limits.TextTooLong : Limits.TooLarge);
        }
    }

    /// <summary>Texts are read as those of a sheet are, since numbers are often stored as text.</summary>
    public Model.Table ToTable(List<string> warnings)
    {
        int[] rowNumbers = [.. Enumerable.Range(1, (int)Rows)];
        var texts = new Queue<Tuple<string, Model.Column>>(ColumnCells.ToColumns(
            [.. _columns.Where(column => column.Texts is not null).Select(column => (column.Name, column.Texts!))], rowNumbers, Header.Sheet, request, warnings));
        var columns = _columns.Select(column => column.Texts is null ? Tuple.Create(column.Name, Model.Column.NewNumbers([.. column.Numbers])) : texts.Dequeue());
        return new(_names, [.. columns], rowNumbers, warnings.ToFSharpList());
    }
}

/// <summary>One column's cells, which are all numbers, or all texts and dates.</summary>
internal sealed class TypedColumn(string name)
{
    public string Name => name;

    public int Count { get; private set; }

    public List<double> Numbers { get; } = [];

    public CellStore? Texts { get; private set; }

    public static string Iso(DateTime date) => date.ToString(date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    public void Add(double number)
    {
        Numbers.Add(number);
        Count++;
    }

    public void Add(ReadOnlySpan<byte> text)
    {
        // Any cells before the first text were missing.
        Texts ??= new();
        Numbers.ForEach(_ => Texts.Add([]));
        Numbers.Clear();
        Texts.Add(text);
        Count++;
    }

    public void AddMissing()
    {
        if (Texts is null)
        {
            Add(double.NaN);
        }
        else
        {
            Add([]);
        }
    }

    public void AddDate(DateTime start, Int128 ticks) => Add(ticks >= -start.Ticks && ticks <= DateTime.MaxValue.Ticks - start.Ticks
        ? Encoding.ASCII.GetBytes(Iso(start.AddTicks((long)ticks)))
        : throw new UnreadableException($"row {Count + 1} of column '{name}' has the format of a date, but lies outside the years 1 to 9999."));

    public UnreadableException Unusable() => new($"column '{name}' does not hold plain numbers, texts, dates or durations.");
}
