using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>Prints a result as text or as JSON, and then its warnings, and writes its report if the command has one.</summary>
internal sealed class OutputOptions(Command command)
{
    public Reader<bool> Json { get; } = command.Flag("--json", "Print JSON in place of text.");

    private ReportOptions? Report { get; } = command.Name is "check" or "fit" or "censoring" or "study" or "surrogate" ? new(command) : null;

    /// <summary>The text is the result's own, unless one is given.</summary>
    public void Print(ParseResult arguments, Terminal terminal, Result result, string? text = null)
    {
        var spelled = result.WithSpelling(Flags.Of);
        try
        {
            terminal.Output.WriteLine(Json(arguments) ? spelled.ToJson() : text ?? spelled.ToText());
            terminal.Output.Flush();
        }
        finally
        {
            // The answer goes out first, and the rest is written even if it could not: neither's failure costs the other.
            terminal.Warn(spelled.Warnings.Select(spelled.Spell));
            Report?.Write(arguments, spelled);
        }
    }
}
