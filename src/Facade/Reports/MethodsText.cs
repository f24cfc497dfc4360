using static Copula.Model.SummaryModule;

namespace Copula;

/// <summary>The sentences of a methods paragraph, for exactly what was run. A null is a sentence that does not apply.</summary>
internal static class MethodsText
{
    /// <summary>The best family's fit, or the one with the lowest AIC.</summary>
    public static FitResult Leader(CheckResult check) => check.Families[check.Best ?? check.Families.Keys.First()].Fit;

    private const string Stopping = "Sampling stopped once more samples could hardly change the decision (compare Besag and Clifford 1991).";

    /// <summary>The tests that ran on any family.</summary>
    public static IEnumerable<Statistic> TestsOf(CheckResult check) =>
        check.Families.Values.SelectMany(family => family.Tests.Values).Select(test => test.Source).Distinct().OrderBy(test => test.Choice);

    public static IEnumerable<string?> Of(CheckResult check)
    {
        var (settings, tests) = (check.Settings, TestsOf(check).ToArray());
        var ran = check.Families.Values.SelectMany(family => family.Tests.Values).ToArray();
        string Drawn(Func<TestResult, bool> counts) =>
            string.Join(" to ", new[] { ran.Where(counts).Min(test => test.Replicates), ran.Where(counts).Max(test => test.Replicates) }.Distinct());
        var ofFit = tests.Where(test => test.Choice != Test.Independence).Select(test => Describe(test, [(check.Data.BothObserved < check.Data.Pairs, settings.Imputations, settings.JointSurvival)])).ToArray();
        return
        [
            .. Model.Methods.ofFit(check.Families.Keys.ToFSharpList(), Leader(check).Core),
            ofFit.Length == 0 ? null : $"Where they applied, we ran these tests of fit: {string.Join("; ", ofFit)}.",
            ofFit.Length == 0 ? null : $"P-values came from {Drawn(test => test.Source.Choice != Test.Independence)} samples drawn from each fitted model, censored as the data were, and fitted again (Yilmaz 2009).",
            ran.Any(test => test.Replicates < settings.Bootstrap) ? Stopping : null,
            ofFit.Length < 2 ? null : "A family's overall p-value came from the sum of 1/√p over its tests, with more weight on those that rest on the likelihood, calibrated on the same samples.",
            ofFit.Length == 0 ? null : $"We rejected a family at a p-value of {digits(4, settings.Alpha)} or less, and chose the lowest AIC among the rest.",
            ofFit.Length == 0 ? "We chose the family with the lowest AIC." : null,
            check.Search.Count > check.Families.Count ? $"We fitted {check.Search.Count} families in all, and let one displace the Clayton, Gumbel, Frank and Joe families only if those were rejected or its AIC was lower by 4, and by 3 more for each further parameter." : null,
            check.Answer.Plausible.Count > 1 ? $"The interval for tau{(check.Answer.Core.Ratios.IsEmpty ? "" : ", and that of any effect that rests on the copula,")} spans the families whose AIC was within 6 of the lowest." : null,
            check.MarginTests.Count > 0 ? "Each parametric margin was tested against a spline (Royston and Parmar 2002) by a bootstrapped likelihood ratio." : null,
            check.Comparisons.Count == 0 ? null : "We compared the best family with the others by their likelihood ratio (Chen and Fan 2005).",
            tests.Contains(Statistic.Of(Test.Independence)) ? $"Independence was tested by the likelihood ratio, on {Drawn(test => test.Source.Choice == Test.Independence)} samples drawn with independent times." : null,
            .. check.Answer.Core.Methods,
        ];
    }

