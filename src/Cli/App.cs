using System.CommandLine;
using System.CommandLine.Help;

namespace Copula.Cli;

/// <summary>Arguments in, text and an exit code out.</summary>
internal static class App
{
    public const int BadInput = 2;
    public const int NoEstimate = 3;

    public static Command Root() => new("copula", "Copula models of paired, censored event times. Start with: copula check FILE")
    {
        new HelpOption(),
        new VersionOption(),
        new CheckCommand(),
        new FitCommand(),
        new TestCommand(),
        new PredictCommand(),
        new CensoringCommand(),
        new CensoringPlanCommand(),
        new FamilyCommand(),
        new SimulateCommand(),
        new StudyCommand(),
    };

    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            // Without this, a value that starts with @ would be read as a file of arguments.
            var arguments = Root().Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
            if (arguments.Errors.Count > 0)
            {
                var command = arguments.CommandResult.Command is Verb verb ? $"copula {verb.Name}" : "copula";
                throw new UsageException($"{string.Join(" ", arguments.Errors.Select(error => error.Message).Distinct())} See '{command} --help'.");
            }

            if (arguments is { Action: null, CommandResult.Command: Verb chosen })
            {
                chosen.Checks.ForEach(check => check(arguments));
                chosen.Run(arguments, terminal);
            }
            else
            {
                arguments.Invoke(new() { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
            }

            terminal.Output.Flush();
            return 0;
        }
        catch (Exception failure) when (failure is CopulaException or UsageException or IOException)
        {
            terminal.Report("error", failure.Message);
            return failure is CopulaException { Kind: ProblemKind.NoEstimate } ? NoEstimate : BadInput;
        }
        catch (OutOfMemoryException)
        {
            terminal.Report("error", "There is not enough memory for this. Use fewer rows, replicates or threads.");
            return NoEstimate;
        }
    }
}

/// <summary>The arguments cannot be understood.</summary>
internal sealed class UsageException(string message) : Exception(message);
