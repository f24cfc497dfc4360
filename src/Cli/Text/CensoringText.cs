namespace Copula.Cli;

internal static class CensoringText
{
    public static void Write(Page page, CensoringResult result)
    {
        var (data, settings) = (result.Data, result.Settings);
        page.Paragraph(string.Join(" ", result.Summary));
        if (result.Effects.Count > 0)
        {
            WriteEffects(page, result.Effects);
        }
        else
        {
            WriteCurves(page, result.Sensitivity, settings);
        }

        if (result.Arms is { } arms)
        {
            WriteArms(page, arms, settings);
        }

        page.Paragraph(string.Join(" ", [.. result.Verdict, .. Estimates(result)]));
        page.Paragraph(
            $"{data.Patients} patients: {data.Events} with the event, {data.Dropouts} who dropped out, {data.Administrative} censored administratively.",
            $"Margins: {settings.Margins}. Alternative: {Names.Of(settings.Alternative)}. Family: {settings.Family}. Orientation: survival."
            + (settings.Conventions == Conventions.Published ? " Conventions: published." : "")
            + string.Concat(result.ReferenceLevels.Select(factor => $" Reference: {factor.Key} = {factor.Value}.")),
            "--json and --report give the tests' statistics, the bands and the hazards.");
    }

    public static void Write(Page page, CensoringPlan plan)
    {
        var design = plan.Settings;
        page.Paragraph(
            $"A study in which {Page.Percent(design.Events)} of the patients have the event and {Page.Percent(design.Dropouts)} drop out. Margins: {design.Margins}.");
        page.Table([
            ["Pitman efficiency", "Parametric/semiparametric", "Complete/parametric"],
            .. plan.Families.Select(row => new[] { row.Key, Page.Fixed(row.Value.ParametricEfficiency, 2), Page.Fixed(row.Value.CompleteEfficiency, 2) }),
        ]);
        page.Paragraph(
            "Each is how many times more patients the second test needs than the first, against weak dependence. The complete test sees both times of every patient.");
        if (design.Tau is null)
        {
            page.Paragraph("Add --tau for the number of patients that would detect a given dependence.");
            return;
        }

        page.Paragraph(
            $"To detect tau = {Page.Number(design.Tau)} with {Page.Percent(design.Power)} power at the {Page.Percent(design.Alpha)} level (alternative: {Names.Of(design.Alternative)}):");
        page.Table([
            ["Family and test", "Patients", "By Pitman efficiency"],
            .. plan.Families.SelectMany(row => Rows(row.Value.SampleSizes, (name, size) =>
                [$"{row.Key}, {name}", Page.Fixed(size?.Patients, 0), Page.Fixed(size?.PitmanPatients, 0)])),
        ]);
        page.Paragraph(
            "Plan with the first column: the Pitman figure holds only as tau goes to 0. Both assume that the dependence is of that family, and that the "
            + "event, dropout and administrative times have one shape. Neither allows for a fixed end date.");
    }

    private static void WriteEffects(Page page, IReadOnlyList<AssumedEffects> effects)
    {
        var names = effects.SelectMany(row => row.Coefficients.Keys).Distinct().ToArray();
        page.Paragraph("Log hazard ratios of the event, with their standard errors:");
        page.Table([
            ["Assumed tau", .. names],
            .. effects.Select(row => (string[])[
                Page.Fixed(row.Tau, 2),
                .. names.Select(name => row.Coefficients.TryGetValue(name, out var own) ? $"{Page.Number(own.Value)} ({Page.Number(own.StandardError)})" : "-"),
            ]),
        ]);
    }

    private static void WriteArms(Page page, ArmComparison arms, CensoringOptions settings)
    {
        static string Difference(Estimate own) => Page.Number(own.Value) + (own.Lower is null ? "" : $" ({Page.Interval(own, Page.Number)})");
        var (first, others) = (arms.Levels[0], arms.Levels.Skip(1));
        var hasIntervals = others.Any(arm => arm.RestrictedMeans.Any(row => row.Difference?.Lower is not null));
        var interval = hasIntervals ? $", with the {Page.Percent(settings.Level)} interval of a difference" : "";
        page.Paragraph($"Mean time free of the event up to {Page.Number(arms.Horizon)}, by {arms.Column} alone{interval}:");
        page.Table([
            ["Assumed tau", .. arms.Levels.Select(arm => $"{arms.Column} = {arm.Level}"), .. others.Select(arm => $"{arm.Level} less {first.Level}")],
            .. first.RestrictedMeans.Select((row, k) => (string[])[
                Page.Fixed(row.Tau, 2),
                .. arms.Levels.Select(arm => Page.Number(arm.RestrictedMeans[k].Mean.Value)),
                .. others.Select(arm => Difference(arm.RestrictedMeans[k].Difference!)),
            ]),
        ]);
    }

    private static void WriteCurves(Page page, Sensitivity sensitivity, CensoringOptions settings)
    {
        string Survival(SurvivalCurve curve, double time) =>
            Page.Fixed(sensitivity.Times.Count(own => own <= time) is > 0 and var passed ? curve.Survival[passed - 1] : 1, 2);
        page.Table([
            ["Assumed tau", "Median", $"{Page.Percent(settings.Level)} interval", .. settings.At!.Select(time => $"S({Page.Number(time)})")],
            .. sensitivity.Curves.Prepend(sensitivity.KaplanMeier).DistinctBy(curve => curve.Tau).OrderBy(curve => curve.Tau).Select(curve => (string[])[
                curve.Tau == 0 ? "0 (Kaplan-Meier)" : Page.Fixed(curve.Tau, 2),
                Page.Number(curve.Median),
                Page.Interval(new(0, null, curve.MedianLower, curve.MedianUpper), Page.Number),
                .. settings.At!.Select(time => Survival(curve, time)),
            ]),
        ]);
    }

    /// <summary>The estimates of tau ignore covariates, and most are too vague to be told.</summary>
    private static IEnumerable<string> Estimates(CensoringResult result)
    {
        var told = Rows(result.Estimates, (name, fit) => fit is { IsInformative: true }
            ? [$"The {name} estimate of tau is {Page.Fixed(fit.Tau.Value, 2)} ({Page.Interval(fit.Tau, tau => Page.Fixed(tau, 2))})."]
            : []).SelectMany(sentences => sentences).ToArray();
        return result.Effects.Count > 0 ? []
            : told.Length > 0 ? [.. told, .. result.EstimateNotes]
            : result.Settings.Bootstrap < 2 ? []
            : ["The data give no useful estimate of tau."];
    }

    private static string[][] Rows<T>(ByApproach<T> values, Func<string, T?, string[]> row) where T : class =>
        [row("parametric", values.Parametric), row("semiparametric", values.Semiparametric)];
}
