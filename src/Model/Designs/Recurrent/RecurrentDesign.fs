/// Any number of successive gaps under one follow-up time, with one margin (Yilmaz 2009, 5.4.1). Whether a gap is seen
/// depends on those before it, so the margin cannot be estimated apart from the copula.
module internal Copula.Model.RecurrentDesign

let private structureOf (given: Structure option) : Structure = defaultArg given Structure.Exchangeable

let private structureName (given: Structure option) : string =
    if (structureOf given).IsSerial then
        "serial"
    else
        "exchangeable"

let private scheme: Scheme =
    { Scheme.sideBySide Recurrent "recurrent" with
        Noun = "cluster"
        Units = fun structure -> $"people with {structureName structure} gaps"
        WhyNoRanks = Some "it needs parallel pairs"
        WhyDependentCensoring = Some "a gap's censoring depends on the gaps before it"
        Observation = Some "The gaps followed one another, with one follow-up time censoring their sum (Yilmaz 2009)."
    }

let private wording (settings: Settings) (gaps: Pairs) : Wording =
    let against (other: string) : Wording =
        { Wording.ofMany "ids with" "gaps" ($"one episode's {gaps.First.Name}", other) gaps with
            Choices = [ $"Structure: {structureName settings.Structure}." ]
        }

    match structureOf settings.Structure with
    | Structure.Exchangeable -> against "any other's of its id"
    | Structure.Serial ->
        { against "the next one's" with
            Joined = "the survival functions of each gap and the one before it, as a Markov chain,"
        }

let private joined (given: Structure option) (gaps: int) : int =
    if structureOf given = Structure.Serial then
        2
    else
        max 3 gaps

let private settle (gaps: Pairs) (plan: Plan) : Plan =
    if plan.Method <> Method.MaximumLikelihood then
        Fail.badInput
            "Later gaps are seen only after short ones, so their margin cannot be estimated apart from the copula. Use `Method = ml`."

    { ManyMembers.settle gaps plan with
        Plan.Settings.Structure = Some(structureOf plan.Settings.Structure)
    }

/// A Markov chain: each gap has its own density or survival, given the gap before it.
let private serial (joined: JoinedMargins) : float[][] -> Family -> Term[] =
    let model = joined.Margins[0]
    let ids, placement = model.Data.PairOf, model.Placement

    let known (inputs: Inputs) (slots: int[]) : Placed =
        { placement.Place inputs slots with
            LogDensity = fun () -> Formula.constant 0.0
        }

    [|
        {
            Placement = { placement with Place = known }
            Slots = Array.init ids.Length (fun j -> if j > 0 && ids[j - 1] = ids[j] then j - 1 else -1)
            IsSurvival = true
        }
        {
            Placement = placement
            Slots = Array.init ids.Length id
            IsSurvival = true
        }
    |]
    |> PairTerms.ofRoles ids joined.Pairs.Weights joined.Start

let private terms (joined: JoinedMargins) (_: Orientation) : float[][] -> Family -> Term[] =
    match structureOf joined.Plan.Settings.Structure with
    | Structure.Serial -> serial joined
    | Structure.Exchangeable -> ClusterTerms.ofMargin joined.Margins[0] joined.Pairs joined.Start

/// Each person's first gap, which alone is censored independently.
let private firstGaps (gaps: Pairs) : Pairs =
    let rows = Array.take gaps.Count gaps.ClusterStarts.Value

    gaps.WithMembers(
        { gaps.First with
            Times = gaps.First.Times.Take rows
            Covariates = gaps.First.Covariates.Take rows
        },
        Array.init (gaps.Count + 1) id
    )

/// The effects on all the gaps rest on the copula, so those on the first gap stand beside them. They leave out a covariate
/// that first gaps cannot determine, such as the episode.
let private effects (margins: MarginData[]) (gaps: Pairs) : EffectTime list =
    let first = (firstGaps gaps).First

    PairDesign.effects margins gaps
    @ [
        {
            Key = "firstGap"
            Label = "the first gap alone"
            Source =
                Choice2Of2
                    { first with
                        Covariates = MarginData.determined first.Covariates
                    }
            IsLatent = false
        }
    ]

/// How long each person was followed. An event that ends the last gap hides that.
let private followed (gaps: Pairs) : Times =
    let times, starts = gaps.First.Times, gaps.ClusterStarts.Value

    Times.Censored(
        Array.init gaps.Count (fun i -> Array.sum (Vectors.gather (gaps.MembersOf i) times.Left)),
        fun i -> times.IsEvent(starts[i + 1] - 1)
    )

