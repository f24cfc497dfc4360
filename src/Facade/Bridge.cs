using System.Reflection;

namespace Copula.Bridging;

/// <summary>
/// Converts between the values of the C# package and those of the F# one, Copula.Model. So an F# result can get a report, an F#
/// study a folder, and F# code the pairs in any file that the C# package reads. Nothing is copied or computed again.
/// </summary>
public static class Bridge
{
    /// <summary>The same family.</summary>
    public static Family ToCSharp(this Model.Family family) => Family.Of(family.Required());

    /// <summary>The same margin.</summary>
    public static Margin ToCSharp(this Model.Margin margin) => Margin.Of(margin.Required());

    /// <summary>The same test.</summary>
    public static Statistic ToCSharp(this Model.Test test) => new(test.Required());

    /// <summary>The same test.</summary>
    public static Statistic ToCSharp(this Model.Statistic statistic) => Statistic.Of(statistic.Required());

    /// <summary>The same copula.</summary>
    public static BivariateCopula ToCSharp(this Model.Copula copula) => new(copula.Required());

    /// <summary>The same pairs.</summary>
    public static Pairs ToCSharp(this Model.Pairs pairs) => new(pairs.Required());

    /// <summary>The same patients.</summary>
    public static Patients ToCSharp(this Model.Patients patients) => new(patients.Required());

    /// <summary>The same likelihood.</summary>
    /// <exception cref="CopulaException">It was composed with a mistake.</exception>
    public static Likelihood ToCSharp(this Model.Likelihood likelihood) => new(likelihood.Required());

    /// <summary>The same equation.</summary>
    /// <exception cref="CopulaException">It was composed with a mistake.</exception>
    public static Equation ToCSharp(this Model.Equation equation) => new(equation.Required());

    /// <summary>The same fit. One of sequential times gains its gap-time curves, which are computed now.</summary>
    public static FitResult ToCSharp(this Model.FitResult fit) => FitResult.Of(fit.Required());

    /// <summary>The same saved fit.</summary>
    public static SavedFit ToCSharp(this Model.SavedFit saved) => new(saved.Required());

    /// <summary>The same result.</summary>
    public static TestResult ToCSharp(this Model.TestResult test) => TestResult.Of(test.Required(), FitResult.Of(test.Fit));

    /// <summary>The same result.</summary>
    public static CheckResult ToCSharp(this Model.CheckResult check) => CheckResult.Of(check.Required());

    /// <summary>The same result.</summary>
    public static PredictionResult ToCSharp(this Model.PredictionResult predictions) => PredictionResult.Of(predictions.Required());

    /// <summary>The same result.</summary>
    public static CensoringResult ToCSharp(this Model.CensoringResult result) => CensoringResult.Of(result.Required());

    /// <summary>The same plot, which can then be drawn.</summary>
    public static Plot ToCSharp(this Model.Plot plot) => new(plot.Required());

    /// <summary>The cells as a plan, which <see cref="Study.Run"/> can keep in a folder. It takes its own threads and progress.</summary>
    /// <exception cref="CopulaException">A cell has a setting that a plan cannot hold.</exception>
    public static StudyPlan ToCSharp(this IEnumerable<Model.StudyCell> cells) => new() { Cells = cells.ToFSharpList().Select(Cell).ToReadOnly() };

    /// <summary>The cells' results as one study's.</summary>
    /// <exception cref="CopulaException">There are none, or a cell has a setting that a plan cannot hold.</exception>
    public static StudyResult ToCSharp(this IEnumerable<Model.CellResult> results) => results.ToFSharpList().ToArray() is { Length: > 0 } all
        ? StudyResult.Of(all.Select(result => result.Cell).ToCSharp(), all)
        : throw new CopulaException("A study needs at least one cell.");

    /// <summary>The same family.</summary>
    public static Model.Family ToFSharp(this Family family) => family.Required().Core;

    /// <summary>The same margin.</summary>
    public static Model.Margin ToFSharp(this Margin margin) => margin.Required().Core;

    /// <summary>The same test.</summary>
    public static Model.Test ToFSharp(this Statistic statistic) => statistic.Required().Core;

