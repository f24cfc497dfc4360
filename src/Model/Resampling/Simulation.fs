/// Censored samples from a copula.
module Copula.Model.Simulation

/// 100 uncensored parallel pairs with unit exponential margins.
let defaults: Scenario =
    {
        Pairs = 100
        Design = Parallel
        Orientation = None
        Margins = TrueMargin.unitExponential
        SecondMargin = None
        Effect = None
        Censoring = 0.0
        CensoringTimes = CensoringTimes.Exponential
        SharedCensoring = false
        CensoringRatio = 1.0
        Susceptible = 1.0
        Entry = None
        Visits = None
        Rounding = None
    }

/// The cumulative hazards at which the events happen. With delayed entry they are drawn given that neither had by then.
let private hazards
    (scenario: Scenario)
    (copula: Copula)
    (etas: float[])
    (entries: float[])
    (random: RandomStream)
    : float[][] =
    let theta = Sampling.uniform copula.Theta

    if scenario.Entry.IsNone then
        Lifetimes.hazards copula.Family theta scenario.Joins scenario.Pairs random
    else
        let reached =
            scenario.TrueMargins
            |> Array.map (fun margin -> margin.Known.CumulativeHazard(entries, etas))

        if reached |> Array.exists (Array.exists (fun hazard -> hazard > 30.0)) then
            Fail.badInput "Next to no member lives to so late an entry. Lower `Entry`."

        Survivors.hazards copula.Family theta scenario.Joins reached random

let private observe
    (scenario: Scenario)
    (entries: float[])
    (events: float[][])
    (limits: float[][])
    (random: RandomStream)
    : Times[] =
    let ends = limits |> Array.map (Array.map2 (+) entries)

    match scenario.Design, scenario.Visits with
    | Sequential, _ ->
        let first, second = FollowUp.censorSequence 0.0 events ends[0]
        [| first; second |]
    | Parallel, None -> Array.map2 (FollowUp.censor 0.0) events ends
    | Parallel, Some gap ->
        let schedules = Array.init scenario.Pairs (fun _ -> int64 (random.Bits()))
        Array.map2 (Observation.atVisits gap schedules entries) events ends
    |> Array.map (fun times ->
        match scenario.Entry, scenario.Rounding with
        | Some _, _ -> Times(times.Left, times.Right, Some entries)
        | None, Some _ -> Observation.rounded scenario.Rounding times
        | None, None -> times)

let private withCovariate (values: float[]) (pairs: Pairs) : Pairs =
    let covariates =
        {
            Coding = { Formula = "x"; Levels = Map.empty }
            Names = [| "x" |]
            Columns = [| values |]
        }

    { pairs with
        Pairs.First.Covariates = covariates
        Pairs.Second.Covariates = covariates
    }

/// Checks the scenario and finds its censoring times' scale once, for any number of samples.
let internal sampler (scenario: Scenario) (copula: Copula) : RandomStream -> Pairs =
    scenario.Validate()

    if scenario.Entry.IsSome && not copula.Family.Spec.HasDensity then
        Fail.badInput $"`Entry` needs a family with a density, which {copula.Family.Name} lacks."

    let limits = Observation.limits scenario

    fun random ->
        let drawIf (value: float option) (ofUniform: float -> float) : float[] =
            match value with
            | Some _ -> Array.map ofUniform (random.Uniforms scenario.Pairs)
            | None -> Array.zeroCreate scenario.Pairs

        let group = drawIf scenario.Effect round
        let entries = drawIf scenario.Entry (fun u -> u * scenario.Entry.Value)
        let etas = group |> Array.map ((*) (defaultArg scenario.Effect 0.0))
        let reached = hazards scenario copula etas entries random
        let events = Array.map2 (TrueMargin.invert etas) reached scenario.TrueMargins

        if
            events
            |> Array.exists (Array.exists (fun time -> not (time > 1e-147 && time < infinity)))
        then
            Fail.badInput "These margins give times too small or too large to hold. Choose a less extreme shape."

        if scenario.Susceptible < 1.0 then
            for i in 0 .. scenario.Pairs - 1 do
                if random.Uniform() > scenario.Susceptible then
                    events[0][i] <- infinity
                    reached[0][i] <- infinity

        let times = observe scenario entries events (limits reached random) random

        Pairs.Of(scenario.Design, times[0], times[1])
        |> if scenario.Effect.IsSome then withCovariate group else id

/// One sample. The same seed gives the same sample.
let run (scenario: Scenario) (seed: int64) (copula: Copula) : Result<Pairs, Problem> =
    Fail.catch (fun () -> sampler scenario copula (RandomStream(seed, 0L)))
