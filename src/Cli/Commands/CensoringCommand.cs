using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class CensoringCommand : Verb
{
    private readonly Func<ParseResult, Terminal, Patients> _patients;
    private readonly Reader<CensoringOptions> _options;
    private readonly OutputOptions _output;

    public CensoringCommand()
        : base("censoring", "Test whether dropout is related to the event, and show how much that would matter.") =>
        (_patients, _options, _output) = (DeclarePatients(), DeclareOptions(), new(this));

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        var options = _options(arguments);
        _output.Print(arguments, terminal, _patients(arguments, terminal).Censoring(options, terminal));
    }

    private Func<ParseResult, Terminal, Patients> DeclarePatients()
    {
        var file = this.DataFile();
        var time = this.Text("--time", "COLUMN", "The time (default: time).");
        var outcome = this.Text("--outcome", "COLUMN", "What ended the time (default: outcome).");
        var events = this.Repeated("--event", "VALUE", "The outcome that means the event (default: event). May be repeated.");
        var dropouts = this.Repeated("--dropout", "VALUE", "The outcome that means a dropout (default: dropout). May be repeated. Any other outcome is administrative censoring.");
        var covariates = this.Text("--covariates", "FORMULA", "Give the effects on the event at each assumed tau. Put the treatment first.");
        var arm = this.Text("--arm", "COLUMN", "Compare the curves of these arms (default: the first covariate, if it has few values).");
        var only = this.ColumnValues("--only", "The assumed taus hold only for these patients; the others' dropout is independent.");
        var rows = new RowOptions(this);
        var zeroTimes = this.ZeroTimes("Move events and dropouts at time zero to X, or leave them out.");
        var usual = new PatientColumns();
        return (arguments, terminal) => Patients.Read(file(arguments, terminal), new()
        {
            Time = time(arguments) ?? usual.Time,
            Outcome = outcome(arguments) ?? usual.Outcome,
            Event = events(arguments) is [_, ..] named ? named : usual.Event,
            Dropout = dropouts(arguments) is [_, ..] lost ? lost : usual.Dropout,
            Covariates = covariates(arguments),
            Arm = arm(arguments),
            Only = only(arguments) switch
            {
                [] => null,
                [var one] => one,
                _ => throw new UsageException("--only takes one COLUMN=VALUE."),
            },
            Where = rows.Where(arguments),
            Missing = rows.Missing(arguments),
            Origin = rows.Origin(arguments),
            DateOrder = rows.DateOrder(arguments),
            ZeroTimes = zeroTimes(arguments) ?? usual.ZeroTimes,
        });
    }

    private Reader<CensoringOptions> DeclareOptions()
    {
        var margins = this.Value("--margins", "NAME", "The margins: exponential, weibull or cox (default: cox for effects, and weibull for the tests).", Margin.Parse);
        var alternative = this.Choice<Alternative>("--alternative", "The dependence that the tests look for (default: two-sided).");
        var conventions = this.Conventions();
        var alpha = this.Number("--alpha", "The level of the tests in the verdict (default: 0.05).");
        var family = this.Value("--family", "NAME", "The Archimedean family of the estimates and curves (default: frank).", Family.Parse);
        var delta = this.Number("--delta", "The second parameter of the family, which is held fixed.");
        var gamma = this.Number("--gamma", "The third parameter of ggr, which is held fixed.");
        var taus = this.List("--taus", "X,Y", "The assumed taus (default: -0.5 to 0.75, as the family allows).", ParseNumber);
        var at = this.List("--at", "X,Y", "The times at which to show survival and hazards (default: the events' quartiles).", ParseNumber);
        var horizon = this.Number("--horizon", "The time to which the arms' means are restricted (default: the last that every arm reaches).");
        var level = this.Level();
        var bootstrap = this.Count("--bootstrap", "The number of replicates, or 0 for none (default: 999, but a test stops once it is settled).");
        var stopsEarly = this.StopsEarly();
        var seed = this.Seed();
        var threads = this.Threads();
        var usual = new CensoringOptions();
        return arguments => new()
        {
            Margins = margins(arguments) ?? usual.Margins,
            Alternative = alternative(arguments) ?? usual.Alternative,
            Conventions = conventions(arguments) ?? usual.Conventions,
            Alpha = alpha(arguments) ?? usual.Alpha,
            Family = family(arguments) ?? usual.Family,
            OtherParameters = CopulaOptions.Others(family(arguments) ?? usual.Family, delta(arguments), gamma(arguments)),
            Taus = taus(arguments),
            At = at(arguments),
            Horizon = horizon(arguments),
            Level = level(arguments) ?? usual.Level,
            Bootstrap = bootstrap(arguments) ?? usual.Bootstrap,
            StopsEarly = stopsEarly(arguments) || bootstrap(arguments) is null,
            Seed = seed(arguments) ?? usual.Seed,
            Threads = threads(arguments),
        };
    }
}
