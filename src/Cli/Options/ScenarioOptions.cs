using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>The options that say how pairs are drawn and observed.</summary>
internal sealed class ScenarioOptions(Command command)
{
    private readonly Reader<Design?> _design = command.Design();
    private readonly Reader<Orientation?> _orientation = command.Orientation();
    private readonly Reader<TrueMargin[]?> _margins = command.List("--margins", "M[,M2]", "The margins and their parameters, as in weibull:2:1 (default: exponential:1).", TrueMargin.Parse);
    private readonly Reader<double?> _effect = command.Number("--effect", "Add a covariate x, 0 or 1 for a pair, with this coefficient.");
    private readonly Reader<double?> _secondEffect = command.Number("--second-effect", "The coefficient of x in the second margin, if it differs.");
    private readonly Reader<double?> _dependence = command.Number("--dependence", "The coefficient of x in the link of the copula's first parameter.");
    private readonly Reader<CensoringTimes?> _times = command.Choice<CensoringTimes>("--censoring-times", "The distribution of censoring times (default: exponential).");
    private readonly Reader<bool> _shared = command.Flag("--shared-censoring", "One time censors both members.");
    private readonly Reader<double?> _ratio = command.Number("--censoring-ratio", "Censoring comes X times sooner for events before the median (default: 1).");
    private readonly Reader<double?> _susceptible = command.Number("--susceptible", "Sequential times: the share who can have the first event (default: 1).");
    private readonly Reader<double?> _entry = command.Number("--entry", "Delayed entry, at a time that is uniform from 0 to X.");
    private readonly Reader<double?> _firstEntry = command.Number("--first-entry", "With --entry: the earliest entry (default: 0).");
    private readonly Reader<double?> _visits = command.Number("--visits", "Interval censoring, by visits about X apart.");
    private readonly Reader<bool> _oneVisit = command.Flag("--one-visit", "With --visits: each pair is seen only once.");
    private readonly Reader<double?> _rounding = command.Number("--rounding", "Round times to a multiple of X.");
    private readonly Reader<int?> _size = command.Count("--size", "The members of a cluster (default: 3), or the most recurrent gaps (default: 20, or 3 without censoring).");
    private readonly Reader<int?> _smallest = command.Count("--smallest-size", "Sizes are uniform from N to --size.");
    private readonly Reader<Structure?> _structure = command.Structure();

    public Scenario Read(ParseResult arguments)
    {
        var (usual, margins) = (new Scenario(), _margins(arguments) ?? []);
        return margins.Length > 2 ? throw new UsageException($"--margins takes one margin or two, not {margins.Length}.") : new()
        {
            Design = _design(arguments) ?? usual.Design,
            Orientation = _orientation(arguments),
            Margins = margins.ElementAtOrDefault(0) ?? usual.Margins,
            SecondMargin = margins.ElementAtOrDefault(1),
            Effect = _effect(arguments),
            SecondEffect = _secondEffect(arguments),
            Dependence = _dependence(arguments),
            CensoringTimes = _times(arguments) ?? usual.CensoringTimes,
            SharedCensoring = _shared(arguments),
            CensoringRatio = _ratio(arguments) ?? usual.CensoringRatio,
            Susceptible = _susceptible(arguments) ?? usual.Susceptible,
            Entry = _entry(arguments),
            FirstEntry = _firstEntry(arguments) ?? usual.FirstEntry,
            Visits = _visits(arguments),
            OneVisit = _oneVisit(arguments),
            Rounding = _rounding(arguments),
            Size = _size(arguments),
            SmallestSize = _smallest(arguments),
            Structure = _structure(arguments),
        };
    }
}
