using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Copula.Reading;

/// <summary>One column's cells, sorted into numbers, missing values and text.</summary>
internal sealed class ColumnCells
{
    private const int MostTextsShared = 10_000;

    private readonly CellStore _store;
    private readonly Spelling[] _spellings;
    private readonly double[] _values;
    private readonly int[] _counts = new int[(int)Spelling.CommaOrThousands + 1];
    private readonly Dictionary<string, string> _shared = [];
    private readonly bool _isLabels;
    private readonly bool _hasMarks;

    /// <summary>An id is a number only if it is written as the plain digits of one: 007 is not 7, and 1.10 is not 1.1.</summary>
    private ColumnCells(string name, CellStore store, int[] rowNumbers, TableRequest request)
    {
        var (count, cancellation) = (rowNumbers.Length, request.Cancellation);
        var isId = name.Equals(request.IdColumn?.Trim(), StringComparison.OrdinalIgnoreCase) || name.Equals(Adtte.Subject, StringComparison.OrdinalIgnoreCase);
        var (coded, currency) = (0, (Sign: '\0', Row: 0));
        (Name, _store, _spellings, _values) = (name, store, new Spelling[count], new double[count]);
        var cells = store.Start();
        for (var row = 0; row < count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            var cell = cells.Next();
            var isMarked = IsMarked(cell);
            var spelling = Numeral.Read(isMarked ? cell[..^1].TrimEnd((byte)' ') : cell, out _values[row]);
            if (spelling == Spelling.Text && IsMissing(cell))
            {
                (spelling, _values[row]) = (Spelling.Missing, double.NaN);
            }
            else if (spelling == Spelling.Text)
            {
                coded += IsCode(cell, request.Missing) ? 1 : 0;
            }
            else if (!isId && Numeral.CurrencyOf(cell) is not '\0' and var sign && sign != currency.Sign)
            {
                currency = currency.Sign == '\0' ? (sign, row) : throw new UnreadableException(
                    $"column '{name}' mixes currencies: {currency.Sign} in row {rowNumbers[currency.Row]} and {sign} in row {rowNumbers[row]}. Convert them to one.");
            }

            _isLabels |= isId && spelling != Spelling.Missing && (cell.Length > 15 || cell is [(byte)'0', _, ..] || cell.ContainsAnyExceptInRange((byte)'0', (byte)'9'));

            // No measurement has so many whole digits, and a double would run such ids together.
            _isLabels |= cell.Length > 15 && !cell.ContainsAnyExceptInRange((byte)'0', (byte)'9');
            _hasMarks |= isMarked;
            _counts[(int)(_spellings[row] = spelling)]++;
        }

        // Numbers among more words are labels too, and stay as they were written.
        _isLabels |= 2 * (this[Spelling.Text] - coded) > count - coded - this[Spelling.Missing];
        HasCurrency = currency.Sign != '\0';
        _isLabels |= request.Where.Any(condition => condition.Column.TrimStart().StartsWith(name, StringComparison.OrdinalIgnoreCase)) && HasTwoPaddings();
    }

    public bool HasCurrency { get; }

    public string Name { get; }

    /// <summary>The first cell that is not UTF-8, as it was read.</summary>
    public string? Guessed { get; private set; }

    /// <summary>How many cells are numbers with this spelling.</summary>
    public int this[Spelling spelling] => _isLabels ? 0 : _counts[(int)spelling];

    /// <summary>What the stored cells mean. The columns are read together, since one may show another's decimal mark.</summary>
    public static Tuple<string, Model.Column>[] ToColumns((string Name, CellStore Cells)[] stored, int[] rowNumbers, char separator, TableRequest request, List<string> warnings)
    {
        var cells = new ColumnCells[stored.Length];
        for (var k = 0; k < cells.Length; k++)
        {
            cells[k] = new(stored[k].Name, stored[k].Cells, rowNumbers, request);
        }

        var marks = new DecimalMarks(cells, rowNumbers, separator, request.File.DecimalMark, warnings);
        var columns = Array.ConvertAll(cells, column => Tuple.Create(column.Name, column.ToColumn(marks.Of(column))));
        if (Array.Find(cells, column => column.Guessed is not null) is { Guessed: { } text } guessed)
        {
            warnings.Add($"The text is not UTF-8, and was read as Windows-1252. If '{Excerpt.Of(text)}' in column '{guessed.Name}' looks wrong, give `Encoding`.");
        }

        return columns;
    }

