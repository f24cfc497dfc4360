/// Two successive times: the second starts when the first ends, and one follow-up time censors both.
module internal Copula.Model.SequentialDesign

open System

let private scheme: Scheme =
    { Scheme.sideBySide Sequential "sequential" with
        WhyNoRanks = Some "it needs parallel times"
        WhyDependentCensoring = Some "the second time's censoring depends on the first time. Use Rosenblatt's transform"
        Observation =
            Some
                "The times were sequential: the second started when the first ended, and one follow-up time censored their sum (Yilmaz 2009)."
        Stages =
            "We estimated the first margin alone, and then the second margin and the copula together by maximum likelihood."
    }

let private wording (settings: Settings) (pairs: Pairs) : Wording =
    let share =
        match settings.Susceptible with
        | Some given -> $"fixed at {Text.number given}"
        | None when settings.Margins.Value.IsRankBased -> "fixed from the end of Kaplan-Meier's curve"
        | None -> "which we estimated"

    let choices =
        [
            if settings.Cure then
                "With a cure fraction.",
                $"Only a share of subjects, {share}, could have the first event; the copula described only these, the susceptible."
            for limit in Option.toList settings.Truncate do
                $"Truncated at {Text.number limit}.",
                $"The model was for those whose first event came by {Text.number limit}."
        ]

    { Wording.ofPairs settings pairs with
        Choices = List.map fst choices
        Assumptions = List.map snd choices
        Undescribed =
            Some
                $"""whose first time is censored{if settings.Truncate.IsSome then
                                                     " or past the truncation"
                                                 else
                                                     ""}"""
    }

/// `subject` starts the message, as in "Gap times are".
let require (subject: string) (pairs: Pairs) : unit =
    if pairs.Design <> Sequential then
        Fail.badInput $"{subject} for sequential times. Add `Design = sequential`."

/// After a censored first time nothing is known of the second: it becomes (0, ∞).
let private settleRows
    (describe: int seq -> string)
    (first: Observations.Observed)
    (second: Observations.Observed)
    : unit =
    for pair in
        Vectors.indicesWhere first.Left.Length (fun pair ->
            Double.IsInfinity first.Right[pair] && not (Double.IsNaN first.Left[pair])) do
        if second.ClaimsEvent pair || second.Left[pair] > 0.0 then
            let what =
                if second.ClaimsEvent pair then
                    "is an event"
                else
                    $"is {Text.number second.Left[pair]}"

            let advice =
                if second.Left[pair] = first.Left[pair] then
                    " If both times run from one origin, use `Design = semi-competing`."
                else
                    ""

            Fail.badInput
                $"In {describe [ pair ]} the first time is censored but the second {what}. In a sequential design the second time starts at the first event, so it must be blank, or zero and censored.{advice}"

        second.Left[pair] <- 0.0
        second.Right[pair] <- infinity

let private read (columns: Columns) (table: Table) : Pairs =
    let pairs =
        PairAssembly.read
            scheme
            {
                IsSuccessive = true
                Settle = settleRows
            }
            columns
            table

    let first, second = pairs.Names

    if PairDesign.isOrdered (pairs.Take(Vectors.indicesWhere pairs.Count pairs.First.Times.IsEvent)) then
        pairs.Leading
            $"{second} is never shorter than {first}, so it may be counted from the same origin. It must be the gap since the first event: if it is not, these results are wrong, and {first} must be subtracted from it."
    else
        pairs

