using System.Text.Json.Nodes;
using static Copula.Unit.Tool;

namespace Copula.Unit.Studies;

/// <summary>Folders that earlier releases wrote. Users have such folders: never write them again.</summary>
public sealed class ReleaseTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Command => $"study '{_scratch.Folder}/plan.json' --out '{_scratch.Folder}'";

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("study-1.0-finished", true)]
    [InlineData("study-1.0-finished", false)]
    [InlineData("study-1.1-finished", true)]
    [InlineData("study-1.1-finished", false)]
    public void A_finished_folder_keeps_its_numbers(string fixture, bool isMerged)
    {
        var files = Copy(fixture);
        var result = Path.Combine(_scratch.Folder, "result.json");
        var stored = JsonNode.Parse(files[result])!["cells"];
        if (!isMerged)
        {
            File.Delete(result);
            files.Remove(result);
        }

        Holds(stored, Json(Command).Has()["cells"]);
        Assert.All(files, file => Assert.Equal(file.Value, File.ReadAllText(file.Key)));
    }

    [Fact]
    public void An_unfinished_folder_is_done_afresh_and_keeps_its_batches()
    {
        var files = Copy("study-1.0-finished");
        foreach (var path in new[] { "result.json", "batches/1-101.json" }.Select(name => Path.Combine(_scratch.Folder, name)))
        {
            File.Delete(path);
            files.Remove(path);
        }

        var afresh = Study.Run(StudyPlan.Read($"{_scratch.Folder}/plan.json"));
        for (var run = 0; run < 2; run++)
        {
            var resumed = Json(Command).Has();
            Assert.Contains("Copula 1.0.0 began this study", resumed.Error, StringComparison.Ordinal);
            Assert.True(JsonNode.DeepEquals(JsonNode.Parse(afresh.ToJson())!["cells"], resumed["cells"]));
        }

        Assert.All(files, file => Assert.Equal(file.Value, File.ReadAllText(file.Key)));
    }

    /// <summary>Every number that was stored is there still. A later release may add keys.</summary>
    private static void Holds(JsonNode? stored, JsonNode? now)
    {
        switch (stored)
        {
            case JsonObject fields:
                Assert.All(fields, field => Holds(field.Value, now![field.Key]));
                break;
            case JsonArray items:
                Assert.All(items.Index(), item => Holds(item.Item, now![item.Index]));
                break;
            case JsonValue value when value.TryGetValue(out double number):
                Assert.Equal(number, now!.GetValue<double>(), 1e-12);
                break;
        }
    }

    private Dictionary<string, string> Copy(string name)
    {
        var fixture = Path.Combine(Root, "tests", "Unit", "Fixtures", name);
        Directory.CreateDirectory($"{_scratch.Folder}/batches");
        var files = Directory.GetFiles(fixture, "*.json", SearchOption.AllDirectories).ToDictionary(file => Path.Combine(_scratch.Folder, Path.GetRelativePath(fixture, file)), File.ReadAllText);
        foreach (var (path, text) in files)
        {
            File.WriteAllText(path, text);
        }

        return files;
    }
}
