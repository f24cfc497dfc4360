namespace Copula;

/// <summary>Simulation studies: the size and power of tests, and the bias and coverage of estimates.</summary>
public static partial class Study
{
    /// <summary>Runs a study. With a folder, work is saved there as it is finished, and only what is missing is done.</summary>
    /// <param name="plan">The cells. All are checked before any is run.</param>
    /// <param name="folder">Where to keep the work; null to keep none.</param>
    /// <param name="threads">The most threads to use. By default all cores.</param>
    /// <param name="progress">Told how many of the missing samples are done.</param>
    /// <param name="cancellation">Stops the study. What was saved stays.</param>
    /// <exception cref="CopulaException">The plan has a mistake, or the folder cannot be written or holds another plan's results.</exception>
    public static StudyResult Run(StudyPlan plan, string? folder = null, int? threads = null, IProgress<Progress>? progress = null, CancellationToken cancellation = default)
    {
        var cells = Validate(plan, threads, cancellation);
        var store = folder is null ? null : new StudyFolder(folder, plan);
        if (store?.Finished is { } finished)
        {
            return finished;
        }

        var batches = Batch.All(plan);
        var kept = new Dictionary<Batch, Model.Table>();
        void Keep(Batch batch, Model.Table outcomes) => kept[batch] = outcomes;
        Work(plan, batches.Where(batch => store?.Read(batch) is null), store is null ? Keep : store.Write, threads, progress, cancellation);

        var (versions, byCell) = (new SortedSet<string>(StringComparer.Ordinal), batches.ToLookup(batch => batch.Cell));
        Model.Table Outcomes(Batch batch)
        {
            var (outcomes, version) = store is null ? (kept[batch], StudyFolder.Version) : store.Read(batch) ?? throw new CopulaException($"A batch has gone from {store.Root}. Run the study again.");
            versions.Add(version);
            return outcomes;
        }

        var summaries = cells.Select((cell, k) => Model.Study.summarize(cell, byCell[k].Select(Outcomes).ToFSharpList())).ToArray();
        var result = StudyResult.Of(plan, summaries, versions.Count > 1 ? [$"The samples were analysed by different versions of Copula: {string.Join(", ", versions)}."] : store?.Warnings ?? []);
        store?.Write(result);
        return result;
    }

    /// <summary>Does one part of a study, and saves it in the folder. When the parts are done, Run merges them.</summary>
    /// <param name="plan">The cells. All are checked before any is run.</param>
    /// <param name="folder">Where to keep the work. Several shards can use it at once.</param>
    /// <param name="shard">Which part, counting from 1.</param>
    /// <param name="shards">The number of parts.</param>
    /// <param name="threads">The most threads to use. By default all cores.</param>
    /// <param name="progress">Told how many of the part's missing samples are done.</param>
    /// <param name="cancellation">Stops the work. What was saved stays.</param>
    /// <exception cref="CopulaException">The plan has a mistake, or the folder cannot be written or holds another plan's results.</exception>
    public static void RunShard(StudyPlan plan, string folder, int shard, int shards, int? threads = null, IProgress<Progress>? progress = null, CancellationToken cancellation = default)
    {
        if (shard < 1 || shard > shards)
        {
            throw new CopulaException($"There is no shard {shard} of {shards}. Shards count from 1.");
        }

        Validate(plan, threads, cancellation);
        var store = new StudyFolder(folder, plan);
        Work(plan, Batch.All(plan).Where((batch, i) => i % shards == shard - 1 && store.Finished is null && store.Read(batch) is null), store.Write, threads, progress, cancellation);
    }

    private static Model.StudyCell[] Validate(StudyPlan plan, int? threads, CancellationToken cancellation)
    {
        if (threads < 1)
        {
            throw new CopulaException($"The number of threads must be at least 1, not {threads}.");
        }

        if (plan.Required().Cells.Required().Count == 0 || plan.Cells.Sum(cell => (long)cell.Required().Samples) > 1_000_000_000)
        {
            throw new CopulaException("A plan needs at least one cell, and can have at most a billion samples.");
        }

        return [.. plan.Cells.Select((cell, k) =>
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                var core = cell.ToModel(threads, null, cancellation);
                Model.Study.validate(core).OrThrow();
                return core;
            }
            catch (CopulaException failure)
            {
                throw new CopulaException($"Cell {k + 1} ({cell.Family}, n = {cell.Pairs}): {failure.Message}", inner: failure);
            }
        })];
    }

    /// <summary>The cells take turns, so that the pace so far is a fair guide to the time left.</summary>
    private static void Work(StudyPlan plan, IEnumerable<Batch> missing, Action<Batch, Model.Table> save, int? threads, IProgress<Progress>? progress, CancellationToken cancellation)
    {
        var batches = missing.OrderBy(batch => (double)batch.First / plan.Cells[batch.Cell].Samples).ToArray();
        var (done, total) = (0, batches.Sum(batch => batch.Count));
        foreach (var batch in batches)
        {
            var cell = plan.Cells[batch.Cell].ToModel(threads, new Offset(progress, done, total), cancellation);
            save(batch, Model.Study.outcomes(batch.First, batch.Count, cell).OrThrow());
            done += batch.Count;
        }
    }

    private sealed class Offset(IProgress<Progress>? whole, int done, int total) : IProgress<Progress>
    {
        public void Report(Progress value) => whole?.Report(new(value.Stage, done + value.Completed, total) { Fraction = (done + (value.Fraction * value.Total)) / total });
    }
}
