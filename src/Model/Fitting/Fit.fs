/// Fitting one family.
module Copula.Model.Fit

open MathNet.Numerics.Statistics

/// Percentile intervals from the nonparametric bootstrap, and a warning if any replicates failed.
let private bootstrapEstimates
    (solution: Solution)
    (report: Solution -> Reported list)
    (reported: Reported list)
    : Estimate list * string list =
    let settings = solution.Plan.Settings

    let values (random: RandomStream) : float[] =
        report (Bootstrap.fromPairs solution random) |> List.map _.Value |> Array.ofList

    let results = Bootstrap.run settings $"{solution.Family.Name} intervals" values
    let usable = results |> Array.choose Result.toOption

    let estimate (k: int) (own: Reported) : Estimate =
        let sorted = usable |> Array.map (fun replicate -> replicate[k]) |> Array.sort

        let ifVaried (value: unit -> float) : float option =
            if sorted.Length > 1 && sorted[0] < Array.last sorted then
                Some(value ())
            else
                None

        {
            Value = own.Value
            StandardError = ifVaried (fun () -> ArrayStatistics.StandardDeviation sorted)
            Lower = ifVaried (fun () -> Sorting.quantile sorted (0.5 - settings.Level / 2.0))
            Upper = ifVaried (fun () -> Sorting.quantile sorted (0.5 + settings.Level / 2.0))
        }

    List.mapi estimate reported,
    Option.toList (Bootstrap.failureWarning solution.Family.Name results.Length (Bootstrap.failures results))

/// A solution with its standard errors and intervals.
let internal describe (solution: Solution) : FitResult =
    let settings, levels = solution.Plan.Settings, Levels.ofSolution solution

    let report (own: Solution) : Reported list =
        Reporting.all own @ Levels.reported levels own

    let reported = report solution

    match
        (if settings.Intervals = Intervals.Analytic then
             Reporting.covariance solution
         else
             None)
    with
    | Some covariance ->
        FitResults.assemble
            solution
            levels
            [ for own in reported -> own, Reporting.estimate settings.Level covariance own ]
            []
    | None ->
        let estimates, warnings = bootstrapEstimates solution report reported

        let result =
            FitResults.assemble solution levels (List.zip reported estimates) warnings

        { result with
            FitResult.Settings.Intervals = Intervals.Bootstrap
        }

/// Fits a family to the data of a setup. A user's formulas are checked before the fit and at its estimate.
let internal solve (family: Family) (setup: Setup) : Solution =
    if family.Spec.HasDensity then
        Validity.require family (family.Spec.Parameters |> Array.map (Parameter.spread >> List.head))

    let solution = Estimation.solve None family setup

    Validity.require
        family
        (Array.map3 (fun value lower upper -> max lower (min upper value)) solution.Theta family.Lower family.Upper)

    solution

/// Fits a family to the pairs.
let run (settings: Settings) (family: Family) (pairs: Pairs) : Result<FitResult, Problem> =
    Fail.catch (fun () -> Setup.prepare (Plan.make settings pairs) pairs |> solve family |> describe)

/// The fitted copula, in the orientation of the fit.
let copula (fit: FitResult) : Copula =
    {
        Of = fit.Family
        Theta = fit.Model.Solution.Theta
        Joins = fit.Model.Solution.Plan.Orientation
    }

let private toTable (fit: FitResult) : Table =
    let rows =
        [|
            yield "copula", "tau", fit.Tau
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
