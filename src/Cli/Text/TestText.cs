namespace Copula.Cli;

internal static class TestText
{
    public static void Write(Page page, TestResult test)
    {
        FitText.WriteHeading(page, test.Data, test.Settings);
        var replicates = test.Replicates == 0 ? "" : $", {test.Replicates} replicates, {test.FailedReplicates} failed";
        page.Paragraph($"The {test.Name} test of the {test.Family} copula ({Names.Of(test.Reference)}{replicates}):");
        page.Table([
            ["statistic", Page.Number(test.Statistic)],
            ["p-value", Page.Number(test.PValue)],
            .. test.Details.Select(detail => new[] { detail.Key, Page.Number(detail.Value) }),
        ]);
        var subject = test.Test == Test.Independence ? "independence" : $"the {test.Family} copula";
        page.Paragraph($"At the {Page.Percent(test.Settings.Alpha)} level the test {(test.PValue <= test.Settings.Alpha ? "rejects" : "does not reject")} {subject}.");
    }
}
