namespace Copula;

/// <summary>The choices for a fit.</summary>
public record FitOptions
{
    private protected static readonly Model.Settings Defaults = Model.SettingsModule.defaults;
    private readonly Replication _replication;

    /// <summary>The margins. By default Kaplan-Meier, or Cox where there are covariates.</summary>
    public Margin? Margins { get; init; }

    /// <summary>The second member's margin, if it differs from the first's.</summary>
    public Margin? SecondMargin { get; init; }

    /// <summary>Whether the two members have one margin, with the same parameters and coefficients.</summary>
    public bool SharedMargins { get; init; }

    /// <summary>By default two-stage for Kaplan-Meier and Cox margins, and maximum likelihood for the rest. With covariates and no margins named, it is two-stage wherever the design allows, so that the family cannot bias an effect.</summary>
    public Method? Method { get; init; }

    /// <summary>By default survival for parallel times and cdf for sequential ones.</summary>
    public Orientation? Orientation { get; init; }

    /// <summary>Ours, or each paper's own.</summary>
    public Conventions Conventions { get; init; }

    /// <summary>Sequential times: whether some people never have the first event.</summary>
    public bool Cure { get; init; }

    /// <summary>With a cure fraction: the share who can have the first event, if it is known.</summary>
    public double? Susceptible { get; init; }

    /// <summary>Sequential times: model only those whose first event comes by this time.</summary>
    public double? Truncate { get; init; }

    /// <summary>Recurrent gaps: how the copula joins them. By default they are exchangeable.</summary>
    public Structure? Structure { get; init; }

    /// <summary>The confidence level of intervals.</summary>
    public double Level { get; init; } = Defaults.Level;

    /// <summary>Where standard errors and intervals come from.</summary>
    public Intervals Intervals { get; init; }

    /// <summary>The number of bootstrap replicates.</summary>
    public int Bootstrap { get => _replication.Count; init => _replication = _replication with { Named = value }; }

    /// <summary>Whether a test stops drawing replicates once its decision is settled. By default it does, unless Bootstrap is set.</summary>
    public bool StopsEarly { get => _replication.StopsEarly; init => _replication = _replication with { Asked = value }; }

    /// <summary>The same seed gives the same result on any number of threads.</summary>
    public long Seed { get; init; } = Defaults.Seed;

    /// <summary>The most threads to use. By default all cores.</summary>
    public int? Threads { get; init; }

    internal Model.Settings ToModel(IProgress<Progress>? progress, CancellationToken cancellation) => OptionMap.ToModel(
        this,
        Defaults,
        declaredBy: null,
        (nameof(Defaults.Tests), this is CheckOptions check ? Statistic.Join(check.Tests, check.Statistics) : null),
        (nameof(Defaults.Execution), Interop.Execution(Threads, progress, cancellation)));
}
