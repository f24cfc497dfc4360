using System.Text;

namespace Copula.Unit;

public class CensoringTests
{
    private const string Lung = "censoring data/lung-dropout.csv --time weeks --outcome outcome --event event --dropout dropout";

    /// <summary>Eight patients, with two events and a dropout at one time.</summary>
    private const string Eight = "time,outcome\n2,dropout\n1,event\n2,event\n6,closed\n2,event\n3,closed\n4,dropout\n5,event\n";

    private static Outcome Run(string csv, string options = "") => Tool.Run($"censoring - --bootstrap 0 --json {options}", Encoding.UTF8.GetBytes(csv));

    [Fact]
    public void ThePublishedPValuesAreThoseOfTable4() => Tool.Json($"{Lung} --margins exponential --conventions published --bootstrap 0").Has(
        "tests.clayton.parametric.pValue = 0.4410", "tests.amh.parametric.pValue = 0.0109",
        "tests.clayton.semiparametric.pValue = 0.3838", "tests.amh.semiparametric.pValue = 0.1293");

    [Fact]
    public void ExponentialStatisticsMatchTheReference() => Tool.Json($"{Lung} --margins exponential --bootstrap 0").Has(
        "tests.clayton.parametric.score = 2.9988", "tests.clayton.parametric.statistic = 0.8351", "tests.amh.semiparametric.statistic = 1.5906",
        "data.patients = 61", "data.events = 33", "data.dropouts = 28", "data.administrative = 0", "settings.margins = exponential");

    [Fact]
    public void WeibullStatisticsMatchTheReference() => Tool.Json($"{Lung} --margins weibull --bootstrap 99").Has(
        "tests.clayton.parametric.statistic = 0.1421", "tests.amh.parametric.statistic = 1.2019",
        "tests.clayton.semiparametric.statistic = 0.2390", "tests.amh.semiparametric.score = 0.6859",
        "tests.amh.parametric.reference = asymptotic", "tests.amh.semiparametric.reference = bootstrap", "tests.amh.semiparametric.replicates = 99");

    // From closed-form integrals in R. Breaking the ties at random gives −1.16 to −1.08.
    [Fact]
    public void TheTestedStatisticIsTheMeanOverTheOrdersOfTheTies() => Tool.Json($"{Lung} --bootstrap 0").Has(
        "tests.clayton.semiparametric.tieBias = 1.359", "tests.clayton.semiparametric.testedStatistic = -1.120",
        "tests.clayton.semiparametric.replicateMean = null", "tests.amh.parametric.testedStatistic = 1.2019");

