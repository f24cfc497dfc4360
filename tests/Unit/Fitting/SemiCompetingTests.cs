using System.Globalization;
using System.Text;

namespace Copula.Unit;

public class SemiCompetingTests
{
    private const string Bmt = "data/bmt.csv --design semi-competing";
    private const string Header = "time1,status1,time2,status2\n";

    private static readonly (double Time1, bool Status1, double Time2, bool Status2)[] Patients =
    [
        .. File.ReadLines(Path.Combine(Tool.Root, "data/bmt.csv")).Skip(1).Select(line => line.Split(','))
            .Select(cells => (double.Parse(cells[1], CultureInfo.InvariantCulture), cells[2] == "1", double.Parse(cells[3], CultureInfo.InvariantCulture), cells[4] == "1")),
    ];

    private static Outcome Fit(IEnumerable<(double Time1, bool Status1, double Time2, bool Status2)> rows, string options = "") => Tool.Run(
        $"fit - --family clayton --margins weibull --json {options}",
        Encoding.UTF8.GetBytes(Header + string.Concat(rows.Select(row => FormattableString.Invariant($"{row.Time1},{(row.Status1 ? 1 : 0)},{row.Time2},{(row.Status2 ? 1 : 0)}\n")))));

    private static IEnumerable<(double, bool, double, bool)> Composite =>
        Patients.Select(row => row with { Status1 = row.Status1 || (row.Status2 && row.Time1 == row.Time2) });

    // Of the 42 who relapsed, 40 died, half of them within about 100 days. Tawn's family at its limit gives this patient 1,028.
    [Fact]
    [Trait("Speed", "Slow")]
    public void A_family_that_runs_to_a_ridge_does_not_give_the_estimate()
    {
        var check = Pairs.Read(Path.Combine(Tool.Root, "data", "bmt.csv")).Check();

        Assert.Equal("tawn:cdf", check.Search[0].Family);
        Assert.Equal("plackett", check.Best);
        Assert.Contains("tawn:cdf", check.Answer.Plausible);
    }

    // Both from independent programs. The second takes an event halfway up its jump, and not across it.
    [Fact]
    public void TheFitsMatchTheReference()
    {
        var weibull = Tool.Json($"fit {Bmt} --family clayton --margins weibull").Has("logLikelihood = -967.3052", "parameters.theta.estimate = 8.554");
        Assert.Contains("censored before time2 ends in row 39", weibull.Error, StringComparison.Ordinal);
        Tool.Json($"fit {Bmt} --family clayton").Has("parameters.theta.estimate = 8.008 +- 0.1", "settings.method = ml");
    }

    // Clayton's is 3410/387 − 1 (Fine, Jiang and Chappell 2001). The others are from an independent program.
    [Theory]
    [InlineData("clayton", "7.8114")]
    [InlineData("gumbel", "4.0803")]
    [InlineData("frank", "13.735")]
    public void TheConcordanceEstimateMatchesTheReference(string family, string expected) =>
        Tool.Json($"test {Bmt} --family {family} --test concordance --bootstrap 9").Has($"details.unweighted = {expected}", "failedReplicates = 0");

    [Theory]
    [InlineData("kendall", "", "Kaplan-Meier")]
    [InlineData("fisher-z", "", "Kaplan-Meier")]
    [InlineData("concordance", "--covariates age", "without covariates")]
    public void ATestThatDoesNotHoldIsRefused(string test, string options, string reason) =>
        Tool.Run($"test {Bmt} --family clayton --test {test} {options}").Fails(2, reason);

    [Fact]
    public void TheDesignIsRecognisedUnlessOneIsNamed()
    {
        Assert.StartsWith("warning: These are semi-competing risks", Fit(Patients).Has("settings.design = semi-competing").Error, StringComparison.Ordinal);
        Assert.Empty(Fit(Patients, "--design parallel").Has("settings.design = parallel").Error);
        Fit(Patients, "--shared-margins").Fails(2, "--shared-margins", "These are semi-competing risks", "--design parallel");

        var path = Path.Combine(Tool.Root, "data/bmt.csv");
        Assert.Equal(Design.SemiCompeting, Pairs.Read(path, new() { Covariates = "age" }).Design);
        Assert.Equal(Design.Parallel, Pairs.Read(path, new() { Design = Design.Parallel }).Design);
        Assert.NotNull(Pairs.FromArrays(
            [.. Patients.Select(row => row.Time1)], [.. Patients.Select(row => row.Status1)], [.. Patients.Select(row => row.Time2)], [.. Patients.Select(row => row.Status2)]).Recognised);
    }

