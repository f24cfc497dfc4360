/// Kaplan-Meier and Cox estimates as the copula's arguments in a two-stage fit.
module internal Copula.Model.PlugIns

open Copula.Model.Vectors

/// How a member's survival estimate S becomes the copula's survival argument, Scale × S + Shift.
[<NoEquality; NoComparison>]
type Rule =
    {
        /// For each member, the weight of the step before its own in S.
        Earlier: int -> float
        Scale: int -> float
        Shift: int -> float
        /// Whether Scale is one over the curve's total fall, up to a constant, and so is estimated too.
        IsRescaled: bool
    }

/// Halfway down the step for an event, and after it for a censored time.
let halfway (fit: StepFit) : Rule =
    {
        Earlier = fun i -> 0.5 * float (oneIf (fit.Risk.Data.IsEvent i))
        Scale = fun _ -> 1.0
        Shift = fun _ -> 0.0
        IsRescaled = false
    }

let private shrunk (count: int -> int) (fit: StepFit) : Rule =
    { halfway fit with
        Scale = fun i -> float (count i) / float (count i + 1)
        Shift = fun i -> 0.5 / float (count i + 1)
    }

/// Halfway down the step for an event, then (nS + ½)/(n + 1). Uncensored, that is the average rank over n + 1.
let calibrated (pairs: int) (fit: StepFit) : Rule = shrunk (fun _ -> pairs) fit

/// The same where n is the number of members that share a baseline.
let byBaseline (data: MarginData) (fit: StepFit) : Rule =
    match data.Covariates.Strata with
    | None -> calibrated data.Times.Count fit
    | Some strata ->
        let sizes = strata.Rows |> Array.map Array.length
        shrunk (fun i -> sizes[strata.Of[i]]) fit

/// Whether the curve falls at this member's time.
let private isAtStep (risk: RiskSets) (i: int) : bool =
    risk.Step[i] > 0 && risk.EventTimes[risk.Step[i] - 1] = risk.Data.Left[i]

/// Just before every time, as in Yilmaz (2009), Tables 3.6 and 3.7.
let published (fit: StepFit) : Rule =
    {
        Earlier = isAtStep fit.Risk >> oneIf >> float
        Scale = fun _ -> 1.0
        Shift = fun _ -> 0.0
        IsRescaled = false
    }

/// Whether ties are so heavy that no one point of a step can stand for its events: the largest fall at five or more
/// tied events is at least 5%, or is large beside the standard error of a sample of this size.
let isCoarse (data: Times) : bool =
    let fit = lazy (KaplanMeier.fit data)

    let isHeavy (j: int) : bool =
        fit.Value.Risk.Events[j] >= 5
        && fit.Value.Survival[j] - fit.Value.Survival[j + 1]
           >= min 0.05 (3.0 / sqrt (float data.Count))

    // Most samples have no five equal times, which is quickly seen.
    let sorted = gather data.Order data.Left

    (indicesWhere (max 0 (sorted.Length - 4)) (fun k -> sorted[k] = sorted[k + 4])).Length > 0
    && (indicesWhere fit.Value.Risk.Count isHeavy).Length > 0

/// The survival argument of each of some points, given its member and the weight of the step before the member's own.
let private arguments (rule: Rule) (fit: StepFit) (count: int) (earlierOf: int -> float) : float[] =
    let members = fit.Risk.Data.Count

    let inline memberOf (point: int) : int =
        if point < members then point else point - members

    let earlier = tabulate count earlierOf

    // The curve at each point's step, or at the one before where that has any weight.
    let survival (back: int) : float[] =
        let inline read (curve: float[]) (point: int) : float =
            curve[fit.Risk.Step[memberOf point] - (back &&& oneIf (earlier[point] > 0.0))]

        if fit.RelativeRisk.Length = 0 then
            tabulate count (fun point -> read fit.Survival point)
        else
            let hazard = fit.CumulativeHazard.Value

            tabulate count (fun point -> -(read hazard point) * fit.RelativeRisk[memberOf point])
            |> Elementwise.exp

    let after, before = survival 0, survival 1

    tabulate count (fun point ->
        rule.Shift(memberOf point)
        + rule.Scale(memberOf point)
          * (after[point] + earlier[point] * (before[point] - after[point])))

/// Each member's survival argument.
let survivalArguments (rule: Rule) (fit: StepFit) : float[] =
    arguments rule fit fit.Risk.Data.Count rule.Earlier

