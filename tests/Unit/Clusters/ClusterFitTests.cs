using System.Globalization;

namespace Copula.Unit.Clusters;

/// <summary>Clusters, recurrent gaps, strata, counts, weights and lone members. The values are from independent fits.</summary>
public sealed class ClusterFitTests : IDisposable
{
    public const string Litters = "data/rats.csv --design clusters --id id";
    public const string Infections = "data/cgd.csv --design recurrent --id id --member episode --time gap --covariates treated --margins weibull";

    private static readonly string[] Compared = ["parameters.theta.estimate", "parameters.theta.standardError", "margins.0.coefficients.treated.standardError"];

    private readonly Scratch _scratch = new();

    // At this tau the estimate is far too low, and intervals from large-sample theory held the truth in 4 samples of 10.
    [Fact]
    [Trait("Speed", "Slow")]
    public void Tau_s_interval_holds_with_eight_clusters()
    {
        var plan = StudyPlan.Parse("""{ "design": "clusters", "family": "clayton", "tau": 0.5, "n": 8, "size": 25, "censoring": 0.3, "tests": [], "samples": 100 }""");
        Assert.InRange(Study.Run(plan).Cells[0].Estimates["tau"].Coverage!.Value, 0.885, 1);
    }

    [Theory]
    [InlineData(Litters + " --where male=0 --covariates rx --margins weibull --family clayton", "data.clusters = 50", "logLikelihood = -240.8574", "parameters.theta.estimate = 0.7171", "parameters.theta.standardError = 0.5445")]
    [InlineData(Litters + " --where male=0 --covariates rx --margins weibull --family frank --method two-stage", "parameters.theta.estimate = 1.5365")]
    [InlineData(Litters + " --where male=0 --covariates rx --family gumbel", "parameters.theta.estimate = 1.1049", "margins.0.coefficients.rx.standardError = 0.3025")]
    [InlineData(Litters + " --covariates rx+strata(male) --family clayton", "parameters.theta.estimate = 0.7050", "margins.0.coefficients.rx.estimate = 0.8010")]
    [InlineData("data/retinopathy.csv --design clusters --id id --covariates treated*adult --margins weibull --family clayton", "logLikelihood = -825.2573")]
    [InlineData(Tool.Eyes + " --shared-margins --covariates adult+strata(treated) --family clayton", "parameters.theta.estimate = 0.9715")]
    [InlineData(Infections + " --family clayton", "data.clusters = 128", "logLikelihood = -530.0418", "parameters.theta.estimate = 1.3185")]
    [InlineData(Infections + " --family frank --structure serial", "logLikelihood = -531.6464", "parameters.theta.estimate = 3.221")]
    public void A_fit_has_its_reference_values(string options, params string[] expected) => Tool.Json("fit " + options).Has(expected);

    /// <summary>A third member that is censored at zero adds nothing, but takes the fit from the terms of pairs to those of clusters.</summary>
    [Theory]
    [InlineData("--family clayton --margins weibull")]
    [InlineData("--family gumbel --margins weibull --method two-stage --weights w")]
    [InlineData("--family joe --margins weibull --dependence adult")]
    [InlineData("--family bb1 --margins weibull")]
    [InlineData("--family clayton --weights w")]
    public void Clusters_of_two_are_pairs(string options)
    {
        var rows = Eyes().ToArray();
        var pairs = Fit(rows, "--shared-margins " + options);
        var clusters = Fit([.. rows, rows[0] with { Time = 0, Status = 0 }], "--design clusters " + options);

        // Shrinking a plug-in moves that member from 1 by half a rank.
        Agree(pairs, clusters, options.Contains("weibull", StringComparison.Ordinal) ? 1e-4 : 1e-2);
    }

    [Theory]
    [InlineData("--shared-margins --family clayton")]
    [InlineData("--design clusters --family gumbel --margins weibull")]
    public void Counts_are_repeated_rows(string options) => Agree(
        Fit(Eyes().SelectMany(row => Enumerable.Range(0, (int)row.Weight).Select(copy => row with { Id = (10 * row.Id) + copy })), options),
        Fit(Eyes(), options + " --counts w"),
        1e-6);

