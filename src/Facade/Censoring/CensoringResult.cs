using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

/// <summary>Whether dropout is related to the event, and how much that would matter.</summary>
public sealed record CensoringResult : Result
{
    internal CensoringResult()
    {
    }

    /// <summary>The settings, with the taus and times that were used.</summary>
    public required CensoringOptions Settings { get; init; }

    /// <summary>Whom the assumed taus hold for, such as "arm = 1"; null for everyone.</summary>
    public string? Only { get; init; }

    /// <summary>The patients that were used.</summary>
    public required OutcomeCounts Data { get; init; }

    /// <summary>The formula of the covariates; empty without any.</summary>
    public string Covariates { get; init; } = "";

    /// <summary>For each factor in it, the level with which its coefficients compare the others.</summary>
    public IReadOnlyDictionary<string, string> ReferenceLevels { get; init; } = new Dictionary<string, string>();

    /// <summary>How much dependent dropout would matter, in plain words.</summary>
    [Messages]
    public IReadOnlyList<string> Summary { get; init; } = [];

    /// <summary>The covariates' effects at each assumed tau; empty without covariates.</summary>
    public IReadOnlyList<AssumedEffects> Effects { get; init; } = [];

    /// <summary>One for each coefficient that has an interval under independence.</summary>
    public IReadOnlyList<TippingPoint> TippingPoints { get; init; } = [];

    /// <summary>The curves of each arm, if there are arms.</summary>
    public ArmComparison? Arms { get; init; }

    /// <summary>What the tests found, in plain words.</summary>
    [Messages]
    public required IReadOnlyList<string> Verdict { get; init; }

    /// <summary>The tests of independent dropout, against "clayton" and against "amh", which is also the test against Frank's family.</summary>
    public required IReadOnlyDictionary<string, ByApproach<ScoreTest>> Tests { get; init; }

    /// <summary>The full score at Kaplan-Meier's curve of dropout, against the same families. It is no part of the verdict.</summary>
    public IReadOnlyDictionary<string, ScoreTest?> FullScoreTests { get; init; } = new Dictionary<string, ScoreTest?>();

    /// <summary>The dependence, by maximum likelihood and by maximum pseudo-likelihood.</summary>
    public required ByApproach<DependenceEstimate> Estimates { get; init; }

    /// <summary>What to know before relying on those estimates.</summary>
    [Messages]
    public IReadOnlyList<string> EstimateNotes { get; init; } = [];

    /// <summary>The hazards under the parametric estimate; empty if there is none.</summary>
    public required IReadOnlyList<Hazards> Hazards { get; init; }

    /// <summary>The survival curves.</summary>
    public required Sensitivity Sensitivity { get; init; }

    internal Model.CensoringResult Core { get; private init; } = null!;

    private protected override JsonTypeInfo JsonType => ResultJson.Default.CensoringResult;

    private protected override Model.Summary Brief => Core.Summary();

    private protected override IEnumerable<string> Labels => Effects.SelectMany(row => row.Coefficients.Keys);

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;

    internal static CensoringResult Of(Model.CensoringResult core) => new()
    {
        Core = core,
        Warnings = core.Warnings.ToReadOnly(),
        Settings = CensoringOptions.Of(core.Settings),
        Data = OutcomeCounts.Of(core.Data),
        Covariates = core.Covariates,
        Only = core.Only?.Value,
        ReferenceLevels = core.ReferenceLevels.ToNamed(factor => factor.Item1, factor => factor.Item2),
        Summary = core.Summary.ToReadOnly(),
        Effects = core.Effects.Select(AssumedEffects.Of).ToReadOnly(),
        TippingPoints = core.TippingPoints.Select(TippingPoint.Of).ToReadOnly(),
        Arms = core.Arms is { } arms ? ArmComparison.Of(arms.Value) : null,
        Verdict = core.Verdict.ToReadOnly(),
        Tests = Approaches.ByFamily(core.Tests.Clayton, core.Tests.Amh, tests => tests.Select(ScoreTest.Of)),
        FullScoreTests = Approaches.ByFamily(core.Tests.FullClayton, core.Tests.FullAmh, test => test is null ? null : ScoreTest.Of(test.Value)),
        EstimateNotes = core.EstimateNotes.ToReadOnly(),
        Estimates = core.Estimates.Select(DependenceEstimate.Of),
        Hazards = core.Hazards.Select(Copula.Hazards.Of).ToReadOnly(),
        Sensitivity = Sensitivity.Of(core.Sensitivity),
    };
}

/// <summary>One value for each approach. It is null, with a warning, where it does not exist.</summary>
/// <typeparam name="T">The kind of value.</typeparam>
/// <param name="Parametric">With a parametric margin for the event and another for dropout.</param>
/// <param name="Semiparametric">With a parametric margin for the event alone.</param>
public sealed record ByApproach<T>(T? Parametric, T? Semiparametric) where T : class;

internal static class Approaches
{
    public static ByApproach<T> Select<TCore, T>(this Model.ByApproach<TCore> core, Func<TCore, T> convert) where T : class => new(
        core.Parametric is { } first ? convert(first.Value) : null, core.Semiparametric is { } second ? convert(second.Value) : null);

