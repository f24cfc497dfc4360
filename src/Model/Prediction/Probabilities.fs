/// The probabilities at one point, with standard errors by the delta method.
module internal Copula.Model.Probabilities

open System

/// What is asked of one member. The number is the place of its log cumulative hazard among the point's arguments.
type private Event =
    | Anything
    | After of int
    | By of int
    | At of int

/// The log of a probability, and its slopes in the point's arguments.
[<NoEquality; NoComparison>]
type private Logged = { Log: float; Slopes: float[] }

/// The arguments are each member's log cumulative hazard just before its time and at it, the susceptible share,
/// and the copula's parameters.
let private before (m: int) : int = 2 * m

let private own (m: int) : int = 2 * m + 1
let private susceptible = 4
let private parameters = 5

/// The log mass of the two events and its slopes, in the two log cumulative hazards and the parameters.
let private formulas (family: Family) (orientation: Orientation) (events: Event[]) (x: Formula[]) : Formula[] =
    let side (m: int) : Side =
        let isSurvival = orientation.UsesSurvival m
        let position = Placement.position isSurvival x[m]

        match events[m] with
        | Anything -> Side.Whole
        | At _ -> Side.At position
        | event when event.IsAfter = isSurvival -> Side.Below position
        | _ -> Side.Above position

    // One member alone is taken from its own hazard, which keeps both of its tails.
    let value =
        match events with
        | [| Anything; event |] when not event.IsAt -> Placement.position event.IsAfter x[1]
        | [| event; Anything |] when not event.IsAt -> Placement.position event.IsAfter x[0]
        | _ -> Mass.logOf family x[2..] (side 0) (side 1)

    Array.append [| value |] (x |> Array.map (fun by -> Calculus.derivative by value))

let private mass (model: SavedModel) (x: float[]) (first: Event) (second: Event) : Logged =
    let constant (value: float) : Logged =
        {
            Log = value
            Slopes = Array.zeroCreate x.Length
        }

    // At either end of a margin an event is certain or impossible, and there is no density to condition on.
    let settle (event: Event) : Result<Event, float> =
        match event with
        | After i when x[i] = -infinity -> Ok Anything
        | By i when x[i] = infinity -> Ok Anything
        | After i
        | By i when Double.IsInfinity x[i] -> Error -infinity
        | At i when Double.IsInfinity x[i] -> Error nan
        | _ -> Ok event

    match settle first, settle second with
    | Error a, Error b -> constant (a + b)
    | Error value, _
    | _, Error value -> constant value
    | Ok Anything, Ok(Anything | At _)
    | Ok(At _), Ok Anything -> constant 0.0
    | Ok a, Ok b ->
        let place (event: Event) : int option =
            match event with
            | Anything -> None
            | After i
            | By i
            | At i -> Some i

        let places =
            Array.append [| place a; place b |] (Array.init model.Family.Size (fun k -> Some(parameters + k)))

        let family, orientation = model.Family, model.Orientation

        let outputs =
            family.Kernels.At(
                formulas family orientation [| a; b |],
                places |> Array.map (Option.fold (fun _ i -> x[i]) 0.0)
            )

        let result = constant outputs[0]

        places
        |> Array.iteri (fun k -> Option.iter (fun i -> result.Slopes[i] <- outputs[k + 1]))

        result

/// A family's mass may come from a subtraction, whose rounding would swamp a ratio to a rarer condition than this.
let rarest: float = log 1e-10

let private ratio (a: Logged) (b: Logged) : Logged =
    {
        Log = if b.Log < rarest then nan else a.Log - b.Log
        Slopes = Array.map2 (-) a.Slopes b.Slopes
    }

let private difference (a: Logged) (b: Logged) : Logged =
    if b.Log = -infinity then
        a
    else
        let gap = min (b.Log - a.Log) 0.0

        {
            Log = a.Log + Special.log1mExp gap
            Slopes = Array.map2 (fun x y -> x + (x - y) / Special.expm1 -gap) a.Slopes b.Slopes
        }

/// A step this small, on either scale, is as good as a point, and a difference across it would cancel.
let private negligibleStep = 1e-4

let private logged (model: SavedModel) (x: float[]) (probability: Probability) : Logged =
    /// The survival of the other member, given an event of member m.
    let given (m: int) (event: int -> Event) : Logged =
        let both (condition: Event) (other: Event) : Logged =
            if m = 0 then
                mass model x condition other
            else
                mass model x other condition

        let isAcrossStep =
            (event 0).IsAt
            && (x[own m] - x[before m] > negligibleStep
                || exp x[own m] - exp x[before m] > negligibleStep)

        let withCondition (other: Event) : Logged =
            if isAcrossStep then
                difference (both (After(before m)) other) (both (After(own m)) other)
            else
                both (event (own m)) other

        let found = ratio (withCondition (After(own (1 - m)))) (withCondition Anything)

        if (event 0).IsAt && not isAcrossStep && min x[own m] -(exp x[own m]) < rarest then
            { found with Log = nan }
        else
            found

    match probability with
    | Probability.First when model.HasShare ->
        // S = 1 − p F0.
        let failed, share = mass model x (By(own 0)) Anything, x[susceptible]
        let odds = share * exp failed.Log / (1.0 - share * exp failed.Log)

        {
            Log = Special.log1p (-share * exp failed.Log)
            Slopes =
                failed.Slopes
                |> Array.updateAt susceptible (1.0 / share)
                |> Array.map ((*) -odds)
        }
    | Probability.First -> mass model x (After(own 0)) Anything
    | Probability.Second -> mass model x Anything (After(own 1))
    | Probability.Joint -> mass model x (After(own 0)) (After(own 1))
    | Probability.SecondGivenFirstAt -> given 0 At
    | Probability.SecondGivenFirstBy -> given 0 By
    | Probability.SecondGivenFirstAfter -> given 0 After
    | Probability.FirstGivenSecondAt -> given 1 At
    | Probability.FirstGivenSecondBy -> given 1 By
    | Probability.FirstGivenSecondAfter -> given 1 After
    | _ -> invalidArg (nameof probability) "It is made of several points; see Incidence."

