/// Two times from one origin, of which the second ends follow-up for the first: relapse and death (Fine, Jiang and
/// Chappell 2001). The likelihood is that of parallel pairs, but the first time has no estimate apart from the copula.
module internal Copula.Model.SemiCompetingDesign

let private scheme: Scheme =
    { Scheme.sideBySide SemiCompeting "semi-competing" with
        WhyNoRanks = Some "it needs Kaplan-Meier's estimate of the first time, which the second event biases"
        WhyDependentCensoring = Some "the second event censors the first time"
        Observation =
            Some
                "The times were semi-competing (Fine, Jiang and Chappell 2001): both ran from one origin, and the second event censored the first time, which the copula allowed for."
        Stages =
            "We estimated the second margin alone, and then the first margin and the copula together by maximum likelihood."
    }

let private read (columns: Columns) (table: Table) : Pairs =
    let pairs = PairAssembly.read scheme PairAssembly.sideBySide columns table

    Require.none
        [
            pairs.Second.Times.HasIntervals,
            "In the semi-competing design the second time is exact or right-censored. Only the first can lie in intervals."
            pairs.HasEntry,
            "The semi-competing design takes no delayed entry. `Design = parallel` fits the same likelihood with it, but its tests of fit do not hold for such data."
        ]

    if pairs.HasIntervals then
        Scans.settle columns.Composite pairs
    else
        Wedge.settle columns.Composite pairs

let private wording (settings: Settings) (pairs: Pairs) : Wording =
    let first, second = pairs.Names

    let latent, observed =
        if pairs.IsComposite then
            $"that to the first event in {first}, if {second} never ended it", $"{first} and {second}"
        else
            $"{first} if {second} never ended it", $"the earlier of the two times and {second}"

    { Wording.ofPairs settings pairs with
        Assumptions =
            [
                if pairs.HasIntervals then
                    "The first event was known only to lie between scans, whose times were taken not to depend on symptoms."
                $"Kendall's tau and Spearman's rho between {observed} were integrals of the fitted model, with any covariates at their means."
            ]
        Latent =
            Some
                {
                    LatentWording.Latent = latent
                    Observed = observed
                    Leads = pairs.IsComposite
                }
    }

/// With fewer ties than this, `onSteps` moves tau by under 0.01.
let private isRounded (pairs: Pairs) : bool = Wedge.tieChance pairs > 0.003

/// Rounded first times as a step margin takes them. A step holds all the times that were recorded alike, and a first event
/// in the step of the second is seen only if it came sooner. So a first time that ends at the second event says just
/// that it had not ended in an earlier step, whatever its status. Taking the status at its word gives a tau of 0.41
/// for Gumbel's 0.50, on times rounded to a tenth of their mean.
let private onSteps (pairs: Pairs) : Times =
    let first, isEnded = pairs.First.Times, Wedge.endsAtSecond pairs

    Times.Censored(
        Vectors.tabulate pairs.Count (fun i ->
            if isEnded i then
                System.Math.BitDecrement first.Left[i]
            else
                first.Left[i]),
        fun i -> first.IsEvent i && not (isEnded i)
    )

/// The same for a continuous margin, to which such a time is censored where its step starts.
let private widenFirst (pairs: Pairs) : Times =
    let first = pairs.First.Times
    let wide, step = RoundedTimes.widen first, RoundedTimes.stepOf first

    Array.init pairs.Count (fun i ->
        if Wedge.endsAtSecond pairs i then
            fst (step first.Left[i]), infinity
        else
            wide.Left[i], wide.Right[i])
    |> Array.unzip
    |> fun (left, right) -> Times(left, right, None)

/// The second margin is as for parallel pairs. The jumps of the first are always unknowns of the likelihood.
let private layout (plan: Plan) (pairs: Pairs) : MarginLayout =
    let all = Array.init pairs.Count id

    let first =
        if plan.Margins[0].IsRankBased && isRounded pairs then
            { pairs.First with
                Times = onSteps pairs
            }
        else
            pairs.First

    let data =
        [| first; pairs.Second |]
        |> Array.map (fun one -> MarginData.make one.Name one.Times one.Covariates all "Take it out of the formula.")

    let steps (place: MarginPlace) : MarginModel =
        let margin, marginData = plan.Margins[place.Index], data[place.Index]
        let fit = StepMargin.fit margin marginData

        if place.Index = 0 || plan.Method = Method.MaximumLikelihood then
            StepMargin.withJumps margin fit fit.CumulativeHazard.Value true marginData place
        elif place.IsCoarse then
            PlugIns.acrossSteps margin (PlugIns.halfway fit) fit (fun _ -> true) marginData 1
        else
            PlugIns.atPoints margin (PlugIns.byBaseline marginData fit) fit (fun _ -> true) marginData 1

    {
        Data = data
        Slots = [| all; all |]
        Steps = steps
        Rounding =
            Some(fun m ->
                let rounding = RoundedTimes.ofMembers [ pairs.Members[m].Times ]

                if m = 0 then
                    { rounding with
                        Widened = fun () -> widenFirst pairs
                    }
                else
                    rounding)
        IsSeparable = (=) 1
        Typical = fun _ -> id
        Amend = fun _ -> id
        Warnings = []
    }

