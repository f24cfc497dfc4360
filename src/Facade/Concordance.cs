namespace Copula;

/// <summary>The weights of a concordance equation.</summary>
public enum Weighting
{
    /// <summary>Those of Clayton's conditional likelihood, which favour small risk sets.</summary>
    Weighted,

    /// <summary>Every pair of pairs that can be ordered counts the same.</summary>
    Unweighted,
}

/// <summary>
/// The estimating equations of Emura, Lin and Wang (2010) for a generator with one parameter. Of the options they use
/// Orientation, Conventions and JointSurvival. They ignore covariates.
/// </summary>
public static class Concordance
{
    /// <summary>
    /// The equation's value at a copula's parameter: the weighted sum, over the pairs of pairs that can be ordered, of
    /// concordance less its probability.
    /// </summary>
    /// <exception cref="CopulaException">The equation does not apply to the family or the pairs.</exception>
    public static double Equation(Pairs pairs, BivariateCopula copula, Weighting weighting, TestOptions? options = null) =>
        Model.Concordance.equation(Settings(options), ToModel(weighting), copula.Required().Core, pairs.Required().Core).OrThrow();

    /// <summary>The copula that solves the equation: the root with the strongest dependence, or else an end of the range.</summary>
    /// <exception cref="CopulaException">The equation does not apply to the family or the pairs, or has no root.</exception>
    public static BivariateCopula Estimate(Pairs pairs, Family family, Weighting weighting, TestOptions? options = null) =>
        new(Model.Concordance.estimate(Settings(options), ToModel(weighting), family.Required().Core, pairs.Required().Core).OrThrow());

    private static Model.Settings Settings(TestOptions? options) => (options ?? new()).ToModel(null, default);

    private static Model.Weighting ToModel(Weighting weighting) => Cases.Of<Model.Weighting>(weighting);
}
