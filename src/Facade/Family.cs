namespace Copula;

/// <summary>A family of copulas.</summary>
public sealed class Family
{
    private Family(Model.Family core) => Core = core;

    /// <summary>φ(u) = u^−θ − 1, θ ≥ 0. Dependence is strongest in the lower tail.</summary>
    public static Family Clayton { get; } = new(Model.FamilyModule.clayton);

    /// <summary>φ(u) = (−log u)^θ, θ ≥ 1. Dependence is strongest in the upper tail.</summary>
    public static Family Gumbel { get; } = new(Model.FamilyModule.gumbel);

    /// <summary>Any θ, negative for negative dependence. It has no tail dependence.</summary>
    public static Family Frank { get; } = new(Model.FamilyModule.frank);

    /// <summary>φ(u) = −log (1 − (1 − u)^θ), θ ≥ 1. Its upper tail is heavier than Gumbel's.</summary>
    public static Family Joe { get; } = new(Model.FamilyModule.joe);

    /// <summary>Ali-Mikhail-Haq, −1 ≤ θ ≤ 1. Tau runs only from −0.18 to ⅓.</summary>
    public static Family Amh { get; } = new(Model.FamilyModule.amh);

    /// <summary>The family called "log": φ(u) = (1 − log u)^θ − 1, θ ≥ 1.</summary>
    public static Family LogCopula { get; } = new(Model.FamilyModule.logCopula);

    /// <summary>The inverse Gaussian frailty with variance θ ≥ 0. Tau stays below ½.</summary>
    public static Family InverseGaussian { get; } = new(Model.FamilyModule.inverseGaussian);

    /// <summary>φ(u) = (u^−θ − 1)^δ, θ ≥ 0, δ ≥ 1. It is Clayton at δ = 1 and Gumbel at θ = 0.</summary>
    public static Family Bb1 { get; } = new(Model.FamilyModule.bb1);

    /// <summary>Genest, Ghoudi and Rivest's three-parameter family: θ &gt; 0, δ ≥ 1, 0 &lt; γ &lt; 1.</summary>
    public static Family Ggr { get; } = new(Model.FamilyModule.ggr);

    /// <summary>Galambos's extreme-value family, θ &gt; 0.</summary>
    public static Family Galambos { get; } = new(Model.FamilyModule.galambos);

    /// <summary>The copula of a normal pair with correlation θ.</summary>
    public static Family Gaussian { get; } = new(Model.FamilyModule.gaussian);

    /// <summary>Plackett's family with odds ratio θ &gt; 0.</summary>
    public static Family Plackett { get; } = new(Model.FamilyModule.plackett);

    /// <summary>A mixture of the Fréchet bounds and independence. It has no density, so it cannot be fitted.</summary>
    public static Family Frechet { get; } = new(Model.FamilyModule.frechet);

    /// <summary>C(u, v) = u v.</summary>
    public static Family Independence { get; } = new(Model.FamilyModule.independence);

    /// <summary>Every family.</summary>
    public static IReadOnlyList<Family> All { get; } =
        [Clayton, Gumbel, Frank, Joe, Amh, LogCopula, InverseGaussian, Bb1, Ggr, Galambos, Gaussian, Plackett, Frechet, Independence];

    /// <summary>The families that a check compares unless told otherwise.</summary>
    public static IReadOnlyList<Family> Usual { get; } = Model.FamilyModule.usual.Select(Of).ToReadOnly();

    /// <summary>The family's name on the command line and in JSON.</summary>
    public string Name => Core.Name;

    /// <summary>The parameters, in the order in which values are given.</summary>
    public IReadOnlyList<Parameter> Parameters => Core.Parameters.Select(p => new Parameter(p.Name, p.Lower, p.Upper)).ToReadOnly();

    /// <summary>Whether the family has a generator.</summary>
    public bool IsArchimedean => Core.IsArchimedean;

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

    internal static Family Of(Model.Family core) => All.FirstOrDefault(family => family.Core == core) ?? new(core);
}

/// <summary>A copula parameter and its range.</summary>
/// <param name="Name">The name in results, such as "theta".</param>
/// <param name="Lower">The lower end of the range, which may be infinite.</param>
/// <param name="Upper">The upper end of the range, which may be infinite.</param>
public sealed record Parameter(string Name, double Lower, double Upper);