    [Theory]
    [InlineData("--family clayton")]
    [InlineData("--family frank --margins weibull")]
    [InlineData("--family clayton --method ml")]
    public void Weights_have_no_scale(string options) => Agree(
        Fit(Eyes(), $"--shared-margins --weights w {options}"),
        Fit(Eyes().Select(row => row with { Weight = 7 * row.Weight }), $"--shared-margins --weights w {options}"),
        1e-6);

    [Fact]
    public void Whole_weights_give_the_estimates_of_counts_and_errors_like_the_bootstraps()
    {
        const string Model = "--shared-margins --family clayton --margins weibull";
        var weighted = Fit(Eyes(), Model + " --weights w");

        Assert.Equal(Fit(Eyes(), Model + " --counts w").Number(Compared[0]), weighted.Number(Compared[0]), 1e-4);
        Assert.InRange(weighted.Number(Compared[1]) / Fit(Eyes(), Model + " --weights w --intervals bootstrap --bootstrap 300").Number(Compared[1]), 0.8, 1.2);
    }

    [Theory]
    [InlineData("--margins weibull")]
    [InlineData("--margins cox")]
    public void A_lone_member_of_a_pair_is_a_cluster_of_one(string margins)
    {
        var rows = Eyes().Where((_, k) => k % 7 != 0).ToArray();
        var clusters = Fit(rows, $"--design clusters --family gumbel {margins}");
        const string Pairs = "--member treated --first 1 --shared-margins --singletons keep --family gumbel ";

        Agree(clusters, Fit(rows, Pairs + margins), 1e-5);
        Agree(clusters, Fit(Eyes().Select((row, k) => k % 7 == 0 ? row with { Time = double.NaN } : row), Pairs + margins), 1e-5);
    }

    [Fact]
    public void Starts_and_stops_in_any_order_are_the_gaps()
    {
        var lines = File.ReadLines(Path.Combine(Tool.Root, "data/cgd.csv")).Skip(1).Select(line => line.Split(',').Select(int.Parse).ToArray())
            .GroupBy(row => row[0])
            .SelectMany(own => own.Select((row, k) => $"{row[0]},{own.Take(k).Sum(gap => gap[2])},{own.Take(k + 1).Sum(gap => gap[2])},{row[3]},{row[4]}"));
        var file = _scratch.Write("stops.csv", "id,from,to,status,treated\n" + string.Join("\n", lines.Reverse()));

        Tool.Json($"fit {file} --design recurrent --id id --start from --stop to --covariates treated --margins weibull --family frank --structure serial").Has("logLikelihood = -531.6464");
    }

    [Theory]
    [InlineData("data/rats.csv --id id --family clayton", "--design clusters", "--design recurrent")]
    [InlineData(Litters + " --family gaussian", "joins only two members")]
    [InlineData(Litters + " --family gumbel:cdf", "survival functions")]
    [InlineData(Litters + " --family clayton --method ml", "--margins spline")]
    [InlineData(Litters + " --family clayton --dependence rx", "Rows 2 and 3", "differs within id 1")]
    [InlineData(Litters + " --family clayton --weights rx", "Row 3", "row 2 of the same id")]
    [InlineData(Litters + " --family clayton --covariates strata(male) --margins weibull", "km and cox")]
    [InlineData(Litters + " --family clayton --covariates male+strata(male)", "constant within each stratum")]
    [InlineData(Litters + " --family clayton --covariates rx:strata(male)", "interaction")]
    [InlineData(Litters + " --family clayton --dependence strata(male)", "factor(male)")]
    [InlineData(Litters + " --family clayton --structure serial", "--design recurrent")]
    [InlineData("data/rats.csv --design recurrent --id id --family clayton", "Row 2", "last gap")]
    [InlineData("data/cgd.csv --design recurrent --id id --time gap --margins km --family clayton", "--margins spline")]
    [InlineData(Infections + " --family clayton --method two-stage", "--method ml")]
    [InlineData(Infections + " --family clayton --singletons drop", "had no event")]
    public void What_cannot_work_is_refused(string options, params string[] fragments) => Tool.Run("fit " + options).Fails(2, fragments);

