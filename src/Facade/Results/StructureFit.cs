namespace Copula;

/// <summary>The best family under one structure of recurrent gaps.</summary>
/// <param name="Structure">How the copula joins the gaps.</param>
/// <param name="Family">The name of the family with the lowest AIC.</param>
/// <param name="Aic">Its AIC.</param>
/// <param name="Tau">Kendall's tau of neighbouring gaps.</param>
public sealed record StructureFit(Structure Structure, string Family, double Aic, double Tau);
