using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Copula.Unit;

public sealed partial class PageTests : IDisposable
{
    private const string Kidney = "data/kidney.csv";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_check_has_its_sections_in_order_and_ends_with_the_command()
    {
        var page = Page($"check {Kidney} --bootstrap 19 --seed 7 --families 'clayton, gumbel'");
        Assert.Equal(["Verdict", "Data", "Estimates", "Tests", "Plots", "Methods", "References", "To reproduce this"], Texts(page, "h2"));
        Assert.Contains("--bootstrap 19 --seed 7 --families 'clayton, gumbel' --report ", Texts(page, "pre").Single(), StringComparison.Ordinal);
        Assert.Matches(@"^Copula \d+\.\d+\.\d+, seed 7\.", Texts(page, "p").Last());
        Assert.Contains("38 pairs: 23 with both events, 9 first only, 3 second only, 3 neither.", page.Value, StringComparison.Ordinal);
    }

    [Fact]
    public void Methods_and_references_are_those_of_what_was_run()
    {
        var plain = Page($"check {Kidney} --bootstrap 19 --families clayton --tests embedding").Value;
        var cox = Page($"fit {Tool.Drs} --family clayton").Value;
        Assert.Contains("Yilmaz, Y. E. (2009)", plain, StringComparison.Ordinal);
        Assert.All(["Cox", "White", "overall p-value", "Chen", "Emura"], name => Assert.DoesNotContain(name, plain, StringComparison.Ordinal));
        Assert.Contains("Cox, D. R. (1972)", cox, StringComparison.Ordinal);
        Assert.Contains("shared one margin", cox, StringComparison.Ordinal);
        Assert.StartsWith("Emura", Assert.Single(References.CitedIn("as in Emura, Lin and Wang (2010)")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("<script>alert(1)</script>", "<script>alert(1)</script>")]
    [InlineData("</svg><img src=x>&amp;", "</svg><img src=x>&amp;")]
    [InlineData("t_{1}^{2} ]]> {0}", "t_{1}^{2} ]]> {0}")]
    [InlineData("a\u0001b\u202ec\uffff", @"a\u0001b\u202ec\uffff")]
    [InlineData("生存時間", "生存時間")]
    public void Column_names_stay_text(string name, string shown)
    {
        var file = _scratch.Write("data.csv", File.ReadAllText(Path.Combine(Tool.Root, Kidney)).Replace("time1", name, StringComparison.Ordinal));
        var page = Page($"fit {file} --family clayton --time1 '{name}' --plots '{_scratch.Folder}'");
        Assert.Contains(shown, Texts(page, "h1").Single(), StringComparison.Ordinal);
        Assert.Contains(shown, Texts(page, "text"));
        Assert.Contains(shown, Texts(XElement.Load(Path.Combine(_scratch.Folder, "margin1.svg")), "text"));
        Assert.Empty(Texts(page, "script").Concat(Texts(page, "img")));
        Assert.DoesNotContain(page.Descendants().Attributes(), attribute => attribute.Name.LocalName is "src" or "href");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_large_sample_is_thinned_to_under_2_MB_and_the_page_says_so()
    {
        var file = _scratch.Write("large.csv", Tool.Run("simulate --family clayton --tau 0.5 --n 60000 --censoring 0.3").Output);
        var page = Page($"fit {file} --family clayton");
        Assert.InRange(new FileInfo(Path.Combine(_scratch.Folder, "page.html")).Length, 50_000, 2_000_000);
        Assert.Contains("A random 1500 of the 60000 pairs", page.Value, StringComparison.Ordinal);
    }

    [Fact]
    public void The_page_is_the_same_in_any_culture_and_on_any_number_of_threads()
    {
        string Html(int threads, string culture)
        {
            var before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = new(culture);
            var html = Report.Of(Pairs.Read(Path.Combine(Tool.Root, Kidney)).Check(new() { Families = [Family.Frank], Bootstrap = 19, Threads = threads })).ToHtml();
            CultureInfo.CurrentCulture = before;
            return html;
        }

        Assert.Equal(Html(1, ""), Html(3, "sv-SE"));
    }

    [Fact]
    public void Only_commands_with_a_report_have_the_options()
    {
        Assert.All(["check", "fit", "predict", "surrogate", "censoring", "study"], command => Assert.Contains("--plots", Tool.Run($"{command} --help").Output, StringComparison.Ordinal));
        Assert.All(["test", "family", "simulate"], command => Assert.DoesNotContain("--plots", Tool.Run($"{command} --help").Output, StringComparison.Ordinal));
        Assert.Throws<CopulaException>(() => Report.Of(FamilyList.All));
    }

    [Fact]
    public void A_bad_path_is_refused_before_the_calculation()
    {
        var data = _scratch.Write("data.csv", "time1");
        Tool.Run($"check {data} --report {data}").Fails(2, "--report");
        Tool.Run($"check {Kidney} --report '{_scratch.Folder}/missing/page.html'").Fails(2, "--report", "missing");
        Tool.Run($"check {Kidney} --plots {data}").Fails(2, "--plots", "not a folder");
        Assert.Equal("time1", File.ReadAllText(data.Trim('\'')));
    }

    private static IEnumerable<string> Texts(XElement page, string tag) => page.Descendants().Where(element => element.Name.LocalName == tag).Select(element => element.Value);

    [GeneratedRegex("<body>.*</body>", RegexOptions.Singleline)]
    private static partial Regex Body();

    /// <summary>The body of a command's report. It is read as XML, so a tag that text had opened would be an error.</summary>
    private XElement Page(string command)
    {
        var path = Path.Combine(_scratch.Folder, "page.html");
        Tool.Run($"{command} --report '{path}'").Has();
        return XElement.Parse(Body().Match(File.ReadAllText(path)).Value);
    }
}
