using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class CheckCommand : Verb
{
    private readonly Reader<Family[]?> _families;
    private readonly Reader<Statistic[]?> _tests;
    private readonly Reader<double?> _alpha;
    private readonly DataOptions _data;
    private readonly ModelOptions _model;
    private readonly StatisticOptions _statistics;
    private readonly OutputOptions _output;

    public CheckCommand()
        : base("check", "Say which copula family describes the dependence, how strong it is, and whether the family fits.")
    {
        _families = this.List("--families", "A,B", "The families to compare, such as frank,gumbel:cdf (default: a search of the catalogue).", Family.Parse);
        _tests = this.List("--tests", "A,B", $"The tests to run (default: the usual ones that apply): {string.Join(", ", Statistic.All)}.", Statistic.Parse);
        _alpha = this.Number("--alpha", "Reject a family whose p-value is at most this (default: 0.05).");
        (_data, _model, _statistics, _output) = (new(this), new(this), new(this), new(this));
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        var options = _statistics.Apply(arguments, _model.Apply(arguments, new CheckOptions()));
        options = options with { Statistics = _tests(arguments), Alpha = _alpha(arguments) ?? options.Alpha };
        options = _families(arguments) is { } families ? options with { Families = families } : options;
        if (options.Threads != 1)
        {
            // While the file is read, another core has the JIT prepare the kernels' compiler and the JSON writer.
            _ = Task.Run(() => Family.Frank.OfTau(0.5).Summarize().ToJson());
        }

        _output.Print(arguments, terminal, _data.Read(arguments, terminal).Check(options, terminal));
    }
}
