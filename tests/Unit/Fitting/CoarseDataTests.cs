using System.Text;

namespace Copula.Unit;

/// <summary>Small strata, long periods and missing gaps, in samples from Clayton's copula with a tau of 0.5.</summary>
public class CoarseDataTests
{
    private const string Gaps = "fit data/cgd.csv --design recurrent --id id --member episode --time gap --family clayton";

    // Unit exponential times under a gamma frailty of shape 1/2, which is half a squared normal.
    private static double[][] Draw(int count, int size)
    {
        var random = new Random(1);
        double Exponential() => -Math.Log(1 - random.NextDouble());
        return [.. Enumerable.Range(0, count)
            .Select(_ => Exponential() * Math.Pow(Math.Cos(Math.PI * random.NextDouble()), 2))
            .Select(frailty => Enumerable.Range(0, size).Select(_ => Math.Log(1 + (Exponential() / frailty)) / 2).ToArray())];
    }

    private static Outcome Run(string command, string header, IEnumerable<FormattableString> rows) =>
        Tool.Run(command, Encoding.UTF8.GetBytes(string.Join('\n', rows.Select(FormattableString.Invariant).Prepend(header))));

    private static Outcome Litters(string options, int size, int levels) => Run(
        $"fit - --json --id id --family clayton {options}",
        "id,time,status,s",
        Draw(300, size).SelectMany((times, id) => times.Select(time => (FormattableString)$"{id},{time},1,s{id % levels}")));

    [Theory]
    [InlineData("--design clusters --covariates strata(s)", 3, "30 strata for only 300 clusters")]
    [InlineData("--design clusters --covariates s", 3, "29 coefficients of whole clusters")]
    [InlineData("--shared-margins --covariates strata(s)", 2, "30 strata for only 300 pairs")]
    public void SmallStrataDrawAWarningAndLargeOnesDoNot(string options, int size, string warning)
    {
        Assert.Contains(warning, Litters(options, size, 30).Has().Error, StringComparison.Ordinal);
        Assert.DoesNotContain("absorb", Litters(options, size, 3).Has().Error, StringComparison.Ordinal);
    }

    [Fact]
    public void LongPeriodsGiveTheCoxEffectOfExactTimes()
    {
        var patients = Draw(1500, 2).Select((own, i) => (X: i % 2, Event: own[0] * Math.Exp(0.5 * (i % 2)), Dropout: 2 * own[1] * Math.Exp(-(i % 2)))).ToArray();
        double Effect(Func<double, double> record) => Run(
            "censoring - --json --family clayton --covariates x --margins cox --taus 0.5 --bootstrap 0",
            "time,outcome,x",
            patients.Select(own => (FormattableString)$"{record(Math.Min(3, Math.Min(own.Event, own.Dropout)))},{(Math.Min(own.Event, own.Dropout) > 3 ? "closed" : own.Event < own.Dropout ? "event" : "dropout")},{own.X}"))
            .Has().Number("effects.0.coefficients.x.estimate");
        Assert.Equal(Effect(time => time), Effect(time => Math.Ceiling(4 * time) / 4), 0.06);
    }

    [Fact]
    public void TheIncidenceOnLongPeriodsIsTheObservedShare()
    {
        var rows = Draw(20_000, 2).Select(own => (First: own[0], Death: 1.5 * own[1], End: Math.Min(3, 1.5 * own[1]))).ToArray();
        var fit = Pairs.FromArrays(
            [.. rows.Select(row => Math.Ceiling(2 * Math.Min(row.First, row.End)))], [.. rows.Select(row => row.First <= row.End)],
            [.. rows.Select(row => Math.Ceiling(2 * row.End))], [.. rows.Select(row => row.Death <= 3)]).Fit(Family.Clayton);
        Assert.All([1, 2, 4], period => Assert.Equal(
            rows.Average(row => row.First <= Math.Min(row.End, period / 2.0) ? 1.0 : 0),
            fit.Predict(new() { At = [(period, period)], Probabilities = [Probability.Incidence] }).Predictions[0].Value!.Value,
            0.006));
    }

    [Fact]
    public void AMissingMiddleGapDrawsAWarning()
    {
        Assert.Contains("'episode' skips a number in id", Tool.Run($"{Gaps} --structure serial --where episode!=2").Error, StringComparison.Ordinal);
        Assert.DoesNotContain("skips", Tool.Json($"{Gaps} --structure serial --where episode<3").Has().Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("exchangeable", "any other's of its id")]
    [InlineData("serial", "the next one's")]
    public void TheReportSaysWhoseTauItIs(string structure, string words)
    {
        using var scratch = new Scratch();
        Tool.Json($"{Gaps} --structure {structure} --report {scratch.Write("gaps.html", "")}").Has();
        Assert.Contains($"between one episode's gap and {words}", File.ReadAllText(Path.Combine(scratch.Folder, "gaps.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void TheEffectsAreToldWithoutAFalsePromise()
    {
        var text = Tool.Run("censoring data/pbc.csv --event death --dropout transplant --covariates dpca --taus 0 --bootstrap 0").Has().Output.Replace('\n', ' ');
        Assert.Contains("includes a hazard ratio of 1", text, StringComparison.Ordinal);
        Assert.Contains("by dpca alone:", text, StringComparison.Ordinal);
    }

    [Fact]
    public void AFactorOfTheDependenceIsNamedByItsColumn()
    {
        using var scratch = new Scratch();
        var saved = scratch.Write("fit.json", Litters("--design clusters --margins weibull --dependence s", 3, 2).Has().Output);
        Tool.Run($"predict {saved} --set s1=s0 --set s2=s1 --given 0.5 --times1 1").Fails(2, "'s' is in the dependence formula");
    }
}
