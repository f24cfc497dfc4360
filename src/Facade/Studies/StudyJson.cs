using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

/// <summary>The JSON of plans, study folders and their results.</summary>
internal static class StudyJson
{
    /// <summary>The version of plans and folders that is written. Every earlier one must stay readable.</summary>
    public const int FormatVersion = 1;

    /// <summary>These use reflection, because generated code would give a setting that is left out zero, not its default.</summary>
    public static JsonSerializerOptions Options { get; } = new(ResultJson.Default.Options)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        RespectNullableAnnotations = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new FamilyName(), new MarginName(), new TextConverter<TrueMargin>(TrueMargin.Parse, margin => margin.ToString()) },
    };

    /// <summary>For outcomes, which can be missing or infinite.</summary>
    public static JsonSerializerOptions Compact { get; } = new(Options)
    {
        WriteIndented = false,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    private static Dictionary<string, Type> Types { get; } =
        Options.GetTypeInfo(typeof(StudyCell)).Properties.ToDictionary(property => property.Name, property => property.PropertyType);

    public static JsonObject ParseObject(string json)
    {
        try
        {
            if (json.AsSpan().TrimStart() is not ['{' or '[' or '/', ..])
            {
                throw new CopulaException("It must be a JSON object, which starts with {.");
            }

            var lenient = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, AllowDuplicateProperties = false };
            return JsonNode.Parse(json, documentOptions: lenient) as JsonObject ?? throw new CopulaException("It must be a JSON object.");
        }
        catch (JsonException failure)
        {
            var place = failure.LineNumber is { } line ? $" at line {line + 1}" : "";

            // The parser quotes all that follows a word which it does not know.
            var cause = failure.Message.Split(" LineNumber:")[0];
            cause = cause.LastIndexOf("' is an invalid JSON literal", StringComparison.Ordinal) is > 0 and var end ? $"{Excerpt.Of(cause[..end])}' needs quotes." : Excerpt.Of(cause, 200);
            throw new CopulaException($"It is not valid JSON{place}. {cause}", inner: failure);
        }
    }

    public static void RequireVersion(JsonNode? version)
    {
        if (version is not null && !JsonNode.DeepEquals(version, FormatVersion))
        {
            throw new CopulaException($"Its formatVersion is {Excerpt.Of(version.ToJsonString())}, but this version of Copula reads only {FormatVersion}.");
        }
    }

    public static void RequireSetting(string key)
    {
        if (!Types.ContainsKey(key))
        {
            throw new CopulaException($"There is no setting \"{Excerpt.Of(key)}\". The settings are: {string.Join(", ", Types.Keys)}.");
        }
    }

    /// <summary>Whether a list is one value of this setting, and not an axis.</summary>
    public static bool IsList(string key) => Types[key].IsInterface;

    public static StudyCell ReadCell(JsonObject given, JsonSerializerOptions options)
    {
        var settings = new JsonObject(given.Select(setting => KeyValuePair.Create(setting.Key, Tidy(setting.Value, Types.GetValueOrDefault(setting.Key, typeof(object))))));
        foreach (var (key, value) in settings)
        {
            RequireSetting(key);
            try
            {
                _ = value.Deserialize(Types[key], options);
            }
            catch (Exception failure) when (failure is JsonException or CopulaException)
            {
                var advice = failure is CopulaException ? failure.Message : $"It takes {Describe(Types[key])}.";
                throw new CopulaException($"\"{key}\" cannot be {Excerpt.Of(value?.ToJsonString() ?? "null")}. {advice}", inner: failure);
            }
        }

        try
        {
            return settings["family"] is null ? throw new CopulaException("Every cell needs a \"family\".") : settings.Deserialize<StudyCell>(options)!;
        }
        catch (JsonException failure)
        {
            throw new CopulaException($"\"{failure.Path?.TrimStart('$', '.')}\" cannot be null.", inner: failure);
        }
    }

    public static JsonObject Settings(StudyCell cell) =>
        JsonSerializer.SerializeToNode(cell with { NullFamily = cell.NullFamily ?? cell.Family }, Options)!.AsObject();

    /// <summary>R's jsonlite writes a list of one as its item, and an item as a list of one.</summary>
    public static JsonNode? Unboxed(JsonNode? value) => value is JsonArray and [JsonValue only] ? only : value;

    /// <summary>A copy in which a lone item is a list if the setting takes one, a count such as 30.0 or 1e3 is whole, and R's {} is null.</summary>
    private static JsonNode? Tidy(JsonNode? value, Type type) => (value, Nullable.GetUnderlyingType(type) ?? type) switch
    {
        (null or JsonObject { Count: 0 }, _) => null,
        (JsonArray items, { IsInterface: true }) => new JsonArray([.. items.Select(item => Tidy(item, type.GenericTypeArguments[0]))]),
        (_, { IsInterface: true }) => new JsonArray(Tidy(value, type.GenericTypeArguments[0])),
        (JsonObject fields, _) => new JsonObject(fields.Select(field => KeyValuePair.Create(field.Key, Unboxed(field.Value)?.DeepClone()))),
        (JsonValue number, var wanted) when (wanted == typeof(int) || wanted == typeof(long)) && number.TryGetValue(out decimal count) && decimal.IsInteger(count) => decimal.Truncate(count),
        _ => value.DeepClone(),
    };

    private static string Describe(Type type) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        var wanted when wanted == typeof(int) || wanted == typeof(long) => "a whole number",
        var wanted when wanted == typeof(double) => "a number",
        var wanted when wanted == typeof(bool) => "true or false",
        var wanted when wanted == typeof(IReadOnlyList<StudyPoint>) => "a list such as [{\"t1\": 0.5, \"t2\": 1}]",
        { IsInterface: true } wanted => $"a list, each item {Describe(wanted.GenericTypeArguments[0])}",
        _ => "a name in quotes",
    };
}
