using static Copula.Formula;

namespace Copula.Unit;

public class OwnFamilyTests
{
    private static readonly Family Gumbel = Family.Archimedean(
        "mine", Parameter.Above("theta", 1), (theta, u) => Pow(-Log(u), theta), (theta, s) => Exp(-Pow(s, 1 / theta)));

    private static readonly Family Clayton = Family.Archimedean(
        "mine", Parameter.Above("theta", 0), (theta, u) => Pow(u, -theta) - 1, (theta, s) => Pow(1 + s, -1 / theta));

    private static readonly Family Galambos = Family.OfCdf(
        "mine", [Parameter.Above("theta", 0.1)], (p, u, v) => u * v * Exp(Exp(-LogAddExp(-p[0] * Log(-Log(u)), -p[0] * Log(-Log(v))) / p[0])));

    private static readonly Pairs Sample = Simulation.Run(Family.Bb1.Create(0.7, 1.4), new() { Pairs = 300, Censoring = 0.2 });

    [Fact]
    public void A_retyped_family_has_the_embedding_test_of_the_built_in_one()
    {
        foreach (var (own, builtIn) in new[] { (Gumbel, Family.Gumbel), (Clayton, Family.Clayton), (Gumbel.WithLarger(Family.Bb1, ("theta", 0)), Family.Gumbel) })
        {
            var gain = 2 * (Sample.Fit(Family.Bb1).LogLikelihood - Sample.Fit(builtIn).LogLikelihood);
            Assert.InRange(gain, 5, 100);
            Assert.Equal(gain, Embedding(builtIn), 1e-4);
            Assert.Equal(gain, Embedding(own), 1e-4);
        }
    }

    [Fact]
    public void The_Gaussian_is_tested_within_the_t()
    {
        var heavy = Simulation.Run(Family.StudentT.Create(0.5, 2), new() { Pairs = 300, Censoring = 0.2 });
        var test = heavy.Test(Family.Gaussian, Test.Embedding, new() { Reference = Reference.Asymptotic });
        var larger = heavy.Fit(Family.StudentT);
        Assert.Equal(2 * (larger.LogLikelihood - heavy.Fit(Family.Gaussian).LogLikelihood), test.Statistic, 1e-4);
        Assert.Equal(larger.Parameters["delta"].Value, test.Details["delta"]!.Value, 1e-3);
    }

    [Fact]
    public void A_larger_family_must_hold_the_smaller()
    {
        Refused("is not mine", () => Embedding(Gumbel.WithLarger(Family.Bb1, ("delta", 1))));
        Refused("no parameter 'nu'", () => Gumbel.WithLarger(Family.Bb1, ("nu", 1)));
        Refused("must leave 1 parameter", () => Gumbel.WithLarger(Family.Tawn, ("delta", 1)));
    }

    [Fact]
    public void A_tail_that_fades_slowly_is_still_zero()
    {
        Assert.Equal(0, Gumbel.Create(1e5).Tails.Lower);
        Assert.Equal(2 - Math.Pow(2, 1e-5), Gumbel.Create(1e5).Tails.Upper, 1e-6);

        var copula = Galambos.Create(1);
        Assert.Equal((0, 0.5), copula.Tails);
        Assert.Equal(0.41839915, copula.Tau, 1e-8);
        Assert.Equal(Math.Sqrt(0.5), Clayton.Create(2).Tails.Lower, 1e-6);
        Assert.Same(Galambos, copula.Family);
    }

    [Fact]
    public void A_generator_can_be_read_back_and_built_on()
    {
        var copula = Family.Gumbel.Create(2);
        Assert.Equal(Math.Pow(Math.Log(0.3), 2), copula.Generator(0.3)!.Value, 1e-12);
        Assert.Equal(Math.Exp(-3), copula.InverseGenerator(9)!.Value, 1e-12);
        Assert.Null(Family.Gaussian.Create(0.5).Generator(0.3));

        var squared = Family.ArchimedeanWith(
            "squared", Family.Clayton.Parameters, (p, u) => Pow(Family.Clayton.Generator(p, u), 2), (p, s) => Family.Clayton.InverseGenerator(p, Sqrt(s)));
        Assert.Equal(2.0 / 3, squared.Create(1).Tau, 1e-8);
    }

    private static double Embedding(Family family) => Sample.Test(family, Test.Embedding, new() { Reference = Reference.Asymptotic }).Statistic;

    private static void Refused(string cause, Func<object> action) =>
        Assert.Contains(cause, Assert.Throws<CopulaException>(action).Message, StringComparison.Ordinal);
}
