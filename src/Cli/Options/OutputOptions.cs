using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>Prints a result as text or as JSON, after its warnings, and writes its report if the command has one.</summary>
internal sealed class OutputOptions(Command command)
{
    public Reader<bool> Json { get; } = command.Flag("--json", "Print JSON in place of text.");

    private ReportOptions? Report { get; } = command.Name is "check" or "fit" or "censoring" or "study" ? new(command) : null;

    public void Print<T>(ParseResult arguments, Terminal terminal, T result, Action<Page, T> describe) where T : Result
    {
        terminal.Warn(result.Warnings);
        try
        {
            if (Json(arguments))
            {
                terminal.Output.WriteLine(Flags.InJson(result.ToJson()));
            }
            else
            {
                describe(new Page(terminal.Output), result);
            }

            terminal.Output.Flush();
        }
        finally
        {
            // The answer goes out first, and the report is written even if it could not: neither's failure costs the other.
            Report?.Write(arguments, result);
        }
    }
}
