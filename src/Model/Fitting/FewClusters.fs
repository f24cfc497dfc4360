/// Tau's interval when there are few clusters. Their frailties are a small sample, whatever the clusters' sizes, and a
/// margin that is fitted to them absorbs part of their spread. So the estimate is skewed and too low, and neither Wald's
/// interval nor the profile likelihood's holds. This one inverts a Monte Carlo test (Barnard 1963): it has each tau at
/// which the estimate would not be extreme among replicates of the model.
module internal Copula.Model.FewClusters

open System

let areFew (pairs: Pairs) : bool =
    pairs.LargestSize > 2
    && (pairs.Count <= 40 || (pairs.Count <= 120 && pairs.First.Times.Count >= 10 * pairs.Count))

/// The parameters with this tau, or the nearest, on the line from independence through the estimate.
let private parametersAt (solution: Solution) (tau: float) : float[] =
    let family = solution.Family

    match family.Independence with
    | Some origin when family.Size > 1 && origin <> solution.Theta ->
        let along (logDistance: float) : float[] =
            Vectors.tabulate family.Size (fun k ->
                let value = origin[k] + exp logDistance * (solution.Theta[k] - origin[k])
                Math.Clamp(value, family.Lower[k], family.Upper[k]))

        Roots.between -20.0 8.0 (along >> Measures.tau family >> (+) -tau)
        |> Option.defaultValue (if tau < Measures.tau family solution.Theta then -20.0 else 8.0)
        |> along
    | _ -> Array.updateAt 0 (Measures.nearestTheta family solution.Theta[1..] tau) solution.Theta

/// One limit, on the side of `last`. A replicate is a witness for a tau if its estimate there is on the far side of the
/// data's, and the interval reaches as far as `needed` witnesses do. Each replicate keeps its random numbers, so one that
/// has ceased to be a witness is not drawn again further out. One that fails stays, which can only widen the interval.
let private limit (solution: Solution) (needed: int) (replicates: int) (estimate: float) (guess: float) (last: float) : float =
    let settings, side = solution.Plan.Settings, float (sign (last - estimate))

    let witnesses (tau: float) (candidates: int[]) : int[] =
        let assumed = solution.With(parametersAt solution tau)

        let draw = Bootstrap.sampler assumed

        let isWitness (i: int) : bool =
            match Fail.catch (fun () -> Bootstrap.refit assumed (draw (RandomStream(settings.Seed, -1L - int64 i)))) with
            | Ok replicate -> side * (Measures.tau replicate.Family replicate.Theta - estimate) <= 1e-9
            | Error _ -> true

        let stays = Execution.parts settings.Execution isWitness candidates
        Vectors.indicesWhere candidates.Length (Array.get stays) |> Array.map (Array.get candidates)

    let rec narrow (steps: int) (inside: float) (outside: float) (candidates: int[]) : float =
        let middle = 0.5 * (inside + outside)

        if steps = 0 then
            middle
        else
            match witnesses middle candidates with
            | left when left.Length >= needed -> narrow (steps - 1) middle outside left
            | _ -> narrow (steps - 1) inside middle candidates

    let rec widen (inside: float) (distance: float) (candidates: int[]) : float =
        let next = estimate + side * min distance (abs (last - estimate))

        match witnesses next candidates with
        | left when left.Length < needed -> narrow 4 inside next candidates
        | _ when distance >= abs (last - estimate) -> last
        | left -> widen next (1.7 * distance) left

    if side = 0.0 then last else widen estimate (max 1e-3 (0.6 * abs (guess - estimate))) (Array.init replicates id)

/// The limits of tau, each with its parameters. The search starts from the limits of large-sample theory.
let private simulated (tau: Estimate) (fitted: Solution) : (float * float[]) * (float * float[]) =
    let solution, members = Bootstrap.sorted fitted, fitted.Pairs.First.Times.Count
    // More witnesses make a limit steadier from seed to seed, but any number keeps its level.
    let needed = if members <= 10_000 then 4 elif members <= 50_000 then 2 else 1
    let replicates = int (round (2.0 * float needed / (1.0 - solution.Plan.Settings.Level))) - 1

    let towards (guess: float option) (furthest: float) : float * float[] =
        let last = Measures.tau solution.Family (parametersAt solution furthest)

        let reached =
            if (last - tau.Value) * furthest > 1e-9 then
                limit solution needed replicates tau.Value (defaultArg guess last) last
            else
                tau.Value

        reached + 0.0, parametersAt solution reached

    // Beyond 0.95 replicates cannot be fitted reliably. A copula of many members stops at independence.
    towards tau.Lower -0.95, towards tau.Upper 0.95

/// With more clusters what is left of that bias and skewness falls as 1/√clusters, and is nothing for pairs. The upper
/// limit reaches that much further, on Fisher's scale. The factor 3 matches simulations (docs/calibration.md).
let private stretched (tau: float) (upper: float) (pairs: Pairs) : float =
    let sizes = Vectors.tabulate pairs.Count (pairs.SizeOf >> float)
    let typicalSize = Vectors.dot sizes sizes / Array.sum sizes
    let stretch = 3.0 * max 0.0 (1.0 - 2.0 / typicalSize) / sqrt (float pairs.Count)
    tanh (Math.Atanh upper + stretch * (Math.Atanh upper - Math.Atanh tau))

/// Tau and a single parameter with intervals that allow for the number of clusters, given those of large-sample theory.
/// After a simulation their standard errors are those that would give intervals as wide.
let intervals (solution: Solution) (tau: Estimate) (theta: Estimate) : Estimate * Estimate =
    let between, isSingle = Reporting.between solution.Plan.Settings.Level, solution.Family.Size = 1

    match tau.Upper with
    | _ when solution.HasLink || solution.Pairs.LargestSize <= 2 -> tau, theta
    | _ when areFew solution.Pairs ->
        let (low, lowest), (high, highest) = simulated tau solution
        between tau.Value [ low; high ], (if isSingle then between theta.Value [ lowest[0]; highest[0] ] else theta)
    | Some upper when solution.Plan.Method = Method.TwoStage && upper < 1.0 ->
        let high = stretched tau.Value upper solution.Pairs
        let highest = parametersAt solution high
        { tau with Upper = Some(if isSingle then Measures.tau solution.Family highest else high) },
        (if isSingle then { theta with Upper = Some highest[0] } else theta)
    | _ -> tau, theta
