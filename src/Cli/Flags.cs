using System.Text.Json;

namespace Copula.Cli;

/// <summary>How the tool spells an option that a message names: `Margins = spline` is --margins spline.</summary>
internal static class Flags
{
    private static readonly Lazy<HashSet<string>> Known = new(() => [.. App.Root().Subcommands.SelectMany(command => command.Options).Select(option => option.Name)]);

    /// <summary>Null for a field that has no flag.</summary>
    public static string? Of(string field, string value)
    {
        var flag = field == nameof(Scenario.Pairs) ? "--n" : "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(field);
        return Known.Value.Contains(flag) ? $"{flag} {value}".TrimEnd() : null;
    }

    /// <summary>A message that belongs to no result, such as an error.</summary>
    public static string In(string message) => Model.Message.spell(Of, [], message);
}