/// Whether the times that must be survived are zero, so that a probability of 1 is no estimate but a fact.
let private isAtStart (time1: float, time2: float) (probability: Probability) : bool =
    match probability with
    | Probability.Joint -> time1 = 0.0 && time2 = 0.0
    | Probability.First
    | Probability.FirstGivenSecondAt
    | Probability.FirstGivenSecondBy
    | Probability.FirstGivenSecondAfter -> time1 = 0.0
    | _ -> time2 = 0.0

/// The point's arguments, and their values. A probability that would underflow is zero.
let private argumentsAt (arguments: SubjectValues) (point: float * float) : Argument[] * float[] =
    let (before1, at1), (before2, at2) =
        arguments.LogHazards(0, fst point), arguments.LogHazards(1, snd point)

    let all =
        Array.append [| before1; at1; before2; at2; arguments.Susceptible |] arguments.Theta

    let settled (k: int) (argument: Argument) : float =
        if k >= susceptible then argument.Value
        elif argument.Value > log 700.0 then infinity
        elif argument.Value < -700.0 then -infinity
        else argument.Value

    all, Array.mapi settled all

/// The log of each probability at a point, and its slopes in the arguments that it depends on.
let logAt
    (model: SavedModel)
    (arguments: SubjectValues)
    (point: float * float)
    : Probability -> float * (float * Argument) list =
    let all, x = argumentsAt arguments point

    fun probability ->
        let found = logged model x probability
        found.Log, Array.zip found.Slopes all |> Array.filter (fst >> (<>) 0.0) |> List.ofArray

/// The log of the joint survival and its slopes, where each member is at a time and has passed a share of its step there.
let logJointWithin
    (model: SavedModel)
    (arguments: SubjectValues)
    (first: float * float)
    (second: float * float)
    : float * (float * Argument) list =
    let all, x = argumentsAt arguments (fst first, fst second)

    // Each log cumulative hazard, and its slopes in those at the two ends of the step.
    let inside =
        [| snd first; snd second |]
        |> Array.mapi (fun m share ->
            let low, high = exp x[before m], exp x[own m]
            let hazard = StepCurves.within low high share

            if share = 1.0 || low = high then
                x[own m], 0.0, 1.0
            elif high = infinity then
                log hazard, low / hazard, 0.0
            else
                log hazard, (1.0 - share) * low / hazard, share * high / hazard)

    for m, (value, _, _) in Array.indexed inside do
        x[own m] <- value

    let found = logged model x Probability.Joint

    for m, (_, onLow, onHigh) in Array.indexed inside do
        found.Slopes[before m] <- onLow * found.Slopes[own m]
        found.Slopes[own m] <- onHigh * found.Slopes[own m]

    found.Log, Array.zip found.Slopes all |> Array.filter (fst >> (<>) 0.0) |> List.ofArray

/// From the log of a probability and its standard error. `quantile` is the normal one of the level. Intervals are
/// symmetric in log(−log p), as Kalbfleisch and Prentice's are for Kaplan-Meier. `isFact` allows a 0 or 1 no error.
let estimate (quantile: float) (isFact: bool) (found: float) (error: float) : Estimate option =
    let logP = min found 0.0

    let estimate (interval: (float * float * float) option) : Estimate option =
        Some
            {
                Value = exp logP
                StandardError = interval |> Option.map (fun (own, _, _) -> own)
                Lower = interval |> Option.map (fun (_, lower, _) -> lower)
                Upper = interval |> Option.map (fun (_, _, upper) -> upper)
            }

    if Double.IsNaN logP then
        None
    elif isFact && (logP = 0.0 || logP = -infinity) then
        estimate (Some(0.0, exp logP, exp logP))
    elif logP < 0.0 && error > 0.0 && Double.IsFinite(logP + error) then
        let stretch = exp (quantile * error / -logP)
        estimate (Some(exp logP * error, exp (logP * stretch), exp (logP / stretch)))
    else
        estimate None

/// Each probability at a point; None where its condition cannot happen.
let at
    (model: SavedModel)
    (quantile: float)
    (arguments: SubjectValues)
    (point: float * float)
    : Probability -> Estimate option =
    let find = logAt model arguments point

    fun probability ->
        let logP, slopes = find probability
        estimate quantile (isAtStart point probability) logP (sqrt (arguments.Variance slopes))
