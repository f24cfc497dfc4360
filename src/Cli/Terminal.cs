using System.Text;
using static Copula.Model.SummaryModule;

namespace Copula.Cli;

/// <summary>The process's three streams. Results go to Output; progress, warnings and errors go to Error.</summary>
internal sealed record Terminal(Func<Stream> OpenInput, TextWriter Output, TextWriter Error, bool ShowsProgress) : IProgress<Progress>
{
    private const string ClearLine = "\r\u001b[K";

    /// <summary>No message needs more. It is the last guard against one that quotes a whole file.</summary>
    private const int LongestMessage = 4000;

    /// <summary>Text is UTF-8, but a Windows console takes UTF-16, which needs no change to the code page that it shares with the shell.</summary>
    public static Terminal OfProcess()
    {
        var (isOutputWide, isErrorWide) = (OperatingSystem.IsWindows() && !Console.IsOutputRedirected, OperatingSystem.IsWindows() && !Console.IsErrorRedirected);
        if (isOutputWide || isErrorWide)
        {
            Console.OutputEncoding = Encoding.Unicode;
        }

        static Encoding For(bool isWide) => isWide ? new UnicodeEncoding(bigEndian: false, byteOrderMark: false) : new UTF8Encoding(false);

        // The writers are not disposed: App flushes the output, and reports a full disk as an error.
        return new(
            Console.OpenStandardInput,
            new StreamWriter(new StandardStream(Console.OpenStandardOutput, "standard output"), For(isOutputWide), 1 << 16) { NewLine = "\n" },
            new StreamWriter(new StandardStream(Console.OpenStandardError, name: null), For(isErrorWide)) { AutoFlush = true },
            ShowsProgress: !Console.IsErrorRedirected);
    }

    public void Report(string kind, string message) =>
        Error.WriteLine($"{(ShowsProgress ? ClearLine : "")}{kind}: {printable(message.Length > LongestMessage ? message[..LongestMessage] + "…" : message)}");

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
            Error.Write(value.Fraction >= 1 ? ClearLine : $"{ClearLine}{decimals(1, 100 * value.Fraction)}% ({printable(value.Stage)})");
        }
    }
}
