using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Copula.Reading;

/// <summary>
/// Reads a SAS transport file (xpt) of version 5 or 8: records of 80 bytes, in which each data set has headers, a
/// description of each variable, and then its rows end to end.
/// </summary>
internal sealed class SasTransport
{
    private const int RecordLength = 80;

    private static readonly string[] MomentFormats = ["DATETIME", "DATEAMPM", "MDYAMPM", "DTDATE", "NLDATM", "E8601DT", "E8601DN", "E8601DZ", "B8601DT", "B8601DN", "B8601DZ", "IS8601DT", "IS8601DN", "IS8601DZ"];
    private static readonly string[] DayFormats = ["DATE", "DDMMYY", "MMDDYY", "YYMMDD", "MONYY", "YYMON", "WEEKDAT", "WORDDAT", "JULIAN", "NLDATE", "E8601DA", "B8601DA", "IS8601DA"];

    private readonly Stream _stream;
    private readonly TableRequest _request;
    private readonly Encoding? _encoding;
    private byte[] _record = new byte[RecordLength];
    private byte[] _next = new byte[RecordLength];
    private bool _hasNext = true;

    private SasTransport(Stream stream, TableRequest request) => (_stream, _request, _encoding) = (stream, request, Encodings.Of([], request.File.Encoding));

    public static ReadOnlySpan<byte> Signature => "HEADER RECORD*******LIB"u8;

    private bool IsAtEndOfRows => !_hasNext || _next.AsSpan().StartsWith("HEADER RECORD*******MEMB"u8);

    /// <summary>The data set that `Sheet` names, or else the first with most of the columns in use.</summary>
    public static Model.Table Read(Stream stream, TableRequest request) => new SasTransport(new BufferedStream(stream, 1 << 16), request).ReadLibrary();

    /// <summary>IBM's form: a sign, a power of 16 in excess of 64, and a fraction. A zero fraction under '.', '_' or a letter is a missing value.</summary>
    private static double Number(ReadOnlySpan<byte> cell)
    {
        var fraction = 0L;
        foreach (var digit in cell[1..])
        {
            fraction = (fraction << 8) | digit;
        }

        return fraction != 0 ? Math.ScaleB(cell[0] < 128 ? fraction : -fraction, (4 * ((cell[0] & 127) - 64)) - (8 * (cell.Length - 1)))
            : cell[0] is (byte)'.' or (byte)'_' or (>= (byte)'A' and <= (byte)'Z') ? double.NaN
            : 0;
    }

    private static string Word(ReadOnlySpan<byte> field) => Encodings.Text(field.TrimEnd("\0 "u8));

