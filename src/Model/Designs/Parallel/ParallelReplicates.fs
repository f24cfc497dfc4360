/// Parallel times drawn from a fitted model, and observed as the data were.
module internal Copula.Model.ParallelReplicates

/// Times moved by each member's entry time, back (−1) or forward (1).
let private shift (sign: float) (entry: float[] option) (times: float[]) : float[] =
    match entry with
    | None -> times
    | Some start -> Vectors.tabulate times.Length (fun i -> max 0.0 (times[i] + sign * start[i]))

/// Each member's times since its entry, which is the scale on which a study follows it.
let private sinceEntry (pairs: Pairs) : Times[] =
    let all = pairs.Members |> Array.map _.Times

    if pairs.HasEntry then
        let ends =
            all
            |> Array.map (fun times ->
                [| times.Left; times.Right |]
                |> Array.map (shift -1.0 times.Entry >> Array.copy))

        NearTies.merge (Array.concat ends)
        ends |> Array.map (fun merged -> Times(merged[0], merged[1], None))
    else
        all

/// For how long each member is known to have been followed: to its event, or to the visit that found it.
let private followed (times: Times) : Times =
    if times.HasIntervals then
        let isHidden =
            if Visits.isSingle times then
                (fun _ -> false)
            else
                times.IsEvent

        Times.Censored(times.LastSeen(), isHidden)
    else
        times

let sampler (pairs: Pairs) (population: Population) : RandomStream -> Pairs =
    let lifetimes = Lifetimes.sampler pairs population
    let data, entries = sinceEntry pairs, pairs.Members |> Array.map _.Times.Entry
    let known, snap = Array.map followed data, Grid.rounding pairs
    let followUp = FollowUp.forMembers (pairs.WithTimes(known[0], known[1]))
    let last = known |> Array.map (fun times -> Array.max times.Left)

    let censor (limits: float[][]) (m: int) (events: float[]) : Times =
        FollowUp.censor last[m] (shift -1.0 entries[m] events) limits[m]

    let observe: float[][] -> float[][] -> RandomStream -> Times[] =
        if pairs.HasIntervals then
            let watched, widen = Array.map Visits.watched data, Visits.sampler data

            fun events limits random ->
                let isWatched = watched |> Array.map (fun draw -> draw random)

                let rounded (m: int) (times: float[]) : float[] =
                    Array.map3
                        (fun isExact exact hidden -> if isExact then exact else hidden)
                        isWatched[m]
                        (snap[m] times)
                        times

                widen isWatched limits (Array.mapi rounded events |> Array.mapi (censor limits)) random
        else
            fun events limits _ -> events |> Array.mapi (fun m -> snap[m] >> censor limits m)

    let fromOrigin (entry: float[] option) (times: Times) : Times =
        if entry.IsSome then
            Times(shift 1.0 entry times.Left, shift 1.0 entry times.Right, entry)
        else
            times

    fun random ->
        let events, limits = lifetimes random, followUp random
        let times = Array.map2 fromOrigin entries (observe events limits random)
        pairs.WithTimes(times[0], times[1])
