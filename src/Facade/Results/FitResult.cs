using System.Text.Json.Serialization.Metadata;
using Deedle;

namespace Copula;

/// <summary>A fitted copula model.</summary>
public sealed partial record FitResult : Result
{
    internal FitResult()
    {
    }

    /// <summary>The settings that were used.</summary>
    public required SettingsUsed Settings { get; init; }

    /// <summary>The pairs that were used.</summary>
    public required Counts Data { get; init; }

    /// <summary>The family's name.</summary>
    public required string Family { get; init; }

    /// <summary>The maximum. With Kaplan-Meier or Cox margins in two stages, it is the copula's part alone.</summary>
    public required double LogLikelihood { get; init; }

    /// <summary>Akaike's criterion. It compares families with the same margins and method.</summary>
    public required double Aic { get; init; }

    /// <summary>Whether the maximum was reached. A fit that fails throws instead.</summary>
    public required bool Converged { get; init; }

    /// <summary>Whether a parameter is at an end of its range, as at independence.</summary>
    public required bool AtBoundary { get; init; }

    /// <summary>The hazard ratios of the covariates, by "first", "second" or "earlier" and then by name. A shared margin is "first".</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, Estimate>> HazardRatios => Estimate.Ratios(Core.Ratios, areOfHazards: true);

    /// <summary>The same for margins without proportional hazards, whose coefficients give ratios of times.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, Estimate>> TimeRatios => Estimate.Ratios(Core.Ratios, areOfHazards: false);

    /// <summary>Kendall's tau of the two times. A semi-competing first time is the latent one, which the second never ends.</summary>
    public required Estimate Tau { get; init; }

    /// <summary>Semi-competing times: the correlations of the earlier time with the second. Null in other designs.</summary>
    public ObservedDependence? Observed => ObservedDependence.Of(Core.Observed?.Value);

    /// <summary>Under delayed entry, tau among the pairs in which both members are event-free at their median entry times.</summary>
    public Estimate? TauAtEntry { get; init; }

    /// <summary>Those two times; empty without delayed entry.</summary>
    public IReadOnlyList<double> MedianEntry { get; init; } = [];

    /// <summary>The copula's parameters. With a dependence formula they and tau are at the covariates' means.</summary>
    public required IReadOnlyDictionary<string, Estimate> Parameters { get; init; }

    /// <summary>The coefficients of the dependence formula, on the scale of the link.</summary>
    public required IReadOnlyDictionary<string, Estimate> Dependence { get; init; }

    /// <summary>The function of the first parameter that is linear in that formula, such as "log(theta - 1)"; else empty.</summary>
    public required string DependenceLink { get; init; }

    /// <summary>Tau for each combination of that formula's values; a continuous covariate is taken at its quartiles.</summary>
    public required IReadOnlyList<DependenceLevel> DependenceLevels { get; init; }

    /// <summary>The test of no difference among them. Null without a formula, or with a warning if it failed.</summary>
    public required DependenceTest? DependenceTest { get; init; }

    /// <summary>One for each member, or one if they share it.</summary>
    public required IReadOnlyList<MarginResult> Margins { get; init; }

    internal Model.FitResult Core { get; init; } = null!;

    private protected override JsonTypeInfo JsonType => ResultJson.Default.FitResult;

    private protected override Model.Summary Brief => Core.Summary();

    private protected override IEnumerable<string> Labels => Core.Pairs.Labels;

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;

    /// <summary>The fitted copula, in the orientation of the fit.</summary>
    public BivariateCopula ToCopula() => new(Model.Fit.copula(Core));

    /// <summary>Every estimate, one a row: part, name, estimate, standardError, lower and upper.</summary>
    public Frame<int, string> ToFrame() => Model.Fit.toFrame(Core);

    internal static FitResult Of(Model.FitResult core) => new()
    {
        Core = core,
        Warnings = core.Warnings.ToReadOnly(),
        Settings = SettingsUsed.Of(core.Settings, core.Pairs),
        Data = Counts.Of(core.Pairs),
        Family = core.Family.Name,
        LogLikelihood = core.LogLikelihood,
        Aic = core.Aic,
        Converged = core.Converged,
        AtBoundary = core.AtBoundary,
        Tau = Estimate.Of(core.Tau),
        TauAtEntry = core.TauAtEntry?.Value is { } atEntry ? Estimate.Of(atEntry) : null,
        MedianEntry = core.MedianEntry.ToReadOnly(),
        Parameters = Estimate.Named(core.Parameters),
        Dependence = Estimate.Named(core.Dependence),
        DependenceLink = core.DependenceLink,
        DependenceLevels = core.DependenceLevels.Select(DependenceLevel.Of).ToReadOnly(),
        DependenceTest = core.DependenceTest?.Value is { } test ? new(test.Statistic, test.DegreesOfFreedom, test.PValue) : null,
        Margins = core.Margins.Select(MarginResult.Of).ToReadOnly(),
        GapTimes = core.GapTimes?.Value is { } curve ? GapTimeCurve.Of(curve) : null,
        CureSensitivity = core.CureSensitivity.Select(CurePoint.Of).ToReadOnly(),
    };
}

/// <summary>One fitted margin.</summary>
public sealed record MarginResult
{
    internal MarginResult()
    {
    }

    /// <summary>The member, or "both members" for a shared margin.</summary>
    public required string Member { get; init; }

    /// <summary>The margin's name.</summary>
    public required string Margin { get; init; }

    /// <summary>Whether a coefficient is a log hazard ratio. If not, it is a log time ratio.</summary>
    public required bool HasProportionalHazards { get; init; }

    /// <summary>The baseline's parameters, for covariates at zero unless <see cref="IsAtMeans"/>, and the susceptible share.</summary>
    public required IReadOnlyDictionary<string, Estimate> Parameters { get; init; }

    /// <summary>Whether the baseline is for covariates at their means, because at zero it is beyond the range of numbers.</summary>
    public bool IsAtMeans { get; init; }

    /// <summary>The covariates' effects.</summary>
    public required IReadOnlyDictionary<string, Estimate> Coefficients { get; init; }

    /// <summary>Where a piecewise hazard changes.</summary>
    public required IReadOnlyList<double> Cuts { get; init; }

    /// <summary>A spline's knots, from the first event to the last.</summary>
    public IReadOnlyList<double> Knots { get; init; } = [];

    internal static MarginResult Of(Model.MarginResult core) => new()
    {
        Member = core.Member,
        Margin = core.Margin.Name,
        HasProportionalHazards = core.Margin.HasProportionalHazards,
        Parameters = Estimate.Named(core.Parameters),
        IsAtMeans = core.IsAtMeans,
        Coefficients = Estimate.Named(core.Coefficients),
        Cuts = core.Cuts.ToReadOnly(),
        Knots = core.Knots.ToReadOnly(),
    };
}
