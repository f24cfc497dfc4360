using static Copula.Markup;

namespace Copula;

/// <summary>The page of a simulation study.</summary>
internal static class StudyPage
{
    public static Document Of(StudyResult study, Model.PlotSet plots)
    {
        var cells = study.Cells.Select((cell, k) => (Number: Whole(k + 1), Cell: cell)).ToArray();
        var page = new Document(study.Title ?? "A simulation study");
        page.Verdict([.. Range(study, plots), Coverage(study)], study.Warnings);

        page.Heading("Data");
        page.Paragraph("Each cell is one setting, in which samples were simulated from a known copula and then analysed as real data would be.");
        var varied = cells[0].Cell.Varied.Keys.Except(["family", "nullFamily", "n", "censoring", "samples"]).ToArray();
        page.Table([
            ["Cell", "True family", "Fitted family", "Pairs", .. varied, "Censored", "Samples", "Failed fits"],
            .. cells.Select(row => (string[])[
                row.Number, row.Cell.Family.Name, row.Cell.NullFamily!.Name, Whole(row.Cell.Pairs), .. varied.Select(key => row.Cell.Varied[key]),
                Rate(row.Cell.Censored) + "%", Whole(row.Cell.Samples), Whole(row.Cell.FailedFits)]),
        ]);

        page.Heading("Estimates");
        page.Paragraph("Bias is the mean error, and coverage is how often the interval held the truth. The error of simulation is in brackets.");
        foreach (var alike in cells.SelectMany(row => row.Cell.Estimates.Select(item => (row.Number, item.Key, Of: item.Value))).GroupBy(item => item.Key))
        {
            page.Table([
                [$"Cell, for {alike.Key}", "Truth", "Bias", "Standard deviation", "Coverage, %"],
                .. alike.Select(row => new[]
                {
                    row.Number, Fixed(row.Of.Truth, 3), WithError(row.Of.Bias, row.Of.BiasError, 4),
                    WithError(row.Of.StandardDeviation, row.Of.StandardDeviationError, 4), WithError(100 * row.Of.Coverage, 100 * row.Of.CoverageError, 1),
                }),
            ]);
        }

        Tests(page, cells);
        page.Figures(plots);
        page.Heading("Methods");
        page.Paragraph(Methods(study.Cells));
        return page;
    }

    private static void Tests(Document page, (string Number, CellResult Cell)[] cells)
    {
        var tests = cells.SelectMany(row => row.Cell.Rejections.Keys).Distinct().ToArray();
        if (tests.Length > 0)
        {
            page.Heading("Tests");
            page.Paragraph("The percentage of samples rejected. Where the model under test is true this is the test's size, and elsewhere its power.", tests.Length > 1 ? "The verdict combines the tests of fit." : null);
        }

        // The cells go across, a few to a table, so that the table fits a printed page whatever the number of tests.
        foreach (var some in cells.Chunk(6).Where(_ => tests.Length > 0))
        {
            page.Table([
                ["Cell", .. some.Select(row => row.Number)],
                .. tests.Length > 1 ? [["verdict", .. some.Select(row => WithError(100 * row.Cell.RejectionRate, 100 * row.Cell.StandardError, 1))]] : Array.Empty<string[]>(),
                .. tests.Select(name => (string[])[name, .. some.Select(row => row.Cell.Rejections.GetValueOrDefault(name)).Select(test => WithError(100 * test?.RejectionRate, 100 * test?.StandardError, 1))]),
            ]);
        }

        page.Items(
            "Tests left out of some or all samples:",
            cells.SelectMany(row => row.Cell.LeftOut.Select(test => (row.Number, Test: test))).GroupBy(item => item.Test, item => item.Number)
                .Select(alike => $"{alike.Key.Key} in {(alike.Count() > 1 ? "cells" : "cell")} {List(alike)}: {alike.Key.Value}."));
    }

