namespace Copula;

/// <summary>How strong the dependence is, allowing for not knowing the family.</summary>
public sealed record Answer
{
    internal Answer(Model.Answer core)
    {
        Core = core;
        Tau = Estimate.Of(core.Tau);
        Plausible = core.Plausible.Select(family => family.Name).ToReadOnly();
        Extrapolated = core.Extrapolated;
        WithinFollowUp = core.WithinFollowUp is { } ratio ? Estimate.Of(ratio.Value) : null;
        Window = core.Window?.Value is { } times ? new(times.FirstFrom, times.FirstBy, times.SecondFrom, times.SecondBy) : null;
        Levels = Estimate.Named(core.Levels);
    }

    /// <summary>The hazard ratios of the covariates, by "first", "second" or "earlier" and then by name. A shared margin is "first".</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, Estimate>> HazardRatios => Estimate.Ratios(Core.Ratios, areOfHazards: true);

    /// <summary>The same for margins without proportional hazards, whose coefficients give ratios of times.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, Estimate>> TimeRatios => Estimate.Ratios(Core.Ratios, areOfHazards: false);

    /// <summary>Kendall's tau under the leading family, with an interval that spans the plausible ones.</summary>
    public Estimate Tau { get; }

    /// <summary>Semi-competing times: the correlations of the earlier time with the second, spanning the plausible families likewise.</summary>
    public ObservedDependence? Observed => ObservedDependence.Of(Core.Observed?.Value);

    /// <summary>The families that the data cannot rule out, the leading one first. If all are rejected, the nearest.</summary>
    public IReadOnlyList<string> Plausible { get; }

    /// <summary>Whether tau rests on times that follow-up does not cover.</summary>
    public bool Extrapolated { get; }

    /// <summary>The second member's risk of its event if the first has had its own, over that risk if it has not.</summary>
    public Estimate? WithinFollowUp { get; }

    /// <summary>The times of that ratio.</summary>
    public RiskWindow? Window { get; }

    /// <summary>With a dependence formula, tau at each of its levels, spanning the plausible families likewise.</summary>
    public IReadOnlyDictionary<string, Estimate> Levels { get; }

    internal Model.Answer Core { get; }
}

/// <summary>The times between which <see cref="Answer.WithinFollowUp"/> watches each member. Both are event-free at the start.</summary>
/// <param name="FirstFrom">Zero, or with delayed entry the first member's median entry.</param>
/// <param name="FirstBy">The time by which the first member has had its event, or has not.</param>
/// <param name="SecondFrom">The same as FirstFrom for the second member. Where its event ends follow-up for the first, this is FirstBy.</param>
/// <param name="SecondBy">The time up to which the second member's risk is taken.</param>
public sealed record RiskWindow(double FirstFrom, double FirstBy, double SecondFrom, double SecondBy);

/// <summary>The test of a parametric margin against a spline.</summary>
/// <param name="Member">The member, or "both members" for a shared margin.</param>
/// <param name="Margin">The margin's name.</param>
/// <param name="Statistic">Twice the log-likelihood that the spline gains.</param>
/// <param name="PValue">From replicates of the leading fit.</param>
/// <param name="FailedReplicates">How many of them failed, and so did not count.</param>
public sealed record MarginTestResult(string Member, string Margin, double Statistic, double PValue, int FailedReplicates)
{
    /// <summary>How many replicates were drawn.</summary>
    public int Replicates { get; init; }
}

/// <summary>A family that a check fitted, whether or not it went on to test it.</summary>
/// <param name="Family">The family's name.</param>
/// <param name="Aic">Akaike's criterion.</param>
/// <param name="Tau">Kendall's tau of the two times.</param>
public sealed record SearchedFamily(string Family, double Aic, double Tau);
