/// Kaplan-Meier and Cox margins whose jumps are unknowns of the likelihood.
module internal Copula.Model.StepMargin

let fit (margin: Margin) (data: MarginData) : StepFit =
    if margin.Kind.IsCox then
        Cox.ofRiskSets data.Covariates.Columns (data.RiskSets())
    else
        KaplanMeier.ofRiskSets (data.RiskSets())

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

    // If nothing is censored after the last event, the curve falls to zero there and that jump is no unknown.
    let count =
        if isDifferenced && risk.EndsInEvent then
            risk.Count - 1
        else
            risk.Count

    // The jumps before and after each member's time, counted from 1. Zero and count + 1 are the curve's two ends.
    let before (i: int) : int =
        if data.Times.IsEvent i then
            risk.Step[i] - 1
        else
            risk.Step[i]

    let knowledge (i: int) : Knowledge =
        match before i > 0, data.Times.IsEvent i && risk.Step[i] <= count with
        | _, true when not isDifferenced -> Knowledge.Exact
        | true, true -> Knowledge.Within
        | true, false -> Knowledge.After
        | false, true -> Knowledge.Before
        | false, false -> Knowledge.Nothing

    let place (inputs: Inputs) (slots: int[]) : Placed =
        let eta = Placement.predictor inputs offset data.Covariates slots

        let jump (step: int -> int) : Lazy<Formula> =
            lazy (inputs.Add(Source.Jump(slots |> Array.map (fun i -> jumpOffset + max 1 (step i) - 1))))

        let earlier, later = jump before, jump (fun i -> risk.Step[i])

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

    let baseline (point: Point) : Baseline =
        Baseline.Steps(
            risk.EventTimes,
            Vectors.tabulate (risk.Count + 1) (fun k ->
                if k = 0 then 0.0
                elif k > count then infinity
                else point.Jumps[jumpOffset + k - 1])
        )

    {
        Margin = margin
        Data = data
        Placement = MarginModel.withoutEntry data knowledge place
        Offset = offset
        JumpOffset = jumpOffset
        Unknowns = MarginModel.coefficients at.Index data fit.Coefficients
        JumpStart =
            Vectors.tabulate count (fun j ->
                if System.Double.IsFinite start[j + 1] then
                    start[j + 1]
                else
                    start[j] + 1.0)
        PlugIn = None
        IsTakenAsKnown = false
        Fitted = fun point -> MarginModel.fitted data (baseline point) (Array.sub point.Dense offset size)
        Constant = 0.0
        Restraints = [||]
    }
