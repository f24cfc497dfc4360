/// The logs of a law's joint and conditional probabilities.
module internal Copula.Model.Probabilities

open System

/// What is asked of one member at its log cumulative hazard.
type Event =
    | Anything
    | After
    | By
    | At

/// The log mass of the two events and its slopes, in the two log cumulative hazards and the parameters.
let private formulas (family: Family) (orientation: Orientation) (events: Event[]) (x: Formula[]) : Formula[] =
    let side (m: int) : Side =
        let isSurvival = orientation.UsesSurvival m
        let position = Placement.position isSurvival x[m]

        match events[m] with
        | Anything -> Side.Whole
        | At -> Side.At position
        | event when event.IsAfter = isSurvival -> Side.Below position
        | _ -> Side.Above position

    // One member alone is taken from its own hazard, which keeps both of its tails.
    let value =
        match events with
        | [| Anything; event |] when not event.IsAt -> Placement.position event.IsAfter x[1]
        | [| event; Anything |] when not event.IsAt -> Placement.position event.IsAfter x[0]
        | _ -> Mass.logOf family x[2..] (side 0) (side 1)

    Array.append [| value |] (x |> Array.map (fun by -> Calculus.derivative by value))

/// Columns of those formulas.
let rec private masses (law: FittedLaw) (events: Event[]) (hazards: float[][]) : float[][] =
    let family, orientation, count =
        law.Model.Family, law.Model.Orientation, hazards[0].Length

    let theta = [| for parameter in law.Theta -> parameter.Value |]

    let constant (value: float) : float[][] =
        Array.append [| Array.create count value |] (Dense.zeros (2 + theta.Length) count)

    let isAtEnd (i: int) : bool =
        Double.IsInfinity(hazards[0][i]) || Double.IsInfinity(hazards[1][i])

    // At either end of a margin an event is certain or impossible, and there is no density to condition on.
    let settle (m: int) : float * Event =
        match events[m], hazards[m][0] with
        | event, x when not (Double.IsInfinity x) -> 0.0, event
        | At, _ -> nan, Anything
        | After, x when x > 0.0 -> -infinity, Anything
        | By, x when x < 0.0 -> -infinity, Anything
        | _ -> 0.0, Anything

    let pattern (i: int) : int =
        let code (x: float) : int =
            if Double.IsInfinity x then sign x else 0

        3 * code (hazards[0][i]) + code (hazards[1][i])

    match events with
    | [| Anything; (Anything | At) |]
    | [| At; Anything |] when Array.isEmpty (Vectors.indicesWhere count isAtEnd) -> constant 0.0
    | _ when count = 1 && not (isAtEnd 0) ->
        family.Kernels.At(formulas family orientation events, Array.concat [ hazards[0]; hazards[1]; theta ])
        |> Array.map Array.singleton
    | _ when Array.isEmpty (Vectors.indicesWhere count isAtEnd) ->
        family.Kernels.Map((fun x p -> formulas family orientation events (Array.append x p)), hazards, theta)
    | _ ->
        match Vectors.indicesWhere count (fun i -> pattern i <> pattern 0) with
        | [||] ->
            let logs, settled = Array.unzip (Array.init 2 settle)

            if Array.sum logs = 0.0 then
                masses
                    law
                    settled
                    (hazards
                     |> Array.map (fun x -> if Double.IsInfinity x[0] then Array.zeroCreate count else x))
            else
                constant (Array.sum logs)
        | unlike ->
            let outputs = constant 0.0

            for rows in [ Vectors.indicesWhere count (fun i -> pattern i = pattern 0); unlike ] do
                for output, part in Array.zip outputs (masses law events (Array.map (Vectors.gather rows) hazards)) do
                    for k in 0 .. rows.Length - 1 do
                        output[rows[k]] <- part[k]

            outputs

/// The log probability of an event of each member.
let mass (law: FittedLaw) (first: Event, hazards1: Varying) (second: Event, hazards2: Varying) : Varying =
    let count = max hazards1.Values.Length hazards2.Values.Length

    let outputs =
        masses law [| first; second |] [| for x in [ hazards1; hazards2 ] -> Vectors.tabulate count (fun i -> x[i]) |]

    Varying.ofParts
        outputs[0]
        (hazards1 :: hazards2 :: law.Theta
         |> List.mapi (fun k part -> outputs[k + 1], part))

let private anything: Event * Varying = Anything, Varying.constant 0.0

/// A family's mass may come from a subtraction, whose rounding would swamp a ratio to a rarer condition than this.
let private rarest: float = log 1e-10

/// A probability over that of its condition.
let ratio (joint: Varying) (condition: Varying) : Varying =
    Varying.subtract
        joint
        (if condition.Value > rarest then
             condition
         else
             Varying.constant nan)

/// A step this small, on either scale, is as good as a point, and a difference across it would cancel.
let private negligibleStep = 1e-4

/// The survival of member `target` to its log cumulative hazards, given the other's history.
let given (law: FittedLaw) (target: int) (history: History) : Varying -> Varying =
    let at = law.LogHazard(1 - target, history.Time)

    let both (condition: Event * Varying) (outcome: Event * Varying) : Varying =
        if target = 1 then
            mass law condition outcome
        else
            mass law outcome condition

    let withCondition: Event * Varying -> Varying =
        match history with
        | History.After _ -> both (After, at)
        | History.By _ -> both (By, at)
        | History.At time ->
            let before = law.LogHazardsBefore(1 - target, [| time |])

            if
                at.Value - before.Value > negligibleStep
                || exp at.Value - exp before.Value > negligibleStep
            then
                fun outcome -> Varying.logSubtract (both (After, before) outcome) (both (After, at) outcome)
            elif min at.Value -(exp at.Value) < rarest then
                both (At, Varying.constant infinity)
            else
                both (At, at)

    let condition = withCondition anything
    fun hazards -> ratio (withCondition (After, hazards)) condition

/// The first member's own survival. With a susceptible share p it is 1 − p F0.
let first (law: FittedLaw) (hazards: Varying) : Varying =
    if law.Model.HasShare then
        Varying.add (Varying.log law.Susceptible) (mass law (By, hazards) anything)
        |> Varying.logSubtract (Varying.constant 0.0)
    else
        mass law (After, hazards) anything

let second (law: FittedLaw) (hazards: Varying) : Varying = mass law anything (After, hazards)
