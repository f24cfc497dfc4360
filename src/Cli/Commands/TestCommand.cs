using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class TestCommand : Verb
{
    private readonly Reader<Family> _family;
    private readonly Reader<Statistic?> _test;
    private readonly Reader<Reference?> _reference;
    private readonly Reader<double?> _alpha;
    private readonly DataOptions _data;
    private readonly ModelOptions _model;
    private readonly StatisticOptions _statistics;
    private readonly OutputOptions _output;

    public TestCommand()
        : base("test", "Run one test of one copula family.")
    {
        _family = this.Family();
        _test = this.Value("--test", "NAME", $"The test. One of: {string.Join(", ", Statistic.All)}.", Statistic.Parse, required: true);
        _reference = this.Choice<Reference>("--reference", "Where the p-value comes from (default: bootstrap).");
        _alpha = this.Number("--alpha", "The level at which the test rejects, and its replicates may stop (default: 0.05).");
        (_data, _model, _statistics, _output) = (new(this), new(this), new(this), new(this));
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        var (family, test) = (_family(arguments), _test(arguments)!);
        var options = _statistics.Apply(arguments, _model.Apply(arguments, new TestOptions { Reference = _reference(arguments) ?? default, Alpha = _alpha(arguments) ?? new TestOptions().Alpha }));
        _output.Print(arguments, terminal, _data.Read(arguments, terminal).TestWith(family, test, options, terminal));
    }
}
