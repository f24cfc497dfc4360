/// Whether tau leans on a margin of the wrong form. No interval allows for that, so the fit is made again with splines.
module internal Copula.Model.MarginForm

/// A larger sample is judged on this many of its units.
let private mostUnits = 4000

/// An estimate's log-likelihood less its number of parameters, and its tau.
let private measure (solution: Solution) : float * float =
    solution.Value - float solution.Point.Dense.Length,
    solution.Plan.Orientation.Sign * Measures.tau solution.Family solution.Theta

/// Whether a spline with two knots gains on a margin, both without the copula. Most margins pass this one small fit,
/// and are spared the search for knots and a second fit of the whole model.
let private isInDoubt (solution: Solution) (m: int) : bool =
    let data, spline = solution.Setup.Layout.Data[m], Margin.splineWith 2

    match (solution.Margin m).Baseline, spline.Kind with
    | Baseline.Smooth(own, _), MarginKind.Smooth smooth ->
        let flexible = smooth.At (FirstStage.choose spline data).Knots

        match
            FirstStage.logLikelihood solution.Plan.Margins[m] own data, FirstStage.logLikelihood spline flexible data
        with
        | Some rigid, Some free -> free - rigid > float (flexible.Parameters.Length - own.Parameters.Length)
        | _ -> true
    | _ -> false

/// A warning if splines lower the AIC by more than 4, and move tau by more than half its standard error.
let warning (fit: FitResult) : string option =
    let plan, pairs = fit.Model.Solution.Plan, fit.Pairs

    let isRigid (margin: Margin) : bool =
        not margin.IsRankBased && margin.Name <> Margin.spline.Name

    let margins =
        plan.Margins
        |> Array.map (fun own -> if isRigid own then Margin.spline else own)

    match fit.Tau.StandardError with
    | Some error when Array.exists isRigid plan.Margins ->
        let size = min mostUnits pairs.Count

        let refit (other: Plan) (some: Pairs) : Solution =
            Setup.prepare other some |> Estimation.solve None fit.Family

        Fail.catch (fun () ->
            let own =
                if size = pairs.Count then
                    fit.Model.Solution
                else
                    refit plan (pairs.Take(Array.init size (fun i -> int (int64 i * int64 pairs.Count / int64 size))))

            if
                Seq.init own.Setup.Margins.Length id
                |> Seq.exists (fun m -> isRigid plan.Margins[m] && isInDoubt own m)
            then
                Some(
                    measure own,
                    measure (
                        refit
                            { plan with
                                Margins = margins
                                Choices = None
                            }
                            own.Pairs
                    )
                )
            else
                None)
        |> Result.defaultValue None
        |> Option.filter (fun ((own, tau), (other, moved)) -> other - own > 2.0 && abs (moved - tau) > 0.5 * error)
        |> Option.map (fun ((_, tau), (_, moved)) ->
            let names (own: Margin[]) : string[] =
                own |> Array.map _.Name |> Array.distinct

            let rigid = plan.Margins |> Array.filter isRigid |> names |> String.concat " and "

            $"""Splines fit the times better than {rigid} margins do, and move tau by {Text.rounded (moved - tau)}, which its interval does not allow for. Use `Margins = {String.concat "," (names margins)}`.""")
    | _ -> None
