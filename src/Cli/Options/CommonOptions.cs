using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>Single options that mean the same in several commands.</summary>
internal static class CommonOptions
{
    public static Reader<Family> Family(this Command command) =>
        command.Value("--family", "NAME", "The copula family; 'copula family' lists them.", Copula.Family.Parse, required: true)!;

    public static Reader<ZeroTimes?> ZeroTimes(this Command command, string description) => command.Value(
        "--zero-times", "X|drop", description, text => text == "drop" ? Copula.ZeroTimes.Drop : Copula.ZeroTimes.Replace(ParseNumber(text)));

    public static Reader<Structure?> Structure(this Command command) =>
        command.Choice<Structure>("--structure", "How the copula joins recurrent gaps (default: exchangeable).");

    public static Reader<Design?> Design(this Command command) =>
        command.Choice<Design>("--design", "How the times are observed (default: parallel, or semi-competing if the data clearly are).");

    public static Reader<Orientation?> Orientation(this Command command) =>
        command.Choice<Orientation>("--orientation", "What the copula joins (default: survival, or cdf for sequential times).");

    public static Reader<Conventions?> Conventions(this Command command) =>
        command.Choice<Conventions>("--conventions", "Ours (default), or each paper's own.");

    public static Reader<double?> Level(this Command command) => command.Number("--level", "The confidence level (default: 0.95).");

    public static Reader<bool> StopsEarly(this Command command) =>
        command.Flag("--stops-early", "With --bootstrap: take its count as the most, and stop a test once it is settled.");

    public static Reader<long?> Seed(this Command command) =>
        command.Value<long?>("--seed", "N", "The same seed gives the same result on any number of threads (default: 1).", text => ParseWhole<long>(text));

    public static Reader<int?> Threads(this Command command) => command.Count("--threads", "The most threads to use (default: all cores).");
}