    /// <summary>The first cell with this spelling.</summary>
    public (int Row, string Text) First(Spelling spelling)
    {
        var (row, cells) = (Array.IndexOf(_spellings, spelling), _store.Start());
        for (var k = 0; k < row; k++)
        {
            cells.Next();
        }

        return (row, Excerpt.Of(Text(cells.Next())));
    }

    /// <summary>Whether 850 stands beside 12,500. No format for decimals drops the zeros from one and keeps them in the other.</summary>
    public bool LooksGrouped(Spelling spelling)
    {
        bool hasBare = false, hasZero = false;
        for (var row = 0; row < _values.Length; row++)
        {
            hasBare |= _spellings[row] == Spelling.Whole && Math.Abs(_values[row]) is > 0 and < 1000;
            hasZero |= _spellings[row] == spelling && Thousands(_values[row]) % 10 == 0;
        }

        return hasBare && hasZero;
    }

    /// <summary>Numbers if every cell is one or is missing. Otherwise texts, in which numbers have a decimal point.</summary>
    private Model.Column ToColumn(DecimalMark mark)
    {
        var grouped = mark == DecimalMark.Point ? Spelling.CommaOrThousands : Spelling.PointOrThousands;
        for (var row = this[grouped] > 0 ? 0 : _values.Length; row < _values.Length; row++)
        {
            _values[row] = _spellings[row] == grouped ? Thousands(_values[row]) : _values[row];
        }

        return _isLabels || _hasMarks || this[Spelling.Text] > 0 ? Model.Column.NewTexts(ToTexts()) : Model.Column.NewNumbers(_values);
    }

    private static bool IsMarked(ReadOnlySpan<byte> cell) => cell is [_, .., (byte)'+'];

    private static double Thousands(double value) => Math.Round(1000 * value);

    /// <summary>Whether the cells are plain digits, and some differ only in their leading zeros.</summary>
    private bool HasTwoPaddings()
    {
        var (lengths, cells, differ) = (new Dictionary<double, int>(), _store.Start(), false);
        for (var row = 0; row < _values.Length; row++)
        {
            if (cells.Next() is var cell && _spellings[row] == Spelling.Missing)
            {
                continue;
            }

            if (cell.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
            {
                return false;
            }

            differ |= !lengths.TryAdd(_values[row], cell.Length) && lengths[_values[row]] != cell.Length;
        }

        return differ;
    }

    private bool IsCode(ReadOnlySpan<byte> cell, IEnumerable<string> codes)
    {
        foreach (var code in codes)
        {
            var text = Text(cell);
            if (code.Trim().Equals(text, StringComparison.OrdinalIgnoreCase) || code.Equals($"{Name}={text}", StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsMissing(ReadOnlySpan<byte> cell) =>
        cell.IsEmpty || (!char.IsAsciiDigit((char)cell[^1]) && Model.TableModule.isMissing(Text(cell)));

    private string[] ToTexts()
    {
        var (texts, cells) = (new string[_values.Length], _store.Start());
        for (var row = 0; row < texts.Length; row++)
        {
            var cell = cells.Next();
            texts[row] = _isLabels || _spellings[row] is Spelling.Text or Spelling.Missing
                ? Text(cell)
                : _values[row].ToString(CultureInfo.InvariantCulture) + (IsMarked(cell) ? "+" : "");
        }

        return texts;
    }

    /// <summary>Equal cells share one string, so a column of yes and no costs two.</summary>
    private string Text(ReadOnlySpan<byte> cell)
    {
        Span<char> letters = stackalloc char[64];
        if (cell.Length > letters.Length || Ascii.ToUtf16(cell, letters, out var length) != System.Buffers.OperationStatus.Done)
        {
            var decoded = Encodings.Text(cell);
            Guessed ??= Utf8.IsValid(cell) || Ascii.IsValid(decoded) ? null : decoded;
            return decoded;
        }

        if (!_shared.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(letters[..length], out var text))
        {
            text = new string(letters[..length]);
            _ = _shared.Count < MostTextsShared && _shared.TryAdd(text, text);
        }

        return text;
    }
}
