namespace Copula;

/// <summary>What to do with events at time zero, which have no parametric density.</summary>
public sealed class ZeroTimes
{
    private ZeroTimes(Model.ZeroTimes model) => Core = model;

    /// <summary>Leave them. A parametric margin then refuses the data.</summary>
    public static ZeroTimes Keep { get; } = new(Model.ZeroTimes.Keep);

    /// <summary>Leave their pairs out, with a warning.</summary>
    public static ZeroTimes Drop { get; } = new(Model.ZeroTimes.Drop);

    internal Model.ZeroTimes Core { get; }

    /// <summary>Move them to this time.</summary>
    public static ZeroTimes Replace(double time) => new(Model.ZeroTimes.NewReplace(time));
}

/// <summary>What to do with a member that has no partner.</summary>
public enum Singletons
{
    /// <summary>It counts in its margin.</summary>
    Keep,

    /// <summary>It is left out, with a warning.</summary>
    Drop,
}

/// <summary>The order of the numbers in a date such as 01/02/03.</summary>
public enum DateOrder
{
    /// <summary>31/01/2020</summary>
    DayFirst,

    /// <summary>01/31/2020</summary>
    MonthFirst,

    /// <summary>20/01/31</summary>
    YearFirst,
}

/// <summary>Where the pairs are in a table, and what its values mean. By default each row is a pair, in the columns time1, status1, time2 and status2.</summary>
public sealed record Columns
{
    private readonly Design? _design;

    /// <summary>One row a pair: the first member's time. By default "time1".</summary>
    public string? Time1 { get; init; }

    /// <summary>The first member's status, or "none" if nothing is censored. By default "status1".</summary>
    public string? Status1 { get; init; }

    /// <summary>The second member's time. By default "time2".</summary>
    public string? Time2 { get; init; }

    /// <summary>The second member's status, or "none" if nothing is censored. By default "status2".</summary>
    public string? Status2 { get; init; }

    /// <summary>The last time at which the first member was event-free, in place of its time.</summary>
    public string? Left1 { get; init; }

    /// <summary>The time by which the first member had its event.</summary>
    public string? Right1 { get; init; }

    /// <summary>The last time at which the second member was event-free, in place of its time.</summary>
    public string? Left2 { get; init; }

    /// <summary>The time by which the second member had its event.</summary>
    public string? Right2 { get; init; }

    /// <summary>The first member's time at entry to the study.</summary>
    public string? Entry1 { get; init; }

    /// <summary>The second member's time at entry to the study.</summary>
    public string? Entry2 { get; init; }

    /// <summary>One row a member: the column that is the same for the two rows of a pair.</summary>
    public string? Id { get; init; }

    /// <summary>A member's time. By default "time".</summary>
    public string? Time { get; init; }

    /// <summary>A member's status, or "none" if nothing is censored. By default "status".</summary>
    public string? Status { get; init; }

    /// <summary>The last time at which a member was event-free, in place of its time.</summary>
    public string? Left { get; init; }

    /// <summary>The time by which a member had its event.</summary>
    public string? Right { get; init; }

    /// <summary>A member's time at entry to the study.</summary>
    public string? Entry { get; init; }

    /// <summary>The column that orders the two rows of a pair, ascending. Without it they keep the table's order.</summary>
    public string? Member { get; init; }

    /// <summary>The value of the member column that comes first.</summary>
    public string? First { get; init; }

    /// <summary>With First: the value of the member column that comes second. Rows of other members are not used.</summary>
    public string? Second { get; init; }

    /// <summary>The status value that means "observed", where it is not 1, true or yes. Any other value is censoring.</summary>
    public string? Event { get; init; }

    /// <summary>More status values that mean "observed", beside Event.</summary>
    public IReadOnlyList<string> Events { get; init; } = [];

    /// <summary>Only rows with these values in these columns are used. A column's name may end in !=, &lt;, &lt;=, &gt;, &gt;= or " in", as in ("age &gt;=", "50") and ("arm in", "A,B").</summary>
    public IReadOnlyList<(string Column, string Value)> Where { get; init; } = [];

    /// <summary>Further codes for a missing value, such as "-99"; or "age=99" for one column alone.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>The times are dates, counted in days from the date in this column. With one row a pair, x also finds x1 and x2.</summary>
    public string? Origin { get; init; }

    /// <summary>The order of day, month and year, where the dates themselves do not show it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>An R-style formula for both margins. With one row a pair, x also finds the columns x1 and x2.</summary>
    public string? Covariates { get; init; }

    /// <summary>A formula for the first margin, in place of Covariates.</summary>
    public string? Covariates1 { get; init; }

    /// <summary>A formula for the second margin, in place of Covariates.</summary>
    public string? Covariates2 { get; init; }

    /// <summary>An R-style formula for the copula's first parameter.</summary>
    public string? Dependence { get; init; }

    /// <summary>How the times are observed. Unless it is set they are parallel, or semi-competing if that is unmistakable.</summary>
    public Design Design { get => _design ?? Design.Parallel; init => _design = value; }

    /// <summary>Semi-competing times: the first is the earlier of the two events, as progression-free survival is.</summary>
    public bool Composite { get; init; }

    /// <summary>What to do with events at time zero.</summary>
    public ZeroTimes ZeroTimes { get; init; } = ZeroTimes.Keep;

    /// <summary>Recurrent gaps: the time at which each starts, with Stop, in place of Time.</summary>
    public string? Start { get; init; }

    /// <summary>The time at which each gap stops.</summary>
    public string? Stop { get; init; }

    /// <summary>The column with the number of copies that each pair or cluster stands for.</summary>
    public string? Counts { get; init; }

    /// <summary>The column with each pair's or cluster's sampling weight. Standard errors are then a sandwich's.</summary>
    public string? Weights { get; init; }

    /// <summary>What to do with a member that has no partner. By default it is dropped from pairs, and kept among clusters.</summary>
    public Singletons? Singletons { get; init; }

    internal static Model.DateOrder? ToModel(DateOrder? order) =>
        order is { } given ? Cases.Of<Model.DateOrder>(given) : null;

    internal Model.Columns ToModel() => OptionMap.ToModel(this, Model.ColumnsModule.defaults, declaredBy: null, (nameof(Design), _design?.ToModel() ?? Model.Design.Automatic));
}
