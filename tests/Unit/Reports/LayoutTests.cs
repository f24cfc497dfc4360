using System.Text.RegularExpressions;
using System.Xml.Linq;
using Copula.Cli;
using Microsoft.DotNet.Interactive.Formatting;

namespace Copula.Unit;

/// <summary>One layout for the terminal, a notebook and the report; what leads it; and how it spells options.</summary>
public sealed partial class LayoutTests : IDisposable
{
    private const string Relapses = "data/bmt.csv --covariates age --family clayton";
    private const string Gaps = "data/cgd.csv --design recurrent --id id --member episode --time gap --covariates treated --family clayton";
    private const string Litters = "data/rats.csv --design clusters --id id --covariates rx --family clayton";
    private const string Laser = Tool.Eyes + " --shared-margins --covariates treated";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_terminal_a_notebook_and_the_report_have_the_same_tables()
    {
        var pairs = Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv"), new() { Covariates = "female" });
        Result[] results =
        [
            pairs.Fit(Family.Frank),
            pairs.Check(new() { Families = [Family.Clayton, Family.Frank], Tests = [Test.Embedding], Bootstrap = 19 }),
            Patients.Read(Path.Combine(Tool.Root, "data/lung-dropout.csv"), new() { Time = "weeks" }).Censoring(new() { Bootstrap = 0 }),
            Study.Run(new() { Cells = [new() { Family = Family.Frank, Tau = 0.3, Tests = [], Samples = 5 }] }),
        ];
        foreach (var result in results)
        {
            var rows = Rows(result.ToDisplayString("text/html"));
            Assert.InRange(rows.Count, 4, 20);
            Assert.Superset(rows, Rows(Report.Of(result).ToHtml()));
            Assert.Superset(rows, result.ToText().Split('\n').Select(Flat).ToHashSet());
        }
    }

    // R's coxph(Surv(time, status) ~ treated + cluster(id)) gives -0.7766 with a robust error of 0.1475.
    [Theory]
    [InlineData($"fit {Laser} --family frank")]
    [InlineData($"check {Laser} --families frank --tests embedding --bootstrap 19")]
    public void The_hazard_ratio_leads(string command)
    {
        const string Answer = "The hazard ratio of treated is 0.46 (95% interval 0.34 to 0.61)";
        var (text, page) = Run(command);
        Assert.StartsWith(Answer, text, StringComparison.Ordinal);
        Assert.Matches(@"^[^\n]+(\n[^\n]+)*\n\nHazard ratio for .*\ntreated +0\.4600 +0\.344\d to 0\.614\d\n", text);
        Assert.Contains($"<h2>Verdict</h2>\n<p class=\"verdict\">{Answer}", page, StringComparison.Ordinal);
    }

