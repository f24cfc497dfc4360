namespace Copula;

/// <summary>The arms of a trial, compared without a model for the margins and without the other covariates.</summary>
/// <param name="Column">The column of arms.</param>
/// <param name="Horizon">The time to which the means are restricted.</param>
/// <param name="Levels">The arms. The others are compared with the first.</param>
public sealed record ArmComparison(string Column, double Horizon, IReadOnlyList<ArmCurves> Levels)
{
    internal static ArmComparison Of(Model.ArmComparison core) => new(core.Column, core.Horizon, core.Levels.Select(ArmCurves.Of).ToReadOnly());
}

/// <summary>The curves of one arm.</summary>
/// <param name="Level">The arm's value in its column.</param>
/// <param name="Data">Its patients.</param>
/// <param name="Sensitivity">Its survival curves.</param>
/// <param name="RestrictedMeans">One for each assumed tau.</param>
public sealed record ArmCurves(string Level, OutcomeCounts Data, Sensitivity Sensitivity, IReadOnlyList<RestrictedMean> RestrictedMeans)
{
    internal static ArmCurves Of(Model.ArmCurves core) =>
        new(core.Level, OutcomeCounts.Of(core.Data), Sensitivity.Of(core.Sensitivity), core.RestrictedMeans.Select(RestrictedMean.Of).ToReadOnly());
}

/// <summary>The mean time free of the event up to a horizon, which is the area under an arm's curve.</summary>
/// <param name="Tau">The assumed Kendall's tau, within each arm.</param>
/// <param name="Mean">The arm's restricted mean.</param>
/// <param name="Difference">The same less the first arm's; null for the first arm.</param>
public sealed record RestrictedMean(double Tau, Estimate Mean, Estimate? Difference)
{
    internal static RestrictedMean Of(Model.RestrictedMean core) =>
        new(core.Tau, Estimate.Of(core.Mean), core.Difference is { } difference ? Estimate.Of(difference.Value) : null);
}
