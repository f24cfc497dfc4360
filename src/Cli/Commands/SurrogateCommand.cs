using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class SurrogateCommand : Verb
{
    private readonly Reader<string?> _trial;
    private readonly Reader<string?> _arm;
    private readonly Reader<string?> _control;
    private readonly DataOptions _data;
    private readonly Reader<Family[]?> _families;
    private readonly Reader<double?> _level;
    private readonly Reader<int?> _threads;
    private readonly OutputOptions _output;

    public SurrogateCommand()
        : base("surrogate", "Across trials, does the effect on the first time predict that on the second?")
    {
        _trial = this.Text("--trial", "COLUMN", "Each patient's trial or centre.", required: true);
        _arm = this.Text("--arm", "COLUMN", "The patient's arm, one of two.", required: true);
        _control = this.Text("--control", "VALUE", "The control arm (default: the lower number, or a name such as placebo).");
        _data = new(this);
        _families = this.List("--families", "A,B", "The families for the patient-level tau (default: clayton,gumbel,frank).", Copula.Family.Parse);
        (_level, _threads, _output) = (this.Level(), this.Threads(), new(this));
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        var usual = new SurrogateOptions(_trial(arguments)!, _arm(arguments)!);
        var options = usual with { Control = _control(arguments), Families = _families(arguments) ?? usual.Families, Level = _level(arguments) ?? usual.Level, Threads = _threads(arguments) };
        _output.Print(arguments, terminal, Surrogate.Run(_data.File(arguments, terminal), options, _data.Columns(arguments)));
    }
}
