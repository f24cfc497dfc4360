namespace Copula.Cli;

internal static class CheckText
{
    public static void Write(Page page, CheckResult check)
    {
        FitText.WriteHeading(page, check.Data, check.Settings);
        string[][] rows =
        [
            ["Family", "Theta", "Tau", $"{Page.Percent(check.Settings.Level)} interval", "AIC", "p-value", ""],
            .. check.Families.Select(family => Row(family.Key, family.Value, check.Best)),
        ];

        // Long names leave no room for theta.
        page.Table(rows.Any(row => row[0].Length > 20) ? [.. rows.Select(row => row.Where((_, column) => column != 1).ToArray())] : rows);

        var tests = Statistic.All.Select(test => test.Name).Where(test => check.Families.Values.Any(family => family.Tests.ContainsKey(test)))
            .OrderBy(test => test == Names.Of(Test.Independence)).ToArray();
        var others = check.Search.Where(found => !check.Families.ContainsKey(found.Family)).ToArray();
        var leftOut = check.Families.Values.SelectMany(family => family.LeftOut.Keys).Distinct().Except(tests).ToArray();
        string?[] notes =
        [
            check.Families.Values.Any(family => family.Fit.Dependence.Count > 0) ? "Theta and tau are at the covariates' means." : null,
            tests.Length == 0 ? null : $"P-values from {check.Settings.Bootstrap} replicates, combining: {string.Join(", ", tests.Except([Names.Of(Test.Independence)]))}.",
            leftOut.Length == 0 ? null : $"Not usable here: {string.Join(", ", leftOut)}.",
            others is [var nearest, ..] ? $"{others.Length} more families were fitted; the nearest is {nearest.Family} (AIC {Page.Fixed(nearest.Aic, 1)})." : null,
            "--json and --report give each test.",
        ];
        page.Paragraph(string.Join(" ", notes.OfType<string>()));
        page.Paragraph(string.Join(" ", check.Verdict));
    }

    private static string[] Row(string name, FamilyResult family, string? best) =>
    [
        name,
        Page.Number(family.Fit.Parameters.GetValueOrDefault("theta")?.Value),
        Page.Fixed(family.Fit.Tau.Value, 3),
        Page.Interval(family.Fit.Tau, limit => Page.Fixed(limit, 2)),
        Page.Fixed(family.Fit.Aic, 1),
        Page.PValue(family.PValue),
        family.Rejected ? "rejected" : name == best ? "best" : "",
    ];
}