    [Fact]
    public void A_latent_ratio_is_explained_and_kept_out_of_the_verdict()
    {
        var paragraphs = Tool.Run($"fit {Relapses}").Output.Split("\n\n").Select(Flat).ToArray();
        Assert.Contains("for the earlier of time1 and time2", paragraphs[0], StringComparison.Ordinal);
        Assert.DoesNotContain("never ended", paragraphs[0][..paragraphs[0].IndexOf("The dependence", StringComparison.Ordinal)], StringComparison.Ordinal);
        Assert.StartsWith("Hazard ratio for time1 if time2 never ended it", paragraphs[3], StringComparison.Ordinal);
        Assert.StartsWith("That time is latent", paragraphs[4], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("fit --family clayton")]
    [InlineData("check --families clayton --tests embedding --bootstrap 19")]
    [InlineData("test --family clayton --test embedding --bootstrap 19")]
    public void Only_a_doubt_about_the_design_comes_before_the_answer(string command)
    {
        string Screen(IEnumerable<string> lines)
        {
            using var both = new StringWriter();
            Assert.Equal(0, App.Run([.. command.Split(' '), "-"], new(() => new MemoryStream(System.Text.Encoding.UTF8.GetBytes(string.Join('\n', lines))), both, both, ShowsProgress: false)));
            return Flat(both.ToString());
        }

        var rows = File.ReadAllLines(Path.Combine(Tool.Root, "data/bmt.csv"));
        Assert.Matches("^(The dependence between time1 and time2|At the 5% level).* These are semi-competing risks", Screen(rows));
        Assert.StartsWith("These look like semi-competing risks", Screen(rows.Append("138,900,1,800,1,ALL,0,26,0")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData($"fit {Laser} --family frank", "margin alone|Lin, D. Y. and Wei", "sandwich|plain Cox|Bell|Barnard")]
    [InlineData($"fit {Laser} --family frank --margins weibull", "rest on its family", "margin alone|sandwich|Lin and Wei")]
    [InlineData($"fit {Relapses}", "for time2 came from the margin alone|time1 and time2 came from a plain Cox|sandwich", "Barnard")]
    [InlineData($"fit {Gaps}", "first gap alone came from a plain Cox|sandwich", "margin alone|Barnard")]
    [InlineData($"fit {Litters} --where id<25", "With only 24 clusters|Barnard, G. A.|Bell, R. M.|Young, A.", "was raised")]
    [InlineData($"fit {Litters}", "upper limit of tau was raised", "Barnard")]
    [InlineData("censoring data/pbc.csv --event death --dropout transplant --covariates dpca --taus 0 --bootstrap 0", "no assumed shape (Cox 1972)|with Weibull margins and a", "cox margins")]
    public void The_methods_say_where_the_effects_and_intervals_came_from(string command, string said, string unsaid)
    {
        var methods = Run(command).Page.Split("<h2>Methods</h2>")[1];
        Assert.All(said.Split('|'), words => Assert.Contains(words, methods, StringComparison.Ordinal));
        Assert.DoesNotMatch(unsaid, methods);
    }

    // 177 of the control arm's 315 patients had a recurrence.
    [Fact]
    public void The_plot_of_sequential_pairs_says_how_many_it_leaves_out() => Assert.Contains(
        "Not shown: 138 pairs whose first time is censored.", Run("fit data/colon.csv --design sequential --where arm=Obs --family frank").Page, StringComparison.Ordinal);

    [Fact]
    public void The_tool_spells_an_option_in_a_report_and_in_JSON()
    {
        var (json, page) = Run("check data/kidney.csv --families galambos --bootstrap 9 --json");
        Assert.All([json, page], text => Assert.Contains("only when --tests names it", text, StringComparison.Ordinal));
        Assert.DoesNotMatch(@"`|\\u0060", json + page);
    }

    [Fact]
    public void A_column_that_looks_like_an_option_keeps_its_name()
    {
        var file = _scratch.Write("data.csv", File.ReadAllText(Path.Combine(Tool.Root, "data/bmt.csv")).Replace("time1", "`Level`", StringComparison.Ordinal));
        var command = $"fit {file} --time1 `Level` --family clayton";
        var (shown, (json, page)) = (Tool.Run(command), Run(command + " --json"));
        Assert.Contains("between `Level` and time2", shown.Output, StringComparison.Ordinal);
        Assert.All([shown.Error, json, page], text => Assert.Contains("--design parallel", text, StringComparison.Ordinal));
        Assert.DoesNotContain("--level", shown.Output + shown.Error + json + page, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Use `Margins = km,cox`, or `Cure`.", "Use <Margins:km,cox>, or <Cure:>.")]
    [InlineData("The members' column '`Cure`' isn't for `Cure`.", "The members' column '`Cure`' isn't for <Cure:>.")]
    [InlineData("See `Fit.run` and `Unknown`.", "See `Fit.run` and `Unknown`.")]
    public void A_front_end_spells_the_options_that_it_knows(string message, string spelled) =>
        Assert.Equal(spelled, FamilyList.All.WithSpelling((field, value) => field == "Unknown" ? null : $"<{field}:{value}>").Spell(message));

    private static string Flat(string text) => string.Join(' ', text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries));

    private static HashSet<string> Rows(string html) => [.. Row().Matches(html).Select(row => string.Join(' ', XElement.Parse(row.Value).Elements().Select(cell => cell.Value)))];

    [GeneratedRegex("<tr>.*?</tr>")]
    private static partial Regex Row();

    private (string Text, string Page) Run(string command)
    {
        var path = Path.Combine(_scratch.Folder, "page.html");
        return (Tool.Run($"{command} --report '{path}'").Has().Output, File.ReadAllText(path));
    }
}
