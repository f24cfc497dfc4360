using System.Diagnostics.CodeAnalysis;
using static Copula.Model.FormulaModule;

namespace Copula;

/// <summary>
/// A recorded calculation. A lambda that does arithmetic on formulas can be differentiated exactly and run as vector code.
/// With <c>using static Copula.Formula;</c> it reads as one on numbers does.
/// </summary>
[SuppressMessage("Usage", "CA2225", Justification = "The operators are the point of the type.")]
public sealed class Formula
{
    internal Formula(Model.Formula core) => Core = core;

    internal Model.Formula Core { get; }

    /// <summary>A number as a formula.</summary>
    public static implicit operator Formula(double value) => new(constant(value));

    /// <summary>The negative.</summary>
    public static Formula operator -(Formula x) => new(-x.Required().Core);

    /// <summary>The sum.</summary>
    public static Formula operator +(Formula a, Formula b) => new(a.Required().Core + b.Required().Core);

    /// <summary>The difference.</summary>
    public static Formula operator -(Formula a, Formula b) => new(a.Required().Core - b.Required().Core);

    /// <summary>The product.</summary>
    public static Formula operator *(Formula a, Formula b) => new(a.Required().Core * b.Required().Core);

    /// <summary>The quotient.</summary>
    public static Formula operator /(Formula a, Formula b) => new(a.Required().Core / b.Required().Core);

    /// <summary>e to the power x.</summary>
    public static Formula Exp(Formula x) => new(Model.Formula.Exp(x.Required().Core));

    /// <summary>The natural logarithm.</summary>
    public static Formula Log(Formula x) => new(Model.Formula.Log(x.Required().Core));

    /// <summary>The square root.</summary>
    public static Formula Sqrt(Formula x) => new(Model.Formula.Sqrt(x.Required().Core));

    /// <summary>The absolute value.</summary>
    public static Formula Abs(Formula x) => new(Model.Formula.Abs(x.Required().Core));

    /// <summary>A power of a positive base.</summary>
    public static Formula Pow(Formula x, Formula power) => new(Model.Formula.Pow(x.Required().Core, power.Required().Core));

    /// <summary>A fixed power. The base must be positive, except in a square.</summary>
    public static Formula Pow(Formula x, double power) => new(Model.Formula.Pow(x.Required().Core, power));

    /// <summary>exp x − 1, accurate near 0.</summary>
    public static Formula ExpM1(Formula x) => new(expm1(x.Required().Core));

    /// <summary>log (1 + x), accurate near 0.</summary>
    public static Formula LogP1(Formula x) => new(log1p(x.Required().Core));

    /// <summary>log (exp a + exp b), without overflow.</summary>
    public static Formula LogAddExp(Formula a, Formula b) => new(Model.LogScale.logAddExp(a.Required().Core, b.Required().Core));

    /// <summary>log (1 + exp x), without overflow.</summary>
    public static Formula Softplus(Formula x) => new(Model.LogScale.softplus(x.Required().Core));

    /// <summary>log (exp x − 1) for x &gt; 0, without overflow.</summary>
    public static Formula LogExpM1(Formula x) => new(Model.LogScale.logExpm1(x.Required().Core));

    /// <summary>log (1 − exp x) for x &lt; 0, accurate at both ends.</summary>
    public static Formula Log1MExp(Formula x) => new(Model.LogScale.log1mExp(x.Required().Core));

    /// <summary>The log of the standard normal cdf.</summary>
    public static Formula LogNormalCdf(Formula z) => new(Model.Normal.logCdf(z.Required().Core));

    /// <summary>log Γ(x), for x &gt; 0.</summary>
    public static Formula LogGamma(Formula x) => new(logGamma(x.Required().Core));

    /// <summary>log P(shape, x): the log of the cdf of the gamma distribution with scale 1. The shape must be positive.</summary>
    public static Formula LogLowerGamma(Formula shape, Formula x) => new(Model.IncompleteGamma.logLower(shape.Required().Core, x.Required().Core));

    /// <summary>log Q(shape, x): the log of its survival function. The shape must be positive.</summary>
    public static Formula LogUpperGamma(Formula shape, Formula x) => new(Model.IncompleteGamma.logUpper(shape.Required().Core, x.Required().Core));

    /// <summary>One formula where x is negative and another elsewhere. The branch not taken need not be finite.</summary>
    public static Formula IfNegative(Formula x, Formula yes, Formula no) => new(ifNegative(x.Required().Core, yes.Required().Core, no.Required().Core));

    internal static Formula[] Of(Model.Formula[] cores) => [.. cores.Select(core => new Formula(core))];
}
