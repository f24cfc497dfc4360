using System.Text.Json;
using System.Text.Json.Nodes;

namespace Copula;

/// <summary>Some consecutive samples of one cell: the unit of work that is saved. Cells and samples count from 0.</summary>
internal sealed record Batch(int Cell, int First, int Count)
{
    /// <summary>The batches of a plan. Their sizes are part of the folder's format.</summary>
    public static Batch[] All(StudyPlan plan) => [.. plan.Cells.SelectMany((cell, k) =>
    {
        var hasReplicates = cell.Intervals == Intervals.Bootstrap || !(cell.WarpSpeed || cell.Tests is [] || cell.Reference == Reference.Asymptotic);
        var size = hasReplicates ? 10 : 100;
        return Enumerable.Range(0, (cell.Samples + size - 1) / size).Select(i => new Batch(k, i * size, Math.Min(size, cell.Samples - (i * size))));
    })];
}

/// <summary>A study's folder: plan.json, a file in batches/ for each finished batch, and at last result.json.
/// Releases differ in their rules, so one never finishes the batches of another, or writes their result again.</summary>
internal sealed class StudyFolder
{
    public const string PlanFile = "plan.json";
    private const string ResultFile = "result.json";
    private const string Batches = "batches";

    private readonly StudyPlan _plan;
    private readonly JsonSerializerOptions _options;
    private readonly string _batches = Batches;

    /// <summary>Starts a folder for the plan, or opens one that was started for the same plan.</summary>
    public StudyFolder(string path, StudyPlan plan)
    {
        (Root, _plan) = (Guard(path, () => Path.GetFullPath(path)), plan);
        var definitions = Definitions.In(plan);
        _options = definitions.Json();
        var saved = Path.Combine(Root, PlanFile);
        if ((Directory.Exists(Path.Combine(Root, Batches)) || File.Exists(Path.Combine(Root, ResultFile))) && !File.Exists(saved))
        {
            throw new CopulaException($"{Root} holds results without their {PlanFile}. Choose another folder.");
        }

        if (!File.Exists(saved))
        {
            Guard(Root, () => Directory.CreateDirectory(Root));
            OutputFile.Write(saved, writer => writer.Write(plan.ToJson() + "\n"));
        }

        // A plan of an earlier release cannot say that it left the count of replicates open, so only batches are compared in that.
        var begun = StudyPlan.Read(saved, definitions);
        var before = begun.Cells;
        if (before.Count != plan.Cells.Count)
        {
            throw Foreign($"the number of cells is {before.Count} there and {plan.Cells.Count} here");
        }

        foreach (var (k, cell) in before.Index())
        {
            RequireSame(k, cell with { StopsEarly = plan.Cells[k].StopsEarly });
        }

        var makers = Batch.All(plan).Select(batch => Read(batch)?.Version).ToArray();
        var other = makers.FirstOrDefault(version => version is not null && Release(version) != Release(Version));
        var (result, afresh) = (Path.Combine(Root, ResultFile), $"{Batches}-{Release(Version)}");
        if (other is not null && File.Exists(result) && !Directory.Exists(Path.Combine(Root, afresh)))
        {
            Finished = StudyResult.Read(begun, Guard(result, () => File.ReadAllText(result)));
        }
        else if (other is not null && makers.Contains(null))
        {
            _batches = afresh;
            Warnings = [$"Copula {other} began this study and did not finish it. Its batches are kept but not used, since the releases differ in their rules: all the samples were analysed again."];
        }

        Guard(Root, () => Directory.CreateDirectory(Path.Combine(Root, _batches)));
        if (!definitions.IsEmpty && (other is null || _batches == afresh))
        {
            RequireSameDefinitions();
        }
    }

    /// <summary>The version of Copula that is running.</summary>
    public static string Version { get; } = typeof(StudyFolder).Assembly.GetName().Version!.ToString(3);

    public string Root { get; }

    /// <summary>The result as another release stored it.</summary>
    public StudyResult? Finished { get; }

    public string[] Warnings { get; } = [];

