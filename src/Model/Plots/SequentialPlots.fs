/// The second of two sequential times, for which Kaplan-Meier's curve is biased (Yilmaz 2009, Figures 4.1 and 4.2).
module internal Copula.Model.SequentialPlots

let private describe (plan: Plan) : string =
    match plan.Margins[1].IsRankBased, plan.Method with
    | false, _ -> $"{plan.Margins[1].Name} margin"
    | true, Method.MaximumLikelihood -> "no assumed shape, ml"
    | true, _ -> "no assumed shape, two-stage"

/// The fitted second margin, beside the same family's estimates with rank-based margins.
let secondMargin (fit: FitResult) : Plot =
    let solution = fit.Model.Solution
    let second = (Truncation.apply solution.Plan solution.Pairs).Second

    let refit (method: Method) : Result<Solution, Problem> =
        Fail.catch (fun () ->
            let settings =
                { fit.Settings with
                    Margins = None
                    SecondMargin = None
                    Method = Some method
                }

            Setup.prepare (Plan.make settings solution.Pairs) solution.Pairs
            |> Estimation.solve (Some solution.Working) fit.Family)

    let others =
        [
            if not (fit.Settings.Cure && not solution.Pairs.First.Covariates.IsEmpty) then
                Method.TwoStage
            if fit.Settings.Truncate.IsNone && solution.Pairs.Count <= 20_000 then
                Method.MaximumLikelihood
        ]
        |> List.filter (fun method -> not (solution.Plan.IsRankBased && method = solution.Plan.Method))
        |> List.map refit

    let curve (role: PlotRole) (fitted: Solution) : PlotSeries =
        MarginPlots.fitted (describe fitted.Plan) role (fitted.Margin 1) second

    let sentences =
        [
            $"The survival curve of the second time under {fit.Family.Name}, as in Figure 4.1 of Yilmaz (2009). Kaplan-Meier's curve would be biased here, because a late first event leaves less follow-up."
            if solution.Plan.Margins[1].IsRankBased then
                "The black line is the fit's, which assumes no shape."
            else
                "The black line is the fit's. If it departs from the curves that assume no shape, its form is in doubt."
            if not second.Covariates.IsEmpty then
                "Each curve is the average over the sample's covariates."
            for other in others do
                match other with
                | Error problem -> $"A curve to compare is missing. {problem.Message}"
                | Ok _ -> ()
        ]

    {
        Name = "margin2"
        Title = $"The margin of {second.Name}"
        Caption = String.concat " " sentences
        XAxis = MarginPlots.timeAxis second
        YAxis = Layers.axis "Share event-free" 0.0 1.0
        Series =
            curve PlotRole.Data solution
            :: (others
                |> List.choose Result.toOption
                |> List.mapi (fun k -> curve (PlotRole.Group(k + 1))))
    }

/// Each family's Pr(T2 > t | T1 ≤ firstBy), beside the estimates that assume no copula.
let gapTimes (firstBy: float option) (fits: FitResult list) : Plot =
    let fit = fits.Head

    let outline =
        firstBy
        |> Option.map (fun time -> GapTimes.survival time [ 0.0 ] fit)
        |> Option.defaultWith (fun () -> GapTimes.summary fit)
        |> Fail.unwrap

    let last = min (0.999 * outline.Limit) (MarginPlots.lastTime fit.Pairs.Second.Times)
    let times = Layers.evenly 161 0.0 last

    let points =
        fits
        |> List.map (fun each -> (Fail.unwrap (GapTimes.survival outline.FirstBy (List.ofArray times) each)).Points)

    let line (label: string) (role: PlotRole) (values: float list) : PlotSeries =
        Layers.series label PlotMark.Line role times (Array.ofList values)

    let first, second = fit.Pairs.Names

    let series =
        [
            line "Lin-Sun-Ying" (PlotRole.Guide 0) (points.Head |> List.map _.LinSunYing)
            line "Schaubel-Cai" PlotRole.Data (points.Head |> List.map _.SchaubelCai)
            for k, each in List.indexed fits do
                line each.Family.Name (PlotRole.Group k) (points[k] |> List.map _.Model)
        ]

    {
        Name = "gap-times"
        Title = "After an early first event"
        Caption =
            $"The share still free of the second event, among those whose {first} is at most {Text.number outline.FirstBy}, as in Figure 4.2 of Yilmaz (2009). The grey and black lines assume no copula (Lin, Sun and Ying 1999; Schaubel and Cai 2004). A model that fits follows them. Follow-up identifies the curves up to {Text.number outline.Limit}."
        XAxis = Layers.axis second 0.0 last
        YAxis = Layers.covering "Share event-free" 0.0 (Seq.append [ 1.0 ] (Layers.heights series))
        Series = series
    }
