/// The margins of two successive times (Yilmaz 2009, chapter 4). The second is censored by what the first has left
/// of follow-up, so it can only be estimated with the copula.
module internal Copula.Model.SequentialMargins

/// With rank-based margins the cure fraction is not identified. It is fixed so that this share of the
/// susceptible have had their event by the end of follow-up (her 4.6).
let observedShare: float = 0.99

/// The share who have had their first event by the end of follow-up.
let reached (pairs: Pairs) : float =
    1.0 - Array.last (KaplanMeier.fit pairs.First.Times).Survival

let private fixedSusceptible (plan: Plan) (pairs: Pairs) : float option =
    if plan.Settings.Truncate.IsSome then
        Some(reached pairs)
    elif plan.Settings.Cure && plan.Margins[0].IsRankBased then
        let reached, given = reached pairs, plan.Settings.Susceptible

        if given.IsSome && given.Value < reached then
            Fail.badInput
                $"`Susceptible` is {Text.number given.Value}, but Kaplan-Meier's curve already reaches {Text.number reached}."

        Some(defaultArg given (min 1.0 (reached / observedShare)))
    else
        plan.Settings.Susceptible

/// The cumulative hazard of the susceptible, from the curve of all.
let private ofSusceptible (share: float) (fit: StepFit) : float[] =
    if share = 1.0 then
        fit.CumulativeHazard.Value
    else
        let reached = 1.0 - Array.last fit.Survival

        fit.Survival
        |> Array.map (fun s -> -Special.log1p(-(1.0 - s) / max share reached))

/// F(t)/p, halfway up its step. As published it is after the step, unless that gives 1, where most densities
/// degenerate; under ties that overstates the dependence.
let private firstRule (plan: Plan) (share: float) (fit: StepFit) : PlugIns.Rule =
    let isAtTop (i: int) : bool =
        1.0 - fit.SurvivalOf(i, fit.Risk.Step[i]) > share * (1.0 - 1e-12)

    {
        Earlier =
            if plan.IsPublished then
                (fun i -> if isAtTop i then 0.5 else 0.0)
            else
                (PlugIns.halfway fit).Earlier
        Scale = fun _ -> 1.0 / share
        Shift = fun _ -> 1.0 - 1.0 / share
        IsRescaled = plan.Settings.Susceptible.IsNone && share < 1.0
    }

let private steps (plan: Plan) (pairs: Pairs) (share: float) (data: MarginData[]) (place: MarginPlace) : MarginModel =
    let margin, own = plan.Margins[place.Index], data[place.Index]
    let fit = StepMargin.fit margin own
    let hazard = lazy (ofSusceptible (if place.Index = 0 then share else 1.0) fit)

    if place.Index = 1 && Truncation.plugsInSecond plan then
        Truncation.schaubelCai pairs plan.Settings.Truncate.Value margin own
    elif place.Index = 1 || plan.Method = Method.MaximumLikelihood then
        let isDifferenced = plan.Method = Method.MaximumLikelihood || not plan.IsPublished
        StepMargin.withJumps margin fit hazard.Value isDifferenced own place
    else
        let plugIn =
            if place.IsCoarse && not plan.IsPublished then
                PlugIns.acrossSteps
            else
                PlugIns.atPoints

        let model = plugIn margin (firstRule plan share fit) fit own.Times.IsEvent own 0

        { model with
            Fitted =
                fun point ->
                    { model.Fitted point with
                        Baseline = Baseline.Steps(fit.Risk.EventTimes, hazard.Value)
                    }
        }

let private warnings (plan: Plan) (started: int) (share: float option) : string list =
    match plan.Settings.Truncate, share with
    | Some limit, Some chance ->
        [
            $"The model is truncated: it describes only the {started} pairs whose first event came by {Text.number limit}. Kaplan-Meier's estimate of that chance is {Text.rounded chance}."
        ]
    | None, Some chance ->
        let source =
            if plan.Settings.Susceptible.IsSome then
                "as given"
            else
                $"the Kaplan-Meier maximum over {observedShare}"

        [
            $"The susceptible share is fixed at {Text.rounded chance}, {source}, so it has no standard error. The dependence can change with it."
        ]
    | _ -> []

let layout (plan: Plan) (pairs: Pairs) : MarginLayout =
    let modelled = Truncation.apply plan pairs
    let first, second, n = modelled.First, modelled.Second, pairs.Count
    let all, started = Array.init n id, Vectors.indicesWhere n first.Times.IsEvent
    let slots, share = Array.create n -1, fixedSusceptible plan modelled
    started |> Array.iteri (fun slot pair -> slots[pair] <- slot)

    let advice =
        "Take it out of the formula, or give each time its own with `Covariates1` and `Covariates2`."

    let data =
        [|
            MarginData.make first.Name first.Times first.Covariates all advice
            MarginData.make second.Name (second.Times.Take started) (second.Covariates.Take started) started advice
        |]

    let amend (m: int) (model: MarginModel) : MarginModel =
        match share with
        | _ when m > 0 -> model
        | _ when plan.Settings.Cure -> CureShare.add share model
        | Some reached -> { model with Fitted = fun point -> { model.Fitted point with Susceptible = reached } }
        | None -> model

    {
        Data = data
        Slots = [| all; slots |]
        Steps = steps plan pairs (defaultArg share 1.0) data
        Rounding = Some(fun m -> RoundedTimes.ofMembers [ data[m].Times ])
        IsSeparable = fun m -> m = 0 && not (plan.Settings.Cure && plan.Margins[0].Kind.IsCox)
        Typical = fun m -> if m = 0 && plan.Settings.Cure then CureShare.untilLastEvent else id
        Amend = amend
        Warnings = warnings plan started.Length share
    }
