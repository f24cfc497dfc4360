using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

/// <summary>Whether a treatment's effect on the first time predicts its effect on the second.</summary>
public sealed record SurrogateResult : Result
{
    internal SurrogateResult(Model.SurrogateResult core) => (Core, Warnings) = (core, core.Warnings.ToReadOnly());

    /// <summary>The answer in plain words, one sentence an item.</summary>
    [Messages]
    public IReadOnlyList<string> Verdict => Core.Verdict.ToReadOnly();

    /// <summary>The confidence level of the intervals.</summary>
    public double Level => Core.Options.Level;

    /// <summary>The arms, with the control first.</summary>
    public IReadOnlyList<string> Arms => Core.Arms.ToReadOnly();

    /// <summary>The trials that were used, in the order of the table.</summary>
    public IReadOnlyList<TrialResult> Trials => Core.Trials.Select(TrialResult.Of).ToReadOnly();

    /// <summary>The others, and what each has that leaves it out.</summary>
    public IReadOnlyDictionary<string, string> LeftOut => Core.LeftOut.ToNamed(trial => trial.Item1, trial => trial.Item2);

    /// <summary>The association across trials.</summary>
    public TrialLevel TrialLevel =>
        new(OptionalEstimate.Of(Core.TrialLevel.R2?.Value), Core.TrialLevel.WeightedR2.OrNull(), OptionalEstimate.Of(Core.TrialLevel.Slope?.Value));

    /// <summary>The surrogate threshold effect: a true hazard ratio for the first time below this predicts a benefit on the second. Null unless the slope is clearly positive.</summary>
    public double? Threshold => Core.Threshold.OrNull();

    /// <summary>The association within trials. Null if it was not asked for, or with a warning if it failed.</summary>
    public PatientLevel? PatientLevel =>
        Core.PatientLevel?.Value is { } within ? new(Estimate.Of(within.Tau), within.Fit.Family.Name, Cases.Choice<Design>(within.Fit.Pairs.Design)) : null;

    internal Model.SurrogateResult Core { get; }

    private protected override JsonTypeInfo JsonType => ResultJson.Default.SurrogateResult;

    private protected override Model.Summary Brief => Core.Summary();

    private protected override IEnumerable<string> Labels => [Core.Names.Item1, Core.Names.Item2, .. LeftOut.Keys];

    /// <summary>The verdict and the trials.</summary>
    public override string ToString() => Display;
}

/// <summary>One trial's effects, as log hazard ratios of the treated against the controls.</summary>
/// <param name="Name">The trial.</param>
/// <param name="Patients">How many patients it has.</param>
/// <param name="First">The effect on the first time, the surrogate.</param>
/// <param name="Second">The effect on the second time.</param>
/// <param name="Correlation">The correlation of the two estimates' errors.</param>
/// <param name="Predicted">What the other trials predict for Second from First, with limits that allow for this trial's own errors.</param>
public sealed record TrialResult(string Name, int Patients, Estimate First, Estimate Second, double Correlation, Estimate? Predicted)
{
    internal static TrialResult Of(Model.TrialResult core) =>
        new(core.Name, core.Patients, Estimate.Of(core.First), Estimate.Of(core.Second), core.Correlation, core.Predicted is { } predicted ? Estimate.Of(predicted.Value) : null);
}

/// <summary>How well the true effect on the first time predicts that on the second.</summary>
/// <param name="R2">The share of the variance of the second effect that the first explains, with its profile likelihood interval.</param>
/// <param name="WeightedR2">The R² of the estimates themselves, weighted by patients. It makes no allowance for their errors.</param>
/// <param name="Slope">The slope of the second log hazard ratio on the first.</param>
public sealed record TrialLevel(OptionalEstimate R2, double? WeightedR2, OptionalEstimate Slope);

/// <summary>How closely a patient's two times go together, within a trial and an arm.</summary>
/// <param name="Tau">Kendall's tau, with an interval that spans the plausible families. For a composite first time it is the observed tau.</param>
/// <param name="Family">The family with the lowest AIC.</param>
/// <param name="Design">How the times were taken to be observed.</param>
public sealed record PatientLevel(Estimate Tau, string Family, Design Design);

/// <summary>An estimate that does not exist with too few trials, or with effects that do not vary. All of it is then null.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower confidence limit.</param>
/// <param name="Upper">The upper confidence limit.</param>
public sealed record OptionalEstimate([property: JsonPropertyName("estimate")] double? Value, double? StandardError, double? Lower, double? Upper)
{
    internal static OptionalEstimate Of(Model.Estimate? core) => new(core?.Value, core?.StandardError.OrNull(), core?.Lower.OrNull(), core?.Upper.OrNull());
}
