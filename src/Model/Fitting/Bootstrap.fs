/// The one bootstrap. Replicate i has its own random stream, so the result does not depend on the threads.
module internal Copula.Model.Bootstrap

/// Stream 0 of a seed is for the observed data.
let observedStream (settings: Settings) : RandomStream = RandomStream(settings.Seed, 0L)

/// `evaluate` on each replicate, or why it failed.
let run (settings: Settings) (stage: string) (evaluate: RandomStream -> 'T) : Result<'T, Problem>[] =
    Execution.map settings.Execution stage settings.Bootstrap (fun i ->
        Fail.catch (fun () -> evaluate (RandomStream(settings.Seed, int64 i + 1L))))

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
    |> refit solution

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