    public static IReadOnlyDictionary<string, T> ByFamily<TCore, T>(TCore clayton, TCore amh, Func<TCore, T> convert) =>
        new[] { (Family.Clayton.Name, Core: clayton), (Family.Amh.Name, Core: amh) }.ToNamed(item => item.Name, item => convert(item.Core));
}

/// <summary>A score test of independent dropout.</summary>
/// <param name="Score">The slope of the log-likelihood in the copula's parameter, at independence.</param>
/// <param name="Statistic">The score over its standard error.</param>
/// <param name="TieBias">The part of the statistic that comes from tied times. The p-value is that of the rest.</param>
/// <param name="TestedStatistic">The statistic less its tie bias: the z whose p-value is given.</param>
/// <param name="ReplicateMean">The mean of the tested statistic over the replicates, where dropout is independent. It need not be near 0. Null for an asymptotic p-value.</param>
/// <param name="PValue">The p-value.</param>
/// <param name="Reference">Where the p-value comes from.</param>
/// <param name="Replicates">The number of bootstrap replicates drawn; 0 for an asymptotic p-value.</param>
/// <param name="FailedReplicates">How many of them failed, and so did not count.</param>
/// <param name="ReplicateStatistics">The statistic, less its tie bias, on each replicate that did not fail.</param>
public sealed record ScoreTest(
    double Score, double Statistic, double TieBias, double TestedStatistic, double? ReplicateMean, double PValue, Reference Reference,
    int Replicates, int FailedReplicates, [property: JsonIgnore] IReadOnlyList<double> ReplicateStatistics)
{
    internal static ScoreTest Of(Model.ScoreTest core) => new(
        core.Score, core.Statistic, core.TieBias, core.TestedStatistic, core.ReplicateMean?.Value, core.PValue, Cases.Choice<Reference>(core.Reference),
        core.Replicates, core.FailedReplicates, core.ReplicateStatistics.ToReadOnly());
}

/// <summary>An estimate of the dependence between the event and dropout. Only the assumed margins identify it.</summary>
/// <param name="Tau">Kendall's tau.</param>
/// <param name="Theta">The family's first parameter.</param>
/// <param name="Event">The time to the event.</param>
/// <param name="Dropout">The time to dropout; null in the semiparametric approach.</param>
/// <param name="LogLikelihood">The maximum of the log-likelihood or the log pseudo-likelihood.</param>
/// <param name="AtBoundary">Whether the estimate is at an end of the family's range, or at a tau of ±0.95, where the search ends.</param>
public sealed record DependenceEstimate(Estimate Tau, Estimate Theta, Weibull Event, Weibull? Dropout, double LogLikelihood, bool AtBoundary)
{
    /// <summary>Whether tau has an interval that covers less than half of the range searched. If not, it says next to nothing.</summary>
    public bool IsInformative { get; init; }

    internal static DependenceEstimate Of(Model.DependenceEstimate core) => new(
        Estimate.Of(core.Tau), Estimate.Of(core.Theta), Weibull.Of(core.Event), core.Dropout is { } dropout ? Weibull.Of(dropout.Value) : null,
        core.LogLikelihood, core.AtBoundary)
    { IsInformative = core.IsInformative };
}

/// <summary>Survival curves over a range of assumed dependence. They assume no form for the margins.</summary>
/// <param name="Times">The event times and the last time. Of more than 2,000 distinct times, a selection.</param>
/// <param name="KaplanMeier">The curve if dropout is independent.</param>
/// <param name="Curves">The copula-graphic curve for each assumed tau.</param>
public sealed record Sensitivity(IReadOnlyList<double> Times, SurvivalCurve KaplanMeier, IReadOnlyList<SurvivalCurve> Curves)
{
    internal static Sensitivity Of(Model.Sensitivity core) =>
        new(core.Times.ToReadOnly(), SurvivalCurve.Of(core.KaplanMeier), core.Curves.Select(SurvivalCurve.Of).ToReadOnly());
}

/// <summary>The chance of being free of the event, under one assumed dependence.</summary>
/// <param name="Tau">The assumed Kendall's tau.</param>
/// <param name="Median">The first time at which the curve is at most ½, if there is one.</param>
/// <param name="MedianLower">The first time at which the band's lower limit is at most ½.</param>
/// <param name="MedianUpper">The first time at which the band's upper limit is at most ½.</param>
/// <param name="Survival">The curve at each of the times.</param>
/// <param name="Lower">The pointwise band's lower limit; empty without a bootstrap.</param>
/// <param name="Upper">The pointwise band's upper limit; empty without a bootstrap.</param>
public sealed record SurvivalCurve(
    double Tau, double? Median, double? MedianLower, double? MedianUpper, IReadOnlyList<double> Survival, IReadOnlyList<double> Lower, IReadOnlyList<double> Upper)
{
    internal static SurvivalCurve Of(Model.SurvivalCurve core) => new(
        core.Tau, core.Median.OrNull(), core.MedianLower.OrNull(), core.MedianUpper.OrNull(), core.Survival.ToReadOnly(), core.Lower.ToReadOnly(), core.Upper.ToReadOnly());
}
