using static Copula.Markup;

namespace Copula;

/// <summary>The page of an analysis of dependent censoring.</summary>
internal static class CensoringPage
{
    public static Document Of(CensoringResult result, Model.PlotSet plots)
    {
        var (data, settings, sensitivity) = (result.Data, result.Settings, result.Sensitivity);
        var (margins, interval) = (settings.Margins == Margin.Exponential ? "exponential" : "Weibull", $"{Percent(settings.Level)} interval");
        var page = new Document(result.Effects.Count > 0 ? "Would dependent dropout change the effects?" : "Is dropout related to the event?");
        page.Verdict([.. result.Summary, .. result.Verdict], result.Warnings);

        page.Heading("Data");
        page.Paragraph(
            $"There are {Whole(data.Patients)} patients, with their times in the column {result.Core.TimeName}.",
            "The usual survival curve assumes that those who drop out are like those who stay. If the sicker ones leave, it is too hopeful.");
        page.Counts("Outcome", "Patients", ("Event", data.Events), ("Dropout", data.Dropouts), ("Censored administratively", data.Administrative));

        if (result.Effects.Count > 0)
        {
            WriteEffects(page, result, interval);
        }

        if (result.Arms is { } arms)
        {
            WriteArms(page, arms, interval);
        }

        page.Heading("Estimates");
        page.Paragraph(
            "A copula describes how the time to the event and the time to dropout depend on each other. Kendall's tau is its strength, from −1 to 1:",
            "at 0 dropout is independent, and above 0 those who drop out would have had the event sooner.",
            "The data cannot show tau by themselves, so the first table assumes a range of values.");
        page.Table([
            ["Assumed tau", "Median time", interval],
            .. sensitivity.Curves.Append(sensitivity.KaplanMeier).DistinctBy(curve => curve.Tau).OrderBy(curve => curve.Tau)
                .Select(curve => new[] { Number(curve.Tau), Median(curve), Interval(new(0, null, curve.MedianLower, curve.MedianUpper), Number) }),
        ]);
        page.Paragraph(
            $"The next estimates hold only if the copula is {settings.Family} and the time to the event is {margins}.",
            $"The parametric one also takes the time to dropout as {margins}; the semiparametric one assumes no shape for it.",
            "One whose interval covers half of the range or more, or that has no interval, is shown as not determined.",
            string.Join(" ", result.EstimateNotes));
        page.Table([
            ["Estimate", "Tau", interval, "Theta"],
            .. Both(result.Estimates).Select(row => new[]
            {
                row.Name,
                row.Value is { IsInformative: true } ? Fixed(row.Value.Tau.Value, 2) : "not determined",
                row.Value is { } fit ? Interval(fit.Tau, tau => Fixed(tau, 2)) : Number(null),
                Number(row.Value is { IsInformative: true } ? row.Value.Theta.Value : null),
            }),
        ]);
        if (result.Hazards.Count > 0)
        {
            page.Paragraph("Under the parametric estimate, however vague, the net hazard is that of an outcome by itself, and the crude hazard is what the study sees.");
            page.Table([
                ["Hazard at", "Event, net", "Event, crude", "Dropout, net", "Dropout, crude"],
                .. result.Hazards.Select(row => new double?[] { row.Time, row.NetEvent, row.CrudeEvent, row.NetDropout, row.CrudeDropout }.Select(Number).ToArray()),
            ]);
        }

        page.Heading("Tests");
        page.Paragraph(
            "A small p-value speaks against independent dropout. Each test looks for the dependence of one family; that of amh serves for frank too.",
            $"The tests lean on the {margins} form, so other margins can change the answer, and the sign of z need not be the sign of the dependence.");
        var tests = result.Tests.SelectMany(family => Both(family.Value).Select(row => (Name: $"{family.Key}, {row.Name}", Test: row.Value)))
            .Concat(result.FullScoreTests.Select(family => (Name: $"{family.Key}, full score", Test: family.Value))).ToArray();
        page.Table([
            ["Score test", "z", "Tested z", "Mean z", "p-value", "From"],
            .. tests.Select(row => new[]
            {
                row.Name, Fixed(row.Test?.Statistic, 2), Fixed(row.Test?.TestedStatistic, 2), Fixed(row.Test?.ReplicateMean, 2),
                PValue(row.Test?.PValue), row.Test is null ? Number(null) : Names.Of(row.Test.Reference),
            }),
        ]);
        page.Paragraph(
            "The full score takes Kaplan-Meier's curve for dropout, and is no part of the verdict.",
            "The p-value is that of the tested z, which is z less the part that comes from tied times.",
            "In small samples, or with few dropouts, z is not centred on zero even if dropout is independent. So a bootstrap p-value compares the tested z with replicates drawn under independence, whose average is the mean z.");

        page.Figures(plots);
        page.Heading("Methods");
        var sources = tests.Select(row => row.Test).OfType<ScoreTest>()
            .Select(test => test.Reference == Reference.Bootstrap ? $"{Whole(test.Replicates)} bootstrap samples" : "the normal distribution").Distinct().ToArray();
        page.Paragraph(
            "We joined the survival functions of the times to the event and to dropout by a copula, and took any other censoring to be independent of both.",
            $"We tested independence by the score tests of Saïd, Ghazzali and Rivest, with {margins} margins and a {Names.Of(settings.Alternative)} alternative.",
            settings.Conventions == Conventions.Published ? "Variances and ties followed that paper." : "The scores' variances were estimated from the numbers at risk.",
            sources.Length == 0 ? null : $"P-values came from {string.Join(" or ", sources)}{(sources.Length > 1 ? ", as the table shows" : "")}.",
            $"We estimated the {settings.Family} copula by maximum likelihood and by maximum pseudo-likelihood.",
            "Survival under each assumed tau was found by the copula-graphic estimator (Zheng and Klein 1995; Rivest and Wells 2001).",
            result.Effects.Count == 0 ? null : $"The effects of {result.Covariates} came from maximum likelihood with the copula held at each tau, and {settings.Margins} margins with their own coefficients for the event and for dropout; their intervals are Wald's.",
            result.Arms is null ? null : "Restricted means are the areas under each arm's curves, with intervals, if any, from resampling within arms.",
            sensitivity.KaplanMeier.Lower.Count == 0 ? null : $"Intervals and bands came from {Whole(settings.Bootstrap)} bootstrap samples of the patients; those of tau also span the likelihood-ratio region.");
        return page;
    }

