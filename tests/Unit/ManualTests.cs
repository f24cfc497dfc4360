using System.Text.RegularExpressions;

namespace Copula.Unit;

public sealed partial class ManualTests
{
    private static readonly string[] Pages = [.. Files("docs", "*.md"), .. Directory.GetFiles(Tool.Root, "*.md")];

    [Fact]
    public void Every_entry_of_the_bibliography_is_read()
    {
        var entries = File.ReadLines(Path.Combine(Tool.Root, "docs", "bibliography.md")).Where(line => line.StartsWith("- ", StringComparison.Ordinal));
        Assert.Equal(entries.Select(line => line[2..]), References.All.Select(work => work.Entry));
        Assert.Distinct(References.All.Select(work => work.Citation));
    }

    [Theory]
    [InlineData("as Shih's (1998) test", "Shih, J. H. (1998)")]
    [InlineData("(Andersen et al. 2005)", "Andersen, P. K.")]
    [InlineData("Genest, Quessy and Rémillard (2006)", "Genest, C., Quessy")]
    [InlineData("of Saïd, Ghazzali and Rivest.", "Saïd, M.")]
    public void A_citation_finds_its_entry(string text, string entry) =>
        Assert.StartsWith(entry, Assert.Single(References.CitedIn(text)), StringComparison.Ordinal);

    [Fact]
    public void Every_work_that_the_manual_cites_is_in_the_bibliography() =>
        Assert.Empty(Pages.Where(page => Path.GetFileName(page) != "bibliography.md").SelectMany(page => Unlisted(page, Code().Replace(File.ReadAllText(page), ""))));

    [Fact]
    public void Every_work_that_a_report_or_message_can_cite_is_in_the_bibliography()
    {
        var sources = Files("src", "*.?s").Where(file => !file.Split(Path.DirectorySeparatorChar).Contains("obj"));
        Assert.Empty(sources.SelectMany(file => Unlisted(file, Comment().Replace(File.ReadAllText(file), ""))));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading() =>
        Assert.Empty(Pages.SelectMany(page => Link().Matches(Code().Replace(File.ReadAllText(page), "")).Where(link => !Resolves(page, link)).Select(link => $"{Path.GetFileName(page)}: {link}")));

    private static string[] Files(string folder, string pattern) => Directory.GetFiles(Path.Combine(Tool.Root, folder), pattern, SearchOption.AllDirectories);

    private static IEnumerable<string> Unlisted(string file, string text) =>
        AuthorAndYear().Matches(References.Find(Spaces().Replace(text, " ")).Remainder).Select(citation => $"{Path.GetFileName(file)}: {citation}");

    private static bool Resolves(string page, Match link)
    {
        var target = link.Groups["path"].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups["path"].Value);
        return Path.Exists(target) && (!link.Groups["anchor"].Success || File.ReadLines(target).Any(
            line => line.StartsWith('#') && NotInAnchor().Replace(line, "").Trim().Replace(' ', '-').Equals(link.Groups["anchor"].Value, StringComparison.OrdinalIgnoreCase)));
    }

    [GeneratedRegex(@"\b\p{Lu}\p{Ll}\p{L}*( et al\.)? (19\d\d|20[0-2]\d)\b(?![-/])")]
    private static partial Regex AuthorAndYear();

    [GeneratedRegex(@"```.*?```|`[^`\n]*`", RegexOptions.Singleline)]
    private static partial Regex Code();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex NotInAnchor();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
