using Deedle;

namespace Copula.Unit;

public sealed class PlotTests
{
    private static readonly bool[] AllEvents = [true, true, true, true, true];

    private static readonly Pairs Five = Pairs.FromArrays([1, 2, 3, 4, 5], AllEvents, [2, 1, 4, 3, 5], AllEvents);

    /// <summary>The first Kaplan-Meier curve is 4/5, 8/15 and 4/15 at times 1, 3 and 4.</summary>
    private static readonly Pairs FiveCensored = Pairs.FromArrays([1, 2, 3, 4, 5], [true, false, true, true, false], [2, 1, 4, 3, 5], AllEvents);

    private static readonly Pairs Kidney = Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv"));

    [Fact]
    public void An_event_is_halfway_across_its_step_and_a_censored_time_after_it()
    {
        var plot = Report.Of(FiveCensored.Fit(Family.Frank)).Plots["pairs"];
        Near([0.1, 1 / 3.0, 0.6], Column(plot, "both observed", "x"));
        Near([0.3, 0.7, 0.5], Column(plot, "both observed", "y"));
        Near([0.2, 11 / 15.0], Column(plot, "first censored", "x"));
        Near([0.1, 0.9], Column(plot, "first censored", "y"));
    }

    [Theory]
    [InlineData(Orientation.Survival)]
    [InlineData(Orientation.Cdf)]
    public void Contours_lie_where_the_textbook_density_has_their_level(Orientation orientation)
    {
        var fit = Sample(Family.Clayton, 0.5, 200, 0, orientation).Fit(Family.Clayton, new() { Orientation = orientation });
        var (plot, theta) = (Report.Of(fit).Plots["pairs"], fit.Parameters["theta"].Value);
        double Density(double u, double v) => (1 + theta) * Math.Pow(u * v, -1 - theta) * Math.Pow(Math.Pow(u, -theta) + Math.Pow(v, -theta) - 1, -2 - (1 / theta));
        foreach (var (name, level) in new[] { ("density 0.5", 0.5), ("density 1", 1), ("density 2", 2) })
        {
            var inner = Column(plot, name, "x").Zip(Column(plot, name, "y")).Where(at => at is ( > 0.1 and < 0.9, > 0.1 and < 0.9)).ToArray();
            Assert.True(inner.Length > 10);
            Assert.All(inner, at => Assert.Equal(level, orientation == Orientation.Cdf ? Density(at.First, at.Second) : Density(1 - at.First, 1 - at.Second), 0.03 * level));
        }
    }

    [Fact]
    public void Kaplan_Meier_has_Greenwoods_log_log_band()
    {
        var plot = Report.Of(FiveCensored.Fit(Family.Frank)).Plots["margin1"];
        Near([0, 1, 3, 4, 5], Column(plot, "Kaplan-Meier", "x"));
        Near([1, 0.8, 8 / 15.0, 4 / 15.0, 4 / 15.0], Column(plot, "Kaplan-Meier", "y"));

        // From R's survfit with conf.type = "log-log".
        Near([1, 0.20381, 0.06833, 0.00968, 0.00968], Column(plot, "Kaplan-Meier", "lower"), 1e-5);
        Near([1, 0.96918, 0.86307, 0.68614, 0.68614], Column(plot, "Kaplan-Meier", "upper"), 1e-5);
    }

    [Fact]
    public void A_fitted_margin_is_averaged_over_the_covariates()
    {
        var fit = Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv"), new() { Covariates = "female" }).Fit(Family.Clayton, new() { Margins = Margin.Weibull });
        var (plot, margin) = (Report.Of(fit).Plots["margin2"], fit.Margins[1]);
        double Survival(double t, int female) =>
            Math.Exp(-Math.Pow(t / margin.Parameters["scale"].Value, margin.Parameters["shape"].Value) * Math.Exp(female * margin.Coefficients["female"].Value));
        Near(Column(plot, "fitted weibull margin", "x").Select(t => ((10 * Survival(t, 0)) + (28 * Survival(t, 1))) / 38), Column(plot, "fitted weibull margin", "y"));
    }

