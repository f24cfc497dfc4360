namespace Copula.Unit.Predicting;

public class HandValueTests
{
    /// <summary>Clayton with theta 2, and exponential margins with scales 1 and 2, written as the manual describes.</summary>
    private const string ByHand = """
        {"formatVersion": 1, "model": {
          "family": {"name": "clayton", "builtIn": true, "check": 0.27854301},
          "design": "parallel", "orientation": "survival", "level": 0.9, "cure": false, "truncate": null, "longestTotal": null, "warnings": [],
          "dependence": NONE,
          "members": [{"name": "a", "firstEntry": 0, "lastTime": 5, "gridEnd": 3, "covariates": NONE},
                      {"name": "b", "firstEntry": 0, "lastTime": 9, "gridEnd": 6, "covariates": NONE}],
          "margins": [{"margin": "exponential"}, {"margin": "exponential"}],
          "estimates": [{"name": "copula: theta", "value": 2, "covariance": [0.09]},
                        {"name": "margin1: log scale", "value": 0, "covariance": [0.006, 0.01]},
                        {"name": "margin2: log scale", "value": 0.6931471805599453, "covariance": [-0.003, 0.008, 0.04]}]}}
        """;

    private static readonly double[,] Covariance = { { 0.09, 0.006, -0.003 }, { 0.006, 0.01, 0.008 }, { -0.003, 0.008, 0.04 } };

    [Theory]
    [InlineData(Orientation.Survival)]
    [InlineData(Orientation.Cdf)]
    [InlineData(Orientation.CdfSurvival)]
    [InlineData(Orientation.SurvivalCdf)]
    public void Every_probability_has_its_textbook_value_and_interval(Orientation orientation)
    {
        double[] estimates = [2, 0, Math.Log(2)];
        var predictions = Open(orientation).Predict(new() { At = [(0.7, 2.2)] }).Predictions;

        Assert.Equal(Enum.GetValues<Probability>().TakeWhile(probability => probability != Probability.Incidence), predictions.Select(prediction => prediction.Probability));
        Assert.All(predictions, prediction =>
        {
            double Moved(int k, double step) => Textbook(prediction.Probability, orientation, [.. estimates.Select((x, i) => i == k ? x + step : x)]);
            var slopes = Enumerable.Range(0, 3).Select(k => (Moved(k, 1e-3) - Moved(k, -1e-3)) / 2e-3).ToArray();
            var error = Math.Sqrt(Enumerable.Range(0, 9).Sum(k => slopes[k / 3] * slopes[k % 3] * Covariance[k / 3, k % 3]));
            var (value, found) = (Moved(0, 0), prediction.Value!);
            var stretch = Math.Exp(1.6448536 * error / (value * -Math.Log(value)));
            Assert.Equal(value, found.Value, 1e-8);
            Assert.Equal(error, found.StandardError!.Value, 1e-6);
            Assert.Equal(Math.Pow(value, stretch), found.Lower!.Value, 1e-5);
            Assert.Equal(Math.Pow(value, 1 / stretch), found.Upper!.Value, 1e-5);
        });
    }

    [Fact]
    public void A_condition_far_in_the_tail_has_its_value_or_none()
    {
        // With S1 = S2 = exp(−20), Clayton's C(S1, S2)/S1 is 2^(−1/theta).
        var result = Open(Orientation.Survival).Predict(new() { At = [(20, 40), (1e20, 1)], Probabilities = [Probability.SecondGivenFirstAfter] });
        Assert.Equal(Math.Sqrt(0.5), result.Predictions[0].Value!.Value, 1e-9);
        Assert.Null(result.Predictions[1].Value);
    }

