/// The first event's cumulative incidence, where the second event ends follow-up for it.
module internal Copula.Model.Incidence

open System

/// A time, and the share that has passed of any step at that time.
type Moment = float * float

/// The cells over which the incidence is summed up to a time: the end of each, and its middle, which the second event
/// must pass for a first event in it to be seen. Steps come with their rises in the cumulative hazard. A large one is
/// cut into cells, because which of two events in one step came first depends on both hazards and on the copula.
/// A continuous margin has 200 cells, which crowd toward zero, where its density may be infinite.
let cells (steps: (float * float)[] option) (time: float) : (Moment * Moment)[] =
    match steps with
    | Some rises ->
        rises
        |> Array.filter (fun (step, _) -> step <= time)
        |> Array.collect (fun (step, rise) ->
            let parts = Math.Clamp(ceil (rise / 0.02), 1.0, 32.0)
            Array.init (int parts) (fun k -> (step, float (k + 1) / parts), (step, (float k + 0.5) / parts)))
    | None ->
        let at (k: float) : Moment = time * pown (k / 200.0) 3, 1.0
        Array.init 200 (fun k -> at (float k + 1.0), at (float k + 0.5))

/// A member's log cumulative hazard at each time, when it has passed that share of any step there.
let private within (law: FittedLaw) (m: int) (times: float[], shares: float[]) : Varying =
    (law.LogHazardsBefore(m, times), law.LogHazards(m, 0.0, times))
    ||> Varying.combine (fun i before at ->
        if shares[i] = 1.0 || before = at then
            struct (at, 0.0, 1.0)
        else
            let low, high, share = exp before, exp at, shares[i]
            let hazard = StepCurves.within low high share

            if high = infinity then
                struct (log hazard, low / hazard, 0.0)
            else
                struct (log hazard, (1.0 - share) * low / hazard, share * high / hazard))

/// The log of Pr(T1 ≤ t, T1 ≤ T2), which is the sum over cells (a, b] of S(a, m) − S(b, m).
let cumulative (law: FittedLaw) (time: float) : Varying =
    let layOut () : (float[] * float[])[] =
        let steps =
            match fst (law.Baseline 0) with
            | SavedBaseline.Steps curve ->
                Array.map2 (-) curve.Hazard curve.Before
                |> Array.zip curve.Times
                |> fun finite ->
                    Some(Array.append finite [| for last in Option.toList curve.ZeroAt -> last, infinity |])
            | _ -> None

        let ends, middles = Array.unzip (cells steps time)
        let starts = Array.append [| 0.0, 1.0 |] ends |> Array.take ends.Length
        Array.map Array.unzip [| starts; middles; ends |]

    match law.Shared(("incidence", time), layOut) with
    | [| starts; middles; ends |] when not (Array.isEmpty (fst ends)) ->
        let second = Probabilities.After, within law 1 middles

        let survival (edges: float[] * float[]) : Varying =
            Varying.exp (Probabilities.mass law (Probabilities.After, within law 0 edges) second)

        Varying.subtract (survival starts) (survival ends)
        |> Varying.dot (Array.create (fst ends).Length 1.0)
        |> Varying.log
    | _ -> Varying.constant -infinity