    [Theory]
    [InlineData(-1, "--weights", "negative")]
    [InlineData(double.NaN, "--weights", "missing")]
    [InlineData(1.5, "--counts", "whole number")]
    public void A_bad_weight_names_its_row(double weight, string option, string fragment) =>
        Run(Eyes().Select((row, k) => k == 4 ? row with { Weight = weight } : row), $"--family clayton --shared-margins {option} w").Fails(2, "Row 6", fragment);

    [Fact]
    public void A_cluster_may_have_a_thousand_members_and_no_more()
    {
        var sample = Tool.Run("simulate --design clusters --size 1000 --n 6 --family gumbel --tau 0.3").Has().Output;
        const string Options = "--design clusters --id id --family gumbel --margins exponential";

        Tool.Json($"fit {_scratch.Write("full.csv", sample)} {Options}").Has("data.largest = 1000", "tau.estimate = 0.3 +- 0.15");
        Tool.Run($"fit {_scratch.Write("over.csv", sample + "1,1001,1.5,1\n")} {Options}").Fails(2, "1001 rows", "1000");
    }

    [Theory]
    [InlineData("exchangeable", "clayton")]
    [InlineData("serial", "gumbel")]
    public void A_check_finds_the_structure_and_the_tau_of_simulated_gaps(string structure, string family)
    {
        var sample = Tool.Run($"simulate --design recurrent --structure {structure} --n 300 --censoring 0.2 --family {family} --tau 0.5").Has().Output;

        Tool.Json($"check {_scratch.Write("gaps.csv", sample)} --design recurrent --id id --margins weibull --families {family} --bootstrap 9")
            .Has($"structures.0.structure = {structure}", $"settings.structure = {structure}", $"families.{family}.fit.tau.estimate = 0.5 +- 0.07");
    }

    [Fact]
    public void One_study_can_hold_both_designs_and_pairs()
    {
        var plan = _scratch.Write(
            "plan.json",
            """{"family": "clayton", "tau": 0.4, "n": 150, "censoring": 0.2, "samples": 4, "tests": [], "fittedMargins": "weibull", "grids": [{"design": "clusters", "size": 4}, {"design": "recurrent", "structure": "serial"}, {}]}""");

        Tool.Json($"study {plan} --out '{Path.Combine(_scratch.Folder, "study")}'")
            .Has("cells.0.size = 4", "cells.0.censored = 0.2 +- 0.05", "cells.0.estimates.tau.bias = 0 +- 0.08", "cells.1.estimates.tau.bias = 0 +- 0.08");
    }

    [Fact]
    public void A_test_that_cannot_honour_weights_says_so() =>
        Tool.Run($"test {Write(Eyes())} --id id --weights w --family clayton --test kendall").Fails(2, "no weights");

    public void Dispose() => _scratch.Dispose();

    private static IEnumerable<Row> Eyes()
    {
        var lines = File.ReadAllLines(Path.Combine(Tool.Root, "data/retinopathy.csv")).Select(line => line.Split(',')).ToArray();
        double Cell(string[] cells, string name) => double.Parse(cells[Array.IndexOf(lines[0], name)], CultureInfo.InvariantCulture);
        return lines.Skip(1).Select(cells => new Row(
            Cell(cells, "id"), Cell(cells, "treated"), Cell(cells, "adult"), Cell(cells, "time"), Cell(cells, "status"), 1 + (Cell(cells, "id") % 3)));
    }

    private static void Agree(Outcome expected, Outcome actual, double tolerance) =>
        Assert.All(Compared, path => Assert.Equal(expected.Number(path), actual.Number(path), tolerance * Math.Max(1, expected.Number(path))));

    private string Write(IEnumerable<Row> rows) => _scratch.Write(
        "eyes.csv",
        "id,treated,adult,time,status,w\n" + string.Join("\n", rows.Select(row => FormattableString.Invariant($"{row.Id},{row.Treated},{row.Adult},{row.Time},{row.Status},{row.Weight}"))));

    private Outcome Run(IEnumerable<Row> rows, string options) => Tool.Json($"fit {Write(rows)} --id id --covariates treated {options}");

    private Outcome Fit(IEnumerable<Row> rows, string options) => Run(rows, options).Has();

    private sealed record Row(double Id, double Treated, double Adult, double Time, double Status, double Weight);
}
