using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>Prints a result as text or as JSON, and then its warnings, and writes its report if the command has one.</summary>
internal sealed class OutputOptions(Command command)
{
    public Reader<bool> Json { get; } = command.Flag("--json", "Print JSON in place of text.");

    private ReportOptions? Report { get; } = command.Name is "check" or "fit" or "predict" or "censoring" or "study" or "surrogate" ? new(command) : null;

    /// <summary>What is printed is the result's text or JSON, unless another way to write it is given.</summary>
    public void Print(ParseResult arguments, Terminal terminal, Result result, Action<TextWriter>? write = null)
    {
        var spelled = result.WithSpelling(Flags.Of);
        try
        {
            (write ?? (output => output.WriteLine(Json(arguments) ? spelled.ToJson() : spelled.ToText())))(terminal.Output);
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
