namespace Copula.Model

/// A function of the fitted law.
[<NoEquality; NoComparison>]
type internal LawQuantity =
    {
        /// Under one model. A time that is never reached is infinite.
        Estimate: FittedLaw -> Estimate option
        /// From the data alone, if one of these tables has it.
        Landmark: LandmarkTable list -> FittedLaw -> Estimate option
        /// The ways in which it goes beyond the data, given its value.
        Beyond: FittedLaw -> float -> Extrapolation.Reason list
    }

/// The one path from a quantity to its interval.
module internal Quantities =
    let private finite (estimate: Estimate) : Estimate option =
        let bounded: float option -> float option = Option.filter System.Double.IsFinite

        if System.Double.IsFinite estimate.Value then
            Some
                { estimate with
                    StandardError = bounded estimate.StandardError
                    Upper = bounded estimate.Upper
                }
        else
            None

    /// Its value under the leading law, with an interval over the others and out to the landmark's.
    let private evaluate
        (z: float)
        (tables: LandmarkTable list)
        (laws: (FittedLaw * float) list)
        (quantity: LawQuantity)
        : PredictedValue * Extrapolation.Reason list =
        let law = fst laws.Head
        let leader = quantity.Estimate law

        let reasons =
            quantity.Beyond law (leader |> Option.fold (fun _ one -> one.Value) nan)

        let usable =
            leader
            |> Option.filter (fun _ -> not (reasons |> List.exists _.LeavesNoEstimate))

        let spanned =
            usable
            |> Option.map (fun estimate ->
                match
                    [
                        for other, share in laws.Tail do
                            for one in Option.toList (quantity.Estimate other) -> one, share
                    ]
                with
                | [] -> estimate
                | others -> Spanning.families z estimate others)

        // A fact, such as survival to time zero, needs no second opinion.
        let landmark =
            usable
            |> Option.filter (fun estimate -> estimate.StandardError <> Some 0.0)
            |> Option.bind (fun _ -> quantity.Landmark tables law)

        let joined = Option.map2 (Spanning.withLandmark z) spanned landmark

        {
            PredictedValue.Value = joined |> Option.map fst |> Option.orElse spanned |> Option.bind finite
            Landmark = Option.bind finite landmark
            Differs = Option.exists snd joined
            Extrapolated = reasons |> List.exists (fun reason -> not reason.IsMostlyCured)
        },
        reasons

    /// For each row, each quantity and the ways in which it goes beyond the data. Rows that are alike are worked out once.
    let ofRows
        (z: float)
        (saved: SavedFit)
        (subjects: Subjects)
        (quantities: LawQuantity[])
        : (PredictedValue * Extrapolation.Reason list)[][] =
        let models = [ for model, share in saved.Models -> SharedWork model, share ]
        let places = System.Collections.Generic.Dictionary HashIdentity.Structural
        let firsts = ResizeArray<int>()

        let kinds =
            Array.init subjects.Count (fun row ->
                let values = subjects.Values row

                if places.TryAdd(values, firsts.Count) then
                    firsts.Add row

                places[values])

        let results =
            Execution.map Execution.defaults "" firsts.Count (fun kind ->
                let members, dependence = subjects.Values firsts[kind]

                let laws =
                    [ for shared, share in models -> FittedLaw(shared, members, dependence), share ]

                quantities |> Array.map (evaluate z saved.Tables laws))

        kinds |> Array.map (Array.get results)

    /// The log of a probability at a point.
    let logAt
        (given: (float * bool) list)
        (law: FittedLaw)
        (time1: float, time2: float)
        (probability: Probability)
        : Varying =
        let hazard (m: int) : Varying =
            law.LogHazard(m, (if m = 0 then time1 else time2))

        let ofSurvivors (history: History) : Varying =
            let survival = Probabilities.given law 1 history
            Probabilities.ratio (survival (law.LogHazard(1, max time1 time2))) (survival (law.LogHazard(1, time1)))

        match probability with
        | Probability.First -> Probabilities.first law (hazard 0)
        | Probability.Second -> Probabilities.second law (hazard 1)
        | Probability.Joint -> Probabilities.mass law (Probabilities.After, hazard 0) (Probabilities.After, hazard 1)
        | Probability.SecondGivenFirstAt -> Probabilities.given law 1 (History.At time1) (hazard 1)
        | Probability.SecondGivenFirstBy -> Probabilities.given law 1 (History.By time1) (hazard 1)
        | Probability.SecondGivenFirstAfter -> Probabilities.given law 1 (History.After time1) (hazard 1)
        | Probability.FirstGivenSecondAt -> Probabilities.given law 0 (History.At time2) (hazard 0)
        | Probability.FirstGivenSecondBy -> Probabilities.given law 0 (History.By time2) (hazard 0)
        | Probability.FirstGivenSecondAfter -> Probabilities.given law 0 (History.After time2) (hazard 0)
        | Probability.FirstGivenOthers -> GivenOthers.survival law given (hazard 0)
        | Probability.Incidence -> Incidence.cumulative law time1
        | Probability.SecondGivenFirstSeenAt -> ofSurvivors (History.At time1)
        | Probability.SecondGivenNeitherBy -> ofSurvivors (History.After time1)

    /// A probability at a point.
    let probability
        (z: float)
        (given: (float * bool) list)
        (time1: float, time2: float as point)
        (probability: Probability)
        : LawQuantity =
        let condition, time =
            if
                probability.Target = 0
                || not (probability.Involves 1)
                || probability.IsIncidence
            then
                time2, time1
            else
                time1, time2

        let start = if probability.IsOfSurvivors then time1 else 0.0
        let isFact = time <= start && (time1 = 0.0 || not probability.IsJoint)

        {
            Estimate = fun law -> Spanning.probability z 1.0 isFact law (logAt given law point probability)
            Landmark =
                fun tables law ->
                    tables
                    |> List.tryFind (fun table ->
                        table.Of = probability && table.Left.IsSome = probability.IsOfSurvivors)
                    |> Option.bind (
                        Landmark.read law (condition, start) [| max 0.0 (time - start) |]
                        >> Landmark.sum z [| 1.0 |]
                    )
            Beyond =
                fun law _ ->
                    if probability.IsFirstGivenOthers then
                        GivenOthers.beyond law given time1
                    else
                        Extrapolation.at law point probability
        }
