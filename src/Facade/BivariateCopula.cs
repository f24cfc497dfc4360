using Deedle;
using static Copula.Model.CopulaModule;

namespace Copula;

/// <summary>One copula: a family at given parameters.</summary>
[Shown.TypeFormatterSource]
public sealed class BivariateCopula : IShown
{
    internal BivariateCopula(Model.Copula core) => Core = core;

    /// <summary>The family.</summary>
    public Family Family => Family.Of(Core.Family);

    /// <summary>The parameters' values, in the family's order.</summary>
    public IReadOnlyList<double> Parameters => Core.Parameters.ToReadOnly();

    /// <summary>What the family's C joins. As made, the copula is that C itself.</summary>
    public Orientation Orientation => Cases.Choice<Orientation>(Core.Orientation);

    /// <summary>Kendall's tau.</summary>
    public double Tau => tau(Core);

    /// <summary>Spearman's rho.</summary>
    public double Rho => rho(Core);

    /// <summary>The coefficients of lower and of upper tail dependence.</summary>
    public (double Lower, double Upper) Tails => tails(Core).ToValueTuple();

    internal Model.Copula Core { get; }

    /// <summary>The copula of the two times when the family's C joins them this way.</summary>
    public BivariateCopula Oriented(Orientation orientation) => new(oriented(orientation.ToModel(), Core));

    /// <summary>Pr(U ≤ u, V ≤ v).</summary>
    public double Cdf(double u, double v) => cdf(Unit(u), Unit(v), Core);

    /// <summary>Pr(V ≤ v | U = u).</summary>
    public double CdfGivenFirst(double u, double v) => cdfGivenFirst(Unit(u), Unit(v), Core);

    /// <summary>Pr(U ≤ u | V = v).</summary>
    public double CdfGivenSecond(double u, double v) => cdfGivenSecond(Unit(u), Unit(v), Core);

    /// <summary>The log of the density, or null for a family without one. On an edge it is the limit, which may be infinite.</summary>
    public double? LogDensity(double u, double v) => logDensity(Unit(u), Unit(v), Core)?.Value;

    /// <summary>The generator φ(u) of the family's C, as the family scales it; null unless it is Archimedean.</summary>
    public double? Generator(double u) => generator(Unit(u), Core)?.Value;

    /// <summary>The inverse of the generator at s ≥ 0; null unless the family is Archimedean.</summary>
    public double? InverseGenerator(double s) => s >= 0
        ? inverseGenerator(s, Core)?.Value
        : throw new CopulaException(FormattableString.Invariant($"A generator's inverse takes a number that is at least 0, not {s}."));

    /// <summary>K(v) = Pr(C(U, V) ≤ v) of the family's C; null unless it is Archimedean.</summary>
    public double? KendallDistribution(double v) => kendallDistribution(Unit(v), Core)?.Value;

    /// <summary>Oakes's cross ratio where the family's C is v; null unless it is Archimedean.</summary>
    public double? CrossRatio(double v) => crossRatio(Unit(v), Core)?.Value;

    /// <summary>Draws as a frame with columns u and v.</summary>
    public Frame<int, string> Sample(int count, long seed = 1) => sample(seed, count, Core).OrThrow();

    /// <summary>The parameters and measures, and the values at a point if one is given.</summary>
    public CopulaSummary Summarize((double U, double V)? at = null) => CopulaSummary.Of(this, at);

    private static double Unit(double x) => x is >= 0 and <= 1
        ? x
        : throw new CopulaException(FormattableString.Invariant($"A copula's arguments must be from 0 to 1, not {x}."));

    /// <summary>The family and its parameters.</summary>
    public override string ToString() => Core.ToString();

    string IShown.ToHtml() => Core.Html();
}
