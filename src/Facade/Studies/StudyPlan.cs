using System.Text.Json;
using System.Text.Json.Nodes;

namespace Copula;

/// <summary>The cells of a simulation study.</summary>
public sealed record StudyPlan
{
    private const int MostCells = 10_000;

    /// <summary>What the study is for.</summary>
    public string? Title { get; init; }

    /// <summary>The cells.</summary>
    public required IReadOnlyList<StudyCell> Cells { get; init; }

    /// <summary>The plan in a JSON file, in Unicode or Windows-1252.</summary>
    /// <exception cref="CopulaException">The file cannot be read, or is not a plan.</exception>
    public static StudyPlan Read(string path) => Read(path, new());

    /// <summary>The same, for a plan that names families, margins or statistics of your own.</summary>
    /// <exception cref="CopulaException">The file cannot be read, or is not a plan.</exception>
    public static StudyPlan Read(string path, Definitions own)
    {
        try
        {
            using var file = File.OpenRead(path);
            var bytes = Reading.Limits.InMemory(file).ToArray();
            return Parse((Reading.Encodings.Of(bytes, null)?.GetString(bytes) ?? Reading.Encodings.Decode(bytes)).TrimStart('\uFEFF'), own);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException or CopulaException or Reading.UnreadableException)
        {
            throw new CopulaException($"Cannot read the plan {path}: {(Directory.Exists(path) ? "It is a folder." : failure is Reading.UnreadableException ? "It is too large to be one." : failure.Message)}", inner: failure);
        }
    }

    /// <summary>The plan in a JSON text. Each list of values is an axis of a grid, and "grids" holds several grids.</summary>
    /// <exception cref="CopulaException">The text is not a plan.</exception>
    public static StudyPlan Parse(string json) => Parse(json, new());

    /// <summary>The same, for a plan that names families, margins or statistics of your own.</summary>
    /// <exception cref="CopulaException">The text is not a plan.</exception>
    public static StudyPlan Parse(string json, Definitions own)
    {
        var options = own.Required().Json();
        var common = StudyJson.ParseObject(json.Required());
        StudyJson.RequireVersion(StudyJson.Unboxed(Take(common, "formatVersion")));
        var title = StudyJson.Unboxed(Take(common, "title"));
        if (title is not null && title.GetValueKind() != JsonValueKind.String)
        {
            throw new CopulaException("\"title\" must be a text.");
        }

        var grids = Take(common, "grids") switch
        {
            null => [[]],
            JsonObject only => [only],
            JsonArray { Count: > 0 } list when list.All(grid => grid is JsonObject) => list.Cast<JsonObject>().ToArray(),
            _ => throw new CopulaException("\"grids\" must be a list of one or more objects."),
        };
        var cells = grids.SelectMany(grid => Expand([.. common.Where(setting => !grid.ContainsKey(setting.Key)), .. grid])).Take(MostCells + 1).ToArray();
        return cells.Length > MostCells
            ? throw new CopulaException($"A plan can have at most {MostCells} cells.")
            : new() { Title = (string?)title, Cells = cells.Select(cell => StudyJson.ReadCell(cell, options)).ToReadOnly() };
    }

    /// <summary>The plan as JSON that Parse reads, with every setting of every cell written out.</summary>
    public string ToJson() => new JsonObject
    {
        ["formatVersion"] = StudyJson.FormatVersion,
        ["title"] = Title,
        ["grids"] = new JsonArray([.. Cells.Select(StudyJson.Settings)]),
    }.ToJsonString(StudyJson.Options);

    /// <summary>For each cell, the settings in which the cells are not all alike.</summary>
    internal IReadOnlyDictionary<string, string>[] Varied()
    {
        static string Show(JsonNode? value) => value switch
        {
            null => "-",
            JsonArray list => list.Count == 0 ? "none" : string.Join(",", list.Select(Show)),
            JsonObject point => string.Join(":", point.Select(part => Show(part.Value))),
            _ => value.ToString(),
        };

        var cells = Cells.Select(cell => StudyJson.Settings(cell).ToNamed(setting => setting.Key, setting => Show(setting.Value))).ToArray();
        var keys = cells[0].Keys.Where(key => key == "family" || cells.Any(cell => cell[key] != cells[0][key])).ToArray();
        return [.. cells.Select(cell => keys.ToNamed(key => key, key => cell[key]))];
    }

    private static JsonNode? Take(JsonObject settings, string key)
    {
        var value = settings[key];
        settings.Remove(key);
        return value;
    }

    /// <summary>Every combination of the axes. The last one varies fastest.</summary>
    private static IEnumerable<JsonObject> Expand(KeyValuePair<string, JsonNode?>[] settings)
    {
        IEnumerable<KeyValuePair<string, JsonNode?>[]> cells = [[]];
        foreach (var (key, value) in settings)
        {
            StudyJson.RequireSetting(key);
            JsonNode?[] values = value is JsonArray axis && !StudyJson.IsList(key) ? [.. axis] : [value];
            cells = values.Length == 0
                ? throw new CopulaException($"\"{key}\" has an empty list of values.")
                : cells.SelectMany(cell => values.Select(one => (KeyValuePair<string, JsonNode?>[])[.. cell, new(key, one)]));
        }

        return cells.Select(cell => new JsonObject(cell.Select(setting => KeyValuePair.Create(setting.Key, setting.Value?.DeepClone()))));
    }
}
