using System.CommandLine;
using System.CommandLine.Parsing;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>--report and --plots. Their paths are checked while parsing, before any long calculation.</summary>
internal sealed class ReportOptions
{
    private readonly Reader<string?> _page;
    private readonly Reader<string?> _plots;

    public ReportOptions(Command command)
    {
        _page = command.OutputPath("--report", "FILE.html", "Also write a report with plots, as one self-contained page.");
        _plots = command.Text("--plots", "DIR", "Also save each plot of the report as an SVG file in this folder.");
        Require(command, "--report", PageObstacle);
        Require(command, "--plots", (path, _) => File.Exists(path) ? $"'{path}' is a file, not a folder." : null);
    }

    public void Write(ParseResult arguments, Result result)
    {
        if ((arguments.GetResult("--report") ?? arguments.GetResult("--plots")) is null)
        {
            return;
        }

        var report = Report.Of(result with { Warnings = [.. result.Warnings.Select(Flags.In)] });
        if (_plots(arguments) is { } plots)
        {
            report.SavePlots(plots);
        }

        if (_page(arguments) is { } page)
        {
            report.Save(page, string.Join(' ', arguments.Tokens.Select(token => Quote(token.Value)).Prepend("copula")));
        }
    }

    private static void Require(Command command, string name, Func<string, OptionResult, string?> obstacle) =>
        command.Options.Single(option => option.Name == name).Validators.Add(result =>
        {
            if (result.Tokens is [var path] && (string.IsNullOrWhiteSpace(path.Value) ? "the path is empty." : obstacle(path.Value, result)) is { } cause)
            {
                result.AddError($"{name}: {cause}");
            }
        });

    /// <summary>The ending keeps a slip such as "--report data.csv" from overwriting data. The folder may be one that the command makes.</summary>
    private static string? PageObstacle(string path, OptionResult option)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path));
        var made = ((CommandResult)option.Parent!).Children.OfType<OptionResult>().Where(other => other.Option.Name is "--plots" or "--out")
            .SelectMany(other => other.Tokens).Where(token => token.Value.Length > 0).Select(token => Path.TrimEndingDirectorySeparator(Path.GetFullPath(token.Value)));
        return Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM") ? $"the file's name must end in .html, but it is '{path}'."
            : Directory.Exists(path) ? $"'{path}' is a folder."
            : Directory.Exists(folder) || made.Contains(folder) ? null
            : $"the folder of '{path}' does not exist.";
    }

    /// <summary>A word as a POSIX shell reads it back.</summary>
    private static string Quote(string word) => word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./,:=+".Contains(letter, StringComparison.Ordinal))
        ? word
        : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