    [Fact]
    public void Lambda_is_counted_from_the_pairs_and_Claytons_curves_are_the_textbook_ones()
    {
        var fit = Five.Fit(Family.Clayton);
        var (plots, theta) = (Report.Of(fit).Plots, fit.Parameters["theta"].Value);

        // V is 4/5, 4/5, 2/5, 2/5 and 1/5.
        Near([0, 0, -0.2, 0, -0.2, 0], Column(plots["lambda"], "data", "y"));
        Near(Column(plots["lambda"], "clayton", "x").Select(v => v * (Math.Pow(v, theta) - 1) / theta), Column(plots["lambda"], "clayton", "y"));
        Assert.All(Column(Report.Of(fit).Plots["cross-ratio"], "clayton", "y"), y => Assert.Equal(Math.Log(1 + theta), y, 1e-9));
    }

    [Theory]
    [InlineData(0.3, Orientation.Survival)]
    [InlineData(0, Orientation.Cdf)]
    public void In_a_large_sample_the_data_follow_the_true_family(double censoring, Orientation orientation)
    {
        var plots = Report.Of(Sample(Family.Clayton, 0.5, 600, censoring, orientation).Fit(Family.Clayton, new() { Orientation = orientation })).Plots;
        AssertNearTruth(plots["lambda"], v => v * ((v * v) - 1) / 2);
        AssertNearTruth(plots["cross-ratio"], _ => Math.Log(3));
    }

