using static Copula.Unit.Tool;

namespace Copula.Unit;

/// <summary>The tests of fit against published and recomputed results, and what a check says of them.</summary>
public sealed class StatisticTests : IDisposable
{
    private const string Published = " --conventions published --reference asymptotic";
    private static readonly int[] Twelve = [3, 1, 6, 2, 4, 9, 5, 12, 7, 8, 11, 10];
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    // Wang's statistic by hand; R's copula::gofTstat at the pseudo-likelihood estimate.
    [Theory]
    [InlineData($"clayton --test fisher-z{Published}", "statistic = 0.676307")]
    [InlineData($"frank --test fisher-z{Published}", "statistic = 0.384260")]
    [InlineData("gumbel --test empirical-copula --bootstrap 19", "statistic = 0.05238")]
    [InlineData("gumbel --test rosenblatt --bootstrap 19", "statistic = 0.05574")]
    [InlineData("gumbel --test rosenblatt --bootstrap 19", "details.snC = 0.12510")]
    [InlineData("gumbel --test breymann --bootstrap 19", "statistic = 0.7264")]
    public void Twelve_pairs(string arguments, string expected) => Json($"test {Uncensored(Twelve)} --family {arguments}").Has(expected);

    // Wang (2010), section 5; Emura, Lin and Wang (2010), section 4; R's Copula.surv.
    [Theory]
    [InlineData($"{Eyes} --where adult=1 --family clayton --test fisher-z --imputations 1000{Published}", "details.tau = 0.21640", "details.correlation = 0.06 +- 0.012", "pValue = 0.65 +- 0.05")]
    [InlineData($"data/kidney.csv --family clayton --test concordance{Published}", "details.weighted = 0.3248", "details.unweighted = 0.5659", "statistic = -0.8834", "pValue = 0.377")]
    [InlineData("data/kidney.csv --family gumbel --test concordance --bootstrap 19", "details.weighted = 1.2548", "details.unweighted = 1.2601")]
    [InlineData("data/kidney.csv --family frank --test concordance --bootstrap 19", "details.weighted = 2.1357", "details.unweighted = 2.0796")]
    [InlineData($"{Eyes} --family gumbel --test concordance --reference asymptotic", "details.weighted = 1.2016", "details.unweighted = 1.2972", "pValue < 0.05")]
    public void Censored_pairs(string arguments, params string[] expected) => Json($"test {arguments}").Has(expected);

    [Fact]
    public void A_check_runs_every_test_that_applies_and_names_the_rest()
    {
        var check = Json($"check {Eyes} --bootstrap 59").Has(
            "families.clayton.tests.shih.failedReplicates = 0",
            "families.frank.tests.kendall.failedReplicates = 0",
            "families.frank.tests.fisher-z.failedReplicates = 0",
            "families.gumbel.tests.concordance.failedReplicates = 0",
            "families.gumbel.tests.empirical-copula.failedReplicates = 0",
            "families.clayton.tests.information-ratio.pValue > 0.05");
        Assert.Equal(["shih", "rosenblatt"], check["families.frank.leftOut"]!.AsObject().Select(test => test.Key));
    }

    [Theory]
    [InlineData("data/kidney.csv --family gumbel --test shih", "clayton alone")]
    [InlineData("data/kidney.csv --family gumbel --test rosenblatt", "uncensored")]
    [InlineData("data/kidney.csv --family gaussian --test fisher-z", "Archimedean")]
    [InlineData("data/kidney.csv --family bb1 --test concordance", "one parameter")]
    [InlineData("data/kidney.csv --family gumbel --test kendall --orientation cdf", "survival orientation")]
    [InlineData("data/kidney.csv --family gumbel --test kendall --reference asymptotic", "no asymptotic")]
    [InlineData("data/kidney.csv --family gumbel --test fisher-z --imputations 1", "--imputations")]
    [InlineData("data/kidney.csv --family gumbel --test empirical-copula --dependence age", "same dependence")]
    [InlineData("data/colon.csv --design sequential --family gumbel --test kendall", "parallel")]
    public void A_test_that_does_not_apply_says_why(string arguments, string reason) => Run($"test {arguments}").Fails(2, reason);

    [Fact]
    public void A_check_keeps_the_pairwise_tests_of_a_large_sample()
    {
        var file = Uncensored([.. Enumerable.Range(1, 1200).Select(i => i + (i * 7919 % 1201 * 1201))]);
        var check = Json($"check {file} --families clayton --bootstrap 3");
        Assert.Empty(check["families.clayton.leftOut"]!.AsObject());
        check.Has("families.clayton.tests.concordance.failedReplicates = 0", "families.clayton.tests.shih.failedReplicates = 0");
        Json($"test {file} --family clayton --test shih --reference asymptotic").Has("pValue > 0");
    }

    [Fact]
    public void Negative_dependence_leaves_frank()
    {
        var file = _scratch.Write("opposed.csv", Run("simulate --family frank --tau -0.6 --n 60").Output);
        Json($"check {file} --bootstrap 39").Has("best = frank");
    }

    [Fact]
    public void An_infinite_information_ratio_is_never_shown()
    {
        var reasons = new List<string>();
        for (var seed = 1; seed <= 12; seed++)
        {
            var file = _scratch.Write("small.csv", Run($"simulate --family frank --tau -0.3 --n 12 --censoring 0.3 --seed {seed}").Output);
            var check = Json($"check {file} --families clayton --tests information-ratio,empirical-copula --bootstrap 19").Has("families.clayton.pValue > 0");
            if (check["families.clayton.leftOut.information-ratio"] is { } reason)
            {
                reasons.Add(reason.GetValue<string>());
            }
            else
            {
                check.Has("families.clayton.tests.information-ratio.statistic < 1e6");
            }
        }

        Assert.Contains(reasons, reason => reason.Contains("infinite", StringComparison.Ordinal));
    }

    [Fact]
    public void A_family_is_not_clearly_better_than_a_larger_one_that_holds_it()
    {
        var check = Json("check data/kidney.csv --families gumbel,bb1 --tests kendall --bootstrap 19").Has("best = gumbel", "comparisons.0.statistic < 1e-6");
        Assert.DoesNotContain("clearly", check["verdict"]!.ToJsonString(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_independence_test_of_a_two_parameter_family_reaches_its_maximum()
    {
        double LogLikelihood(string family) => Json($"fit {Eyes} --family {family}").Number("logLikelihood");
        var test = Json($"test {Eyes} --family ggr --test independence --bootstrap 3");
        Assert.Equal(2 * (LogLikelihood("ggr") - LogLikelihood("independence")), test.Number("statistic"), 3);
    }

    private string Uncensored(int[] second) =>
        _scratch.Write("pairs.csv", "time1,status1,time2,status2\n" + string.Concat(second.Select((time, i) => $"{i + 1},1,{time},1\n")));
}
