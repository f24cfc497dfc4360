using Deedle;

namespace Copula;

/// <summary>Where the trials and their arms are in a table, and how they are analysed.</summary>
/// <param name="Trial">The column that names each patient's trial or centre.</param>
/// <param name="Arm">The column that names the patient's arm. It has two values.</param>
public sealed record SurrogateOptions(string Trial, string Arm)
{
    private static readonly Model.SurrogateOptions Defaults = Model.Surrogate.options("", "");

    /// <summary>The value of the control arm. By default the lower number, or a name such as placebo or control.</summary>
    public string? Control { get; init; }

    /// <summary>The families among which the patient-level copula is chosen. With none, it is not fitted.</summary>
    public IReadOnlyList<Family> Families { get; init; } = Defaults.Families.Select(Family.Of).ToReadOnly();

    /// <summary>The confidence level of intervals.</summary>
    public double Level { get; init; } = Defaults.Level;

    /// <summary>The most threads to use. By default all cores.</summary>
    public int? Threads { get; init; }

    internal Model.SurrogateOptions ToModel(CancellationToken cancellation) =>
        OptionMap.ToModel(this, Defaults, declaredBy: null, (nameof(Defaults.Execution), Interop.Execution(Threads, null, cancellation)));
}

/// <summary>Whether a treatment's effect on the first time predicts its effect on the second, across trials or centres.</summary>
public static class Surrogate
{
    /// <summary>Analyses a file of patients. The columns say where their two times are, as for a fit.</summary>
    /// <exception cref="CopulaException">The file cannot be read, a column is missing, or a value cannot be used.</exception>
    public static SurrogateResult Run(DataFile file, SurrogateOptions options, Columns? columns = null, CancellationToken cancellation = default)
    {
        columns ??= new();
        var (settings, layout) = (options.Required().ToModel(cancellation), columns.ToModel());
        return Pairs.ReadWith(
            file, columns, Model.Surrogate.uses(settings, layout).OrThrow(), table => new SurrogateResult(Model.Surrogate.ofTable(settings, layout, table).OrThrow()), cancellation);
    }

    /// <summary>The same for a frame.</summary>
    /// <exception cref="CopulaException">A column is missing, or a value cannot be used.</exception>
    public static SurrogateResult FromFrame<TRow>(Frame<TRow, string> frame, SurrogateOptions options, Columns? columns = null, CancellationToken cancellation = default) =>
        new(Model.Surrogate.ofFrame(options.Required().ToModel(cancellation), (columns ?? new()).ToModel(), frame.Required()).OrThrow());
}
