namespace Copula.Unit.Studies;

public class StudyTests
{
    [Theory]
    [InlineData("clayton", 0)]
    [InlineData("gumbel", 0.3)]
    [Trait("Speed", "Slow")]
    public void A_true_family_is_rejected_one_time_in_twenty(string family, double censoring)
    {
        // Each band reaches 3.3 Monte Carlo errors, √(2 × 0.05 × 0.95 / 2000), from 5%; for coverage, two errors past 93% to 97%.
        var cell = One(new() { Family = Family.Parse(family), Tau = 0.5, Pairs = 60, Censoring = censoring, WarpSpeed = true, Samples = 2000 });
        Assert.Equal(0, cell.FailedFits);
        Assert.True(cell.Rejections.Count >= 6);
        Assert.All(cell.Rejections.Values.Select(test => test.RejectionRate).Append(cell.RejectionRate), rate => Assert.InRange(rate!.Value, 0.027, 0.073));
        Assert.InRange(cell.Estimates["tau"].Coverage!.Value, 0.92, 0.98);
    }

    [Fact]
    public void Intervals_keep_their_level_on_rounded_times_and_a_continuous_margin_warns_of_them()
    {
        // The information alone covers 87% here. The band reaches two errors past 93% to 97%.
        var cell = new StudyCell { Family = Family.Gumbel, Tau = 0.5, Censoring = 0.3, Rounding = 0.3, Tests = [] };
        Assert.InRange(One(cell).Estimates["tau"].Coverage!.Value, 0.916, 0.984);

        bool Warns(double rounding) => Simulation.Run(Family.Gumbel.OfTau(0.5), cell with { Pairs = 400, Rounding = rounding })
            .Fit(Family.Gumbel, new() { Margins = Margin.Weibull }).Warnings.Any(warning => warning.Contains("heavily tied", StringComparison.Ordinal));
        Assert.Equal((true, false), (Warns(0.3), Warns(0.02)));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_kendall_test_keeps_its_size_and_power_on_rounded_times()
    {
        // Compared with the family's smooth K, these times gave a size of 1% and a power of 3%.
        var cell = new StudyCell { Family = Family.Gumbel, Tau = 0.5, Rounding = 0.1, Tests = [Test.Kendall], WarpSpeed = true, Samples = 2000 };
        Assert.InRange(One(cell).RejectionRate!.Value, 0.027, 0.073);
        Assert.True(One(cell with { NullFamily = Family.Clayton, Samples = 200 }).RejectionRate > 0.8);
    }

    [Fact]
    public void The_embedding_test_has_the_power_in_Yilmaz_table_3_2()
    {
        var cell = One(new() { Family = Family.Frank, Tau = 0.4, NullFamily = Family.Clayton, Tests = [Test.Embedding], WarpSpeed = true, Samples = 400 });
        Assert.Equal(0.764, cell.RejectionRate!.Value, 0.12);
        Assert.Equal(cell.Rejections["embedding"].RejectionRate, cell.RejectionRate);
    }

    [Fact]
    public void Sequential_estimates_have_the_truth_and_spread_in_Yilmaz_tables_4_1_to_4_3()
    {
        var cell = One(StudyPlan.Read(Path.Combine(Tool.Root, "examples", "studies", "yilmaz-4.json")).Cells
            .First(cell => cell is { Pairs: 100, Tau: 0.4, Method: Method.TwoStage }) with
        { Samples = 150 });
        foreach (var (name, truth, spread) in new[] { ("P(T2>0.7147|T1<=0.5108)", 0.330, 0.065), ("P(T2>0.4724)", 0.8, 0.042), ("logTheta", 0.288, 0.263) })
        {
            Assert.Equal(truth, cell.Estimates[name].Truth!.Value, 0.001);
            Assert.Equal(spread, cell.Estimates[name].StandardDeviation!.Value, 0.25 * spread);
        }
    }

    [Fact]
    public void The_ratio_at_the_true_theta_is_chi_squared_for_a_parametric_fit()
    {
        var cell = One(new() { Family = Family.Frank, Theta = 5, FittedMargins = Margin.Exponential, Tests = [], TrueTheta = true, Samples = 400 });
        Assert.Equal(1, cell.Rejections["true-theta"].Mean!.Value, 0.25);
    }

    [Fact]
    public void Failed_fits_are_counted_and_explained()
    {
        // A member of four pairs has no event with chance 0.8⁴ = 0.41, so at least that share of the fits fails.
        var study = Study.Run(new() { Cells = [new() { Family = Family.Clayton, Tau = 0.2, Pairs = 4, Censoring = 0.8, Tests = [Test.Embedding], WarpSpeed = true, Samples = 100 }] });
        var cell = study.Cells[0];
        Assert.InRange(cell.FailedFits, 41, 99);
        Assert.Equal((100 - cell.FailedFits, cell.FailedFits), (cell.Estimates["tau"].Samples, cell.Estimates["tau"].Failed));
        Assert.Equal(100, cell.Rejections["embedding"].Samples + cell.Rejections["embedding"].Failed + (cell.LeftOut.Count > 0 ? 100 - cell.FailedFits : 0));
        Assert.Contains(study.Warnings, warning => warning.Contains($"failed on {cell.FailedFits} of 100 samples", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(18, "nothing can be rejected")]
    [InlineData(38, "two-sided")]
    public void Too_few_replicates_draw_a_warning(int bootstrap, string cause) => Assert.Contains(
        Study.Run(new() { Cells = [new() { Family = Family.Frank, Tau = 0.5, Pairs = 20, Tests = [Test.FisherZ], Bootstrap = bootstrap, Samples = 2 }] }).Warnings,
        warning => warning.Contains(cause, StringComparison.Ordinal));

    [Theory]
    [InlineData(0.2, 100, 0.6, null, "Both events were seen in only")]
    [InlineData(0.4, 100, 0, 0.2, "times are tied")]
    [InlineData(0.4, 150, 0.3, null, null)]
    public void A_test_warns_where_it_is_known_to_be_off_its_level(double tau, int pairs, double censoring, double? rounding, string? cause)
    {
        var warnings = Simulation.Run(Family.Frank.OfTau(tau), new() { Pairs = pairs, Censoring = censoring, Rounding = rounding })
            .Check(new() { Families = [Family.Frank], Bootstrap = 39 }).Families["frank"].Tests.Values.SelectMany(test => test.Warnings)
            .Where(warning => warning.Contains("p-values of single tests", StringComparison.Ordinal)).Distinct();
        Assert.Equal(cause is null ? [] : [true], warnings.Select(warning => warning.Contains(cause ?? "", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_text_fits_the_terminal()
    {
        using var scratch = new Scratch();
        var text = Tool.Run($"study examples/studies/quick.json --samples 20 --out '{scratch.Folder}'").Has().Output;
        Assert.Contains("verdict", text, StringComparison.Ordinal);
        Assert.All(text.Split('\n'), line => Assert.True(line.Length <= 80, line));
    }

    private static CellResult One(StudyCell cell) => Study.Run(new() { Cells = [cell] }).Cells[0];
}
