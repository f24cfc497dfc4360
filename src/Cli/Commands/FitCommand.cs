using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class FitCommand : Verb
{
    private readonly Reader<Family> _family;
    private readonly DataOptions _data;
    private readonly ModelOptions _model;
    private readonly Reader<double?> _firstBy;
    private readonly OutputOptions _output;

    public FitCommand()
        : base("fit", "Fit one copula family, with standard errors and intervals.")
    {
        (_family, _data, _model) = (this.Family(), new(this), new(this));
        _firstBy = this.Number("--first-by", "Sequential times: show the second time's survival given a first event by X (default: their median).");
        _output = new(this);
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        var (family, options) = (_family(arguments), _model.Apply(arguments, new FitOptions()));
        var firstBy = _firstBy(arguments);
        var fit = _data.Read(arguments, terminal).Fit(family, options, terminal);
        _output.Print(arguments, terminal, firstBy is { } time ? fit.WithGapTimes(time) : fit);
    }
}
