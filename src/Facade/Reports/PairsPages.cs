using static Copula.Markup;

namespace Copula;

/// <summary>The pages of a check and of a fit.</summary>
internal static class PairsPages
{
    private const string Copulas =
        "A copula describes how two times depend on each other, apart from how each is distributed alone (its margin). "
        + "Each family of copulas is one shape of dependence: some tie early events together, some late ones. "
        + "Kendall's tau measures the strength, from −1 to 1: it is 0 for independent times, and 1 if a later first time always goes with a later second one.";

    public static Document Of(CheckResult check, Model.PlotSet plots)
    {
        var leader = check.Families[check.Best ?? check.Families.Keys.First()].Fit;
        var page = Open("The dependence of", leader, check.Verdict, check.Warnings);
        page.Paragraph(Copulas);
        page.Table([
            ["Family", "Tau", $"{Percent(check.Settings.Level)} interval", "AIC", "p-value", "Verdict"],
            .. check.Families.Select(item => new[]
            {
                item.Key, Fixed(item.Value.Fit.Tau.Value, 2), Interval(item.Value.Fit.Tau, limit => Fixed(limit, 2)), Fixed(item.Value.Fit.Aic, 1), PValue(item.Value.PValue),
                item.Value.Rejected ? "rejected" : item.Key == check.Best ? "best" : item.Value.PValue is null ? "untested" : "possible",
            }),
        ]);
        page.Paragraph(
            "A lower AIC is a better fit, and a difference under about 2 means little.",
            $"The p-value sums up the tests of fit: at {Number(check.Settings.Alpha)} or less the family is rejected. A family that is not rejected has not been shown to be right.");
        page.Items("What the families mean here:", check.Families.Values.Select(family => Shape(family.Fit)).OfType<string>());
        Headline(page, check);
        Estimates(page, leader);
        Tests(page, check);
        page.Figures(plots);
        page.Heading("Methods");
        page.Paragraph([.. MethodsText.OfFit(leader, check.Families.Keys), .. MethodsText.OfTests(check)]);
        return page;
    }

    public static Document Of(FitResult fit, Model.PlotSet plots)
    {
        var interval = fit.Tau is { Lower: not null, Upper: not null } ? $" ({Percent(fit.Settings.Level)} interval {Interval(fit.Tau, limit => Fixed(limit, 2))})" : "";
        string?[] verdict =
        [
            $"Under the {fit.Family} copula, Kendall's tau is {Fixed(fit.Tau.Value, 2)}{interval}{(fit.Dependence.Count == 0 ? "" : " at the covariates' means")}.",
            "This assumes that the family is right, which a fit does not test; a check does.",
        ];
        var page = Open($"The {fit.Family} copula of", fit, verdict, fit.Warnings);
        page.Paragraph(Copulas, Shape(fit) is { } shape ? $"Here, {shape}" : null);
        Estimates(page, fit);
        page.Figures(plots);
        page.Heading("Methods");
        page.Paragraph(MethodsText.OfFit(fit, [fit.Family]));
        return page;
    }

    /// <summary>The families that the headline spans, beside the rest of the search.</summary>
    private static void Headline(Document page, CheckResult check)
    {
        var (answer, level) = (check.Answer, Percent(check.Settings.Level));
        page.Paragraph(
            $"Allowing for not knowing the family, Kendall's tau is {Fixed(answer.Tau.Value, 2)} ({level} interval {Interval(answer.Tau, limit => Fixed(limit, 2))}).",
            $"That interval spans {List(answer.Plausible)}.",
            answer is { WithinFollowUp: { } ratio, Window: { } times }
                ? $"A first event between {Number(times.FirstFrom)} and {Number(times.FirstBy)} multiplies the risk of a second event between {Number(times.SecondFrom)} and {Number(times.SecondBy)} by {Number(ratio.Value)} ({level} interval {Interval(ratio, Number)}); follow-up shows that directly."
                : null);
        if (check.Search.Count > check.Families.Count)
        {
            page.Paragraph("These are all the families that were fitted. A name such as gumbel:cdf is the family turned, so that its strong end lies at the other end of time.");
            page.Table([
                ["Family fitted", "Tau", "AIC"],
                .. check.Search.Select(found => new[] { found.Family, Fixed(found.Tau, 2), Fixed(found.Aic, 1) }),
            ]);
        }

        page.Items("Families that could not be fitted:", check.Failures.Select(failure => $"{failure.Key}: {failure.Value}"));
    }

