namespace Copula.Model

open System
open System.Runtime.ExceptionServices
open System.Threading
open System.Threading.Tasks

/// How a long calculation runs. None of this changes its result.
[<NoEquality; NoComparison>]
type Execution =
    {
        /// The most threads to use; None for all cores.
        Threads: int option
        /// Called as work is finished, and at least once a second, by one thread at a time.
        Progress: Progress -> unit
        /// Stops the calculation with an OperationCanceledException.
        Cancellation: CancellationToken
    }

/// Running work on several threads.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Execution =
    /// All cores, no progress reports and no cancellation.
    let defaults: Execution =
        {
            Threads = None
            Progress = ignore
            Cancellation = CancellationToken.None
        }

    /// The same without progress reports.
    let internal quiet (execution: Execution) : Execution =
        { execution with
            Progress = defaults.Progress
        }

    /// Runs a calculation of about this many stages, and gives their reports one overall fraction.
    let internal tracked (stages: int) (execution: Execution) (work: Execution -> 'T) : 'T =
        if obj.ReferenceEquals(execution.Progress, defaults.Progress) then
            work execution
        else
            use tracker = new Tracker(stages, execution.Progress)

            let result =
                work
                    { execution with
                        Progress = tracker.Report
                    }

            tracker.Finish()
            result

    /// Whether this thread is one of several that share some work.
    let private isSharing = new ThreadLocal<bool>()

    /// `work i` for each i below the count, in that order. Work within shared work stays on its thread.
    let internal map (execution: Execution) (stage: string) (count: int) (work: int -> 'T) : 'T[] =
        let threads = defaultArg execution.Threads Environment.ProcessorCount

        if threads < 1 then
            Fail.badInput $"The number of threads must be at least 1, not {threads}."

        let results = Array.zeroCreate<'T> count
        let next, finished, reportEvery = ref -1, ref 0, max 1 (count / 100)
        let hasFailed = ref false

        let report (completed: int) : unit =
            if completed % reportEvery = 0 || completed = count then
                lock results (fun () -> execution.Progress(Progress.Of(stage, finished.Value, count)))

        let rec drain () : unit =
            let i = Interlocked.Increment next

            if i < count && not hasFailed.Value then
                execution.Cancellation.ThrowIfCancellationRequested()
                results[i] <- work i
                report (Interlocked.Increment finished)
                drain ()

        let worker (_: int) : unit =
            isSharing.Value <- true

            try
                try
                    drain ()
                with _ ->
                    hasFailed.Value <- true
                    reraise ()
            finally
                isSharing.Value <- false

        try
            if threads = 1 || count <= 1 || isSharing.Value then
                drain ()
            else
                Parallel.For(0, min threads count, worker) |> ignore
        with :? AggregateException as failures ->
            ExceptionDispatchInfo.Throw failures.InnerExceptions[0]

        results

    /// The same for a few parts of one step, which report no progress.
    let internal parts (execution: Execution) (work: 'Part -> 'T) (parts: 'Part[]) : 'T[] =
        map (quiet execution) "" parts.Length (Array.get parts >> work)
