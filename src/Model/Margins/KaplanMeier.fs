/// Kaplan and Meier (1958).
module internal Copula.Model.KaplanMeier

/// The survival after each number of times, from the share of those at risk who fall at each.
let inline private productLimit ([<InlineIfLambda>] isRestart: int -> bool) (hazard: float[]) : float[] =
    let survival = Array.zeroCreate<float>(hazard.Length + 1)
    survival[0] <- 1.0

    for j in 0 .. hazard.Length - 1 do
        survival[j + 1] <- if isRestart j then 1.0 else survival[j] * (1.0 - hazard[j])

    survival

/// The log survival after each number of times, from the events and the number at risk at each. They may be fractions.
let logOfCounts (events: float[]) (atRisk: int -> float) : float[] =
    Vectors.tabulate events.Length (fun j ->
        if events[j] > 0.0 then
            events[j] / max events[j] (atRisk j)
        else
            0.0)
    |> productLimit (fun _ -> false)
    |> Elementwise.log

let ofRiskSets (risk: RiskSets) : StepFit =
    let events = RiskSets.eventWeights risk

    let atRisk =
        if risk.Weights.Length = 0 then
            Vectors.tabulate risk.Count (fun j -> float risk.AtRisk[j])
        else
            RiskSets.totals risk risk.Weights

    let hazard =
        Vectors.tabulate risk.Count (fun j -> if risk.IsRestart j then 0.0 else events[j] / atRisk[j])

    let survival = productLimit risk.IsRestart hazard

    // With the survivors as the denominator, the squared influences sum to Greenwood's variance.
    let influence (weights: float[]) (_: float[]) : float[] =
        let survivors = Vectors.tabulate risk.Count (fun j -> atRisk[j] - events[j])

        Martingale.integral risk (fun _ -> 1.0) hazard survivors weights

    {
        Risk = risk
        Survival = survival
        CumulativeHazard = lazy (Vectors.tabulate survival.Length (fun k -> 0.0 - log survival[k]))
        Coefficients = [||]
        Columns = [||]
        RelativeRisk = [||]
        Information = lazy [||]
        Influence = influence
    }

let fit (data: Times) : StepFit = ofRiskSets (RiskSets.ofTimes data)

/// The curve of the censoring times: an event hides a censoring time that is not before it.
let ofCensoring (data: Times) : StepFit =
    fit (Times.Censored(data.OpenLeft(), data.IsCensored))

/// A right-continuous curve's value at a time.
let at (fit: StepFit) (time: float) : float =
    fit.Survival[Sorting.countAtMost fit.Risk.EventTimes time]
