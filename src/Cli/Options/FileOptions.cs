using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>The files that a command reads and writes.</summary>
internal static class FileOptions
{
    private const string StandardInput = "-";

    /// <summary>Declares FILE and the options that say how to read it.</summary>
    public static Func<ParseResult, Terminal, DataFile> DataFile(this Command command)
    {
        var path = command.File("FILE", "The data: CSV or other text, xlsx, xls, Parquet, Feather or xpt, plain or gzipped; - for standard input.");
        var open = command.FileForm();
        return (arguments, terminal) => open(arguments, terminal, path(arguments));
    }

    /// <summary>Declares the options that say how to read a table, and gives the function that opens one by its path.</summary>
    public static Func<ParseResult, Terminal, string, DataFile> FileForm(this Command command)
    {
        var sheet = command.Text("--sheet", "NAME", "A workbook's sheet or an xpt file's data set, by name or number (default: the first with the columns in use).");
        var encoding = command.Text("--encoding", "NAME", "The text's encoding, such as windows-1251, if it is not Unicode or Windows-1252.");
        var mark = command.Choice<DecimalMark>("--decimal-mark", "Settles a number with two readings, such as 1,234.");
        return (arguments, terminal, path) =>
            (path == StandardInput ? new DataFile(terminal.OpenInput(), "standard input") : new DataFile(path)) with
            {
                Sheet = sheet(arguments),
                Encoding = encoding(arguments),
                DecimalMark = mark(arguments),
            };
    }

    /// <summary>Declares an option that names a file to write. A path that leads to the command's input is refused before the command runs.</summary>
    public static Reader<string?> OutputPath(this Command command, string name, string helpName, string description)
    {
        var text = command.Text(name, helpName, description);
        ((Verb)command).Checks.Add(arguments =>
        {
            if (text(arguments) is not { } path)
            {
                return;
            }

            foreach (var input in command.Arguments.OfType<Argument<string>>().Select(arguments.GetValue).OfType<string>())
            {
                new DataFile(input == StandardInput ? "/dev/stdin" : input).Protect(path);
            }
        });
        return text;
    }
}
