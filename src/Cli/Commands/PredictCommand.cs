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
    private readonly Reader<PredictionOptions> _outlook;
    private readonly Reader<int?> _grid;
    private readonly Reader<Probability[]?> _probabilities;
    private readonly Reader<(string Column, string Value)[]> _set;
    private readonly Reader<string?> _rows;
    private readonly Func<ParseResult, Terminal, string, DataFile> _open;
    private readonly Reader<double?> _level;
    private readonly Reader<bool> _csv;
    private readonly OutputOptions _output;

    public PredictCommand()
        : base("predict", "Give probabilities, or the outlook after a history, from a saved check or fit.")
    {
        _model = this.File("MODEL.json", "What 'copula check --json' or 'copula fit --json' printed, or - for standard input.");
        _outlook = DeclareOutlook();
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

        if (arguments.GetResult("--history") is null && (arguments.GetResult("--report") ?? arguments.GetResult("--plots")) is not null)
        {
            throw new UsageException("--report and --plots draw an outlook, so they need --history.");
        }

        var options = _outlook(arguments) with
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
        _output.Print(arguments, terminal, result, _csv(arguments) ? result.WriteCsv : null);
    }

    private Reader<PredictionOptions> DeclareOutlook()
    {
        var history = this.List("--history", "A,B", "What is known of each member: 12 (its event came then), 12+ (event-free then) or 12- (it came by then).", Known);
        var ahead = this.List("--ahead", "W,W", "With a history: survival this much further on.", ParseNumber);
        var mean = this.Number("--mean", "With a history: the mean time left within this horizon.");
        var quantiles = this.List("--quantiles", "P,P", "With a history: the times by which these shares have the event (default: the quartiles).", ParseNumber);
        var interest = this.Number("--interest", "Discount the mean by this fraction a time unit, so that it is an annuity.");
        var payments = this.Number("--payments", "Pay the annuity this many times a unit, in advance (default: continuously).");
        return arguments => new()
        {
            History = history(arguments) ?? [],
            Ahead = ahead(arguments) ?? [],
            Mean = mean(arguments),
            Quantiles = quantiles(arguments) ?? [],
            Interest = interest(arguments),
            Payments = payments(arguments),
        };
    }

    private static History Known(string text) => text switch
    {
        [.. var time, '+'] => History.After(ParseNumber(time)),
        [.. var time, '-'] => History.By(ParseNumber(time)),
        _ => History.At(ParseNumber(text)),
    };

    private static (double, double) Point(string text) => text.Split(',', StringSplitOptions.TrimEntries) is [var first, var second]
        ? (ParseNumber(first), ParseNumber(second))
        : throw new UsageException($"--at takes a time for each member, as in --at 12,24, not '{text}'.");
}
