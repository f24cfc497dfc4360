using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Copula.Cli;

/// <summary>The library's messages name its fields, as `Margins = spline`. The tool says --margins spline.</summary>
internal static partial class Flags
{
    private static readonly Lazy<HashSet<string>> Known = new(() => [.. App.Root().Subcommands.SelectMany(command => command.Options).Select(option => option.Name)]);

    private static readonly string[] MessageKeys = ["warnings", "verdict", "leftOut", "failures"];

    /// <summary>The message with flags for fields. What stands in quotes is the user's text, and stays.</summary>
    public static string In(string message) => !message.Contains('`', StringComparison.Ordinal) ? message : Field().Replace(message, found =>
    {
        var name = found.Groups["name"].Value;
        var flag = name == nameof(Scenario.Pairs) ? "--n" : "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(name);
        return Known.Value.Contains(flag) ? $"{flag} {found.Groups["value"].Value}".TrimEnd() : found.Value;
    });

    /// <summary>A result's JSON with flags in its messages.</summary>
    public static string InJson(string json) => json.Contains("\\u0060", StringComparison.Ordinal)
        ? Rewrite(JsonNode.Parse(json), isMessage: false)!.ToJsonString(new() { WriteIndented = true, NewLine = "\n" })
        : json;

    private static JsonNode? Rewrite(JsonNode? node, bool isMessage) => node switch
    {
        JsonObject fields => new JsonObject(fields.Select(field => KeyValuePair.Create(field.Key, Rewrite(field.Value, isMessage || MessageKeys.Contains(field.Key))))),
        JsonArray items => new JsonArray([.. items.Select(item => Rewrite(item, isMessage))]),
        JsonValue value when isMessage && value.TryGetValue<string>(out var text) => JsonValue.Create(In(text)),
        _ => node?.DeepClone(),
    };

    [GeneratedRegex(@"(?<!\w)'[^']*'|`(?<name>[A-Z]\w*)(?: = (?<value>[^`]*))?`")]
    private static partial Regex Field();
}
