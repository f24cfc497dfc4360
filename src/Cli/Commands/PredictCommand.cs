using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class PredictCommand : Verb
{
    private readonly Reader<string> _model;
    private readonly Reader<string[]> _at;
    private readonly Reader<double[]?> _times1;
    private readonly Reader<double[]?> _times2;
    private readonly Reader<(double, bool)[]?> _given;
    private readonly Reader<int?> _grid;
    private readonly Reader<Probability[]?> _probabilities;
    private readonly Reader<(string Column, string Value)[]> _set;
    private readonly Reader<string?> _rows;
    private readonly Func<ParseResult, Terminal, string, DataFile> _open;
    private readonly Reader<double?> _level;
    private readonly Reader<bool> _csv;
    private readonly OutputOptions _output;

    public PredictCommand()
        : base("predict", "Give joint, marginal and conditional survival from a saved fit.")
    {
        _model = this.File("MODEL.json", "What 'copula fit --json' printed, or - for standard input.");
        _at = this.Repeated("--at", "T1,T2", "A time for each member. May be repeated (default: a grid).");
        _times1 = this.List("--times1", "X,Y", "The first member's times in a grid.", ParseNumber);
        _times2 = this.List("--times2", "X,Y", "The second member's times in a grid.", ParseNumber);
        _given = this.List(
            "--given", "X,Y+", "Clusters and recurrent gaps: the times of members 2, 3 and so on, with + if censored. Member 1 is predicted.", text => (ParseNumber(text.TrimEnd('+')), !text.EndsWith('+')));
        _grid = this.Count("--grid", "How many evenly spaced times a member has if they are not given (default: 3).");
        _probabilities = this.List(
            "--probabilities", "P,Q", $"What to give (default: all that suit the design). Any of: {string.Join(", ", Names.All<Probability>())}.", Names.Parse<Probability>);
        _set = this.ColumnValues("--set", "A covariate's value: x for both members, x1 or x2 for one. May be repeated.");
        _rows = this.Text("--rows", "FILE", "Covariates for several pairs, one row a pair; - for standard input.");
        _open = this.FileForm();
        _level = this.Number("--level", "The confidence level (default: the fit's).");
        _csv = this.Flag("--csv", "Print CSV in place of text.");
        _output = new(this);
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        if (_csv(arguments) && _output.Json(arguments))
        {
            throw new UsageException("Choose --csv or --json, not both.");
        }

        if (_rows(arguments) is null && (arguments.GetResult("--sheet") ?? arguments.GetResult("--encoding") ?? arguments.GetResult("--decimal-mark")) is not null)
        {
            throw new UsageException("--sheet, --encoding and --decimal-mark are for the file of --rows.");
        }

        if (_rows(arguments) == "-" && _model(arguments) == "-")
        {
            throw new UsageException("Only one of the model and --rows can come from standard input.");
        }

        var options = new PredictionOptions
        {
            At = [.. _at(arguments).Select(Point)],
            Times1 = _times1(arguments) ?? [],
            Times2 = _times2(arguments) ?? [],
            Given = _given(arguments) ?? [],
            Grid = _grid(arguments),
            Probabilities = _probabilities(arguments) ?? [],
            Set = _set(arguments),
            Rows = _rows(arguments) is { } rows ? CovariateRows.Read(_open(arguments, terminal, rows)) : null,
            Level = _level(arguments),
        };
        var result = (_model(arguments) == "-" ? SavedFit.Read(terminal.OpenInput()) : SavedFit.Read(_model(arguments))).Predict(options);
        if (_csv(arguments))
        {
            terminal.Warn(result.Warnings.Select(Flags.In));
            result.WriteCsv(terminal.Output);
        }
        else
        {
            _output.Print(arguments, terminal, result, PredictionText.Of(result));
        }
    }

    private static (double, double) Point(string text) => text.Split(',', StringSplitOptions.TrimEntries) is [var first, var second]
        ? (ParseNumber(first), ParseNumber(second))
        : throw new UsageException($"--at takes a time for each member, as in --at 12,24, not '{text}'.");
}
