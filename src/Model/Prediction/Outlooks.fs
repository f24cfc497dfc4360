/// What lies ahead after a history: survival, restricted means, annuities and quantiles.
module internal Copula.Model.Outlooks

open System

/// The survival of one awaited time, counted from the history.
[<NoEquality; NoComparison>]
type Curve =
    {
        /// The members whose clocks run, and the time that each has reached.
        Clocks: (int * float) list
        /// Its log at some times ahead.
        LogSurvival: FittedLaw -> float[] -> Varying
        Landmark: LandmarkTable list -> FittedLaw -> (float[] -> (float * float)[]) option
        /// The share for whom the time never comes.
        Cured: FittedLaw -> float
        Beyond: FittedLaw -> float -> Extrapolation.Reason list
    }

/// From a member's survival to its log cumulative hazards, that of one who has reached `start`.
let private onward (law: FittedLaw) (m: int) (start: float) (survival: Varying -> Varying) : float[] -> Varying =
    let reached = survival (law.LogHazard(m, start))
    fun ahead -> Probabilities.ratio (survival (law.LogHazards(m, start, ahead))) reached

let private ofPair (histories: History[]) (awaited: Awaited, probability: Probability) : Curve =
    let times = histories |> Array.map _.Time

    let members =
        if awaited.IsFirst then [ 0 ]
        elif awaited.IsSecond then [ 1 ]
        else [ 0; 1 ]

    // With nothing known of the second time, the first is that of everyone, the cured included.
    let isAlone = awaited.IsFirst && histories[1] = History.After 0.0

    let ofMember (law: FittedLaw) (m: int) : float[] -> Varying =
        onward
            law
            m
            times[m]
            (if isAlone then
                 Probabilities.first law
             else
                 Probabilities.given law m histories[1 - m])

    let earlier (law: FittedLaw) (ahead: float[]) : Varying =
        let joint (further: float[]) : Varying =
            Probabilities.mass
                law
                (Probabilities.After, law.LogHazards(0, times[0], further))
                (Probabilities.After, law.LogHazards(1, times[1], further))

        Probabilities.ratio (joint ahead) (joint [| 0.0 |])

    let later (law: FittedLaw) (ahead: float[]) : Varying =
        let either =
            Varying.add (Varying.exp (ofMember law 0 ahead)) (Varying.exp (ofMember law 1 ahead))

        Varying.log (Varying.subtract either (Varying.exp (earlier law ahead)))

    // The design has found the history to be one that is seen, and survival up to it is not asked for.
    let bears (law: FittedLaw) (reason: Extrapolation.Reason) : bool =
        match reason with
        | Extrapolation.AfterSecond -> false
        | Extrapolation.BeforeEntry m -> times[m] < law.Model.Members[m].FirstEntry
        | _ -> true

    {
        Clocks = [ for m in members -> m, times[m] ]
        LogSurvival =
            match awaited with
            | Awaited.Earlier -> earlier
            | Awaited.Later -> later
            | _ -> fun law -> ofMember law members.Head
        Landmark =
            fun tables law ->
                tables
                |> List.tryFind (fun table ->
                    table.Of = probability
                    && (members.Length = 1 || (table.Left = Some awaited && times[0] = times[1])))
                |> Option.map (fun table ahead ->
                    Landmark.read law (times[1 - members.Head], times[members.Head]) ahead table)
        Cured =
            fun law ->
                if isAlone && law.Model.Cure then
                    (1.0 - law.Susceptible.Value)
                    / exp (Probabilities.first law (law.LogHazard(0, times[0]))).Value
                else
                    0.0
        Beyond =
            fun law ahead ->
                let time (m: int) : float =
                    if List.contains m members then
                        times[m] + ahead
                    else
                        times[m]

                Extrapolation.at law (time 0, time 1) (if isAlone then Probability.First else probability)
                |> List.filter (bears law)
    }

