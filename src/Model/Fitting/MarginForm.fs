/// Whether tau leans on a margin of the wrong form. No interval allows for that, so the fit is made again with splines.
module internal Copula.Model.MarginForm

/// A larger sample is judged on this many of its units.
let private mostUnits = 4000

/// Each estimate's log-likelihood less its number of parameters, and its tau.
let private measure (plan: Plan) (family: Family) (pairs: Pairs) : float * float =
    let solution = Setup.prepare plan pairs |> Estimation.solve None family

    solution.Value - float solution.Point.Dense.Length,
    solution.Plan.Orientation.Sign * Measures.tau family solution.Theta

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

        let some =
            pairs.Take(Array.init size (fun i -> int (int64 i * int64 pairs.Count / int64 size)))

        Fail.catch (fun () ->
            measure plan fit.Family some,
            measure
                { plan with
                    Margins = margins
                    Choices = None
                }
                fit.Family
                some)
        |> Result.toOption
        |> Option.filter (fun ((own, tau), (other, moved)) -> other - own > 2.0 && abs (moved - tau) > 0.5 * error)
        |> Option.map (fun ((_, tau), (_, moved)) ->
            let names (own: Margin[]) : string[] =
                own |> Array.map _.Name |> Array.distinct

            let rigid = plan.Margins |> Array.filter isRigid |> names |> String.concat " and "

            $"""Splines fit the times better than {rigid} margins do, and move tau by {Text.rounded (moved - tau)}, which its interval does not allow for. Use `Margins = {String.concat "," (names margins)}`.""")
    | _ -> None
