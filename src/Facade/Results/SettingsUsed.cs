namespace Copula;

/// <summary>The settings behind a result, with every default filled in.</summary>
public sealed record SettingsUsed
{
    internal SettingsUsed()
    {
    }

    /// <summary>Whether the times run side by side or one after the other.</summary>
    public required Design Design { get; init; }

    /// <summary>The names of the two members' margins.</summary>
    public required IReadOnlyList<string> Margins { get; init; }

    /// <summary>Whether the two members have one margin.</summary>
    public required bool SharedMargins { get; init; }

    /// <summary>The formulas of the two margins; empty without covariates.</summary>
    public required IReadOnlyList<string> Covariates { get; init; }

    /// <summary>The formula of the copula's first parameter; empty if it is constant.</summary>
    public required string Dependence { get; init; }

    /// <summary>For each factor in the formulas, the level with which its coefficients compare the others.</summary>
    public IReadOnlyDictionary<string, string> ReferenceLevels { get; init; } = new Dictionary<string, string>();

    /// <summary>How the copula was estimated.</summary>
    public required Method Method { get; init; }

    /// <summary>What the copula joins.</summary>
    public required Orientation Orientation { get; init; }

    /// <summary>Ours, or each paper's own.</summary>
    public required Conventions Conventions { get; init; }

    /// <summary>Whether the first time has a cure fraction.</summary>
    public required bool Cure { get; init; }

    /// <summary>The susceptible share, if it was given.</summary>
    public required double? Susceptible { get; init; }

    /// <summary>The time at which the first of two sequential times was truncated.</summary>
    public required double? Truncate { get; init; }

    /// <summary>How the copula joins recurrent gaps; null in other designs.</summary>
    public Structure? Structure { get; init; }

    /// <summary>Whether the pairs or clusters have sampling weights.</summary>
    public bool Weighted { get; init; }

    /// <summary>The confidence level of intervals.</summary>
    public required double Level { get; init; }

    /// <summary>Where standard errors and intervals came from.</summary>
    public required Intervals Intervals { get; init; }

    /// <summary>The level at which a check rejects a family.</summary>
    public required double Alpha { get; init; }

    /// <summary>How many times the fisher-z test imputes censored pairs.</summary>
    public required int Imputations { get; init; }

    /// <summary>The joint survival function in the concordance test.</summary>
    public required JointSurvival JointSurvival { get; init; }

    /// <summary>The number of replicates in each bootstrap.</summary>
    public required int Bootstrap { get; init; }

    /// <summary>The random seed.</summary>
    public required long Seed { get; init; }

    internal static SettingsUsed Of(Model.Settings core, Model.Pairs pairs) => new()
    {
        Design = Cases.Choice<Design>(pairs.Design),
        Margins = [core.Margins.Value.Name, core.SecondMargin.Value.Name],
        SharedMargins = core.SharedMargins,
        Covariates = [pairs.CovariateFormulas.Item1, pairs.CovariateFormulas.Item2],
        Dependence = pairs.DependenceFormula,
        ReferenceLevels = pairs.ReferenceLevels.GroupBy(factor => factor.Item1, factor => factor.Item2).ToNamed(factor => factor.Key, levels => string.Join(", then ", levels)),
        Method = Cases.Choice<Method>(core.Method.Value),
        Orientation = Cases.Choice<Orientation>(core.Orientation.Value),
        Conventions = Cases.Choice<Conventions>(core.Conventions),
        Cure = core.Cure,
        Susceptible = core.Susceptible.OrNull(),
        Truncate = core.Truncate.OrNull(),
        Structure = core.Structure?.Value is { } structure ? Cases.Choice<Structure>(structure) : null,
        Weighted = pairs.IsWeighted,
        Level = core.Level,
        Intervals = Cases.Choice<Intervals>(core.Intervals),
        Alpha = core.Alpha,
        Imputations = core.Imputations,
        JointSurvival = Cases.Choice<JointSurvival>(core.JointSurvival),
        Bootstrap = core.Bootstrap,
        Seed = core.Seed,
    };
}
