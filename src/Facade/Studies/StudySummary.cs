using static Copula.Model.SummaryModule;
using static Copula.Shown;

namespace Copula;

/// <summary>A study's answer and its cells, before the tables that Model makes of them.</summary>
internal static class StudySummary
{
    public static Model.Summary Of(StudyResult study)
    {
        var cells = study.Cells.Select(cell => cell.Core).ToFSharpList();
        var varied = study.Cells[0].Varied.Keys.Except(["samples"]).ToArray();
        var settings = Table(
            ["Cell", .. varied, "censored", "samples", "failed fits"],
            study.Cells.Select((cell, k) => (string[])[$"{k + 1}", .. varied.Select(key => cell.Varied[key]), Rate(cell.Censored), $"{cell.Samples}", $"{cell.FailedFits}"]));
        return Concat(
            Paragraph(study.Title),
            verdict(Sentences(study.Cells, Model.Plots.ofStudy(cells)).OfType<string>().ToFSharpList(), Interop.ListOf<string>()),
            section("Data", Interop.ListOf(settings, Lines("Monte Carlo errors are in brackets."))),
            Model.CellResult.Summarize(cells));
    }

    /// <summary>The range of the size and of the power, as the plots of the cells show them, and that of the coverage.</summary>
    private static string?[] Sentences(IReadOnlyList<CellResult> cells, Model.PlotSet plots)
    {
        double[] Rates(string kind) =>
        [
            .. plots.Plots.Where(plot => plot.Name.StartsWith(kind, StringComparison.Ordinal) && plot.Name != $"{kind}-by-test")
                .SelectMany(plot => plot.Series.Where(series => series.Mark.IsPoints)).SelectMany(series => series.Y),
        ];

        var coverage = cells.Where(cell => cell.NullFamily!.Name == cell.Family.Name).Select(cell => cell.Estimates.GetValueOrDefault("tau")?.Coverage).OfType<double>().ToArray();
        return
        [
            Rates("size") is { Length: > 0 } size ? $"A true model was rejected in {Span(size)} of samples, where {list(cells.Select(cell => percent(cell.Alpha)).Distinct())} is intended." : null,
            Rates("power") is { Length: > 0 } power ? $"A wrong model was rejected in {Span(power)} of samples." : null,
            coverage.Length > 0
                ? $"Where the true family was fitted, the {list(cells.Select(cell => percent(cell.Level)).Distinct())} intervals held the true tau in {Span(coverage)} of samples."
                : "No cell gave an interval for tau under the true family.",
        ];
    }

    private static string Rate(double share) => decimals(1, 100 * share) + "%";

    private static string Span(double[] shares) => string.Join(" to ", new[] { shares.Min(), shares.Max() }.Select(Rate).Distinct());
}