    // A separate bootstrap in R has mean 0.98, and 199 replicates have a standard error of 0.07.
    [Fact]
    public void TheReportShowsTheTestedZAndItsMean()
    {
        var result = Patients.Read(Path.Combine(Tool.Root, "data/lung-dropout.csv"), new() { Time = "weeks" }).Censoring(new() { Bootstrap = 199 });
        var mean = result.Tests["clayton"].Semiparametric!.ReplicateMean!.Value;
        Assert.Equal(0.98, mean, 0.25);
        var page = Report.Of(result).ToHtml();
        Assert.Matches(FormattableString.Invariant($@"0\.24\D+-1\.12\D+{mean:F2}"), page);
        Assert.Contains("not centred on zero", page, StringComparison.Ordinal);
        Assert.Contains("Only the assumed Weibull margins identify", page, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("positive", "0.2205")]
    [InlineData("negative", "0.7795")]
    public void AOneSidedPValueTakesOneTail(string side, string expected) =>
        Tool.Json($"{Lung} --margins exponential --conventions published --bootstrap 0 --alternative {side}").Has($"tests.clayton.parametric.pValue = {expected}");

    // With φ(u) = 1/u − 1, the events take π̂ from 1 to 7/8, from 7/8 to 5/8 and from 1/3 to 1/6. So φ(Ŝ) is 1/7, 3/5 and 18/5.
    [Fact]
    public void TheCurvesMatchACalculationByHand() => Run(Eight, "--family clayton --taus 0.333333333333").Has(
        "sensitivity.times.2 = 5", "sensitivity.curves.0.survival.0 = 0.87500000", "sensitivity.curves.0.survival.1 = 0.62500000",
        "sensitivity.curves.0.survival.2 = 0.21739130", "sensitivity.curves.0.survival.3 = 0.21739130",
        "sensitivity.kaplanMeier.survival.2 = 0.31250000", "sensitivity.curves.0.median = 5", "data.administrative = 2");

    [Fact]
    public void TheCurvesDoNotDependOnWhatElseUsedTheGenerator()
    {
        // Given T1 > c1 and T2 > c2, V is at most C(½, ½) = ⅓.
        Assert.Equal(1, Conditional.CdfOfV(Family.Clayton.Create(1), Censored.Both, (0.5, 0.5), 0.4), 1e-9);
        TheCurvesMatchACalculationByHand();
    }

    [Fact]
    public void AMedianThatIsNotReachedIsNullWithAWarning() => Assert.Contains(
        "no median", Run(Eight + "7,closed\n8,closed\n9,closed\n", "--taus -0.5").Has("sensitivity.curves.0.median = null").Error, StringComparison.Ordinal);

    [Fact]
    public void AMarginThatCannotBeFittedCostsOnlyItsOwnResults() => Assert.Contains(
        "parametric Clayton test does not exist",
        Run("time,outcome\n1,event\n2,event\n3,event\n4,event\n5,dropout\n")
            .Has("tests.clayton.parametric = null", "estimates.parametric = null", "sensitivity.kaplanMeier.median = 3").Error,
        StringComparison.Ordinal);

    [Fact]
    public void AFamilyWhoseTauRisesAndFallsHasCurvesButNoEstimates() => Assert.Contains(
        "both rises and falls",
        Run(Eight, "--family ggr --delta 1.5 --gamma 0.5 --taus 0.02").Has("estimates.parametric = null", "sensitivity.curves.0.survival.1 = 0.62500000").Error,
        StringComparison.Ordinal);

    [Fact]
    public void CoarseRoundingDrawsAWarning() => Assert.Contains(
        "share a time", Run(Eight + "2,event\n2,dropout\n").Has("tests.amh.semiparametric.tieBias > 0").Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("time,outcome\n1,event\n2,closed\n", "", "no dropouts", "event, closed")]
    [InlineData("time,outcome\n1,dropout\n2,closed\n", "", "no events", "dropout, closed")]
    [InlineData(Eight, "--dropout dropout --dropout lost", "'lost'", "dropout, event, closed")]
    [InlineData(Eight, "--dropout event", "both --event and --dropout", "dropout, event, closed")]
    [InlineData("time,outcome\nNA,dropout\n1,event\n", "", "0 dropouts", "1 event")]
    [InlineData(Eight + "0,dropout\n", "", "--zero-times", "row 10")]
    [InlineData(Eight + "-1,event\n", "", "negative", "Row 10")]
    [InlineData(Eight, "--margins km", "exponential, weibull or cox", "km")]
    [InlineData(Eight, "--family gaussian", "Archimedean", "gaussian")]
    [InlineData(Eight, "--family independence", "no dependence", "--family")]
    [InlineData(Eight, "--family bb1", "needs --delta", "bb1")]
    [InlineData(Eight, "--family clayton --taus -0.2", "cannot have tau", "-0.2")]
    [InlineData(Eight, "--at 7", "--at", "6")]
    public void BadInputNamesItsCause(string csv, string options, string cause, string detail) => Run(csv, options).Fails(2, cause, detail);

    [Theory]
    [InlineData("0,event\n", "--zero-times drop", 8, "Left out 1 patient")]
    [InlineData("0,event\n", "--zero-times 0.5", 9, "Moved 1 patient")]
    [InlineData("3,\nNA,event\n7,closed\n", "", 9, "Left out 2 patients with a missing value: row 10, 11")]
    [InlineData("3,droput\n", "", 9, "administrative censoring: closed, droput")]
    public void NoRowIsChangedInSilence(string rows, string options, int patients, string warning) =>
        Assert.Contains(warning, Run(Eight + rows, options).Has($"data.patients = {patients}").Error, StringComparison.Ordinal);

    [Fact]
    public void TheTextSaysWhatWasFoundAndWhatItRestsOn()
    {
        var outcome = Tool.Run($"{Lung} --margins exponential --bootstrap 99").Has();
        Assert.All(outcome.Output.Split('\n'), line => Assert.True(line.Length <= 80, line));
        Assert.Contains("or the times are not exponential", outcome.Output.Replace('\n', ' '), StringComparison.Ordinal);
        Assert.StartsWith("The median time to the event is 29.14 if dropout is independent", outcome.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void AnEstimateWhoseIntervalIsMostOfTheRangeIsNotPrinted()
    {
        Tool.Json($"{Lung} --bootstrap 49").Has("estimates.parametric.isInformative = false", "estimates.parametric.tau.lower < -0.9", "estimates.parametric.tau.upper > 0.5");
        var text = Tool.Run($"{Lung} --bootstrap 49").Has().Output.Replace('\n', ' ');
        Assert.Contains("no useful estimate of tau", text, StringComparison.Ordinal);
        Assert.DoesNotContain("estimate of tau is", text, StringComparison.Ordinal);
    }

    [Fact]
    public void TheResultDoesNotDependOnTheThreads() =>
        Assert.Equal(Tool.Json($"{Lung} --bootstrap 49 --threads 1").Has().Output, Tool.Json($"{Lung} --bootstrap 49 --threads 3").Output);

    [Fact]
    public void DrawnPatientsReadBackFromCsvAndFromAFrame()
    {
        var drawn = Patients.Simulate(Family.Clayton.OfTau(0.4), new() { Patients = 80, Censoring = 0.2 }, seed: 5);
        using var csv = new StringWriter();
        drawn.WriteCsv(csv);
        var expected = drawn.Censoring(new() { Bootstrap = 0 }).ToJson();
        Assert.Equal(expected, Run(csv.ToString()).Output.TrimEnd());
        Assert.Equal(expected, Patients.FromFrame(drawn.ToFrame()).Censoring(new() { Bootstrap = 0 }).ToJson());
    }

    // At θ = 1, with S_T = 1/2 and S_U = 1/4 at time 1, π is 1/5 and (2.2) multiplies a net hazard by π/S.
    [Fact]
    public void ClaytonsCrudeHazardsMatchACalculationByHand()
    {
        var hazards = new DropoutModel(Family.Clayton.Create(1), new(1, 1 / Math.Log(2)), new(2, 1 / Math.Sqrt(Math.Log(4)))).Hazards(1)[0];
        Assert.Equal(0.2, hazards.Remaining, 1e-12);
        Assert.Equal(0.4 * Math.Log(2), hazards.CrudeEvent, 1e-12);
        Assert.Equal(0.8 * 2 * Math.Log(4), hazards.CrudeDropout, 1e-12);
    }
}
