using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Serialization.Metadata;

namespace Copula;

/// <summary>The Slurm jobs that will do a study.</summary>
public sealed record Submission : Result
{
    internal Submission()
    {
    }

    /// <summary>The id of the job array, which has a task for each shard.</summary>
    public required string ArrayJob { get; init; }

    /// <summary>The id of the job that waits for the array and merges; see <see cref="Study.Merge"/>.</summary>
    public required string MergeJob { get; init; }

    /// <summary>The cluster that has both jobs, if Slurm named one.</summary>
    public string? Cluster { get; init; }

    /// <summary>The folder in which result.json and the logs will be.</summary>
    public required string Folder { get; init; }

    private protected override JsonTypeInfo JsonType => StudyJson.Options.GetTypeInfo(typeof(Submission));

    private protected override Model.Summary Brief => Shown.Lines(
        $"The shards are Slurm job {ArrayJob}, and job {MergeJob} will merge them{(Cluster is null ? "" : $", on the cluster {Cluster}")}.",
        "When it has ended, running the study again gives the result. The logs and result.json will be in:",
        Folder);

    /// <summary>The result as a short table.</summary>
    public override string ToString() => Display;
}

public static partial class Study
{
    /// <summary>Submits a study to Slurm with sbatch, which takes its partition, account and time limit from the SBATCH_ variables.</summary>
    /// <param name="plan">The cells. All are checked before anything is submitted.</param>
    /// <param name="folder">Where to keep the work. Every node must see it.</param>
    /// <param name="shards">The number of tasks in the job array. There are no more than the study has batches.</param>
    /// <param name="threads">The cores of each task.</param>
    /// <param name="command">The words that start the command-line tool on a node. By default "copula".</param>
    /// <exception cref="CopulaException">The plan has a mistake, the folder cannot be used, or sbatch is missing or refuses.</exception>
    public static Submission Submit(StudyPlan plan, string folder, int shards, int threads = 1, IReadOnlyList<string>? command = null)
    {
        RequireShards(shards);
        Validate(plan, threads, default);
        if (command is null && !Definitions.In(plan).IsEmpty)
        {
            throw new CopulaException("The copula tool does not know families, margins or statistics of your own. Have each job run your program, which calls Study.RunShard.");
        }

        var root = new StudyFolder(folder, plan).Root;
        StudyFolder.Guard(root, () => Directory.CreateDirectory(Path.Combine(root, "logs")));

        var tasks = Math.Min(shards, Batch.All(plan).Length);
        List<string> warnings = tasks < shards ? [$"The study has work for only {tasks} of the {shards} shards, so no more were submitted."] : [];

        // The jobs read the folder's copy of the plan, so the original may change while they wait.
        var cores = threads.ToString(CultureInfo.InvariantCulture);
        string[] words = [.. command ?? ["copula"], "study", Path.Combine(root, StudyFolder.PlanFile), "--out", root, "--threads", cores];
        var line = "exec " + string.Join(" ", words.Select(word => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'"));

        // A log's path is a pattern, even the part that --chdir gives. A backslash in it turns every % off, so then all tasks add to one log.
        string[] Options(string name, string ids) =>
        [
            $"--job-name=copula-{name}", $"--cpus-per-task={cores}", $"--chdir={root}",
            .. root.Contains('\\', StringComparison.Ordinal)
                ? new[] { $"--output={root.Replace("\\", "\\\\", StringComparison.Ordinal)}/logs/{name}.log", "--open-mode=append" }
                : [$"--output={root.Replace("%", "%%", StringComparison.Ordinal)}/logs/{name}-{ids}.log"],
        ];

        var (array, cluster) = Sbatch($"{line} --shard \"$SLURM_ARRAY_TASK_ID/{tasks}\"", [.. Options("shard", "%A-%a"), $"--array=1-{tasks}"], warnings);
        try
        {
            string[] after = [$"--dependency=afterany:{array}", .. cluster is null ? [] : new[] { $"--clusters={cluster}" }];
            var (merge, _) = Sbatch($"{line} --merge {tasks}", [.. Options("merge", "%j"), .. after], warnings);
            return new() { ArrayJob = array, MergeJob = merge, Cluster = cluster, Folder = root, Warnings = warnings.Distinct().ToReadOnly() };
        }
        catch (CopulaException failure)
        {
            throw new CopulaException($"{failure.Message} The shards were submitted as job {array}; when they end, run the study in this folder to merge them.", inner: failure);
        }
    }

    /// <summary>
    /// Merges the shards of a study. It makes up for one shard that failed, but no more: so cancelling the shards does not
    /// hand all their work to this one job.
    /// </summary>
    /// <param name="plan">The cells.</param>
    /// <param name="folder">Where the shards kept their work.</param>
    /// <param name="shards">The number of shards.</param>
    /// <param name="threads">The most threads to use. By default all cores.</param>
    /// <param name="progress">Told how many of the missing samples are done.</param>
    /// <param name="cancellation">Stops the work. What was saved stays.</param>
    /// <exception cref="CopulaException">More than one shard's share is missing, or no shard was finished.</exception>
    public static StudyResult Merge(StudyPlan plan, string folder, int shards, int? threads = null, IProgress<Progress>? progress = null, CancellationToken cancellation = default)
    {
        RequireShards(shards);
        Validate(plan, threads, cancellation);
        var (store, batches) = (new StudyFolder(folder, plan), Batch.All(plan));
        int[] missing = [.. Enumerable.Range(0, batches.Length).Where(k => store.Read(batches[k]) is null)];
        return missing.Length <= Math.Ceiling((double)batches.Length / shards) && missing.DistinctBy(k => k % shards).Count() < Math.Min(shards, batches.Length)
            ? Run(plan, folder, threads, progress, cancellation)
            : throw new CopulaException($"{missing.Length} of {batches.Length} batches are missing, so the shards were cancelled or failed. Submit or run the study again: only what is missing will be done.");
    }

    private static void RequireShards(int shards)
    {
        if (shards < 1)
        {
            throw new CopulaException($"The number of shards must be at least 1, not {shards}.");
        }
    }

    /// <summary>Submits one line of shell. With --parsable sbatch prints "id" or "id;cluster"; whatever else it or a site's filter says is a warning.</summary>
    private static (string Id, string? Cluster) Sbatch(string line, string[] options, List<string> warnings)
    {
        var start = new ProcessStartInfo("sbatch", ["--parsable", .. options, $"--wrap={line}"]) { RedirectStandardOutput = true, RedirectStandardError = true };
        try
        {
            using var process = Process.Start(start)!;
            var error = process.StandardError.ReadToEndAsync();
            var output = Lines(process.StandardOutput.ReadToEnd());
            process.WaitForExit();
            var job = Array.Find(output, text => text.Split(';') is [{ Length: > 0 } id, ..] && id.All(char.IsAsciiDigit));
            string[] said = [.. Lines(error.Result), .. output.Where(text => text != job)];
            if (process.ExitCode != 0 || job is null)
            {
                var cause = process.ExitCode != 0 ? "Slurm did not accept the job" : "sbatch gave no job id, though squeue may show the job";
                throw new CopulaException($"{cause}: {(said.Length > 0 ? string.Join(" ", said).TrimEnd('.') : "it said nothing")}.");
            }

            warnings.AddRange(said);
            return job.Split(';') is [var number, { Length: > 0 } cluster, ..] ? (number, cluster) : (job.TrimEnd(';'), null);
        }
        catch (Win32Exception failure)
        {
            throw new CopulaException("Cannot start sbatch. Slurm's commands must be on the PATH.", inner: failure);
        }
    }

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
