using System.Reflection;
using Copula.Bridging;
using Microsoft.DotNet.Interactive.Formatting;

namespace Copula.Unit;

public sealed class InferenceTests
{
    private static readonly string Path = System.IO.Path.Combine(Tool.Root, "data", "retinopathy.csv");
    private static readonly Pairs Eyes = Pairs.Read(Path, new() { Id = "id", Member = "treated", First = "1", Covariates = "treated*adult" });
    private static readonly FitOptions Weibull = new() { Margins = Margin.Weibull, SharedMargins = true };

    // The reference values of the retinopathy study, as in ReferenceTests.
    [Fact]
    public void The_likelihood_of_the_eyes_has_the_reference_maxima()
    {
        var clayton = Likelihood.Of(Eyes, Family.Clayton, Weibull);
        var top = clayton.Maximize();
        Assert.Equal(-825.2573, clayton.At(top.Parameters), 1e-3);
        Assert.Equal(-833.1578, clayton.Fix("theta", 0).Maximize().LogLikelihood, 1e-3);
        Assert.Equal(-833.1578, clayton.Penalise(p => 1e3 * p["theta"]).Maximize().LogLikelihood, 1e-3);
        Assert.Equal(1.0062, Likelihood.Sum(clayton, clayton.Weight(2)).ToEquation().Solve().Parameters["theta"], 1e-3);
        Assert.Equal(Deedle.Frame.ReadCsv(Path).GetColumn<int>("id").Values.Distinct().Cast<object>(), clayton.Scores(top.Parameters).RowKeys);
        Assert.Contains("no free parameter 'rho'", Assert.Throws<CopulaException>(() => clayton.Fix("rho", 0)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_row_equation_reads_the_parameters_of_its_stack()
    {
        var score = Likelihood.Of(Eyes, Family.Clayton, Weibull).ToEquation();
        var tau = Equation.OfRows(Deedle.Frame.ReadCsv(Path), [(Parameter.Real("tau"), 0)], (p, _) => [p["tau"] - (p["theta"] / (p["theta"] + 2))], id: "id");
        var root = Equation.Stack(score, tau).Solve().Estimates;
        var theta = root["theta"].Value;
        Assert.Equal(theta / (theta + 2), root["tau"].Value, 1e-9);
        Assert.Equal(root["theta"].StandardError!.Value * 2 / Math.Pow(theta + 2, 2), root["tau"].StandardError!.Value, 1e-6);
    }

    [Fact]
    public void Replicates_keep_the_data_s_size_and_follow_their_seed()
    {
        var fit = Eyes.Fit(Family.Clayton, Weibull);
        Assert.All(fit.Replicates().Take(3), sample => Assert.Equal(197, sample.Counts.Pairs));
        Assert.Equal(fit.Replicates(5).ElementAt(2).Counts, fit.Replicates(5).Skip(2).First().Counts);
    }

    [Fact]
    public void Every_option_of_the_model_has_a_property_of_its_name_and_the_reverse()
    {
        static string[] Of(params Type[] types) => [.. types.SelectMany(type => type.GetProperties(BindingFlags.Public | BindingFlags.Instance)).Select(property => property.Name).Distinct().Order()];
        Assert.Equal(Of(typeof(Model.Columns)), Of(typeof(Columns)));
        Assert.Equal(Of(typeof(Model.Scenario)), Of(typeof(Scenario)));
        Assert.Equal(Of(typeof(Model.Settings)).Except(["Execution"]), Of(typeof(CheckOptions), typeof(TestOptions)).Except(["Families", "Statistics", "Threads"]));
        string[] ofCell = ["Family", "Tau", "Theta", "Delta", "Gamma", "NullOrientation", "FittedMargins", "SecondFittedMargin", "Cuts", "Knots", "Statistics"];
        Assert.Empty(Of(typeof(StudyCell)).Except(Of(typeof(Model.Scenario), typeof(Model.Settings), typeof(Model.StudyCell))).Except(ofCell));
    }

    [Fact]
    public void Results_are_short_as_text_and_in_a_notebook()
    {
        var fit = Eyes.Fit(Family.Clayton, Weibull);
        var check = Eyes.Check(new() { SharedMargins = true, Families = [Family.Clayton, Family.Frank], Tests = [Test.Kendall], Bootstrap = 19 });
        var test = check.Families["frank"].Tests["kendall"];
        var study = Study.Run(new() { Cells = [new() { Family = Family.Frank, Tau = 0.3, Tests = [], Samples = 5 }] });
        var likelihood = Likelihood.Of(Eyes, Family.Clayton, Weibull);
        (object Value, string Words)[] results =
        [
            (fit, "1.006"), (fit.ToFSharp(), "1.006"), (check, "frank"), (check.ToFSharp(), "frank"), (test, "kendall"), (test.ToFSharp(), "kendall"),
            (check.Families["frank"], "combined"), (fit.Predict(new() { Set = [("treated", "1"), ("adult", "0")] }), "given T1"), (study, "frank"), (study.ToFSharp()[0], "Coverage"), (study.Cells[0], "Coverage"),
            (likelihood, "197 units"), (likelihood.Maximize(), "-825.257"), (likelihood.ToEquation().Solve(), "Std. error"), (Eyes, "197 pairs"),
            (fit.ToCopula(), "theta 1.006"), (Family.Gumbel.OfTau(0.5).Summarize(), "upper tail"), (new CensoringDesign(0.5, 0.2).Plan(), "Pitman"),
        ];
        foreach (var (value, words) in results)
        {
            var (text, html) = (value.ToString()!, value.ToDisplayString("text/html"));
            Assert.True(text.Contains(words, StringComparison.Ordinal) && text.Split('\n').Length < 60, text);
            Assert.True(html.Contains(words, StringComparison.Ordinal) && html.Length < 20_000 && !html.Contains("<details", StringComparison.Ordinal), html[..Math.Min(500, html.Length)]);
        }

        Assert.InRange(fit.ToFrame().ToDisplayString("text/html").Length, 500, 5_000);
        Assert.Contains("157 more rows", fit.CoxSnellResiduals().ToDisplayString("text/html"), StringComparison.Ordinal);
        Assert.Contains("<svg", Report.Of(fit).Plots.Values.First().ToDisplayString("text/html"), StringComparison.Ordinal);
    }

    [Fact]
    public void Names_stay_text_in_a_summary()
    {
        var odd = Margin.OfCumulativeHazard("<b>\u001b", [Parameter.Above("rate", 0)], (p, t) => p[0] * t);
        var fit = Eyes.Fit(Family.Clayton, Weibull with { Margins = odd });
        Assert.DoesNotContain('\u001b', fit.ToString());
        Assert.Contains("&lt;b&gt;", fit.ToDisplayString("text/html"), StringComparison.Ordinal);
    }
}
