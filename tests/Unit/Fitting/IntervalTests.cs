using static Copula.Unit.Tool;

namespace Copula.Unit;

/// <summary>Intervals and delayed entry on the command line.</summary>
public sealed class IntervalTests : IDisposable
{
    private const string Header = "left1,right1,left2,right2,entry1,entry2,x\n";
    private const string Rows = "0,2,1,3,0,0,1\n,1,2,Inf,0,1,0\n2,2,2,4,1,0,1\n3,,3,3,0,0,0\n1,3,0,1,0.5,0,1\n2,5,4,,0,0,0\n";
    private const string Ends = "--left1 left1 --right1 right1 --left2 left2 --right2 right2";
    private const string Entry = "--entry1 entry1 --entry2 entry2";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Every_kind_of_censoring_mixes_in_one_file()
    {
        var fit = Fit(Rows, $"{Entry} --margins exponential --json", "independence").Has("data.bothObserved = 3");
        var (a, b) = (1 / fit.Number("margins.0.parameters.scale.estimate"), 1 / fit.Number("margins.1.parameters.scale.estimate"));
        static double Within(double rate, double left, double right) => Math.Log(Math.Exp(-rate * left) - Math.Exp(-rate * right));

        var first = Within(a, 0, 2) + Within(a, 0, 1) + Math.Log(a) - 2 * a - 3 * a + Within(a, 1, 3) + Within(a, 2, 5) + 1.5 * a;
        var second = Within(b, 1, 3) - 2 * b + Within(b, 2, 4) + Math.Log(b) - 3 * b + Within(b, 0, 1) - 4 * b + b;
        Assert.Equal(first + second, fit.Number("logLikelihood"), 1e-6);
    }

    [Theory]
    [InlineData("--covariates x --margins cox", "--margins spline")]
    [InlineData("--covariates x --margins km", "--margins spline")]
    [InlineData("--margins km --method ml", "--method two-stage")]
    [InlineData("--method tau", "--method two-stage")]
    [InlineData(Entry + " --margins km", "--margins spline")]
    [InlineData(Entry + " --margins weibull --method two-stage", "--method ml")]
    public void An_unsupported_combination_names_the_nearest(string options, string advice) => Fit(Rows, options).Fails(2, advice);

    [Fact]
    public void A_reversed_interval_names_its_row() => Fit(Rows + "4,3,1,2,0,0,1\n", "").Fails(2, "Row 8", "reversed");

    [Fact]
    public void An_exit_before_entry_names_its_row() => Fit(Rows + "1,2,1,2,3,0,1\n", $"{Entry} --margins weibull").Fails(2, "Row 8", "before the entry");

    [Fact]
    public void Intervals_that_all_overlap_have_no_nonparametric_fit() =>
        Fit("0,2,1,3,0,0,1\n1,3,3,4,0,0,1\n1,4,0,1,0,0,1\n", "--margins km").Fails(3, "overlap");

    private Outcome Fit(string rows, string options, string family = "frank") =>
        Run($"fit {_scratch.Write("visits.csv", Header + rows)} {Ends} --family {family} {options}");
}
