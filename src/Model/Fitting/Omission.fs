/// Whether the model leaves out a pattern of its design that passes for dependence, such as a trend over episodes. A wrong
/// family or structure passes for that pattern in turn, so it counts only if the best of the usual models shows it too.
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

let private tauOf (solution: Solution) : float =
    Measures.tau solution.Family solution.Theta + 0.0

/// The likelihood ratio of the further covariates, if it rejects at alpha.
let private shownUnder (solution: Solution) (extension: Extension) : Shown option =
    let larger = Bootstrap.refit solution extension.Pairs
    let known = set solution.Pairs.First.Covariates.Names

    let added =
        larger.Likelihood.Where(fun unknown -> unknown.Place.IsCoefficient && not (known.Contains unknown.Name))

    let ratio =
        2.0 * (larger.Value - solution.Value) / Covariance.inflation larger added

    Some
        {
            Extension = extension
            PValue = Special.chiSquaredTail (float added.Length) ratio
            Tau = tauOf larger
        }
    |> Option.filter (fun shown -> shown.PValue <= solution.Plan.Settings.Alpha)

/// The best of the usual families under any of the design's structures, if it fits better than this model.
let private rival (solution: Solution) : Solution option =
    [
        for structure in solution.Setup.Design.Structures do
            let setup =
                lazy
                    (Setup.prepare
                        { solution.Plan with
                            Plan.Settings.Structure = Some structure
                        }
                        solution.Pairs)

            for family in Family.usual do
                yield! Fail.catch (fun () -> Estimation.solve None family setup.Value) |> Result.toList
    ]
    |> List.filter (fun other -> FitAssembly.aic other < FitAssembly.aic solution - 1e-3)
    |> List.sortBy FitAssembly.aic
    |> List.tryHead

/// The pattern under this model, and any better model under which it is gone. Its p-value is the larger of the two models'.
let private examine (solution: Solution) : Result<(Shown * Solution option) option, Problem> =
    let challenged (shown: Shown) : Shown * Solution option =
        match rival solution with
        | None -> shown, None
        | Some better ->
            match shownUnder better shown.Extension with
            | Some again ->
                { shown with
                    PValue = max shown.PValue again.PValue
                },
                None
            | None -> shown, Some better

    Fail.catch (fun () ->
        solution.Setup.Design.Extension solution.Pairs
        |> Option.bind (shownUnder solution)
        |> Option.map challenged)

/// The pattern, if the data show it and no usual model explains it; or why it could not be tested.
let test (solution: Solution) : Result<Shown option, Problem> =
    examine solution
    |> Result.map (Option.filter (snd >> Option.isNone) >> Option.map fst)

let untested (problem: Problem) : string =
    $"The test for a trend, which would pass for dependence, could not be run. {problem.Message}"

let otherCause: string =
    "A wrong family or structure can look the same, though none of the usual ones explains it."

/// A warning if allowing for the pattern moves tau by more than half its standard error.
let warning (fit: FitResult) : string option =
    let tau = Text.twoDecimals fit.Tau.Value

    match examine fit.Model.Solution with
    | Error problem -> Some(untested problem)
    | Ok(Some(shown, better)) when abs (shown.Tau - fit.Tau.Value) > 0.5 * defaultArg fit.Tau.StandardError 0.0 ->
        match better with
        | None ->
            Some
                $"{shown.Extension.Finding} ({Text.pValue shown.PValue}), which this model takes for dependence. {otherCause} Allowing for the change, tau is {Text.twoDecimals shown.Tau} and not {tau}. {shown.Extension.Advice}"
        | Some other ->
            let structure = (string other.Plan.Settings.Structure.Value).ToLowerInvariant()

            Some
                $"This model has the wrong family or structure, or leaves out a trend ({Text.pValue shown.PValue}). The {other.Family.Name} copula with `Structure = {structure}` fits better and needs no trend; its tau is {Text.twoDecimals (tauOf other)} and not {tau}. A check compares the families and structures."
    | Ok _ -> None