    /// <summary>The verdict and the data, up to the heading of the estimates.</summary>
    private static Document Open(string title, FitResult fit, IEnumerable<string?> verdict, IEnumerable<string> warnings)
    {
        var ((first, second), data) = (fit.Core.Pairs.Names, fit.Data);
        var page = new Document(data.Clusters is null ? $"{title} {first} and {second}" : $"{title} {first} within {(fit.Settings.Structure is null ? "clusters" : "each id")}");
        page.Verdict(verdict, warnings);
        page.Heading("Data");
        page.Paragraph(
            data is not { Clusters: { } clusters, Smallest: { } smallest, Largest: { } largest } ? $"There are {Whole(data.Pairs)} pairs. Below, “first” is {first} and “second” is {second}."
            : fit.Settings.Structure is null ? $"There are {Whole(clusters)} clusters. The smallest has {Whole(smallest)} and the largest {Whole(largest)} members. Tau is that of any two members of one cluster."
            : $"There are {Whole(clusters)} ids, with up to {Whole(largest)} gaps each. Tau is that of {(fit.Settings.Structure == Structure.Serial ? "two neighbouring gaps" : "any two gaps of one id")}.",
            fit.Core.Pairs.ObservationText?.Value,
            data.BothObserved < data.Pairs ? "A time is censored if observation ended before the event: the true time is then longer than the one recorded." : null);
        if (data is { Members: { } members, Events: { } events })
        {
            page.Counts("Outcome", "Times", ("Event", events), ("Censored", members - events));
        }
        else
        {
            page.Counts("Events observed", "Pairs", ("Both", data.BothObserved), ("Only the first", data.FirstOnly), ("Only the second", data.SecondOnly), ("Neither", data.Neither));
        }

        page.Heading("Estimates");
        return page;
    }

    /// <summary>Where a fitted copula puts its dependence, from its tail coefficients.</summary>
    private static string? Shape(FitResult fit)
    {
        var (early, late) = Model.CopulaModule.tails(Model.Fit.copula(fit.Core));
        var shape = (early > 0.001, late > 0.001) switch
        {
            _ when fit.Tau.Value == 0 => "treats the two times as unrelated",
            _ when fit.Tau.Value < 0 => "makes an early event of one kind go with a late event of the other",
            (true, true) => "ties both very early and very late events together",
            (true, false) => "ties early events together most: if one comes very early, the other tends to as well",
            (false, true) => "ties late events together most: if one comes very late, the other tends to as well",
            _ => "makes the times rise together, with no special tie between their extremes",
        };
        return $"{fit.Family} {shape}.";
    }

