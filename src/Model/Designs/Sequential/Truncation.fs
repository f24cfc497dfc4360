/// The truncated model of sequential times (Yilmaz 2009, 4.4): the copula joins the two times of those whose first
/// event comes by Q. To the likelihood that is a cure model, in which the susceptible share is Pr(T1 ≤ Q).
module internal Copula.Model.Truncation

/// Whether the second margin is estimated without the copula, as in her 4.5, and not with it.
let plugsInSecond (plan: Plan) : bool =
    plan.Settings.Truncate.IsSome
    && plan.IsPublished
    && plan.Margins[1].Kind.IsKaplanMeier

let require (pairs: Pairs) (limit: float) : unit =
    let first, horizon = pairs.First.Times, WeightedGaps.Horizon pairs
    let kept = Vectors.indicesWhere pairs.Count (fun i -> first.Right[i] <= limit)

    if not (limit > 0.0 && limit < horizon) then
        Fail.badInput
            $"`Truncate` must be between 0 and the longest follow-up, {Text.number horizon}, not {Text.number limit}."
    elif kept.Length < 3 || not (Array.exists pairs.Second.Times.IsEvent kept) then
        Fail.badInput
            $"""`Truncate = {Text.number limit}` leaves {Text.count kept.Length "first event"}; at least 3 are needed, and a second event after one of them. Choose a later time."""

let private censorAt (limit: int -> float) (times: Times) : Times =
    Times.Censored(
        Vectors.tabulate times.Count (fun i -> min times.Left[i] (limit i)),
        fun i -> times.Right[i] <= limit i && times.IsEvent i
    )

/// The pairs as the model sees them: a first time past Q is censored there, and nothing is known of its second.
/// A second margin that is estimated alone ends where the follow-up of someone who started at Q does.
let apply (plan: Plan) (pairs: Pairs) : Pairs =
    match plan.Settings.Truncate with
    | None -> pairs
    | Some limit ->
        let first = censorAt (fun _ -> limit) pairs.First.Times

        let longest =
            if plugsInSecond plan then
                WeightedGaps.Horizon pairs - limit
            else
                infinity

        pairs.WithTimes(first, censorAt (fun i -> if first.IsEvent i then longest else 0.0) pairs.Second.Times)

/// Schaubel and Cai's estimate of the second of two sequential times, given that the first came by `limit`
/// (Yilmaz 2009, 4.37).
let schaubelCai (pairs: Pairs) (limit: float) (margin: Margin) (data: MarginData) : MarginModel =
    let risk = RiskSets.ofTimes data.Times

    let times, hazard =
        WeightedGaps(pairs, limit).SchaubelCai(Array.last risk.EventTimes)

    let knowledge (i: int) : Knowledge =
        if data.Times.IsEvent i then Knowledge.Exact
        elif risk.Step[i] > 0 then Knowledge.After
        else Knowledge.Nothing

    MarginModel.known margin data (Baseline.Steps(times, hazard)) knowledge (fun _ i ->
        -Special.expm1(-hazard[risk.Step[i]]))