/// The second time and the earlier of the two, which a trial calls progression-free survival, need no copula. Under
/// scans the earlier time has no such estimate: who died after a clear scan may have progressed unseen.
let private effects (margins: MarginData[]) (pairs: Pairs) : EffectTime list =
    let (first, second), times = pairs.Names, pairs.First.Times
    let ofMargins = PairDesign.effects margins pairs

    let earlier =
        {
            Name = $"the earlier of {first} and {second}"
            Times = Times.Censored(times.Left, fun i -> times.IsEvent i || Wedge.endsAtSecond pairs i)
            Covariates =
                (if pairs.First.Covariates.IsEmpty then
                     pairs.Second
                 else
                     pairs.First)
                    .Covariates
        }

    let ofEarlier: EffectTime =
        {
            Key = "earlier"
            Label = earlier.Name
            Source = Choice2Of2 earlier
            IsLatent = false
        }

    [
        ofMargins[1]
        if not pairs.HasIntervals then
            ofEarlier
        { ofMargins[0] with
            Label = $"{first} if {second} never ended it"
            IsLatent = true
        }
    ]

/// Observes both events under the follow-up `ends`. The first is also lost at `lost`, and at the second event.
let private censor (last: float) (events: float[][]) (ends: float[]) (lost: float[]) : Times[] =
    let second = FollowUp.censor last events[1] ends
    [| FollowUp.censor last events[0] (Array.map2 min lost second.Left); second |]

let private replicates (pairs: Pairs) (population: Population) : RandomStream -> Pairs =
    let lifetimes, snap = Lifetimes.sampler pairs population, Grid.rounding pairs

    let followUp, last =
        FollowUp.sampler pairs.Second.Times, Array.max pairs.Second.Times.Left

    if pairs.HasIntervals then
        let scan = Scans.sampler pairs

        fun random ->
            let exact = lifetimes random
            let second = FollowUp.censor last (snap[1] exact[1]) (followUp random)
            pairs.WithTimes(scan exact[0] second random, second)
    else
        let losses =
            FollowUp.sampler (Times.Censored(pairs.First.Times.Left, Wedge.isLost pairs >> not))

        fun random ->
            let exact = lifetimes random
            let first, second = snap[0] exact[0], snap[1] exact[1]

            // Rounding does not change which event came first.
            let seen =
                Vectors.tabulate pairs.Count (fun i ->
                    if exact[0][i] <= exact[1][i] then
                        min first[i] second[i]
                    else
                        infinity)

            let times = censor last [| seen; second |] (followUp random) (losses random)
            pairs.WithTimes(times[0], times[1])

/// The scenario's censoring is that of the second time.
let private simulate (scenario: Scenario) (copula: Copula) : RandomStream -> Pairs =
    let limits =
        Array.rev >> ScenarioCensoring.common scenario scenario.TrueMargins[1..]

    if scenario.OneVisit then
        Fail.badInput
            "`OneVisit` does not go with the semi-competing design, whose scans go on until the second time ends."

    let observe (entries: float[]) (events: float[][]) (ends: float[][]) (random: RandomStream) : Times[] =
        let exact = censor 0.0 events ends[1] ends[1]

        match scenario.Visits with
        | None -> exact
        | Some gap ->
            let schedules = Array.init scenario.Pairs (fun _ -> int64 (random.Bits()))
            Array.updateAt 0 (ScenarioCensoring.atVisits gap schedules entries events[0] exact[1].Left) exact

    ScenarioPairs.sampler scheme scenario copula limits observe

let rules: DesignRules =
    {
        Scheme = scheme
        Wording = wording
        Read = read
        Resembles = Wedge.resemblance
        Takes =
            [
                Features.ofColumns "`Composite`" _.Composite
                Features.intervals
                Features.strata
            ]
        Orientations = PairDesign.orientations Orientation.Survival
        Joins = fun _ _ -> 2
        Structures = []
        WhyNoSteps = None
        Method =
            fun pairs plan ->
                if plan.GuardsEffects || pairs.HasStrata then
                    Method.TwoStage
                else
                    Method.MaximumLikelihood
        Settle = fun _ -> id
        Margins = layout
        ValidAlone = None
        Effects = effects
        Extension = fun _ -> None
        Observed = Some EarlierTime.correlations
        Supplement = fun _ _ _ -> Supplement.None
        Terms = PairDesign.terms
        Described = fun _ -> id
        Replicates = replicates
        Simulate = simulate
        Forecast = WedgeForecast.rules
        Horizon = None
        SecondEndsFirst = true
        Concordance = Some WedgeCorners.joint
        Plots = [ "pairs"; "incidence1"; "incidence2"; "net-survival"; "margin2"; "tau" ]
    }
