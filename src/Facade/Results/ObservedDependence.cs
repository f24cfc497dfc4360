namespace Copula;

/// <summary>
/// The rank correlations of the earlier of two semi-competing times with the second, as of progression-free with overall survival.
/// They are for covariates at their means, and within a stratum.
/// </summary>
/// <param name="Tau">Kendall's tau.</param>
/// <param name="Rho">Spearman's rho.</param>
/// <param name="Extrapolated">Whether follow-up ends before 60% have had the second event, so that both rest on times that nobody saw.</param>
public sealed record ObservedDependence(Estimate Tau, Estimate Rho, bool Extrapolated)
{
    internal static ObservedDependence? Of(Model.ObservedDependence? core) => core is null ? null : new(Estimate.Of(core.Tau), Estimate.Of(core.Rho), core.Extrapolated);
}
