/// Two times that run side by side: two eyes, twins, a claim and its costs.
module internal Copula.Model.ParallelDesign

let private scheme: Scheme = Scheme.sideBySide Parallel "parallel"

let private simulate (scenario: Scenario) (copula: Copula) : RandomStream -> Pairs =
    let limits =
        if scenario.SharedCensoring then
            ScenarioCensoring.common scenario scenario.TrueMargins
        else
            ScenarioCensoring.separate scenario

    let observe (entries: float[]) (events: float[][]) (ends: float[][]) (random: RandomStream) : Times[] =
        match scenario.Visits with
        | None -> Array.map2 (FollowUp.censor 0.0) events ends
        | Some gap ->
            let schedules = Array.init scenario.Pairs (fun _ -> int64 (random.Bits()))

            let seen =
                if scenario.OneVisit then
                    ScenarioCensoring.atOneVisit
                else
                    ScenarioCensoring.atVisits

            Array.map2 (seen gap schedules entries) events ends

    ScenarioPairs.sampler scheme scenario copula limits observe

let rules: DesignRules =
    {
        Scheme = scheme
        Wording = Wording.ofPairs
        Read = PairAssembly.read scheme PairAssembly.sideBySide
        Resembles = fun _ -> None
        Takes =
            [
                Features.sharedMargins
                Features.tauInversion
                Features.entry
                Features.intervals
                Features.strata
                Features.weights
                Features.singletons
            ]
        Orientations = PairDesign.orientations Orientation.Survival
        Joins = fun _ _ -> 2
        Structures = []
        WhyNoSteps = None
        Method = PairDesign.usualMethod
        Settle = fun _ -> id
        Margins = ParallelMargins.layout
        ValidAlone = None
        Effects = PairDesign.effects
        Extension = fun _ -> None
        Observed = None
        Supplement = fun _ _ _ -> Supplement.None
        Terms = PairDesign.terms
        Described = fun _ -> id
        Replicates = ParallelReplicates.sampler
        Simulate = simulate
        Forecast = Forecasts.ofPairs
        Horizon = None
        SecondEndsFirst = false
        Concordance = None
        Plots =
            [
                "pairs"
                "lambda"
                "generator"
                "cross-ratio"
                "uv"
                "margin1"
                "margin2"
                "tau"
            ]
    }