    public static IEnumerable<string?> Of(CensoringResult result)
    {
        var settings = result.Settings;
        var sources = result.Tests.Values.SelectMany(tests => new[] { tests.Parametric, tests.Semiparametric }).Concat(result.FullScoreTests.Values).OfType<ScoreTest>()
            .Select(test => test.Reference == Reference.Bootstrap ? $"{test.Replicates} bootstrap samples" : "the normal distribution").Distinct().ToArray();
        var ofEffects = settings.Margins == Margin.Cox
            ? "proportional hazards margins of no assumed shape (Cox 1972), in which tied events and dropouts were interleaved"
            : $"{CensoringPage.TestedMargins(result)} margins";
        return
        [
            "We joined the survival functions of the times to the event and to dropout by a copula, and took any other censoring to be independent of both.",
            result.Effects.Count == 0 ? null : $"The effects of {result.Covariates} came from maximum likelihood with the copula held at each tau, and with {ofEffects}. The event and dropout each had their own coefficients, whose intervals are Wald's.",
            $"We tested independence by the score tests of Saïd, Ghazzali and Rivest, with {CensoringPage.TestedMargins(result)} margins and a {Names.Of(settings.Alternative)} alternative.",
            settings.Conventions == Conventions.Published ? "Variances and ties followed that paper." : "The scores' variances were estimated from the numbers at risk.",
            sources.Length == 0 ? null : $"P-values came from {string.Join(" or ", sources)}{(sources.Length > 1 ? ", as the table shows" : "")}.",
            $"We estimated the {settings.Family} copula by maximum likelihood and by maximum pseudo-likelihood.",
            "Survival under each assumed tau was found by the copula-graphic estimator (Zheng and Klein 1995; Rivest and Wells 2001).",
            result.Arms is null ? null : "Restricted means are the areas under each arm's curves, with intervals, if any, from resampling within arms.",
            result.Sensitivity.KaplanMeier.Lower.Count == 0 ? null : $"The curves' bands and the intervals of tau came from {settings.Bootstrap} bootstrap samples of the patients; the latter also span the likelihood-ratio region.",
        ];
    }

    public static IEnumerable<string?> Of(IReadOnlyList<CellResult> cells)
    {
        string Each(Func<CellResult, string> text) => string.Join(" or ", cells.Select(text).Distinct());
        var ran = cells.SelectMany(cell => (cell.AllTests ?? Statistic.All).Where(test => cell.Rejections.ContainsKey(test.Name)).Select(test => (Cell: cell, Test: test))).ToArray();
        var tests = ran.GroupBy(run => run.Test, run => (run.Cell.Censored > 0, run.Cell.Imputations, run.Cell.JointSurvival)).OrderBy(runs => runs.Key.Choice)
            .Select(runs => Describe(runs.Key, [.. runs]));
        var references = ran.Select(run => run.Cell switch
        {
            { WarpSpeed: true } => "one bootstrap replicate for each sample, pooled over the cell (Giacomini, Politis and White 2013)",
            { Reference: Reference.Asymptotic } => "large-sample theory",
            { Reference: Reference.ScaledChiSquared } => $"a scaled chi-squared fitted to {run.Cell.Bootstrap} bootstrap replicates for each sample (Yilmaz 2009)",
            { StopsEarly: true } => $"up to {run.Cell.Bootstrap} bootstrap replicates for each sample (Yilmaz 2009), which stopped once the verdict was settled",
            _ => $"{run.Cell.Bootstrap} bootstrap replicates for each sample (Yilmaz 2009)",
        }).Distinct();
        return
        [
            $"In each cell we drew {Each(cell => $"{cell.Samples}")} samples of {Each(cell => $"{cell.Pairs}")} {Each(cell => cell.Core.Units)} from the {Each(cell => cell.Family.Name)} copula.",
            $"We fitted the {Each(cell => cell.NullFamily!.Name)} copula with {Each(cell => cell.FittedMargins?.Name ?? "rank-based")} margins.",
            ran.Length == 0 ? null : $"We ran these tests at the {Each(cell => percent(cell.Alpha))} level: {string.Join("; ", tests)}. P-values came from {string.Join(", or from ", references)}.",
            cells.Any(cell => cell.Reference == Reference.Bootstrap && cell.Rejections.Keys.Except([Names.Of(Test.Independence), "true-theta"]).Count() > 1)
                ? "The verdict took the sum of 1/√p over the tests, with more weight on those that rest on the likelihood, calibrated on the same replicates."
                : null,
            cells.Any(cell => cell.TrueTheta) ? "The true theta was tested by its likelihood ratio, against chi-squared with one degree of freedom." : null,
        ];
    }

    /// <summary>A test, its sources and the options that it ran with. A study can have several values of each.</summary>
    private static string Describe(Statistic test, IReadOnlyList<(bool IsCensored, int Imputations, JointSurvival Joint)> runs)
    {
        var imputations = string.Join(" or ", runs.Where(run => run.IsCensored).Select(run => run.Imputations).Distinct());
        return $"{test.Name}, {test.Description}" + test.Choice switch
        {
            Test.FisherZ when imputations.Length > 0 => $", with {imputations} imputations of censored pairs",
            Test.Concordance when runs.Any(run => run.Joint == JointSurvival.Dabrowska) => " with the joint survival estimate of Dabrowska (1988)",
            _ => "",
        };
    }
}
