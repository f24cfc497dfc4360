namespace Copula;

/// <summary>A model for one member's time.</summary>
public sealed partial class Margin
{
    private Margin(Model.Margin core) => Core = core;

    /// <summary>Kaplan-Meier, called "km"; with intervals, Turnbull's estimator.</summary>
    public static Margin KaplanMeier { get; } = new(Model.MarginModule.kaplanMeier);

    /// <summary>Cox's proportional hazards, with Efron's ties.</summary>
    public static Margin Cox { get; } = new(Model.MarginModule.cox);

    /// <summary>S = exp(−t/scale × exp(x′β)).</summary>
    public static Margin Exponential { get; } = new(Model.MarginModule.exponential);

    /// <summary>S = exp(−(t/scale)^shape × exp(x′β)).</summary>
    public static Margin Weibull { get; } = new(Model.MarginModule.weibull);

    /// <summary>S = 1/(1 + (t/scale)^shape). Covariates multiply the scale by exp(x′β).</summary>
    public static Margin LogLogistic { get; } = new(Model.MarginModule.logLogistic);

    /// <summary>log T is normal with mean log scale + x′β and standard deviation shape.</summary>
    public static Margin LogNormal { get; } = new(Model.MarginModule.logNormal);

    /// <summary>The hazard is rate × exp(shape × t + x′β).</summary>
    public static Margin Gompertz { get; } = new(Model.MarginModule.gompertz);

    /// <summary>S = (1 + t/scale)^−shape. Covariates multiply the scale by exp(x′β).</summary>
    public static Margin Pareto { get; } = new(Model.MarginModule.pareto);

    /// <summary>F = (1 + (t/scale)^−shape2)^−shape1. Covariates multiply the scale by exp(x′β).</summary>
    public static Margin InverseBurr { get; } = new(Model.MarginModule.inverseBurr);

    /// <summary>The inverse Burr with equal shapes.</summary>
    public static Margin InverseParalogistic { get; } = new(Model.MarginModule.inverseParalogistic);

    /// <summary>Prentice's (1974) generalised gamma: the log-normal at q = 0, the Weibull at q = 1 and the gamma at q = sigma. Covariates multiply the scale by exp(x′β).</summary>
    public static Margin GeneralisedGamma { get; } = new(Model.MarginModule.generalisedGamma);

    /// <summary>A hazard that is constant between quantiles of the event times: one piece for ten events, and at most six.</summary>
    public static Margin Piecewise { get; } = new(Model.MarginModule.piecewise);

    /// <summary>Royston and Parmar's (2002) spline for the log cumulative hazard. Akaike's criterion chooses how many knots.</summary>
    public static Margin Spline { get; } = new(Model.MarginModule.spline);

    /// <summary>Every margin.</summary>
    public static IReadOnlyList<Margin> All { get; } =
        [KaplanMeier, Cox, Exponential, Weibull, LogLogistic, LogNormal, Gompertz, Pareto, InverseBurr, InverseParalogistic, Piecewise, Spline, GeneralisedGamma];

    /// <summary>The margin's name on the command line and in JSON.</summary>
    public string Name => Core.Name;

    internal Model.Margin Core { get; }

    /// <summary>A hazard that is constant between these times.</summary>
    public static Margin PiecewiseAt(params double[] cuts) => new(Model.MarginModule.piecewiseAt(cuts.ToFSharpList()));

    /// <summary>The spline with this many interior knots. With none it is the Weibull.</summary>
    public static Margin SplineWith(int knots) => new(Model.MarginModule.splineWith(knots));

    /// <summary>The margin of this name.</summary>
    /// <exception cref="CopulaException">There is none.</exception>
    public static Margin Parse(string name) => Of(Model.MarginModule.ofName(name.Required()).OrThrow());

    /// <summary>The margin's name.</summary>
    public override string ToString() => Name;
}
