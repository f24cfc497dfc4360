using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Copula.Reading;

/// <summary>
/// Rows are split as bytes. UTF-8 and Windows-1252 agree on every separator, so they need no decoding until a cell is
/// wanted as text; any other encoding is first turned into UTF-8.
/// </summary>
internal static class Encodings
{
    /// <summary>The encoding to convert from, or null if the bytes can be split as they are. A byte-order mark outranks the name.</summary>
    public static Encoding? Of(ReadOnlySpan<byte> head, string? name)
    {
        var named = name is null ? null : Named(name);
        return head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => null,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => named ?? Unmarked(head),
        };
    }

    public static string Decode(ReadOnlySpan<byte> cell) => Utf8.IsValid(cell) ? Encoding.UTF8.GetString(cell) : Western(cell);

    /// <summary>A cell's text without the spaces around it, those that cannot be seen too.</summary>
    public static string Text(ReadOnlySpan<byte> cell) => Decode(cell).Trim(' ', '\t', '\r', '\n', '\u00A0', '\u200B', '\u202F', '\u3000', '\uFEFF');

    /// <summary>In UTF-16, digits and separators have a zero as every other byte.</summary>
    private static Encoding? Unmarked(ReadOnlySpan<byte> head)
    {
        int even = 0, odd = 0;
        for (var i = 0; i + 1 < head.Length; i += 2)
        {
            even += head[i] == 0 ? 1 : 0;
            odd += head[i + 1] == 0 ? 1 : 0;
        }

        return odd - even > head.Length / 8 ? Encoding.Unicode : even - odd > head.Length / 8 ? Encoding.BigEndianUnicode : null;
    }

    // The code pages are a library of their own, which is loaded only if one of these is called.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string Western(ReadOnlySpan<byte> cell) => CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(cell);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Encoding Named(string name)
    {
        try
        {
            var pages = CodePagesEncodingProvider.Instance;
            var page = int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var number) && number > 0 ? pages.GetEncoding(number) : null;
            return page ?? pages.GetEncoding(name) ?? Encoding.GetEncoding(name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new CopulaException($"`Encoding`: '{name}' is not a known encoding. Give a name such as utf-8, windows-1251 or shift_jis.", inner: failure);
        }
    }
}
