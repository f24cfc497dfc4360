using Copula.Bridging;
using static Copula.Formula;

namespace Copula.Unit;

/// <summary>A family, a margin and a statistic of one's own go wherever the built-in ones do. Retyped, they give the same numbers.</summary>
public sealed class OwnPiecesTests
{
    private static readonly Family MyClayton = Family.Archimedean("my-clayton", Parameter.Above("theta", 0), (theta, u) => Pow(u, -theta) - 1, (theta, s) => Pow(1 + s, -1 / theta));
    private static readonly Margin MyWeibull = Margin.OfCumulativeHazard("my-weibull", [Parameter.Above("shape", 0), Parameter.Above("scale", 0)], (p, t) => Pow(t / p[1], p[0]));
    private static readonly Statistic Gap = TauGap(1);
    private static readonly Definitions Own = new() { Families = [MyClayton], Margins = [MyWeibull], Statistics = [Gap] };
    private static readonly Pairs Sample = Simulation.Run(Family.Clayton.OfTau(0.5), new() { Pairs = 80, Censoring = 0.2 });

    private static readonly StudyCell Cell = new()
    {
        Family = MyClayton,
        Tau = 0.5,
        Pairs = 40,
        Margins = new(MyWeibull, 2, 1),
        FittedMargins = MyWeibull,
        Statistics = [Gap],
        WarpSpeed = true,
        Samples = 20,
    };

    [Fact]
    public void They_work_in_a_check_and_its_report()
    {
        var check = Sample.Check(new() { Families = [MyClayton, Family.Clayton], Margins = MyWeibull, Statistics = [Gap], Bootstrap = 19 });
        Assert.Equal(Sample.Fit(Family.Clayton, new() { Margins = Margin.Weibull }).LogLikelihood, check.Families["my-clayton"].Fit.LogLikelihood, 1e-6);
        Assert.Equal(check.Families["clayton"].Tests["tau-gap"].Statistic, check.Families["my-clayton"].Tests["tau-gap"].Statistic, 1e-5);
        Assert.All(["my-clayton", "my-weibull", "the gap between two taus"], words => Assert.Contains(words, Report.Of(check).ToHtml(), StringComparison.Ordinal));
        Assert.Contains("tau-gap", check.ToJson(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_saved_fit_opens_with_them_and_predicts()
    {
        var json = Sample.Fit(MyClayton, new() { Margins = MyWeibull }).ToJson();
        var (expected, actual) = (Sample.Fit(Family.Clayton, new() { Margins = Margin.Weibull }).Predict(), SavedFit.FromJson(json, Own).Predict());
        Assert.All(expected.Predictions.Zip(actual.Predictions), both => Assert.Equal(both.First.Value!.Upper!.Value, both.Second.Value!.Upper!.Value, 1e-4));
        Assert.Contains("Definitions", Assert.Throws<CopulaException>(() => SavedFit.FromJson(json)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_study_of_them_resumes_from_its_folder_until_a_definition_changes()
    {
        using var scratch = new Scratch();
        var plan = new StudyPlan { Cells = [Cell] };
        var result = Study.Run(plan, scratch.Folder);
        Assert.Equal(Study.Run(plan).ToJson(), result.ToJson());
        Assert.Equal(result.ToJson(), Study.Run(StudyPlan.Read(Path.Combine(scratch.Folder, "plan.json"), Own), scratch.Folder).ToJson());
        Assert.Contains("tau-gap", Report.Of(result).ToHtml(), StringComparison.Ordinal);

        var changed = Assert.Throws<CopulaException>(() => Study.Run(new() { Cells = [Cell with { Statistics = [TauGap(2)] }] }, scratch.Folder));
        Assert.Contains("has changed", changed.Message, StringComparison.Ordinal);
        Assert.Contains("RunShard", Assert.Throws<CopulaException>(() => Study.Submit(plan, scratch.Folder, 2)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_plan_crosses_the_bridge_and_back()
    {
        var cell = Cell with { Tau = null, Theta = 2, Censoring = 0.3, CensoringTimes = CensoringTimes.Uniform, Method = Method.TwoStage, Seed = 7, At = [new() { T2 = 1 }] };
        var plan = new StudyPlan { Cells = [cell] };
        Assert.Equal(plan.ToJson(), plan.ToFSharp().ToCSharp().ToJson());
        Assert.Equal(Study.Run(plan).ToJson(), Model.Study.run(plan.ToFSharp()).ResultValue.ToCSharp().ToJson());
    }

    [Fact]
    public void A_statistic_can_refit_and_its_failures_are_counted()
    {
        var fussy = Statistic.Upper("fussy", sample => sample.Pairs.Counts == Sample.Counts || sample.Uniform() < 0.8
            ? Likelihood.Of(sample.Pairs, sample.Family, sample.Options).Maximize().LogLikelihood
            : Family.Clayton.OfTau(-0.5).Tau);
        var test = Sample.TestWith(Family.Clayton, fussy, new() { Margins = Margin.Weibull, Bootstrap = 39 });
        Assert.Equal(test.Fit.LogLikelihood, test.Statistic, 1e-6);
        Assert.InRange(test.FailedReplicates, 1, 19);
        Assert.Contains("it is shy", Assert.Throws<CopulaException>(() => Sample.TestWith(Family.Clayton, Gap.Unless((_, _, _) => "it is shy"))).Message, StringComparison.Ordinal);
    }

    private static Statistic TauGap(double factor) => Statistic
        .TwoSided("tau-gap", sample => factor * (Nonparametric.Tau(sample.Pairs, TauEstimator.Oakes) - sample.Copula.Tau))
        .DescribedAs("the gap between two taus");
}
