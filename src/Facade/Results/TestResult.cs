using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

/// <summary>The result of one test of one family.</summary>
public sealed record TestResult : Result
{
    internal TestResult()
    {
    }

    /// <summary>The settings that were used.</summary>
    public SettingsUsed Settings => Fit.Settings;

    /// <summary>The pairs that were used.</summary>
    public Counts Data => Fit.Data;

    /// <summary>The test, or <see cref="Test.Other"/> for one that is known only by its name.</summary>
    [JsonIgnore]
    public Test Test { get; init; }

    /// <summary>The test's name.</summary>
    [JsonPropertyName("test")]
    public string Name => Source.Name;

    /// <summary>The family's name.</summary>
    public string Family => Fit.Family;

    /// <summary>The statistic on the observed data.</summary>
    public required double Statistic { get; init; }

    /// <summary>The p-value.</summary>
    public required double PValue { get; init; }

    /// <summary>Where the p-value comes from.</summary>
    public required Reference Reference { get; init; }

    /// <summary>The number of bootstrap replicates drawn; 0 for an asymptotic p-value.</summary>
    public required int Replicates { get; init; }

    /// <summary>How many of them failed, and so did not count.</summary>
    public required int FailedReplicates { get; init; }

    /// <summary>More about the observed data; what, depends on the test.</summary>
    public required IReadOnlyDictionary<string, double?> Details { get; init; }

    /// <summary>The statistic on each replicate that did not fail. An information ratio can be infinite there.</summary>
    [JsonIgnore]
    public IReadOnlyList<double> ReplicateStatistics { get; init; } = [];

    /// <summary>The fit of the family under test.</summary>
    [JsonIgnore]
    public FitResult Fit { get; init; } = null!;

    internal Model.TestResult Core { get; init; } = null!;

    internal Statistic Source { get; init; } = null!;

    private protected override JsonTypeInfo JsonType => ResultJson.Default.TestResult;

    private protected override Model.Summary Brief => Core.Summary();

    private protected override IEnumerable<string> Labels => Core.Fit.Pairs.Labels;

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;

    internal static TestResult Of(Model.TestResult core, FitResult fit) => new()
    {
        Warnings = fit.Warnings.Concat(core.Warnings).ToReadOnly(),
        Core = core,
        Fit = fit,
        Source = new(core.Test),
        Test = new Statistic(core.Test).Choice,
        Statistic = core.Statistic,
        PValue = core.PValue,
        Reference = Cases.Choice<Reference>(core.Reference),
        Replicates = core.Replicates,
        FailedReplicates = core.FailedReplicates,
        Details = core.Details.ToNamed(detail => detail.Item1, detail => detail.Item2.OrNull()),
        ReplicateStatistics = core.ReplicateStatistics.ToReadOnly(),
    };
}
