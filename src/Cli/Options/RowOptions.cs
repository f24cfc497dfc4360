using System.CommandLine;
using static Copula.Cli.Declare;

namespace Copula.Cli;

/// <summary>Which rows count, and what their cells mean. Pairs and patients share these.</summary>
internal sealed class RowOptions(Command command)
{
    private readonly Reader<string[]> _where = command.Repeated(
        "--where", "CONDITION", "Keep only the rows with COLUMN=VALUE; also !=, <, <=, >, >= and \"COLUMN in A,B\". May be repeated.");

    public Reader<string[]> Missing { get; } = command.Repeated("--missing", "VALUE", "A further code for a missing value, or COLUMN=VALUE for one column. May be repeated.");

    public Reader<string?> Origin { get; } = command.Text("--origin", "COLUMN", "The times are dates, counted in days from the date in this column.");

    public Reader<DateOrder?> DateOrder { get; } = command.Choice<DateOrder>("--date-order", "Settles a date with two readings, such as 01/02/2020.");

    public (string Column, string Value)[] Where(ParseResult arguments) => Array.ConvertAll(_where(arguments), Condition);

    /// <summary>The column with its operator, and the value. Names and values may hold signs too, as in "age&lt;50=yes" and "age in &lt;50,&gt;=70".</summary>
    private static (string, string) Condition(string text)
    {
        var (equals, sign, word) = (text.IndexOf('=', StringComparison.Ordinal), text.IndexOfAny(['<', '>', '=']), text.IndexOf(" in ", StringComparison.OrdinalIgnoreCase));
        if (equals >= 0 && text[..equals] is not [.., '<' or '>' or '!'])
        {
            return (text[..equals], text[(equals + 1)..]);
        }

        var isList = word >= 0 && (sign < 0 || (word < sign && (text.IndexOf(',', word) > 0 || !text[(word + 3)..sign].Any(char.IsLetterOrDigit))));
        var end = isList ? word + 3 : equals >= 0 ? equals + 1 : sign + 1;
        return end > 0 ? (text[..end], text[end..].Trim()) : throw new UsageException($"--where takes COLUMN=VALUE, a comparison such as \"age>=50\", or \"COLUMN in A,B\", not '{text}'.");
    }
}
