/// Fitting one family.
module Copula.Model.Fit

/// A solution as it is shown.
let internal describe (solution: Solution) : FitResult = FitResults.describe solution |> FitResults.supplemented

/// Fits a family to the data of a setup. A user's formulas are checked before the fit and at its estimate.
let internal solve (family: Family) (setup: Setup) : Solution =
    if family.Spec.HasDensity then
        Validity.require family (family.Spec.Parameters |> Array.map (Parameter.spread >> List.head))

        let fitted = Dimension.fitted setup.Dimension family
        Dimension.require setup.Dimension fitted fitted.Typical

    let solution = Estimation.solve None family setup

    Validity.require
        family
        (Array.map3 (fun value lower upper -> max lower (min upper value)) solution.Theta family.Lower family.Upper)

    for first in
        solution.ThetaByUnit.FirstByRow
        |> Option.fold (fun _ all -> [ Array.min all; Array.max all ]) [] do
        Dimension.require setup.Dimension solution.Family (Array.updateAt 0 first solution.Theta)

    Dimension.require setup.Dimension solution.Family solution.Theta
    Convergence.require solution
    solution

/// Fits a family to the pairs.
let run (settings: Settings) (family: Family) (pairs: Pairs) : Result<FitResult, Problem> =
    Fail.catch (fun () ->
        let fit = Setup.prepare (Plan.make settings pairs) pairs |> solve family |> describe

        { fit with
            Warnings = fit.Warnings @ List.choose id [ MarginForm.warning fit; Omission.warning fit ]
        })

/// The fitted copula, in the orientation of the fit.
let copula (fit: FitResult) : Copula =
    {
        Of = fit.Family
        Theta = fit.Model.Solution.Theta
        Joins = fit.Model.Solution.Plan.Orientation
    }

/// The covariance of a fit's estimates, under the names that the Likelihood module gives them, and tau. It is the one
/// behind the fit's standard errors, so for a fit by the bootstrap the replicates are drawn again.
let covariance (fit: FitResult) : Deedle.Frame<string, string> = FitCovariance.frame fit

let private toTable (fit: FitResult) : Table =
    let rows =
        [|
            yield "copula", "tau", fit.Tau
            for estimate in Option.toList fit.TauAtEntry -> "copula", "tauAtEntry", estimate
            for name, estimate in fit.Parameters -> "copula", name, estimate
            for name, estimate in fit.Dependence -> "dependence", name, estimate
            for level in fit.DependenceLevels do
                yield level.Label, "tau", level.Tau
                yield level.Label, fst fit.Parameters.Head, level.Parameter
            for margin in fit.Margins do
                for name, estimate in margin.Parameters @ margin.Coefficients -> margin.Member, name, estimate
        |]

    let numbers (pick: Estimate -> float option) : Column =
        Numbers(rows |> Array.map (fun (_, _, estimate) -> defaultArg (pick estimate) nan))

    Table.ofColumns
        [
            "part", Texts(rows |> Array.map (fun (part, _, _) -> part))
            "name", Texts(rows |> Array.map (fun (_, name, _) -> name))
            "estimate", numbers (_.Value >> Some)
            "standardError", numbers _.StandardError
            "lower", numbers _.Lower
            "upper", numbers _.Upper
        ]

/// Every estimate of a fit, one a row: part, name, estimate, standardError, lower and upper.
let toFrame (fit: FitResult) : Deedle.Frame<int, string> = Table.toFrame (toTable fit)
