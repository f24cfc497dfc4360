namespace Copula;

/// <summary>
/// Wang and Wells's (2000) distance of Kendall's distribution, ∫ (K̃(v) − K(v))² dv, for an Archimedean family. Of the
/// options only Orientation is used, and covariates are ignored.
/// </summary>
public static class MinimumDistance
{
    /// <summary>The distance of the copula's family's C from the data.</summary>
    /// <exception cref="CopulaException">The distance does not apply to the family or the pairs.</exception>
    public static double Distance(Pairs pairs, BivariateCopula copula, TestOptions? options = null) =>
        Model.MinimumDistance.distance((options ?? new()).ToModel(null, default), copula.Required().Core, pairs.Required().Core).OrThrow();

    /// <summary>The family's copula at the least distance, which may be at an end of the range.</summary>
    /// <exception cref="CopulaException">The distance does not apply to the family or the pairs, or has no minimum.</exception>
    public static BivariateCopula Estimate(Pairs pairs, Family family, TestOptions? options = null) =>
        new(Model.MinimumDistance.estimate((options ?? new()).ToModel(null, default), family.Required().Core, pairs.Required().Core).OrThrow());
}
