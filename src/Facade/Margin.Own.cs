using Microsoft.FSharp.Core;

namespace Copula;

// The ways to define a margin. Each lambda takes the parameters first.
public sealed partial class Margin
{
    /// <summary>A margin from its cumulative hazard, a function of the parameters and the time. Covariates multiply the hazard.</summary>
    public static Margin OfCumulativeHazard(string name, IEnumerable<Parameter> parameters, Func<Formula[], Formula, Formula> hazard) =>
        new(Model.MarginModule.ofCumulativeHazard(name.Required(), parameters.ToFSharpList().Select(Interop.ToModel).ToFSharpList(), ToModel(hazard.Required())));

    /// <summary>A margin with these positive shapes and a scale, which covariates multiply.</summary>
    /// <param name="name">The name in results.</param>
    /// <param name="shapes">The names of the shapes.</param>
    /// <param name="logHazard">From the shapes and z = log (t/scale) to the log of the cumulative hazard.</param>
    public static Margin Accelerated(string name, IEnumerable<string> shapes, Func<Formula[], Formula, Formula> logHazard) =>
        new(Model.HazardFormulaModule.margin(name.Required(), Model.HazardFormulaModule.accelerated(shapes.ToFSharpList(), ToModel(logHazard.Required()))));

    /// <summary>A parametric margin's cumulative hazard at a time, for <see cref="Likelihood.OfRows"/>. The parameters are those that a fit reports, in its order.</summary>
    public Formula CumulativeHazard(IEnumerable<Formula> parameters, Formula time) =>
        new(Model.MarginModule.cumulativeHazard(Core, [.. parameters.ToFSharpList().Select(one => one.Core)], time.Required().Core));

    /// <summary>The log of its density at a time.</summary>
    public Formula LogDensity(IEnumerable<Formula> parameters, Formula time) =>
        new(Model.MarginModule.logDensity(Core, [.. parameters.ToFSharpList().Select(one => one.Core)], time.Required().Core));

    internal static Margin Of(Model.Margin core) => All.FirstOrDefault(margin => margin.Core == core) ?? new(core);

    private static FSharpFunc<Model.Formula[], FSharpFunc<Model.Formula, Model.Formula>> ToModel(Func<Formula[], Formula, Formula> function) =>
        FuncConvert.FromFunc((Model.Formula[] p, Model.Formula x) => function(Formula.Of(p), new(x)).Core);
}