    private static void Estimates(Document page, FitResult fit)
    {
        void Table(string title, IEnumerable<KeyValuePair<string, Estimate>> estimates)
        {
            if (estimates.Any())
            {
                page.Table([
                    [title, "Estimate", "Standard error", $"{Percent(fit.Settings.Level)} interval"],
                    .. estimates.Select(row => new[] { row.Key, Number(row.Value.Value), Number(row.Value.StandardError), Interval(row.Value, Number) }),
                ]);
            }
        }

        Table($"The {fit.Family} copula", fit.Parameters.Prepend(new("tau", fit.Tau)));
        Table($"Effects on {fit.DependenceLink}", fit.Dependence);
        foreach (var margin in fit.Margins)
        {
            Table($"The {margin.Margin} margin of {margin.Member}", margin.Parameters.Concat(margin.Coefficients));
        }

        page.Paragraph([
            fit.Parameters.Count > 0 ? "Theta is on the family's own scale, so compare families by tau." : null,
            fit.Dependence.Count == 0 ? null : "Tau and theta are for covariates at their means.",
            .. fit.Margins.Where(margin => margin.Coefficients.Count > 0).Select(margin => margin.HasProportionalHazards
                ? $"A {margin.Margin} coefficient is a log hazard ratio: above 0, events come sooner."
                : $"A {margin.Margin} coefficient is a log time ratio: above 0, events come later.").Distinct(),
            .. fit.Settings.ReferenceLevels.Select(factor => $"The reference level of {factor.Key} is {factor.Value}."),
            .. fit.Margins.Where(margin => margin.Cuts.Count > 0).Select(margin => $"The hazard of {margin.Member} changes at {List(margin.Cuts.Select(cut => Number(cut)))}."),
            fit.Settings.Cure ? "The susceptible are the share who can ever have the first event; the copula describes only them." : null,
            $"The log-likelihood is {Fixed(fit.LogLikelihood, 2)} and the AIC {Fixed(fit.Aic, 2)}.",
        ]);
        if (fit.DependenceLevels.Count > 0)
        {
            page.Paragraph("The model lets the dependence vary with the covariates.", fit.DependenceTest is { } test ? $"The test of no difference has a p-value of {PValue(test.PValue)}." : null);
            page.Table([
                ["Covariates", fit.Data.Clusters is null ? "Pairs" : "Clusters", "Tau", $"{Percent(fit.Settings.Level)} interval"],
                .. fit.DependenceLevels.Select(level => new[] { level.Label, Whole(level.Pairs), Fixed(level.Tau.Value, 2), Interval(level.Tau, tau => Fixed(tau, 2)) }),
            ]);
        }

        if (fit.CureSensitivity.Count > 0)
        {
            page.Paragraph("The data cannot tell the cured from those whose first event is still to come. This is how tau moves with that assumption:");
            page.Table([
                ["First events seen by the end", "Susceptible", "Tau"],
                .. fit.CureSensitivity.Select(point => new[] { Percent(Math.Round(point.Observed, 3)), Fixed(point.Susceptible, 3), Fixed(point.Tau, 2) }),
            ]);
        }
    }

    private static void Tests(Document page, CheckResult check)
    {
        var tests = MethodsText.TestsOf(check).Select(test => test.Name).ToArray();
        page.Heading("Tests");
        if (tests.Length > 0)
        {
            page.Paragraph(
                "Each test of fit looks for one kind of misfit, and a small p-value speaks against the family.",
                "With many tests one is often small by chance; the p-value of all tests together allows for that.",
                tests.Contains(Names.Of(Test.Independence)) ? "The independence test asks something else: there a small p-value says that the times do depend on each other." : null);
            var ofFit = tests.ToLookup(test => test != Names.Of(Test.Independence));
            foreach (var families in check.Families.Values.Chunk(6))
            {
                string[] Row(string test) => [test, .. families.Select(family => PValue(family.Tests.GetValueOrDefault(test)?.PValue))];
                page.Table([
                    ["P-values", .. families.Select(family => family.Fit.Family)],
                    .. ofFit[true].Select(Row),
                    ["All tests of fit together", .. families.Select(family => PValue(family.PValue))],
                    .. ofFit[false].Select(Row),
                ]);
            }
        }

        page.Items(
            "Tests left out:",
            check.Families.SelectMany(family => family.Value.LeftOut.Select(test => (Family: family.Key, Test: test.Key, Reason: test.Value)))
                .GroupBy(item => (item.Test, item.Reason), item => item.Family)
                .GroupBy(test => (test.Key.Reason, Families: test.Count() < check.Families.Count ? $" for {List(test)}" : ""), test => test.Key.Test)
                .Select(alike => $"{List(alike)}{alike.Key.Families}: {alike.Key.Reason}."));
        if (check.MarginTests.Count > 0)
        {
            page.Paragraph("Each parametric margin is tested against a spline. A small p-value says that its shape is wrong, which can move tau.");
            page.Table([
                ["Margin", "Likelihood ratio", "p-value"],
                .. check.MarginTests.Select(test => new[] { $"{test.Margin}: {test.Member}", Fixed(test.Statistic, 1), PValue(test.PValue) }),
            ]);
        }

        if (check.Comparisons.Count > 0)
        {
            page.Paragraph($"Is {check.Best} really closer to the data than the other families that stand? Only a small p-value says so.");
            page.Table([
                [$"{check.Best} against", "Difference in AIC", "p-value"],
                .. check.Comparisons.Select(other => new[] { other.Family, Fixed(other.AicDifference, 1), PValue(other.PValue) }),
            ]);
        }
    }
}
