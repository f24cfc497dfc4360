using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>--report and --plots. Their paths are checked before any long calculation.</summary>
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
        ((Verb)command).Checks.Add(arguments =>
        {
            RequireWritable("--report", _page(arguments));
            RequireWritable("--plots", _plots(arguments) is { } folder ? Path.Join(folder, "plot.svg") : null);
        });
    }

    public void Write(ParseResult arguments, Result result)
    {
        if ((arguments.GetResult("--report") ?? arguments.GetResult("--plots")) is null)
        {
            return;
        }

        var report = Report.Of(result);
        if (_plots(arguments) is { } plots)
        {
            report.SavePlots(plots);
        }

        if (_page(arguments) is { } page)
        {
            report.Save(page, Shell.Command(arguments.Tokens.Select(token => token.Value)));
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

    /// <summary>Only a trial shows a folder that is read-only, another's or over its quota, or a name that is too long.</summary>
    private static void RequireWritable(string name, string? path)
    {
        if (path is null)
        {
            return;
        }

        try
        {
            var first = Path.GetFullPath(new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : path);
            while (!Path.Exists(Path.GetDirectoryName(first)) && Path.GetDirectoryName(first) is { } parent)
            {
                first = parent;
            }

            // A name as long as the first that is to be made, which no other process will want.
            var length = Math.Max(12, Encoding.UTF8.GetByteCount(Path.GetFileName(first)));
            var trial = Path.Join(Path.GetDirectoryName(first), $".{Guid.NewGuid():N}".PadRight(length, '0')[..length]);
            using var file = new FileStream(trial, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0, System.IO.FileOptions.DeleteOnClose);
            file.WriteByte(0);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            var cause = failure is UnauthorizedAccessException ? "There is no permission" : failure is PathTooLongException ? "The name is too long" : failure is FileNotFoundException or DirectoryNotFoundException ? "Its folder takes no files" : failure.Message.Split(" : ")[0];
            throw new UsageException($"{name}: cannot write '{path}'. {cause.TrimEnd('.')}.");
        }
    }
}
