/// The test of a parametric margin against a spline. Both are fitted without the copula, and the likelihood ratio is
/// referred to replicates of the whole model, so it holds for members that are dependent or dependently censored.
module internal Copula.Model.MarginTest

/// The spline with about one interior knot for 25 events: at least one, and at most three or as many as ties leave room for.
let private flexible (data: MarginData) : Distribution option =
    let margin = Margins.Spline.upTo (System.Math.Clamp(data.Times.Events / 25, 1, 3))

    match margin.Kind, (FirstStage.choose margin data).Knots with
    | MarginKind.Smooth smooth, knots when knots.Length > 2 -> Some(smooth.At knots)
    | _ -> None

/// The statistic of margin number m, given a sample's margins. None if the margin assumes no form.
let private statistic (solution: Solution) (m: int) : (MarginLayout -> float) option =
    let margin = solution.Plan.Margins[m]

    let dataOf (layout: MarginLayout) : MarginData =
        layout.Taken(solution.Plan.Choices.Value[m].IsCoarse, m)

    match (solution.Margin m).Baseline with
    | Baseline.Smooth(distribution, _) when Margin.isRigid margin ->
        let spline = flexible (dataOf solution.Setup.Layout)

        Some(fun layout ->
            let data = dataOf layout

            match
                FirstStage.logLikelihood margin distribution data,
                spline
                |> Option.bind (fun larger -> FirstStage.logLikelihood Margin.spline larger data)
            with
            | Some smaller, Some larger -> 2.0 * (larger - smaller)
            | _ -> nan)
    | _ -> None

/// A test for each parametric margin, and a warning for any that could not be completed.
let run (solution: Solution) : MarginTestResult list * string list =
    let setup = solution.Setup

    let tested =
        [
            for m in 0 .. setup.Margins.Length - 1 do
                for value in Option.toList (statistic solution m) -> m, value
        ]

    let values (layout: MarginLayout) : float list =
        [ for _, value in tested -> value layout ]

    let observed = values setup.Layout

    let statisticsOf (replicates: Result<float list, Problem>[]) (k: int) : float[] =
        replicates |> Array.map (Result.map (List.item k) >> Result.defaultValue nan)

    let pValue (value: float) (statistics: float[]) : float =
        (PValues.amongAll Upper (Array.append [| value |] statistics))[0]

    // The level is shared among the tests.
    let isSettled (replicates: Result<float list, Problem>[]) : bool =
        observed
        |> List.indexed
        |> List.forall (fun (k, value) ->
            let usable = statisticsOf replicates k |> Array.filter (System.Double.IsNaN >> not)

            Stopping.isSettled
                (solution.Plan.Settings.Alpha / float tested.Length, solution.Plan.Settings.Bootstrap)
                (value > Stopping.overwhelming)
                usable.Length
                (pValue value usable))

    let replicates =
        if tested.IsEmpty then
            [||]
        else
            let draw = Bootstrap.sampler (Bootstrap.sorted solution)

            Bootstrap.until isSettled solution.Plan.Settings "margins" (fun random ->
                values (setup.Design.Margins solution.Plan (draw random)))

    let one (k: int) (observed: float) : MarginTestResult option * string option =
        let model = setup.Margins[fst tested[k]]

        let statistics = statisticsOf replicates k

        let failed = statistics |> Array.filter System.Double.IsNaN |> Array.length

        if System.Double.IsNaN observed || 2 * failed > statistics.Length then
            None,
            Some
                $"The {model.Margin.Name} margin of {model.Data.Name} is untested, because a spline could not be fitted beside it."
        else
            Some
                {
                    MarginTestResult.Member = model.Data.Name
                    Margin = model.Margin
                    Statistic = observed
                    PValue = pValue observed statistics
                    Replicates = statistics.Length
                    FailedReplicates = failed
                },
            (if failed = 0 then
                 None
             else
                 Some
                     $"The test of the margin of {model.Data.Name} failed on {failed} of {statistics.Length} replicates, and rests on the others.")

    let results, warnings = observed |> List.mapi one |> List.unzip
    List.choose id results, List.choose id warnings
