using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class SimulateCommand : Verb
{
    private readonly Reader<Family> _family;
    private readonly CopulaOptions _copula;
    private readonly Reader<int?> _count;
    private readonly Reader<double?> _censoring;
    private readonly Reader<long?> _seed;
    private readonly ScenarioOptions _scenario;
    private readonly Reader<double[]?> _medians;
    private readonly Reader<double?> _observedTau;
    private readonly Reader<double?> _dropout;
    private readonly Reader<double?> _eventShape;
    private readonly Reader<double?> _dropoutShape;
    private readonly Reader<double?> _end;
    private readonly Option[] _forPairs;
    private readonly Option[] _forPatients;

    public SimulateCommand()
        : base("simulate", "Print a censored sample as CSV, in the default columns.")
    {
        (_family, _copula) = (this.Family(), new(this));
        _count = this.Count("--n", "The number of pairs or clusters, or of patients with --dropout.", required: true);
        _censoring = this.Number("--censoring", "The chance that a member is censored (default: 0).");
        _seed = this.Seed();

        var common = Options.Count;
        _scenario = new(this);
        _medians = this.List("--medians", "PFS,OS", "Draw progression-free and overall survival with these medians.", ParseNumber);
        _observedTau = this.Number("--observed-tau", "With --medians: Kendall's tau between those two times, in place of --tau.");
        _forPairs = [.. Options.Skip(common)];

        _dropout = this.Number("--dropout", "Draw patients for 'copula censoring', who drop out with this chance.");
        _eventShape = this.Number("--event-shape", "With --dropout: the Weibull shape of the event time (default: 1).");
        _dropoutShape = this.Number("--dropout-shape", "With --dropout: the Weibull shape of the dropout time (default: 1).");
        _end = this.Number("--end", "With --dropout: the time at which the study ends.");
        _forPatients = [.. Options.Skip(common + _forPairs.Length)];
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        var (count, censoring, seed, dropout) = (_count(arguments)!.Value, _censoring(arguments) ?? 0, _seed(arguments) ?? 1, _dropout(arguments));
        if ((dropout is null ? _forPatients : _forPairs).FirstOrDefault(option => arguments.GetResult(option) is { Implicit: false }) is { } stray)
        {
            throw new UsageException($"{stray.Name} {(dropout is null ? "needs --dropout" : "is for pairs, not for --dropout")}.");
        }

        if (dropout is null)
        {
            Draw(arguments, _scenario.Read(arguments) with { Pairs = count, Censoring = censoring }, seed).WriteCsv(terminal.Output);
            return;
        }

        var scenario = new DropoutScenario { Patients = count, Dropout = dropout.Value, Censoring = censoring, End = _end(arguments) };
        scenario = scenario with { EventShape = _eventShape(arguments) ?? scenario.EventShape, DropoutShape = _dropoutShape(arguments) ?? scenario.DropoutShape };
        Patients.Simulate(_copula.Read(arguments, _family(arguments)), scenario, seed).WriteCsv(terminal.Output);
    }

    private Pairs Draw(ParseResult arguments, Scenario scenario, long seed) => (_family(arguments), _medians(arguments), _observedTau(arguments)) switch
    {
        (var family, null, null) => Simulation.Run(_copula.Read(arguments, family), scenario, seed),
        (var family, [var earlier, var second], { } tau) when (arguments.GetResult("--tau") ?? arguments.GetResult("--theta")) is null =>
            Simulation.OfMedians(family, (earlier, second), tau, scenario, seed, _copula.Others(arguments, family)),
        _ => throw new UsageException("Give two --medians and --observed-tau together, without --tau or --theta."),
    };
}
