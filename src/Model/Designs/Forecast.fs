namespace Copula.Model

/// What a design predicts, and which estimates from the data alone can be set beside that.
[<NoEquality; NoComparison>]
type internal Forecast =
    {
        /// The probabilities that are given if none is named. The general ones can always be named.
        Probabilities: Probability list
        /// Whether a probability at a point counts first events that could never be seen.
        CountsUnseen: float * float -> Probability -> bool
        /// What to say of the first time, wherever its own survival is shown.
        FirstNotes: string list
        /// The times that lie ahead after two histories, each with the probability that its curve is a ratio of. It
        /// refuses a history that cannot happen.
        Outlooks: History -> History -> (Awaited * Probability) list
        /// Whether the second time starts at the first event.
        SecondFollows: bool
        /// Why one member cannot be predicted from these others.
        WhyNotGiven: (float * bool) list -> string option
        /// From right-censored pairs and their times on the scale of the fitted margins; or why none is valid.
        Landmarks: Pairs -> Times[] -> Result<LandmarkTable list, string>
    }

/// The forecasts of times that run side by side.
module internal Forecasts =
    let private outlooks (first: History) (second: History) : (Awaited * Probability) list =
        [
            if first.IsAfter then
                Awaited.First, second.Conditions 0
            if second.IsAfter then
                Awaited.Second, first.Conditions 1
            if first.IsAfter && second.IsAfter then
                Awaited.Earlier, Probability.Joint
                Awaited.Later, Probability.Joint
        ]

    /// Censoring hides more of the late events than of the early, so each is weighted by its chance of being seen.
    let private eventBy (probability: Probability) (condition: Times, outcome: Times) : LandmarkTable =
        let censoring = KaplanMeier.ofCensoring condition

        let weight (i: int) : float =
            1.0 / KaplanMeier.at censoring (System.Math.BitDecrement condition.Left[i])

        Landmarks.table probability (Landmarks.eventTimes condition, Landmarks.eventTimes outcome) (fun cut ->
            Landmarks.events condition
            |> Array.filter (fun i -> condition.Left[i] <= cut)
            |> Landmarks.kaplanMeier weight outcome)

    let private landmarks (pairs: Pairs) (scaled: Times[]) : Result<LandmarkTable list, string> =
        Ok
            [
                for target in [ 1; 0 ] do
                    let condition, outcome as times = scaled[1 - target], scaled[target]
                    Landmarks.amongNearest ((History.At 0.0).Conditions target) times (Landmarks.eventTimes outcome)
                    eventBy ((History.By 0.0).Conditions target) times

                    Landmarks.table
                        ((History.After 0.0).Conditions target)
                        (Landmarks.eventTimes condition, Landmarks.eventTimes outcome)
                        (Landmarks.after condition >> Landmarks.kaplanMeier (fun _ -> 1.0) outcome)
                if pairs.Members |> Array.forall _.Covariates.IsPlain then
                    for awaited in [ Awaited.Earlier; Awaited.Later ] do
                        Landmarks.ofBoth (pairs.First.Times, pairs.Second.Times) awaited
            ]

    let ofPairs: Forecast =
        {
            Probabilities = Probability.General
            CountsUnseen = fun _ _ -> false
            FirstNotes = []
            Outlooks = outlooks
            SecondFollows = false
            WhyNotGiven =
                fun _ ->
                    Some
                        "`Given` is for a fit of clusters or of recurrent gaps. For pairs, ask for first-given-second-at or first-given-second-after."
            Landmarks = landmarks
        }

    let ofClusters: Forecast =
        { ofPairs with
            WhyNotGiven = fun _ -> None
            Landmarks = fun _ _ -> Error "the data are not independent pairs"
        }
