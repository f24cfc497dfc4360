/// Fitting one family.
module Copula.Model.Fit

/// A solution as it is shown.
let internal describe (solution: Solution) : FitResult =
    FitAssembly.describe solution |> FitAssembly.supplemented

/// Why a family cannot be fitted to these data at all.
let internal obstacle (family: Family) (setup: Setup) : string option =
    Dimension.obstacle setup.Dimension family
    |> Option.orElse (TauInversion.obstacle setup.Plan family)

/// Fits a family to the data of a setup. A user's formulas are checked before the fit and at its estimate.
let internal attempt
    (estimate: Family -> Setup -> Solution)
    (family: Family)
    (setup: Setup)
    : Result<Solution, Admission.Refusal> =
    let examined () : Result<Solution, Admission.Refusal> =
        if family.Spec.HasDensity then
            Validity.require family family.Typical
            let fitted = Dimension.fitted setup.Dimension family
            Dimension.require setup.Dimension fitted fitted.Typical

        let solution = estimate family setup
        Admission.requireValid solution
        Admission.refusal solution |> Option.fold (fun _ -> Error) (Ok solution)

    Fail.catch examined
    |> Result.defaultWith (fun problem -> Error { Problem = problem; Heading = None })

let internal solve (family: Family) (setup: Setup) : Solution =
    attempt Estimation.solveThoroughly family setup
    |> Result.mapError _.Problem
    |> Fail.unwrap

/// Fits a family to the pairs.
let run (settings: Settings) (family: Family) (pairs: Pairs) : Result<FitResult, Problem> =
    Settings.running 1 settings (fun settings ->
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
let covariance (fit: FitResult) : Deedle.Frame<string, string> =
    let estimates, matrix = FitCovariance.named fit
    Frames.square (Array.map fst estimates) matrix

/// A smooth function of a fit's estimates, under the names of `covariance`, with its standard error by the delta method.
/// A function of one estimate takes its interval from the fit's. Any other has a symmetric one, widened as the fit's are
/// where coefficients rest on few clusters; so derive it on the scale where it is nearest to normal, such as its log.
let derive (quantity: Map<string, float> -> float) (fit: FitResult) : Result<Estimate, Problem> =
    Fail.catch (fun () -> FitFunctions.estimate quantity fit)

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
