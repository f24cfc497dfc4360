namespace Copula.Unit;

public sealed class EstimatorStudyTests
{
    private static double Uniform(long seed) => ((ulong)seed >> 11) / Math.Pow(2, 53);

    private static Dictionary<string, Estimate> Around(double x, double unit = 1) => new() { ["x"] = new(x * unit, null, (x - 0.25) * unit, (x + 0.25) * unit) };

    // A uniform x estimates 0.4 with bias 0.1 and variance 1/12, and is within a quarter of it half of the time.
    [Theory]
    [InlineData(1)]
    [InlineData(1e-12)]
    public void The_figures_are_those_of_a_uniform_estimate_in_any_unit(double unit)
    {
        const int Samples = 4000;
        var summary = Study.OfEstimator(1, Samples, [("x", 0.4 * unit)], Uniform, x => Around(x, unit)).Estimates["x"];
        var (spread, root) = (Math.Sqrt(1.0 / 12), Math.Sqrt(Samples));
        Assert.Equal(0.1, summary.Bias!.Value / unit, 4 * spread / root);
        Assert.Equal(spread, summary.StandardDeviation!.Value / unit, 0.01);
        Assert.Equal(0.5, summary.Coverage!.Value, 4 * 0.5 / root);
        Assert.Equal(spread, summary.BiasError!.Value / unit * root, 0.01);
        Assert.Equal(Math.Sqrt((1.0 / 80) - (1.0 / 144)) / (2 * spread), summary.StandardDeviationError!.Value / unit * root, 0.01);
        Assert.Equal(0.5, summary.CoverageError!.Value * root, 0.01);
    }

    [Fact]
    public void Failures_and_missing_numbers_are_counted()
    {
        var drawn = 0;
        var result = Study.OfEstimator(1, 10, [("x", 0.5)], _ => drawn++, threads: 1, estimate: i => i switch
        {
            < 2 => Pairs.FromArrays([1], [true], [], []).Fit(Family.Clayton).Parameters,
            2 => null,
            3 => Around(double.NaN),
            4 => new Dictionary<string, Estimate> { ["x"] = new(0.5, null, 0, null) },
            _ => Around(0.1 * i),
        });
        var summary = result.Estimates["x"];
        Assert.Equal((10, 3, 6, 4, 5), (result.Samples, result.Failed, summary.Samples, summary.Failed, summary.Intervals));
        Assert.Equal(0.6, summary.Coverage);
        Assert.Collection(
            result.Warnings,
            warning => Assert.Matches("failed on 3 of 10 samples.*one length", warning),
            warning => Assert.Contains("no finite estimate in 1 ", warning, StringComparison.Ordinal),
            warning => Assert.Contains("no interval in 1 ", warning, StringComparison.Ordinal));
    }

    [Fact]
    public void The_result_follows_the_seed_and_not_the_threads()
    {
        static string Run(long seed, int threads) => Study.OfEstimator(seed, 200, [("x", 0.5)], Uniform, x => Around(x), threads).ToString();
        Assert.Equal(Run(1, 1), Run(1, 3));
        Assert.NotEqual(Run(1, 1), Run(2, 1));
    }

    [Theory]
    [InlineData(1, "x", 0.5, "from 2 to")]
    [InlineData(5, "y", 0.5, "never gave 'y'. It gave: x.")]
    [InlineData(5, "x", double.NaN, "must be finite")]
    public void A_mistake_is_named(int samples, string name, double truth, string message) => Assert.Contains(
        message, Assert.Throws<CopulaException>(() => Study.OfEstimator(1, samples, [(name, truth)], Uniform, x => Around(x))).Message, StringComparison.Ordinal);
}