    [Fact]
    public void A_covariate_of_both_times_is_not_taken_for_dependence()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 400).Select(i => (X: i % 2, First: -Math.Log(random.NextDouble()), Second: -Math.Log(random.NextDouble())));
        using var scratch = new Scratch();
        var path = scratch.Write("data.csv", "x,time1,time2\n" + string.Concat(rows.Select(row => FormattableString.Invariant($"{row.X},{row.First * (1 + (30 * row.X))},{row.Second * (1 + (30 * row.X))}\n"))));
        var pairs = Pairs.Read(path.Trim('\''), new() { Status1 = "none", Status2 = "none", Covariates = "x" });
        AssertNearTruth(Report.Of(pairs.Fit(Family.Frank)).Plots["cross-ratio"], _ => 0);
    }

    [Fact]
    public void Lambda_starts_where_censoring_allows_and_ends_at_exactly_1()
    {
        // The first Kaplan-Meier curve ends at 1/6, and 1/6 + (5/6 × 100)/100 rounds to above 1.
        var pairs = Pairs.FromArrays([1, 2, 3, 4, 5, 6], [.. AllEvents, false], [2, 1, 4, 3, 6, 5], [.. AllEvents, true]);
        var v = Column(Report.Of(pairs.Fit(Family.Clayton)).Plots["lambda"], "clayton", "x");
        Assert.Equal((1 / 6.0, 1), (v[0], v[^1]));
    }

    [Fact]
    public void Skewed_times_get_a_log_scale_and_tied_ones_a_warning()
    {
        var times = Enumerable.Range(0, 40).Select(i => Math.Pow(10, i % 8)).ToArray();
        var events = Array.ConvertAll(times, _ => true);
        var plots = Report.Of(Pairs.FromArrays(times, events, [.. times.Select((_, i) => i + 1.0)], events).Fit(Family.Frank)).Plots;
        Assert.Contains(">time1 (log scale)<", plots["margin1"].ToSvg(), StringComparison.Ordinal);
        Assert.Contains(">time2<", plots["margin2"].ToSvg(), StringComparison.Ordinal);
        Assert.Contains("tied", plots["lambda"].Caption, StringComparison.Ordinal);
    }

    [Fact]
    public void Wangs_transform_is_the_share_of_the_generator()
    {
        var fit = Five.Fit(Family.Clayton);
        var plot = Report.Of(fit).Plots["uv"];
        double Phi(double u) => Math.Pow(u, -fit.Parameters["theta"].Value) - 1;
        Near([0.8, 0.8, 0.4, 0.4, 0.2], Column(plot, "both observed", "x"));
        Near([0, 1, Phi(0.6) / Phi(0.4), 1, 1], Column(plot, "both observed", "y"));
    }

    [Fact]
    public void The_plots_of_a_test_hold_all_its_replicates()
    {
        var check = Kidney.Check(new() { Families = [Family.Clayton], Tests = [Test.Embedding], Bootstrap = 99 });
        var (plots, test) = (Report.Of(check).Plots, check.Families["clayton"].Tests["embedding"]);
        var (middles, counts) = (Column(plots["bootstrap-clayton"], "simulated from clayton", "x"), Column(plots["bootstrap-clayton"], "simulated from clayton", "y"));
        Assert.Equal(99, counts.Sum());
        Assert.Equal(test.ReplicateStatistics.Count(value => value < 2 * middles[0]), counts[0]);
        Near([test.Statistic, test.Statistic], Column(plots["bootstrap-clayton"], "observed", "x"));

        var positive = test.ReplicateStatistics.Where(value => value > 0).Order().ToArray();
        Near(positive, Column(plots["chi-squared"], "replicates", "y"));
        Near(
            positive.Select((_, i) => (i + 0.5) / positive.Length),
            [.. Column(plots["chi-squared"], "replicates", "x").Select(x => MathNet.Numerics.Distributions.ChiSquared.CDF(1, x))]);
    }

    [Fact]
    public void Gap_times_follow_the_time_that_was_asked_for()
    {
        var pairs = Pairs.Read(Path.Combine(Tool.Root, "data/colon.csv"), new() { Design = Design.Sequential, Where = [("arm", "Obs")], ZeroTimes = ZeroTimes.Replace(10) });
        var fit = pairs.Fit(Family.Gumbel, new() { Cure = true, Margins = Margin.LogLogistic }).WithGapTimes(1000);
        var (plots, first, second) = (Report.Of(fit).Plots, fit.Margins[0].Parameters, fit.Margins[1].Parameters);
        static double Cdf(double t, IReadOnlyDictionary<string, Estimate> of) => 1 - (1 / (1 + Math.Pow(t / of["scale"].Value, of["shape"].Value)));
        var (u, theta) = (Cdf(1000, first), fit.Parameters["theta"].Value);
        double Gumbel(double v) => Math.Exp(-Math.Pow(Math.Pow(-Math.Log(u), theta) + Math.Pow(-Math.Log(v), theta), 1 / theta));
        Near(Column(plots["gap-times"], "gumbel", "x").Select(t => 1 - (Gumbel(Cdf(t, second)) / u)), Column(plots["gap-times"], "gumbel", "y"), 1e-7);
        Near(Column(plots["margin2"], "loglogistic margin", "x").Select(t => 1 - Cdf(t, second)), Column(plots["margin2"], "loglogistic margin", "y"));
        Near(Column(plots["margin1"], "fitted loglogistic margin", "x").Select(t => 1 - (first["susceptible"].Value * Cdf(t, first))), Column(plots["margin1"], "fitted loglogistic margin", "y"));
        Assert.All(["no assumed shape, ml", "no assumed shape, two-stage"], name => Assert.NotEmpty(Column(plots["margin2"], name, "y")));
    }

    [Fact]
    public void A_plot_that_does_not_apply_is_named_with_its_reason()
    {
        var report = Report.Of(Kidney.Fit(Family.Clayton, new() { Orientation = Orientation.Cdf }));
        Assert.Equal(["pairs", "margin1", "margin2", "tau"], report.Plots.Keys);
        Assert.Contains("lambda, generator, cross-ratio, uv: under censoring", report.ToHtml(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_fan_falls_as_the_assumed_tau_rises()
    {
        var result = Patients.Read(Path.Combine(Tool.Root, "data/lung-dropout.csv"), new() { Time = "weeks" }).Censoring(new() { Taus = [-0.5, 0, 0.5], Bootstrap = 0 });
        var plot = Report.Of(result).Plots["sensitivity"];
        var (above, plain, below) = (Column(plot, "tau -0.5", "y"), Column(plot, "Kaplan-Meier (tau 0)", "y"), Column(plot, "tau 0.5", "y"));
        Near(result.Sensitivity.KaplanMeier.Survival, plain[1..^1]);
        Assert.All(Enumerable.Range(1, plain.Length / 2), i => Assert.True(above[i] > plain[i] && plain[i] > below[i]));
        Assert.Contains(">weeks<", plot.ToSvg(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_study_tells_size_from_power()
    {
        var cell = new StudyCell { Family = Family.Clayton, Tau = 0.8, Pairs = 50, Samples = 10, Reference = Reference.Asymptotic, Tests = [Test.Embedding] };
        var study = Study.Run(new StudyPlan { Cells = [cell, cell with { Tests = [Test.Independence] }, cell with { NullFamily = Family.Gumbel }] });
        var plots = Report.Of(study).Plots;
        Near([study.Cells[0].RejectionRate!.Value], Column(plots["size"], "embedding", "y"));
        Near([study.Cells[2].RejectionRate!.Value], Column(plots["power"], "embedding", "y"));

        // Wilson's lower limit for 10 of 10 is 10/(10 + 1.96²).
        Near([1], Column(plots["power"], "independence", "y"));
        Near([0.72247], Column(plots["power"], "independence", "lower"), 1e-5);
    }

    [Fact]
    public void At_warp_speed_the_interval_holds_the_error_of_the_critical_value()
    {
        var cell = new StudyCell { Family = Family.Gumbel, NullFamily = Family.Clayton, Tau = 0.4, Pairs = 30, Samples = 40, WarpSpeed = true, Tests = [Test.Shih] };
        var study = Study.Run(new StudyPlan { Cells = [cell] });
        var reach = study.Cells[0].RejectionRate!.Value + (1.9599 * study.Cells[0].StandardError!.Value);
        Assert.InRange(Column(Report.Of(study).Plots["power"], "shih", "upper").Single(), Math.Min(1, reach), 1);
    }

    private static Pairs Sample(Family family, double tau, int pairs, double censoring, Orientation orientation) =>
        Simulation.Run(family.OfTau(tau), new() { Pairs = pairs, Censoring = censoring, Orientation = orientation }, 1);

    /// <summary>Each point is within twice its 95% half-width, about four standard errors, of the truth; and that is narrow enough to tell a cross ratio of 3 from 1.</summary>
    private static void AssertNearTruth(Plot plot, Func<double, double> truth)
    {
        var points = Column(plot, "data", "x").Zip(Column(plot, "data", "y"), Column(plot, "data", "upper")).Where(at => at.First is > 0.02 and < 0.95).ToArray();
        Assert.True(points.Length > 3);
        Assert.All(points, at => Assert.Equal(truth(at.First), at.Second, 2 * (at.Third - at.Second)));
        Assert.InRange(points.Min(at => at.Third - at.Second), 0, Math.Log(3) / 2);
    }

    private static double[] Column(Plot plot, string series, string column)
    {
        var frame = plot.ToFrame();
        var (names, values) = (frame.GetColumn<string>("series"), frame.GetColumn<double>(column).FillMissing(double.MaxValue));
        return [.. names.Keys.Where(row => names[row] == series).Select(row => values[row])];
    }

    private static void Near(IEnumerable<double> expected, double[] actual, double tolerance = 1e-9)
    {
        Assert.NotEmpty(actual);
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
    }
}
