using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

/// <summary>The result of a simulation study.</summary>
public sealed record StudyResult : Result
{
    private static readonly JsonSerializerOptions StoredOptions = new(JsonSerializerDefaults.Web);

    internal StudyResult()
    {
    }

    /// <summary>What the study is for.</summary>
    public string? Title { get; init; }

    /// <summary>The cells, in the plan's order.</summary>
    public required IReadOnlyList<CellResult> Cells { get; init; }

    private protected override JsonTypeInfo JsonType => StudyJson.Options.GetTypeInfo(typeof(StudyResult));

    private protected override Model.Summary Brief => StudySummary.Of(this);

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;

    internal static StudyResult Of(StudyPlan plan, Model.CellResult[] summaries, params string[] warnings)
    {
        var varied = plan.Varied();
        return new()
        {
            Title = plan.Title,
            Cells = summaries.Select((summary, k) => new CellResult(plan.Cells[k], varied[k], summary)).ToReadOnly(),
            Warnings = summaries.SelectMany((summary, k) => summary.Warnings.Select(warning => (Cell: k + 1, Text: warning)))
                .GroupBy(warning => warning.Text, warning => warning.Cell)
                .Select(alike => $"Cell{(alike.Count() > 1 ? "s" : "")} {string.Join(", ", alike)}: {alike.Key}")
                .Concat(warnings)
                .ToReadOnly(),
        };
    }

    /// <summary>A result as it was stored. Nothing in it is worked out again.</summary>
    internal static StudyResult Read(StudyPlan plan, string json)
    {
        try
        {
            var stored = JsonSerializer.Deserialize<Stored>(json, StoredOptions);
            return stored?.Cells.Length == plan.Cells.Count
                ? Of(plan, [.. stored.Cells.Zip(plan.Cells, (cell, settings) => cell.ToModel(settings))]) with { Warnings = stored.Warnings.ToReadOnly() }
                : throw new JsonException("It does not have the plan's cells.");
        }
        catch (JsonException failure)
        {
            throw new CopulaException($"The study's result.json is damaged. Move it away, and the batches will be merged again. {failure.Message}", inner: failure);
        }
    }

    private sealed record Stored(StoredCell[] Cells, string[] Warnings);

    private sealed record StoredCell(
        int FailedFits,
        double Censored,
        double? RejectionRate,
        double? StandardError,
        Dictionary<string, Model.TestSummary> Rejections,
        Dictionary<string, string> LeftOut,
        Dictionary<string, Model.EstimateSummary> Estimates)
    {
        public Model.CellResult ToModel(StudyCell cell) =>
            new(cell.ToModel(null, null, default), FailedFits, Censored, RejectionRate.ToOption(), StandardError.ToOption(), Listed(Rejections), Listed(LeftOut), Listed(Estimates), Interop.ListOf<string>());

        private static Microsoft.FSharp.Collections.FSharpList<Tuple<string, T>> Listed<T>(Dictionary<string, T>? items) =>
            (items ?? throw new JsonException("A cell lacks its figures.")).Select(item => Tuple.Create(item.Key, item.Value)).ToFSharpList();
    }
}

/// <summary>A cell's settings, and what its samples showed.</summary>
[Shown.TypeFormatterSource]
public sealed record CellResult : StudyCell, IShown
{
    [SetsRequiredMembers]
    internal CellResult(StudyCell cell, IReadOnlyDictionary<string, string> varied, Model.CellResult core)
        : base(cell)
    {
        (NullFamily, Varied, Core) = (cell.NullFamily ?? cell.Family, varied, core);
        (FailedFits, Censored) = (core.FailedFits, core.Censored);
        (RejectionRate, StandardError) = (core.RejectionRate.OrNull(), core.StandardError.OrNull());
        Rejections = core.Rejections.ToNamed(test => test.Item1, test => new TestSummary(test.Item2));
        LeftOut = core.LeftOut.ToNamed(test => test.Item1, test => test.Item2);
        Estimates = core.Estimates.ToNamed(estimate => estimate.Item1, estimate => new EstimateSummary(estimate.Item2));
    }

