namespace Copula;

/// <summary>Which members of a pair are right-censored.</summary>
public enum Censored
{
    /// <summary>T1 &gt; c1 and T2 = t2.</summary>
    First,

    /// <summary>T1 = t1 and T2 &gt; c2.</summary>
    Second,

    /// <summary>T1 &gt; c1 and T2 &gt; c2.</summary>
    Both,
}

/// <summary>
/// The distribution of U = φ(S1)/φ(S) and V = S(T1, T2) given a censored pair, when an Archimedean family's C joins the
/// survival functions (Wang 2010). The argument <c>survival</c> is the two margins' survival at the pair's recorded times.
/// </summary>
public static class Conditional
{
    /// <summary>Pr(U ≤ u, V ≤ v), by Theorem 3.</summary>
    /// <exception cref="CopulaException">The family is not Archimedean, or a probability is out of range.</exception>
    public static double JointCdf(BivariateCopula copula, Censored censored, (double First, double Second) survival, double u, double v) =>
        Model.Conditional.jointCdf(ToModel(censored), survival.First, survival.Second, u, v, copula.Required().Core).OrThrow();

    /// <summary>Pr(V ≤ v), by Corollary 1.</summary>
    /// <exception cref="CopulaException">The family is not Archimedean, or a probability is out of range.</exception>
    public static double CdfOfV(BivariateCopula copula, Censored censored, (double First, double Second) survival, double v) =>
        Model.Conditional.cdfOfV(ToModel(censored), survival.First, survival.Second, v, copula.Required().Core).OrThrow();

    /// <summary>Pr(U ≤ u), by Corollary 2.</summary>
    /// <exception cref="CopulaException">The family is not Archimedean, or a probability is out of range.</exception>
    public static double CdfOfU(BivariateCopula copula, Censored censored, (double First, double Second) survival, double u) =>
        Model.Conditional.cdfOfU(ToModel(censored), survival.First, survival.Second, u, copula.Required().Core).OrThrow();

    private static Model.Censored ToModel(Censored censored) => Cases.Of<Model.Censored>(censored);
}
