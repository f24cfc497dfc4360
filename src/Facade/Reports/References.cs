using System.Text.RegularExpressions;

namespace Copula;

/// <summary>The literature, read from the manual's docs/bibliography.md. A report lists exactly the works that its text cites by author and year.</summary>
internal static partial class References
{
    /// <summary>Each entry, with the words that cite it: "Shih and Louis 1995", or "Andersen et al. 2005" for over three authors.</summary>
    public static IReadOnlyList<(string Citation, string Entry)> All { get; } = Read();

    public static IEnumerable<string> CitedIn(string text)
    {
        var cited = Find(text).Cited;
        return All.Where(work => cited.Contains(work.Citation)).Select(work => work.Entry);
    }

    /// <summary>The known citations in a text, and the text that is left without them.</summary>
    public static (IReadOnlySet<string> Cited, string Remainder) Find(string text)
    {
        // Longer citations are taken out first, so that "Emura, Lin and Wang 2010" does not count as "Wang 2010".
        var (rest, cited) = (BeforeYear().Replace(text, " "), new HashSet<string>());
        foreach (var citation in All.Select(work => work.Citation).OrderByDescending(citation => citation.Length))
        {
            if (rest.Contains(citation, StringComparison.Ordinal))
            {
                cited.Add(citation);
                rest = rest.Replace(citation, "*", StringComparison.Ordinal);
            }
        }

        return (cited, rest);
    }

    private static (string, string)[] Read()
    {
        using var page = new StreamReader(typeof(References).Assembly.GetManifestResourceStream("bibliography.md")!);
        return [.. Entry().Matches(page.ReadToEnd()).Select(entry => (Citation(entry), entry.Groups["entry"].Value))];
    }

    private static string Citation(Match entry)
    {
        var names = entry.Groups["surname"].Captures.Select(name => name.Value).ToArray();
        var authors = names.Length switch
        {
            1 => names[0],
            <= 3 => $"{string.Join(", ", names[..^1])} and {names[^1]}",
            _ => $"{names[0]} et al.",
        };
        return $"{authors} {entry.Groups["year"]}".TrimEnd();
    }

    [GeneratedRegex(@"^- (?<entry>((?<surname>[^,.\n]+),([ -]\p{Lu}\.)+(, | and )?)+ \(((?<year>\d{4})|undated)\)\. [^\r\n]+)", RegexOptions.Multiline)]
    private static partial Regex Entry();

    // "Shih's (1998)" and "Shih (1998)" both become "Shih 1998".
    [GeneratedRegex(@"(('|&#39;)s)? \(?(?=\d{4}\b)")]
    private static partial Regex BeforeYear();
}