    /// <summary>The family, and each setting in which the study's cells differ, as text.</summary>
    [JsonIgnore]
    public IReadOnlyDictionary<string, string> Varied { get; }

    /// <summary>The samples to which the null family could not be fitted.</summary>
    [JsonPropertyOrder(2)]
    public int FailedFits { get; }

    /// <summary>The share of members that were right-censored.</summary>
    [JsonPropertyOrder(2)]
    public double Censored { get; }

    /// <summary>How often the combined verdict rejected. With one test it is that test's rate.</summary>
    [JsonPropertyOrder(2)]
    public double? RejectionRate { get; }

    /// <summary>Its Monte Carlo error.</summary>
    [JsonPropertyOrder(2)]
    public double? StandardError { get; }

    /// <summary>Each test, by its name.</summary>
    [JsonPropertyOrder(2)]
    public IReadOnlyDictionary<string, TestSummary> Rejections { get; }

    /// <summary>The tests that did not apply to some or all of the samples, and why.</summary>
    [JsonPropertyOrder(2), Messages]
    public IReadOnlyDictionary<string, string> LeftOut { get; }

    /// <summary>Each estimated quantity, by its name. The first is tau.</summary>
    [JsonPropertyOrder(2)]
    public IReadOnlyDictionary<string, EstimateSummary> Estimates { get; }

    internal Model.CellResult Core { get; }

    /// <summary>The rates and biases.</summary>
    public override string ToString() => Core.ToString();

    string IShown.ToHtml() => Core.Html();
}

/// <summary>How often one test rejected.</summary>
public sealed class TestSummary
{
    private readonly Model.TestSummary _core;

    internal TestSummary(Model.TestSummary core) => _core = core;

    /// <summary>The share of rejections among the samples that gave a p-value.</summary>
    public double? RejectionRate => _core.RejectionRate.OrNull();

    /// <summary>Its Monte Carlo error.</summary>
    public double? StandardError => _core.StandardError.OrNull();

    /// <summary>The samples that gave a p-value.</summary>
    public int Samples => _core.Samples;

    /// <summary>The samples on which the fit or the test failed.</summary>
    public int Failed => _core.Failed;

    /// <summary>The bootstrap replicates that failed, over all the samples.</summary>
    public int FailedReplicates => _core.FailedReplicates;

    /// <summary>The mean of the statistic's finite values.</summary>
    public double? Mean => _core.Mean.OrNull();

    /// <summary>Their standard deviation.</summary>
    public double? StandardDeviation => _core.StandardDeviation.OrNull();
}

/// <summary>How well one quantity was estimated. Each error is a Monte Carlo error.</summary>
public sealed class EstimateSummary
{
    private readonly Model.EstimateSummary _core;

    internal EstimateSummary(Model.EstimateSummary core) => _core = core;

    /// <summary>The true value.</summary>
    public double? Truth => _core.Truth.OrNull();

    /// <summary>The samples that gave an estimate.</summary>
    public int Samples => _core.Samples;

    /// <summary>The samples that gave none.</summary>
    public int Failed => _core.Failed;

    /// <summary>The mean estimate less the truth.</summary>
    public double? Bias => _core.Bias.OrNull();

    /// <summary>The error of the bias.</summary>
    public double? BiasError => _core.BiasError.OrNull();

    /// <summary>The standard deviation of the estimates.</summary>
    public double? StandardDeviation => _core.StandardDeviation.OrNull();

    /// <summary>The error of the standard deviation.</summary>
    public double? StandardDeviationError => _core.StandardDeviationError.OrNull();

    /// <summary>The samples that gave an interval.</summary>
    public int Intervals => _core.Intervals;

    /// <summary>The share of those intervals that hold the truth.</summary>
    public double? Coverage => _core.Coverage.OrNull();

    /// <summary>The error of the coverage.</summary>
    public double? CoverageError => _core.CoverageError.OrNull();

    /// <summary>The share of the intervals that miss the truth in a fit with no warning about its estimates.</summary>
    public double? UnwarnedMisses => _core.UnwarnedMisses.OrNull();
}
