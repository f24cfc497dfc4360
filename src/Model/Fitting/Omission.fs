/// Whether the model leaves out a pattern of its design that passes for dependence, such as a trend over episodes.
module internal Copula.Model.Omission

/// A pattern that the data show.
[<NoEquality; NoComparison>]
type Shown =
    {
        Extension: Extension
        PValue: float
        /// Tau when the model allows for it.
        Tau: float
    }

/// The likelihood ratio of the design's further covariates, if it rejects at alpha; or why it could not be found.
let test (solution: Solution) : Result<Shown option, Problem> =
    let compare (extension: Extension) : Shown option =
        let larger = Bootstrap.refit solution extension.Pairs
        let known = set solution.Pairs.First.Covariates.Names
        let added = larger.Likelihood.Where(fun unknown -> unknown.Place.IsCoefficient && not (known.Contains unknown.Name))
        let ratio = 2.0 * (larger.Value - solution.Value) / Covariance.inflation larger added

        Some
            {
                Extension = extension
                PValue = Special.chiSquaredTail (float added.Length) ratio
                Tau = Measures.tau larger.Family larger.Theta + 0.0
            }
        |> Option.filter (fun shown -> shown.PValue <= solution.Plan.Settings.Alpha)

    Fail.catch (fun () -> solution.Setup.Design.Extension solution.Pairs |> Option.bind compare)

let untested (problem: Problem) : string =
    $"The test for a trend, which would pass for dependence, could not be run. {problem.Message}"

/// A warning if the pattern is there, and moves tau by more than half its standard error.
let warning (fit: FitResult) : string option =
    match test fit.Model.Solution with
    | Ok(Some shown) when abs (shown.Tau - fit.Tau.Value) > 0.5 * defaultArg fit.Tau.StandardError 0.0 ->
        Some
            $"{shown.Extension.Finding} ({Text.pValue shown.PValue}), which this model takes for dependence. Allowing for that, tau is {Text.twoDecimals shown.Tau} and not {Text.twoDecimals fit.Tau.Value}. {shown.Extension.Advice}"
    | Ok _ -> None
    | Error problem -> Some(untested problem)
