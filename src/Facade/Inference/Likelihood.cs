using Deedle;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;
using static Copula.Model.LikelihoodModule;

namespace Copula;

/// <summary>
/// A log-likelihood as a function of named parameters. They have their reported names and scales: "theta"; "shape" or a
/// covariate's name for a shared margin, and else "first.shape" and "second.shape"; "dependence.(intercept)". The jumps of
/// Kaplan-Meier and Cox margins are maximised out. Every method leaves the likelihood as it is.
/// </summary>
[Shown.TypeFormatterSource]
public sealed class Likelihood : IShown
{
    internal Likelihood(Model.Likelihood core) => (Core, Parameters) = (core, parameters(core).OrThrow().ToParameters());

    /// <summary>The free parameters, and the ranges over which they are searched.</summary>
    public IReadOnlyList<Parameter> Parameters { get; }

    internal Model.Likelihood Core { get; }

    /// <summary>
    /// The likelihood that <see cref="Pairs.Fit"/> maximises. In two stages it is the second stage's, with the margins held at
    /// the first stage's estimates.
    /// </summary>
    /// <exception cref="CopulaException">The options do not suit the data, or the margins could not be fitted.</exception>
    public static Likelihood Of(Pairs pairs, Family family, FitOptions? options = null) =>
        new(make((options ?? new()).ToModel(null, default), family.Required().Core, pairs.Required().Core).OrThrow());

    /// <summary>A likelihood of your own: the sum of a formula over a frame's rows. It is recorded once, compiled, and differentiated exactly.</summary>
    /// <param name="frame">The data.</param>
    /// <param name="unknowns">Each parameter, and a value to start from.</param>
    /// <param name="term">One row's log-likelihood, from the parameters and the row's numeric columns. <see cref="Family.LogMass"/>, <see cref="Margin.CumulativeHazard"/> and <see cref="Margin.LogDensity"/> give its usual pieces.</param>
    /// <param name="id">The column whose equal values make rows one unit. By default each row is one.</param>
    /// <exception cref="CopulaException">A column or a value is missing, or a row has no likelihood at the start.</exception>
    public static Likelihood OfRows<TRow>(
        Frame<TRow, string> frame,
        IEnumerable<(Parameter Parameter, double Start)> unknowns,
        Func<IReadOnlyDictionary<string, Formula>, RowFormulas, Formula> term,
        string? id = null)
    {
        term.Required();
        var formula = FuncConvert.FromFunc((FSharpMap<string, Model.Formula> p, Model.RowFormulas row) => term(Named(p), new(row)).Required().Core);
        return new((id is null ? ofRows(unknowns.ToStarts(), formula, frame.Required()) : ofRowsById(id, unknowns.ToStarts(), formula, frame.Required())).OrThrow());
    }

    /// <summary>
    /// The sum of log-likelihoods. Free parameters of one name are one parameter, and units of one key are one unit. Each keeps
    /// its own step margins, its own first stage, and what it has fixed or maximised out.
    /// </summary>
    /// <exception cref="CopulaException">There are none, or some know their units by an id and others by their rows.</exception>
    public static Likelihood Sum(params IEnumerable<Likelihood> likelihoods) => new(sum(likelihoods.ToFSharpList().Select(one => one.Core).ToFSharpList()));

    /// <summary>Holds a parameter at a value.</summary>
    /// <exception cref="CopulaException">There is no such parameter, or the value is out of its range.</exception>
    public Likelihood Fix(string name, double value) => new(fix(name.Required(), value, Core));

    /// <summary>The profile likelihood of these parameters: the others are maximised out wherever it is evaluated.</summary>
    /// <exception cref="CopulaException">There is no such parameter.</exception>
    public Likelihood Profile(params IEnumerable<string> names) => new(profile(names.ToFSharpList(), Core));

    /// <summary>Gives a parameter another name: a new one keeps it apart in a sum, and another parameter's ties the two.</summary>
    /// <exception cref="CopulaException">There is no such parameter.</exception>
    public Likelihood Rename(string name, string newName) => new(rename(name.Required(), newName.Required(), Core));

