using static Copula.Formula;

namespace Copula.Unit;

public sealed class GammaTests
{
    private static readonly Pairs Kidney = Pairs.Read(Path.Combine(Tool.Root, "data", "kidney.csv"));

    // Q(1, x) = exp −x and P(1, x) = 1 − exp −x; and Γ(s + 1) = s Γ(s).
    [Fact]
    public void The_exponential_margin_can_be_written_with_each_gamma_function()
    {
        static double Maximum(Margin margin) => Kidney.Fit(Family.Independence, new() { Margins = margin }).LogLikelihood;
        Func<Formula, Formula, Formula>[] hazards =
        [
            (scale, t) => -LogUpperGamma(1, t / scale),
            (scale, t) => -Log1MExp(LogLowerGamma(1, t / scale)),
            (scale, t) => t * Exp(LogGamma(scale) - LogGamma(scale + 1)),
        ];
        Assert.All(hazards, hazard => Assert.Equal(
            Maximum(Margin.Exponential), Maximum(Margin.OfCumulativeHazard("written", [Parameter.Above("scale", 0)], (p, t) => hazard(p[0], t))), 1e-6));
    }

    [Fact]
    public void The_generalised_gamma_is_known_by_its_name() => Assert.Same(Margin.GeneralisedGamma, Margin.Parse("generalised-gamma"));
}
