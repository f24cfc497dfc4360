using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class CensoringPlanCommand : Verb
{
    private readonly Reader<double?> _events;
    private readonly Reader<double?> _dropouts;
    private readonly Reader<double?> _tau;
    private readonly Reader<Margin?> _margins;
    private readonly Reader<Alternative?> _alternative;
    private readonly Reader<double?> _alpha;
    private readonly Reader<double?> _power;
    private readonly OutputOptions _output;

    public CensoringPlanCommand()
        : base("censoring-plan", "Give the efficiencies of the tests of dropout, and the patients that a study needs.")
    {
        _events = this.Number("--events", "The share of the patients who will have the event.", required: true);
        _dropouts = this.Number("--dropouts", "The share who will drop out. The rest are censored administratively.", required: true);
        _tau = this.Number("--tau", "The Kendall's tau to detect. Without it, only the efficiencies are given.");
        _margins = this.Value("--margins", "NAME", "The margins that the tests will assume: exponential or weibull (default).", Margin.Parse);
        _alternative = this.Choice<Alternative>("--alternative", "The dependence that the tests will look for (default: two-sided).");
        _alpha = this.Number("--alpha", "The level of the tests (default: 0.05).");
        _power = this.Number("--power", "The chance of detecting that tau (default: 0.8).");
        _output = new(this);
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        var usual = new CensoringDesign(_events(arguments)!.Value, _dropouts(arguments)!.Value);
        var design = usual with
        {
            Tau = _tau(arguments),
            Margins = _margins(arguments) ?? usual.Margins,
            Alternative = _alternative(arguments) ?? usual.Alternative,
            Alpha = _alpha(arguments) ?? usual.Alpha,
            Power = _power(arguments) ?? usual.Power,
        };
        _output.Print(arguments, terminal, design.Plan());
    }
}
