namespace Copula.Unit.Clusters;

/// <summary>One member's survival given the others, and predictions with strata.</summary>
public sealed class ClusterPredictionTests : IDisposable
{
    private const string Estimate = "predictions.0.value.estimate";
    private const string Error = "predictions.0.value.standardError";

    private readonly Scratch _scratch = new();

    /// <summary>Under Clayton, with d events and A = 1 + Σ (S^−θ − 1), it is (1 + (S(t)^−θ − 1)/A)^(−1/θ − d).</summary>
    [Fact]
    public void Given_the_others_a_member_has_the_gamma_frailtys_posterior_survival()
    {
        var fit = Tool.Json($"fit {ClusterFitTests.Litters} --covariates rx --margins weibull --family clayton").Has();
        var theta = fit.Number("parameters.theta.estimate");
        double Excess(double time, int rx) => Math.Exp(
            theta * Math.Pow(time / fit.Number("margins.0.parameters.scale.estimate"), fit.Number("margins.0.parameters.shape.estimate"))
            * Math.Exp(rx * fit.Number("margins.0.coefficients.rx.estimate"))) - 1;

        var found = Predict(fit, "--given 60,100+,80 --set rx1=1 --set rx2=0 --set rx3=0 --set rx4=1 --times1 90");

        Assert.Equal(Math.Pow(1 + (Excess(90, 1) / (1 + Excess(60, 0) + Excess(100, 0) + Excess(80, 1))), (-1 / theta) - 2), found.Number(Estimate), 1e-9);
    }

    /// <summary>One other takes the formulas of pairs, and a second that is censored at zero those of clusters.</summary>
    [Theory]
    [InlineData("--margins weibull --family gumbel", "70")]
    [InlineData("--family frank --dependence male", "70+")]
    public void An_other_of_which_nothing_is_known_changes_nothing(string model, string other)
    {
        var fit = Tool.Json($"fit {ClusterFitTests.Litters} --covariates rx+male {model}").Has();
        var (alone, both) = (Predict(fit, $"--set rx=1 --set male=0 --times1 90 --given {other}"), Predict(fit, $"--set rx=1 --set male=0 --times1 90 --given {other},0+"));

        Assert.Equal(alone.Number(Estimate), both.Number(Estimate), 1e-8);
        Assert.Equal(alone.Number(Error), both.Number(Error), 1e-8);
    }

    [Fact]
    public void In_a_chain_only_the_last_gap_matters()
    {
        var fit = Tool.Json($"fit {ClusterFitTests.Infections} --family clayton --structure serial").Has();
        double After(string gaps) => Predict(fit, $"--set treated=0 --times1 100 --given {gaps}").Number(Estimate);

        Assert.Equal(After("30"), After("200,30"));
        Assert.True(After("30,200") > After("200,30"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_stratum_predicts_as_its_own_rows_do(int male)
    {
        Outcome First(string options, string set) =>
            Tool.Json($"predict {_scratch.Write("fit.json", Tool.Json($"fit {ClusterFitTests.Litters} --family independence {options}").Has().Output)} {set} --times1 104 --probabilities first").Has();
        var (own, stratified) = (First($"--where male={male}", ""), First("--covariates strata(male)", $"--set male={male}"));

        Assert.Equal(own.Number(Estimate), stratified.Number(Estimate), 1e-12);
        Assert.Equal(own.Number(Error), stratified.Number(Error), 1e-10);
    }

    [Fact]
    public void Pairs_have_no_others() =>
        Tool.Run("predict " + _scratch.Write("fit.json", Tool.Json("fit data/kidney.csv --family clayton").Output) + " --given 10,20").Fails(2, "clusters");

    /// <summary>Users have such files: never write them again.</summary>
    [Theory]
    [InlineData("litters", "--set rx=1 --set male=0 --given 70,104+ --times1 80,100")]
    [InlineData("infections", "--set treated=0 --given 200,30 --times1 50,100")]
    public void A_saved_fit_opens_and_predicts_the_same(string name, string request)
    {
        var path = Path.Combine(Tool.Root, "tests/Unit/Fixtures/v1", name);
        static double[] Numbers(string csv) =>
            [.. csv.Split(',', '\n').Select(cell => double.TryParse(cell, System.Globalization.CultureInfo.InvariantCulture, out var value) ? value : 0)];

        Assert.Equal(Numbers(File.ReadAllText(path + ".csv")), Numbers(Tool.Run($"predict '{path}.json' {request} --csv").Has().Output), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    public void Dispose() => _scratch.Dispose();

    private Outcome Predict(Outcome fit, string request) =>
        Tool.Json($"predict {_scratch.Write("fit.json", fit.Output)} {request} --probabilities first-given-others").Has();
}
