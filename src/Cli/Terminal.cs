using System.Globalization;
using System.Text;

namespace Copula.Cli;

/// <summary>The process's three streams. Results go to Output; progress, warnings and errors go to Error.</summary>
internal sealed record Terminal(Func<Stream> OpenInput, TextWriter Output, TextWriter Error, bool ShowsProgress) : IProgress<Progress>
{
    private const string ClearLine = "\r\u001b[K";

    /// <summary>Shows control characters as escapes, so that text from a file cannot drive the terminal.</summary>
    public static string Printable(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            _ = char.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator
                ? safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}")
                : safe.Append(letter);
        }

        return safe.ToString();
    }

    public void Report(string kind, string message) => Error.WriteLine($"{(ShowsProgress ? ClearLine : "")}{kind}: {Printable(Flags.In(message))}");

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            Report("warning", warning);
        }
    }

    public void Report(Progress value)
    {
        if (ShowsProgress)
        {
            Error.Write(value.Completed == value.Total ? ClearLine : $"{ClearLine}{Printable(value.Stage)}: {value.Completed} of {value.Total}");
        }
    }
}
