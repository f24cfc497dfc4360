/// The quantities whose estimates a study compares with the truth.
module internal Copula.Model.Estimands

open System

[<NoEquality; NoComparison>]
type Estimand =
    {
        Label: string
        TrueValue: float
        OfFit: FitResult -> Estimate
    }

let private estimand (label: string) (truth: float) (ofFit: FitResult -> Estimate) : Estimand =
    {
        Label = label
        TrueValue = truth
        OfFit = ofFit
    }

/// Pr(T2 > t2 | T1 ≤ t1) for the susceptible with x = 0.
let private laterGivenEarly (margins: FittedMargin[]) (copula: Copula) (t1: float, t2: float) : float =
    let cdf (margin: FittedMargin) (time: float) : float =
        if Double.IsInfinity time then
            1.0
        else
            let eta = -(Vectors.dot margin.Coefficients margin.Centres)
            1.0 - exp -(margin.CumulativeHazard([| time |], [| eta |])[0])

    let u, v = cdf margins[0] t1, cdf margins[1] t2
    1.0 - Copula.cdf u v copula / u

let private probability (cell: StudyCell) (truth: Copula) (t1: float, t2: float) : Estimand =
    let condition =
        if Double.IsInfinity t1 then
            ""
        else
            $"|T1<={Text.number t1}"

    estimand
        $"P(T2>{Text.number t2}{condition})"
        (laterGivenEarly (cell.Scenario.TrueMargins |> Array.map _.Known) truth (t1, t2))
        (fun fit -> Reporting.bare (laterGivenEarly (Array.init 2 fit.Model.Solution.Margin) (Fit.copula fit) (t1, t2)))

let private parameters (cell: StudyCell) : Estimand list =
    let family, theta = cell.NullFamily, cell.Truth.Theta

    [
        for k, parameter in List.indexed family.Parameters do
            estimand parameter.Name theta[k] (fun fit -> snd fit.Parameters[k])

        // The scale of Yilmaz (2009), Tables 3.3 and 4.3.
        match family.Independence with
        | Some [| origin |] when theta[0] > origin ->
            estimand "logTheta" (log (theta[0] - origin)) (fun fit ->
                Reporting.bare (log ((snd fit.Parameters.Head).Value - origin)))
        | _ -> ()
    ]

let all (cell: StudyCell) : Estimand list =
    let truth = Copula.oriented cell.TrueJoins cell.Truth
    let fitted = defaultArg cell.Settings.Margins Margin.cox

    [
        estimand "tau" (Copula.tau truth) _.Tau
        if cell.IsNullTrue then
            yield! parameters cell
        match cell.Scenario.Effect with
        | Some effect when fitted.HasProportionalHazards = cell.Scenario.Margins.Margin.HasProportionalHazards ->
            estimand "effect" effect (fun fit -> snd fit.Margins.Head.Coefficients.Head)
        | _ -> ()
        yield! List.distinct cell.At |> List.map (probability cell truth)
    ]

/// Twice the log-likelihood lost by holding theta at its true value (Yilmaz 2009, 3.3.3).
let ratioAtTruth (theta: float) (solution: Solution) : float =
    let maximum = Profile.at theta solution

    if not maximum.Converged then
        Fail.noEstimate "The fit at the true theta did not converge."

    max 0.0 (2.0 * (solution.Value - maximum.Value))
