/// Each fitted margin against Kaplan-Meier.
module internal Copula.Model.MarginPlots

/// Kaplan-Meier's curve, with Greenwood's pointwise limits on the scale of log(−log S).
let private kaplanMeier (level: float) (role: PlotRole) (times: Times) : PlotSeries =
    let fit, z = KaplanMeier.fit times, Special.criticalValue level

    let variances =
        Array.map2
            (fun events atRisk -> float events / float atRisk / float (atRisk - events))
            fit.Risk.Events
            fit.Risk.AtRisk
        |> Array.scan (+) 0.0

    let limits (survival: float) (variance: float) : float * float =
        if survival = 1.0 then
            1.0, 1.0
        elif survival = 0.0 then
            nan, nan
        else
            let power = exp (z * sqrt variance / -(log survival))
            survival ** power, survival ** (1.0 / power)

    let band = Array.map2 limits fit.Survival variances

    { Layers.survivalSteps "Kaplan-Meier" role (Array.max times.Left) fit.Risk.EventTimes fit.Survival[1..] with
        Limits = Array.append band [| Array.last band |]
    }
    |> Layers.thinned

/// The curve alone, where weights or clusters make Greenwood's limits wrong.
let private withoutBand (pairs: Pairs) (times: Times) : PlotSeries =
    let fit =
        KaplanMeier.ofRiskSets
            { RiskSets.ofTimes times with
                Weights =
                    pairs.Weights
                    |> Option.fold (fun _ -> Vectors.gather (pairs.UnitOfMembers())) [||]
            }

    Layers.survivalSteps "Kaplan-Meier" PlotRole.Data (Array.max times.Left) fit.Risk.EventTimes fit.Survival[1..]
    |> Layers.thinned

/// The last time at which anything is known of a member.
let lastTime (times: Times) : float = Array.max (times.LastSeen())

/// The axis of a member's times. It has a log scale if half of them would else lie in its first thirtieth.
let timeAxis (one: Member) : PlotAxis =
    let last, positive =
        lastTime one.Times, one.Times.Left |> Array.filter (fun time -> time > 0.0) |> Array.sort

    if positive.Length > 0 && last > 30.0 * Sorting.quantile positive 0.5 then
        { Layers.axis $"{one.Name} (log scale)" positive[0] last with
            IsLogarithmic = true
        }
    else
        Layers.axis one.Name 0.0 last

/// The fitted survival curve, averaged over the members' covariates. Over 200 members, it is averaged over 200 evenly
/// spaced ranks of their linear predictors.
let fitted (label: string) (role: PlotRole) (margin: FittedMargin) (one: Member) : PlotSeries =
    let sorted =
        margin.Predictors(one.Times.Count, one.Covariates.Columns) |> Array.sort

    let count = if one.Covariates.IsEmpty then 1 else min 200 sorted.Length

    let etas =
        Vectors.tabulate count (fun k -> sorted[int ((float k + 0.5) * float sorted.Length / float count)])

    let survival (time: float) : float =
        let ofSusceptible =
            if one.Covariates.Strata.IsSome then
                margin.HazardsOf(Array.create one.Times.Count time, one.Covariates)
            else
                margin.CumulativeHazard(Array.create count time, etas)
            |> Array.averageBy (fun h -> exp -h)

        1.0 - margin.Susceptible * (1.0 - ofSusceptible)

    let last = lastTime one.Times

    match margin.Baseline with
    | Baseline.Steps(times, hazard) ->
        let baseline =
            Layers.survivalSteps label role last times (hazard[1..] |> Array.map (fun h -> exp -h))
            |> Layers.thinned

        { baseline with
            Y = baseline.X |> Array.mapi (fun i time -> if i = 0 then 1.0 else survival time)
        }
    | _ ->
        // Most of a skewed distribution lies near zero, so the times crowd there.
        let axis = timeAxis one

        let times =
            if axis.IsLogarithmic then
                Layers.evenly 121 (log (fst axis.Span)) (log last) |> Array.map exp
            else
                Layers.evenly 121 0.0 1.0 |> Array.map (fun x -> last * x * x)

        Layers.series label PlotMark.Line role times (Array.map survival times)

/// Turnbull's curve. Within a cell its course is not determined, so it falls at the cell's end.
let private turnbull (times: Times) : PlotSeries =
    let estimate = Turnbull.fit times

    let cells =
        estimate.Support
        |> Array.filter (fun k -> System.Double.IsFinite estimate.Ends[k])

    cells
    |> Array.map (fun k -> 1.0 - estimate.Cdf[k + 1])
    |> Layers.survivalSteps "Turnbull" PlotRole.Data (lastTime times) (Vectors.gather cells estimate.Ends)
    |> Layers.thinned

let make (fit: FitResult) (index: int) : Plot =
    let solution = fit.Model.Solution
    let one, margin = solution.Pairs.Members[index], solution.Plan.Margins[index]
    let pairs = solution.Pairs
    let hasCurve = not (pairs.HasEntry || (pairs.IsWeighted && one.Times.HasIntervals))
    let hasBand = not pairs.IsWeighted && one.Times.Count = pairs.Count

    let isCurveItself =
        margin.Kind.IsKaplanMeier
        && solution.Plan.Method <> Method.MaximumLikelihood
        && (not fit.Settings.SharedMargins || pairs.Members.Length = 1)
        && one.Covariates.IsPlain

    let sentences =
        [
            if hasCurve && one.Times.HasIntervals then
                "The black steps are the share still free of the event, estimated from the intervals without a model (Turnbull 1976)."
            elif hasCurve && not hasBand then
                "The black steps are the share still free of the event, estimated without a model (Kaplan and Meier 1958)."
            elif hasCurve then
                $"The black steps are the share still free of the event, estimated without a model (Kaplan and Meier 1958), with a pointwise {Summary.percent fit.Settings.Level} band."
            elif not pairs.HasEntry then
                "The fitted share still free of the event. Turnbull's curve is not drawn, because it takes no weights."
            else
                "The fitted share still free of the event. Kaplan-Meier's curve is not drawn, because it does not hold with delayed entry."
            if isCurveItself then
                "The fit uses this curve as it is, so it assumes no shape for this time."
            elif hasCurve then
                "The fitted margin should follow them: a wrong margin can distort the copula."
            if not one.Covariates.IsPlain then
                $"""The fitted curve is the average over the sample's covariates{if pairs.IsWeighted then ", without the weights" else ""}."""
        ]

    {
        Name = $"margin{index + 1}"
        Title = $"The margin of {one.Name}"
        Caption = String.concat " " sentences
        XAxis = timeAxis one
        YAxis = Layers.axis "Share event-free" 0.0 1.0
        Series =
            [
                if hasCurve && one.Times.HasIntervals then
                    turnbull one.Times
                elif hasCurve && not hasBand then
                    withoutBand pairs one.Times
                elif hasCurve then
                    kaplanMeier fit.Settings.Level PlotRole.Data one.Times
                if not isCurveItself then
                    fitted $"fitted {margin.Name} margin" (PlotRole.Group 1) (solution.Margin index) one
            ]
    }
