/// One member's survival, given what has happened to others of its cluster. With d events among them and s = Σ φ(S)
/// over them all, it is ψ⁽ᵈ⁾(s + φ(S(t)))/ψ⁽ᵈ⁾(s).
module internal Copula.Model.GivenOthers

open System

/// The places among `given` of the others that matter: in a chain only the last.
let private relevant (model: SavedModel) (given: (float * bool) list) : int list =
    if model.Structure = Some Structure.Serial then
        [ given.Length - 1 ]
    else
        [ 0 .. given.Length - 1 ]

let require (model: SavedModel) (given: (float * bool) list) : unit =
    let design = Designs.find model.Design

    Require.none
        [
            not (
                design.Takes
                |> List.exists (fun feature -> feature.Name = ManyMembers.size.Name)
            ),
            "`Given` is for a fit of clusters or of recurrent gaps. For pairs, ask for first-given-second-at or first-given-second-after."
            given.Length >= ClusterAssembly.largest, $"`Given` takes at most {ClusterAssembly.largest - 1} times."
            given
            |> List.exists (fun (time, _) -> not (time >= 0.0 && Double.IsFinite time)),
            "A time in `Given` must be finite and cannot be negative."
            design.Horizon.IsSome && not (List.forall snd given),
            "The gaps in `Given` come before the one predicted, so none of them can be censored."
        ]

/// log φ(S), and its slopes in the log cumulative hazard and in the parameters.
let private logPhi (family: Family) (theta: float[]) (logHazard: float) : float[] =
    let build (x: Formula[]) : Formula[] =
        let value = (family.Spec.Generator.Value x[1..]).LogPhi -(exp x[0])
        Array.append [| value |] (x |> Array.map (fun by -> Calculus.derivative by value))

    family.Kernels.At(build, Array.append [| logHazard |] theta)

/// A member's log cumulative hazard, and its slopes in some arguments. An event is halfway up its step, as in the fit.
let private position (isEvent: bool) (before: Argument, at: Argument) : float * (Argument * float) list =
    if isEvent && at.Value = infinity then
        before.Value, [ before, 1.0 ]
    elif isEvent && before.Value < at.Value then
        let sum = Special.logAddExp before.Value at.Value
        sum - log 2.0, [ for own in [ before; at ] -> own, exp (own.Value - sum) ]
    else
        at.Value, [ at, 1.0 ]

/// The log of the probability, and its standard error. `values` has the member as its second, beside each other.
let private logged
    (model: SavedModel)
    (values: SubjectValues list)
    (given: (float * bool) list)
    (time: float)
    : float * float =
    let family, arguments = model.Family, values.Head

    let theta, events =
        arguments.Theta |> Array.map _.Value, given |> List.sumBy (snd >> Vectors.oneIf)

    let others =
        List.map2 (fun (own: SubjectValues) (time, isEvent) -> position isEvent (own.LogHazards(0, time))) values given
        |> List.filter (fun (logHazard, _) -> logHazard <> -infinity)

    let own = position false (arguments.LogHazards(1, time))

    match others with
    | _ when others |> List.exists (fst >> Double.IsFinite >> not) -> nan, nan
    | [] when events > 0 -> nan, nan
    | _ when Double.IsInfinity(fst own) -> -(exp (fst own)), nan
    | _ ->
        let members =
            own :: others
            |> List.map (fun (logHazard, slopes) -> logPhi family theta logHazard, slopes)

        let total =
            List.fold (fun sum (phi: float[], _) -> Special.logAddExp sum phi[0]) -infinity

        let x = [| total members; total members.Tail |]

        let g =
            HighDerivatives.secondOrder
                family
                (Sampling.uniform theta)
                (x |> Array.map (fun sum -> if sum = -infinity then -700.0 else sum))
                [| events; events |]

        let onPhi (k: int) (phi: float[]) : float =
            g[1][0] * exp (phi[0] - x[0])
            - (if k = 0 then 0.0 else g[1][1] * exp (phi[0] - x[1]))

        let slopes =
            [
                for k, (phi, onHazard) in List.indexed members do
                    for argument, slope in onHazard -> onPhi k phi * phi[1] * slope, argument
                for j, parameter in Array.indexed arguments.Theta ->
                    g[2 + j][0] - g[2 + j][1]
                    + List.sum (members |> List.mapi (fun k (phi, _) -> onPhi k phi * phi[2 + j])),
                    parameter
            ]
            |> List.filter (fst >> (<>) 0.0)

        g[0][0] - g[0][1], sqrt (arguments.Variance slopes)

/// The estimate at each time for one row of covariates, and the ways in which it goes beyond the data.
let at
    (model: SavedModel)
    (quantile: float)
    (subjects: Subjects)
    (row: int)
    (all: (float * bool) list)
    : float -> Lazy<Estimate option> * Extrapolation.Reason list =
    let given, pairs =
        List.unzip [ for k in relevant model all -> all[k], subjects.Pair(k + 1, 0) ]

    let values = pairs |> List.map (fun own -> SubjectValues(model, own, row))

    let outside =
        pairs |> List.map (fun own -> Extrapolation.ofCovariates model own row)

    Dimension.require (given.Length + 1) model.Family (values.Head.Theta |> Array.map _.Value)

    fun time ->
        let estimate () : Estimate option =
            match given with
            | [ other, isEvent ] ->
                Probabilities.at
                    model
                    quantile
                    values.Head
                    (other, time)
                    (if isEvent then
                         Probability.SecondGivenFirstAt
                     else
                         Probability.SecondGivenFirstAfter)
            | _ -> logged model values given time ||> Probabilities.estimate quantile (time = 0.0)

        lazy (estimate ()),
        [
            for own, beyond, (other, _) in List.zip3 values outside given do
                yield! Extrapolation.at model own beyond (other, time) Probability.SecondGivenFirstAt
        ]
