using static Copula.Model.SummaryModule;
using static Copula.Shown;

namespace Copula;

/// <summary>What the page of an analysis of dependent censoring adds to its summary.</summary>
internal static class CensoringPage
{
    /// <summary>The margins of the tests and of the estimates of tau, which are never Cox's.</summary>
    public static string TestedMargins(CensoringResult result) => result.Settings.Margins == Margin.Exponential ? "exponential" : "Weibull";

    public static Document Of(CensoringResult result)
    {
        var margins = TestedMargins(result);
        var page = new Document(result.Effects.Count > 0 ? "Would dependent dropout change the effects?" : "Is dropout related to the event?", result);
        page.Sections(
            ("Effects", Lines("Each row holds Kendall's tau between the event and dropout, among patients with the same covariates, at an assumed value. A hazard ratio below 1 means fewer events.")),
            ("Arms", Lines("These restricted means assume no form for the margins, and are not adjusted for other covariates.")),
            ("Data", Paragraph(
                $"The times are in the column {result.Core.TimeName}.",
                "The usual survival curve assumes that those who drop out are like those who stay. If the sicker ones leave, it is too hopeful.")),
            ("Survival", Paragraph(
                "A copula describes how the time to the event and the time to dropout depend on each other, and Kendall's tau is its strength.",
                "The data cannot show tau by themselves, so this table assumes a range of values. S(t) is the share still free of the event at time t.")),
            ("Tests", Paragraph(
                "A small p-value speaks against independent dropout. Each test looks for the dependence of one family; that of amh serves for frank too.",
                $"The tests lean on the {margins} form, so other margins can change the answer, and the sign of z need not be the sign of the dependence.",
                "The full score takes Kaplan-Meier's curve for dropout, and is no part of the verdict.",
                "The p-value is that of the tested z, which is z less the part that comes from tied times.",
                "In small samples, or with few dropouts, z is not centred on zero even if dropout is independent. So a bootstrap p-value compares the tested z with replicates drawn under independence, whose average is the mean z.",
                "A p-value without replicates is from the normal distribution.")));
        page.Heading("Estimates");
        page.Add(
            Paragraph(
                $"These estimates hold only if the copula is {result.Settings.Family} and the time to the event is {margins}.",
                $"The parametric one also takes the time to dropout as {margins}; the semiparametric one assumes no shape for it.",
                "One whose interval covers half of the range or more, or that has no interval, is shown as not determined."),
            Table(
                ["Estimate", "Tau", $"{percent(result.Settings.Level)} interval", "Theta"],
                [Row("parametric", result.Estimates.Parametric), Row("semiparametric", result.Estimates.Semiparametric)]),
            Items("Note that:", result.EstimateNotes));
        if (result.Hazards.Count > 0)
        {
            page.Add(
                Lines("Under the parametric estimate, however vague, the net hazard is that of an outcome by itself, and the crude hazard is what the study sees."),
                Table(
                    ["Hazard at", "Event, net", "Event, crude", "Dropout, net", "Dropout, crude"],
                    result.Hazards.Select(row => new[] { row.Time, row.NetEvent, row.CrudeEvent, row.NetDropout, row.CrudeDropout }.Select(number).ToArray())));
        }

        return page;
    }

    private static string[] Row(string name, DependenceEstimate? fit) =>
    [
        name,
        fit is { IsInformative: true } ? decimals(2, fit.Tau.Value) : "not determined",
        fit?.Tau is { Lower: { } lower, Upper: { } upper } ? $"{decimals(2, lower)} to {decimals(2, upper)}" : "-",
        fit is { IsInformative: true } ? number(fit.Theta.Value) : "-",
    ];
}
