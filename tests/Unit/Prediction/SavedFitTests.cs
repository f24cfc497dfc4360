using System.Text;
using System.Text.Json.Nodes;

namespace Copula.Unit.Predicting;

public class SavedFitTests
{
    private static readonly PredictionOptions Request = new() { Grid = 2, Set = [("female", "1"), ("disease", "GN")] };

    private static readonly Lazy<string> Saved = new(() =>
        Tool.Json("fit data/kidney.csv --family clayton --margins cox,piecewise --covariates female+disease --dependence female").Has().Output);

    [Theory]
    [InlineData("cox", Method.TwoStage, Intervals.Analytic)]
    [InlineData("cox", Method.MaximumLikelihood, Intervals.Analytic)]
    [InlineData("lognormal", Method.MaximumLikelihood, Intervals.Analytic)]
    [InlineData("piecewise", Method.TwoStage, Intervals.Bootstrap)]
    public void A_saved_fit_predicts_as_the_live_one(string margins, Method method, Intervals intervals)
    {
        var fit = Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv"), new() { Covariates = "female + disease", Dependence = "female" })
            .Fit(Family.Frank, new() { Margins = Margin.Parse(margins), Method = method, Intervals = intervals, Bootstrap = 20 });
        var live = fit.Predict(Request);

        Assert.Contains(live.Predictions, prediction => prediction.Value?.Upper > prediction.Value?.Lower);
        Assert.Equal(live.ToJson(), SavedFit.FromJson(fit.ToJson()).Predict(Request).ToJson());
    }

    [Fact]
    public void A_fit_within_a_check_predicts_as_it_does_alone()
    {
        var pairs = Pairs.Read(Path.Combine(Tool.Root, "data/kidney.csv"));
        var check = pairs.Check(new() { Families = [Family.Gumbel], Tests = [Test.Embedding], Bootstrap = 19 });

        Assert.Equal(pairs.Fit(Family.Gumbel).Predict().Predictions, check.Families["gumbel"].Fit.Predict().Predictions);
        Assert.Null(JsonNode.Parse(check.ToJson())!["families"]!["gumbel"]!["fit"]!["model"]);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("time1,status1\n1,1", "not JSON")]
    [InlineData("[1, 2]", "not a saved fit")]
    [InlineData("""{"formatVersion": 1, "best": "frank"}""", "a check by an earlier version")]
    [InlineData("""{"formatVersion": 1, "prediction": {"version": 2}}""", "check has format version 2")]
    [InlineData("""{"formatVersion": 2, "model": "anything"}""", "format version 2")]
    [InlineData("""{"formatVersion": 0.5}""", "formatVersion must be a whole number")]
    [InlineData("""{"formatVersion": 1, "formatVersion": 1}""", "damaged")]
    [InlineData("""{"formatVersion": 1, "model": {"design": "\ud800"}}""", "damaged")]
    public void Other_text_is_refused(string text, string message) => Predict(text).Fails(2, message);

    [Fact]
    public void A_file_that_is_cut_short_or_absent_is_refused()
    {
        Predict(Saved.Value[..(Saved.Value.Length / 2)]).Fails(2, "cut short at line");
        Tool.Run("predict data/absent.json").Fails(2, "Cannot read", "absent.json");
        Tool.Run("predict data/").Fails(2, "It is a folder");
    }

    [Theory]
    [InlineData("level", "95", "model.level must be between 0 and 1")]
    [InlineData("orientation", "\"up\"", "model.orientation must be one of survival, cdf")]
    [InlineData("family.name", "\"gumbel\"", "model.family does not agree")]
    [InlineData("family.builtIn", "false", "SavedFit.ofJson [ family ]")]
    [InlineData("estimates.0.value", "3", "model.family does not agree")]
    [InlineData("estimates.1.covariance", "[0]", "model.estimates[1].covariance must have 2 items, not 1")]
    [InlineData("estimates.1.covariance", "[0, -1]", "not a row of a covariance matrix")]
    [InlineData("estimates.1.covariance", "[1e30, 1]", "not a row of a covariance matrix")]
    [InlineData("estimates.2.value", "1e999", "model.estimates[2].value must be a number")]
    [InlineData("margins.0.times.0", "1e6", "model.margins[0].times must be in increasing order")]
    [InlineData("margins.0.hazard", "[1]", "model.margins[0].hazard must have")]
    [InlineData("margins.1.margin", "\"weibull\"", "model.estimates must be named")]
    [InlineData("members.0.covariates.formula", "\"female\"", "are not those of the formula")]
    [InlineData("members.0.covariates.formula", "\"female+\"", "formula cannot be read")]
    public void Damage_is_named(string path, string value, string message)
    {
        var root = JsonNode.Parse(Saved.Value)!;
        var keys = path.Split('.');
        keys.Aggregate(root["model"]!, (node, key) => (int.TryParse(key, out var index) ? node[index] : node[key])!).ReplaceWith(JsonNode.Parse(value));
        Predict(root.ToJsonString()).Fails(2, message);
    }

    [Fact]
    public void No_single_change_causes_anything_but_an_answer_or_a_clear_error()
    {
        var root = new JsonObject { ["formatVersion"] = 1, ["model"] = JsonNode.Parse(Saved.Value)!["model"]!.DeepClone() };
        static IEnumerable<JsonNode> Within(JsonNode? node) => node switch
        {
            JsonObject fields => fields.SelectMany(field => Within(field.Value)).Prepend(node),
            JsonArray items => items.Take(1).Concat(items.Skip(1).TakeLast(1)).SelectMany(Within).Prepend(node),
            _ => node is null ? [] : [node],
        };

        var refused = 0;
        foreach (var place in Enumerable.Range(1, Within(root).Count() - 1))
        {
            foreach (var value in new[] { "[]", "\"x\"", "0", "1e300" })
            {
                var copy = root.DeepClone();
                Within(copy).ElementAt(place).ReplaceWith(JsonNode.Parse(value));
                try
                {
                    var result = SavedFit.FromJson(copy.ToJsonString()).Predict(Request);
                    Assert.All(result.Predictions, prediction => Assert.InRange(prediction.Value?.Value ?? 0, 0, 1));
                    Assert.NotEmpty(result.ToJson());
                }
                catch (CopulaException)
                {
                    refused++;
                }
            }
        }

        Assert.True(refused > 200, $"Only {refused} were refused.");
    }

    [Fact]
    public void A_file_that_a_shell_wrote_as_UTF_16_opens() =>
        Tool.Run("predict - --set female=1 --set disease=GN --json", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Saved.Value)]).Has("family = clayton");

    private static Outcome Predict(string json) => Tool.Run("predict - --set female=1 --set disease=GN", Encoding.UTF8.GetBytes(json));
}
