/// What can be seen where the second event ends follow-up for the first: the first event's cumulative incidence, and
/// the second time's survival given what has happened so far. All lie in the wedge T1 ≤ T2.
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
    | Some own ->
        own
        |> Array.filter (fun (step, _) -> step <= time)
        |> Array.collect (fun (step, rise) ->
            let parts = Math.Clamp(ceil (rise / 0.02), 1.0, 32.0)
            Array.init (int parts) (fun k -> (step, float (k + 1) / parts), (step, (float k + 0.5) / parts)))
    | None ->
        let at (k: float) : Moment = time * pown (k / 200.0) 3, 1.0
        Array.init 200 (fun k -> at (float k + 1.0), at (float k + 0.5))

let private scaled (factor: float) (slopes: (float * Argument) list) : (float * Argument) list =
    [ for slope, argument in slopes -> factor * slope, argument ]

/// Pr(T1 ≤ t, T1 ≤ T2) is the sum over cells (a, b] of S(a, m) − S(b, m). This gives its log and the slopes of that.
let private cumulative (model: SavedModel) (arguments: SubjectValues) (time: float) : float * (float * Argument) list =
    let steps =
        match snd model.Margins[0] with
        | SavedBaseline.Steps curve ->
            Array.map2 (-) curve.Hazard curve.Before
            |> Array.zip curve.Times
            |> fun finite -> Some(Array.append finite [| for last in Option.toList curve.ZeroAt -> last, infinity |])
        | _ -> None

    let own = cells steps time

    let terms =
        [
            for k, (finish, middle) in Array.indexed own do
                let edges = [ 1.0, (if k = 0 then (0.0, 1.0) else fst own[k - 1]); -1.0, finish ]

                for sign, edge in edges do
                    let logS, slopes = Probabilities.logJointWithin model arguments edge middle

                    if logS <> -infinity then
                        sign * exp logS, slopes
        ]

    let total = max 0.0 (List.sumBy fst terms)
    log total, terms |> List.collect (fun (value, slopes) -> scaled (value / total) slopes)

/// Each probability at a point, for one row of covariates; None where its condition cannot happen.
let at
    (model: SavedModel)
    (quantile: float)
    (arguments: SubjectValues)
    : float * float -> Probability -> Estimate option =
    let incidences = Collections.Generic.Dictionary<float, Estimate option>()

    let estimate (isFact: bool) (logP: float, slopes: (float * Argument) list) : Estimate option =
        Probabilities.estimate quantile isFact logP (sqrt (arguments.Variance slopes))

    // The further condition is that the second event had not come by the first time.
    let givenAlive (time1: float, time2: float) (probability: Probability) : Estimate option =
        let later, slopes =
            Probabilities.logAt model arguments (time1, max time1 time2) probability

        let now, others = Probabilities.logAt model arguments (time1, time1) probability

        if now > Probabilities.rarest then
            estimate (time2 <= time1) (later - now, slopes @ scaled -1.0 others)
        else
            None

    fun point ->
        let usual = lazy (Probabilities.at model quantile arguments point)

        function
        | Probability.Incidence ->
            let time = fst point

            if not (incidences.ContainsKey time) then
                incidences[time] <- estimate (time = 0.0) (cumulative model arguments time)

            incidences[time]
        | Probability.SecondGivenFirstSeenAt -> givenAlive point Probability.SecondGivenFirstAt
        | Probability.SecondGivenNeitherBy -> givenAlive point Probability.Joint
        | probability -> usual.Value probability
