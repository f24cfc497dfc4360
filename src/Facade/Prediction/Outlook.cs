using System.Text.Json.Serialization;

namespace Copula;

/// <summary>What is known of one member so far.</summary>
public sealed record History
{
    private History(Model.History core) => Core = core;

    internal Model.History Core { get; }

    /// <summary>Its event came at this time.</summary>
    public static History At(double time) => new(Model.History.NewAt(time));

    /// <summary>Its event came by this time.</summary>
    public static History By(double time) => new(Model.History.NewBy(time));

    /// <summary>It was event-free at this time.</summary>
    public static History After(double time) => new(Model.History.NewAfter(time));

    /// <summary>The kind and the time.</summary>
    public override string ToString() => Core.ToString();
}

/// <summary>What lies ahead for one row of covariates. A time that has come, or has no meaning in the design, is null.</summary>
/// <param name="First">The first member's event.</param>
/// <param name="Second">The second member's event.</param>
/// <param name="Earlier">The earlier of the two: a joint life.</param>
/// <param name="Later">The later of the two: the last survivor.</param>
public sealed record Outlook(Prospect? First, Prospect? Second, Prospect? Earlier, Prospect? Later)
{
    internal static Outlook Of(Model.Outlook core) =>
        new(Prospect.Of(core.First?.Value), Prospect.Of(core.Second?.Value), Prospect.Of(core.Earlier?.Value), Prospect.Of(core.Later?.Value));
}

/// <summary>What lies ahead for one time. It is counted from the history.</summary>
/// <param name="Survival">The chance of being event-free at each of the times ahead.</param>
/// <param name="Mean">The restricted mean, or the annuity.</param>
/// <param name="Quantiles">The time by which each of the shares has the event.</param>
public sealed record Prospect(IReadOnlyList<PredictedValue> Survival, PredictedValue? Mean, IReadOnlyList<PredictedValue> Quantiles)
{
    internal static Prospect? Of(Model.Prospect? core) => core is null ? null : new(
        core.Survival.Select(PredictedValue.Of).ToReadOnly(), core.Mean is null ? null : PredictedValue.Of(core.Mean.Value), core.Quantiles.Select(PredictedValue.Of).ToReadOnly());
}

/// <summary>One predicted number. A part that does not exist is null, and a warning says why.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower confidence limit.</param>
/// <param name="Upper">The upper confidence limit.</param>
/// <param name="Extrapolated">Whether it lies beyond what the data identify.</param>
/// <param name="Landmark">From a check: the same as the data show it without a model, if they can.</param>
/// <param name="Differs">Whether the model and the landmark each lie outside the other's interval.</param>
public sealed record PredictedValue(
    [property: JsonPropertyName("estimate")] double? Value, double? StandardError, double? Lower, double? Upper, bool Extrapolated, Estimate? Landmark, bool Differs)
{
    internal static PredictedValue Of(Model.PredictedValue core)
    {
        var estimate = core.Value is null ? null : Estimate.Of(core.Value.Value);
        return new(estimate?.Value, estimate?.StandardError, estimate?.Lower, estimate?.Upper, core.Extrapolated, core.Landmark is null ? null : Estimate.Of(core.Landmark.Value), core.Differs);
    }
}

/// <summary>The fitted law of one pair, for a function of your own.</summary>
public sealed class PairLaw
{
    private readonly Model.PairLaw _core;

    internal PairLaw(Model.PairLaw core) => _core = core;

    /// <summary>A probability at the point (time1, time2).</summary>
    public double Probability(Probability probability, double time1, double time2) => _core.Probability(Cases.Of<Model.Probability>(probability), time1, time2);

    /// <summary>Pr(T1 &gt; time1, T2 &gt; time2).</summary>
    public double Survival(double time1, double time2) => _core.Survival(time1, time2);
}
