/// What is predicted of one gap that follows another.
module internal Copula.Model.SequentialForecast

let private outlooks (first: History) (second: History) : (Awaited * Probability) list =
    if first.IsAfter && second <> History.After 0.0 then
        Fail.badInput
            "That `History` cannot happen: the second time starts at the first event. Until then its history is 0+."

    Forecasts.ofPairs.Outlooks first second
    |> List.filter (fun (awaited, _) -> awaited.IsFirst || awaited.IsSecond)

/// Lin, Sun and Ying (1999). Without covariates each scaled time stands for one time: the earliest that has it.
let private weighted (pairs: Pairs) (scaled: Times[]) : LandmarkTable =
    let horizon = WeightedGaps.Horizon pairs

    let unscaled: (float -> float)[] =
        (scaled, pairs.Members)
        ||> Array.map2 (fun times one ->
            let keys, values =
                Array.sort (Landmarks.eventTimes times), Array.sort (Landmarks.eventTimes one.Times)

            fun key ->
                if key = 0.0 then
                    0.0
                else
                    values[Sorting.countBelow keys key])

    let curve (cut: float) : float[] -> (float * float)[] =
        let firstBy = unscaled[0] cut
        let gaps = WeightedGaps(pairs, firstBy)
        let weights = Vectors.tabulate gaps.Starts.Length gaps.Weight
        let total = Array.sum weights

        Array.map (fun time ->
            let gap = unscaled[1] time
            let beyond = Vectors.tabulate weights.Length (fun k -> gaps.WeightBeyond(gap, k))
            let survival = min 1.0 (Array.sum beyond / total)
            Vectors.addScaled -survival weights beyond

            if weights.Length < Landmarks.fewest || firstBy + gap >= horizon then
                nan, nan
            elif survival = 0.0 || survival > 1.0 - 1e-9 then
                survival, total * total / Vectors.dot weights weights
            else
                survival, survival * (1.0 - survival) * total * total / Vectors.dot beyond beyond)

    Landmarks.table
        Probability.SecondGivenFirstBy
        (Landmarks.eventTimes scaled[0], Landmarks.eventTimes scaled[1])
        curve

/// A gap's censoring depends on the first time, so Kaplan-Meier's curve holds only among first events that are alike.
let private landmarks (pairs: Pairs) (scaled: Times[]) : Result<LandmarkTable list, string> =
    Ok
        [
            Landmarks.amongNearest
                Probability.SecondGivenFirstAt
                (scaled[0], scaled[1])
                (Landmarks.eventTimes scaled[1])
            if pairs.Members |> Array.forall _.Covariates.IsPlain then
                weighted pairs scaled
        ]

let ofPairs: Forecast =
    { Forecasts.ofPairs with
        Outlooks = outlooks
        SecondFollows = true
        Landmarks = landmarks
    }

let ofManyGaps: Forecast =
    { Forecasts.ofClusters with
        Outlooks = outlooks
        SecondFollows = true
        WhyNotGiven =
            fun given ->
                if List.forall snd given then
                    None
                else
                    Some "The gaps in `Given` come before the one predicted, so none of them can be censored."
    }
