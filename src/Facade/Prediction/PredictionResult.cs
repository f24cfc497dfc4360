using System.Text.Json.Serialization.Metadata;
using Deedle;

namespace Copula;

/// <summary>Probabilities from a fitted model.</summary>
public sealed record PredictionResult : Result
{
    internal PredictionResult()
    {
    }

    /// <summary>The family's name.</summary>
    public required string Family { get; init; }

    /// <summary>What the copula joins.</summary>
    public required Orientation Orientation { get; init; }

    /// <summary>What the two members' times are called.</summary>
    public required IReadOnlyList<string> Members { get; init; }

    /// <summary>The confidence level.</summary>
    public required double Level { get; init; }

    /// <summary>For each row, the covariates that were used and their values.</summary>
    public required IReadOnlyList<IReadOnlyDictionary<string, string>> Covariates { get; init; }

    /// <summary>By row, then by probability, then by point.</summary>
    public required IReadOnlyList<Prediction> Predictions { get; init; }

    internal Model.PredictionResult Core { get; init; } = null!;

    private protected override JsonTypeInfo JsonType => ResultJson.Default.PredictionResult;

    private protected override Model.Summary Brief => Core.Summary();

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;

    /// <summary>One row a prediction: row, the covariates, probability, time1, time2, estimate, standardError, lower, upper and extrapolated.</summary>
    public Frame<int, string> ToFrame() => Model.PredictionModule.toFrame(Core);

    /// <summary>Writes the columns of <see cref="ToFrame"/> as CSV.</summary>
    public void WriteCsv(TextWriter writer) => CsvOutput.Write(Model.PredictionModule.toTable(Core), writer);

    internal static PredictionResult Of(Model.PredictionResult core) => new()
    {
        Core = core,
        Warnings = core.Warnings.ToReadOnly(),
        Family = core.Family,
        Orientation = Cases.Choice<Orientation>(core.Orientation),
        Members = [core.Members.Item1, core.Members.Item2],
        Level = core.Level,
        Covariates = core.Covariates.Select(row => row.ToNamed(cell => cell.Item1, cell => cell.Item2)).ToReadOnly(),
        Predictions = core.Predictions.Select(Prediction.Of).ToReadOnly(),
    };
}

/// <summary>One probability, at one point, for one row of covariates.</summary>
/// <param name="Row">The row of covariates, counted from 1.</param>
/// <param name="Probability">Which probability it is.</param>
/// <param name="Time1">The first member's time.</param>
/// <param name="Time2">The second member's time.</param>
/// <param name="Value">The estimate and its interval. Null where the fit gives none; a warning says why.</param>
/// <param name="Extrapolated">Whether it lies beyond what the data identify; a warning says how.</param>
public sealed record Prediction(int Row, Probability Probability, double Time1, double Time2, Estimate? Value, bool Extrapolated)
{
    internal static Prediction Of(Model.Prediction core) => new(
        core.Row, Cases.Choice<Probability>(core.Probability), core.Time1, core.Time2, core.Value is null ? null : Estimate.Of(core.Value.Value), core.Extrapolated);
}
