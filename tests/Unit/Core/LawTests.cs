using Copula.Bridging;
using Copula.Laws;
using FsCheck;
using FsCheck.Fluent;
using static Copula.Formula;

namespace Copula.Unit;

public class LawTests
{
    [Fact]
    public void A_family_from_lambdas_can_be_put_to_the_laws()
    {
        var fgm = Family.OfCdf("mine", [new("theta", -1, 1)], (p, u, v) => u * v * (1 + (p[0] * (1 - u) * (1 - v))));
        Assert.Empty(LawModule.Check(1, FamilyLaws.All(fgm.ToFSharp())));
        Assert.Contains("draws have the family's tau", string.Concat(LawModule.Check(1, FamilyLaws.All(fgm.WithTau(p => Sqrt(Abs(p[0]))).ToFSharp()))), StringComparison.Ordinal);
    }

    [Fact]
    public void The_generators_serve_a_property_of_ones_own() => Check.One(
        Config.QuickThrowOnFailure.WithMaxTest(10).WithReplay(1, 3),
        Prop.ForAll(
            Generators.Censored,
            sample => Math.Abs(Nonparametric.Tau(sample.Pairs.ToCSharp(), TauEstimator.BrownHollanderKorwar)
                - Nonparametric.Tau(sample.Swapped.Pairs.ToCSharp(), TauEstimator.BrownHollanderKorwar)) < 1e-12));
}