    [Fact]
    public void ACompositeTimeDrawsAWarningAndThenGivesTheSameFit()
    {
        Assert.Contains("--composite", Fit(Composite).Has("settings.design = parallel").Error, StringComparison.Ordinal);
        Assert.Contains("--composite", Fit(Composite, "--design semi-competing").Has().Error, StringComparison.Ordinal);
        Fit(Composite, "--composite").Has("logLikelihood = -967.3052", "settings.design = semi-competing");
        Fit(Composite, "--composite --design parallel").Fails(2, "--composite", "--design semi-competing");
    }

    [Fact]
    public void ARelapseAfterDeathIsNamedByItsRow()
    {
        var rows = Patients.Append((50, true, 40, true)).ToArray();
        Fit(rows, "--design semi-competing").Fails(2, "row 139", "later than time2");
        Assert.Contains("later than time2 in row 139", Fit(rows).Has("settings.design = parallel").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void TimesInTheWrongOrderAreNoticed()
    {
        var turned = Patients.Select(row => (row.Time2, row.Status2, row.Time1, row.Status1)).ToArray();
        Assert.Contains("wrong order", Fit(turned).Has().Error, StringComparison.Ordinal);
        Fit(turned, "--design semi-competing").Fails(2, "must be the second");
    }

    [Fact]
    public void ASecondTimeFromTheOriginIsNoticedWhereGapsWereAskedFor()
    {
        var relapsed = Patients.Where(row => row.Status1).ToArray();
        Assert.Contains("same origin", Fit(relapsed, "--design sequential").Has().Error, StringComparison.Ordinal);
        Assert.DoesNotContain("same origin", Fit(relapsed.Select(row => row with { Time2 = row.Time2 - row.Time1 }), "--design sequential").Has().Error, StringComparison.Ordinal);
        Fit(Patients, "--design sequential").Fails(2, "--design semi-competing");
    }

    // The first eye never fails later, and is often censored at the second's event, but only since visits are few.
    [Fact]
    public void EyesExaminedAtTwoVisitsStayParallel()
    {
        (double, bool, double, bool)[] kinds = [(2, false, 2, true), (1, true, 1, true), (1, true, 2, true), (2, true, 2, true), (2, false, 2, false)];
        Assert.DoesNotMatch("semi-competing|--composite", Fit(Enumerable.Repeat(kinds, 6).SelectMany(rows => rows), "--conventions published").Has("settings.design = parallel").Error);
    }

    // With equal margins and a symmetric copula, each event comes first half of the time. The standard error is 0.008.
    [Fact]
    public void DeathCensorsRelapseInASample()
    {
        var csv = Tool.Run("simulate --design semi-competing --family clayton --tau 0.5 --n 4000").Has().Output;
        Tool.Run("fit - --family clayton --json", Encoding.UTF8.GetBytes(csv))
            .Has("settings.design = semi-competing", "data.bothObserved = 2000 +- 100", "data.firstOnly = 0", "tau.estimate = 0.5 +- 0.03");
    }

    // The standard error is 0.012. Taking a status in the step of a death at its word gives 0.41.
    [Fact]
    public void RoundedTimesDoNotBiasTheDefaultFit()
    {
        var csv = Tool.Run("simulate --design semi-competing --family gumbel --tau 0.5 --n 4000 --margins exponential:1,exponential:1.3 --rounding 0.1").Has().Output;
        Tool.Run("fit - --family gumbel --json", Encoding.UTF8.GetBytes(csv)).Has("settings.design = semi-competing", "tau.estimate = 0.5 +- 0.035");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void ASavedFitPredictsClaytonsClosedForms()
    {
        var path = Path.Combine(Tool.Root, "tests/Unit/Fixtures/semi-competing/bmt.json");
        var fit = new Outcome(0, File.ReadAllText(path), "");
        var theta = fit.Number("parameters.theta.estimate");
        double Hazard(int m, double time) => Math.Exp(fit.Number($"margins.{m}.coefficients.aml_high.estimate"))
            * Math.Pow(time / fit.Number($"margins.{m}.parameters.scale.estimate"), fit.Number($"margins.{m}.parameters.shape.estimate"));
        double Sum(double first, double second) => Math.Exp(theta * first) + Math.Exp(theta * second) - 1;
        var (relapse, now, later) = (Hazard(0, 200), Hazard(1, 200), Hazard(1, 500));

        // The incidence is the integral of −∂S/∂H1 over the first cumulative hazard, with both times equal.
        var incidence = Enumerable.Range(0, 20_000).Select(k => (k + 0.5) / 20_000).Average(share =>
        {
            var time = 200 * Math.Pow(share, 1 / fit.Number("margins.0.parameters.shape.estimate"));
            return relapse * Math.Exp(theta * share * relapse) * Math.Pow(Sum(share * relapse, Hazard(1, time)), -1 - (1 / theta));
        });

        var found = SavedFit.Read(path).Predict(new() { At = [(200, 500)], Set = [("aml_high", "1")] }).Predictions.ToDictionary(one => one.Probability);
        Assert.Equal(incidence, found[Probability.Incidence].Value!.Value, 1e-5);
        Assert.Equal(Math.Pow(Sum(relapse, later) / Sum(relapse, now), -1 - (1 / theta)), found[Probability.SecondGivenFirstSeenAt].Value!.Value, 1e-8);
        Assert.Equal(Math.Pow(Sum(relapse, later) / Sum(relapse, now), -1 / theta), found[Probability.SecondGivenNeitherBy].Value!.Value, 1e-8);
        Assert.Equal(Math.Exp(-relapse), found[Probability.First].Value!.Value, 1e-8);
        Assert.Equal([Probability.First], found.Values.Where(one => one.Extrapolated).Select(one => one.Probability));
    }

    [Fact]
    public void OtherDesignsHaveNoIncidence() => Assert.Contains(
        "semi-competing",
        Assert.Throws<CopulaException>(() => Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv")).Fit(Family.Frank).Predict(new() { Probabilities = [Probability.Incidence] })).Message,
        StringComparison.Ordinal);

    // No one is censored before day 200, so Aalen and Johansen's estimate there is a share, with the binomial variance.
    [Fact]
    public void TheIncidencePlotHasTheObservedShareAndTheModelsPrediction()
    {
        var rows = Patients.Where(row => row.Status1 || row.Time1 == row.Time2).ToArray();
        var fit = Pairs.FromArrays(
            [.. rows.Select(row => row.Time1)], [.. rows.Select(row => row.Status1)], [.. rows.Select(row => row.Time2)], [.. rows.Select(row => row.Status2)]).Fit(Family.Clayton);
        var plots = Report.Of(fit).Plots;
        var frame = plots["incidence1"].ToFrame();
        double At(string series, string column) =>
            frame.GetColumn<double>(column)[frame.RowKeys.Last(row => frame.GetColumn<string>("series")[row] == series && frame.GetColumn<double>("x")[row] <= 200)];

        var share = rows.Average(row => row.Status1 && row.Time1 <= 200 ? 1.0 : 0);
        var power = Math.Exp(1.959964 * Math.Sqrt(share * (1 - share) / rows.Length) / (share * -Math.Log(share)));
        Assert.Equal(share, At("Aalen-Johansen", "y"), 1e-12);
        Assert.Equal(Math.Pow(share, power), At("Aalen-Johansen", "lower"), 1e-6);
        Assert.Equal(fit.Predict(new() { At = [(200, 200)], Probabilities = [Probability.Incidence] }).Predictions[0].Value!.Value, At("clayton", "y"), 1e-8);
        Assert.DoesNotContain("margin1", plots.Keys);
    }
}
