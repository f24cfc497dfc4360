namespace Copula;

/// <summary>As much of the user's text as a message may hold.</summary>
internal static class Excerpt
{
    /// <summary>The start of its first line.</summary>
    public static string Of(string text, int most = 60)
    {
        var length = Math.Min(most, text.AsSpan().IndexOfAny('\r', '\n') is >= 0 and var end ? end : text.Length);
        return length < text.Length ? text[..length] + "…" : text;
    }
}