    /// <summary>The range of the size and of the power, as the plots of the cells show them.</summary>
    private static string?[] Range(StudyResult study, Model.PlotSet plots)
    {
        double[] Rates(string kind) =>
        [
            .. plots.Plots.Where(plot => plot.Name.StartsWith(kind, StringComparison.Ordinal) && plot.Name != $"{kind}-by-test")
                .SelectMany(plot => plot.Series.Where(series => series.Mark.IsPoints)).SelectMany(series => series.Y),
        ];

        var levels = List(study.Cells.Select(cell => Percent(cell.Alpha)).Distinct());
        return
        [
            Rates("size") is { Length: > 0 } size ? $"A true model was rejected in {Span(size)} of samples, where {levels} is intended." : null,
            Rates("power") is { Length: > 0 } power ? $"A wrong model was rejected in {Span(power)} of samples." : null,
        ];
    }

    private static string Coverage(StudyResult study) =>
        study.Cells.Where(cell => cell.NullFamily!.Name == cell.Family.Name).Select(cell => cell.Estimates.GetValueOrDefault("tau")?.Coverage).OfType<double>().ToArray() is { Length: > 0 } shares
            ? $"Where the true family was fitted, the {List(study.Cells.Select(cell => Percent(cell.Level)).Distinct())} intervals held the true tau in {Span(shares)} of samples."
            : "No cell gave an interval for tau under the true family.";

    private static IEnumerable<string?> Methods(IReadOnlyList<CellResult> cells)
    {
        string Each(Func<CellResult, string> text) => string.Join(" or ", cells.Select(text).Distinct());
        var ran = cells.SelectMany(cell => (cell.AllTests ?? Statistic.All).Where(test => cell.Rejections.ContainsKey(test.Name)).Select(test => (Cell: cell, Test: test))).ToArray();
        var tests = ran.GroupBy(run => run.Test, run => (run.Cell.Censored > 0, run.Cell.Imputations, run.Cell.JointSurvival)).OrderBy(runs => runs.Key.Choice)
            .Select(runs => MethodsText.Describe(runs.Key, [.. runs]));
        var references = ran.Select(run => run.Cell switch
        {
            { WarpSpeed: true } => "one bootstrap replicate for each sample, pooled over the cell (Giacomini, Politis and White 2013)",
            { Reference: Reference.Asymptotic } => "large-sample theory",
            { Reference: Reference.ScaledChiSquared } => $"a scaled chi-squared fitted to {Whole(run.Cell.Bootstrap)} bootstrap replicates for each sample (Yilmaz 2009)",
            _ => $"{Whole(run.Cell.Bootstrap)} bootstrap replicates for each sample (Yilmaz 2009)",
        }).Distinct();
        return
        [
            $"In each cell we drew {Each(cell => Whole(cell.Samples))} samples of {Each(cell => Whole(cell.Pairs))} {Each(Units)} from the {Each(cell => cell.Family.Name)} copula.",
            $"We fitted the {Each(cell => cell.NullFamily!.Name)} copula with {Each(cell => cell.FittedMargins?.Name ?? "rank-based")} margins.",
            ran.Length == 0 ? null : $"We ran these tests at the {Each(cell => Percent(cell.Alpha))} level: {string.Join("; ", tests)}. P-values came from {string.Join(", or from ", references)}.",
            cells.Any(cell => cell.Reference == Reference.Bootstrap && cell.Rejections.Keys.Except([Names.Of(Test.Independence), "true-theta"]).Count() > 1)
                ? "The verdict took the sum of 1/√p over the tests, with more weight on those that rest on the likelihood, calibrated on the same replicates."
                : null,
            cells.Any(cell => cell.TrueTheta) ? "The true theta was tested by its likelihood ratio, against chi-squared with one degree of freedom." : null,
        ];
    }

    private static string Rate(double share) => Fixed(100 * share, 1);

    private static string Span(double[] shares) => Rate(shares.Min()) == Rate(shares.Max()) ? $"{Rate(shares[0])}%" : $"{Rate(shares.Min())}% to {Rate(shares.Max())}%";

    private static string WithError(double? value, double? error, int decimals) => value is null ? Number(null) : $"{Fixed(value, decimals)} ({Fixed(error, decimals)})";

    private static string Units(StudyCell cell) => cell.Design switch
    {
        Design.Clusters => "clusters",
        Design.Recurrent => $"people with {Names.Of(cell.Structure ?? Structure.Exchangeable)} gaps",
        _ => $"{Names.Of(cell.Design)} pairs",
    };
}