    private static void WriteEffects(Document page, CensoringResult result, string interval)
    {
        page.Heading("Effects");
        page.Paragraph(
            "Each row holds Kendall's tau between the event and dropout, among patients with the same covariates, at an assumed value. A log hazard ratio below 0 means fewer events.",
            string.Join(" ", result.ReferenceLevels.Select(factor => $"The levels of {factor.Key} are compared with {factor.Value}.")));
        page.Table([
            ["Covariate", "Assumed tau", "Log hazard ratio", "Std. error", interval, "On dropout"],
            .. result.Effects
                .SelectMany(row => row.Coefficients.Select(own => new[]
                {
                    own.Key, Number(row.Tau), Number(own.Value.Value), Number(own.Value.StandardError), Interval(own.Value, Number), Number(row.DropoutCoefficients[own.Key].Value),
                }))
                .GroupBy(cells => cells[0]).SelectMany(rows => rows),
        ]);
    }

    private static void WriteArms(Document page, ArmComparison arms, string interval)
    {
        page.Heading("Arms");
        page.Paragraph(
            $"The restricted mean is the mean time free of the event up to {Number(arms.Horizon)}. It assumes no form for the margins, and is not adjusted for other covariates.",
            $"Differences are from {arms.Column} = {arms.Levels[0].Level}.");
        page.Table([
            [arms.Column, "Assumed tau", "Restricted mean", "Difference", interval],
            .. arms.Levels.SelectMany(arm => arm.RestrictedMeans.Select(row => new[]
            {
                arm.Level, Number(row.Tau), Number(row.Mean.Value), Number(row.Difference?.Value), row.Difference is { } own ? Interval(own, Number) : Number(null),
            })),
        ]);
    }

    private static string Median(SurvivalCurve curve) => curve.Median is null ? "not reached" : Number(curve.Median);

    private static (string Name, T? Value)[] Both<T>(ByApproach<T> values) where T : class =>
        [("parametric", values.Parametric), ("semiparametric", values.Semiparametric)];
}
