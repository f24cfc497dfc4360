using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>The options that choose the model and how it is fitted.</summary>
internal sealed class ModelOptions(Command command)
{
    private readonly Reader<Margin[]?> _margins = command.List(
        "--margins", "M[,M2]", $"The margins (default: km; cox with covariates; spline with intervals, entry or recurrent gaps). One of: {string.Join(", ", Margin.All)}.", Margin.Parse);

    private readonly Reader<double[]?> _cuts = command.List("--cuts", "X,Y", "Where a piecewise hazard changes (default: quantiles of the events).", ParseNumber);
    private readonly Reader<int?> _knots = command.Count("--knots", "Spline margins with this many interior knots (default: chosen by AIC).");
    private readonly Reader<bool> _shared = command.Flag("--shared-margins", "One margin, with one set of coefficients, for both members.");
    private readonly Reader<Method?> _method = command.Choice<Method>("--method", "The estimator (default: two-stage for km and cox, else ml).");
    private readonly Reader<Orientation?> _orientation = command.Orientation();
    private readonly Reader<bool> _cure = command.Flag("--cure", "Sequential times: some people never have the first event.");
    private readonly Reader<double?> _susceptible = command.Number("--susceptible", "With --cure: the share who can have the first event, if known.");
    private readonly Reader<double?> _truncate = command.Number("--truncate", "Sequential times: model only those whose first event comes by X.");
    private readonly Reader<Structure?> _structure = command.Structure();
    private readonly Reader<Conventions?> _conventions = command.Conventions();
    private readonly Reader<double?> _level = command.Level();
    private readonly Reader<Intervals?> _intervals = command.Choice<Intervals>("--intervals", "Where standard errors come from (default: analytic).");
    private readonly Reader<int?> _bootstrap = command.Count("--bootstrap", "Run this many replicates (default: 999, but a test stops once it is settled).");
    private readonly Reader<bool> _stopsEarly = command.StopsEarly();
    private readonly Reader<long?> _seed = command.Seed();
    private readonly Reader<int?> _threads = command.Threads();

    public T Apply<T>(ParseResult arguments, T options) where T : FitOptions
    {
        var margins = Margins(arguments);
        return options with
        {
            Margins = margins.ElementAtOrDefault(0),
            SecondMargin = margins.ElementAtOrDefault(1),
            SharedMargins = _shared(arguments),
            Method = _method(arguments),
            Orientation = _orientation(arguments),
            Cure = _cure(arguments),
            Susceptible = _susceptible(arguments),
            Truncate = _truncate(arguments),
            Structure = _structure(arguments),
            Conventions = _conventions(arguments) ?? options.Conventions,
            Level = _level(arguments) ?? options.Level,
            Intervals = _intervals(arguments) ?? options.Intervals,
            Bootstrap = _bootstrap(arguments) ?? options.Bootstrap,
            StopsEarly = _stopsEarly(arguments) || _bootstrap(arguments) is null,
            Seed = _seed(arguments) ?? options.Seed,
            Threads = _threads(arguments),
        };
    }

    private static Margin[] Replace(Margin[] margins, Margin plain, Margin? given, string option) =>
        given is null ? margins
        : margins.Contains(plain) ? [.. margins.Select(margin => margin == plain ? given : margin)]
        : throw new UsageException($"{option} needs --margins {plain}.");

    private Margin[] Margins(ParseResult arguments)
    {
        var margins = _margins(arguments) ?? (_knots(arguments) is null ? [] : [Margin.Spline]);
        if (margins.Length > 2)
        {
            throw new UsageException($"--margins takes one margin or two, not {margins.Length}.");
        }

        margins = Replace(margins, Margin.Piecewise, _cuts(arguments) is { } cuts ? Margin.PiecewiseAt(cuts) : null, "--cuts");
        return Replace(margins, Margin.Spline, _knots(arguments) is { } knots ? Margin.SplineWith(knots) : null, "--knots");
    }
}
