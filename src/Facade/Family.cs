using System.Runtime.CompilerServices;

namespace Copula;

/// <summary>A family of copulas.</summary>
public sealed partial class Family
{
    // One value stands for each of the model's families, so that families compare by reference.
    private static readonly ConditionalWeakTable<Model.Family, Family> Known = [];

    private Family(Model.Family core) => Core = core;

    /// <summary>φ(u) = u^−θ − 1, θ ≥ 0. Dependence is strongest in the lower tail.</summary>
    public static Family Clayton => Of(Model.FamilyModule.clayton);

    /// <summary>φ(u) = (−log u)^θ, θ ≥ 1. Dependence is strongest in the upper tail.</summary>
    public static Family Gumbel => Of(Model.FamilyModule.gumbel);

    /// <summary>Any θ, negative for negative dependence. It has no tail dependence.</summary>
    public static Family Frank => Of(Model.FamilyModule.frank);

    /// <summary>φ(u) = −log (1 − (1 − u)^θ), θ ≥ 1. Its upper tail is heavier than Gumbel's.</summary>
    public static Family Joe => Of(Model.FamilyModule.joe);

    /// <summary>Ali-Mikhail-Haq, −1 ≤ θ ≤ 1. Tau runs only from −0.18 to ⅓.</summary>
    public static Family Amh => Of(Model.FamilyModule.amh);

    /// <summary>The family called "log": φ(u) = (1 − log u)^θ − 1, θ ≥ 1.</summary>
    public static Family LogCopula => Of(Model.FamilyModule.logCopula);

    /// <summary>The inverse Gaussian frailty with variance θ ≥ 0. Tau stays below ½.</summary>
    public static Family InverseGaussian => Of(Model.FamilyModule.inverseGaussian);

    /// <summary>φ(u) = (u^−θ − 1)^δ, θ ≥ 0, δ ≥ 1. It is Clayton at δ = 1 and Gumbel at θ = 0.</summary>
    public static Family Bb1 => Of(Model.FamilyModule.bb1);

    /// <summary>φ(u) = (−log (1 − (1 − u)^θ))^δ, θ ≥ 1, δ ≥ 1. It is Joe at δ = 1 and Gumbel at θ = 1.</summary>
    public static Family Bb6 => Of(Model.FamilyModule.bb6);

    /// <summary>φ(u) = (1 − (1 − u)^θ)^−δ − 1, θ ≥ 1, δ ≥ 0. θ sets the upper tail and δ the lower.</summary>
    public static Family Bb7 => Of(Model.FamilyModule.bb7);

    /// <summary>φ(u) = −log ((1 − (1 − δu)^θ)/(1 − (1 − δ)^θ)), θ ≥ 1, 0 &lt; δ ≤ 1. It runs from Frank to Joe.</summary>
    public static Family Bb8 => Of(Model.FamilyModule.bb8);

    /// <summary>Genest, Ghoudi and Rivest's three-parameter family: θ &gt; 0, δ ≥ 1, 0 &lt; γ &lt; 1.</summary>
    public static Family Ggr => Of(Model.FamilyModule.ggr);

    /// <summary>Galambos's extreme-value family, θ &gt; 0.</summary>
    public static Family Galambos => Of(Model.FamilyModule.galambos);

    /// <summary>Hüsler and Reiss's extreme-value family, θ &gt; 0.</summary>
    public static Family HuslerReiss => Of(Model.FamilyModule.huslerReiss);

    /// <summary>Tawn's extreme-value family: θ ≥ 1, and weights δ and γ up to 1 for the two members. It is not symmetric in them.</summary>
    public static Family Tawn => Of(Model.FamilyModule.tawn);

    /// <summary>The copula of a normal pair with correlation θ.</summary>
    public static Family Gaussian => Of(Model.FamilyModule.gaussian);

    /// <summary>The family called "t": the copula of a t pair with correlation θ and δ ≥ ½ degrees of freedom.</summary>
    public static Family StudentT => Of(Model.FamilyModule.studentT);

    /// <summary>Farlie-Gumbel-Morgenstern: C(u, v) = u v (1 + θ (1 − u)(1 − v)), −1 ≤ θ ≤ 1. Tau stays within ±2/9.</summary>
    public static Family Fgm => Of(Model.FamilyModule.fgm);

    /// <summary>Plackett's family with odds ratio θ &gt; 0.</summary>
    public static Family Plackett => Of(Model.FamilyModule.plackett);

    /// <summary>A mixture of the Fréchet bounds and independence. It has no density, so it cannot be fitted.</summary>
    public static Family Frechet => Of(Model.FamilyModule.frechet);

    /// <summary>C(u, v) = u v.</summary>
    public static Family Independence => Of(Model.FamilyModule.independence);

    /// <summary>Every built-in family.</summary>
    public static IReadOnlyList<Family> All { get; } = Model.FamilyModule.all.Select(Of).ToReadOnly();

    /// <summary>The families that a check compares unless told otherwise.</summary>
    public static IReadOnlyList<Family> Usual { get; } = Model.FamilyModule.usual.Select(Of).ToReadOnly();

    /// <summary>The family's name on the command line and in JSON.</summary>
    public string Name => Core.Name;

    /// <summary>The parameters, in the order in which values are given.</summary>
    public IReadOnlyList<Parameter> Parameters => Core.Parameters.Select(p => new Parameter(p.Name, p.Lower, p.Upper)).ToReadOnly();

    /// <summary>Whether the family has a generator.</summary>
    public bool IsArchimedean => Core.IsArchimedean;

    /// <summary>Whether the family has a density, and so can be fitted.</summary>
    public bool HasDensity => Core.HasDensity;

    /// <summary>Whether C(u^t, v^t) = C(u, v)^t, as for the limit of maxima.</summary>
    public bool IsExtremeValue => Model.FamilyModule.isExtremeValue(Core);

    internal Model.Family Core { get; }

    /// <summary>The family of this name.</summary>
    /// <exception cref="CopulaException">There is none.</exception>
    public static Family Parse(string name) => Of(Model.FamilyModule.ofName(name.Required()).OrThrow());

    /// <summary>The family's copula with these parameters.</summary>
    /// <exception cref="CopulaException">A parameter is missing or out of range.</exception>
    public BivariateCopula Create(params double[] parameters) => new(Model.CopulaModule.create(parameters.ToFSharpList(), Core).OrThrow());

    /// <summary>The copula with this Kendall's tau, found through the first parameter.</summary>
    /// <param name="tau">Kendall's tau.</param>
    /// <param name="others">The values of the other parameters.</param>
    /// <exception cref="CopulaException">The family does not reach this tau.</exception>
    public BivariateCopula OfTau(double tau, params double[] others) => new(Model.CopulaModule.ofTau(tau, others.ToFSharpList(), Core).OrThrow());

    /// <summary>The family's name.</summary>
    public override string ToString() => Name;

    internal static Family Of(Model.Family core) => Known.GetValue(core, family => new(family));
}

/// <summary>A copula parameter and its range.</summary>
/// <param name="Name">The name in results, such as "theta".</param>
/// <param name="Lower">The lower end of the range, which may be infinite.</param>
/// <param name="Upper">The upper end of the range, which may be infinite.</param>
public sealed record Parameter(string Name, double Lower, double Upper)
{
    /// <summary>From this value upward.</summary>
    public static Parameter Above(string name, double lower) => new(name, lower, double.PositiveInfinity);

    /// <summary>Any number.</summary>
    public static Parameter Real(string name) => new(name, double.NegativeInfinity, double.PositiveInfinity);
}
