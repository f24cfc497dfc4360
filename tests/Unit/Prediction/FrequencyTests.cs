namespace Copula.Unit.Predicting;

public class FrequencyTests
{
    private const string Intervals = "--left1 left1 --right1 right1 --left2 left2 --right2 right2";

    private static readonly Population Plain = new();
    private static readonly Population Grouped = new() { HasGroups = true, ThetaRatio = 0.4 };
    private static readonly Population InSequence = new(Orientation.Cdf, Design.Sequential);

    private static readonly Dictionary<string, Population> Fits = new()
    {
        ["--margins weibull"] = Plain,
        ["--margins weibull --method two-stage --orientation cdf"] = new(Orientation.Cdf),
        ["--margins km,weibull --orientation cdf-survival"] = new(Orientation.CdfSurvival),
        ["--margins km --orientation survival-cdf"] = new(Orientation.SurvivalCdf),
        ["--method tau"] = Plain,
        ["--covariates group --dependence group --intervals bootstrap --bootstrap 20"] = Grouped,
        ["--margins piecewise --cuts 0.3,1"] = Plain with { Shape = 1 },
        ["--margins weibull --covariates group --dependence group"] = Grouped,
        ["--margins cox --covariates group --dependence group"] = Grouped,
        ["--margins cox --covariates group --dependence group --method ml"] = Grouped,
        ["--margins weibull " + Intervals] = Plain with { Visits = 0.4 },
        ["--margins weibull --entry1 entry1 --entry2 entry2"] = Plain with { HasEntry = true },
        ["--margins km --bootstrap 20 " + Intervals] = Plain with { Visits = 0.4 },
        ["--design sequential --truncate 5"] = InSequence with { Susceptible = 0.7 },
        ["--design sequential --cure --margins weibull"] = InSequence with { Susceptible = 0.7 },
        ["--design sequential --cure"] = InSequence with { Susceptible = 0.7 },
    };

    public static TheoryData<string> Options => [.. Fits.Keys];

    [Theory]
    [MemberData(nameof(Options))]
    [Trait("Speed", "Slow")]
    public void Predictions_agree_with_frequencies(string options)
    {
        var population = Fits[options];
        using var scratch = new Scratch();
        var data = scratch.Write("pairs.csv", population.Csv(3000, new Random(2), isCensored: !options.Contains("tau", StringComparison.Ordinal)));
        var saved = SavedFit.FromJson(Tool.Json($"fit {data} --family clayton {options}").Has().Output);
        var result = saved.Predict(new() { At = [(0.6, 0.8)], Set = population.HasGroups ? [("group", "b")] : [] });
        var frequencies = population.Frequencies(0.6, 0.8, population.HasGroups, 50_000);

        Assert.Equal(9, result.Predictions.Count);
        Assert.All(result.Predictions, prediction =>
        {
            var ((share, count), error) = (frequencies[prediction.Probability], prediction.Value!.StandardError!.Value);
            var reach = 4 * Math.Sqrt((error * error) + (share * (1 - share) / count));
            Assert.InRange(error, 0.001, 0.035);
            Assert.InRange(prediction.Value.Value, share - reach, share + reach);
        });
    }

    [Theory]
    [InlineData("weibull", Method.MaximumLikelihood)]
    [InlineData("km", Method.TwoStage)]
    [InlineData("km", Method.TauInversion)]
    public void Intervals_keep_their_level(string margins, Method method)
    {
        const int Samples = 200;
        var (random, truth) = (new Random(3), Plain.Frequencies(0.6, 0.8, isB: false, 400_000));
        var predictions = Enumerable.Range(0, Samples).SelectMany(_ =>
        {
            var times = Enumerable.Range(0, 120).Select(_ => (Pair: Plain.Draw(random, false), End: method == Method.TauInversion ? 99 : 4 * random.NextDouble())).ToArray();
            var pairs = Pairs.FromArrays(
                [.. times.Select(x => Math.Min(x.Pair.First, x.End))],
                [.. times.Select(x => x.Pair.First <= x.End)],
                [.. times.Select(x => Math.Min(x.Pair.Second, x.End))],
                [.. times.Select(x => x.Pair.Second <= x.End)]);
            return pairs.Fit(Family.Clayton, new() { Margins = Margin.Parse(margins), Method = method }).Predict(new() { At = [(0.6, 0.8)] }).Predictions;
        });

        // Three and a half standard errors of a share of 0.95, and of a standard deviation, from 200 samples.
        Assert.All(predictions.GroupBy(prediction => prediction.Probability, prediction => prediction.Value!), estimates =>
        {
            var (share, mean) = (truth[estimates.Key].Share, estimates.Average(estimate => estimate.Value));
            var spread = Math.Sqrt(estimates.Average(estimate => Math.Pow(estimate.Value - mean, 2)));
            Assert.InRange(estimates.Count(estimate => estimate.Lower <= share && share <= estimate.Upper), 0.895 * Samples, Samples);
            Assert.InRange(estimates.Average(estimate => estimate.StandardError!.Value) / spread, 0.825, 1.175);
        });
    }
}
