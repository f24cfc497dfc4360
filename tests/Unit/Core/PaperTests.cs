using static Copula.Unit.Tool;

namespace Copula.Unit;

/// <summary>
/// The papers' p-values and standard errors on real data, as docs/papers.md lists them. Where both sides come from a
/// bootstrap, they may differ by three Monte Carlo errors of the difference.
/// </summary>
public class PaperTests
{
    private const string Published = "--conventions published";
    private const string Kidney = "test data/kidney.csv --test concordance --reference asymptotic";
    private const string Colon = "data/colon.csv --design sequential --cure --zero-times 10 --where arm=";

    // Emura, Lin and Wang (2010), section 4, print one-sided p-values. Only Clayton's 0.189 reproduces: they have 0.365
    // for Frank, 0.423 for log and 0.452 for Gumbel. The values here are from a plain program that loops over all pairs of pairs.
    [Theory]
    [InlineData($"clayton {Published}", 0.18852)]
    [InlineData($"frank {Published}", 0.48060)]
    [InlineData($"log {Published}", 0.31142)]
    [InlineData("gumbel", 0.46703)]
    public void Emuras_kidney_p_values(string model, double oneSided) =>
        Assert.Equal(oneSided, Json($"{Kidney} --family {model}").Has().Number("pValue") / 2, 1e-4);

    // The plain program finds no root of the weighted equation either.
    [Fact]
    public void Emuras_own_form_has_no_gumbel_estimate_for_the_kidney_data() =>
        Run($"{Kidney} --family gumbel {Published}").Fails(3, "no positive dependence");

    // Wang (2010), section 5, prints 0.08. A second implementation gives 0.66, from random imputations like ours.
    [Fact]
    public void Wangs_frank_example() =>
        Json($"test {Eyes} --where adult=1 --family frank --test fisher-z --imputations 1000 --reference asymptotic {Published}")
            .Has("pValue = 0.66 +- 0.05");

    // Yilmaz (2009), Table 3.7 and section 3.4.2.
    [Fact]
    public void Yilmazs_clayton_fit_to_the_claims()
    {
        Json($"fit {Loss} --family clayton {Published}").Has("logLikelihood = 4.662 +- 0.0005", "parameters.theta.estimate = 0.488 +- 0.0005");
        Json($"test {Loss} --family clayton --test embedding --reference asymptotic {Published}").Has("statistic = 221.6 +- 0.05");
    }

    // Sections 2.3.1 and 3.4.1.
    [Theory]
    [InlineData($"{Drs} --margins weibull --method two-stage --family gumbel", 1.444, 0.123)]
    [InlineData($"{Drs} --margins cox {Published} --family clayton", 0.521, 0.18)]
    [InlineData($"{Drs} --margins cox {Published} --family gumbel", 2.822, 0.102)]
    public void Yilmazs_bootstrap_p_values_in_two_stages(string model, double statistic, double printed) =>
        AssertBootstrap(model, statistic, printed);

    // Sections 3.4.1 and 4.6.
    [Theory]
    [Trait("Speed", "Slow")]
    [InlineData($"{Drs} --margins cox --family clayton", 0.080, 0.273)]
    [InlineData($"{Drs} --margins cox --family gumbel", 3.290, 0.049)]
    [InlineData($"{Colon}Obs --family clayton", 11.728, 0.0)]
    [InlineData($"{Colon}Lev+5FU --family gumbel", 3.900, 0.065)]
    public void Yilmazs_bootstrap_p_values_by_maximum_likelihood(string model, double statistic, double printed) =>
        AssertBootstrap($"{model} --method ml", statistic, printed);

    // Section 4.6, from 100 replicates. A standard deviation of B replicates has a relative variance of 1/(2(B − 1)).
    [Theory]
    [InlineData("Obs --family gumbel", 0.286, 0.063)]
    [InlineData("Lev+5FU --family clayton", 0.271, 0.060)]
    public void Yilmazs_bootstrap_errors_of_tau(string model, double tau, double error)
    {
        const int hers = 100, ours = 400;
        var fit = Json($"fit {Colon}{model} {Published} --intervals bootstrap --bootstrap {ours}").Has();

        Assert.Equal(tau, fit.Number("tau.estimate"), 0.0005);
        Assert.Equal(error, fit.Number("tau.standardError"), 3 * error * Math.Sqrt((0.5 / (hers - 1)) + (0.5 / (ours - 1))));
    }

    [Fact]
    public void Yilmazs_parametric_error_of_tau() =>
        Json($"fit {Colon}Obs --margins loglogistic --family gumbel").Has("tau.estimate = 0.296 +- 0.0005", "tau.standardError = 0.055 +- 0.0005");

    /// <summary>Two binomial shares. She names 1,000 replicates in sections 2.3.1 and 4.6, and no count in 3.4.1.</summary>
    private static void AssertBootstrap(string model, double statistic, double printed)
    {
        const int hers = 1000, ours = 999;
        var test = Json($"test {model} --test embedding --bootstrap {ours}").Has($"replicates = {ours}", "failedReplicates = 0");
        var pooled = (printed + test.Number("pValue")) / 2;

        // Twice a difference of two log-likelihoods that were rounded to three decimals.
        Assert.Equal(statistic, test.Number("statistic"), 0.002);
        Assert.Equal(printed, test.Number("pValue"), 3 * Math.Sqrt(pooled * (1 - pooled) * ((1.0 / hers) + (1.0 / ours))));
    }
}
