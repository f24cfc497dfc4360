namespace Copula;

/// <summary>The covariates' effects under one assumed dependence between the event and dropout.</summary>
/// <param name="Tau">The assumed Kendall's tau, among patients with the same covariates.</param>
/// <param name="LogLikelihood">The maximum over the margins. Null, with a warning, if there is none; there are then no coefficients.</param>
/// <param name="Coefficients">The log hazard ratios of the event.</param>
/// <param name="DropoutCoefficients">The log hazard ratios of dropout.</param>
public sealed record AssumedEffects(
    double Tau, double? LogLikelihood, IReadOnlyDictionary<string, Estimate> Coefficients, IReadOnlyDictionary<string, Estimate> DropoutCoefficients)
{
    internal static AssumedEffects Of(Model.AssumedEffects core) =>
        new(core.Tau, core.LogLikelihood.OrNull(), Estimate.Named(core.Coefficients), Estimate.Named(core.DropoutCoefficients));
}

/// <summary>The taus nearest to independence at which an effect's interval reaches zero, or leaves it.</summary>
/// <param name="Coefficient">The coefficient's name.</param>
/// <param name="ExcludesZero">Whether its interval excludes zero if dropout is independent.</param>
/// <param name="Below">The negative tau at which that first changes, if one does between Lowest and 0.</param>
/// <param name="Above">The positive tau at which that first changes, if one does between 0 and Highest.</param>
/// <param name="Lowest">The least tau that was searched.</param>
/// <param name="Highest">The greatest tau that was searched.</param>
public sealed record TippingPoint(string Coefficient, bool ExcludesZero, double? Below, double? Above, double Lowest, double Highest)
{
    internal static TippingPoint Of(Model.TippingPoint core) =>
        new(core.Coefficient, core.ExcludesZero, core.Below.OrNull(), core.Above.OrNull(), core.Lowest, core.Highest);
}