    /// <summary>The same copula.</summary>
    public static Model.Copula ToFSharp(this BivariateCopula copula) => copula.Required().Core;

    /// <summary>The same pairs.</summary>
    public static Model.Pairs ToFSharp(this Pairs pairs) => pairs.Required().Core;

    /// <summary>The same patients.</summary>
    public static Model.Patients ToFSharp(this Patients patients) => patients.Required().Core;

    /// <summary>The same likelihood.</summary>
    public static Model.Likelihood ToFSharp(this Likelihood likelihood) => likelihood.Required().Core;

    /// <summary>The same equation.</summary>
    public static Model.Equation ToFSharp(this Equation equation) => equation.Required().Core;

    /// <summary>The same fit.</summary>
    public static Model.FitResult ToFSharp(this FitResult fit) => fit.Required().Core;

    /// <summary>The same saved fit.</summary>
    public static Model.SavedFit ToFSharp(this SavedFit saved) => saved.Required().Core;

    /// <summary>The same result.</summary>
    public static Model.TestResult ToFSharp(this TestResult test) => test.Required().Core;

    /// <summary>The same result.</summary>
    public static Model.CheckResult ToFSharp(this CheckResult check) => check.Required().Core;

    /// <summary>The same result.</summary>
    public static Model.PredictionResult ToFSharp(this PredictionResult predictions) => predictions.Required().Core;

    /// <summary>The same result.</summary>
    public static Model.CensoringResult ToFSharp(this CensoringResult result) => result.Required().Core;

    /// <summary>The same plot.</summary>
    public static Model.Plot ToFSharp(this Plot plot) => plot.Required().Core;

    /// <summary>The plan's cells.</summary>
    /// <exception cref="CopulaException">A cell's parameters do not suit its family.</exception>
    public static Microsoft.FSharp.Collections.FSharpList<Model.StudyCell> ToFSharp(this StudyPlan plan) =>
        plan.Required().Cells.ToFSharpList().Select(cell => cell.ToModel(null, null, default)).ToFSharpList();

    /// <summary>Each cell's result.</summary>
    public static Microsoft.FSharp.Collections.FSharpList<Model.CellResult> ToFSharp(this StudyResult study) => study.Required().Cells.Select(cell => cell.Core).ToFSharpList();

    private static StudyCell Cell(Model.StudyCell core)
    {
        var (settings, truth) = (Model.SettingsModule.counted(core.Settings), core.Truth.Parameters.Cast<double?>().ToArray());
        var cell = new StudyCell
        {
            Family = Family.Of(core.Truth.Family),
            Theta = truth.ElementAtOrDefault(0),
            Delta = truth.ElementAtOrDefault(1),
            Gamma = truth.ElementAtOrDefault(2),
            NullOrientation = settings.Orientation is null ? null : Cases.Choice<Orientation>(settings.Orientation.Value),
            FittedMargins = settings.Margins?.Value.ToCSharp(),
            SecondFittedMargin = settings.SecondMargin?.Value.ToCSharp(),
            AllTests = settings.Tests?.Value.Select(ToCSharp).ToReadOnly(),
            At = core.At.IsEmpty ? null : core.At.Select(point => new StudyPoint { T1 = point.Item1.OrNull(), T2 = point.Item2 }).ToReadOnly(),
        };
        OptionMap.FromModel(core.Scenario, cell, typeof(Scenario));
        OptionMap.FromModel(settings, cell, typeof(StudyCell), nameof(settings.Tests));
        OptionMap.FromModel(core, cell, typeof(StudyCell), nameof(core.At));

        // Whatever would not come back the same is refused, not dropped.
        var back = cell.ToModel(null, null, default).Settings;
        string[] apart = [nameof(settings.Tests), nameof(settings.Execution)];
        return typeof(Model.Settings).GetProperties(BindingFlags.Public | BindingFlags.Instance).FirstOrDefault(field => !apart.Contains(field.Name) && !Equals(field.GetValue(settings), field.GetValue(back))) is { } lost
            ? throw new CopulaException($"A plan cannot hold this cell's `{lost.Name}`: it has no such setting for the fit, or takes the scenario's.")
            : cell;
    }
}
