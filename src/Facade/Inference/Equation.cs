using Deedle;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;
using static Copula.Model.EquationModule;

namespace Copula;

/// <summary>
/// Estimating equations, as many as their parameters: from <see cref="Likelihood.ToEquation"/>, from concordance, or from a
/// function of a row. Every method leaves the equation as it is.
/// </summary>
[Shown.TypeFormatterSource]
public sealed class Equation : IShown
{
    internal Equation(Model.Equation core) => (Core, Parameters) = (core, parameters(core).OrThrow().ToParameters());

    /// <summary>The parameters that it determines, and their ranges.</summary>
    public IReadOnlyList<Parameter> Parameters { get; }

    internal Model.Equation Core { get; }

    /// <summary>
    /// Σ weight × (concordance − its probability) over the pairs of pairs that can be ordered (Emura, Lin and Wang 2010), for a
    /// generator with one parameter. Of the options it uses Orientation, Conventions, JointSurvival and Threads.
    /// </summary>
    /// <exception cref="CopulaException">The equation does not apply to the family or the pairs.</exception>
    public static Equation Concordance(Pairs pairs, Family family, Func<Corner, double> weight, TestOptions? options = null)
    {
        weight.Required();
        var own = FuncConvert.FromFunc((Model.Corner corner) => weight(new(corner)));
        return new(concordanceWith((options ?? new()).ToModel(null, default), own, family.Required().Core, pairs.Required().Core).OrThrow());
    }

    /// <summary>The equation that <see cref="Copula.Concordance.Estimate"/> solves. Its weight is compiled, so it is the faster.</summary>
    /// <exception cref="CopulaException">The equation does not apply to the family or the pairs.</exception>
    public static Equation OfWeighting(Pairs pairs, Family family, Weighting weighting, TestOptions? options = null) =>
        new(ofWeighting((options ?? new()).ToModel(null, default), Cases.Of<Model.Weighting>(weighting), family.Required().Core, pairs.Required().Core).OrThrow());

    /// <summary>Σ terms(parameters, row) = 0 over a frame's rows.</summary>
    /// <param name="frame">The rows.</param>
    /// <param name="unknowns">Each parameter, and a value to start from.</param>
    /// <param name="terms">One number for each parameter. It must be smooth in them, and may read those of any equation that it is stacked with.</param>
    /// <param name="id">The column whose values tell the independent units. Without one, each row is a unit.</param>
    /// <exception cref="CopulaException">A start is out of its range, or an id is missing.</exception>
    public static Equation OfRows<TRow>(
        Frame<TRow, string> frame,
        IEnumerable<(Parameter Parameter, double Start)> unknowns,
        Func<IReadOnlyDictionary<string, double>, ObjectSeries<string>, IEnumerable<double>> terms,
        string? id = null)
    {
        terms.Required();
        var starts = unknowns.ToStarts();
        var own = FuncConvert.FromFunc((FSharpMap<string, double> p, ObjectSeries<string> row) => terms(p, row).ToFSharpList(nameof(terms)));
        return new((id is null ? ofRows(starts, own, frame.Required()) : ofRowsById(id, starts, own, frame.Required())).OrThrow());
    }

    /// <summary>The equations together. Units of one key are one unit, so the sandwich holds the covariances between them.</summary>
    /// <exception cref="CopulaException">Two determine one parameter, or some know their units by an id and others by their rows.</exception>
    public static Equation Stack(params IEnumerable<Equation> equations) => new(stack(equations.ToFSharpList().Select(one => one.Core).ToFSharpList()));

    /// <summary>Gives a parameter a new name, as when two estimates of it are to be stacked and compared.</summary>
    /// <exception cref="CopulaException">There is no such parameter, or the new name is taken.</exception>
    public Equation Rename(string name, string newName) => new(rename(name.Required(), newName.Required(), Core));

