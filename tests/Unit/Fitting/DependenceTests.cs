using static Copula.Unit.Tool;

namespace Copula.Unit;

/// <summary>
/// Dependence that varies. Twins who are each seen once make a 2 × 2 table, and Plackett's parameter is its odds ratio.
/// Every table here has margins of one half, so the estimates are those of the tables taken singly.
/// </summary>
public sealed class DependenceTests : IDisposable
{
    private const string Visit = "--left1 left1 --right1 right1 --left2 left2 --right2 right2";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Levels_coefficients_and_the_test_by_hand()
    {
        var fit = Json($"fit {Twins(("MZ", 30, 10), ("DZ", 24, 16))} --margins exponential --family plackett --dependence zygosity").Has(
            "dependenceLink = log(theta)",
            "dependenceLevels.0.label = zygosity=DZ",
            "dependenceLevels.0.pairs = 80",
            "dependenceLevels.0.parameter.estimate = 2.25000",
            "dependenceLevels.1.label = zygosity=MZ",
            "dependenceLevels.1.parameter.estimate = 9.0000",
            "dependenceTest.degreesOfFreedom = 1");

        // Woolf's error of a log odds ratio, and the deviance against the pooled table, which has 27 and 13 a level.
        var deviance = 4 * (30 * Math.Log(30 / 27.0) + 10 * Math.Log(10 / 13.0) + 24 * Math.Log(24 / 27.0) + 16 * Math.Log(16 / 13.0));
        Assert.Equal(Math.Log(2.25), fit.Number("dependence.(intercept).estimate"), 1e-5);
        Assert.Equal(Math.Log(4), fit.Number("dependence.zygosityMZ.estimate"), 1e-5);
        Assert.Equal(Math.Sqrt(2 / 30.0 + 2 / 10.0 + 2 / 24.0 + 2 / 16.0), fit.Number("dependence.zygosityMZ.standardError"), 1e-5);
        Assert.Equal(9 * Math.Sqrt(2 / 30.0 + 2 / 10.0), fit.Number("dependenceLevels.1.parameter.standardError"), 1e-4);
        Assert.Equal(deviance, fit.Number("dependenceTest.statistic"), 1e-5);
        Assert.Equal(MathNet.Numerics.SpecialFunctions.Erfc(Math.Sqrt(deviance / 2)), fit.Number("dependenceTest.pValue"), 1e-6);
    }

    // The Gaussian copula puts 1/4 + tau/4 in the lower quadrant.
    [Theory]
    [InlineData("exponential")]
    [InlineData("km --bootstrap 19")]
    public void Tau_for_each_level_by_hand(string margins) =>
        Json($"fit {Twins(("MZ", 30, 10), ("DZ", 24, 16))} --margins {margins} --family gaussian --dependence zygosity").Has(
            "dependenceLevels.0.tau.estimate = 0.20000", "dependenceLevels.1.tau.estimate = 0.50000", "dependenceLevels.1.tau.standardError > 0.04");

    // By the same symmetry the margins stay at one half, and the profile is that of a binomial chance (1 + tau)/2.
    [Fact]
    public void A_level_near_an_end_has_the_interval_of_the_likelihood_ratio()
    {
        var fit = Json($"fit {Twins(("MZ", 19, 1), ("DZ", 24, 16))} --margins exponential --family gaussian --dependence zygosity").Has();
        static double Deviance(double tau) => 2 * (38 * Math.Log(1.9 / (1 + tau)) + 2 * Math.Log(0.1 / (1 - tau)));

        Assert.All(["lower", "upper"], end => Assert.Equal(3.841, Deviance(fit.Number("dependenceLevels.1.tau." + end)), 0.01));
    }

    [Fact]
    public void A_level_at_independence_keeps_its_interval_and_the_test()
    {
        var fit = Json($"fit {Twins(("MZ", 30, 10), ("DZ", 18, 22))} --margins exponential --family clayton --dependence zygosity").Has(
            "atBoundary = true",
            "dependenceLevels.0.tau.estimate = 0 +- 1e-5",
            "dependenceLevels.0.tau.lower = 0",
            "dependenceLevels.0.tau.upper > 0.1",
            "dependence.zygosityMZ.upper = null",
            "dependenceLevels.1.tau.lower > 0.1",
            "dependenceTest.pValue < 0.001");

        Assert.Contains("zygosity=DZ", fit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_constant_formula_equals_the_plain_fit()
    {
        var plain = Json($"fit {Eyes} --family gumbel");
        var constant = Json($"fit {Eyes} --family gumbel --dependence 1").Has("dependenceTest = null");

        Assert.Equal(plain.Number("logLikelihood"), constant.Number("logLikelihood"));
        Assert.Equal(plain.Number("tau.estimate"), constant.Number("tau.estimate"));
    }

    [Fact]
    public void Levels_that_are_alike_equal_the_plain_fit()
    {
        var command = $"fit {Twins(("MZ", 30, 10), ("DZ", 30, 10))} --margins exponential --family gumbel";
        var (plain, varying) = (Json(command), Json(command + " --dependence zygosity").Has("dependenceTest.statistic = 0 +- 1e-6"));

        Assert.Equal(plain.Number("tau.estimate"), varying.Number("dependenceLevels.1.tau.estimate"), 1e-5);
    }

    [Fact]
    public void A_continuous_covariate_is_shown_at_its_quartiles()
    {
        var ages = File.ReadLines(Path.Combine(Root, "data/kidney.csv")).Skip(1).Select(line => line.Split(',')[6])
            .OrderBy(age => double.Parse(age, System.Globalization.CultureInfo.InvariantCulture)).ToArray();
        var fit = Json("fit data/kidney.csv --family frank --dependence age").Has("dependenceLink = theta");

        Assert.Equal([$"age={ages[9]}", $"age={ages[19]}", $"age={ages[28]}"], fit["dependenceLevels"]!.AsArray().Select(level => level!["label"]!.ToString()));
    }

    [Fact]
    public void The_text_and_the_frame_show_the_levels()
    {
        var text = Run($"fit {Eyes} --family gumbel --dependence adult").Output;
        var fit = Pairs.Read(Path.Combine(Root, "data/kidney.csv"), new() { Dependence = "female" }).Fit(Family.Frank);

        Assert.All(["log(theta - 1)", "adult=0", "adult=1", "Test of no difference"], part => Assert.Contains(part, text, StringComparison.Ordinal));
        Assert.Contains("female=1", fit.ToFrame().GetColumn<string>("part").Values);
    }

    [Fact]
    public void Check_works() => Json($"check {Eyes} --dependence adult --families clayton,frank --bootstrap 39").Has(
        "families.clayton.tests.embedding.failedReplicates = 0", "families.frank.tests.information-ratio.failedReplicates = 0");

    [Fact]
    public void A_covariate_that_differs_within_a_pair_names_its_rows() =>
        Run($"fit {Eyes} --family gumbel --dependence treated").Fails(2, "2 and 3", "treated");

    /// <summary>For each level, this many pairs in each concordant cell and in each discordant one.</summary>
    private string Twins(params (string Level, int Alike, int Unlike)[] tables)
    {
        string[] cells = ["0,1,0,1", "1,,1,", "0,1,1,", "1,,0,1"];
        var rows = tables.SelectMany(table => cells.SelectMany((cell, k) => Enumerable.Repeat($"{table.Level},{cell}", k < 2 ? table.Alike : table.Unlike)));
        return $"{_scratch.Write("twins.csv", string.Join('\n', rows.Prepend("zygosity,left1,right1,left2,right2")))} {Visit}";
    }
}
