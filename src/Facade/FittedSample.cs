namespace Copula;

/// <summary>What a statistic is computed from: the observed data or one replicate, with the null model fitted to it.</summary>
public sealed class FittedSample
{
    private readonly Model.FittedSample _core;

    internal FittedSample(Model.FittedSample core) => _core = core;

    /// <summary>The data.</summary>
    public Pairs Pairs => new(_core.Pairs);

    /// <summary>
    /// The data, with each time of a margin that has covariates replaced by its Cox-Snell residual. Estimates that ignore
    /// covariates, as those of <see cref="Nonparametric"/> do, hold for these pairs.
    /// </summary>
    public Pairs Residuals => new(_core.Residuals);

    /// <summary>The family under test.</summary>
    public Family Family => Family.Of(_core.Family);

    /// <summary>The fitted copula, in the orientation of the fit. With a dependence formula it is at the covariates' means.</summary>
    public BivariateCopula Copula => new(_core.Copula);

    /// <summary>The maximum of the likelihood.</summary>
    public double LogLikelihood => _core.LogLikelihood;

    /// <summary>The options of the fit, with the margins, method and orientation that were used, to fit something else likewise.</summary>
    public TestOptions Options => OptionMap.FromModel(_core.Settings, new TestOptions { Threads = 1 });

    /// <summary>Whether the observed data are censored. A replicate that happens not to be gives their answer.</summary>
    public bool IsCensored => _core.IsCensored;

    /// <summary>A number between 0 and 1 from this sample's own random stream, so that a seed still gives one result.</summary>
    public double Uniform() => _core.Uniform();
}