let private require (options: PredictionOptions) : unit =
    let isTime (time: float) : bool = time >= 0.0 && Double.IsFinite time

    Require.none
        [
            not (options.History |> List.forall (_.Time >> isTime)),
            "A time in `History` must be finite and cannot be negative."
            not (List.forall isTime options.Ahead), "A time in `Ahead` must be finite and cannot be negative."
            options.Mean
            |> Option.exists (fun horizon -> not (isTime horizon && horizon > 0.0)),
            "`Mean` must be a finite time above 0."
            options.Quantiles |> List.exists (fun share -> not (share > 0.0 && share < 1.0)),
            "Each of `Quantiles` must be between 0 and 1."
            options.Mean.IsNone && (options.Interest.IsSome || options.Payments.IsSome),
            "`Interest` and `Payments` need `Mean`, the longest time for which the annuity is paid."
            options.Interest |> Option.exists (fun rate -> not (rate > -1.0 && rate < 1.0)),
            "`Interest` is a fraction a time unit between -1 and 1, such as 0.05 for 5%."
            options.Payments
            |> Option.exists (fun count -> not (count > 0.0 && count * defaultArg options.Mean 0.0 <= 1e5)),
            "`Payments` must be above 0, and give at most 100000 payments within `Mean`."
            not (
                options.At.IsEmpty
                && options.Times1.IsEmpty
                && options.Times2.IsEmpty
                && options.Grid.IsNone
                && options.Probabilities.IsEmpty
            ),
            "With `History`, ask for `Ahead`, `Mean` or `Quantiles`. Points and `Probabilities` go without it."
        ]

/// The times that lie ahead of the options' history.
let curves (model: SavedModel) (options: PredictionOptions) : (Awaited * Curve) list =
    require options

    match options.History, options.Given with
    | [ first; second ], [] ->
        if (first.IsBy && first.Time = 0.0) || (second.IsBy && second.Time = 0.0) then
            Fail.badInput "That `History` cannot happen: no event comes by time zero."

        match model.Forecast.Outlooks first second with
        | [] ->
            Fail.badInput
                "Nothing lies ahead of that `History`: both events have come. Mark a member that is event-free with +, as in 12,20+."
        | awaited -> [ for one in awaited -> fst one, ofPair [| first; second |] one ]
    | [ History.After start ], (_ :: _ as given) ->
        GivenOthers.require model given

        [
            Awaited.First,
            {
                Clocks = [ 0, start ]
                LogSurvival = fun law -> onward law 0 start (GivenOthers.survival law given)
                Landmark = fun _ _ -> None
                Cured = fun _ -> 0.0
                Beyond = fun law ahead -> GivenOthers.beyond law given (start + ahead)
            }
        ]
    | _ ->
        Fail.badInput
            "`History` takes what is known of each of two members, as in 12,20+. With more members or gaps, put the others in `Given`, and in `History` only how long the predicted one has been event-free, as in 20+."

/// The times ahead at which the curve jumps or bends, and whether it is flat between them.
let private breaks (law: FittedLaw) (curve: Curve) : float[] * bool =
    let ofClock (m: int, start: float) : float[] * bool =
        match fst (law.Baseline m) with
        | SavedBaseline.Steps steps ->
            Array.append steps.Times (Option.toArray steps.ZeroAt)
            |> Array.map (fun time -> time - start),
            Seq.forall (fun k -> steps.Before[k] = StepCurves.previous steps.Hazard k) (Seq.init steps.Times.Length id)
        | SavedBaseline.Smooth distribution -> distribution.Knots |> Array.map (fun time -> time - start), false
        | SavedBaseline.Stratified _ -> [||], false

    let times, areFlat = List.unzip (List.map ofClock curve.Clocks)
    Array.concat times, List.forall id areFlat