    /// <summary>Leaves out the functions of these parameters, so that another equation in a stack determines them.</summary>
    /// <exception cref="CopulaException">There is no such parameter.</exception>
    public Equation Given(params IEnumerable<string> names) => new(given(names.ToFSharpList(), Core));

    /// <summary>The value of each parameter's function.</summary>
    /// <exception cref="CopulaException">A value is missing or out of its range.</exception>
    public IReadOnlyDictionary<string, double> At(IReadOnlyDictionary<string, double> values) => at(values.ToMap(), Core).OrThrow().ToNamed();

    /// <summary>The root alone, which costs much less than its standard errors: for a statistic that is bootstrapped.</summary>
    /// <exception cref="CopulaException">No root could be found.</exception>
    public IReadOnlyDictionary<string, double> Root() => root(Core).OrThrow().ToNamed();

    /// <summary>The root, with sandwich standard errors and intervals at this level.</summary>
    /// <exception cref="CopulaException">No root could be found.</exception>
    public EquationRoot Solve(double level = 0.95) => new(solveAt(level, Core).OrThrow());

    /// <summary>
    /// The root, with standard errors and percentile intervals from resampling the units. Each replicate estimates everything
    /// again. Of the options it uses Bootstrap, Seed, Level and Threads; several threads call a function of a row at once.
    /// </summary>
    /// <exception cref="CopulaException">No root could be found, on the data or on most replicates.</exception>
    public EquationRoot Bootstrap(FitOptions? options = null, IProgress<Progress>? progress = null, CancellationToken cancellation = default) =>
        new(bootstrapWith((options ?? new()).ToModel(progress, cancellation), Core).OrThrow());

    /// <summary>Its parameters.</summary>
    public override string ToString() => Core.ToString();

    string IShown.ToHtml() => Core.Html();
}

/// <summary>The root of an estimating equation, with sandwich standard errors.</summary>
[Shown.TypeFormatterSource]
public sealed class EquationRoot : IShown
{
    private readonly Model.EquationRoot _core;

    internal EquationRoot(Model.EquationRoot core) => _core = core;

    /// <summary>The root.</summary>
    public IReadOnlyDictionary<string, double> Parameters => _core.Parameters.ToNamed();

    /// <summary>The same with standard errors and intervals.</summary>
    public IReadOnlyDictionary<string, Estimate> Estimates => _core.Estimates.ToNamed(one => one.Key, one => Estimate.Of(one.Value));

    /// <summary>The sandwich. An entry is missing where a parameter has no standard error.</summary>
    public Frame<string, string> Covariance => _core.Covariance;

    /// <summary>What the user should know before relying on it.</summary>
    public IReadOnlyList<string> Warnings => _core.Warnings.ToReadOnly();

    /// <summary>The estimates.</summary>
    public override string ToString() => _core.ToString();

    string IShown.ToHtml() => _core.Html();
}

/// <summary>
/// Where two pairs can be ordered: at the earlier of their times in each member. A member whose cdf the copula joins has its cdf
/// in place of its survival.
/// </summary>
public readonly struct Corner
{
    private readonly Model.Corner _core;

    internal Corner(Model.Corner core) => _core = core;

    /// <summary>The number of pairs that are at risk in both members.</summary>
    public double AtRisk => _core.AtRisk;

    /// <summary>The number of pairs in the sample.</summary>
    public int Pairs => _core.Pairs;

    /// <summary>The first member's Kaplan-Meier curve.</summary>
    public double FirstSurvival => _core.FirstSurvival;

    /// <summary>The second member's.</summary>
    public double SecondSurvival => _core.SecondSurvival;

    /// <summary>The joint survival function.</summary>
    public double Survival => _core.Survival;

    /// <summary>The family's cross ratio c there. The two pairs are concordant with probability c/(c + 1).</summary>
    public double CrossRatio => _core.CrossRatio;

    /// <summary>The derivative of log c in the parameter, with the joint survival function held.</summary>
    public double LogCrossRatioSlope => _core.LogCrossRatioSlope;
}
