using Deedle;

namespace Copula;

// Residuals have one row a unit, under the unit's id or row key.
public sealed partial record FitResult
{
    /// <summary>
    /// The covariance of the estimates, under the names that <see cref="Likelihood"/> gives them, and tau. It is the one behind
    /// the standard errors, so for a fit by the bootstrap the replicates are drawn again.
    /// </summary>
    public Frame<string, string> Covariance() => Model.Fit.covariance(Core);

    /// <summary>A smooth function of the estimates, under the names of <see cref="Covariance"/>, with its standard error by the delta method. A function of one estimate takes its interval from the fit; any other has a symmetric one that allows for few clusters.</summary>
    /// <exception cref="CopulaException">It asks for a name that is not there, or has no finite value.</exception>
    public Estimate Derive(Func<IReadOnlyDictionary<string, double>, double> quantity)
    {
        quantity.Required();
        return Estimate.Of(Model.Fit.derive(Microsoft.FSharp.Core.FuncConvert.FromFunc((Microsoft.FSharp.Collections.FSharpMap<string, double> values) => quantity(values)), Core).OrThrow());
    }

    /// <summary>
    /// Each time as its own fitted cumulative hazard, which is a censored draw from the unit exponential. The columns are those
    /// of <see cref="Pairs.ToFrame"/>: time and status, or left and right; and entry. Clusters have one row a member, whose key
    /// is the tuple of its cluster's id and its place in the cluster.
    /// </summary>
    /// <exception cref="CopulaException">The data are semi-competing, sequential or recurrent, so their censoring is dependent.</exception>
    public Frame<object, string> CoxSnellResiduals() => Model.Residuals.coxSnell(Core).OrThrow();

    /// <summary>
    /// u1 = Pr(T1 ≤ t1), and u2 = Pr(T2 ≤ t2 | T1 = t1), or given T1 > t1 where the first time is censored. Under the model they
    /// are independent and uniform. Where its status is 0, one is a lower limit.
    /// </summary>
    /// <exception cref="CopulaException">The transform does not apply to this model or these data.</exception>
    public Frame<object, string> RosenblattResiduals() => Model.Residuals.rosenblatt(Core).OrThrow();

    /// <summary>
    /// Wang's (2010) u = φ(S1)/φ(v) and v = C(S1, S2). Under an Archimedean model u is uniform, v has Kendall's distribution, and
    /// the two are independent. A censored pair gets a draw from their conditional distribution, and a 1 in the column imputed.
    /// </summary>
    /// <exception cref="CopulaException">The transform does not apply to this model or these data.</exception>
    public Frame<object, string> WangResiduals(long seed = 1) => Model.Residuals.wang(seed, Core).OrThrow();

    /// <summary>
    /// An endless sequence of samples from the fit. Each keeps the data's covariates, and is censored and rounded as the data
    /// were. Sample i is the same for the same seed.
    /// </summary>
    public IEnumerable<Pairs> Replicates(long seed = 1) => Model.Replicates.ofFit(seed, Core).Select(sample => new Pairs(sample));
}