    private static int Whole(ReadOnlySpan<byte> field) => int.TryParse(field.Trim((byte)' '), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : throw Damaged();

    private static UnreadableException Damaged() => new("it is a SAS transport file that is damaged or cut short. Copy or export it again.");

    private Model.Table ReadLibrary()
    {
        // One more than the library's three records, to fill the one that is read ahead.
        for (var k = 0; k < 4; k++)
        {
            Next();
        }

        var (names, wanted) = (new List<string>(), _request.File.Sheet?.Trim());
        (int Index, int Matches, TypedTable? Table) best = (0, -1, null);
        while (_hasNext)
        {
            var (name, variables, statedRows) = ReadHeaders();
            names.Add(name);
            var matches = wanted is null ? variables.Count(variable => _request.IsUsed(variable.Name))
                : wanted.Equals(name, StringComparison.OrdinalIgnoreCase) || wanted == $"{names.Count}" ? 0
                : -1;
            best = matches > best.Matches ? (names.Count - 1, matches, ReadRows(variables, statedRows)) : best;
            while (!IsAtEndOfRows)
            {
                Next();
            }
        }

        var listed = string.Join(", ", names.Take(40).Select(name => $"'{name}'"));
        return best.Table?.ToTable(wanted is null && names.Count > 1 ? [$"The data set '{names[best.Index]}' was read, of {listed}. Choose one with `Sheet`."] : [])
            ?? throw (names.Count == 0 ? Damaged() : new UnreadableException($"there is no data set '{wanted}'. The data sets are: {listed}."));
    }

    private (string Name, Variable[] Variables, long StatedRows) ReadHeaders()
    {
        var member = NextHeader("MEMB"u8);
        var (hasLongNames, size) = (member[24..].StartsWith("V8"u8), Whole(member[74..78]));
        NextHeader("DSC"u8);
        var name = Word(Next().Slice(8, hasLongNames ? 32 : 8));
        Next();
        var count = Whole(NextHeader("NAM"u8)[53..58]);
        if (count == 0 || size is not (136 or 140) || count > Limits.Columns)
        {
            throw count > Limits.Columns ? new UnreadableException(Limits.TooManyColumns(1)) : Damaged();
        }

        var descriptions = new byte[(count * size) + RecordLength];
        for (var filled = 0; filled < count * size; filled += RecordLength)
        {
            Next().CopyTo(descriptions.AsSpan(filled));
        }

        // Version 8 may put its long labels here.
        while (!Next().StartsWith("HEADER RECORD*******OBS"u8))
        {
            _ = hasLongNames ? 0 : throw Damaged();
        }

        // Version 8 may also give the number of rows. A writer that does not leaves zeros or blanks.
        var statedRows = hasLongNames && long.TryParse(_record.AsSpan(48..63), CultureInfo.InvariantCulture, out var rows) ? rows : 0;
        var variables = new Variable[count];
        for (int k = 0, start = 0; k < count; start += variables[k++].Length)
        {
            variables[k] = Variable.Of(descriptions.AsSpan(k * size, size), start, hasLongNames);
        }

        return (name, variables, statedRows);
    }

    private TypedTable ReadRows(Variable[] variables, long statedRows)
    {
        var width = variables[^1].Start + variables[^1].Length;
        var row = width <= Limits.RowLength ? new byte[width] : throw new UnreadableException(Limits.RowTooLong(1));
        var table = new TypedTable(_request);
        table.SetNames(variables.Select(variable => variable.Name));
        var used = variables.Where(variable => _request.IsUsed(variable.Name)).Select(variable => (Variable: variable, Cells: table.Column(variable.Name))).ToArray();
        var filled = 0;
        while (!IsAtEndOfRows)
        {
            // Blanks fill the last record, and may be longer than a row.
            for (var rest = Next(); !rest.IsEmpty && !(filled == 0 && rest.Length < RecordLength && IsAtEndOfRows && !rest.ContainsAnyExcept((byte)' '));)
            {
                var taken = Math.Min(rest.Length, width - filled);
                rest[..taken].CopyTo(row.AsSpan(filled));
                rest = rest[taken..];
                filled = (filled + taken) % width;
                if (filled == 0)
                {
                    table.AddRows(1);
                    foreach (var (variable, cells) in used)
                    {
                        Add(variable, row.AsSpan(variable.Start, variable.Length), cells);
                    }
                }
            }
        }

        return table.Rows < statedRows ? throw new UnreadableException($"it is cut short: its header gives {statedRows} rows, but it holds {table.Rows}. Copy or export it again.")
            : row.AsSpan(0, filled).ContainsAnyExcept((byte)0) ? throw Damaged()
            : table;
    }

    private void Add(Variable variable, ReadOnlySpan<byte> cell, TypedColumn cells)
    {
        if (variable.IsText)
        {
            var text = cell.Trim("\0 "u8);
            cells.Add(_encoding is null ? text : Encoding.UTF8.GetBytes(_encoding.GetString(text)));
        }
        else if (variable.SecondsInUnit == 0)
        {
            cells.Add(Number(cell));
        }
        else if (Number(cell) is var count && double.IsNaN(count))
        {
            cells.AddMissing();
        }
        else
        {
            cells.AddDate(new(1960, 1, 1), Int128.CreateSaturating(Math.Clamp(Math.Round(1000 * count * variable.SecondsInUnit), -1e18, 1e18)) * TimeSpan.TicksPerMillisecond);
        }
    }

    private ReadOnlySpan<byte> NextHeader(ReadOnlySpan<byte> kind) =>
        Next() is var record && record.StartsWith("HEADER RECORD*******"u8) && record[20..].StartsWith(kind) ? record : throw Damaged();

    private ReadOnlySpan<byte> Next()
    {
        (_record, _next) = _hasNext ? (_next, _record) : throw Damaged();
        var count = _stream.ReadAtLeast(_next, RecordLength, throwOnEndOfStream: false);
        _hasNext = count == RecordLength || (count == 0 ? false : throw Damaged());
        return _record;
    }

    /// <summary>SAS counts days or seconds from 1960, and only a variable's format shows that it is a date. The unit is 0 for a plain number.</summary>
    private sealed record Variable(string Name, bool IsText, int Start, int Length, int SecondsInUnit)
    {
        public static Variable Of(ReadOnlySpan<byte> description, int start, bool hasLongNames)
        {
            var (type, length) = (BinaryPrimitives.ReadInt16BigEndian(description), BinaryPrimitives.ReadInt16BigEndian(description[4..]));
            var name = hasLongNames && Word(description[88..120]) is { Length: > 0 } full ? full : Word(description[8..16]);
            var format = Word(description[56..64]);
            bool IsAmong(string[] formats) => Array.Exists(formats, known => format.StartsWith(known, StringComparison.OrdinalIgnoreCase));
            return (type, length) is (1, >= 2 and <= 8) or (2, >= 1) && name.Length > 0
                ? new(name, type == 2, start, length, IsAmong(MomentFormats) ? 1 : IsAmong(DayFormats) ? 86_400 : 0)
                : throw Damaged();
        }
    }
}
