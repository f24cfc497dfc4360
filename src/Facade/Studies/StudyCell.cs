using System.Text.Json.Serialization;

namespace Copula;

/// <summary>The times at which a study estimates Pr(T2 &gt; t2 | T1 ≤ t1).</summary>
public sealed record StudyPoint
{
    /// <summary>The first time. Without one the estimate is of Pr(T2 &gt; t2).</summary>
    public double? T1 { get; init; }

    /// <summary>The second time.</summary>
    public required double T2 { get; init; }
}

/// <summary>One cell of a study: how its samples are drawn, and how each is analysed.</summary>
public record StudyCell : Scenario
{
    private IReadOnlyList<Test>? _tests;
    private IReadOnlyList<Statistic>? _statistics;
    private readonly Replication _replication;
    private static readonly CheckOptions Usual = new();

    /// <summary>The family that the samples come from.</summary>
    [JsonPropertyOrder(-1)]
    public required Family Family { get; init; }

    /// <summary>Kendall's tau of the family's copula, in place of Theta.</summary>
    [JsonPropertyOrder(-1)]
    public double? Tau { get; init; }

    /// <summary>The first parameter.</summary>
    [JsonPropertyOrder(-1)]
    public double? Theta { get; init; }

    /// <summary>The second parameter, if the family has one. For t it is the degrees of freedom.</summary>
    [JsonPropertyOrder(-1)]
    public double? Delta { get; init; }

    /// <summary>The third parameter of ggr and tawn.</summary>
    [JsonPropertyOrder(-1)]
    public double? Gamma { get; init; }

    /// <summary>The family that is fitted and tested. By default the true one.</summary>
    [JsonPropertyOrder(1)]
    public Family? NullFamily { get; init; }

    /// <summary>What the null family joins. By default what the true one does.</summary>
    [JsonPropertyOrder(1)]
    public Orientation? NullOrientation { get; init; }

    /// <summary>The margins that are fitted. By default Kaplan-Meier, or Cox where there is a covariate.</summary>
    [JsonPropertyOrder(1)]
    public Margin? FittedMargins { get; init; }

    /// <summary>The second member's fitted margin, if it differs from the first's.</summary>
    [JsonPropertyOrder(1)]
    public Margin? SecondFittedMargin { get; init; }

    /// <summary>How many interior knots a fitted spline has. By default Akaike's criterion chooses.</summary>
    [JsonPropertyOrder(1)]
    public int? Knots { get; init; }

    /// <summary>Where a fitted piecewise hazard changes. By default at quantiles of the events.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<double>? Cuts { get; init; }

    /// <summary>Whether one margin is fitted to both members.</summary>
    [JsonPropertyOrder(1)]
    public bool SharedMargins { get; init; }

    /// <summary>Sequential times: whether the fit has a cure fraction.</summary>
    [JsonPropertyOrder(1)]
    public bool Cure { get; init; }

    /// <summary>Sequential times: the fit models only those whose first event comes by this time.</summary>
    [JsonPropertyOrder(1)]
    public double? Truncate { get; init; }

    /// <summary>By default two-stage for Kaplan-Meier and Cox margins, and maximum likelihood for the rest.</summary>
    [JsonPropertyOrder(1)]
    public Method? Method { get; init; }

    /// <summary>Ours, or each paper's own.</summary>
    [JsonPropertyOrder(1)]
    public Conventions Conventions { get; init; }

    /// <summary>The confidence level of intervals.</summary>
    [JsonPropertyOrder(1)]
    public double Level { get; init; } = Usual.Level;

    /// <summary>Where intervals come from.</summary>
    [JsonPropertyOrder(1)]
    public Intervals Intervals { get; init; }

    /// <summary>The points at which to estimate a probability.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<StudyPoint>? At { get; init; }

    /// <summary>The tests. By default the usual tests of fit that apply; none if the list is empty.</summary>
    [JsonIgnore]
    public IReadOnlyList<Test>? Tests { get => _tests; init => _tests = value; }

    /// <summary>More tests to run, as values. Without <see cref="Tests"/> they are the only ones.</summary>
    [JsonIgnore]
    public IReadOnlyList<Statistic>? Statistics { get => _statistics; init => _statistics = value; }

    /// <summary>JSON has one list of names for both.</summary>
    [JsonInclude, JsonPropertyName("tests"), JsonPropertyOrder(1)]
    internal IReadOnlyList<Statistic>? AllTests
    {
        get => Statistic.Join(Tests, Statistics);
        set
        {
            var split = value?.ToLookup(test => test.Required().Choice == Test.Other);
            _tests = split?[false].Select(test => test.Choice).ToReadOnly();
            _statistics = split?.Contains(true) == true ? split[true].ToReadOnly() : null;
        }
    }

