/// Any number of times that run side by side and share one margin: a litter, a family, a herd.
module internal Copula.Model.ClusterDesign

let private scheme: Scheme =
    { Scheme.sideBySide Clusters "clusters" with
        Noun = "cluster"
        Units = fun _ -> "clusters"
        WhyNoRanks = Some "it needs pairs"
    }

let private wording (_: Settings) (clusters: Pairs) : Wording =
    Wording.ofMany "clusters of" "members" ($"one member's {clusters.First.Name}", "another's in its cluster") clusters

let private rows: ClusterAssembly.RowRules =
    {
        Times = fun columns table -> Observations.read table columns false (Columns.ofMember "" columns)
        Settle = fun _ _ _ _ -> id
        IsWhole = false
        Doubts = fun _ _ _ _ -> []
    }

let private settle (clusters: Pairs) (plan: Plan) : Plan =
    if plan.IsRankBased && plan.Method = Method.MaximumLikelihood then
        Fail.badInput
            $"Clusters with {plan.Margins[0].Name} margins are fitted in two stages. Use `Method = two-stage`, or `Margins = spline` with `Method = ml`."

    ManyMembers.settle clusters plan

/// The plug-in rule counts the members of each baseline, but clusters of at most two keep the rule of pairs. Only they
/// can take an event as the whole of a heavily tied step: with d events, that would be a sum of 2ᵈ terms that cancel.
let private margins (plan: Plan) (clusters: Pairs) : MarginLayout =
    let steps (data: MarginData) (place: MarginPlace) : MarginModel =
        let fit = StepMargin.fit plan.Margins[0] data

        if place.IsCoarse && clusters.LargestSize <= 2 then
            PlugIns.acrossSteps plan.Margins[0] (PlugIns.halfway fit) fit (fun _ -> true) data 0
        else
            let rule =
                if clusters.LargestSize <= 2 then
                    PlugIns.calibrated clusters.Count fit
                else
                    PlugIns.byBaseline data fit

            PlugIns.atPoints plan.Margins[0] rule fit (fun _ -> true) data 0

    { ManyMembers.layout clusters steps with
        Rounding =
            if clusters.LargestSize <= 2 then
                Some(fun _ -> RoundedTimes.ofMembers [ clusters.First.Times ])
            else
                None
        Warnings =
            [
                if
                    plan.Choices.IsNone
                    && plan.IsRankBased
                    && clusters.LargestSize > 2
                    && PlugIns.isCoarse clusters.First.Times
                then
                    "Many events share their times. The likelihood of clusters takes each time as exact, so tau may be biased, and its interval may cover less often than it says."
            ]
    }

/// Clusters of at most two are pairs, which any family can join.
let private terms (joined: JoinedMargins) (orientation: Orientation) : float[][] -> Family -> Term[] =
    let clusters = joined.Pairs

    if clusters.LargestSize > 2 then
        ClusterTerms.ofMargin joined.Margins[0] clusters joined.Start
    else
        let slots (m: int) : int[] =
            Array.init clusters.Count (fun i -> defaultArg (Array.tryItem m (clusters.MembersOf i)) -1)

        PairDesign.terms
            { joined with
                Slots = Array.init 2 slots
            }
            orientation

let private simulate (scenario: Scenario) (copula: Copula) : RandomStream -> Pairs =
    let drawSizes = ManyMembers.sizes 3 id scenario copula
    let censor = ScenarioCensoring.common scenario [| scenario.Margins |]

    fun random ->
        let sizes, (x, etas) = drawSizes random, ManyMembers.covariate scenario random

        let hazards =
            ClusterReplicates.hazards ClusterSampling.draw copula.Family (Sampling.uniform copula.Theta) sizes random

        let limits =
            if scenario.SharedCensoring then
                let firsts = Vectors.gather (Array.scan (+) 0 sizes).[.. sizes.Length - 1] hazards
                ManyMembers.byMember sizes (censor [| firsts |] random).[0]
            else
                (censor [| hazards |] random)[0]

        FollowUp.censor 0.0 (ManyMembers.times scenario (ManyMembers.byMember sizes etas) hazards) limits
        |> ManyMembers.sample scheme scenario x sizes

let rules: DesignRules =
    { ParallelDesign.rules with
        Scheme = scheme
        Wording = wording
        Read = ClusterAssembly.read scheme rows
        Takes =
            [
                Features.sharedMargins
                Features.strata
                Features.weights
                Features.singletons
                ManyMembers.size
            ]
        Orientations = [ Orientation.Survival ]
        Joins = fun _ clusters -> clusters.LargestSize
        Settle = settle
        Margins = margins
        Terms = terms
        Replicates = ClusterReplicates.sampler
        Simulate = simulate
        Forecast = Forecasts.ofClusters
        Described = fun _ clusters -> clusters.Neighbours()
        Plots = [ "pairs"; "margin1"; "tau" ]
    }
