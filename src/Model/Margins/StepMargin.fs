/// Kaplan-Meier and Cox margins whose jumps are unknowns of the likelihood.
module internal Copula.Model.StepMargin

let fit (margin: Margin) (data: MarginData) : StepFit =
    if margin.Kind.IsCox then
        Cox.ofRiskSets data.Covariates.Columns (data.RiskSets())
    else
        KaplanMeier.ofRiskSets (data.RiskSets())

/// Where each stratum's jumps start among the unknowns, and then their number. If nothing is censored after a stratum's
/// last event, its curve falls to zero there, and that jump is no unknown.
let runs (risk: RiskSets) : int[] =
    Array.init risk.Starts.Length risk.StepsOf
    |> Array.scan
        (fun start (first, last) ->
            start + last
            - first
            - Vectors.oneIf (last > first && risk.AtRisk[last - 1] = risk.Events[last - 1]))
        0

/// The place among a margin's unknown jumps of each step of its risk sets.
let jumpOf (risk: RiskSets) : int -> int =
    let starts = runs risk

    fun step ->
        let stratum = risk.Starts |> Array.findIndexBack ((>) step)
        starts[stratum] + step - risk.Starts[stratum] - 1

/// A step margin whose every jump is an unknown. An event is the interval across its jump (Yilmaz 2009, 3.2),
/// or, if `isDifferenced` is false, a point after it (her 4.23). `start` is the cumulative hazard to start from.
let withJumps
    (margin: Margin)
    (fit: StepFit)
    (start: float[])
    (isDifferenced: bool)
    (data: MarginData)
    (at: MarginPlace)
    : MarginModel =
    let offset, jumpOffset = at.Offset, at.JumpOffset
    let risk, size = fit.Risk, fit.Coefficients.Length

    let starts = if isDifferenced then runs risk else [| 0; risk.Count |]

    let stratumOf (i: int) : int =
        match data.Covariates.Strata with
        | Some strata -> strata.Of[i]
        | None -> 0

    let countIn (stratum: int) : int = starts[stratum + 1] - starts[stratum]

    // The jumps of its stratum after and before each member's time, counted from 1. Zero is the curve's start.
    let after (i: int) : int = risk.Step[i] - risk.Starts[stratumOf i]

    let before (i: int) : int =
        after i - Vectors.oneIf (data.Times.IsEvent i)

    let knowledge (i: int) : Knowledge =
        match before i > 0, data.Times.IsEvent i && after i <= countIn (stratumOf i) with
        | _, true when not isDifferenced -> Knowledge.Exact
        | true, true -> Knowledge.Within
        | true, false -> Knowledge.After
        | false, true -> Knowledge.Before
        | false, false -> Knowledge.Nothing

    let place (inputs: Inputs) (slots: int[]) : Placed =
        let eta = Placement.predictor inputs offset data.Covariates slots

        let jump (step: int -> int) : Lazy<Formula> =
            let index (i: int) : int =
                jumpOffset + starts[stratumOf i] + max 1 (step i) - 1

            lazy (inputs.Add(Source.Jump(Array.map index slots)))

        let earlier, later = jump before, jump after

        let logMass () : Formula =
            let isPastFirst =
                inputs.Add(Source.Known(slots |> Array.map (fun i -> if before i > 0 then 1.0 else 0.0)))

            LogScale.logSubtractExp (-isPastFirst * earlier.Value * exp eta.Value) (-later.Value * exp eta.Value)

        {
            Position =
                fun isSurvival which ->
                    Placement.position
                        isSurvival
                        (log (if which = End.Left && isDifferenced then earlier else later).Value
                         + eta.Value)
            LogDensity = logMass
            Share = None
        }

    let curve (point: Point) (stratum: int) : float[] * float[] =
        let first, last = risk.StepsOf stratum

        risk.EventTimes[first .. last - 1],
        Vectors.tabulate (last - first + 1) (fun k ->
            if k = 0 then 0.0
            elif k > countIn stratum then infinity
            else point.Jumps[jumpOffset + starts[stratum] + k - 1])

    let baseline (point: Point) : Baseline =
        if data.Covariates.Strata.IsSome then
            Baseline.Stratified(Array.init risk.Starts.Length (curve point))
        else
            Baseline.Steps(curve point 0)

    {
        Margin = margin
        Data = data
        Placement = MarginModel.withoutEntry data knowledge place
        Offset = offset
        JumpOffset = jumpOffset
        Unknowns = MarginModel.coefficients at.Index data fit.Coefficients
        JumpStart =
            [|
                for stratum, first in Array.indexed risk.Starts do
                    for j in first .. first + countIn stratum - 1 do
                        if System.Double.IsFinite start[j + 1] then
                            start[j + 1]
                        else
                            start[j] + 1.0
            |]
        PlugIn = None
        IsTakenAsKnown = false
        Fitted = fun point -> MarginModel.fitted data (baseline point) (Array.sub point.Dense offset size)
        Constant = 0.0
        Restraints = [||]
    }