    /// <summary>Runs an action on the file system.</summary>
    public static T Guard<T>(string path, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CopulaException($"Cannot use '{path}' for the study: {failure.Message}", inner: failure);
        }
    }

    /// <summary>A batch's outcomes and the version of Copula that made them. A file that is damaged counts as missing.</summary>
    public (Model.Table Outcomes, string Version)? Read(Batch batch)
    {
        var path = PathOf(batch);
        if (!File.Exists(path))
        {
            return null;
        }

        Saved? saved;
        try
        {
            var node = JsonNode.Parse(Guard(path, () => File.ReadAllText(path)));
            StudyJson.RequireVersion((node as JsonObject)?["formatVersion"]);
            saved = node.Deserialize<Saved>(StudyJson.Compact);
        }
        catch (JsonException)
        {
            return null;
        }
        catch (CopulaException failure)
        {
            throw new CopulaException($"Cannot read {path}: {failure.Message}", inner: failure);
        }

        if (saved is not { Cell: not null, Numbers.Count: > 0, Notes: not null } || saved.First != batch.First
            || saved.Numbers.Values.Any(column => column?.Length != batch.Count) || saved.Notes.Values.Any(column => column?.Length != batch.Count))
        {
            return null;
        }

        var cell = StudyJson.ReadCell(saved.Cell, _options);
        RequireSame(batch.Cell, saved.Cell.ContainsKey("stopsEarly") ? cell : cell with { StopsEarly = _plan.Cells[batch.Cell].StopsEarly });
        var columns = saved.Numbers.Select(column => Tuple.Create(column.Key, Model.Column.NewNumbers(column.Value)))
            .Concat(saved.Notes.Select(column => Tuple.Create(column.Key, Model.Column.NewTexts(column.Value))))
            .Concat(Weights(saved).Select(test => Tuple.Create($"{test.Key}.weight", Model.Column.NewNumbers([.. Enumerable.Repeat(test.Value, batch.Count)]))));
        return (Model.TableModule.ofColumns(columns.ToFSharpList()), saved.Version);
    }

    public void Write(Batch batch, Model.Table outcomes)
    {
        var saved = new Saved(
            StudyJson.FormatVersion,
            Version,
            StudyJson.Settings(_plan.Cells[batch.Cell]),
            batch.First,
            outcomes.Columns.Where(column => column.Item2.IsNumbers).ToDictionary(column => column.Item1, column => ((Model.Column.Numbers)column.Item2).numbers),
            outcomes.Columns.Where(column => column.Item2.IsTexts).ToDictionary(column => column.Item1, column => ((Model.Column.Texts)column.Item2).texts));
        OutputFile.Write(PathOf(batch), writer => writer.Write(JsonSerializer.Serialize(saved, StudyJson.Compact) + "\n"));
    }

    public void Write(StudyResult result) => OutputFile.Write(Path.Combine(Root, ResultFile), writer => writer.Write(result.ToJson() + "\n"));

    private static string Release(string? version) => string.Join('.', (version ?? "").Split('.').Take(2));

    /// <summary>The tests' weights in the verdict, for a release that did not save them. A test that is not listed has its own.</summary>
    private static Dictionary<string, double> Weights(Saved saved) => Release(saved.Version) switch
    {
        "1.0" => new() { ["embedding"] = 5, ["information-ratio"] = 1, ["kendall"] = 1 },
        "1.1" => new() { ["embedding"] = 7, ["information-ratio"] = 6, ["kendall"] = 4, ["rival"] = 8 },
        _ => [],
    };

    private string PathOf(Batch batch) => Path.Combine(Root, _batches, FormattableString.Invariant($"{batch.Cell + 1}-{batch.First + 1}.json"));

    private void RequireSame(int index, StudyCell saved)
    {
        var (there, here) = (StudyJson.Settings(saved), StudyJson.Settings(_plan.Cells[index]));
        foreach (var (key, value) in there.Where(setting => !JsonNode.DeepEquals(setting.Value, here[setting.Key])))
        {
            throw Foreign($"\"{key}\" of cell {index + 1} is {value?.ToJsonString() ?? "null"} there and {here[key]?.ToJsonString() ?? "null"} here");
        }
    }

    /// <summary>A folder holds only the name of a family, margin or statistic of one's own. So one saved sample of such a cell is analysed again.</summary>
    private void RequireSameDefinitions()
    {
        static Dictionary<string, double> FirstRow(Model.Table outcomes) => outcomes.Columns
            .Select(column => (Name: column.Item1, Value: (column.Item2 as Model.Column.Numbers)?.numbers[0] ?? double.NaN))
            .Where(cell => !double.IsNaN(cell.Value)).ToDictionary();
        static bool IsNear(double a, double b) => a == b || Math.Abs(a - b) <= 1e-5 * (Math.Abs(a) + 1e-3);

        foreach (var batches in Batch.All(_plan).GroupBy(batch => batch.Cell).Where(cell => !Definitions.In(_plan.Cells[cell.Key]).IsEmpty))
        {
            if (batches.FirstOrDefault(batch => Read(batch) is not null) is not { } batch)
            {
                continue;
            }

            var (there, here) = (FirstRow(Read(batch)!.Value.Outcomes), FirstRow(Model.Study.outcomes(batch.First, 1, _plan.Cells[batch.Cell].ToModel(1, null, default)).OrThrow()));
            if (there.Keys.Union(here.Keys).FirstOrDefault(name => !IsNear(there.GetValueOrDefault(name, double.NaN), here.GetValueOrDefault(name, double.NaN))) is { } changed)
            {
                throw Foreign($"sample {batch.First + 1} of cell {batch.Cell + 1} now gives another {changed}, so a family, margin or statistic of your own has changed");
            }
        }
    }

    private CopulaException Foreign(string difference) => new($"{Root} holds the results of another plan: {difference}. Choose another folder.");

    /// <summary>A batch repeats its cell's settings, so that one from another study is never taken for its own.</summary>
    private sealed record Saved(int FormatVersion, string Version, JsonObject Cell, int First, Dictionary<string, double[]> Numbers, Dictionary<string, string[]> Notes);
}
