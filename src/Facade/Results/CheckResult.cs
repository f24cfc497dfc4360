using System.Text.Json.Serialization.Metadata;
using Deedle;

namespace Copula;

/// <summary>Which family describes the dependence, how strong that is, and whether the family fits.</summary>
public sealed record CheckResult : Result
{
    internal CheckResult()
    {
    }

    /// <summary>The settings that were used.</summary>
    public required SettingsUsed Settings { get; init; }

    /// <summary>The pairs that were used.</summary>
    public required Counts Data { get; init; }

    /// <summary>The name of the family with the lowest AIC among those not rejected, but one that the search brought in needs a clear lead. Null if none fits.</summary>
    public required string? Best { get; init; }

    /// <summary>The strength of the dependence. It exists even if every family is rejected.</summary>
    public Answer Answer { get; init; } = null!;

    /// <summary>The answer in plain words, one sentence an item.</summary>
    [Messages]
    public required IReadOnlyList<string> Verdict { get; init; }

    /// <summary>The best family against each other one not rejected, the next best first.</summary>
    public required IReadOnlyList<Comparison> Comparisons { get; init; }

    /// <summary>The families that were tested, by name, in ascending order of AIC.</summary>
    public required IReadOnlyDictionary<string, FamilyResult> Families { get; init; }

    /// <summary>The families that could not be fitted, and why.</summary>
    [Messages]
    public required IReadOnlyDictionary<string, string> Failures { get; init; }

    /// <summary>The tests of the parametric margins.</summary>
    public IReadOnlyList<MarginTestResult> MarginTests { get; init; } = [];

    /// <summary>Every family that was fitted, in ascending order of AIC.</summary>
    public IReadOnlyList<SearchedFamily> Search { get; init; } = [];

    /// <summary>Recurrent gaps: the best of the families named, or of the usual four, under each structure, in ascending order of AIC.</summary>
    public IReadOnlyList<StructureFit> Structures { get; init; } = [];

    internal Model.CheckResult Core { get; init; } = null!;

    private protected override JsonTypeInfo JsonType => ResultJson.Default.CheckResult;

    private protected override Model.Summary Brief => Core.Summary();

    private protected override IEnumerable<string> Labels => Core.Families.Head.Fit.Pairs.Labels;

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;

    /// <summary>One row a family: family, tau, lower, upper, logLikelihood, aic and pValue.</summary>
    public Frame<int, string> ToFrame() => Model.Check.toFrame(Core);

    internal static CheckResult Of(Model.CheckResult core)
    {
        var families = core.Families.ToNamed(family => family.Fit.Family.Name, FamilyResult.Of);
        // A turned family has an orientation of its own, which is no setting of the check.
        var first = families.Values.Select(family => family.Fit).OrderBy(fit => fit.Core.Family.Orientation is not null).First();
        return new()
        {
            Core = core,
            Warnings = core.Warnings.ToReadOnly(),
            Settings = first.Settings,
            Data = first.Data,
            Structures = core.Structures.Select(fit => new StructureFit(Cases.Choice<Structure>(fit.Structure), fit.Family.Name, fit.Aic, fit.Tau)).ToReadOnly(),
            Best = core.Best?.Value.Fit.Family.Name,
            Verdict = core.Verdict.ToReadOnly(),
            Comparisons = core.Comparisons.Select(c => new Comparison(c.Family.Name, c.AicDifference, c.Statistic, c.PValue)).ToReadOnly(),
            Families = families,
            Answer = new(core.Answer),
            MarginTests = core.MarginTests.Select(test => new MarginTestResult(test.Member, test.Margin.Name, test.Statistic, test.PValue, test.FailedReplicates) { Replicates = test.Replicates }).ToReadOnly(),
            Search = core.Search.Select(fit => new SearchedFamily(fit.Family.Name, fit.Aic, fit.Tau)).ToReadOnly(),
            Failures = core.Failures.ToNamed(failure => failure.Item1.Name, failure => failure.Item2),
        };
    }
}

/// <summary>What a check found for one family.</summary>
[Shown.TypeFormatterSource]
public sealed record FamilyResult : IShown
{
    internal FamilyResult()
    {
    }

    /// <summary>The tests of fit combined, and calibrated on the same replicates. Null if none ran.</summary>
    public required double? PValue { get; init; }

    /// <summary>How many replicates its tests of fit drew.</summary>
    public int Replicates => Core.Replicates;

    /// <summary>Whether that p-value is at most alpha.</summary>
    public required bool Rejected { get; init; }

    /// <summary>The fit.</summary>
    public required FitResult Fit { get; init; }

    /// <summary>The tests that ran, by name.</summary>
    public required IReadOnlyDictionary<string, TestResult> Tests { get; init; }

    /// <summary>The tests that did not, by name, and why.</summary>
    [Messages]
    public required IReadOnlyDictionary<string, string> LeftOut { get; init; }

    internal Model.FamilyResult Core { get; init; } = null!;

    internal static FamilyResult Of(Model.FamilyResult core)
    {
        var fit = FitResult.Of(core.Fit);
        return new()
        {
            Core = core,
            PValue = core.PValue.OrNull(),
            Rejected = core.Rejected,
            Fit = fit,
            Tests = core.Tests.ToNamed(test => Model.TestModule.name(test.Test), test => TestResult.Of(test, fit)),
            LeftOut = core.LeftOut.ToNamed(item => Model.TestModule.name(item.Item1), item => item.Item2),
        };
    }

    /// <summary>The p-value of each test.</summary>
    public override string ToString() => Core.ToString();

    string IShown.ToHtml() => Core.Html();
}

/// <summary>Whether the best family fits better than another that was not rejected (Chen and Fan 2005).</summary>
/// <param name="Family">The other family's name.</param>
/// <param name="AicDifference">Its AIC less the best family's.</param>
/// <param name="Statistic">The best family's log-likelihood less this one's, over its standard error.</param>
/// <param name="PValue">The two-sided p-value of the two being equally close to the truth.</param>
public sealed record Comparison(string Family, double AicDifference, double Statistic, double PValue);
