using System.Globalization;
using static Copula.Model.SummaryModule;

namespace Copula.Cli;

internal static class PredictionText
{
    public static string Of(PredictionResult result)
    {
        var members = result.Members[0] != result.Members[1] ? $"T1 is {result.Members[0]} and T2 is {result.Members[1]}."
            : result.Predictions.Any(one => one.Probability == Probability.FirstGivenOthers) ? $"T1 is the {result.Members[0]} that is predicted."
            : $"T1 and T2 are the {result.Members[0]} of two members of one id.";
        List<Model.Summary> parts = [ofLines([$"Family: {result.Family}. Orientation: {Names.Of(result.Orientation)}.", members])];
        foreach (var row in result.Predictions.GroupBy(prediction => prediction.Row))
        {
            if (result.Covariates[row.Key - 1] is { Count: > 0 } covariates)
            {
                var heading = result.Covariates.Count > 1 ? $"Row {row.Key}:" : "For";
                parts.Add(ofLines([$"{heading} {string.Join(", ", covariates.Select(cell => $"{cell.Key} = {cell.Value}"))}."]));
            }

            // A margin's survival is the same whatever the other member's time, so it is shown once.
            parts.Add(table(["Probability", "Estimate", "Std. error", $"{percent(result.Level)} interval"], [.. row.DistinctBy(Label).Select(Cells)]));
        }

        parts.Add(ofLines(result.Predictions.Any(prediction => prediction.Extrapolated) ? ["* Beyond what the data identify; the warnings say how."] : []));
        return concat([.. parts]).ToString();
    }

    private static Microsoft.FSharp.Collections.FSharpList<string> Cells(Prediction prediction) =>
    [
        Label(prediction) + (prediction.Extrapolated ? " *" : ""),
        Number(prediction.Value?.Value),
        Number(prediction.Value?.StandardError),
        prediction.Value is { } value && (value.Lower ?? value.Upper) is not null ? $"{Number(value.Lower)} to {Number(value.Upper)}" : "-",
    ];

    private static string Number(double? value) => number(value ?? double.NaN);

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
