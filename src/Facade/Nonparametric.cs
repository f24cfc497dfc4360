using Deedle;

namespace Copula;

/// <summary>An estimator of Kendall's tau for right-censored pairs. Without censoring or ties they all give the usual tau.</summary>
public enum TauEstimator
{
    /// <summary>The correlation of the signs expected under the Kaplan-Meier curves. Censoring pulls it toward zero.</summary>
    BrownHollanderKorwar,

    /// <summary>The tau of the pairs of pairs that can be ordered. It is consistent under Clayton's copula.</summary>
    Oakes,

    /// <summary>An integral of Dabrowska's estimate. It is consistent if follow-up outlasts every event, and else too low.</summary>
    WangWells,
}

/// <summary>
/// Estimates that assume no family, for parallel pairs with exact or right-censored times. They ignore covariates.
/// Censored pairs take only the survival orientation.
/// </summary>
public static class Nonparametric
{
    /// <summary>Dabrowska's estimate of Pr(T1 &gt; t1, T2 &gt; t2) at each point. Past the last event time it stays level.</summary>
    /// <exception cref="CopulaException">The estimate does not apply to the pairs, or a time is negative.</exception>
    public static IReadOnlyList<double> Dabrowska(Pairs pairs, params IEnumerable<(double Time1, double Time2)> points) =>
        Model.Nonparametric.dabrowska(points.ToTuples(), pairs.Required().Core).OrThrow().ToReadOnly();

    /// <summary>
    /// The empirical copula at each point: the share of pairs whose ranks over n are at most u and v. Under censoring
    /// it is Dabrowska's estimate where the Kaplan-Meier curves reach u and v, and null if one never does.
    /// </summary>
    /// <exception cref="CopulaException">The estimate does not apply to the pairs, or an argument is outside [0, 1].</exception>
    public static IReadOnlyList<double?> EmpiricalCopula(Pairs pairs, IEnumerable<(double U, double V)> points, Orientation orientation = Orientation.Survival) =>
        Model.Nonparametric.empiricalCopula(orientation.ToModel(), points.ToTuples(), pairs.Required().Core).OrThrow().Select(value => value.OrNull()).ToReadOnly();

    /// <summary>Kendall's tau of the two times.</summary>
    /// <exception cref="CopulaException">The estimate does not apply to the pairs, or no two of them can be ordered.</exception>
    public static double Tau(Pairs pairs, TauEstimator estimator) => Model.Nonparametric.tau(
        Cases.Of<Model.TauEstimator>(estimator), pairs.Required().Core).OrThrow();

    /// <summary>
    /// Kendall's distribution K(v) and λ(v) = v − K(v) at each multiple of 1/n: columns v, k and lambda. Under
    /// censoring it is Wang and Wells's estimate, and starts where the higher Kaplan-Meier curve ends.
    /// </summary>
    /// <exception cref="CopulaException">The estimate does not apply to the pairs.</exception>
    public static Frame<int, string> KendallDistribution(Pairs pairs, Orientation orientation = Orientation.Survival) =>
        Model.Nonparametric.kendallDistribution(orientation.ToModel(), pairs.Required().Core).OrThrow();

    /// <summary>
    /// The generator that K(v) implies if the copula is Archimedean: columns v and phi, for the multiples of 1/n that
    /// follow-up reaches. It is scaled to be 1 in the middle of them.
    /// </summary>
    /// <exception cref="CopulaException">The estimate does not apply to the pairs.</exception>
    public static Frame<int, string> Generator(Pairs pairs, Orientation orientation = Orientation.Survival) =>
        Model.Nonparametric.generator(orientation.ToModel(), pairs.Required().Core).OrThrow();

    /// <summary>
    /// Kendall's tau of sequential times, from Lin, Sun and Ying's estimate of their joint distribution. It is too low
    /// where follow-up ends before the second events do.
    /// </summary>
    /// <exception cref="CopulaException">The times are not sequential, or have too few events.</exception>
    public static double SequentialTau(Pairs pairs) => Model.SequentialTau.estimate(pairs.Required().Core).OrThrow();

    /// <summary>
    /// Oakes's cross ratio by the size of the risk set, with the sizes in this many groups of equal width: columns
    /// atRiskFrom, atRiskTo, survival, concordant, discordant and crossRatio, which is missing if none is discordant.
    /// A family's cross ratio at that survival should match it.
    /// </summary>
    /// <exception cref="CopulaException">The estimate does not apply to the pairs, or there is no group.</exception>
    public static Frame<int, string> CrossRatio(Pairs pairs, int groups = 10, Orientation orientation = Orientation.Survival) =>
        Model.Nonparametric.crossRatio(orientation.ToModel(), groups, pairs.Required().Core).OrThrow();
}
