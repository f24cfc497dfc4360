using System.Globalization;

namespace Copula.Cli;

internal static class StudyText
{
    public static void Write(Page page, StudyResult study)
    {
        var cells = study.Cells.Select((cell, k) => (Number: Count(k + 1), Result: cell)).ToArray();
        page.Paragraph(new[] { study.Title, "Monte Carlo errors are in brackets." }.OfType<string>());
        var varied = cells[0].Result.Varied.Keys.Where(key => key != "samples").ToArray();
        page.Table([
            ["Cell", .. varied, "samples", "failed fits"],
            .. cells.Select(cell => (string[])[cell.Number, .. varied.Select(key => cell.Result.Varied[key]), Count(cell.Result.Samples), Count(cell.Result.FailedFits)]),
        ]);

        var tests = study.Cells.SelectMany(cell => cell.Rejections.Keys).Distinct().ToArray();
        if (tests.Length > 0)
        {
            string[] Row(string number, CellResult cell) =>
            [
                number,
                .. tests.Length > 1 ? [Rate(cell.RejectionRate, cell.StandardError)] : Array.Empty<string>(),
                .. tests.Select(cell.Rejections.GetValueOrDefault).Select(test => Rate(test?.RejectionRate, test?.StandardError)),
            ];
            page.Paragraph("Rejections, in percent:");
            page.Table([["Cell", .. tests.Length > 1 ? ["verdict"] : Array.Empty<string>(), .. tests], .. cells.Select(cell => Row(cell.Number, cell.Result))]);
        }

        var leftOut = cells.SelectMany(cell => cell.Result.LeftOut.Select(test => (cell.Number, Test: test)))
            .GroupBy(item => item.Test, item => item.Number)
            .Select(alike => $"- {alike.Key.Key} in cell{(alike.Count() > 1 ? "s" : "")} {string.Join(", ", alike)}: {alike.Key.Value}.").ToArray();
        if (leftOut.Length > 0)
        {
            page.Paragraph(["Tests left out of some or all samples:", .. leftOut]);
        }

        foreach (var name in study.Cells.SelectMany(cell => cell.Estimates.Keys).Distinct())
        {
            page.Paragraph($"Estimates of {name}:");
            page.Table([
                ["Cell", "Truth", "Bias", "Std. deviation", "Coverage, %"],
                .. cells.Where(cell => cell.Result.Estimates.ContainsKey(name)).Select(cell => Estimate(cell.Number, cell.Result.Estimates[name])),
            ]);
        }
    }

    public static void Write(Page page, Submission jobs) => page.Paragraph(
        $"The shards are Slurm job {jobs.ArrayJob}, and job {jobs.MergeJob} will merge them{(jobs.Cluster is null ? "" : $", on the cluster {jobs.Cluster}")}.",
        "When it has ended, the same command without --slurm prints the result. The logs and result.json will be in:",
        jobs.Folder);

    private static string[] Estimate(string number, EstimateSummary estimate) =>
    [
        number,
        Page.Fixed(estimate.Truth, 3),
        WithError(estimate.Bias, estimate.BiasError, 4),
        WithError(estimate.StandardDeviation, estimate.StandardDeviationError, 4),
        Rate(estimate.Coverage, estimate.CoverageError),
    ];

    private static string Count(int count) => count.ToString(CultureInfo.InvariantCulture);

    private static string Rate(double? rate, double? error) => WithError(100 * rate, 100 * error, 1);

    private static string WithError(double? value, double? error, int decimals) => value is null ? "-" : $"{Page.Fixed(value, decimals)} ({Page.Fixed(error, decimals)})";
}
