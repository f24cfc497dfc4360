using System.Text;

namespace Copula.Reading;

/// <summary>Gathers the columns in use from the rows under a header.</summary>
internal sealed class TableBuilder
{
    private const int ValuesSearched = 1000;

    private static readonly string[] SummaryWords = ["total", "totals", "grand total", "sum", "mean", "average", "median"];

    private readonly Header _header;
    private readonly TableRequest _request;
    private readonly List<int> _used = [];
    private readonly CellStore[] _stores;
    private readonly List<int> _rowNumbers = [];
    private readonly List<int> _notes = [];
    private readonly List<int> _uneven = [];
    private readonly List<int> _hiding = [];
    private readonly List<int> _summaries = [];
    private readonly int _offset;
    private readonly int _named;

    private TableBuilder(Header header, TableRequest request)
    {
        (_header, _request, _offset) = (header, request, header.HasRowNames ? 1 : 0);
        for (var k = 0; k < header.Names.Length; k++)
        {
            if (header.Names[k].Length > 0)
            {
                _named = k + 1 + _offset;
                if (request.IsUsed(header.Names[k]))
                {
                    _used.Add(k);
                }
            }
        }

        _stores = new CellStore[_used.Count];
        for (var k = 0; k < _stores.Length; k++)
        {
            _stores[k] = new();
        }
    }

    /// <summary>The rows start again from the first. Without a column in use, only the names are worth having, and the number of profiles.</summary>
    public static Model.Table Build(Rows rows, Header header, TableRequest request, List<string> warnings)
    {
        var builder = new TableBuilder(header, request);
        while (rows.Next())
        {
            if (rows.Number > header.RowNumber && builder._used.Count == 0 && !request.IsProfiles)
            {
                builder._rowNumbers.Add(rows.Number);
                break;
            }

            if (rows.Number > header.RowNumber)
            {
                builder.Add(rows);
            }
        }

        return rows.Fault is null ? builder.ToTable(warnings) : throw new UnreadableException(rows.Fault);
    }

    /// <summary>"2 rows (3, 17)".</summary>
    private static string Describe(List<int> rows) => rows.Count == 1
        ? $"1 row ({rows[0]})"
        : $"{rows.Count} rows ({string.Join(", ", rows.Take(10))}{(rows.Count > 10 ? $" and {rows.Count - 10} more" : "")})";

    private static bool IsRule(Rows row)
    {
        var hasDashes = false;
        for (var k = 0; k < row.Count; k++)
        {
            if (!row[k].Trim("-=+:| "u8).IsEmpty)
            {
                return false;
            }

            hasDashes |= row[k].Length > 2;
        }

        return hasDashes;
    }

    private static bool IsSummary(ReadOnlySpan<byte> cell)
    {
        foreach (var word in SummaryWords)
        {
            if (Ascii.EqualsIgnoreCase(cell.TrimEnd((byte)':'), word))
            {
                return true;
            }
        }

        return false;
    }

    private void Add(Rows row)
    {
        var lead = 0;
        while (row[lead].IsEmpty)
        {
            lead++;
        }

        var isPlain = row.Count == _header.Width && row[_header.Names.Length + _offset].IsEmpty && char.IsAsciiDigit((char)row[lead][0]) && !row.IsBlankFrom(lead + 1);
        if (!isPlain && !IsData(row, lead))
        {
            return;
        }

        if (row.HidesRows)
        {
            _hiding.Add(row.Number);
        }

        _rowNumbers.Add(row.Number);
        for (var k = 0; k < _stores.Length; k++)
        {
            _stores[k].Add(row[_used[k] + _offset]);
        }
    }

