using System.Globalization;
using System.Text;

namespace Copula.Unit;

public class CancerTrialTests
{
    private const string Trial = "examples/trials.csv --time1 pfs --status1 pfs_event --time2 os --status2 os_event --composite";
    private const string Scans = "- --design semi-competing --left1 left1 --right1 right1";
    private const string Drawn = "simulate --design semi-competing --family clayton --tau 0.5 --margins exponential:1,exponential:2 --censoring 0.2";

    private static Outcome On(Outcome data, string command) => Tool.Run(command, Encoding.UTF8.GetBytes(data.Output));

    private static double[][] Rows(string csv) =>
        [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];

    // From an independent program.
    [Fact]
    public void The_observed_correlations_match_the_reference() =>
        Tool.Json("fit data/bmt.csv --design semi-competing --margins weibull --family clayton:cdf")
            .Has("observed.tau.estimate = 0.8627 +- 0.001", "observed.rho.estimate = 0.9608 +- 0.001");

    // With exponential margins tau is 1 - (1 - (ratio of the means of PFS and OS)^theta)/theta.
    [Fact]
    public void The_observed_tau_has_Gumbels_closed_form()
    {
        var fit = Tool.Json($"fit {Trial} --where trial=T01 --margins exponential --family gumbel");
        var theta = fit.Number("parameters.theta.estimate");
        var ratio = fit.Number("margins.1.parameters.scale.estimate") / fit.Number("margins.0.parameters.scale.estimate");
        Assert.Equal(1 - ((1 - (1 / (1 + Math.Pow(ratio, theta)))) / theta), fit.Number("observed.tau.estimate"), 0.001);
    }

    [Theory]
    [InlineData("--where trial=T01")]
    [InlineData("--where trial=T01 --covariates arm")]
    [InlineData("--where 'trial in T01,T02' --covariates arm+strata(trial)")]
    public void With_step_margins_its_error_agrees_with_the_bootstrap(string options)
    {
        double Error(string more) => Tool.Json($"fit {Trial} --family frank {options} {more}").Number("observed.tau.standardError");
        Assert.InRange(Error("") / Error("--intervals bootstrap --bootstrap 200"), 0.8, 1.25);
    }

    [Fact]
    public void A_composite_verdict_leads_with_the_observed_tau()
    {
        var text = Tool.Run($"fit {Trial} --where trial=T01 --family frank").Output.ReplaceLineEndings(" ");
        Assert.InRange(text.IndexOf("Between pfs and os, Kendall's tau", StringComparison.Ordinal), 0, text.IndexOf("latent time", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("clayton")]
    [InlineData("frank")]
    public void A_sample_has_the_medians_and_the_tau_that_were_asked_for(string family)
    {
        var rows = Rows(Tool.Run($"simulate --family {family} --medians 6,14 --observed-tau 0.6 --n 40000").Has().Output);
        Assert.All(rows, row => Assert.True(row[1] == 1 && row[0] <= row[2]));
        Assert.Equal(0.5, rows.Average(row => row[0] > 6 ? 1.0 : 0), 0.01);
        Assert.Equal(0.5, rows.Average(row => row[2] > 14 ? 1.0 : 0), 0.01);
        Assert.Equal(0.6, rows.Zip(rows.Skip(1), (a, b) => (double)Math.Sign((a[0] - b[0]) * (a[2] - b[2]))).Average(), 0.015);
        Tool.Run("simulate --family clayton --medians 6,14 --observed-tau 0.1 --n 10").Fails(2, "--observed-tau from");
    }

    [Fact]
    public void Scans_keep_Coxs_model_of_death_and_can_be_predicted_from()
    {
        var data = Tool.Run($"{Drawn} --n 2000 --visits 0.4 --effect -0.5");
        var fit = On(data, $"fit {Scans} --covariates x --family clayton --json").Has("tau.estimate = 0.5 +- 0.05", "margins.0.margin = spline", "margins.1.margin = cox");
        Assert.Null(fit["hazardRatios.earlier"]);
        using var scratch = new Scratch();
        Tool.Json($"predict {scratch.Write("fit.json", fit.Output)} --at 1,2 --set x=0 --probabilities second")
            .Has(FormattableString.Invariant($"predictions.0.value.estimate = {Math.Exp(-1):F3} +- 0.04"));
        On(data, $"fit {Scans} --margins km --family clayton").Fails(2, "--margins spline,km");
        On(data, $"fit {Scans} --composite --family clayton").Fails(2, "does not go with scans");
        On(data, $"test {Scans} --family clayton --test concordance").Fails(2, "not scans");
    }

    [Fact]
    public void A_scan_after_death_is_refused() =>
        Tool.Run($"fit {Scans} --family frank", "left1,right1,time2,status2\n0,1,2,1\n1,3,2,1\n1,,2,0\n"u8.ToArray()).Fails(2, "row 3", "later than");

    // Each stratum is the same sample on a scale of its own, which changes no ranks.
    [Fact]
    public void Strata_on_different_scales_give_the_fit_of_one()
    {
        var rows = Rows(Tool.Run($"{Drawn} --n 300").Output);
        string Csv(params int[] scales) => "time1,status1,time2,status2,site\n" + string.Concat(
            scales.SelectMany(scale => rows.Select(row => FormattableString.Invariant($"{row[0] * scale},{row[1]},{row[2] * scale},{row[3]},{scale}\n"))));
        Outcome Fit(string csv, string options) => Tool.Run($"fit - --design semi-competing --family clayton --json {options}", Encoding.UTF8.GetBytes(csv));
        var (one, two) = (Fit(Csv(1), "--method two-stage"), Fit(Csv(1, 8), "--covariates strata(site)"));
        foreach (var path in new[] { "tau", "observed.tau" })
        {
            Assert.Equal(one.Number($"{path}.estimate"), two.Number($"{path}.estimate"), 1e-4);
            Assert.Equal(one.Number($"{path}.standardError") / Math.Sqrt(2), two.Number($"{path}.standardError"), 1e-4);
        }

        using var scratch = new Scratch();
        double Predicted(Outcome fit, string options) =>
            Tool.Json($"predict {scratch.Write("fit.json", fit.Output)} --probabilities first {options}").Number("predictions.0.value.estimate");
        Assert.Equal(Predicted(one, "--at 1,1"), Predicted(two, "--at 8,8 --set site=8"), 1e-4);
    }
}
