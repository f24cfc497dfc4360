using System.Text;

namespace Copula.Unit;

public class SurrogateTests
{
    private const string Times = "--time1 pfs --status1 pfs_event --time2 os --status2 os_event";
    private const string Trials = $"surrogate examples/trials.csv --trial trial --arm arm {Times} --families gumbel";

    private static readonly string[][] Patients = [.. File.ReadLines(Path.Combine(Tool.Root, "examples/trials.csv")).Skip(1).Select(line => line.Split(','))];

    private static Outcome On(string header, IEnumerable<string> lines, string options) =>
        Tool.Run($"surrogate - --families gumbel --json {options}", Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend(header))));

    // A plain second implementation: Cox's models with Efron's ties, and a search of the restricted likelihood without derivatives.
    [Fact]
    public void The_results_match_the_reference() => Tool.Json(Trials).Has(
        "trials.0.first.estimate = -0.6950",
        "trials.0.second.estimate = -0.4539",
        "trials.0.correlation = 0.7249",
        "trialLevel.r2.estimate = 0.9618",
        "trialLevel.r2.lower = 0.7309",
        "trialLevel.slope.estimate = 0.9131");

    [Fact]
    public void An_ADTTE_table_gives_the_same_and_its_control_arm_must_be_known()
    {
        var lines = Patients.SelectMany((row, id) => new[] { ("PFS", 2), ("OS", 4) }
            .Select(end => $"{id},{row[0]},{(row[1] == "drug" ? "A" : "B")},{end.Item1},{row[end.Item2]},{(row[end.Item2 + 1] == "1" ? 0 : 1)}")).ToArray();
        const string Header = "USUBJID,STUDYID,TRTP,PARAMCD,AVAL,CNSR";
        const string Layout = "--trial STUDYID --arm TRTP --id USUBJID --time AVAL --status CNSR --event 0 --member PARAMCD --first PFS --second OS";
        Assert.Equal(Tool.Json(Trials).Number("threshold"), On(Header, lines, $"{Layout} --control B").Number("threshold"), 1e-8);
        On(Header, lines, Layout).Fails(2, "--control");
    }

    [Theory]
    [InlineData("arm=drug", "one arm")]
    [InlineData("'trial in T01,T02,T03'", "With 3 usable trials")]
    [InlineData("trial=T01", "With 1 usable trial")]
    public void What_cannot_be_shown_is_said(string rows, string words) =>
        Assert.Contains(words, Tool.Json($"{Trials} --where {rows}").Has("trialLevel.r2.estimate = null", "threshold = null")["verdict.0"]!.ToString(), StringComparison.Ordinal);

    [Fact]
    public void Times_in_the_wrong_order_are_the_first_thing_said() => Assert.Contains(
        "wrong order",
        Tool.Json("surrogate examples/trials.csv --trial trial --arm arm --time2 pfs --status2 pfs_event --time1 os --status1 os_event --families gumbel")["verdict.0"]!.ToString(),
        StringComparison.Ordinal);

    [Fact]
    public void Copies_of_one_trial_have_no_R2_and_a_small_trial_is_named()
    {
        var copies = Enumerable.Range(1, 6).SelectMany(copy => Patients.Where(row => row[0] == "T01").Select(row => $"{copy},{string.Join(',', row[1..])}"));
        var result = On("trial,arm,pfs,pfs_event,os,os_event", [.. copies, "tiny,drug,1,1,2,1", "tiny,control,1,1,3,1"], $"--trial trial --arm arm {Times}");
        result.Has("trialLevel.r2.estimate = null", "trialLevel.weightedR2 = null");
        Assert.Contains("no more than chance", result["verdict.0"]!.ToString(), StringComparison.Ordinal);
        Assert.Contains("in an arm: tiny.", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_report_has_the_bubble_plot_and_the_methods()
    {
        var columns = new Columns { Time1 = "pfs", Status1 = "pfs_event", Time2 = "os", Status2 = "os_event" };
        var report = Report.Of(Surrogate.Run(new(Path.Combine(Tool.Root, "examples/trials.csv")), new("trial", "arm") { Families = [] }, columns));
        Assert.Equal(["surrogacy"], report.Plots.Keys);
        Assert.Contains("Burzykowski, T. and Buyse, M. (2006)", report.ToHtml(), StringComparison.Ordinal);
    }
}
