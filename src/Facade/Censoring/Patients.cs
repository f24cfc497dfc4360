using Deedle;

namespace Copula;

/// <summary>One time for each patient, which ends in the event, a dropout or administrative censoring.</summary>
[Shown.TypeFormatterSource]
public sealed class Patients : IShown
{
    internal Patients(Model.Patients core) => Core = core;

    /// <summary>The patients by their outcome.</summary>
    public OutcomeCounts Counts => OutcomeCounts.Of(Core.Counts);

    /// <summary>What was left out or assumed in reading the patients.</summary>
    public IReadOnlyList<string> Warnings => Core.Warnings.ToReadOnly();

    internal Model.Patients Core { get; }

    /// <summary>The patients in a file.</summary>
    /// <exception cref="CopulaException">The file cannot be read, a column or an outcome is missing, or a value cannot be used.</exception>
    public static Patients Read(string path, PatientColumns? columns = null) => Read(new DataFile(path), columns);

    /// <summary>The patients in a stream, or in a file that needs a sheet, an encoding or a decimal mark.</summary>
    /// <exception cref="CopulaException">The file cannot be read, a column or an outcome is missing, or a value cannot be used.</exception>
    public static Patients Read(DataFile file, PatientColumns? columns = null, CancellationToken cancellation = default)
    {
        var layout = (columns ?? new()).ToModel();
        var table = TableFile.Read(new(file.Required(), name => Model.PatientColumnsModule.uses(layout, name))
        {
            Missing = layout.Missing,
            Where = columns?.Where ?? [],
            Cancellation = cancellation,
        });
        return new(Model.PatientsModule.ofTable(layout, table).OrThrow());
    }

    /// <summary>The patients in a frame.</summary>
    /// <exception cref="CopulaException">A column or an outcome is missing, or a value cannot be used.</exception>
    public static Patients FromFrame<TRow>(Frame<TRow, string> frame, PatientColumns? columns = null) =>
        new(Model.PatientsModule.ofFrame((columns ?? new()).ToModel(), frame.Required()).OrThrow());

    /// <summary>Each patient's time, and what ended it.</summary>
    /// <exception cref="CopulaException">The lengths differ, a time is negative, or there is no event or no dropout.</exception>
    public static Patients FromArrays(double[] times, PatientOutcome[] outcomes)
    {
        return new(Model.PatientsModule.ofArrays(times.Required(), [.. outcomes.Required().Select(outcome => Cases.Of<Model.PatientOutcome>(outcome))]).OrThrow());
    }

    /// <summary>One sample, in which the copula joins the survival functions of the event and of dropout. The same seed gives the same sample.</summary>
    /// <exception cref="CopulaException">The scenario is out of range.</exception>
    public static Patients Simulate(BivariateCopula copula, DropoutScenario? scenario = null, long seed = 1) =>
        new(Model.PatientsModule.simulate((scenario ?? new()).ToModel(), seed, copula.Required().Core).OrThrow());

    /// <summary>One row a patient, in the default columns.</summary>
    public Frame<int, string> ToFrame() => Model.PatientsModule.toFrame(Core);

    /// <summary>Writes the patients as CSV, in the default columns.</summary>
    public void WriteCsv(TextWriter writer) => CsvOutput.Write(Model.PatientsModule.toTable(Core), writer);

    /// <summary>Tests whether dropout is related to the event, estimates how strongly, and shows how much that would matter.</summary>
    /// <exception cref="CopulaException">An option is out of range, or there is no event or no dropout.</exception>
    public CensoringResult Censoring(CensoringOptions? options = null, IProgress<Progress>? progress = null, CancellationToken cancellation = default) =>
        CensoringResult.Of(Model.Censoring.run((options ?? new()).ToModel(progress, cancellation), Core).OrThrow());

    /// <summary>The log of the likelihood (2.5) of Saïd, Ghazzali and Rivest, without the factors of administrative censoring.</summary>
    /// <exception cref="CopulaException">The model is not valid.</exception>
    public double LogLikelihood(DropoutModel model) =>
        Model.DropoutModelModule.logLikelihood(model.Required().ToModel(), Core).OrThrow();

    /// <summary>The log of their pseudo-likelihood (2.7), in which the dropout margin has no part.</summary>
    /// <exception cref="CopulaException">The model is not valid.</exception>
    public double PseudoLogLikelihood(DropoutModel model) =>
        Model.DropoutModelModule.pseudoLogLikelihood(model.Required().ToModel(), Core).OrThrow();

    /// <summary>How many there are, by their outcome.</summary>
    public override string ToString() => Core.ToString();

    string IShown.ToHtml() => Core.Html();
}

/// <summary>What ended a patient's time.</summary>
public enum PatientOutcome
{
    /// <summary>The event under study.</summary>
    Event,

    /// <summary>Censoring that may be related to the event.</summary>
    Dropout,

    /// <summary>Censoring that is not, such as the close of the study.</summary>
    Administrative,
}

/// <summary>How many patients there are, by their outcome.</summary>
/// <param name="Patients">All the patients used.</param>
/// <param name="Events">Those who had the event.</param>
/// <param name="Dropouts">Those who dropped out.</param>
/// <param name="Administrative">Those who were censored administratively.</param>
public sealed record OutcomeCounts(int Patients, int Events, int Dropouts, int Administrative)
{
    internal static OutcomeCounts Of(Model.OutcomeCounts core) => new(core.Patients, core.Events, core.Dropouts, core.Administrative);
}