/// Cells up to a horizon within which the curve is smooth. Unless it is flat in them, they shrink toward zero, where
/// a density may be infinite.
let private cells (law: FittedLaw) (curve: Curve) (horizon: float) : (float * float)[] * bool =
    let times, isFlat = breaks law curve

    let scale =
        curve.Clocks
        |> List.map (fun (m, _) -> law.Model.Members[m].GridEnd)
        |> List.min

    let least = max (1e-12 * horizon) (0.002 * min horizon scale)

    let graded =
        horizon
        |> Array.unfold (fun edge ->
            if isFlat || edge < least then
                None
            else
                Some(edge, 0.8 * edge))

    Array.concat
        [
            [| 0.0; horizon |]
            graded
            times |> Array.filter (fun time -> time > 0.0 && time < horizon)
        ]
    |> Array.distinct
    |> Array.sort
    |> Array.pairwise,
    isFlat

/// The times ahead, and the weights of the survival there, whose sum is the discounted mean.
let private nodes (options: PredictionOptions) (curve: Curve) (law: FittedLaw) : float[] * float[] =
    let horizon, force = options.Mean.Value, log (1.0 + defaultArg options.Interest 0.0)

    match options.Payments with
    | Some rate ->
        Array.init (max 1 (int (ceil (rate * horizon - 1e-9)))) (fun k ->
            float k / rate, exp (-force * float k / rate) / rate)
    | None ->
        match cells law curve horizon with
        | flat, true ->
            [|
                for a, b in flat ->
                    0.5 * (a + b),
                    (if force = 0.0 then
                         b - a
                     else
                         exp (-force * a) * -Special.expm1(force * (a - b)) / force)
            |]
        | smooth, false ->
            let rule = Quadrature.gaussLegendre 4

            [|
                for a, b in smooth do
                    for node, weight in Array.zip rule.Nodes rule.Weights do
                        let time = a + node * (b - a)
                        time, weight * (b - a) * exp (-force * time)
            |]
    |> Array.unzip

/// A weighted sum of the survival at some times. Its interval is that of a probability, for its share of the most that it can be.
let private weighted (z: float) (curve: Curve) (last: float) (nodesOf: FittedLaw -> float[] * float[]) : LawQuantity =
    {
        Estimate =
            fun law ->
                let times, weights = nodesOf law
                let total = Array.sum weights

                Varying.exp (curve.LogSurvival law times)
                |> Varying.dot weights
                |> Varying.scale (1.0 / total)
                |> Varying.log
                |> Spanning.probability z total (Array.last times = 0.0) law
        Landmark =
            fun tables law ->
                let times, weights = nodesOf law

                curve.Landmark tables law
                |> Option.bind (fun read -> Landmark.sum z weights (read times))
        Beyond = fun law _ -> curve.Beyond law last
    }

let private never: Estimate = Spanning.estimate infinity nan (infinity, infinity)

/// Where a smooth curve falls to a level. The interval is symmetric in the log of the time.
let private smoothCrossing (z: float) (curve: Curve) (level: float) (law: FittedLaw) : Estimate option =
    let survival = curve.LogSurvival law
    let scale = law.Model.Members[fst curve.Clocks.Head].LastTime

    let grid =
        law.Shared(("doublings", scale), fun () -> Vectors.tabulate 61 (fun k -> scale * 2.0 ** float (k - 40)))

    let heights = (survival grid).Values

    let excess (logTime: float) : float =
        exp (survival [| exp logTime |]).Value - level

    match heights |> Array.tryFindIndex (fun height -> height <= log level) with
    | None -> if Double.IsNaN heights[0] then None else Some never
    | Some k ->
        Roots.between (if k = 0 then -300.0 else log grid[k - 1] - 1e-6) (log grid[k] + 1e-6) excess
        |> Option.bind (fun root ->
            let fall = (excess (root - 1e-4) - excess (root + 1e-4)) / 2e-4

            Varying.ofParts [| root |] [ [| level / fall |], survival [| exp root |] ]
            |> Spanning.symmetric z (exp, exp) law)

