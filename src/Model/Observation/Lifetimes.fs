/// Event times drawn from a fitted model, before any censoring.
module internal Copula.Model.Lifetimes

/// The cumulative hazards at which each member's event happens, for `count` pairs.
let hazards
    (family: Family)
    (theta: Sampling.Theta)
    (orientation: Orientation)
    (count: int)
    (random: RandomStream)
    : float[][] =
    Sampling.draw family theta count random
    |> Array.mapi (fun m logs ->
        if orientation.UsesSurvival m then
            Vectors.tabulate count (fun i -> -logs[i])
        else
            Elementwise.map (fun x -> -(LogScale.log1mExp x)) logs)

/// From linear predictors and cumulative hazards to times. With strata those are of this member's rows.
let inverse (isTurnbull: bool) (data: MarginData) (one: Member) (fitted: FittedMargin) : float[] -> float[] -> float[] =
    let baseline (etas: float[]) (hazards: float[]) : float[] =
        if fitted.Coefficients.Length = 0 then
            hazards
        else
            Vectors.tabulate hazards.Length (fun i -> hazards[i] * exp -etas[i])

    match fitted.Baseline with
    | Baseline.Smooth(distribution, working) -> distribution.Inverse working
    | Baseline.Steps _ when isTurnbull ->
        let inverse = Turnbull.inverse (Turnbull.fit data.Times)
        fun _ -> Array.map inverse
    | Baseline.Steps(_, hazard) ->
        let sampler = StepSampler(RiskSets.ofTimes data.Times, hazard)

        fun etas hazards ->
            let targets = baseline etas hazards
            Vectors.tabulate targets.Length (fun i -> sampler.TimeAt targets[i])
    | Baseline.Stratified curves ->
        let samplers =
            (data.Covariates.Strata.Value.Rows, curves)
            ||> Array.map2 (fun rows (_, hazard) -> StepSampler(RiskSets.ofTimes (data.Times.Take rows), hazard))

        fun etas hazards ->
            let targets, strata = baseline etas hazards, one.Covariates.Strata.Value.Of
            Vectors.tabulate targets.Length (fun i -> samplers[strata[i]].TimeAt targets[i])

/// Draws both members' times for the pairs of the data, with their covariates and after their entry. The cured have ∞.
let sampler (pairs: Pairs) (population: Population) : RandomStream -> float[][] =
    let margins = population.Margins

    let etas =
        (margins, pairs.Members)
        ||> Array.map2 (fun fitted one -> fitted.Predictors(pairs.Count, one.Covariates.Columns))

    let atEntry =
        pairs.Members
        |> Array.mapi (fun m one ->
            match one.Times.Entry with
            | Some entry -> margins[m].CumulativeHazard(entry, etas[m])
            | None -> Array.zeroCreate pairs.Count)

    fun random ->
        let times =
            if pairs.HasEntry then
                Survivors.hazards population.Family population.Theta population.Orientation atEntry random
            else
                hazards population.Family population.Theta population.Orientation pairs.Count random
            |> Array.mapi (fun m values -> population.Inverses[m] etas[m] values)

        if margins[0].Susceptible < 1.0 then
            for i in 0 .. pairs.Count - 1 do
                if random.Uniform() > margins[0].Susceptible then
                    times[0][i] <- infinity

        times
