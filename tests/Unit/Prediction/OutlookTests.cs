using System.Text;

namespace Copula.Unit.Predicting;

public class OutlookTests
{
    private const string Kidney = "data/kidney.csv --family clayton --margins weibull";
    private const string Relapse = "data/bmt.csv --design semi-competing --family clayton";
    private const string Gaps = "data/colon.csv --design sequential --where arm=Obs --zero-times 10 --family clayton";
    private const string Rats = "data/rats.csv --design clusters --id id --family clayton --margins weibull";

    private static readonly Pairs Kidneys = Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv"));

    [Fact]
    public void Unrelated_exponential_lives_have_their_textbook_outlook()
    {
        // Each rate is the events over the time at risk, and its log has the variance 1/events.
        var fit = Pairs.FromArrays([1, 2, 3, 4], [true, true, true, false], [5, 3, 8, 4], [true, true, true, true]).Fit(Family.Independence, new() { Margins = Margin.Exponential });
        var outlook = fit.Predict(new() { History = [History.After(1), History.After(2)], Ahead = [3], Mean = 1e5, Interest = 0.05, Quantiles = [0.5] }).Outlooks.Single();
        var force = Math.Log(1.05);

        Assert.Equal(Math.Exp(-0.5 * 3), outlook.Earlier!.Survival[0].Value!.Value, 1e-6);
        Assert.Equal((1 / (0.3 + force)) + (1 / (0.2 + force)) - (1 / (0.5 + force)), outlook.Later!.Mean!.Value!.Value, 1e-5);
        Assert.Equal(0.3 / Math.Sqrt(3) / Math.Pow(0.3 + force, 2), outlook.First!.Mean!.StandardError!.Value, 1e-5);
        Assert.Equal(Math.Log(2) / 0.2, outlook.Second!.Quantiles[0].Value!.Value, 1e-5);
        Assert.Equal(Math.Log(2) / 0.2 / 2, outlook.Second.Quantiles[0].StandardError!.Value, 1e-5);
    }

    [Fact]
    public void A_step_curve_has_an_exact_mean_and_quantiles_at_its_jumps()
    {
        // After time 1, a third of the rest fall at each of 2 and 3, and follow-up ends at 6.
        var fit = Pairs.FromArrays([1, 2, 3, 6], [true, true, true, false], [5, 3, 8, 4], [true, true, true, true]).Fit(Family.Independence);
        var first = fit.Predict(new() { History = [History.After(1), History.At(4)], Ahead = [7], Mean = 4, Quantiles = [0.5, 0.9] }).Outlooks.Single().First!;

        Assert.Equal(1 + (2 / 3.0) + (2 / 3.0), first.Mean!.Value!.Value, 1e-9);
        Assert.Equal([2, null], first.Quantiles.Select(quantile => quantile.Value));
        Assert.True(first.Survival[0] is { Value: null, Extrapolated: true });
    }

    [Theory]
    [InlineData("weibull")]
    [InlineData("lognormal")]
    [InlineData("km")]
    public void An_annuity_written_as_a_function_of_the_law_is_the_built_in_one(string margins)
    {
        var saved = Kidneys.Fit(Family.Clayton, new() { Margins = Margin.Parse(margins) }).ToSaved();
        var builtIn = saved.Predict(new() { History = [History.After(20), History.After(10)], Mean = 100, Interest = 0.01, Payments = 0.1 }).Outlooks[0].Later!.Mean!;
        var written = saved.OfFunction(law => Enumerable.Range(0, 10).Select(k => 10.0 * k).Sum(
            w => 10 * Math.Pow(1.01, -w) * (law.Survival(20 + w, 10) + law.Survival(20, 10 + w) - law.Survival(20 + w, 10 + w)) / law.Survival(20, 10)))[0];

        Assert.Equal(written.Value!.Value, builtIn.Value!.Value, 1e-8);
        Assert.Equal(written.StandardError!.Value, builtIn.StandardError!.Value, 1e-5);
    }

    [Theory]
    [InlineData(Relapse, "--history 100,100+", "second", "--at 100,150 --probabilities second-given-first-seen-at")]
    [InlineData(Gaps, "--history 300-,0+", "second", "--at 300,50 --probabilities second-given-first-by")]
    [InlineData(Gaps + " --cure", "--history 0+,0+", "first", "--at 50,0 --probabilities first")]
    [InlineData(Rats, "--history 0+ --given 70,104+", "first", "--given 70,104+ --times1 50 --probabilities first-given-others")]
    public void An_outlook_from_the_start_of_a_clock_is_the_conditional_probability(string fit, string history, string key, string point)
    {
        var probability = Predict(fit, $"{point} --json").Has();
        var outlook = Predict(fit, $"{history} --ahead 50 --mean 80 --quantiles 0.1 --json").Has($"outlooks.0.{key}.mean.upper < 80");
        Assert.All(["estimate", "lower"], part => Assert.Equal(probability.Number($"predictions.0.value.{part}"), outlook.Number($"outlooks.0.{key}.survival.0.{part}"), 1e-9));
    }

    [Fact]
    public void Rows_give_what_each_gives_alone()
    {
        using var scratch = new Scratch();
        var (fit, request) = (Kidney + " --covariates age", "--history 30,20+ --mean 200");
        var lines = Predict(fit, $"{request} --csv --rows {scratch.Write("rows.csv", "age\n25\n40\n25\n")}").Has().Output.Split('\n');

        Assert.Equal("row,age,of,quantity,at,estimate,standardError,lower,upper,extrapolated", lines[0]);
        Assert.StartsWith($"2,40,second,mean,200,{Predict(fit, $"{request} --set age=40 --json")["outlooks.0.second.mean.estimate"]},", lines[2], StringComparison.Ordinal);
        Assert.Equal(lines[1][1..], lines[3][1..]);
    }

    [Theory]
    [InlineData(Kidney, "--history 5,6-", "both events have come")]
    [InlineData(Kidney, "--history 0-,6+", "cannot happen")]
    [InlineData(Kidney, "--history 5+", "each of two members")]
    [InlineData(Kidney, "--ahead 5", "need --history")]
    [InlineData(Kidney, "--history 5+,6+ --interest 0.05", "need --mean")]
    [InlineData(Kidney, "--history 5+,6+ --mean 9 --interest 5", "such as 0.05")]
    [InlineData(Kidney, "--history 5+,6+ --quantiles 50", "between 0 and 1")]
    [InlineData(Kidney, "--history 5+,6+ --at 1,2", "go without it")]
    [InlineData(Relapse, "--history 200,100+", "cannot happen")]
    [InlineData(Relapse, "--history 100+,200", "ends follow-up")]
    [InlineData(Gaps, "--history 100+,20+", "starts at the first event")]
    public void A_bad_request_names_its_fault(string fit, string request, string message) => Predict(fit, request).Fails(2, message);

    private static Outcome Predict(string fit, string request) => Tool.Run($"predict - {request}", Encoding.UTF8.GetBytes(Tool.Json($"fit {fit}").Has().Output));
}
