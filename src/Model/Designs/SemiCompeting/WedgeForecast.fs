/// What is predicted where the second event ends follow-up for the first, so that only the wedge T1 ≤ T2 is seen.
module internal Copula.Model.WedgeForecast

let private leavesWedge (time1: float, time2: float) (probability: Probability) : bool =
    match probability with
    | Probability.Second
    | Probability.Incidence
    | Probability.SecondGivenFirstSeenAt
    | Probability.SecondGivenNeitherBy -> false
    | Probability.Joint
    | Probability.FirstGivenSecondAt
    | Probability.FirstGivenSecondAfter -> time1 > time2
    | _ -> time1 > 0.0

let private outlooks (first: History) (second: History) : (Awaited * Probability) list =
    match first with
    | _ when not second.IsAfter ->
        Fail.badInput "Nothing lies ahead of that `History`: the second event ends follow-up for both times."
    | _ when first.Time > second.Time ->
        Fail.badInput
            $"That `History` cannot happen: whoever was followed for the first event until {Text.number first.Time} was free of the second until then too. Both times run from one origin."
    | History.At _ -> [ Awaited.Second, Probability.SecondGivenFirstSeenAt ]
    | History.By _ -> [ Awaited.Second, Probability.SecondGivenFirstBy ]
    | History.After time ->
        [
            Awaited.Second, Probability.SecondGivenNeitherBy
            if time = second.Time then
                Awaited.Earlier, Probability.Joint
        ]

/// The time left to the second event: from the first event, or from the cut among those who have reached it.
let private landmarks (pairs: Pairs) (_: Times[]) : Result<LandmarkTable list, string> =
    let first, second = pairs.First.Times, pairs.Second.Times

    let fromCut (probability: Probability) (group: float -> int[]) : LandmarkTable =
        Landmarks.table
            probability
            (Landmarks.eventTimes first, Landmarks.eventTimes second)
            (Landmarks.left second group)

    if pairs.Members |> Array.forall _.Covariates.IsPlain then
        let gaps, seen =
            Times.Censored(Array.map2 (-) second.Left first.Left, second.IsEvent), Landmarks.events first

        let ofSecond =
            [
                Landmarks.amongNearest
                    Probability.SecondGivenFirstSeenAt
                    (first, gaps)
                    (Landmarks.eventTimes (gaps.Take seen))
                fromCut Probability.SecondGivenNeitherBy (Landmarks.after first)
                fromCut Probability.SecondGivenFirstBy (fun cut -> seen |> Array.filter (fun i -> first.Left[i] <= cut))
            ]

        Ok
            [
                for table in ofSecond do
                    { table with
                        Left = Some Awaited.Second
                    }
                Landmarks.ofBoth (first, second) Awaited.Earlier
            ]
    else
        Error "semi-competing times with different covariates or strata cannot be pooled"

let rules: Forecast =
    { Forecasts.ofPairs with
        Probabilities =
            [
                Probability.Second
                Probability.Incidence
                Probability.SecondGivenFirstSeenAt
                Probability.SecondGivenNeitherBy
                Probability.First
            ]
        CountsUnseen = leavesWedge
        FirstNotes =
            [
                "T1 by itself is a latent time: its survival is the net curve, as if the second event did not end follow-up. It is not the share who are free of both events."
            ]
        Outlooks = outlooks
        Landmarks = landmarks
    }
