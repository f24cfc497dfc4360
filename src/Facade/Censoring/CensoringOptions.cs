using System.Text.Json.Serialization;

namespace Copula;

/// <summary>The choices for an analysis of dependent censoring.</summary>
public sealed record CensoringOptions
{
    private static readonly Model.CensoringOptions Defaults = Model.CensoringOptionsModule.defaults;
    private readonly Replication _replication;

    /// <summary>Exponential or Weibull margins serve the tests, the estimates of tau and the effects of covariates. With the default, Cox, the effects assume no shape, and the rest take Weibull.</summary>
    [JsonConverter(typeof(MarginName))]
    public Margin Margins { get; init; } = Margin.Parse(Defaults.Margins.Name);

    /// <summary>The dependence that the tests look for.</summary>
    public Alternative Alternative { get; init; }

    /// <summary>Ours, or the paper's own variances and rule for ties.</summary>
    public Conventions Conventions { get; init; }

    /// <summary>The verdict counts a p-value that is at most this.</summary>
    public double Alpha { get; init; } = Defaults.Alpha;

    /// <summary>The Archimedean family of the estimates and the curves. By default Frank's, which has dependence of both signs.</summary>
    [JsonConverter(typeof(FamilyName))]
    public Family Family { get; init; } = Family.Of(Defaults.Family);

    /// <summary>The values at which the family's parameters after the first are held.</summary>
    public IReadOnlyList<double> OtherParameters { get; init; } = [];

    /// <summary>The assumed taus of the curves. By default those of −0.5, −0.25, …, 0.75 that the family reaches.</summary>
    public IReadOnlyList<double>? Taus { get; init; }

    /// <summary>The times at which to give the hazards. By default the quartiles of the event times.</summary>
    public IReadOnlyList<double>? At { get; init; }

    /// <summary>The time to which the arms' means are restricted. By default the last to which every arm was followed.</summary>
    public double? Horizon { get; init; }

    /// <summary>The confidence level of intervals and bands.</summary>
    public double Level { get; init; } = Defaults.Level;

    /// <summary>The number of bootstrap replicates. With 0 there are no intervals, and every p-value is asymptotic.</summary>
    public int Bootstrap { get => _replication.Count; init => _replication = _replication with { Named = value }; }

    /// <summary>Whether the tests stop drawing replicates once they are settled. By default they do, unless Bootstrap is set.</summary>
    public bool StopsEarly { get => _replication.StopsEarly; init => _replication = _replication with { Asked = value }; }

    /// <summary>The same seed gives the same result on any number of threads.</summary>
    public long Seed { get; init; } = Defaults.Seed;

    /// <summary>The most threads to use. By default all cores.</summary>
    [JsonIgnore]
    public int? Threads { get; init; }

    internal static CensoringOptions Of(Model.CensoringOptions core) => new()
    {
        Margins = Margin.Of(core.Margins),
        Alternative = Cases.Choice<Alternative>(core.Alternative),
        Conventions = Cases.Choice<Conventions>(core.Conventions),
        Alpha = core.Alpha,
        Family = Family.Of(core.Family),
        OtherParameters = core.OtherParameters.ToReadOnly(),
        Taus = core.Taus?.Value.ToReadOnly(),
        At = core.At?.Value.ToReadOnly(),
        Horizon = core.Horizon.OrNull(),
        Level = core.Level,
        Bootstrap = core.Bootstrap,
        StopsEarly = core.StopsEarly is { Value: true },
        Seed = core.Seed,
    };

    internal Model.CensoringOptions ToModel(IProgress<Progress>? progress, CancellationToken cancellation) => new(
        margins: Margins.Required().Core,
        alternative: Alternative.ToModel(),
        conventions: Conventions.ToModel(),
        alpha: Alpha,
        family: Family.Required().Core,
        otherParameters: OtherParameters.ToFSharpList(),
        taus: (Taus?.ToFSharpList()).ToOption(),
        at: (At?.ToFSharpList()).ToOption(),
        horizon: Horizon.ToOption(),
        level: Level,
        bootstrap: Bootstrap,
        stopsEarly: StopsEarly,
        seed: Seed,
        execution: Interop.Execution(Threads, progress, cancellation));
}
