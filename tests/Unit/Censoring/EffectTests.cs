using System.Text;

namespace Copula.Unit;

public class EffectTests
{
    private const string Pbc = "censoring data/pbc.csv --event death --dropout transplant --bootstrap 0";

    private const string Arms = "time,outcome,arm,one\n1,event,a,1\n2,dropout,a,1\n3,event,a,1\n5,closed,a,1\n2,event,b,1\n3,closed,b,1\n4,dropout,b,1\n6,event,b,1\n";

    private static Outcome Run(string csv, string options) => Tool.Run($"censoring - --bootstrap 0 --json {options}", Encoding.UTF8.GetBytes(csv));

    // From independent programs.
    [Fact]
    public void TheEffectsMatchTheReferenceInTheOrderOfTheTaus()
    {
        Tool.Json($"{Pbc} --covariates dpca+age+logbili --family clayton --margins weibull --taus 0.75,0,0.5").Has(
            "effects.0.coefficients.dpca.estimate = -0.0013", "effects.1.coefficients.dpca.estimate = -0.1271",
            "effects.2.coefficients.dpca.estimate = -0.0993", "effects.2.coefficients.dpca.standardError = 0.1800",
            "tippingPoints.0.excludesZero = false", "tippingPoints.0.above = null", "arms.column = dpca");
        Tool.Json($"{Pbc} --covariates dpca+age+logbili --family gumbel --taus 0,0.5").Has(
            "effects.0.coefficients.dpca.estimate = -0.114 +- 0.003", "effects.1.coefficients.dpca.estimate = -0.078 +- 0.004");
    }

    // Only the treated drop out much, so the sooner their events would have come, the less the treatment helps.
    [Theory]
    [InlineData("weibull")]
    [InlineData("cox")]
    public void AtATippingPointAnEdgeOfTheIntervalIsZero(string margins)
    {
        var csv = "time,outcome,treated\n" + string.Concat(Enumerable.Range(1, 400).Select(i =>
        {
            var treated = i % 2;
            var (time, dropout) = (-Math.Log(i * 0.6180339887 % 1) * (1 + (0.6 * treated)), -Math.Log(i * 0.4142135624 % 1) * (treated == 1 ? 1.5 : 10));
            return FormattableString.Invariant($"{Math.Min(time, dropout)},{(time < dropout ? "event" : "dropout")},{treated}\n");
        }));
        var options = $"--covariates treated --family clayton --margins {margins}";
        var tau = Run(csv, options).Has("tippingPoints.0.excludesZero = true", "tippingPoints.0.below = null", "tippingPoints.0.above > 0").Number("tippingPoints.0.above");
        Run(csv, FormattableString.Invariant($"{options} --taus {tau - 0.01},{tau},{tau + 0.01}")).Has(
            "effects.0.coefficients.treated.upper < 0", "effects.1.coefficients.treated.upper = 0 +- 0.002", "effects.2.coefficients.treated.upper > 0");
    }

    // Arm a's Kaplan-Meier curve is 3/4 from time 1 and 3/8 from 3. With φ(u) = 1/u − 1, π̂ falls from 1 to 3/4 and from
    // 1/2 to 1/4 at its events, so φ(Ŝ) is 1/3 and then 7/3. Arm b's curves are both 3/4 from time 2.
    [Fact]
    public void RestrictedMeansMatchACalculationByHand() => Run(Arms, "--arm arm --family clayton --taus 0,0.333333333333").Has(
        "arms.horizon = 5", "arms.levels.0.restrictedMeans.0.mean.estimate = 3.250000", "arms.levels.0.restrictedMeans.1.mean.estimate = 3.100000",
        "arms.levels.0.restrictedMeans.0.difference = null", "arms.levels.1.level = b", "arms.levels.1.restrictedMeans.1.difference.estimate = 1.150000");

    // Two equal arms without censoring before the horizon: each mean is that of min(i, 50), with variance 254.2/100.
    [Fact]
    public void TheArmsAreResampledIndependently() => Tool.Run(
        "censoring - --json --arm arm --taus 0 --horizon 50 --bootstrap 399 --margins exponential --family amh",
        Encoding.UTF8.GetBytes("time,outcome,arm\n" + string.Concat(Enumerable.Range(0, 200).Select(i => $"{(i / 2) + 1},{(i < 160 ? "event" : "dropout")},{i % 2}\n"))))
        .Has("arms.levels.1.restrictedMeans.0.difference.estimate = 0", "arms.levels.1.restrictedMeans.0.difference.standardError = 2.25 +- 0.25");

    [Theory]
    [InlineData("--covariates arm+one", "'one' is constant")]
    [InlineData("--covariates arm+", "formula")]
    [InlineData("--covariates dose", "dose")]
    [InlineData("--arm one", "2 to 6 values")]
    [InlineData("--arm arm --horizon 5.5", "at most 5")]
    [InlineData("--covariates arm --family gumbel:cdf", "--family gumbel")]
    [InlineData("--horizon 2", "--arm")]

    public void BadInputNamesItsCause(string options, string cause) => Run(Arms, options).Fails(2, cause);

    [Fact]
    public void AMissingCovariateLeavesItsRowOutWithAWarning() => Assert.Contains(
        "missing value: row 10", Run(Arms + "2,event,,1\n", "--covariates arm").Has("data.patients = 8").Error, StringComparison.Ordinal);

    [Fact]
    public void AGroupWithoutDropoutsDrawsAWarning() => Assert.Contains(
        "on dropout may be infinite", Run(Arms.Replace("4,dropout", "4,closed", StringComparison.Ordinal), "--covariates arm --taus 0").Has().Error, StringComparison.Ordinal);

    // From a plain program that integrates on a fine grid.
    [Fact]
    public void TheFullScoreMatchesAPlainVersion() => Tool.Json("censoring data/lung-dropout.csv --time weeks --margins exponential --bootstrap 0").Has(
        "fullScoreTests.clayton.score = -1.0865", "fullScoreTests.clayton.statistic = -0.5777", "fullScoreTests.amh.score = 0.4465", "fullScoreTests.amh.statistic = 1.4750");

    [Fact]
    public void TheReportPlotsEachEffectAndTheArms()
    {
        var patients = Patients.Read(Path.Combine(Tool.Root, "data/pbc.csv"), new() { Event = ["death"], Dropout = ["transplant"], Covariates = "dpca + age + logbili" });
        var plots = Report.Of(patients.Censoring(new() { Bootstrap = 0, Family = Family.Clayton, Margins = Margin.Weibull, Taus = [0.5, 0] })).Plots;
        Assert.Equal(["effect1", "effect2", "effect3", "arms", "sensitivity"], plots.Keys);
        Assert.Equal(-0.0993, plots["effect1"].ToFrame().GetColumn<double>("y")[1], 3e-4);
    }
}
