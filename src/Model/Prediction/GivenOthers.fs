/// One member's survival, given what has happened to others of its cluster. With d events among them and s = Σ φ(S)
/// over them all, it is ψ⁽ᵈ⁾(s + φ(S(t)))/ψ⁽ᵈ⁾(s). It is member 0 of the law, and the others follow.
module internal Copula.Model.GivenOthers

open System

/// The others that matter, with their places in the law: in a chain only the last.
let private relevant (model: SavedModel) (given: (float * bool) list) : (int * (float * bool)) list =
    let all = given |> List.mapi (fun k other -> k + 1, other)

    if model.Structure = Some Structure.Serial then
        [ List.last all ]
    else
        all

let require (model: SavedModel) (given: (float * bool) list) : unit =
    model.Forecast.WhyNotGiven given |> Option.iter Fail.badInput

    Require.none
        [
            given.Length >= ClusterAssembly.largest, $"`Given` takes at most {ClusterAssembly.largest - 1} times."
            given
            |> List.exists (fun (time, _) -> not (time >= 0.0 && Double.IsFinite time)),
            "A time in `Given` must be finite and cannot be negative."
        ]

/// A function of x and the copula's parameters, from columns of its values and slopes at finite x. At an infinite x it
/// is `limit x`.
let private apply
    (law: FittedLaw)
    (limit: float -> float)
    (columns: float[] -> float[] -> float[][])
    (x: Varying)
    : Varying =
    let outputs =
        columns
            (x.Values
             |> Array.map (fun value -> if Double.IsFinite value then value else 0.0))
            [| for parameter in law.Theta -> parameter.Value |]

    for i in Vectors.indicesWhere x.Values.Length (fun i -> not (Double.IsFinite x[i])) do
        outputs
        |> Array.iteri (fun k column -> column[i] <- if k = 0 then limit x[i] else 0.0)

    Varying.ofParts outputs[0] (x :: law.Theta |> List.mapi (fun k part -> outputs[k + 1], part))

/// log φ(S) at log cumulative hazards.
let private logPhi (law: FittedLaw) : Varying -> Varying =
    let family = law.Model.Family

    let build (x: Formula[]) (theta: Formula[]) : Formula[] =
        let value = (family.Spec.Generator.Value theta).LogPhi -(exp x[0])
        Array.append [| value |] (Array.append x theta |> Array.map (fun by -> Calculus.derivative by value))

    apply law id (fun x theta -> family.Kernels.Map(build, [| x |], theta))

let private logAdd (a: Varying) (b: Varying) : Varying =
    (a, b)
    ||> Varying.combine (fun _ x y ->
        if Double.IsInfinity(max x y) then
            struct (max x y, 0.0, 0.0)
        else
            let sum = Special.logAddExp x y
            struct (sum, exp (x - sum), exp (y - sum)))

/// Another member's log cumulative hazard. An event is halfway up its step, as in the fit.
let private position (law: FittedLaw) (m: int, (time: float, isEvent: bool)) : Varying =
    let before, at = law.LogHazardsBefore(m, [| time |]), law.LogHazard(m, time)

    if isEvent && at.Value = infinity then
        before
    elif isEvent then
        Varying.subtract (logAdd before at) (Varying.constant (log 2.0))
    else
        at

/// The log of the survival to log cumulative hazards.
let survival (law: FittedLaw) (given: (float * bool) list) : Varying -> Varying =
    let family, others = law.Model.Family, relevant law.Model given
    Dimension.require (others.Length + 1) family [| for parameter in law.Theta -> parameter.Value |]

    match others with
    | [ m, (time, isEvent) ] ->
        Probabilities.given (law.Pair(m, 0)) 1 (if isEvent then History.At time else History.After time)
    | _ ->
        let events = others |> List.sumBy (snd >> snd >> Vectors.oneIf)
        let sum = others |> List.map (position law >> logPhi law) |> List.reduce logAdd

        let logDerivative: Varying -> Varying =
            apply law (fun x -> min 0.0 -x) (fun x theta ->
                HighDerivatives.secondOrder family (Sampling.uniform theta) x (Array.create x.Length events))

        let condition =
            if Double.IsFinite sum.Value || (sum.Value < 0.0 && events = 0) then
                logDerivative sum
            else
                Varying.constant nan

        fun hazards -> Varying.subtract (logDerivative (logAdd sum (logPhi law hazards))) condition

/// The ways in which the survival to a time goes beyond the data.
let beyond (law: FittedLaw) (given: (float * bool) list) (time: float) : Extrapolation.Reason list =
    [
        for m, (other, _) in relevant law.Model given do
            yield! Extrapolation.at (law.Pair(m, 0)) (other, time) Probability.SecondGivenFirstAt
    ]
