/// Whether tau leans on a margin of the wrong form. No interval allows for that, so the fit is made again with splines.
module internal Copula.Model.MarginForm

/// A larger sample is judged on about this many of its units.
let private mostUnits = 4000

/// The margins' own log-likelihood, without the copula, less their number of parameters.
let private alone (setup: Setup) : float =
    (Term.derivatives setup.FirstStage.Terms { setup.Start with Jumps = [||] }).Value
    - float setup.Start.Dense.Length

/// An estimate's log-likelihood less its number of parameters, and its tau.
let private measure (solution: Solution) : float * float =
    solution.Value - float solution.Point.Dense.Length,
    solution.Plan.Orientation.Sign * Measures.tau solution.Family solution.Theta

/// How far splines move tau, if they lower the AIC by more than 4. Most margins lose nothing to a spline even without the
/// copula, and are spared the second fit of the whole model.
let private shift (fitted: Solution) : float option =
    let plan, pairs = fitted.Plan, fitted.Pairs

    // A random part, since rows can repeat a pattern. It may lack a rare level of a covariate, and then all are used.
    let own =
        if pairs.Count <= mostUnits then
            fitted
        else
            let draws = RandomStream(0L, 0L).Uniforms pairs.Count

            let rows =
                Vectors.indicesWhere pairs.Count (fun i -> draws[i] * float pairs.Count < float mostUnits)

            Fail.catch (fun () -> Bootstrap.refit fitted (pairs.Take rows))
            |> Result.defaultValue fitted

    let setup =
        Setup.prepare
            { plan with
                Margins =
                    plan.Margins
                    |> Array.map (fun one -> if Margin.isRigid one then Margins.Spline.upTo 2 else one)
                Choices = None
            }
            own.Pairs

    

    if alone setup > alone own.Setup then
        let (before, tau), (after, moved) =
            measure own, measure (Bootstrap.solveLike own setup)

        Some(moved - tau) |> Option.filter (fun _ -> after - before > 2.0)
    else
        None

/// A warning if splines fit better, and move tau by more than half its standard error.
let warning (fit: FitResult) : string option =
    let margins = fit.Model.Solution.Plan.Margins

    let names (own: Margin[]) : string[] =
        own |> Array.map _.Name |> Array.distinct

    match fit.Tau.StandardError with
    | Some error when Array.exists Margin.isRigid margins ->
        Fail.catch (fun () -> shift fit.Model.Solution)
        |> Result.defaultValue None
        |> Option.filter (fun moved -> abs moved > 0.5 * error)
        |> Option.map (fun moved ->
            let rigid = margins |> Array.filter Margin.isRigid |> names |> String.concat " and "

            let better =
                margins
                |> Array.map (fun one -> if Margin.isRigid one then Margin.spline else one)

            $"""Splines fit the times better than {rigid} margins do, and move tau by about {Text.number (System.Math.Round(moved, 3))}, which its interval does not allow for. Use `Margins = {String.concat "," (names better)}`.""")
    | _ -> None
