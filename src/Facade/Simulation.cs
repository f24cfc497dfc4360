using System.Text.Json.Serialization;

namespace Copula;

/// <summary>The distribution of censoring times. Its scale is set to give the scenario's chance of censoring.</summary>
[JsonConverter(typeof(NameConverter<CensoringTimes>))]
public enum CensoringTimes
{
    /// <summary>Exponential.</summary>
    Exponential,

    /// <summary>Uniform from zero.</summary>
    Uniform,

    /// <summary>The margin's median plus an exponential time, so that fewer than half are censored.</summary>
    Late,
}

/// <summary>How to draw and observe a sample.</summary>
public record Scenario
{
    /// <summary>The number of pairs, of clusters, or of people with recurrent gaps.</summary>
    [JsonPropertyName("n")]
    public int Pairs { get; init; } = Model.Simulation.defaults.Pairs;

    /// <summary>Side by side, or one after the other under one follow-up time.</summary>
    public Design Design { get; init; }

    /// <summary>What the copula joins. By default survival for parallel times and cdf for sequential ones.</summary>
    public Orientation? Orientation { get; init; }

    /// <summary>The members' margin.</summary>
    public TrueMargin Margins { get; init; } = TrueMargin.UnitExponential;

    /// <summary>The second member's margin, if it differs from the first's.</summary>
    public TrueMargin? SecondMargin { get; init; }

    /// <summary>The coefficient in both margins of a covariate x, which is 0 or 1 for a pair with equal chance.</summary>
    public double? Effect { get; init; }

    /// <summary>The coefficient of x in the second margin, if it differs from the first's.</summary>
    public double? SecondEffect { get; init; }

    /// <summary>The coefficient of x in the link of the copula's first parameter. The copula that is given is that at x = 0.</summary>
    public double? Dependence { get; init; }

    /// <summary>The chance that a member is censored; for sequential times, the first member of a susceptible pair.</summary>
    public double Censoring { get; init; }

    /// <summary>The distribution of censoring times.</summary>
    public CensoringTimes CensoringTimes { get; init; }

    /// <summary>Whether one time censors both members.</summary>
    public bool SharedCensoring { get; init; }

    /// <summary>Censoring comes this many times sooner for a member whose event is before its median. At 1 it is independent of the event.</summary>
    public double CensoringRatio { get; init; } = 1;

    /// <summary>Sequential times: the share who can have the first event.</summary>
    public double Susceptible { get; init; } = 1;

    /// <summary>Each pair enters, with neither event yet, at a time that is uniform from <see cref="FirstEntry"/> to this. Censoring starts then.</summary>
    public double? Entry { get; init; }

    /// <summary>The earliest time of entry.</summary>
    public double FirstEntry { get; init; }

    /// <summary>The mean time between a pair's visits. An event is known only to lie between two of them.</summary>
    public double? Visits { get; init; }

    /// <summary>Whether a pair has just one visit, at a time that is uniform from its entry to twice <see cref="Visits"/> later.</summary>
    public bool OneVisit { get; init; }

    /// <summary>Times are rounded to the nearest positive multiple of this.</summary>
    public double? Rounding { get; init; }

    /// <summary>The members of a cluster, by default 3. For recurrent gaps it is the number after which follow-up stops: by default 20, or 3 if nothing is censored.</summary>
    public int? Size { get; init; }

    /// <summary>If given, sizes are uniform from this to Size.</summary>
    public int? SmallestSize { get; init; }

    /// <summary>How the copula joins recurrent gaps. By default they are exchangeable.</summary>
    public Structure? Structure { get; init; }

    internal Model.Scenario ToModel() => OptionMap.ToModel(this, Model.Simulation.defaults, typeof(Scenario));
}

/// <summary>Censored samples from a copula.</summary>
public static class Simulation
{
    /// <summary>One sample. The same seed gives the same sample.</summary>
    /// <exception cref="CopulaException">A value of the scenario is out of range.</exception>
    public static Pairs Run(BivariateCopula copula, Scenario? scenario = null, long seed = 1) =>
        new(Model.Simulation.run((scenario ?? new()).ToModel(), seed, copula.Required().Core).OrThrow());

    /// <summary>
    /// A sample of progression-free and overall survival. The design is semi-competing, and a table of the sample has a composite
    /// first time; or with <see cref="Scenario.Visits"/>, the scans of progression.
    /// </summary>
    /// <param name="family">The family that joins progression and death.</param>
    /// <param name="medians">The medians of the two times, where x is 0.</param>
    /// <param name="observedTau">Kendall's tau between them, where x is 0.</param>
    /// <param name="scenario">How the sample is observed. It names no margins.</param>
    /// <param name="seed">The same seed gives the same sample.</param>
    /// <param name="others">The family's parameters after the first.</param>
    /// <exception cref="CopulaException">The family cannot give that tau with those medians, or a value is out of range.</exception>
    public static Pairs OfMedians(Family family, (double Earlier, double Second) medians, double observedTau, Scenario? scenario = null, long seed = 1, params double[] others) =>
        new(Model.Simulation.ofMedians(medians.Earlier, medians.Second, observedTau, others.Required().ToFSharpList(), (scenario ?? new()).ToModel(), seed, family.Required().Core).OrThrow());
}
