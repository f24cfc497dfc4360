using System.Text.Json.Serialization;

namespace Copula;

/// <summary>A probability about the two times T1 and T2, at a point (t1, t2).</summary>
[JsonConverter(typeof(NameConverter<Probability>))]
public enum Probability
{
    /// <summary>Pr(T1 &gt; t1).</summary>
    First,

    /// <summary>Pr(T2 &gt; t2).</summary>
    Second,

    /// <summary>Pr(T1 &gt; t1, T2 &gt; t2).</summary>
    Joint,

    /// <summary>Pr(T2 &gt; t2 | T1 = t1).</summary>
    SecondGivenFirstAt,

    /// <summary>Pr(T2 &gt; t2 | T1 ≤ t1).</summary>
    SecondGivenFirstBy,

    /// <summary>Pr(T2 &gt; t2 | T1 &gt; t1).</summary>
    SecondGivenFirstAfter,

    /// <summary>Pr(T1 &gt; t1 | T2 = t2).</summary>
    FirstGivenSecondAt,

    /// <summary>Pr(T1 &gt; t1 | T2 ≤ t2).</summary>
    FirstGivenSecondBy,

    /// <summary>Pr(T1 &gt; t1 | T2 &gt; t2).</summary>
    FirstGivenSecondAfter,

    /// <summary>Semi-competing times: Pr(T1 ≤ t1, T1 ≤ T2), the cumulative incidence of the first event.</summary>
    Incidence,

    /// <summary>Semi-competing times: Pr(T2 &gt; t2 | T1 = t1, T2 &gt; t1), as for one who has just relapsed.</summary>
    SecondGivenFirstSeenAt,

    /// <summary>Semi-competing times: Pr(T2 &gt; t2 | T1 &gt; t1, T2 &gt; t1), as for one who is alive without a relapse.</summary>
    SecondGivenNeitherBy,

    /// <summary>Pr(T1 &gt; t1), given what has happened to the others of its cluster, or given the earlier gaps.</summary>
    FirstGivenOthers,
}

/// <summary>What to predict.</summary>
public sealed record PredictionOptions
{
    /// <summary>Points (t1, t2). Without any, there is a grid.</summary>
    public IReadOnlyList<(double Time1, double Time2)> At { get; init; } = [];

    /// <summary>The first member's times in a grid.</summary>
    public IReadOnlyList<double> Times1 { get; init; } = [];

    /// <summary>The second member's times in a grid.</summary>
    public IReadOnlyList<double> Times2 { get; init; } = [];

    /// <summary>How many evenly spaced times a member has in a grid if its times are not given. By default 3.</summary>
    public int? Grid { get; init; }

    /// <summary>The probabilities to give. By default all; for semi-competing times, those that can be seen and net survival.</summary>
    public IReadOnlyList<Probability> Probabilities { get; init; } = [];

    /// <summary>Covariates and their values, with a point in decimals. The name x sets both members, and x1 or x2 sets one.</summary>
    public IReadOnlyList<(string Column, string Value)> Set { get; init; } = [];

    /// <summary>Covariates for several pairs.</summary>
    public CovariateRows? Rows { get; init; }

    /// <summary>Clusters and recurrent gaps: the other members' times, or the earlier gaps in order. They are members 2, 3 and so on in Set and Rows. Member 1 is predicted, at Times1.</summary>
    public IReadOnlyList<(double Time, bool IsEvent)> Given { get; init; } = [];

    /// <summary>What is known of each of two members, for an outlook in place of probabilities. With Given, of member 1 alone.</summary>
    public IReadOnlyList<History> History { get; init; } = [];

    /// <summary>With a history: survival this much further on.</summary>
    public IReadOnlyList<double> Ahead { get; init; } = [];

    /// <summary>With a history: the mean time that is left within this horizon.</summary>
    public double? Mean { get; init; }

    /// <summary>With a history: the times ahead by which these shares have the event. If nothing is asked for, the quartiles.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [];

    /// <summary>The mean is discounted by this fraction a time unit, so that it is an annuity.</summary>
    public double? Interest { get; init; }

    /// <summary>The annuity is paid this many times a unit, in advance. By default it is paid continuously.</summary>
    public double? Payments { get; init; }

    /// <summary>The confidence level. By default the fit's.</summary>
    public double? Level { get; init; }

    internal Model.PredictionOptions ToModel(Model.SavedFit fit) => new(
        at: At.ToTuples(),
        times1: Times1.ToFSharpList(),
        times2: Times2.ToFSharpList(),
        grid: Grid.ToOption(),
        probabilities: Probabilities.Required().Select(Case).ToFSharpList(),
        set: Set.ToTuples(),
        rows: (Rows?.For(fit)).ToOption(),
        given: Given.Required().Select(other => Tuple.Create(other.Time, other.IsEvent)).ToFSharpList(),
        history: History.ToFSharpList().Select(known => known.Core).ToFSharpList(),
        ahead: Ahead.ToFSharpList(),
        mean: Mean.ToOption(),
        quantiles: Quantiles.ToFSharpList(),
        interest: Interest.ToOption(),
        payments: Payments.ToOption(),
        level: Level.ToOption());

    private static Model.Probability Case(Probability probability) => Cases.Of<Model.Probability>(probability);
}
