namespace Copula.Cli;

internal static class FitText
{
    /// <summary>The data and the model, which open every result about pairs.</summary>
    public static void WriteHeading(Page page, Counts data, SettingsUsed settings)
    {
        var margins = string.Join(" and ", settings.Margins.Distinct());
        var (clusters, members) = settings.Structure is null ? ("clusters of", "members") : ("ids with", "gaps");
        page.Paragraph(
            data.Clusters is null
                ? $"{data.Pairs} pairs: {data.BothObserved} with both events, {data.FirstOnly} first only, {data.SecondOnly} second only, {data.Neither} neither."
                : $"{data.Clusters} {clusters} {data.Smallest}{(data.Largest > data.Smallest ? $" to {data.Largest}" : "")} {members}: {data.Members} {members}, {data.Events} with an event.",
            $"Margins: {(settings.SharedMargins ? "shared " : "")}{margins}. Method: {Names.Of(settings.Method)}. Orientation: {Names.Of(settings.Orientation)}."
            + (settings.Design != Design.Parallel ? $" Design: {Names.Of(settings.Design)}{(settings.Cure ? ", with a cure fraction" : "")}." : "")
            + (settings.Structure is { } structure ? $" Structure: {Names.Of(structure)}." : "")
            + (settings.Weighted ? " Weighted, with sandwich errors." : "")
            + (settings.Truncate is { } limit ? $" Truncated at {Page.Number(limit)}." : "")
            + (settings.Conventions == Conventions.Published ? " Conventions: published." : "")
            + (settings.ReferenceLevels.Count > 0 ? $" Reference levels: {string.Join("; ", settings.ReferenceLevels.Select(factor => $"{factor.Key} = {factor.Value}"))}." : ""));
    }

    public static void Write(Page page, FitResult fit)
    {
        WriteHeading(page, fit.Data, fit.Settings);
        var copula = fit.Parameters.Prepend(new("tau", fit.Tau));
        WriteEstimates(page, fit, $"{fit.Family} copula{(fit.Dependence.Count == 0 ? "" : ", at the means")}", fit.TauAtEntry is { } atEntry ? copula.Append(new("tau at entry", atEntry)) : copula);
        if (fit.TauAtEntry is not null)
        {
            page.Paragraph($"Tau is that of all pairs from time zero. Tau at entry is that of the pairs still event-free at the median entry, {string.Join(" and ", fit.MedianEntry.Select(time => Page.Number(time)).Distinct())}.");
        }

        if (fit.Dependence.Count > 0)
        {
            WriteDependence(page, fit);
        }

        foreach (var margin in fit.Margins.Where(margin => margin.Parameters.Count + margin.Coefficients.Count > 0))
        {
            WriteEstimates(page, fit, $"{margin.Margin}: {margin.Member}{(margin.IsAtMeans ? ", at the means" : "")}", margin.Parameters.Concat(margin.Coefficients));
        }

        if (fit.GapTimes is { } curve)
        {
            WriteGapTimes(page, curve);
        }

        if (fit.CureSensitivity.Count > 0)
        {
            WriteCure(page, fit);
        }

        var withCoefficients = fit.Margins.Where(margin => margin.Coefficients.Count > 0);
        page.Paragraph([
            .. withCoefficients.Select(margin => $"Covariates' coefficients under {margin.Margin} are log {(margin.HasProportionalHazards ? "hazard" : "time")} ratios.").Distinct(),
            .. fit.Margins.Where(margin => margin.Cuts.Count > 0).Select(margin => $"The hazard of {margin.Member} changes at {string.Join(", ", margin.Cuts.Select(cut => Page.Number(cut)))}."),
            .. fit.Margins.Where(margin => margin.Knots.Count > 0).Select(margin => $"The spline of {margin.Member} has knots at {string.Join(", ", margin.Knots.Select(knot => Page.Number(knot)))}."),
            $"Log-likelihood {Page.Fixed(fit.LogLikelihood, 4)}, AIC {Page.Fixed(fit.Aic, 2)}. {(fit.AtBoundary ? "The estimate is on a boundary." : "The fit converged.")}",
        ]);
    }

    private static void WriteDependence(Page page, FitResult fit)
    {
        WriteEstimates(page, fit, fit.DependenceLink, fit.Dependence);
        page.Table([
            ["Level", fit.Data.Clusters is null ? "Pairs" : "Clusters", fit.Parameters.Keys.First(), "tau", $"{Page.Percent(fit.Settings.Level)} interval"],
            .. fit.DependenceLevels.Select(level => new[]
            {
                level.Label, $"{level.Pairs}", Page.Number(level.Parameter.Value), Page.Fixed(level.Tau.Value, 3), Page.Interval(level.Tau, tau => Page.Fixed(tau, 3)),
            }),
        ]);
        if (fit.DependenceTest is (var statistic, var degrees, var p))
        {
            page.Paragraph(
                $"Test of no difference in dependence: chi-squared {Page.Fixed(statistic, 2)} on {degrees} df, p {(p < 0.001 ? "< 0.001" : "= " + Page.PValue(p))}.");
        }
    }

    private static void WriteGapTimes(Page page, GapTimeCurve curve)
    {
        page.Paragraph(
            $"The chance that the second time exceeds t, given a first event by {Page.Number(curve.FirstBy)}. Follow-up identifies it for t below {Page.Number(curve.Limit)}.");
        page.Table([
            ["t", "Model", "Lin-Sun-Ying", "Monotone", "Schaubel-Cai"],
            .. curve.Points.Select(point => (string[])[
                Page.Number(point.Time),
                .. new[] { point.Model, point.LinSunYing, point.LinSunYingMonotone, point.SchaubelCai }.Select(chance => Page.Fixed(chance, 3)),
            ]),
        ]);
    }

    private static void WriteCure(Page page, FitResult fit)
    {
        page.Paragraph("The data do not tell how many of the susceptible have had their first event by the end of follow-up. The dependence under other assumptions:");
        page.Table([
            ["Observed", "Susceptible", "tau", .. fit.Parameters.Keys],
            .. fit.CureSensitivity.Select(point => (string[])[
                Page.Percent(Math.Round(point.Observed, 3)),
                Page.Fixed(point.Susceptible, 3),
                Page.Fixed(point.Tau, 3),
                .. fit.Parameters.Keys.Select(name => Page.Number(point.Parameters.TryGetValue(name, out var value) ? value : null)),
            ]),
        ]);
    }

    private static void WriteEstimates(Page page, FitResult fit, string title, IEnumerable<KeyValuePair<string, Estimate>> estimates) => page.Table([
        [title, "Estimate", "Std. error", $"{Page.Percent(fit.Settings.Level)} interval"],
        .. estimates.Select(row => new[] { row.Key, Page.Number(row.Value.Value), Page.Number(row.Value.StandardError), Page.Interval(row.Value, Page.Number) }),
    ]);
}
