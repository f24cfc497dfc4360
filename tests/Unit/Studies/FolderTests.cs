using System.Diagnostics;
using Copula.Cli;
using static Copula.Unit.Tool;

namespace Copula.Unit.Studies;

public sealed class FolderTests : IDisposable
{
    private const string Plan = """
        { "family": "gumbel", "tau": 0.4, "n": 25, "tests": ["embedding", "information-ratio"],
          "grids": [{ "warpSpeed": true, "samples": 250, "censoring": 0.3 }, { "bootstrap": 19, "samples": 15 }] }
        """;

    private static readonly string Expected = Study.Run(StudyPlan.Parse(Plan), threads: 1).ToJson() + "\n";

    private readonly Scratch _scratch = new();

    private string Folder => Path.Combine(_scratch.Folder, "my study");

    private string Command => $"study {_scratch.Write("plan.json", Plan)} --out '{Folder}'";

    private string[] Batches => Directory.Exists($"{Folder}/batches") ? Directory.GetFiles($"{Folder}/batches", "*-*.json") : [];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    [Trait("Speed", "Slow")]
    public void Shards_share_the_work_and_merge_to_the_result_of_one_run()
    {
        foreach (var (shard, saved) in new[] { (3, 1), (1, 3), (2, 5) })
        {
            Run($"{Command} --shard {shard}/3").Has();
            Assert.Equal(saved, Batches.Length);
        }

        var times = Batches.Select(File.GetLastWriteTimeUtc).ToArray();
        Assert.Equal(Expected, Json(Command).Output);
        Assert.Equal(Expected, File.ReadAllText($"{Folder}/result.json"));
        Assert.Equal(times, Batches.Select(File.GetLastWriteTimeUtc));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_study_that_was_killed_or_damaged_is_completed_with_the_same_result()
    {
        var start = new ProcessStartInfo("dotnet", [typeof(App).Assembly.Location, "study", _scratch.Write("plan.json", Plan).Trim('\''), "--out", Folder]);
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        using var process = Process.Start(start)!;
        SpinWait.SpinUntil(() => Batches.Length > 0 || process.HasExited);
        process.Kill();
        process.WaitForExit();
        Assert.Equal(Expected, Json(Command).Output);

        File.WriteAllText(Batches[0], File.ReadAllText(Batches[0])[..900]);
        File.WriteAllText(Batches[1], "");
        Assert.Equal(Expected, Json(Command).Output);
    }

    [Fact]
    public void A_batch_that_cannot_be_written_stops_the_study_until_it_can()
    {
        var obstacle = Directory.CreateDirectory($"{Folder}/batches/1-201.json");
        File.WriteAllText($"{Folder}/plan.json", Plan);
        Run(Command).Fails(2, "Cannot write", "1-201.json");
        Assert.Equal(4, Batches.Length);
        obstacle.Delete();
        Assert.Equal(Expected, Json(Command).Output);
    }

    [Fact]
    public void Another_plans_folder_or_batch_is_refused()
    {
        Run($"{Command} --shard 1/5").Has();
        Run($"{Command} --samples 20").Fails(2, "another plan", "\"samples\" of cell 1 is 250 there and 20 here");
        Run($"study examples/studies/quick.json --out '{Folder}'").Fails(2, "another plan");

        var batch = File.ReadAllText(Batches[0]);
        File.WriteAllText(Batches[0], batch.Replace("\"seed\":1", "\"seed\":2", StringComparison.Ordinal));
        Run(Command).Fails(2, "another plan", "\"seed\"");
        File.WriteAllText(Batches[0], batch.Replace("\"formatVersion\":1", "\"formatVersion\":2", StringComparison.Ordinal));
        Run(Command).Fails(2, "formatVersion is 2");
        File.Delete($"{Folder}/plan.json");
        Run(Command).Fails(2, "without their plan.json");
    }

    [Fact]
    public void A_folder_of_version_1_still_opens()
    {
        var fixture = Path.Combine(Root, "tests", "Unit", "Fixtures", "study-v1");
        Directory.CreateDirectory($"{Folder}/batches");
        var files = Directory.GetFiles(fixture, "*.json", SearchOption.AllDirectories).ToDictionary(file => Path.Combine(Folder, Path.GetRelativePath(fixture, file)), File.ReadAllText);
        foreach (var (path, text) in files)
        {
            File.WriteAllText(path, text);
        }

        // Worked out from the batch files by a separate script.
        Json($"study '{Folder}/plan.json' --out '{Folder}'").Has(
            "cells.0.rejections.embedding.rejectionRate = 0.609091",
            "cells.0.estimates.tau.bias = -0.042489",
            "cells.0.estimates.tau.coverage = 0.918182",
            "cells.1.rejectionRate = 0.416667",
            "cells.1.estimates.theta.standardDeviation = 0.737385",
            "cells.2.failedFits = 3");
        Assert.Equal(files.Count - 1, Batches.Length);
        Assert.All(files, file => Assert.Equal(file.Value, File.ReadAllText(file.Key)));
    }

    [Fact]
    public void A_log_gets_the_time_left_every_half_minute()
    {
        using var log = new StringWriter { NewLine = "\n" };
        var clock = new Clock();
        var progress = new TimeLeft(new(() => Stream.Null, TextWriter.Null, log, ShowsProgress: false), clock);
        foreach (var (seconds, completed) in new[] { (0, 1), (20, 6), (40, 11), (60, 16) })
        {
            clock.Seconds = seconds;
            progress.Report(new("samples", completed, 161));
        }

        Assert.Equal("progress: 11 of 161 samples, about 10 min left\n", log.ToString());
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
