using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using static Copula.Cli.Declare;

namespace Copula.Cli;

internal sealed class StudyCommand : Verb
{
    private readonly Reader<string> _plan;
    private readonly Reader<string?> _folder;
    private readonly Reader<int?> _samples;
    private readonly Reader<(int Shard, int Shards)?> _shard;
    private readonly Reader<int?> _slurm;
    private readonly Reader<int?> _merge;
    private readonly Reader<int?> _threads;
    private readonly OutputOptions _output;

    public StudyCommand()
        : base("study", "Measure size, power, bias and coverage by simulation. Run it again to do what is missing and merge.")
    {
        _plan = this.File("PLAN", "The plan, a JSON file.");
        _folder = this.Text("--out", "DIR", "The folder that keeps the work and the result.", required: true);
        _samples = this.Count("--samples", "The number of samples in every cell, in place of the plan's.");
        _shard = this.Value<(int, int)?>("--shard", "I/N", "Do only part I of N, counting from 1.", text => ParseShard(text));
        _slurm = this.Count("--slurm", "Submit N shards to Slurm as a job array, and a job that merges them.");
        _merge = this.Count("--merge", "Merge N shards, and refuse if more than the share of one is missing.");
        _threads = this.Count("--threads", "The most threads to use (default: all cores; 1 for each Slurm task).");
        _output = new(this);
    }

    public override void Run(ParseResult arguments, Terminal terminal)
    {
        var (plan, folder, threads) = (StudyPlan.Read(_plan(arguments)), _folder(arguments)!, _threads(arguments));
        if (_samples(arguments) is { } samples)
        {
            plan = plan with { Cells = [.. plan.Cells.Select(cell => cell with { Samples = samples })] };
        }

        if ((_shard(arguments)?.Shards ?? _slurm(arguments)) is not null && (arguments.GetResult("--report") ?? arguments.GetResult("--plots")) is not null)
        {
            throw new UsageException("A report needs the whole study. Ask for it afterwards, without --shard or --slurm.");
        }

        if (_merge(arguments) is not null && (_shard(arguments)?.Shards ?? _slurm(arguments)) is not null)
        {
            throw new UsageException("--merge goes with neither --shard nor --slurm.");
        }

        var progress = new TimeLeft(terminal, TimeProvider.System);
        switch (_shard(arguments), _slurm(arguments))
        {
            case (null, null):
                var result = _merge(arguments) is { } parts ? Study.Merge(plan, folder, parts, threads, progress) : Study.Run(plan, folder, threads, progress);
                _output.Print(arguments, terminal, result);
                break;
            case (var (shard, shards), null):
                Study.RunShard(plan, folder, shard, shards, threads, progress);
                terminal.Report("done", $"Shard {shard} of {shards} is saved. To merge, run the study without --shard.");
                if (_output.Json(arguments))
                {
                    var saved = new JsonObject { ["formatVersion"] = 1, ["warnings"] = new JsonArray(), ["shard"] = shard, ["shards"] = shards, ["folder"] = Path.GetFullPath(folder) };
                    terminal.Output.WriteLine(saved.ToJsonString(new() { WriteIndented = true, NewLine = "\n" }));
                }

                break;
            case (null, { } shards):
                _output.Print(arguments, terminal, Study.Submit(plan, folder, shards, threads ?? 1, Self()));
                break;
            default:
                throw new UsageException("Give --shard or --slurm, not both.");
        }
    }

    private static (int, int) ParseShard(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out var shard) && int.TryParse(second, CultureInfo.InvariantCulture, out var shards)
            ? (shard, shards)
            : throw new UsageException($"'{text}' is not a shard. Write it as in 2/8.");

    /// <summary>The words that started this program, so that the jobs run the same version.</summary>
    private static string[] Self() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, typeof(StudyCommand).Assembly.Location]
        : [Environment.ProcessPath ?? "copula"];
}