/// Where a curve with steps falls to a level within follow-up. The limits are where it passes the level's own limits.
let private stepCrossing
    (z: float)
    (curve: Curve)
    (level: float)
    (ends: float list)
    (law: FittedLaw)
    : Estimate option =
    let survival = curve.LogSurvival law

    let parts, middles, isFlat =
        law.Shared(
            ("steps", curve.Clocks),
            fun () ->
                let parts, isFlat = cells law curve (max 1e-300 (List.min ends * (1.0 + 1e-9)))
                parts, parts |> Array.map (fun (a, b) -> if isFlat then 0.5 * (a + b) else b), isFlat
        )

    let heights = (survival middles).Values

    let place (logLevel: float) : int option =
        heights |> Array.tryFindIndex (fun height -> height <= logLevel + 1e-12)

    let time (logLevel: float) : float =
        let halve (low: float, high: float) (_: int) : float * float =
            let middle = 0.5 * (low + high)

            if (survival [| middle |]).Value <= logLevel then
                low, middle
            else
                middle, high

        match place logLevel with
        | None -> infinity
        | Some k ->
            if isFlat then
                fst parts[k]
            else
                snd (List.fold halve parts[k] [ 1..20 ])

    match place (log level) with
    | None -> if Double.IsNaN heights[0] then None else Some never
    | Some k ->
        // A curve that has fallen to zero has no error, so that of the step before stands in.
        let last = if heights[k] = -infinity then max 0 (k - 1) else k

        let error =
            law.StandardError(survival [| middles[last] |]) * exp heights[last] / level

        let stretch = exp (z * error / -(log level))

        if stretch > 1.0 then
            Some(Spanning.between z (time (log level)) (time (log level / stretch), time (log level * stretch)))
        else
            Some(Spanning.estimate (time (log level)) nan (nan, nan))

let private quantile (z: float) (curve: Curve) (share: float) : LawQuantity =
    let left (law: FittedLaw) (m: int, start: float) : float = snd (law.Baseline m) - start

    let estimate (law: FittedLaw) : Estimate option =
        // A curve that has fallen to zero is known for as long as any other.
        let ends =
            [
                for m, start in curve.Clocks do
                    match fst (law.Baseline m) with
                    | SavedBaseline.Steps steps when steps.ZeroAt.IsSome -> List.max (List.map (left law) curve.Clocks)
                    | SavedBaseline.Steps _ -> left law (m, start)
                    | _ -> ()
            ]

        if ends.IsEmpty then
            smoothCrossing z curve (1.0 - share) law
        else
            stepCrossing z curve (1.0 - share) ends law

    let landmark (law: FittedLaw) (read: float[] -> (float * float)[]) : Estimate option =
        let longest = max 0.0 (left law curve.Clocks.Head)

        let times =
            law.Shared(
                ("squares", longest),
                fun () -> Vectors.tabulate 300 (fun k -> longest * pown (float (k + 1) / 300.0) 2)
            )

        Landmark.crossing z (1.0 - share) times (read times)

    {
        Estimate = estimate
        Landmark = fun tables law -> curve.Landmark tables law |> Option.bind (landmark law)
        Beyond =
            fun law time ->
                [
                    yield! curve.Beyond law (if Double.IsFinite time then time * (1.0 - 1e-12) else 0.0)
                    if curve.Cured law > 1.0 - share then
                        Extrapolation.MostlyCured share
                ]
    }

/// The survival at each time ahead, then any mean, then each quantile.
let quantities (z: float) (options: PredictionOptions) (curve: Curve) : LawQuantity list =
    [
        for time in options.Ahead -> weighted z curve time (fun _ -> [| time |], [| 1.0 |])
        for horizon in Option.toList options.Mean ->
            weighted z curve horizon (fun law -> law.Shared(("mean", curve.Clocks), fun () -> nodes options curve law))
        for share in options.Quantiles -> quantile z curve share
    ]
