using static Copula.Model.SummaryModule;
using static Copula.Shown;

namespace Copula;

/// <summary>What the pages of a check and of a fit add to their summaries.</summary>
internal static class PairsPages
{
    private const string Copulas =
        "A copula describes how two times depend on each other, apart from how each is distributed alone (its margin). "
        + "Each family of copulas is one pattern of dependence: some tie early events together, some late ones. "
        + "Kendall's tau measures the strength. Theta is on a family's own scale, so compare families by tau.";

    public static Document Of(FitResult fit)
    {
        var page = new Document($"The {fit.Family} copula of {fit.Core.Subject}", fit);
        page.Sections(("Data", Data(fit)), ("Estimates", Lines(Copulas)));
        return page;
    }

    public static Document Of(CheckResult check)
    {
        var leader = MethodsText.Leader(check);
        var page = new Document($"The dependence between {leader.Core.Subject}", check);
        var reading = Paragraph(
            "A lower AIC is a better fit, and a difference under about 2 means little.",
            $"The p-value sums up the tests of fit: at {digits(4, check.Settings.Alpha)} or less the family is rejected. A family that is not rejected has not been shown to be right.");
        page.Sections(("Data", Data(leader)), ("Estimates", Concat(Lines(Copulas), reading)));
        if (check.Search.Count > check.Families.Count)
        {
            page.Add(
                Lines("These are all the families that were fitted. A name such as gumbel:cdf is the family turned, so that its strong end lies at the other end of time."),
                Table(["Family fitted", "Tau", "AIC"], check.Search.Select(fit => new[] { fit.Family, decimals(2, fit.Tau), decimals(1, fit.Aic) })));
        }

        page.Add(Items("Families that could not be fitted:", check.Failures.Select(failure => $"{failure.Key}: {failure.Value}")));
        Tests(page, check);
        return page;
    }

    private static Model.Summary Data(FitResult fit) => Paragraph(
        fit.Core.Pairs.ObservationText?.Value,
        fit.Data.BothObserved < fit.Data.Pairs ? "A time without an event is censored: observation ended first, so the true time is longer than the one recorded." : null);

    private static void Tests(Document page, CheckResult check)
    {
        var ofFit = MethodsText.TestsOf(check).ToLookup(test => test.Choice != Test.Independence, test => test.Name);
        page.Heading("Tests");
        if (ofFit.Count > 0)
        {
            string[] Row(string name, Func<FamilyResult, string> value) => [name, .. check.Families.Values.Select(value)];
            string[] OfTest(string name) => Row(name, family => family.Tests.GetValueOrDefault(name) is { } test ? drawnPValue(test.Replicates, test.PValue) : "-");
            string[] combined = Row("All tests of fit together", family => family.PValue is { } value ? drawnPValue(family.Replicates, value) : "-");
            page.Add(
                Paragraph(
                    "Each test of fit looks for one kind of misfit, and a small p-value speaks against the family.",
                    "With many tests one is often small by chance; the p-value of all tests together allows for that.",
                    ofFit.Contains(false) ? "The independence test asks something else: there a small p-value says that the times do depend on each other." : null),
                Table(["P-values", .. check.Families.Keys], [.. ofFit[true].Select(OfTest), combined, .. ofFit[false].Select(OfTest)]));
        }

        page.Add(Items(
            "Tests left out:",
            check.Families.SelectMany(family => family.Value.LeftOut.Select(test => (Family: family.Key, Test: test.Key, Reason: test.Value)))
                .GroupBy(item => (item.Test, item.Reason), item => item.Family)
                .GroupBy(test => (test.Key.Reason, Families: test.Count() < check.Families.Count ? $" for {list(test)}" : ""), test => test.Key.Test)
                .Select(alike => $"{list(alike)}{alike.Key.Families}: {alike.Key.Reason}.")));
        if (check.MarginTests.Count > 0)
        {
            page.Add(
                Lines("Each parametric margin is tested against a spline. A small p-value says that its shape is wrong, which can move tau."),
                Table(["Margin", "Likelihood ratio", "p-value"], check.MarginTests.Select(test => new[] { $"{test.Margin}: {test.Member}", decimals(1, test.Statistic), drawnPValue(test.Replicates, test.PValue) })));
        }

        if (check.Comparisons.Count > 0)
        {
            page.Add(
                Lines($"Is {check.Best} really closer to the data than the other families that stand? Only a small p-value says so."),
                Table([$"{check.Best} against", "Difference in AIC", "p-value"], check.Comparisons.Select(other => new[] { other.Family, decimals(1, other.AicDifference), pValue(other.PValue) })));
        }
    }
}