/// Each person keeps their follow-up, and gaps past their last take its covariates. A study that stopped at some
/// number of gaps stops there again. Any other stops far beyond its largest number, which the likelihood ignores, because
/// under a heavy-tailed frailty the number of gaps has no mean.
let private replicates (gaps: Pairs) (population: Population) : RandomStream -> Pairs =
    let one, starts, totals = gaps.First, gaps.ClusterStarts.Value, followed gaps
    let etas = population.Margins[0].Predictors(one.Times.Count, one.Covariates.Columns)
    let followUp, snap = FollowUp.sampler totals, (Grid.rounding gaps)[0]

    let longest =
        Vectors.indicesWhere gaps.Count (fun i -> gaps.SizeOf i = gaps.LargestSize)

    let most =
        if longest.Length > 1 && Array.forall totals.IsEvent longest then
            gaps.LargestSize
        else
            min ClusterAssembly.largest (max 20 (2 * gaps.LargestSize))

    let rowOf (person: int) (gap: int) : int =
        min (starts[person] + gap) (starts[person + 1] - 1)

    fun random ->
        let limits = followUp random

        let sizes, times =
            GapSampling.draw
                {
                    Structure = structureOf population.Settings.Structure
                    Family = population.Family
                    Theta = population.Theta
                    Lengths =
                        fun people numbers ->
                            population.Inverses[0](Vectors.gather (Array.map2 rowOf people numbers) etas)
                            >> snap
                            >> Array.map (min 1e140)
                    Limits = limits
                    Most =
                        limits
                        |> Array.mapi (fun i limit -> if limit < infinity then most else gaps.SizeOf i)
                }
                random

        let rows =
            sizes
            |> Array.mapi (fun person size -> Array.init size (rowOf person))
            |> Array.concat

        gaps.WithMembers(
            { one with
                Times = times
                Covariates = one.Covariates.Take rows
            },
            Array.scan (+) 0 sizes
        )

let private simulate (scenario: Scenario) (copula: Copula) : RandomStream -> Pairs =
    let usual = if scenario.Censoring = 0.0 then 3 else 20
    let drawMost = ManyMembers.sizes usual (joined scenario.Structure) scenario copula
    let censor = ScenarioCensoring.common scenario [| scenario.Margins |]

    if scenario.CensoringRatio <> 1.0 then
        Fail.badInput "`CensoringRatio` does not go with the recurrent design."

    fun random ->
        let most, (x, etas) = drawMost random, ManyMembers.covariate scenario random

        GapSampling.draw
            {
                Structure = structureOf scenario.Structure
                Family = copula.Family
                Theta = Sampling.uniform copula.Theta
                Lengths = fun people _ -> ManyMembers.times scenario (Vectors.gather people etas)
                Limits = (censor [| Array.zeroCreate scenario.Pairs |] random)[0]
                Most = most
            }
            random
        ||> ManyMembers.sample scheme scenario x

let rules: DesignRules =
    { ParallelDesign.rules with
        Scheme = scheme
        Wording = wording
        Read = ClusterAssembly.read scheme RecurrentRows.rules
        Takes =
            [
                Features.sharedMargins
                Features.weights
                Features.singletons
                ManyMembers.size
                { Features.ofSettings "`Structure`" _.Structure.IsSome with
                    InScenario = _.Structure.IsSome
                }
                Features.ofColumns "`Start` or `Stop`" (fun columns -> columns.Start.IsSome || columns.Stop.IsSome)
            ]
        Orientations = [ Orientation.Survival ]
        Joins = fun plan gaps -> joined plan.Settings.Structure gaps.LargestSize
        Structures = [ Structure.Exchangeable; Structure.Serial ]
        WhyNoSteps =
            Some
                "Later gaps are seen only after short ones, so Kaplan-Meier and Cox estimates of their margin are biased."
        Method = fun _ _ -> Method.MaximumLikelihood
        Settle = settle
        Margins = fun _ gaps -> ManyMembers.layout gaps (fun _ _ -> invalidOp "Recurrent gaps have no step margins.")
        ValidAlone = Some firstGaps
        Effects = effects
        Extension = EpisodeTrend.extension
        Terms = terms
        Replicates = replicates
        Simulate = simulate
        Forecast = SequentialForecast.ofManyGaps
        Horizon = Some(followed >> _.Left >> Array.max)
        Plots = [ "tau" ]
    }