/// Carries weights on the survival arguments back to the cumulative hazard and the coefficients.
let private influence
    (rule: Rule)
    (fit: StepFit)
    (earlierOf: int -> float)
    (values: float[])
    (weights: float[])
    : float[] =
    let last, hazard, members =
        fit.Risk.Count, fit.CumulativeHazard.Value, fit.Risk.Data.Count

    let onHazard, onPredictor =
        Array.zeroCreate<float>(last + 1), Array.zeroCreate<float> members

    let add (i: int) (k: int) (weight: float) : unit =
        let slope = -weight * rule.Scale i * fit.SurvivalOf(i, k) * fit.RiskOf i

        if slope <> 0.0 then
            onHazard[k] <- onHazard[k] + slope
            onPredictor[i] <- onPredictor[i] + slope * hazard[k]

    for point in 0 .. weights.Length - 1 do
        let i, earlier = point % members, earlierOf point
        add i fit.Risk.Step[i] ((1.0 - earlier) * weights[point])

        if earlier > 0.0 then
            add i (fit.Risk.Step[i] - 1) (earlier * weights[point])

    if rule.IsRescaled then
        let onFall =
            dot weights (values |> Array.map (fun s -> 1.0 - s))
            / (1.0 - fit.Survival[last])

        onHazard[last] <- onHazard[last] + onFall * fit.Survival[last]

    fit.Influence onHazard (fit.Columns |> Array.map (dot onPredictor))

let private build
    (margin: Margin)
    (rule: Rule)
    (fit: StepFit)
    (earlierOf: int -> float)
    (values: float[])
    (knowledge: int -> Knowledge)
    (pointsOf: End -> int[] -> int[])
    (data: MarginData)
    (index: int)
    : MarginModel =
    let source (slots: int[]) (isSurvival: bool) (which: End) : Source =
        let points = pointsOf which slots

        let logs =
            if isSurvival then
                Elementwise.log (gather points values)
            else
                Elementwise.map (fun s -> Formula.log1p -s) (gather points values)

        Source.PlugIn(logs, index, points, isSurvival)

    let estimate () : FittedMargin =
        let baseline =
            if data.Covariates.Strata.IsSome then
                Baseline.Stratified(Array.init fit.Risk.Starts.Length fit.CurveOf)
            else
                Baseline.Steps(fit.Risk.EventTimes, fit.CumulativeHazard.Value)

        MarginModel.fitted data baseline fit.Coefficients

    let plugIn =
        {
            Fit = fit
            Size = values.Length
            Influence = influence rule fit earlierOf values
        }

    MarginModel.settled margin data estimate knowledge source (Some plugIn)

/// Each event is a point of its step. `isUsed` says which members take part in the second stage, and `index` is the
/// margin's place among the fit's.
let atPoints
    (margin: Margin)
    (rule: Rule)
    (fit: StepFit)
    (isUsed: int -> bool)
    (data: MarginData)
    (index: int)
    : MarginModel =
    let knowledge (i: int) : Knowledge =
        if not (isUsed i) then Knowledge.Nothing
        elif data.Times.IsEvent i then Knowledge.Exact
        else Knowledge.After

    build margin rule fit rule.Earlier (survivalArguments rule fit) knowledge (fun _ slots -> slots) data index

/// Each event is the whole of its step, which is the exact likelihood of rounded times. Its term is the copula's
/// mean density over the step, so that independence has a log-likelihood of zero, as it has with points.
let acrossSteps
    (margin: Margin)
    (rule: Rule)
    (fit: StepFit)
    (isUsed: int -> bool)
    (data: MarginData)
    (index: int)
    : MarginModel =
    let count, closing = data.Times.Count, Array.max data.Times.Left

    // Point i is just after member i's event, and point count + i just before it. One who left during a step outlived
    // half of it on average, but those still there when the study closed outlived all of it.
    let earlierOf (point: int) : float =
        let i = point % count

        if data.Times.IsEvent i then
            float (oneIf (point >= count))
        elif isAtStep fit.Risk i && data.Times.Left[i] < closing then
            0.5
        else
            0.0

    let values = arguments rule fit (2 * count) earlierOf

    let knowledge (i: int) : Knowledge =
        match values[count + i] < 1.0 - 1e-14, data.Times.IsEvent i && values[i] > 1e-14 with
        | _ when not (isUsed i) -> Knowledge.Nothing
        | true, true -> Knowledge.Within
        | true, false -> Knowledge.After
        | false, true -> Knowledge.Before
        | false, false -> Knowledge.Nothing

    let pointsOf (which: End) (slots: int[]) : int[] =
        if which = End.Left then
            Array.map ((+) count) slots
        else
            slots

    { build margin rule fit earlierOf values knowledge pointsOf data index with
        Constant =
            indicesWhere count (fun i -> isUsed i && data.Times.IsEvent i)
            |> Array.sumBy (fun i -> -(fit.Risk.WeightOf i) * log (values[count + i] - values[i]))
    }
