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

    /// <summary>With a history, one for each row, in place of the predictions.</summary>
    public IReadOnlyList<Outlook> Outlooks => LazyOutlooks.Value;

    /// <summary>The times ahead of each outlook's survival.</summary>
    public IReadOnlyList<double> Ahead { get; init; } = [];

    /// <summary>The shares of each outlook's quantiles.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [];

    /// <summary>From a check: the families that the intervals span. Empty for a fit.</summary>
    public IReadOnlyList<string> Plausible { get; init; } = [];

    /// <summary>What the numbers are of, and what their intervals allow for.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    internal Model.PredictionResult Core { get; init; } = null!;

    internal Func<Model.PlotSet> Plots { get; init; } = null!;

    /// <summary>CSV and frames do not need this second copy of a large result.</summary>
    private Lazy<IReadOnlyList<Outlook>> LazyOutlooks { get; init; } = null!;

    private protected override JsonTypeInfo JsonType => ResultJson.Default.PredictionResult;

    private protected override Model.Summary Brief => Core.Summary();

    private protected override Model.Summary Printed => Core.First(1000);

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;

    /// <summary>One row a number: row, the covariates, what it is, estimate, standardError, lower, upper and extrapolated; and from a check, the landmark.</summary>
    public Frame<int, string> ToFrame() => Model.PredictionModule.toFrame(Core);

    /// <summary>Writes the columns of <see cref="ToFrame"/> as CSV.</summary>
    public void WriteCsv(TextWriter writer) => CsvOutput.Write(Model.PredictionModule.toTable(Core), writer);

    internal static PredictionResult Of(Model.PredictionResult core, Func<Model.PlotSet>? plots = null) => new()
    {
        Core = core,
        Plots = plots ?? (() => new(Interop.ListOf<Model.Plot>(), Interop.ListOf("outlook: a result that was made in F# does not hold its model."))),
        LazyOutlooks = new(() => core.Outlooks.Select(Outlook.Of).ToReadOnly()),
        Ahead = core.Options.Ahead.ToReadOnly(),
        Quantiles = core.Options.Quantiles.ToReadOnly(),
        Plausible = core.Plausible.ToReadOnly(),
        Notes = core.Notes.ToReadOnly(),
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
    /// <summary>From a check: the same as the data show it without a model, if they can.</summary>
    public Estimate? Landmark { get; init; }

    /// <summary>Whether the model and the landmark each lie outside the other's interval.</summary>
    public bool Differs { get; init; }

    internal static Prediction Of(Model.Prediction core) => new(
        core.Row, Cases.Choice<Probability>(core.Probability), core.Time1, core.Time2, core.Value is null ? null : Estimate.Of(core.Value.Value), core.Extrapolated)
    {
        Landmark = core.Landmark is null ? null : Estimate.Of(core.Landmark.Value),
        Differs = core.Differs,
    };
}
