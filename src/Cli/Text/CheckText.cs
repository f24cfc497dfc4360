namespace Copula.Cli;

internal static class CheckText
{
    public static void Write(Page page, CheckResult check)
    {
        FitText.WriteHeading(page, check.Data, check.Settings);
        page.Table([
            ["Family", "Theta", "Tau", $"{Page.Percent(check.Settings.Level)} interval", "AIC", "p-value", ""],
            .. check.Families.Select(family => Row(family.Key, family.Value, check.Best)),
        ]);

        var tests = Statistic.All.Select(test => test.Name).Where(test => check.Families.Values.Any(family => family.Tests.ContainsKey(test))).OrderBy(test => test == Names.Of(Test.Independence)).ToArray();
        if (tests.Length > 0)
        {
            page.Table([
                [$"P-values ({check.Settings.Bootstrap} replicates)", .. check.Families.Keys],
                .. tests.Select(test => (string[])[test, .. check.Families.Values.Select(family => Page.PValue(family.Tests.GetValueOrDefault(test)?.PValue))]),
            ]);
        }

        var leftOut = (
            from family in check.Families
            from test in family.Value.LeftOut
            group (Family: family.Key, Test: test.Key) by test.Value into alike
            let families = alike.Select(item => item.Family).Distinct().ToArray()
            select $"- {string.Join(", ", alike.Select(item => item.Test).Distinct())}{(families.Length < check.Families.Count ? $" for {string.Join(", ", families)}" : "")}: {alike.Key}.").ToArray();
        if (leftOut.Length > 0)
        {
            page.Paragraph(["Tests left out:", .. leftOut]);
        }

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
