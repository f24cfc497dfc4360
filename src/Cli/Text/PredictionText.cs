using System.Globalization;

namespace Copula.Cli;

internal static class PredictionText
{
    public static void Write(Page page, PredictionResult result)
    {
        page.Paragraph(
            $"Family: {result.Family}. Orientation: {Names.Of(result.Orientation)}.",
            result.Members[0] != result.Members[1] ? $"T1 is {result.Members[0]} and T2 is {result.Members[1]}."
            : result.Predictions.Any(one => one.Probability == Probability.FirstGivenOthers) ? $"T1 is the {result.Members[0]} that is predicted."
            : $"T1 and T2 are the {result.Members[0]} of two members of one id.");
        foreach (var row in result.Predictions.GroupBy(prediction => prediction.Row))
        {
            if (result.Covariates[row.Key - 1] is { Count: > 0 } covariates)
            {
                var heading = result.Covariates.Count > 1 ? $"Row {row.Key}:" : "For";
                page.Paragraph($"{heading} {string.Join(", ", covariates.Select(cell => $"{cell.Key} = {cell.Value}"))}.");
            }

            // A margin's survival is the same whatever the other member's time, so it is shown once.
            page.Table([["Probability", "Estimate", "Std. error", $"{Page.Percent(result.Level)} interval"], .. row.DistinctBy(Label).Select(Cells)]);
        }

        if (result.Predictions.Any(prediction => prediction.Extrapolated))
        {
            page.Paragraph("* Beyond what the data identify; the warnings say how.");
        }
    }

    private static string[] Cells(Prediction prediction) =>
    [
        Label(prediction) + (prediction.Extrapolated ? " *" : ""),
        Page.Number(prediction.Value?.Value),
        Page.Number(prediction.Value?.StandardError),
        prediction.Value is { } value ? Page.Interval(value, Page.Number) : "-",
    ];

    private static string Label(Prediction prediction)
    {
        var (first, second) = (prediction.Time1.ToString("G15", CultureInfo.InvariantCulture), prediction.Time2.ToString("G15", CultureInfo.InvariantCulture));
        return prediction.Probability switch
        {
            Probability.First => $"T1 > {first}",
            Probability.Second => $"T2 > {second}",
            Probability.Joint => $"T1 > {first} and T2 > {second}",
            Probability.SecondGivenFirstAt => $"T2 > {second} given T1 = {first}",
            Probability.SecondGivenFirstBy => $"T2 > {second} given T1 <= {first}",
            Probability.SecondGivenFirstAfter => $"T2 > {second} given T1 > {first}",
            Probability.FirstGivenSecondAt => $"T1 > {first} given T2 = {second}",
            Probability.FirstGivenSecondBy => $"T1 > {first} given T2 <= {second}",
            Probability.Incidence => $"T1 <= {first} and T1 <= T2",
            Probability.SecondGivenFirstSeenAt => $"T2 > {second} given T1 = {first} < T2",
            Probability.SecondGivenNeitherBy => $"T2 > {second} given T1, T2 > {first}",
            Probability.FirstGivenOthers => $"T1 > {first} given the others",
            _ => $"T1 > {first} given T2 > {second}",
        };
    }
}