let private settle (pairs: Pairs) (plan: Plan) : Plan =
    let settings, margins = plan.Settings, plan.Margins

    let isTruncated, isMl =
        settings.Truncate.IsSome, plan.Method = Method.MaximumLikelihood

    settings.Susceptible
    |> Option.filter ((<>) 1.0)
    |> Option.iter (Require.probability "`Susceptible`")

    Require.none
        [
            settings.Susceptible.IsSome && not settings.Cure, "`Susceptible` needs `Cure`."
            isTruncated && not pairs.First.Covariates.IsEmpty,
            "The truncated model takes covariates only on the second time. Use `Covariates2`, or `Cure` in place of `Truncate`."
            isTruncated && not margins[0].Kind.IsKaplanMeier,
            $"The truncated model takes Kaplan-Meier for the first time. Use `Margins = km,{margins[1].Name}`, or `Cure` in place of `Truncate`."
            isTruncated && isMl, "The truncated model is fitted in two stages. Use `Method = two-stage`."
            isTruncated && settings.Susceptible.IsSome,
            "The truncated model has no cure fraction to assume. Leave out `Susceptible`."
            settings.Cure && margins[0].Kind.IsCox && not isMl, "A cure fraction with a Cox margin needs `Method = ml`."
        ]

    settings.Truncate |> Option.iter (Truncation.require pairs)

    // The cured are among those whom truncation leaves out.
    { plan with
        Plan.Settings.Cure = settings.Cure && not isTruncated
    }

/// Observes event times under one follow-up time each. `last` censors what nothing else would.
let private censor (last: float) (events: float[][]) (limits: float[]) : Times[] =
    let first = FollowUp.censor last events[0] limits

    let remaining (i: int) : float =
        if not (first.IsEvent i) then
            0.0
        elif limits[i] < infinity || events[1][i] < infinity then
            limits[i] - first.Left[i]
        else
            max 0.0 (last - first.Left[i])

    let started =
        Vectors.tabulate limits.Length (fun i -> if first.IsEvent i then events[1][i] else infinity)

    [|
        first
        FollowUp.censor last started (Vectors.tabulate limits.Length remaining)
    |]

let private replicates (pairs: Pairs) (population: Population) : RandomStream -> Pairs =
    let totals = Array.map2 (+) pairs.First.Times.Left pairs.Second.Times.Left
    let followUp = FollowUp.sampler (Times.Censored(totals, pairs.Second.Times.IsEvent))

    let lifetimes, snap, last =
        Lifetimes.sampler pairs population, Grid.rounding pairs, Array.max totals

    fun random ->
        let times = censor last (Array.map2 (<|) snap (lifetimes random)) (followUp random)
        pairs.WithTimes(times[0], times[1])

let private simulate (scenario: Scenario) (copula: Copula) : RandomStream -> Pairs =
    let limits = ScenarioCensoring.common scenario scenario.TrueMargins[..0]
    ScenarioPairs.sampler scheme scenario copula limits (fun _ events ends _ -> censor 0.0 events ends[0])

let rules: DesignRules =
    {
        Scheme = scheme
        Wording = wording
        Read = read
        Resembles = fun _ -> None
        Takes =
            [
                Features.ofSettings "`Cure`" _.Cure
                Features.ofSettings "`Truncate`" _.Truncate.IsSome
                { Features.ofSettings "`Susceptible`" _.Susceptible.IsSome with
                    InScenario = fun scenario -> scenario.Susceptible < 1.0
                }
            ]
        Orientations = PairDesign.orientations Orientation.Cdf
        Joins = fun _ _ -> 2
        Structures = []
        WhyNoSteps = None
        Method =
            fun pairs plan ->
                if plan.Settings.Cure && plan.Margins[0].Kind.IsCox then
                    Method.MaximumLikelihood
                else
                    PairDesign.usualMethod pairs plan
        Settle = settle
        Margins = SequentialMargins.layout
        ValidAlone = None
        Effects = PairDesign.effects
        Extension = fun _ -> None
        Observed = None
        Supplement = SequentialSupplement.make
        Terms = PairDesign.terms
        Described =
            fun plan pairs ->
                let modelled = Truncation.apply plan pairs
                modelled.Take(Vectors.indicesWhere pairs.Count modelled.First.Times.IsEvent)
        Replicates = replicates
        Simulate = simulate
        Forecast = SequentialForecast.ofPairs
        Horizon = Some WeightedGaps.Horizon
        SecondEndsFirst = false
        Concordance = None
        Plots = [ "pairs"; "gap-times"; "margin1"; "gap-margin"; "tau" ]
    }
