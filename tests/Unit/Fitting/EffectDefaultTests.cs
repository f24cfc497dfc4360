using System.Globalization;
using static Copula.Unit.Tool;

namespace Copula.Unit.Fitting;

/// <summary>What the defaults give where a wrong family, few clusters or a slip in the data would mislead.</summary>
public sealed class EffectDefaultTests : IDisposable
{
    private const string Gaps = "--design recurrent --id id --member episode --time gap";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    // From a plain Cox model with Efron's ties, written apart. This file has only the deaths that follow a recurrence.
    [Fact]
    public void The_colon_trial_gets_the_hazard_ratios_of_Cox_models_whatever_the_family()
    {
        foreach (var family in new[] { "clayton", "gumbel" })
        {
            Json($"fit {Colon()} --design semi-competing --covariates lev5fu --family {family}").Has(
                "settings.method = two-stage",
                "hazardRatios.second.lev5fu.estimate = 0.66193",
                "hazardRatios.earlier.lev5fu.estimate = 0.60374");
        }
    }

    [Fact]
    public void A_named_method_keeps_its_meaning_and_is_compared_with_the_margin_alone()
    {
        var joint = Json($"fit {Colon()} --design semi-competing --covariates lev5fu --family clayton --method ml").Has("hazardRatios.second.lev5fu.estimate > 0.9");
        Assert.Contains("--method two-stage", joint.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_time_ratio_is_not_given_as_a_hazard_ratio()
    {
        var fit = Json($"fit {Eyes} --shared-margins --covariates treated --family frank --margins lognormal");
        Assert.Equal("{}", fit["hazardRatios"]!.ToJsonString());
        Assert.Equal(Math.Exp(fit.Number("margins.0.coefficients.treated.estimate")), fit.Number("timeRatios.first.treated.estimate"), 1e-12);
    }

    [Fact]
    public void The_verdict_starts_with_the_hazard_ratio()
    {
        var check = Json($"check {Eyes} --shared-margins --covariates treated --families frank --bootstrap 19")
            .Has("answer.hazardRatios.first.treated.estimate = 0.4600", "answer.hazardRatios.first.treated.lower = 0.3445");
        Assert.Contains("0.46", (string?)check["verdict.0"], StringComparison.Ordinal);
    }

    // With two arms of five equal clusters, the corrected interval is that of a t test: 2.306 on 8 degrees of freedom, and √(10/8).
    [Fact]
    public void A_coefficient_of_few_clusters_has_the_interval_of_a_t_test()
    {
        var fit = Json($"fit {Clusters(10, 30, cluster => $"{cluster % 2}")} --design clusters --id id --covariates x --family independence");
        var reach = fit.Number("margins.0.coefficients.x.upper") - fit.Number("margins.0.coefficients.x.estimate");
        Assert.Equal(2.306004 * Math.Sqrt(10.0 / 8), reach / fit.Number("margins.0.coefficients.x.standardError"), 1e-4);
    }

    [Theory]
    [InlineData("a", "xb, xc")]
    [InlineData("z", "xz")]
    public void A_level_in_one_cluster_is_named_and_has_no_interval(string level, string coefficients)
    {
        var file = Clusters(12, 10, cluster => cluster == 7 ? level : cluster % 2 == 0 ? "b" : "c");
        var fit = Json($"fit {file} --design clusters --id id --covariates x --family independence").Has($"margins.0.coefficients.{coefficients[..2]}.lower = null");
        Assert.Contains($"x = {level} lies in one cluster alone (id 7)", fit.Error, StringComparison.Ordinal);
        Assert.Contains($"no interval for {coefficients}.", fit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Large_independent_clusters_get_no_dependence() =>
        Json($"fit {Clusters(10, 100, _ => "0")} --design clusters --id id --family clayton").Has("tau.estimate < 0.01", "tau.lower = 0", "tau.upper < 0.06");

    [Fact]
    public void A_trend_over_episodes_is_not_taken_for_dependence()
    {
        var file = Episodes(trend: 1.6, keepsLast: true);
        Assert.Contains("from one episode to the next", Json($"fit {file} {Gaps} --family clayton").Has("tau.lower > 0.03").Error, StringComparison.Ordinal);
        Json($"check {file} {Gaps} --families clayton --bootstrap 19").Has("answer.tau.lower < 0.01");
        Assert.DoesNotContain("episode to the next", Run($"fit {Episodes(trend: 1, keepsLast: true)} {Gaps} --family clayton").Has().Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Last_gaps_that_were_left_out_are_missed() =>
        Assert.Contains("censored last gaps", Run($"fit {Episodes(trend: 1, keepsLast: false)} {Gaps} --family independence").Has().Error, StringComparison.Ordinal);

    [Fact]
    public void Dropping_events_at_time_zero_keeps_the_rest_of_their_ids()
    {
        var rows = File.ReadAllText(Path.Combine(Root, "data/cgd.csv")).Replace("\n1,1,219,1,1", "\n1,1,0,1,1", StringComparison.Ordinal);
        var fit = Json($"fit {_scratch.Write("zero.csv", rows)} {Gaps} --family clayton --zero-times drop").Has("data.clusters = 128", "data.members = 202");
        Assert.DoesNotContain("skips", fit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_composite_time_that_is_a_day_short_or_rounded_down_is_refused()
    {
        foreach (var recorded in new Func<double, double>[] { days => days - 1, days => 30 * Math.Floor(days / 30) })
        {
            var file = Trial(recorded);
            Run($"fit {file} --composite --family clayton").Fails(2, "--composite", "a day short or rounded down");
            Assert.Contains("a day short", Run($"fit {file} --family clayton").Has().Error, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_composite_time_that_was_stored_as_a_float_is_equal_to_the_second() => Assert.Equal(
        Json($"fit {Trial(days => days)} --composite --family clayton").Number("tau.estimate"),
        Json($"fit {Trial(days => (float)days)} --composite --family clayton").Number("tau.estimate"),
        1e-9);

    // Two arms of four equal clusters differ as in a t test: 2.447 on 6 degrees of freedom, and √(4/3).
    [Fact]
    public void A_function_of_coefficients_of_few_clusters_has_the_interval_of_a_t_test()
    {
        var file = Clusters(12, 20, cluster => $"{"abc"[cluster % 3]}").Trim('\'');
        var fit = Pairs.Read(file, new() { Design = Design.Clusters, Id = "id", Covariates = "x" }).Fit(Family.Independence);
        var (one, difference, ratio) = (fit.Derive(p => p["xb"]), fit.Derive(p => p["xb"] - p["xc"]), fit.Derive(p => Math.Exp(-p["xb"])));
        Assert.All([one, difference], effect => Assert.Equal(2.446912 * Math.Sqrt(4.0 / 3), (effect.Upper - effect.Lower)!.Value / 2 / effect.StandardError!.Value, 1e-4));
        Assert.Equal(Math.Exp(-one.Upper!.Value), ratio.Lower!.Value, 1e-12);
    }

    [Fact]
    public void An_effect_of_two_clusters_gets_no_interval_from_resampling_them()
    {
        var file = Clusters(20, 5, cluster => cluster < 2 ? "1" : "0");
        var fit = Json($"fit {file} --design clusters --id id --covariates x --family clayton --intervals bootstrap --bootstrap 59").Has("hazardRatios.first.x.upper = null");
        Assert.Contains("x rests on too few clusters to resample", fit.Error, StringComparison.Ordinal);
        Assert.Contains("20 clusters are too few to resample", fit.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("out of the formula", fit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_verdict_gives_all_the_levels_of_a_factor_or_none()
    {
        string Verdict(int levels) => Run($"fit {Clusters(28, 2, cluster => $"{"abcdefg"[cluster % levels]}")} --design clusters --id id --covariates x --family independence").Has().Output.ReplaceLineEndings(" ");
        Assert.All("bcde", level => Assert.Contains($"ratio of x{level} is", Verdict(5), StringComparison.Ordinal));
        Assert.DoesNotContain("ratio of x", Verdict(7), StringComparison.Ordinal);
    }

    // Gaps that share an exponential frailty: Clayton's family at a tau of 1/3, exchangeable, with no trend.
    [Theory]
    [InlineData("clayton --structure serial")]
    [InlineData("gumbel")]
    public void A_wrong_dependence_is_not_taken_for_a_trend(string model)
    {
        var (random, rows) = (new Random(1), new List<FormattableString>());
        for (var id = 0; id < 400; id++)
        {
            var frailty = Exponential(random);
            for (var (episode, left) = (1, 1 + (2 * random.NextDouble())); left > 0; episode++)
            {
                var gap = Math.Log(1 + (Exponential(random) / frailty));
                rows.Add($"{id},{episode},{Math.Min(gap, left)},{(gap < left ? 1 : 0)}");
                left -= gap;
            }
        }

        var warnings = Run($"fit {Write("id,episode,gap,status", rows)} {Gaps} --family {model}").Has().Error;
        Assert.DoesNotContain("change in length", warnings, StringComparison.Ordinal);
        Assert.Contains("clayton copula with --structure exchangeable fits better", warnings, StringComparison.Ordinal);
    }

    [Fact]
    public void The_methods_describe_the_model_of_the_answer()
    {
        string Methods(string command)
        {
            var page = Path.Combine(_scratch.Folder, $"{Guid.NewGuid()}.html");
            Run($"check {command} --families clayton --bootstrap 19 --report '{page}'").Has();
            return File.ReadAllText(page).Split("<h2>Methods</h2>")[1];
        }

        Assert.Contains("a step from episode 2", Methods($"{Episodes(trend: 1.6, keepsLast: true)} {Gaps}"), StringComparison.Ordinal);
        Assert.Contains("gave way to splines", Methods($"{Trial(days => days)} --composite --margins exponential"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_composite_time_that_is_short_for_half_the_deaths_or_in_another_unit_is_refused()
    {
        var row = 0;
        Run($"fit {Trial(days => days - (row++ % 2))} --design semi-competing --composite --family clayton").Fails(2, "a day short");
        Run($"fit {Trial(days => Math.Round(days / 30.4375, 1))} --design semi-competing --composite --family clayton").Fails(2, "different units");
    }

    [Fact]
    public void Deaths_that_all_come_soon_after_progression_are_no_heap()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 300).Select(_ => Math.Ceiling(200 * Exponential(random)))
            .Select(progression => (FormattableString)$"{progression},1,{progression + Math.Ceiling(25 * Exponential(random))},1");
        var fit = Run($"fit {Write("time1,status1,time2,status2", rows)} --design semi-competing --composite --family clayton").Has();
        Assert.Contains("changed nothing", fit.Error, StringComparison.Ordinal);
    }

    private static double Exponential(Random random) => -Math.Log(1 - random.NextDouble());

    private string Write(string header, IEnumerable<FormattableString> rows) =>
        _scratch.Write($"{Guid.NewGuid()}.csv", string.Join('\n', rows.Select(FormattableString.Invariant).Prepend(header)));

    /// <summary>The colon trial with both times from randomisation.</summary>
    private string Colon() => Write(
        "time1,status1,time2,status2,lev5fu",
        from line in File.ReadLines(Path.Combine(Root, "data/colon.csv")).Skip(1)
        let cells = line.Split(',')
        select (FormattableString)$"{cells[2]},{cells[3]},{int.Parse(cells[2], CultureInfo.InvariantCulture) + int.Parse(cells[4], CultureInfo.InvariantCulture)},{cells[5]},{(cells[1] == "Lev+5FU" ? 1 : 0)}");

    private string Clusters(int count, int size, Func<int, string> x)
    {
        var random = new Random(1);
        return Write("id,time,status,x", Enumerable.Range(0, count * size).Select(row => (FormattableString)$"{row / size},{Exponential(random)},1,{x(row / size)}"));
    }

    /// <summary>Unrelated gaps, whose hazard grows by this factor at each of the first episodes.</summary>
    private string Episodes(double trend, bool keepsLast)
    {
        var (random, rows) = (new Random(1), new List<FormattableString>());
        for (var id = 0; id < 300; id++)
        {
            for (var (episode, left) = (1, 1 + random.NextDouble()); left > 0; episode++)
            {
                var gap = Exponential(random) / Math.Pow(trend, Math.Min(episode - 1, 3));
                if (gap < left || keepsLast || episode == 1)
                {
                    rows.Add($"{id},{episode},{Math.Min(gap, left)},{(gap < left ? 1 : 0)}");
                }

                left -= gap;
            }
        }

        return Write("id,episode,gap,status", rows);
    }

    /// <summary>Progression-free and overall survival in days, with the first recorded by this rule.</summary>
    private string Trial(Func<double, double> recorded)
    {
        var random = new Random(1);
        return Write("time1,status1,time2,status2", Enumerable.Range(0, 300).Select(_ =>
        {
            var (progression, death) = (40 + (300 * Exponential(random)), 40 + (600 * Exponential(random)));
            return (FormattableString)$"{recorded(Math.Min(progression, death))},1,{death},1";
        }));
    }
}
