namespace Copula.Unit;

public class OneArmTests
{
    private const string Trial = "censoring data/pbc.csv --event death --dropout transplant --bootstrap 0";

    /// <summary>The values are from a separate maximisation of the same likelihood.</summary>
    [Fact]
    public void The_effects_are_those_of_a_copula_in_one_arm() =>
        Tool.Json($"{Trial} --covariates dpca --margins weibull --family clayton --taus 0,0.5,0.75 --only dpca=1").Has(
            "effects.0.coefficients.dpca.estimate = 0.0471", "effects.1.coefficients.dpca.estimate = 0.1120", "effects.2.coefficients.dpca.standardError = 0.1758");

    [Fact]
    public void Only_the_chosen_arm_moves_with_tau()
    {
        var (one, both) = (Tool.Json($"{Trial} --covariates dpca --taus 0,0.5 --only dpca=1").Has(), Tool.Json($"{Trial} --covariates dpca --taus 0,0.5").Has());
        static double Mean(Outcome outcome, int arm, int tau) => outcome.Number($"arms.levels.{arm}.restrictedMeans.{tau}.mean.estimate");

        Assert.Equal([Mean(both, 0, 0), Mean(both, 1, 1)], [Mean(one, 0, 1), Mean(one, 1, 1)]);
        Assert.Equal(both.Number("effects.0.logLikelihood"), one.Number("effects.0.logLikelihood"), 1e-6);
        Assert.True(one.Number("effects.1.coefficients.dpca.estimate") > both.Number("effects.1.coefficients.dpca.estimate"));
    }

    [Theory]
    [InlineData("--only dpca=1", "is for the effects")]
    [InlineData("--covariates dpca --only dpca=2", "chooses no one")]
    [InlineData("--covariates dpca --only id=1", "whole arms")]
    public void A_bad_choice_names_its_fault(string options, string message) => Tool.Run($"{Trial} {options}").Fails(2, message);
}