    /// <summary>Multiplies the log-likelihood by a positive number.</summary>
    /// <exception cref="CopulaException">It is not positive.</exception>
    public Likelihood Weight(double factor) => new(weight(factor, Core));

    /// <summary>Subtracts a smooth function of the free parameters, such as <c>p => 0.5 * p["theta"] * p["theta"]</c>.</summary>
    /// <exception cref="CopulaException">It asks for a parameter that is not there.</exception>
    public Likelihood Penalise(Func<IReadOnlyDictionary<string, Formula>, Formula> penalty)
    {
        penalty.Required();
        return new(penalise(FuncConvert.FromFunc((FSharpMap<string, Model.Formula> p) => penalty(Named(p)).Core), Core));
    }

    /// <summary>The log-likelihood at a value of each free parameter.</summary>
    /// <exception cref="CopulaException">A value is missing or out of its range.</exception>
    public double At(IReadOnlyDictionary<string, double> values) => at(values.ToMap(), Core).OrThrow();

    /// <summary>The maximum over the free parameters.</summary>
    /// <exception cref="CopulaException">It could not be reached.</exception>
    public LikelihoodMaximum Maximize() => new(maximize(Core).OrThrow());

    /// <summary>
    /// Each unit's score in each free parameter, under the unit's id or row key. Where something is maximised out they are the
    /// efficient scores. They leave out a penalty, and take a first stage as known.
    /// </summary>
    /// <exception cref="CopulaException">A value is missing or out of its range.</exception>
    public Frame<object, string> Scores(IReadOnlyDictionary<string, double> values) => scores(values.ToMap(), Core).OrThrow();

    /// <summary>
    /// The observed information: minus the second derivatives in the free parameters. Its inverse is a covariance only for a
    /// true likelihood in one stage; <see cref="ToEquation"/> gives one that holds for the others too.
    /// </summary>
    /// <exception cref="CopulaException">A value is missing or out of its range.</exception>
    public Frame<string, string> Information(IReadOnlyDictionary<string, double> values) => information(values.ToMap(), Core).OrThrow();

    /// <summary>The score equations of the free parameters. Their sandwich carries the influence of any first stage.</summary>
    public Equation ToEquation() => new(equation(Core));

    /// <summary>Its parameters and their ranges.</summary>
    public override string ToString() => Core.ToString();

    string IShown.ToHtml() => Core.Html();

    private static IReadOnlyDictionary<string, Formula> Named(FSharpMap<string, Model.Formula> parameters) => parameters.ToNamed(one => one.Key, one => new Formula(one.Value));
}

/// <summary>The numeric columns of a frame's row, as formulas.</summary>
public sealed class RowFormulas
{
    private readonly Model.RowFormulas _core;

    internal RowFormulas(Model.RowFormulas core) => _core = core;

    /// <summary>The row's value in this column.</summary>
    public Formula this[string column] => new(_core[column.Required()]);
}

/// <summary>The maximum of a likelihood. For standard errors, solve its <see cref="Likelihood.ToEquation"/>.</summary>
[Shown.TypeFormatterSource]
public sealed class LikelihoodMaximum : IShown
{
    private readonly Model.LikelihoodMaximum _core;

    internal LikelihoodMaximum(Model.LikelihoodMaximum core) => _core = core;

    /// <summary>The maximum of the log-likelihood.</summary>
    public double LogLikelihood => _core.LogLikelihood;

    /// <summary>Where it is. Fixed and profiled parameters are here too, unless parts of a sum each have their own.</summary>
    public IReadOnlyDictionary<string, double> Parameters => _core.Parameters.ToNamed();

    /// <summary>The parameters that are at an end of their range.</summary>
    public IReadOnlyList<string> AtBoundary => _core.AtBoundary.ToReadOnly();

    /// <summary>What the user should know before relying on it.</summary>
    public IReadOnlyList<string> Warnings => _core.Warnings.ToReadOnly();

    /// <summary>The maximum and its parameters.</summary>
    public override string ToString() => _core.ToString();

    string IShown.ToHtml() => _core.Html();
}
