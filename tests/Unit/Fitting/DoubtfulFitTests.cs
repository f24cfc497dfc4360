using static System.FormattableString;
using static Copula.Unit.Tool;

namespace Copula.Unit;

/// <summary>Data on which a search for the maximum stops with numbers that mean nothing.</summary>
public sealed class DoubtfulFitTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("frank")]
    [InlineData("clayton")]
    [InlineData("bb1")]
    public void A_flat_likelihood_is_no_estimate(string family)
    {
        var rows = Enumerable.Range(0, 24).Select(k => $"{10 + k % 5},{(k % 2 == 0 ? "90" : "")},{12 + k % 3},{(k % 3 == 0 ? "95" : "")}");
        Run($"fit {Write("a,b,c,d", rows)} --left1 a --right1 b --left2 c --right2 d --margins weibull --family {family}").Fails(3, family);
    }

    // A 2 × 2 table with an empty cell has an infinite odds ratio.
    [Theory]
    [InlineData("clayton")]
    [InlineData("frank")]
    [InlineData("gumbel")]
    public void A_likelihood_that_rises_to_perfect_dependence_is_no_estimate(string family)
    {
        var rows = new[] { "0,1,0,1", "1,,1,", "0,1,1," }.SelectMany(cell => Enumerable.Repeat(cell, 15));
        Run($"fit {Write("a,b,c,d", rows)} --left1 a --right1 b --left2 c --right2 d --margins exponential --family {family}").Fails(3, "tau = 1");
    }

    [Theory]
    [InlineData("weibull")]
    [InlineData("lognormal")]
    [InlineData("piecewise")]
    [InlineData("weibull --intervals bootstrap --bootstrap 19")]
    public void A_timestamp_gives_the_fit_of_the_centred_covariate(string margins)
    {
        var file = Sample(_ => true);
        var centred = Json($"fit {file} --family clayton --covariates centred --margins {margins}").Has("margins.0.isAtMeans = false");
        var stamped = Json($"fit {file} --family clayton --covariates stamp --margins {margins}").Has("margins.0.isAtMeans = true");

        Assert.Equal(centred.Number("logLikelihood"), stamped.Number("logLikelihood"), 1e-5);
        Assert.All(centred["margins.0.parameters"]!.AsObject(), parameter => Assert.Equal(
            1, stamped.Number($"margins.0.parameters.{parameter.Key}.upper") / parameter.Value!["upper"]!.GetValue<double>(), 1e-3));
        Assert.DoesNotContain("infinite", stamped.Error, StringComparison.Ordinal);
        Run($"predict {_scratch.Write("fit.json", stamped.Output)} --set stamp=1600000010").Has();
    }

    // With an infinite coefficient the level's rows have a likelihood of 1, so the rest is the fit without them.
    [Theory]
    [InlineData("weibull", "A", "siteB, siteC")]
    [InlineData("weibull", "C", "of siteC may")]
    [InlineData("lognormal", "C", "of siteC may")]
    [InlineData("spline --knots 1", "C", "of siteC may")]
    [InlineData("weibull --method two-stage", "A", "siteB, siteC")]
    [InlineData("cox --method ml", "A", "siteB, siteC")]
    [InlineData("cox --method ml", "C", "of siteC may")]
    public void A_level_without_events_leaves_the_other_errors(string margins, string empty, string named)
    {
        var command = $"fit {Sample(site => site != empty)} --family clayton --covariates x+site --margins {margins}";
        var (all, rest) = (Json(command).Has("margins.0.coefficients.siteC.standardError = null"), Json($"{command} --where site!={empty}").Has());

        Assert.Contains(named, Assert.Single(all["warnings"]!.AsArray(), warning => !warning!.ToString().Contains("Splines", StringComparison.Ordinal))!.ToString(), StringComparison.Ordinal);
        Assert.DoesNotContain("infinite", rest.Error, StringComparison.Ordinal);
        Assert.All(["tau.estimate", "tau.standardError", "margins.1.coefficients.x.standardError"], path => Assert.Equal(rest.Number(path), all.Number(path), 1e-3));
    }

    [Theory]
    [InlineData("cox")]
    [InlineData("weibull")]
    public void Nearly_collinear_covariates_are_not_called_infinite(string margins) => Assert.DoesNotContain(
        "infinite", Json($"fit {Sample(_ => true)} --family clayton --covariates year*x+I(year^2) --margins {margins}").Has().Error, StringComparison.Ordinal);

    [Fact]
    public void A_margin_of_the_wrong_form_is_warned_of_and_the_right_one_is_not()
    {
        var file = _scratch.Write("steep.csv", Run("simulate --family clayton --tau 0.4 --n 300 --margins weibull:3:1").Output);

        Assert.Contains("Use --margins spline", Json($"fit {file} --family clayton --margins exponential").Has().Error, StringComparison.Ordinal);
        Assert.Empty(Json($"fit {file} --family clayton --margins weibull").Has().Error);
    }

    [Fact]
    public void A_wrong_copula_that_moves_a_coefficient_is_warned_of()
    {
        var file = _scratch.Write("trial.csv", Run("simulate --design semi-competing --family clayton --tau 0.7 --dependence -2.5 --n 1500 --censoring 0.4 --effect -0.5 --second-effect -0.5").Output);
        string Warnings(string options) => Json($"fit {file} --design semi-competing --margins weibull --covariates x {options}").Has().Error;

        Assert.Contains("The copula moves the coefficient of x in time2", Warnings("--family clayton"), StringComparison.Ordinal);
        Assert.DoesNotContain("The copula moves", Warnings("--family clayton --method two-stage") + Warnings("--family clayton --dependence x"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_wrong_margin_is_warned_of_when_a_covariate_alternates_in_a_large_sample()
    {
        var lines = Run("simulate --family clayton --tau 0.4 --n 8000 --margins weibull:3:1").Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var file = _scratch.Write("alternate.csv", string.Concat(lines.Select((line, row) => $"{line.TrimEnd()},{(row == 0 ? "x" : $"{row % 2}")}\n")));

        Assert.Contains("Use --margins spline", Json($"fit {file} --family clayton --margins exponential --covariates x").Has().Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_test_of_a_margin_takes_coarse_times_as_its_fit_does()
    {
        var file = _scratch.Write("years.csv", Run("simulate --family clayton --tau 0.4 --n 1000 --margins weibull:1.5:1 --rounding 0.4").Output);

        // On intervals the ratio is chi-squared with at most three degrees of freedom, whose 0.999 quantile is 16.3.
        Json($"check {file} --families clayton --tests embedding --margins weibull --bootstrap 3").Has("marginTests.0.statistic < 16.3", "marginTests.1.statistic < 16.3");
    }

    [Fact]
    public void Entry_times_that_were_not_named_and_lone_first_episodes_are_pointed_out()
    {
        var late = _scratch.Write("late.csv", Run("simulate --family frank --tau 0.4 --n 50 --entry 0.5").Output);
        Assert.Contains("--entry2 entry2", Json($"fit {late} --family frank").Has().Error, StringComparison.Ordinal);

        var rows = Enumerable.Range(1, 20).Select(id => id > 14 ? $"{id},1,{id},0\n" : $"{id},1,{id},1\n{id},2,{(id * 5 % 14) + 1},1\n");
        var episodes = _scratch.Write("episodes.csv", "id,episode,time,status\n" + string.Concat(rows));
        Assert.Contains("--design sequential", Json($"fit {episodes} --id id --member episode --family frank").Has().Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Heavy_ties_under_a_continuous_margin_are_warned_of()
    {
        var file = _scratch.Write("coarse.csv", Run("simulate --family clayton --tau 0.4 --n 300 --rounding 0.3").Output);

        Assert.Contains("heavily tied", Json($"fit {file} --family clayton --margins weibull").Has().Error, StringComparison.Ordinal);
        Assert.Empty(Json($"fit {file} --family clayton").Has().Error);
    }

    [Fact]
    public void Times_that_overflow_are_refused() =>
        Run("simulate --family clayton --tau 0.4 --n 2 --censoring 0.3 --margins pareto:0.001:1").Fails(2);

    [Fact]
    public void Galambos_has_no_lower_tail() =>
        Assert.Equal((0, Math.Pow(2, -1e-5)), Family.Galambos.Create(1e5).Tails);

    // 1 and 4 were censored before a first event. 6 had one, and no more follow-up.
    [Theory]
    [InlineData("", "--covariates x")]
    [InlineData("--member episode", "--covariates1 x --covariates2 age")]
    public void A_lone_first_row_is_a_whole_sequential_record(string member, string covariates)
    {
        string[] episodes =
        [
            "1,1,9,0,0,", "2,1,2,1,1,", "2,2,3,1,1,50", "3,1,4,1,0,", "3,2,6,1,0,41", "4,1,7,0,1,", "5,1,1,1,1,", "5,2,2,0,1,63",
            "6,1,5,1,0,", "7,1,3,1,0,", "7,2,1,1,0,45", "8,1,6,1,1,", "8,2,8,1,1,58",
        ];
        var fit = Json($"fit {Write("id,episode,time,status,x,age", episodes)} --id id {member} --design sequential --family independence --margins exponential {covariates}")
            .Has("data.pairs = 8", "data.neither = 2", "data.firstOnly = 2");

        // Three events in 21 at x = 0, and three in 16 at x = 1.
        Assert.Equal(7, fit.Number("margins.0.parameters.scale.estimate"), 1e-5);
        Assert.Equal(Math.Log(21 / 16.0), fit.Number("margins.0.coefficients.x.estimate"), 1e-5);
    }

    private string Write(string header, IEnumerable<string> rows) => _scratch.Write("data.csv", string.Join('\n', rows.Prepend(header)));

    /// <summary>Ninety pairs that share a frailty, at three sites.</summary>
    private string Sample(Func<string, bool> hasEvents)
    {
        var random = new Random(1);
        return Write("time1,status1,time2,status2,x,site,centred,stamp,year", Enumerable.Range(0, 90).Select(k =>
        {
            var (site, frailty, centred) = ("ABC".Substring(k % 3, 1), -Math.Log(random.NextDouble() * random.NextDouble()), k - 44.5);
            string Member() => Invariant($"{Math.Sqrt(-Math.Log(random.NextDouble()) / frailty / Math.Exp(0.01 * centred))},{(random.Next(5) > 0 && hasEvents(site) ? 1 : 0)}");
            return Invariant($"{Member()},{Member()},{k % 2},{site},{centred},{1.6e9 + centred},{2010 + random.Next(10)}");
        }));
    }
}