    [Fact]
    public void At_time_zero_survival_is_certain_and_an_event_is_no_condition()
    {
        var result = Open(Orientation.Cdf).Predict(new() { At = [(0, 2)] });
        var values = result.Predictions.ToDictionary(prediction => prediction.Probability, prediction => prediction.Value);
        Assert.Equal(new Estimate(1, 0, 1, 1), values[Probability.First]);
        Assert.Equal(Math.Exp(-1), values[Probability.Joint]!.Value, 1e-12);
        Assert.Equal(values[Probability.Second], values[Probability.SecondGivenFirstAfter]);
        Assert.Null(values[Probability.SecondGivenFirstBy]);
        Assert.Null(values[Probability.SecondGivenFirstAt]);
        Assert.Contains("no estimate for 2 predictions", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    // R survival: survfit(Surv(time1, status1) ~ 1, conf.type = "log-log").
    [Theory]
    [InlineData(30, 0.6075789474, 0.08201279478, 0.4285520692, 0.7460180635)]
    [InlineData(150, 0.3282239211, 0.08210288244, 0.1772950839, 0.4879999569)]
    public void A_Kaplan_Meier_margin_has_Greenwoods_interval(double time, double value, double error, double lower, double upper)
    {
        var found = First(Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv")).Fit(Family.Gumbel), time);
        Assert.Equal([value, error, lower, upper], [found.Value, found.StandardError!.Value, found.Lower!.Value, found.Upper!.Value], (a, b) => Math.Abs(a - b) < 1e-9);
    }

    // R survival: survfit(coxph(Surv(time, status) ~ treated * adult), newdata).
    [Fact]
    public void A_Cox_margin_has_the_survival_that_R_gives()
    {
        var saved = SavedFit.FromJson(Tool.Json($"fit {Tool.Drs} --family clayton").Has().Output);
        var found = saved.Predict(new() { At = [(24, 36)], Set = [("treated1", "1"), ("treated2", "0"), ("adult", "1")] }).Predictions;
        Assert.Equal(0.85764962, found[0].Value!.Value, 1e-7);
        Assert.Equal(0.48653162, found[1].Value!.Value, 1e-7);
    }

    [Theory]
    [InlineData(500, 1e-10, 1e-8)]
    [InlineData(25_000, 3e-4, 0.01)]
    public void Between_knots_and_saved_steps_an_uncensored_margin_is_a_binomial_share(int count, double tolerance, double relative)
    {
        var random = new Random(4);
        var times = Enumerable.Range(0, count).Select(_ => new Population().Draw(random, false)).ToArray();
        var seen = Enumerable.Repeat(true, count).ToArray();
        var fit = Pairs.FromArrays([.. times.Select(pair => pair.First)], seen, [.. times.Select(pair => pair.Second)], seen).Fit(Family.Clayton);

        Assert.InRange(fit.ToJson().Length, 0, 400_000);
        foreach (var time in new[] { 0.1, 0.37, 0.9, 1.4, 2.1 })
        {
            var (share, found) = ((double)times.Count(pair => pair.First > time) / count, First(fit, time));
            Assert.Equal(share, found.Value, tolerance);
            Assert.Equal(1, found.StandardError!.Value / Math.Sqrt(share * (1 - share) / count), relative);
        }
    }

    [Fact]
    public void An_event_at_a_tied_time_is_the_whole_step()
    {
        var fit = Pairs.FromArrays([1, 2, 2, 2, 3, 4], [true, true, true, true, true, false], [1, 3, 1, 4, 2, 5], [true, true, true, true, true, true]).Fit(Family.Clayton);
        var theta = fit.Parameters["theta"].Value;

        // S1 falls from 5/6 to 2/6 at time 2, and S2 is 3/6 at time 2.5.
        var expected = (Clayton(5.0 / 6, 0.5, theta) - Clayton(2.0 / 6, 0.5, theta)) / 0.5;
        Assert.Equal(expected, fit.Predict(new() { At = [(2, 2.5)], Probabilities = [Probability.SecondGivenFirstAt] }).Predictions[0].Value!.Value, 1e-10);
    }

    [Fact]
    public void Between_visits_Turnbulls_curve_is_interpolated_and_says_so()
    {
        // The first member's masses are 2/8 in (0, 2], 4/8 in (2, 4] and 2/8 in (5, 6].
        using var scratch = new Scratch();
        var data = scratch.Write("visits.csv", "a,b,c,d\n0,2,0,1\n0,2,1,2\n2,4,0,1\n2,4,1,2\n2,4,2,3\n2,4,1,2\n5,6,2,3\n5,6,1,2\n");
        var saved = SavedFit.FromJson(Tool.Json($"fit {data} --left1 a --right1 b --left2 c --right2 d --margins km --family frank --bootstrap 20").Has().Output);
        var found = saved.Predict(new() { Times1 = [2, 3, 4.5, 5.5, 6], Times2 = [1], Probabilities = [Probability.First] }).Predictions;

        Assert.Equal([0.75, Math.Sqrt(0.75 * 0.25), 0.25, -1, 0], found.Select(one => one.Value?.Value ?? -1), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal([false, true, false, true, false], found.Select(one => one.Extrapolated));
    }

    [Fact]
    public void Covariates_give_the_survival_that_the_reported_coefficients_imply()
    {
        var columns = new Columns { Covariates = "female*log(age) + disease" };
        var fit = Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv"), columns).Fit(Family.Clayton, new() { Margins = Margin.Weibull, SharedMargins = true });
        var (baseline, beta) = (fit.Margins[0].Parameters, fit.Margins[0].Coefficients);
        double Survival(double time, double age) => Math.Exp(-Math.Pow(time / baseline["scale"].Value, baseline["shape"].Value)
            * Math.Exp(beta["female"].Value + beta["diseasePKD"].Value + ((beta["log(age)"].Value + beta["female:log(age)"].Value) * Math.Log(age))));

        var found = fit.Predict(new() { At = [(60, 90)], Set = [("female", "1"), ("Disease", "pkd"), ("age1", "30"), ("age2", "55")] }).Predictions;
        Assert.Equal(Survival(60, 30), found[0].Value!.Value, 1e-10);
        Assert.Equal(Survival(90, 55), found[1].Value!.Value, 1e-10);
    }

    private static Estimate First(FitResult fit, double time) => fit.Predict(new() { At = [(time, 0)], Probabilities = [Probability.First] }).Predictions[0].Value!;

    private static SavedFit Open(Orientation orientation) => SavedFit.FromJson(ByHand
        .Replace("NONE", """{"formula": "", "levels": {}, "columns": [], "centres": [], "least": [], "greatest": []}""", StringComparison.Ordinal)
        .Replace("survival", Names.Of(orientation), StringComparison.Ordinal));

    private static double Clayton(double u, double v, double theta) => Math.Pow(Math.Pow(u, -theta) + Math.Pow(v, -theta) - 1, -1 / theta);

    private static double Textbook(Probability probability, Orientation orientation, double[] estimates)
    {
        var (a, b) = (Math.Exp(-0.7 / Math.Exp(estimates[1])), Math.Exp(-2.2 / Math.Exp(estimates[2])));
        double Joint(double first, double second) => orientation switch
        {
            Orientation.Survival => Clayton(first, second, estimates[0]),
            Orientation.Cdf => first + second - 1 + Clayton(1 - first, 1 - second, estimates[0]),
            Orientation.CdfSurvival => second - Clayton(1 - first, second, estimates[0]),
            _ => first - Clayton(first, 1 - second, estimates[0]),
        };
        return probability switch
        {
            Probability.First => a,
            Probability.Second => b,
            Probability.Joint => Joint(a, b),
            Probability.SecondGivenFirstAt => (Joint(a + 1e-5, b) - Joint(a - 1e-5, b)) / 2e-5,
            Probability.SecondGivenFirstBy => (b - Joint(a, b)) / (1 - a),
            Probability.SecondGivenFirstAfter => Joint(a, b) / a,
            Probability.FirstGivenSecondAt => (Joint(a, b + 1e-5) - Joint(a, b - 1e-5)) / 2e-5,
            Probability.FirstGivenSecondBy => (a - Joint(a, b)) / (1 - b),
            _ => Joint(a, b) / b,
        };
    }
}
