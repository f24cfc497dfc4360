using System.Text;

namespace Copula.Unit.Predicting;

public class SavedCheckTests
{
    private const string Quick = "--families clayton,frank --tests embedding --bootstrap 39";

    [Fact]
    public void A_saved_check_predicts_as_the_live_one_and_spans_its_leading_fit()
    {
        var check = Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv")).Check(new() { Tests = [Test.Embedding], Bootstrap = 19 });
        var options = new PredictionOptions { History = [History.By(60), History.After(10)], Ahead = [50], Mean = 150, Quantiles = [0.5] };
        var (spanned, alone) = (check.Predict(options).Outlooks[0].Second!.Mean!, check.Families[check.Best!].Fit.Predict(options).Outlooks[0].Second!.Mean!);

        Assert.Equal(check.Predict(options).ToJson(), SavedFit.FromJson(check.ToJson()).Predict(options).ToJson());
        Assert.Equal(alone.Value, spanned.Value);
        Assert.True(spanned.Lower < alone.Lower && spanned.Upper > alone.Upper);
        Assert.Contains("landmark-early", Report.Of(check).Plots.Keys);
        Assert.Equal(["outlook-second"], Report.Of(check.Predict(options)).Plots.Keys);
    }

    [Fact]
    public void Where_no_family_is_true_the_interval_reaches_to_the_data_and_says_so()
    {
        // A frailty of 1 or 12 in equal shares. A first event at 0.2 tells the odds of the two kinds.
        var random = new Random(1);
        double[] Draw() => [.. Enumerable.Range(0, 4000).Select(i => -Math.Log(1 - random.NextDouble()) / (i % 2 == 0 ? 1 : 12))];
        var (first, second, seen) = (Draw(), Draw(), Enumerable.Repeat(true, 4000).ToArray());
        var truth = (Math.Exp(-0.8) + (12 * Math.Exp(-12 * 0.8))) / (Math.Exp(-0.5) + (12 * Math.Exp(-12 * 0.5)));
        var check = Pairs.FromArrays(first, seen, second, seen).Check(new() { Families = [Family.Frank], Tests = [] });
        var result = check.Predict(new() { At = [(0.5, 0.3)], Probabilities = [Probability.SecondGivenFirstAt, Probability.SecondGivenFirstBy] });

        Assert.InRange(truth, result.Predictions[0].Value!.Lower!.Value, result.Predictions[0].Value!.Upper!.Value);
        Assert.Equal(first.Zip(second).Where(pair => pair.First <= 0.5).Average(pair => pair.Second > 0.3 ? 1 : 0), result.Predictions[1].Landmark!.Value, 0.003);
        Assert.Contains(result.Warnings, warning => warning.StartsWith("The model and the data differ", StringComparison.Ordinal));
    }

    [Fact]
    public void A_steep_curve_is_not_blurred_by_the_landmarks_window()
    {
        // Clayton's copula with theta = 6 and unit exponential margins.
        var random = new Random(1);
        var first = Enumerable.Range(0, 4000).Select(_ => -Math.Log(1 - random.NextDouble())).ToArray();
        var second = first.Select(time => Math.Log(((Math.Pow(1 - random.NextDouble(), -6.0 / 7) - 1) * Math.Exp(6 * time)) + 1) / 6).ToArray();
        var seen = first.Select(_ => true).ToArray();
        var saved = SavedFit.FromJson(Pairs.FromArrays(first, seen, second, seen).Check(new() { Families = [Family.Clayton], Tests = [] }).ToJson());
        double[] ahead = [1.6, 2.4];
        var values = saved.Predict(new() { History = [History.At(2), History.After(0)], Ahead = ahead }).Outlooks[0].Second!.Survival;

        Assert.All(ahead.Zip(values), one => Assert.Equal(Math.Pow(1 + ((Math.Exp(6 * one.First) - 1) / Math.Exp(12)), -7.0 / 6), one.Second.Landmark!.Value, 0.05));
        Assert.DoesNotContain(saved.Predict(new() { At = [(1, 0.5)], Probabilities = [Probability.Joint] }).Warnings, warning => warning.Contains("no landmark", StringComparison.Ordinal));
    }

