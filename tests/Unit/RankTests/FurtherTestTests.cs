namespace Copula.Unit;

public class FurtherTestTests
{
    private static readonly Pairs Sample = Simulation.Run(Family.Clayton.OfTau(0.5), new() { Pairs = 600 });

    [Fact]
    public void An_extreme_value_family_has_the_Kendall_test_only_when_it_is_named()
    {
        Assert.InRange(Sample.Test(Family.Galambos, Test.Kendall, new() { Bootstrap = 19 }).PValue, 0, 0.05);
        Tool.Run("test data/kidney.csv --family galambos --test kendall").Fails(2, "uncensored");
        Assert.DoesNotContain("kendall", Sample.Check(new() { Families = [Family.Galambos], Bootstrap = 9 }).Families["galambos"].Tests.Keys);
    }

    [Fact]
    public void The_estimators_are_reached_from_CSharp()
    {
        var nearest = MinimumDistance.Estimate(Sample, Family.Clayton);
        Assert.Equal(0.5, nearest.Tau, 0.06);
        Assert.True(MinimumDistance.Distance(Sample, nearest) < MinimumDistance.Distance(Sample, MinimumDistance.Estimate(Sample, Family.Gumbel)));
        Assert.Equal(1, Nonparametric.Generator(Sample).GetColumn<double>("phi")[299]);
        Assert.InRange(ManyModels.Run(Sample, Family.Gumbel, [Family.Frank, Family.Clayton]).PValue, 0, 0.01);
        Assert.Contains("sequential", Assert.Throws<CopulaException>(() => Nonparametric.SequentialTau(Sample)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_generator_plot_follows_the_true_family()
    {
        var frame = Report.Of(Sample.Fit(Family.Clayton)).Plots["generator"].ToFrame();
        var points = frame.GetColumn<double>("x").Values.Zip(frame.GetColumn<double>("y").Values).Where(point => point.First is > 0.3 and < 0.8).ToArray();
        Assert.InRange(points.Length, 100, 300);
        Assert.All(points, point => Assert.Equal(Math.Log((Math.Pow(point.First, -2) - 1) / 3), point.Second, 0.4));
    }
}
