using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;
using static Copula.Model.FamilyModule;

namespace Copula;

// The ways to define a family. Each lambda takes the parameters first.
public sealed partial class Family
{
    /// <summary>A one-parameter Archimedean family. Everything else is derived from the generator.</summary>
    /// <param name="name">The name in results.</param>
    /// <param name="parameter">The parameter and its range.</param>
    /// <param name="phi">From θ and u to φ(u), which is decreasing and convex, with φ(1) = 0 and φ(0) = ∞.</param>
    /// <param name="inverse">From θ and s to the inverse of φ at s.</param>
    public static Family Archimedean(string name, Parameter parameter, Func<Formula, Formula, Formula> phi, Func<Formula, Formula, Formula> inverse)
    {
        _ = (phi.Required(), inverse.Required());
        return ArchimedeanWith(name, [parameter.Required()], (p, u) => phi(p[0], u), (p, s) => inverse(p[0], s));
    }

    /// <summary>
    /// The copula's part in the log-likelihood of a pair, for <see cref="Likelihood.OfRows"/>. It is differentiated in each
    /// member whose status is 1; one whose status is 0 is censored. It joins the survival probabilities, unless the family is turned.
    /// </summary>
    public Formula LogMass(IEnumerable<Formula> theta, (Formula Status, Formula Survival) first, (Formula Status, Formula Survival) second) => new(logMass(
        Core, [.. theta.ToFSharpList().Select(one => one.Core)], first.Status.Required().Core, first.Survival.Required().Core, second.Status.Required().Core, second.Survival.Required().Core));

    /// <summary>An Archimedean family with any number of parameters, from its generator and the inverse.</summary>
    public static Family ArchimedeanWith(
        string name, IEnumerable<Parameter> parameters, Func<Formula[], Formula, Formula> phi, Func<Formula[], Formula, Formula> inverse)
    {
        var (forth, back) = (Curried(phi.Required()), Curried(inverse.Required()));
        return Of(archimedeanWith(name.Required(), ToModel(parameters), Function((Model.Formula[] p) => new Model.Generator(forth(p), back(p)))));
    }

    /// <summary>An Archimedean family from log u to log φ(u) and back, where it stays finite under strong dependence.</summary>
    public static Family ArchimedeanOnLogScale(
        string name, IEnumerable<Parameter> parameters, Func<Formula[], Formula, Formula> logPhi, Func<Formula[], Formula, Formula> logInverse)
    {
        var (forth, back) = (Curried(logPhi.Required()), Curried(logInverse.Required()));
        return Of(archimedeanOnLogScale(name.Required(), ToModel(parameters), Function((Model.Formula[] p) => new Model.LogGenerator(forth(p), back(p)))));
    }

    /// <summary>A family from its distribution function, which takes the parameters, u and v.</summary>
    public static Family OfCdf(string name, IEnumerable<Parameter> parameters, Func<Formula[], Formula, Formula, Formula> cdf)
    {
        cdf.Required();
        return Of(ofCdf(
            name.Required(),
            ToModel(parameters),
            FuncConvert.FromFunc((Model.Formula[] p, Model.Formula u, Model.Formula v) => cdf(Formula.Of(p), new(u), new(v)).Core)));
    }

    /// <summary>The family with Kendall's tau in closed form, in place of an integral.</summary>
    public Family WithTau(Func<Formula[], Formula> tau) => Of(withTau(OfParameters(tau.Required()), Core));

    /// <summary>The family with Spearman's rho in closed form, in place of an integral.</summary>
    public Family WithRho(Func<Formula[], Formula> rho) => Of(withRho(OfParameters(rho.Required()), Core));

    /// <summary>The family with its tail dependence in closed form, in place of numerical limits.</summary>
    public Family WithTails(Func<double[], (double Lower, double Upper)> tails)
    {
        tails.Required();
        return Of(withTails(Function((double[] p) => tails(p).ToTuple()), Core));
    }

    /// <summary>The family with a fit's search for one parameter kept within part of its range.</summary>
    /// <exception cref="CopulaException">There is no such parameter, or the interval is not in its range.</exception>
    public Family SearchedWithin(string name, double lower, double upper) => Checked(() => searchedWithin(name.Required(), lower, upper, Core));

    /// <summary>Names the larger family of the embedding test. Without this, it is made from the generator's powers.</summary>
    /// <param name="larger">The larger family.</param>
    /// <param name="held">With these parameters at these values, which may be infinite, its others are this family's, in order.</param>
    /// <exception cref="CopulaException">That does not leave this family's number of parameters.</exception>
    public Family WithLarger(Family larger, params (string Name, double Value)[] held) =>
        Checked(() => withLarger(larger.Required().Core, held.Required().Select(one => one.ToTuple()).ToFSharpList(), Core));

    /// <summary>The generator φ(u), to build other families from. <see cref="BivariateCopula.Generator"/> gives its values.</summary>
    /// <exception cref="CopulaException">The family is not Archimedean, or takes another number of parameters.</exception>
    public Formula Generator(Formula[] parameters, Formula u) => new(GeneratorAt(parameters).Phi.Invoke(u.Required().Core));

    /// <summary>The inverse of the generator.</summary>
    /// <exception cref="CopulaException">The family is not Archimedean, or takes another number of parameters.</exception>
    public Formula InverseGenerator(Formula[] parameters, Formula s) => new(GeneratorAt(parameters).Inverse.Invoke(s.Required().Core));

    private Model.Generator GeneratorAt(Formula[] parameters) => (generator(Core), parameters.Required().Length == Core.Parameters.Length) switch
    {
        (null, _) => throw new CopulaException($"The {Name} family is not Archimedean, so it has no generator."),
        (_, false) => throw new CopulaException($"The {Name} family has {Core.Parameters.Length} parameters, not {parameters.Length}."),
        var (found, _) => found.Value.Invoke([.. parameters.Select(parameter => parameter.Core)]),
    };

    private static Family Checked(Func<Model.Family> define)
    {
        try
        {
            return Of(define());
        }
        catch (ArgumentException wrong)
        {
            throw new CopulaException(wrong.Message);
        }
    }

    private static FSharpList<Model.Parameter> ToModel(IEnumerable<Parameter> parameters) =>
        parameters.ToFSharpList().Select(parameter => new Model.Parameter(parameter.Name, parameter.Lower, parameter.Upper)).ToFSharpList();

    private static FSharpFunc<T, TResult> Function<T, TResult>(Func<T, TResult> function) => FuncConvert.FromFunc(function);

    private static FSharpFunc<Model.Formula[], Model.Formula> OfParameters(Func<Formula[], Formula> function) =>
        Function((Model.Formula[] p) => function(Formula.Of(p)).Core);

    private static Func<Model.Formula[], FSharpFunc<Model.Formula, Model.Formula>> Curried(Func<Formula[], Formula, Formula> function) =>
        p => Function((Model.Formula x) => function(Formula.Of(p), new(x)).Core);
}
