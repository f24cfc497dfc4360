using System.CommandLine;
using System.CommandLine.Help;

namespace Copula.Cli;

/// <summary>Arguments in, text and an exit code out.</summary>
internal static class App
{
    public const int Fault = 1;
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
        new SurrogateCommand(),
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
        catch (CopulaException failure) when (failure.Remedy is { } remedy)
        {
            var added = remedy.Settings.SelectMany(setting => new[] { Flags.Of(setting.Field, "") ?? setting.Field, setting.Value });
            terminal.Report("error", $"{Flags.In(remedy.Finding)} To read it, run: {Shell.Command([.. args, .. added])}");
            return BadInput;
        }
        catch (Exception failure)
        {
            return Fail(failure, terminal);
        }
    }

    /// <summary>Says in one line why the command ends, and gives its exit code. No failure ends in a stack trace, unless COPULA_TRACE asks for it.</summary>
    public static int Fail(Exception failure, Terminal terminal)
    {
        var cause = failure;
        while (cause is AggregateException or TypeInitializationException or System.Reflection.TargetInvocationException && cause.InnerException is { } inner)
        {
            cause = inner;
        }

        var (message, code) = cause switch
        {
            CopulaException { Kind: ProblemKind.NoEstimate } => (cause.Message, NoEstimate),
            CopulaException or UsageException or IOException => (cause.Message, BadInput),
            OutOfMemoryException => ("There is not enough memory. Use fewer --threads, replicates or rows, or a machine or job with more memory.", NoEstimate),
            _ => ($"Copula met a fault of its own ({cause.GetType().Name}: {cause.Message.Split('\n')[0].TrimEnd('.', '\r')}). Please report it, with what this command prints when COPULA_TRACE=1 is set.", Fault),
        };
        terminal.Report("error", Flags.In(message));
        foreach (var line in Environment.GetEnvironmentVariable("COPULA_TRACE") == "1" ? failure.ToString().Split('\n') : [])
        {
            terminal.Report("trace", line.TrimEnd());
        }

        return code;
    }
}

/// <summary>The arguments cannot be understood.</summary>
internal sealed class UsageException(string message) : Exception(message);