    [Fact]
    public void Outlooks_that_the_data_show_directly_have_landmarks_and_the_rest_a_warning()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 2000).Select(i => i % 2 == 0 ? 0.3 : 3)
            .Select(rate => (A: -Math.Log(1 - random.NextDouble()) / rate, B: -2 * Math.Log(1 - random.NextDouble()) / rate)).ToArray();
        byte[] Saved(string design, Func<double, double, string> first) => Encoding.UTF8.GetBytes(Tool.Run(
            $"check - --design {design} --families clayton --tests embedding --bootstrap 1 --method two-stage --json",
            Encoding.UTF8.GetBytes("time1,status1,time2,status2\n" + string.Concat(rows.Select(row => FormattableString.Invariant($"{first(row.A, row.B)},{row.B},1\n"))))).Has().Output);
        var pairs = Saved("parallel", (a, _) => FormattableString.Invariant($"{a},1"));
        var wedge = Saved("semi-competing", (a, b) => FormattableString.Invariant($"{Math.Min(a, b)},{(a < b ? 1 : 0)}"));
        double Landmark(byte[] saved, string history, string of) =>
            Tool.Run($"predict - --history {history} --ahead 1 --json", saved).Number($"outlooks.0.{of}.survival.0.landmark.estimate");
        var neither = rows.Where(row => row.A > 1 && row.B > 1).ToArray();

        Assert.Equal(neither.Average(row => row.A > 2 || row.B > 2 ? 1.0 : 0), Landmark(pairs, "1+,1+", "later"), 0.01);
        Assert.All([pairs, wedge], saved => Assert.Equal(neither.Average(row => row.A > 2 && row.B > 2 ? 1.0 : 0), Landmark(saved, "1+,1+", "earlier"), 0.02));
        Assert.Equal(rows.Where(row => row.A <= 1 && row.B > 1).Average(row => row.B > 2 ? 1.0 : 0), Landmark(wedge, "1-,1+", "second"), 0.02);
        Assert.Contains("other landmarks differ", Tool.Run("predict - --at 1,2 --probabilities joint", pairs).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void An_outlook_with_a_cure_says_whom_it_counts_and_that_no_median_exists()
    {
        var outcome = Tool.Run($"predict '{Path.Combine(Tool.Root, "tests/Unit/Fixtures/v1/cure.json")}' --history 1500+,0+ --quantiles 0.5 --json");
        Assert.Contains("gap that starts when T1 comes", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("T2 count only the susceptible", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("does not exist", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_check_that_mended_its_margins_predicts_from_the_splines() =>
        Tool.Json($"check data/bmt.csv --design semi-competing --margins exponential {Quick}").Has("prediction.model.margins.1.margin = spline");

    [Fact]
    public void A_check_that_added_terms_says_why_it_cannot_predict()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 600).Select(k => FormattableString.Invariant($"{k / 3},{(k % 3) + 1},{-Math.Log(1 - random.NextDouble()) / Math.Pow(3, k % 3)},1"));
        using var scratch = new Scratch();
        var data = scratch.Write("gaps.csv", string.Join('\n', rows.Prepend("id,episode,time,status")));
        Predict($"{data} --design recurrent --id id --member episode", "--history 1,0+").Fails(2, "cannot predict", "from episode 2");
    }

    [Theory]
    [InlineData("data/rats.csv --design clusters --id id", "")]
    [InlineData("data/bmt.csv --design semi-competing --covariates fab", "--set fab=1")]
    public void Without_a_valid_landmark_the_interval_is_said_to_rest_on_the_families(string data, string covariates)
    {
        var outcome = Predict(data, $"--history 70+,70+ --ahead 20 {covariates} --json").Has("outlooks.0.second.survival.0.landmark = null");
        Assert.Contains("rest on those families", outcome.Output, StringComparison.Ordinal);
    }

    private static Outcome Predict(string data, string request) => Tool.Run($"predict - {request}", Encoding.UTF8.GetBytes(Tool.Json($"check {data} {Quick}").Has().Output));
}
