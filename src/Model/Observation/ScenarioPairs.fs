/// A scenario's pairs, for any design of two times.
module internal Copula.Model.ScenarioPairs

/// The cumulative hazards at which the events happen. With delayed entry they are drawn given that neither had by then.
let private hazards
    (scenario: Scenario)
    (copula: Copula)
    (theta: Sampling.Theta)
    (etas: float[][])
    (entries: float[])
    (random: RandomStream)
    : float[][] =
    if scenario.Entry.IsNone then
        Lifetimes.hazards copula.Family theta copula.Joins scenario.Pairs random
    else
        let reached =
            (scenario.TrueMargins, etas)
            ||> Array.map2 (fun margin predictors -> margin.Known.CumulativeHazard(entries, predictors))

        if reached |> Array.exists (Array.exists (fun hazard -> hazard > 30.0)) then
            Fail.badInput "Next to no member lives to so late an entry. Lower `Entry`."

        Survivors.hazards copula.Family theta copula.Joins reached random

/// The covariate x, in each formula that the scenario gives it a coefficient in.
let withCovariate (scenario: Scenario) (values: float[]) (pairs: Pairs) : Pairs =
    let covariates =
        {
            Coding = { Formula = "x"; Levels = Map.empty }
            Names = [| "x" |]
            Columns = [| values |]
            Strata = None
        }

    let where (effect: float option) : Covariates =
        if effect.IsSome then covariates else Covariates.none

    { pairs with
        Pairs.First.Covariates = where scenario.Effects[0]
        Pairs.Second.Covariates = where scenario.Effects[1]
        Dependence = where scenario.Dependence
    }

/// `limits` draws how long each member is followed, given the cumulative hazards of the events. `observe` takes the
/// times of entry, of the events and of the ends of follow-up to what is seen.
let sampler
    (scheme: Scheme)
    (scenario: Scenario)
    (copula: Copula)
    (limits: float[][] -> RandomStream -> float[][])
    (observe: float[] -> float[][] -> float[][] -> RandomStream -> Times[])
    : RandomStream -> Pairs =
    if scenario.Entry.IsSome && not copula.Family.Spec.HasDensity then
        Fail.badInput $"`Entry` needs a family with a density, which {copula.Family.Name} lacks."

    let byGroup = [| for x in [ 0.0; 1.0 ] -> scenario.ThetaAt(copula, x) |]

    if scenario.Dependence.IsSome then
        Validity.require copula.Family byGroup[1]

    fun random ->
        let drawIf (value: float option) (ofUniform: float -> float) : float[] =
            match value with
            | Some _ -> Array.map ofUniform (random.Uniforms scenario.Pairs)
            | None -> Array.zeroCreate scenario.Pairs

        let group = drawIf (Option.orElse scenario.Dependence scenario.Effects[1]) round

        let entries =
            drawIf scenario.Entry (fun u -> scenario.FirstEntry + u * (scenario.Entry.Value - scenario.FirstEntry))

        let etas =
            scenario.Effects
            |> Array.map (fun effect -> group |> Array.map ((*) (defaultArg effect 0.0)))

        let theta: Sampling.Theta =
            {
                Values = copula.Theta
                FirstByRow =
                    scenario.Dependence
                    |> Option.map (fun _ -> group |> Array.map (fun x -> byGroup[int x][0]))
            }

        let reached = hazards scenario copula theta etas entries random
        let events = Array.map3 TrueMargin.invert etas reached scenario.TrueMargins

        if
            events
            |> Array.exists (Array.exists (fun time -> not (time > 1e-147 && time < infinity)))
        then
            ScenarioCensoring.refuseExtreme ()

        if scenario.Susceptible < 1.0 then
            for i in 0 .. scenario.Pairs - 1 do
                if random.Uniform() > scenario.Susceptible then
                    events[0][i] <- infinity
                    reached[0][i] <- infinity

        let ends = limits reached random |> Array.map (Array.map2 (+) entries)

        let times =
            observe entries events ends random
            |> Array.map (fun times ->
                match scenario.Entry, scenario.Rounding with
                | Some _, _ -> Times(times.Left, times.Right, Some entries)
                | None, Some _ -> ScenarioCensoring.rounded scenario.Rounding times
                | None, None -> times)

        Pairs.Of(scheme, times[0], times[1]) |> withCovariate scenario group
