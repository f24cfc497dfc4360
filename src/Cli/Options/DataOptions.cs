using System.CommandLine;

namespace Copula.Cli;

/// <summary>The data file, and the options that say where its pairs are.</summary>
internal sealed class DataOptions
{
    private readonly List<Func<ParseResult, Columns, Columns>> _steps = [];
    private readonly Func<ParseResult, Terminal, DataFile> _file;

    public DataOptions(Command command)
    {
        _file = command.DataFile();

        void Add(string name, string helpName, string description, Func<Columns, string?, Columns> set)
        {
            var value = command.Text(name, helpName, description);
            _steps.Add((arguments, columns) => set(columns, value(arguments)));
        }

        Add("--time1", "COLUMN", "One row a pair: the first time (default: time1).", (c, v) => c with { Time1 = v });
        Add("--status1", "COLUMN", "Its status, or none if nothing is censored (default: status1).", (c, v) => c with { Status1 = v });
        Add("--time2", "COLUMN", "The second time (default: time2).", (c, v) => c with { Time2 = v });
        Add("--status2", "COLUMN", "Its status, or none if nothing is censored (default: status2).", (c, v) => c with { Status2 = v });
        Add("--left1", "COLUMN", "Intervals: when the first member was last event-free.", (c, v) => c with { Left1 = v });
        Add("--right1", "COLUMN", "By when it had its event; blank or Inf if it did not.", (c, v) => c with { Right1 = v });
        Add("--left2", "COLUMN", "Intervals: when the second member was last event-free.", (c, v) => c with { Left2 = v });
        Add("--right2", "COLUMN", "By when it had its event; blank or Inf if it did not.", (c, v) => c with { Right2 = v });
        Add("--entry1", "COLUMN", "Delayed entry: the first member's time at entry.", (c, v) => c with { Entry1 = v });
        Add("--entry2", "COLUMN", "The second member's time at entry.", (c, v) => c with { Entry2 = v });
        Add("--id", "COLUMN", "One row a member: the pair, cluster or person that the row belongs to.", (c, v) => c with { Id = v });
        Add("--time", "COLUMN", "With --id: the time (default: time).", (c, v) => c with { Time = v });
        Add("--status", "COLUMN", "With --id: the status, or none (default: status).", (c, v) => c with { Status = v });
        Add("--left", "COLUMN", "With --id: an interval's left end.", (c, v) => c with { Left = v });
        Add("--right", "COLUMN", "With --id: an interval's right end.", (c, v) => c with { Right = v });
        Add("--entry", "COLUMN", "With --id: the time at entry.", (c, v) => c with { Entry = v });
        Add("--start", "COLUMN", "Recurrent gaps: when each starts, with --stop, in place of --time.", (c, v) => c with { Start = v });
        Add("--stop", "COLUMN", "When each gap stops.", (c, v) => c with { Stop = v });
        Add("--member", "COLUMN", "With --id: orders an id's rows, ascending (default: as in the file).", (c, v) => c with { Member = v });
        Add("--first", "VALUE", "The value of --member that comes first.", (c, v) => c with { First = v });
        Add("--second", "VALUE", "With --first: the value that comes second. Other members are not used.", (c, v) => c with { Second = v });
        var events = command.Repeated("--event", "VALUE", "A status that means an observed event, if it is not 1, true or yes. May be repeated.");
        var rows = new RowOptions(command);
        Add("--covariates", "FORMULA", "An R-style formula for the margins, such as \"a*b + c\".", (c, v) => c with { Covariates = v });
        Add("--covariates1", "FORMULA", "A formula for the first margin alone.", (c, v) => c with { Covariates1 = v });
        Add("--covariates2", "FORMULA", "A formula for the second margin alone.", (c, v) => c with { Covariates2 = v });
        Add("--dependence", "FORMULA", "A formula for the copula's first parameter.", (c, v) => c with { Dependence = v });
        Add("--counts", "COLUMN", "How many copies each pair or cluster stands for.", (c, v) => c with { Counts = v });
        Add("--weights", "COLUMN", "Each pair's or cluster's sampling weight.", (c, v) => c with { Weights = v });
        var singletons = command.Choice<Singletons>("--singletons", "What to do with a member that has no partner (default: drop for pairs, keep for clusters).");
        _steps.Add((arguments, columns) => columns with { Singletons = singletons(arguments) });
        var design = command.Design();
        _steps.Add((arguments, columns) => design(arguments) is { } named ? columns with { Design = named } : columns);
        var composite = command.Flag("--composite", "Semi-competing times: the first is the earlier of the two events.");
        var zeroTimes = command.ZeroTimes("Move events at time zero to X, or leave their pairs out.");
        _steps.Add((arguments, columns) => columns with
        {
            Event = events(arguments).FirstOrDefault(),
            Events = [.. events(arguments).Skip(1)],
            Where = rows.Where(arguments),
            Missing = rows.Missing(arguments),
            Origin = rows.Origin(arguments),
            DateOrder = rows.DateOrder(arguments),
            Composite = composite(arguments),
            ZeroTimes = zeroTimes(arguments) ?? columns.ZeroTimes,
        });
    }

    public DataFile File(ParseResult arguments, Terminal terminal) => _file(arguments, terminal);

    public Columns Columns(ParseResult arguments) => _steps.Aggregate(new Columns(), (columns, step) => step(arguments, columns));

    public Pairs Read(ParseResult arguments, Terminal terminal) => Pairs.Read(File(arguments, terminal), Columns(arguments));
}
