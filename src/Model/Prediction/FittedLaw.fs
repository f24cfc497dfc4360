namespace Copula.Model

open System
open System.Collections.Concurrent

/// One member's covariates, as the model's numeric columns.
[<RequireQualifiedAccess>]
type internal MemberValues = { Columns: float list; Stratum: int }

/// What the rows of one prediction have in common under one model.
[<Sealed>]
type internal SharedWork(model: SavedModel) =
    let made = ConcurrentDictionary<obj, obj>()
    let mutable room = 2000

    member _.Model: SavedModel = model
    member val Starts: int[] = Layout.starts model

    /// An array in a key is told by its identity.
    member _.Get(key: obj, make: unit -> 'T) : 'T =
        match made.TryGetValue key with
        | true, value -> unbox value
        | _ when room <= 0 -> make ()
        | _ ->
            room <- room - 1
            unbox (made.GetOrAdd(key, box (make ())))

/// A baseline's log cumulative hazard at some times.
module internal Baselines =
    let ofSteps (covariance: float[][]) (first: int) (curve: StepCurve) (hazards: float[]) : Varying =
        let places =
            hazards
            |> Array.map (fun hazard ->
                if hazard = 0.0 || hazard = infinity then
                    struct (-1, 0.0, 0.0)
                else
                    let passed, share = StepCurves.locate curve hazard
                    let knot = first + passed

                    let rise =
                        if passed = 0 then
                            covariance[knot][knot]
                        else
                            covariance[knot][knot] + covariance[knot - 1][knot - 1]
                            - 2.0 * covariance[knot][knot - 1]

                    struct (knot, share, sqrt (max rise 0.0)))

        let add (weights: float[]) (gradient: Gradient) : unit =
            for i in 0 .. weights.Length - 1 do
                let struct (knot, share, spread) = places[i]

                if weights[i] <> 0.0 && knot >= 0 then
                    let weight = weights[i] / hazards[i]
                    gradient.Slopes[knot] <- gradient.Slopes[knot] + weight * share

                    if knot > first then
                        gradient.Slopes[knot - 1] <- gradient.Slopes[knot - 1] + weight * (1.0 - share)

                    if share < 1.0 then
                        gradient.AddBridge(float knot + share, weight * spread)

        {
            Values = Array.map log hazards
            AddSlopes = add
        }

    /// The same for a member with this linear predictor.
    let ofSmooth
        (estimates: float[])
        (first: int)
        (distribution: Distribution)
        (eta: Varying)
        (times: float[])
        : Varying =
        let working = Array.sub estimates first distribution.Parameters.Length

        let outputs =
            times
            |> Array.map (fun time ->
                if time = 0.0 then
                    [| -infinity |]
                else
                    distribution.Slopes working time eta.Value)

        let add (weights: float[]) (gradient: Gradient) : unit =
            let mutable onEta = 0.0

            for i in 0 .. weights.Length - 1 do
                if weights[i] <> 0.0 && Double.IsFinite(outputs[i][0]) then
                    onEta <- onEta + weights[i] * outputs[i][1]

                    for k in 0 .. working.Length - 1 do
                        gradient.Slopes[first + k] <- gradient.Slopes[first + k] + weights[i] * outputs[i][k + 2]

            eta.AddSlopes [| onEta |] gradient

        {
            Values = outputs |> Array.map Array.head
            AddSlopes = add
        }

/// The law that a saved model gives to members with these covariates. Every prediction is a function of it.
[<Sealed>]
type internal FittedLaw(shared: SharedWork, profiles: MemberValues[], dependence: float list) =
    let model, starts = shared.Model, shared.Starts

    let linear (first: int) (weights: float[]) : Varying =
        {
            Values = [| Vectors.dot weights (Array.sub model.Estimates first weights.Length) |]
            AddSlopes =
                fun outer gradient ->
                    for k in 0 .. weights.Length - 1 do
                        gradient.Slopes[first + k] <- gradient.Slopes[first + k] + outer[0] * weights[k]
        }

    let estimate (i: int) : Varying = linear i [| 1.0 |]

    let centred (covariates: SavedCovariates) (columns: float list) : float[] =
        Array.map2 (-) (Array.ofList columns) covariates.Centres

    let predictors =
        profiles
        |> Array.mapi (fun m profile ->
            linear
                (starts[model.MarginOf m + 1] - profile.Columns.Length)
                (centred model.Members[min m 1].Covariates profile.Columns))

    /// Each member's own baseline, where its estimates start, and the end of its follow-up.
    let baselines =
        profiles
        |> Array.mapi (fun m profile ->
            match snd model.Margins[model.MarginOf m] with
            | SavedBaseline.Stratified strata ->
                SavedBaseline.Steps(fst strata[profile.Stratum]),
                starts[model.MarginOf m]
                + (Array.take profile.Stratum strata |> Array.sumBy (fst >> _.KnotCount)),
                snd strata[profile.Stratum]
            | baseline -> baseline, starts[model.MarginOf m], model.Members[min m 1].LastTime)

    let strata = [ for profile in profiles -> profile.Stratum ]

    let logHazards (m: int) (isBefore: bool) (start: float) (ahead: float[]) : Varying =
        let baseline, first, _ = baselines[m]

        let at (eta: Varying) : Varying =
            let times = ahead |> Array.map ((+) start)

            match baseline with
            | SavedBaseline.Smooth distribution -> Baselines.ofSmooth model.Estimates first distribution eta times
            | SavedBaseline.Steps curve ->
                let hazards =
                    times |> Array.map (StepCurves.at curve >> if isBefore then fst else snd)

                Varying.add (Baselines.ofSteps model.Covariance first curve hazards) eta
            | SavedBaseline.Stratified _ -> invalidOp "A member has one stratum."

        // Under proportional hazards the rows share the baseline at these times.
        let common () : Varying option =
            let zero, one = at (Varying.constant 0.0), at (Varying.constant 1.0)

            if Array.exists2 (fun low high -> abs (high - low - 1.0) > 1e-10) zero.Values one.Values then
                None
            else
                Some zero

        match
            (if ahead.Length = 1 then
                 None
             else
                 shared.Get((first, isBefore, start, ahead), common))
        with
        | Some zero -> Varying.add zero predictors[m]
        | None -> at predictors[m]

    /// A probability that would underflow is zero.
    let settled (hazards: Varying) : Varying =
        let settle (x: float) : float =
            if x > log 700.0 then infinity
            elif x < -700.0 then -infinity
            else x

        { hazards with
            Values = Vectors.tabulate hazards.Values.Length (fun i -> settle hazards.Values[i])
        }

    /// The law at the covariates' means, in these strata.
    static member AtCentres(model: SavedModel, strata: int list) : FittedLaw =
        let profile (one: SavedMember) (stratum: int) : MemberValues =
            {
                MemberValues.Columns = List.ofArray one.Covariates.Centres
                Stratum = stratum
            }

        FittedLaw(
            SharedWork model,
            Array.map2 profile model.Members (Array.ofList strata),
            List.ofArray model.Dependence.Centres
        )

    member _.Model: SavedModel = model

    /// The numeric columns of the first member, of the second, and of the dependence.
    member _.Columns: float list[] =
        [| profiles[0].Columns; profiles[1].Columns; dependence |]

    /// The same with these members of a cluster as the first and the second.
    member _.Pair(first: int, second: int) : FittedLaw =
        FittedLaw(shared, [| profiles[first]; profiles[second] |], dependence)

    /// The copula's parameters.
    member val Theta: Varying list =
        List.init model.Family.Size (fun k ->
            if not model.HasLink then
                estimate k
            elif k > 0 then
                estimate (model.Dependence.Names.Length + k)
            else
                let eta = linear 0 (Array.append [| 1.0 |] (centred model.Dependence dependence))
                let value, slope = Layout.link model.Family eta.Value
                Varying.ofParts [| value |] [ [| slope |], eta ])

    /// The share of people that the margins and the copula describe, if the model has one.
    member _.Susceptible: Varying = estimate (Array.last starts)

    /// A member's log cumulative hazard at some times after a start. A step curve is held past its end.
    member _.LogHazards(m: int, start: float, ahead: float[]) : Varying =
        settled (logHazards m false start ahead)

    member this.LogHazard(m: int, time: float) : Varying = this.LogHazards(m, 0.0, [| time |])

    /// The same just before each time.
    member _.LogHazardsBefore(m: int, times: float[]) : Varying = settled (logHazards m true 0.0 times)

    /// A member's baseline and the end of its follow-up; with strata, those of its own.
    member _.Baseline(m: int) : SavedBaseline * float =
        let baseline, _, last = baselines[m]
        baseline, last

    /// Work that depends on the baselines alone, and so is done once for all the rows of the same strata.
    member _.Shared(key: obj, make: unit -> 'T) : 'T = shared.Get((key, strata), make)

    /// The standard error of one number, by the delta method.
    member _.StandardError(quantity: Varying) : float =
        let gradient = Gradient model.Covariance
        quantity.AddSlopes [| 1.0 |] gradient
        sqrt (gradient.Variance())
