namespace Copula.Model

/// A probability about the two times T1 and T2, at a point (t1, t2).
[<RequireQualifiedAccess>]
type Probability =
    /// Pr(T1 > t1).
    | First
    /// Pr(T2 > t2).
    | Second
    /// Pr(T1 > t1, T2 > t2).
    | Joint
    /// Pr(T2 > t2 | T1 = t1).
    | SecondGivenFirstAt
    /// Pr(T2 > t2 | T1 ≤ t1).
    | SecondGivenFirstBy
    /// Pr(T2 > t2 | T1 > t1).
    | SecondGivenFirstAfter
    /// Pr(T1 > t1 | T2 = t2).
    | FirstGivenSecondAt
    /// Pr(T1 > t1 | T2 ≤ t2).
    | FirstGivenSecondBy
    /// Pr(T1 > t1 | T2 > t2).
    | FirstGivenSecondAfter
    /// Pr(T1 > t1), given what has happened to the others of its cluster, or given the earlier gaps. See `Given`.
    | FirstGivenOthers
    /// Semi-competing times: Pr(T1 ≤ t1, T1 ≤ T2), the cumulative incidence of the first event.
    | Incidence
    /// Semi-competing times: Pr(T2 > t2 | T1 = t1, T2 > t1), as for one who has just relapsed.
    | SecondGivenFirstSeenAt
    /// Semi-competing times: Pr(T2 > t2 | T1 > t1, T2 > t1), as for one who is alive without a relapse.
    | SecondGivenNeitherBy

    /// Whether it depends on the time of member 0 or 1.
    member internal this.Involves(index: int) : bool =
        if index = 0 then
            this <> Second
        else
            this <> First && this <> FirstGivenOthers

    /// Whether its condition holds that the second event had not come by the first time.
    member internal this.IsOfSurvivors: bool =
        this = SecondGivenFirstSeenAt || this = SecondGivenNeitherBy

    /// Of a conditional probability, the member whose survival it is.
    member internal this.Target: int =
        match this with
        | FirstGivenSecondAt
        | FirstGivenSecondBy
        | FirstGivenSecondAfter -> 0
        | _ -> 1

    /// Those that every design has.
    static member internal General: Probability list =
        [
            First
            Second
            Joint
            SecondGivenFirstAt
            SecondGivenFirstBy
            SecondGivenFirstAfter
            FirstGivenSecondAt
            FirstGivenSecondBy
            FirstGivenSecondAfter
        ]

    static member internal All: Probability list =
        Probability.General
        @ [ Incidence; SecondGivenFirstSeenAt; SecondGivenNeitherBy; FirstGivenOthers ]

    /// On the command line and in files.
    member internal this.Name: string =
        System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(string this)

/// What is known of one member so far.
[<RequireQualifiedAccess>]
type History =
    /// Its event came at this time.
    | At of time: float
    /// Its event came by this time.
    | By of time: float
    /// It was event-free at this time.
    | After of time: float

    member internal this.Time: float =
        match this with
        | At time
        | By time
        | After time -> time

    /// The survival of member 0 or 1, given that this is the other's history.
    member internal this.Conditions(target: int) : Probability =
        match this, target with
        | At _, 0 -> Probability.FirstGivenSecondAt
        | By _, 0 -> Probability.FirstGivenSecondBy
        | After _, 0 -> Probability.FirstGivenSecondAfter
        | At _, _ -> Probability.SecondGivenFirstAt
        | By _, _ -> Probability.SecondGivenFirstBy
        | After _, _ -> Probability.SecondGivenFirstAfter

/// Histories and probabilities.
module internal Histories =
    /// The kind of history that a conditional probability is given.
    let kind (probability: Probability) : History =
        match probability with
        | Probability.SecondGivenFirstAt
        | Probability.FirstGivenSecondAt
        | Probability.SecondGivenFirstSeenAt -> History.At 0.0
        | Probability.SecondGivenFirstBy
        | Probability.FirstGivenSecondBy -> History.By 0.0
        | _ -> History.After 0.0
