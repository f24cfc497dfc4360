/// Censoring times for replicates, by the conditional bootstrap (Davison and Hinkley 1997, 3.5): a censoring time
/// that was seen is kept, and one that an event hid is drawn from the censoring curve beyond that event.
module internal Copula.Model.FollowUp

open System

/// One censoring time for each of these times. Past the last censoring time it is ∞.
let sampler (times: Times) : RandomStream -> float[] =
    let curve = KaplanMeier.ofCensoring times
    let steps = StepSampler(curve.Risk, curve.CumulativeHazard.Value)
    let hidden = Vectors.indicesWhere times.Count times.IsEvent
    let reached = hidden |> Array.map (fun i -> steps.HazardBefore times.Left[i])

    if hidden.Length = times.Count then
        let never = Array.create times.Count infinity
        fun _ -> never
    else
        fun random ->
            let result, logs =
                Vectors.copy times.Left, Elementwise.log (random.Uniforms hidden.Length)

            for k in 0 .. hidden.Length - 1 do
                result[hidden[k]] <- Math.Max(result[hidden[k]], steps.TimeAt(reached[k] - logs[k]))

            result

/// Whether one time censors both members: then two censored times are equal, and a censored time is not before
/// its partner's event. One pair in twenty may break the rule, as when one member is lost early.
let isShared (pairs: Pairs) : bool =
    let first, second = pairs.First.Times, pairs.Second.Times

    let censored =
        Vectors.indicesWhere pairs.Count (fun i ->
            (first.IsCensored i || second.IsCensored i)
            && (pairs.Absent.IsNone || pairs.Absent.Value[i] < 0))

    let endsLast (times: Times) (other: Times) (i: int) : bool =
        times.IsEvent i || times.Left[i] >= other.Left[i]

    let agreeing =
        censored
        |> Array.filter (fun i -> endsLast first second i && endsLast second first i)

    max first.Events second.Events < pairs.Count
    && float agreeing.Length >= 0.95 * float censored.Length
    && (censored.Length >= 10 || pairs.Counts.Neither > 0)

/// Each member's censoring times, for parallel pairs.
let forMembers (pairs: Pairs) : RandomStream -> float[][] =
    let first, second = pairs.First.Times, pairs.Second.Times

    if isShared pairs then
        let last = Array.map2 max first.Left second.Left

        let draw =
            sampler (Times.Censored(last, fun i -> first.IsEvent i && second.IsEvent i))

        fun random ->
            let shared = draw random

            [|
                for times in [ first; second ] ->
                    Vectors.tabulate pairs.Count (fun i -> if times.IsCensored i then times.Left[i] else shared[i])
            |]
    else
        let draws = [| sampler first; sampler second |]
        fun random -> draws |> Array.map (fun draw -> draw random)

/// Observes event times under censoring. One that never comes is censored at `last` if nothing censors it before.
let censor (last: float) (events: float[]) (limits: float[]) : Times =
    let left, right =
        Array.zeroCreate<float> events.Length, Array.zeroCreate<float> events.Length

    for i in 0 .. events.Length - 1 do
        let isSeen = events[i] <= limits[i] && events[i] < infinity

        let earlier = Math.Min(events[i], limits[i])
        left[i] <- if earlier < infinity then earlier else last
        right[i] <- if isSeen then events[i] else infinity

    Times(left, right, None)
