namespace Copula.Reading;

/// <summary>The row that names the columns, found among the first rows of a text or a sheet.</summary>
internal sealed class Header
{
    private const int RowsSearched = 120;
    private const int CellsSearched = 200_000;

    private readonly List<SampledRow> _rows;
    private readonly int _index;

    private Header(List<SampledRow> rows, int index, char separator, Func<string, bool> isUsed)
    {
        (_rows, _index, Separator, Names) = (rows, index, separator, rows[index].Cells);
        var body = rows.GetRange(index + 1, rows.Count - index - 1).FindAll(row => row.Numbers > 0);

        // NumPy and others write the header as a comment.
        if (Names[0].StartsWith('#') && !isUsed(Names[0]))
        {
            var isApart = Names[0] == "#" && body.Count > 0 && body[0].Cells.Length == Names.Length - 1;
            Names = isApart ? Names[1..] : Names[0].Length > 1 ? [Names[0][1..].TrimStart(), .. Names[1..]] : Names;
        }

        var longer = body.FindAll(row => row.Cells.Length == Names.Length + 1);
        var isOneShort = separator != Sheet && 2 * longer.Count > body.Count;
        HasRowNames = isOneShort && (Names.Length > 1 || longer[0].StartsQuoted) && longer.Exists(row => row.Cells[^1].Length > 0) && AreDistinct(longer);
        Width = Names.Length + (isOneShort && (HasRowNames || longer.TrueForAll(row => row.Cells[^1].Length == 0)) ? 1 : 0);
        Matches = Array.FindAll(Names, name => name.Length > 0 && isUsed(name)).Length;

        var candidate = rows[index];
        var leadsData = candidate.Numbers == 0 && candidate.Filled > 1 && body.Count > 0 && 2 * candidate.Filled > body[0].Filled;
        var agreeing = body.FindAll(row => row.Cells.Length == Width).Count;
        var isNextToData = index + 1 < rows.Count && rows[index + 1].Numbers > 0;

        // Splitting "Patient id" at its space can turn up a name in use, so there the rows below must bear it out.
        var isCredible = separator != ' ' || 2 * agreeing >= body.Count;
        Rank = (isCredible ? Matches * 1e4 : 0) + (leadsData ? 1000 : 0) + (candidate.Filled > 1 && (index == 0 || body.Count > 0) ? 100 + (10.0 * agreeing / Math.Max(1, body.Count)) : 0) + (leadsData && isNextToData ? 20 : 0);
    }

    /// <summary>The separator of rows that come from a sheet.</summary>
    public static char Sheet => '\0';

    public char Separator { get; }

    public string[] Names { get; }

    public int RowNumber => _rows[_index].Number;

    /// <summary>Whether each row starts with a name for which the header has no field, as R writes tables.</summary>
    public bool HasRowNames { get; }

    /// <summary>The fields that a full row has.</summary>
    public int Width { get; }

    /// <summary>How many of the names are those of columns in use.</summary>
    public int Matches { get; }

    /// <summary>Names in use count most; then words above numbers; then rows below that are as wide.</summary>
    public double Rank { get; }

    /// <summary>The first of the best candidates, or null if there are no rows.</summary>
    public static Header? Find(Rows rows, char separator, Func<string, bool> isUsed)
    {
        var sample = new List<SampledRow>();
        for (var cells = 0; sample.Count < RowsSearched && cells < CellsSearched && rows.Next(); cells += rows.Count)
        {
            sample.Add(new(rows.Number, rows.Texts(), rows.StartsQuoted));
        }

        Header? best = null;
        for (var index = 0; index < sample.Count; index++)
        {
            if (best is null || sample[index].Numbers == 0 || Array.Exists(sample[index].Cells, name => name.Length > 0 && isUsed(name)))
            {
                best = Better(best, new(sample, index, separator, isUsed));
            }
        }

        return best;
    }

    public static Header? Better(Header? first, Header? second) => first is null || second?.Rank > first.Rank ? second : first;

    /// <summary>What a user could not expect: data above the header, and row names that may be data.</summary>
    public void AddWarnings(List<string> warnings)
    {
        var filled = _rows[_index].Filled;
        if (_rows.GetRange(0, _index).Find(row => row.Numbers > 1 && row.Filled >= filled) is { } above)
        {
            warnings.Add($"Row {RowNumber} was taken as the header, so the rows above it were left out, though row {above.Number} looks like data.");
        }

        var body = _rows.GetRange(_index + 1, _rows.Count - _index - 1).FindAll(row => row.Cells.Length == Width);
        for (var k = 0; HasRowNames && k < body.Count; k++)
        {
            if (!body[k].StartsQuoted && !(int.TryParse(body[k].Cells[0], out var number) && number == k + 1))
            {
                warnings.Add($"The rows have one field more than the header, so the first ('{Excerpt.Of(body[0].Cells[0])}' in row {body[0].Number}) was taken as a row name, as R writes them. If it is not, correct the header.");
                break;
            }
        }
    }

    private static bool AreDistinct(List<SampledRow> rows)
    {
        var seen = new HashSet<string>();
        return rows.TrueForAll(row => seen.Add(row.Cells[0]));
    }

    private sealed record SampledRow(int Number, string[] Cells, bool StartsQuoted)
    {
        public int Filled { get; } = Array.FindAll(Cells, cell => cell.Length > 0).Length;

        public int Numbers { get; } = Array.FindAll(Cells, Numeral.IsNumber).Length;
    }
}
