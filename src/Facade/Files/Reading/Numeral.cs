using System.Buffers.Text;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Copula.Reading;

/// <summary>What a cell's spelling says about its decimal mark.</summary>
internal enum Spelling : byte
{
    /// <summary>Not a number.</summary>
    Text,

    Missing,

    /// <summary>The same under either mark: 12, 1e5, 1 234.</summary>
    Whole,

    /// <summary>A number only with a decimal point: 1.5, 0.125, 1,234,567.</summary>
    Point,

    /// <summary>A number only with a decimal comma: 1,5 or 1.234,5.</summary>
    Comma,

    /// <summary>1.234, a thousand times as much under a decimal comma.</summary>
    PointOrThousands,

    /// <summary>1,234, a thousand times as much under a decimal point.</summary>
    CommaOrThousands,
}

/// <summary>Reads numbers from bytes, with either decimal mark, any thousands separator and a currency sign.</summary>
internal static class Numeral
{
    private const int MaximumLength = 400;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Whether the cell is a number, or a censored time such as 12+.</summary>
    public static bool IsNumber(string cell) => Read(Encoding.UTF8.GetBytes(cell.TrimEnd('+', ' ')), out _) != Spelling.Text;

    /// <summary>For a cell with two readings, the value is the one with decimals.</summary>
    public static Spelling Read(ReadOnlySpan<byte> cell, out double value)
    {
        value = double.NaN;
        var first = cell is [(byte)'-' or (byte)'+', ..] ? 1 : 0;
        var (digits, mark) = (0L, -1);
        for (var i = first; i < cell.Length; i++)
        {
            if (char.IsAsciiDigit((char)cell[i]))
            {
                digits = unchecked((10 * digits) + (cell[i] - '0'));
            }
            else if (mark < 0 && cell[i] is (byte)'.' or (byte)',')
            {
                mark = i;
            }
            else
            {
                return ReadUnusual(cell, out value);
            }
        }

        var (count, decimals) = (cell.Length - first - (mark < 0 ? 0 : 1), mark < 0 ? 0 : cell.Length - 1 - mark);
        if (count == 0)
        {
            return Spelling.Text;
        }

        if (count >= PowersOfTen.Length)
        {
            return mark >= 0 && cell[mark] == '.' && Parse(cell, out value) ? Spelling.Point : ReadUnusual(cell, out value);
        }

        // Both numbers are exact, so their quotient is correctly rounded.
        value = (cell[0] == '-' ? -1 : 1) * (digits / PowersOfTen[decimals]);
        var mayBeThousands = decimals == 3 && mark - first is >= 1 and <= 3 && cell[first] != '0';
        return mark < 0 ? Spelling.Whole
            : cell[mark] == '.' ? (mayBeThousands ? Spelling.PointOrThousands : Spelling.Point)
            : (mayBeThousands ? Spelling.CommaOrThousands : Spelling.Comma);
    }

    /// <summary>The currency sign in a cell, or '\0'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static char CurrencyOf(ReadOnlySpan<byte> cell) => cell is [>= (byte)'0' and <= (byte)'9', .., >= (byte)'0' and <= (byte)'9'] or [] or [>= (byte)'0' and <= (byte)'9'] ? '\0' : FindCurrency(cell);

    private static char FindCurrency(ReadOnlySpan<byte> cell)
    {
        if (Ascii.IsValid(cell))
        {
            return cell.Contains((byte)'$') ? '$' : '\0';
        }

        return Encodings.Decode(cell).FirstOrDefault(letter => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol);
    }

    /// <summary>$1,200, -$5, 12,50 €, or an accountant's negative ($5).</summary>
    private static Spelling ReadAmount(string cell, char currency, out double value)
    {
        var amount = cell is ['(', .. var owed, ')'] ? "-" + owed : cell;
        var place = amount.IndexOf(currency, StringComparison.Ordinal);
        var digits = amount[..place].Trim() + amount[(place + 1)..].Trim();
        value = double.NaN;
        if (digits.Contains(currency, StringComparison.Ordinal) || !(amount[..place] is "" or "-" or "+" || place == amount.Length - 1))
        {
            return Spelling.Text;
        }

        // Where one of these signs comes first, a comma sets off thousands.
        var spelling = Read(Encoding.UTF8.GetBytes(digits), out value);
        var isThousands = spelling == Spelling.CommaOrThousands && place <= 1 && currency is '$' or '£' or '¥';
        value = isThousands ? Math.Round(1000 * value) : value;
        return isThousands ? Spelling.Point : spelling;
    }

    /// <summary>Exponents, thousands separators, many digits and Unicode spaces.</summary>
    private static Spelling ReadUnusual(ReadOnlySpan<byte> cell, out double value)
    {
        value = double.NaN;
        if (cell.Length > MaximumLength || char.IsAsciiLetter((char)cell[0]))
        {
            return Spelling.Text;
        }

        if (CurrencyOf(cell) is not '\0' and var currency)
        {
            return ReadAmount(Encodings.Text(cell), currency, out value);
        }

        if (!Ascii.IsValid(cell))
        {
            var plain = new string(Array.ConvertAll(Encodings.Text(cell).ToCharArray(), InAscii));
            return Ascii.IsValid(plain) ? Read(Encoding.ASCII.GetBytes(plain), out value) : Spelling.Text;
        }

        var (isPoint, isComma) = (ReadWith(cell, (byte)'.', out var withPoint), ReadWith(cell, (byte)',', out var withComma));
        value = isPoint ? withPoint : isComma ? withComma : double.NaN;
        return isPoint ? (isComma ? Spelling.Whole : Spelling.Point) : isComma ? Spelling.Comma : Spelling.Text;
    }

    /// <summary>The fixed spaces, apostrophe and minus of typeset numbers, and the full-width forms of East Asian keyboards.</summary>
    private static char InAscii(char letter) => letter switch
    {
        '\u00A0' or '\u2009' or '\u202F' => ' ',
        '\u2019' => '\'',
        '\u2212' => '-',
        >= '\uFF0B' and <= '\uFF19' => (char)(letter - '\uFF10' + '0'),
        _ => letter,
    };

    /// <summary>Thousands are set off by one kind of separator, in threes, after a first group that does not start with 0.</summary>
    private static bool ReadWith(ReadOnlySpan<byte> cell, byte mark, out double value)
    {
        value = double.NaN;
        Span<byte> plain = stackalloc byte[cell.Length];
        var first = cell[0] is (byte)'-' or (byte)'+' ? 1 : 0;
        cell[..first].CopyTo(plain);
        int length = first, group = 0, separator = 0, i = first;
        for (; i < cell.Length && cell[i] != mark && cell[i] is not ((byte)'e' or (byte)'E'); i++)
        {
            if (char.IsAsciiDigit((char)cell[i]))
            {
                (plain[length++], group) = (cell[i], group + 1);
            }
            else if (separator == 0 ? ".,' "u8.Contains(cell[i]) && group is >= 1 and <= 3 && cell[first] != '0' : cell[i] == separator && group == 3)
            {
                (separator, group) = (cell[i], 0);
            }
            else
            {
                return false;
            }
        }

        var rest = cell[i..];
        if ((separator != 0 && (group != 3 || rest.ContainsAny("eE"u8))) || (mark == ',' && rest.Contains((byte)'.')))
        {
            return false;
        }

        rest.Replace(plain[length..], mark, (byte)'.');
        return Parse(plain[..(length + rest.Length)], out value);
    }

    private static bool Parse(ReadOnlySpan<byte> plain, out double value) => Utf8Parser.TryParse(plain, out value, out var used) && used == plain.Length;
}
