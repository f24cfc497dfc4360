namespace Copula.Cli;

/// <summary>Commands for the user to run.</summary>
internal static class Shell
{
    /// <summary>The tool's name and these arguments, as a POSIX shell reads them back.</summary>
    public static string Command(IEnumerable<string> arguments) => string.Join(' ', arguments.Select(Quote).Prepend("copula"));

    private static string Quote(string word) => word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./,:=+".Contains(letter, StringComparison.Ordinal))
        ? word
        : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
