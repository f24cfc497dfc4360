using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class FamilyCommand : Verb
{
    private readonly Argument<string?> _name = new("FAMILY") { Description = "The family. Without it, all are listed.", Arity = ArgumentArity.ZeroOrOne };
    private readonly CopulaOptions _copula;
    private readonly Reader<double[]?> _at;
    private readonly Reader<Orientation?> _orientation;
    private readonly OutputOptions _output;

    public FamilyCommand()
        : base("family", "Show a copula's tau, rho, tail dependence and values, or list the families.")
    {
        Add(_name);
        _copula = new(this);
        _at = this.List("--at", "U,V", "A point at which to evaluate the copula.", ParseNumber);
        _orientation = this.Choice<Orientation>("--orientation", "What the family's copula joins (default: cdf, the copula itself).");
        _output = new(this);
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        if (arguments.GetValue(_name) is not { } name)
        {
            _output.Print(arguments, terminal, FamilyList.All);
            return;
        }

        (double, double)? at = _at(arguments) switch
        {
            null => null,
            [var u, var v] => (u, v),
            _ => throw new UsageException("--at takes two numbers, as in --at 0.3,0.8."),
        };
        var copula = _copula.Read(arguments, Family.Parse(name)).Oriented(_orientation(arguments) ?? Orientation.Cdf);
        _output.Print(arguments, terminal, copula.Summarize(at));
    }
}
