namespace Copula;

/// <summary>Where the patients are in a table, and what its outcomes mean.</summary>
public sealed record PatientColumns
{
    private static readonly Model.PatientColumns Defaults = Model.PatientColumnsModule.defaults;

    /// <summary>The column of times. By default "time".</summary>
    public string Time { get; init; } = Defaults.Time;

    /// <summary>The column that says what ended each time. By default "outcome".</summary>
    public string Outcome { get; init; } = Defaults.Outcome;

    /// <summary>The outcomes that mean the event. By default "event".</summary>
    public IReadOnlyList<string> Event { get; init; } = Defaults.Event.ToReadOnly();

    /// <summary>The outcomes that mean a dropout; by default "dropout". Any other outcome is administrative censoring.</summary>
    public IReadOnlyList<string> Dropout { get; init; } = Defaults.Dropout.ToReadOnly();

    /// <summary>An R-style formula. Its effects on the event are estimated at each assumed tau. Put the treatment first.</summary>
    public string? Covariates { get; init; }

    /// <summary>The column of arms, whose curves are compared. By default the first covariate, if it has few values.</summary>
    public string? Arm { get; init; }

    /// <summary>The assumed taus hold only for the patients with this value in this column. The others' dropout is independent.</summary>
    public (string Column, string Value)? Only { get; init; }

    /// <summary>Only rows with these values in these columns are used; or with an operator, as in <see cref="Columns.Where"/>.</summary>
    public IReadOnlyList<(string Column, string Value)> Where { get; init; } = [];

    /// <summary>Further codes for a missing value, such as "-99"; or "age=99" for one column alone.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>The times are dates, counted in days from the date in this column.</summary>
    public string? Origin { get; init; }

    /// <summary>The order of day, month and year, where the dates themselves do not show it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>What to do with events and dropouts at time zero, which are otherwise refused.</summary>
    public ZeroTimes ZeroTimes { get; init; } = ZeroTimes.Keep;

    internal Model.PatientColumns ToModel() => new(
        time: Time.Required(),
        outcome: Outcome.Required(),
        @event: Event.ToFSharpList(),
        dropout: Dropout.ToFSharpList(),
        covariates: Covariates.ToOption(),
        arm: Arm.ToOption(),
        only: Only is var (column, value) ? Tuple.Create(column.Required(), value.Required()) : Microsoft.FSharp.Core.FSharpOption<Tuple<string, string>>.None,
        where: Where.ToTuples(),
        missing: Missing.ToFSharpList(),
        origin: Origin.ToOption(),
        dateOrder: Columns.ToModel(DateOrder).ToOption(),
        zeroTimes: ZeroTimes.Required().Core);
}
