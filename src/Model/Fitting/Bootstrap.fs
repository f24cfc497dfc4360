/// The one bootstrap. Replicate i has its own random stream, so the result does not depend on the threads.
module internal Copula.Model.Bootstrap

open MathNet.Numerics.Statistics

/// Stream 0 of a seed is for the observed data.
let observedStream (settings: Settings) : RandomStream = RandomStream(settings.Seed, 0L)

let private replicate (settings: Settings) (evaluate: RandomStream -> 'T) (i: int) : Result<'T, Problem> =
    Fail.catch (fun () -> evaluate (RandomStream(settings.Seed, int64 i + 1L)))

/// `evaluate` on each replicate, or why it failed.
let run (settings: Settings) (stage: string) (evaluate: RandomStream -> 'T) : Result<'T, Problem>[] =
    Execution.map settings.Execution stage (Settings.counted settings).Bootstrap (replicate settings evaluate)

/// The same for a test. If it may stop early, the replicates run in rounds until `isSettled` holds of all so far.
let until
    (isSettled: Result<'T, Problem>[] -> bool)
    (settings: Settings)
    (stage: string)
    (evaluate: RandomStream -> 'T)
    : Result<'T, Problem>[] =
    let settings = Settings.counted settings
    let report = settings.Execution.Progress

    // Most tests stop within a hundred replicates, so those are most of the progress.
    let ofAll (before: int) (step: Progress) : unit =
        let completed = before + step.Completed

        report
            { Progress.Of(stage, completed, settings.Bootstrap) with
                Fraction = float completed / float (completed + 60)
            }

    let rec from (drawn: Result<'T, Problem>[]) : Result<'T, Problem>[] =
        let count = min (Stopping.nextRound drawn.Length) settings.Bootstrap - drawn.Length

        let execution =
            { settings.Execution with
                Progress = ofAll drawn.Length
            }

        let all =
            Execution.map execution stage count ((+) drawn.Length >> replicate settings evaluate)
            |> Array.append drawn

        if all.Length = settings.Bootstrap then
            all
        elif isSettled all then
            report (Progress.Of(stage, all.Length, all.Length))
            all
        else
            from all

    if settings.StopsEarly = Some true then
        from [||]
    else
        run settings stage evaluate

/// The same family, from the same copula. A link is flat toward its ends, where a search that started there would stay.
let solveLike (solution: Solution) (setup: Setup) : Solution =
    Estimation.solve (if solution.HasLink then None else Some solution.Working) solution.Family setup

/// The same model fitted to other pairs.
let refit (solution: Solution) (pairs: Pairs) : Solution =
    solveLike solution (Setup.prepare solution.Plan pairs)

/// Draws pairs with replacement and fits the model again.
let fromPairs (solution: Solution) (random: RandomStream) : Solution =
    let count = solution.Pairs.Count

    solution.Pairs.Take(Array.init count (fun _ -> random.Index count))
    |> Resample.fitted solution.Pairs (refit solution)

/// Draws data from the fitted model, and observes them as the real data were (Yilmaz 2009, 1.5.3 and 3.2).
let sampler (solution: Solution) : RandomStream -> Pairs =
    solution.Setup.Design.Replicates solution.Pairs solution.Population

/// The same fit with the pairs sorted. A replicate keeps each pair's covariates and follow-up, so without this the
/// order of the rows would decide which random numbers a pair gets.
let sorted (solution: Solution) : Solution =
    let pairs = solution.Pairs

    // A cluster's key is the mean of its members'.
    let ofUnits (values: float[]) : float[] =
        Vectors.tabulate pairs.Count (fun unit ->
            Vectors.gather (pairs.MembersOf unit) values |> Array.sort |> Array.average)

    let keys =
        [
            for one in pairs.Members do
                yield! List.map ofUnits [ one.Times.Left; one.Times.Right ]
                yield! Option.toList one.Times.Entry
                yield! Array.map ofUnits one.Covariates.Columns
                for strata in Option.toList one.Covariates.Strata -> ofUnits (Array.map float strata.Of)
            yield! pairs.Dependence.Columns
            yield! Option.toList pairs.Weights
        ]

    let byKey (key: float[]) (rows: int[]) : int[] =
        Sorting.order (Vectors.gather rows key) |> Array.map (Array.get rows)

    refit solution (pairs.Take(List.foldBack byKey keys (Array.init pairs.Count id)))

/// A value with the spread of its replicates and their percentile interval. The limit for a chance p is replicate number
/// (B + 1)p in order (Davison and Hinkley 1997, 5.2).
let estimate (level: float) (value: float) (replicates: float[]) : Estimate =
    let sorted = Array.sort replicates

    let limit (side: float) : float option =
        Reporting.finite (SortedArrayStatistics.QuantileCustom(sorted, 0.5 + side * level / 2.0, QuantileDefinition.R6))

    if sorted.Length > 1 && sorted[0] < Array.last sorted then
        {
            Value = value
            StandardError = Reporting.finite (ArrayStatistics.StandardDeviation sorted)
            Lower = limit -1.0
            Upper = limit 1.0
        }
    else
        Reporting.bare value

/// A warning that counts the failed replicates and gives the commonest cause.
let failureWarning (subject: string) (total: int) (failures: Problem seq) : string option =
    match failures |> Seq.countBy _.Message |> List.ofSeq with
    | [] -> None
    | causes ->
        Some
            $"{subject}: {List.sumBy snd causes} of {total} bootstrap replicates failed, and the result rests on the others. The commonest cause: {fst (List.maxBy snd causes)}"

let failures (results: Result<'T, Problem> seq) : Problem seq =
    results
    |> Seq.choose (function
        | Error problem -> Some problem
        | Ok _ -> None)