    /// <summary>Sorts out rules, notes and rows of the wrong width. The lead is the first cell that is not empty.</summary>
    private bool IsData(Rows row, int lead)
    {
        if (IsRule(row))
        {
            return false;
        }

        if (IsNote(row, lead))
        {
            _notes.Add(row.Number);
            return false;
        }

        var isAligned = _header.Separator == ' ';
        if (_header.Separator != Header.Sheet && ((isAligned && row.Count != _header.Width) || !row.IsBlankFrom(_header.Names.Length + _offset)))
        {
            var advice = isAligned ? "Write NA in an empty cell, and put quotes around text with spaces."
                : _header.Separator == ',' ? "Put quotes around a cell that holds a comma, such as \"1,5\"."
                : "Put quotes around a cell that holds the separator.";
            var expected = _header.HasRowNames ? $"other rows have {_header.Width}" : $"the header in row {_header.RowNumber} has {_header.Names.Length}";
            throw new UnreadableException($"row {row.Number} has {row.Count} {(row.Count == 1 ? "field" : "fields")}, but {expected}. {advice}");
        }

        if (row.Count < _named || row.Count > _header.Width)
        {
            _uneven.Add(row.Number);
        }

        if (!_request.IsProfiles && IsSummary(row[lead]))
        {
            _summaries.Add(row.Number);
        }

        return true;
    }

    /// <summary>A comment, words alone in their row, or a row without numbers that does not fit the header.</summary>
    private bool IsNote(Rows row, int lead)
    {
        if (row[lead] is [(byte)'#', (byte)' ' or (byte)'#', ..] || (row[lead] is [(byte)'#', ..] && (row.Count != _header.Width || (row[lead].Length == 1 && _header.Separator == ' '))))
        {
            return true;
        }

        if (_request.IsProfiles && HasEveryValue(row))
        {
            return false;
        }

        if (row.IsBlankFrom(lead + 1))
        {
            return _named > 1 && Encodings.Text(row[lead]) is var text && !Numeral.IsNumber(text) && !Model.TableModule.isMissing(text) && !IsKnownValue(row, lead);
        }

        return (row.Count < _named || row.Count > _header.Width) && !Array.Exists(row.Texts(), Numeral.IsNumber);
    }

    private bool HasEveryValue(Rows row) => _used.Count > 0 && row.Count <= _header.Width && _used.TrueForAll(column => !row[column + _offset].IsEmpty);

    /// <summary>Whether a cell repeats one of the first in its column, as "event" does in the row ",event".</summary>
    private bool IsKnownValue(Rows row, int index)
    {
        var cells = _used.IndexOf(index - _offset) is >= 0 and var column ? _stores[column].Start() : null;
        for (var k = 0; cells is not null && k < Math.Min(_rowNumbers.Count, ValuesSearched); k++)
        {
            if (cells.Next().SequenceEqual(row[index]))
            {
                return true;
            }
        }

        return false;
    }

    private Model.Table ToTable(List<string> warnings)
    {
        _header.AddWarnings(warnings);
        WarnOfRows(warnings);
        var rowNumbers = _rowNumbers.ToArray();
        var stored = new (string, CellStore)[_used.Count];
        for (var k = 0; k < stored.Length; k++)
        {
            stored[k] = (_header.Names[_used[k]], _stores[k]);
        }

        var columns = ColumnCells.ToColumns(stored, rowNumbers, _header.Separator, _request, warnings);
        return new(Array.FindAll(_header.Names, name => name.Length > 0), columns, rowNumbers, warnings.ToFSharpList());
    }

    private void WarnOfRows(List<string> warnings)
    {
        // Only rows that end the table are summaries: a word that also starts earlier rows is a value.
        if (_summaries.Count is > 0 and <= 3 && _rowNumbers.Count > _summaries.Count && _rowNumbers[^_summaries.Count] == _summaries[0])
        {
            _rowNumbers.RemoveRange(_rowNumbers.Count - _summaries.Count, _summaries.Count);
            warnings.Add($"Left out {Describe(_summaries)} of totals or averages at the end.");
        }

        if (_notes.Count > 0)
        {
            warnings.Add($"Left out {Describe(_notes)} with a note in place of data.");
        }

        if (_uneven.Count > 0)
        {
            warnings.Add($"Read {Describe(_uneven)} with more or fewer fields than the header, by adding or dropping blanks at the end. Check that no cell is out of place.");
        }

        if (_hiding.Count > 0)
        {
            warnings.Add($"A quoted cell runs over several lines in {Describe(_hiding)}. If those lines are rows of data they were left out: remove the stray quotes.");
        }
    }
}