    /// <summary>Whether to test the true theta by its likelihood ratio, against χ² with one degree of freedom.</summary>
    [JsonPropertyOrder(1)]
    public bool TrueTheta { get; init; }

    /// <summary>A test rejects if its p-value is at most this.</summary>
    [JsonPropertyOrder(1)]
    public double Alpha { get; init; } = Usual.Alpha;

    /// <summary>Where p-values come from.</summary>
    [JsonPropertyOrder(1)]
    public Reference Reference { get; init; }

    /// <summary>How many times the fisher-z test imputes censored pairs.</summary>
    [JsonPropertyOrder(1)]
    public int Imputations { get; init; } = Usual.Imputations;

    /// <summary>The joint survival function in the concordance test.</summary>
    [JsonPropertyOrder(1)]
    public JointSurvival JointSurvival { get; init; }

    /// <summary>The number of bootstrap replicates for each sample.</summary>
    [JsonPropertyOrder(1)]
    public int Bootstrap { get => _replication.Count; init => _replication = _replication with { Named = value }; }

    /// <summary>Whether a test stops drawing replicates once its decision is settled. By default it does, unless Bootstrap is set.</summary>
    [JsonPropertyOrder(1)]
    public bool StopsEarly { get => _replication.StopsEarly; init => _replication = _replication with { Asked = value }; }

    /// <summary>Whether the tests draw one replicate a sample and pool them (Giacomini, Politis and White 2013).</summary>
    [JsonPropertyOrder(1)]
    public bool WarpSpeed { get; init; }

    /// <summary>The number of samples.</summary>
    [JsonPropertyOrder(1)]
    public int Samples { get; init; } = 1000;

    /// <summary>The same seed gives the same result on any number of threads and shards.</summary>
    [JsonPropertyOrder(1)]
    public long Seed { get; init; } = Usual.Seed;

    internal Model.StudyCell ToModel(int? threads, IProgress<Progress>? progress, CancellationToken cancellation)
    {
        Margin?[] named = [FittedMargins, SecondFittedMargin];
        if (Cuts is not null && !named.Any(margin => margin?.Name == Margin.Piecewise.Name))
        {
            throw new CopulaException("\"cuts\" needs \"fittedMargins\": \"piecewise\".");
        }

        if (Knots is not null && !named.Any(margin => margin?.Name == Margin.Spline.Name))
        {
            throw new CopulaException("\"knots\" needs \"fittedMargins\": \"spline\".");
        }

        var settings = OptionMap.ToModel(
            this,
            Model.SettingsModule.defaults,
            typeof(StudyCell),
            (nameof(Model.Settings.Margins), Fitted(FittedMargins)),
            (nameof(Model.Settings.SecondMargin), Fitted(SecondFittedMargin)),
            (nameof(Model.Settings.Orientation), NullOrientation),
            (nameof(Model.Settings.Structure), Structure),
            (nameof(Model.Settings.Tests), AllTests),
            (nameof(Model.Settings.Execution), Interop.Execution(threads, progress, cancellation)));
        return new(
            truth: Truth().Core,
            scenario: ToModel(),
            nullFamily: (NullFamily ?? Family).Core,
            settings: settings,
            samples: Samples,
            warpSpeed: WarpSpeed,
            at: (At ?? []).Select(point => Tuple.Create(point?.T1 ?? double.PositiveInfinity, point?.T2 ?? double.NaN)).ToFSharpList(),
            trueTheta: TrueTheta);
    }

    /// <summary>A plan saves a margin by its name, so its cuts or knots must be settings of their own.</summary>
    private Margin? Fitted(Margin? margin) => margin?.Name switch
    {
        "piecewise" when Cuts is not null => Margin.PiecewiseAt([.. Cuts]),
        "piecewise" when margin != Margin.Piecewise => throw new CopulaException("In a study, give a piecewise margin's cuts as Cuts."),
        "spline" when Knots is { } knots => Margin.SplineWith(knots),
        "spline" when margin != Margin.Spline => throw new CopulaException("In a study, give a spline's number of knots as Knots."),
        _ => margin,
    };

    private BivariateCopula Truth()
    {
        if (Tau is not null && Theta is not null)
        {
            throw new CopulaException("Give \"theta\" or \"tau\", not both.");
        }

        (string Name, double? Value)[] given = [("\"theta\" or \"tau\"", Theta ?? Tau), ("\"delta\"", Delta), ("\"gamma\"", Gamma)];
        foreach (var (k, (name, value)) in given.Index())
        {
            if (k < Family.Required().Parameters.Count != value.HasValue)
            {
                throw new CopulaException($"The {Family} family {(value is null ? "needs" : "takes no")} {name}.");
            }
        }

        var values = given.Select(parameter => parameter.Value).OfType<double>().ToArray();
        return Tau is null ? Family.Create(values) : Family.OfTau(values[0], values[1..]);
    }
}
