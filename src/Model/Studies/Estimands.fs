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
    let family, theta = cell.NullFamily, cell.Scenario.ThetaAt(cell.Truth, 0.5)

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

/// The true cumulative hazard of a member at a time and a value of x.
let private hazard (scenario: Scenario) (m: int) (time: float) (x: float) : float =
    scenario.TrueMargins[m].Known.CumulativeHazard([| time |], [| x * defaultArg scenario.Effects[m] 0.0 |])[0]

/// Tau at the mean of x, at each of its values if it changes the dependence, and at the median entry. A truncated fit
/// describes the pairs whose first event comes in time.
let private taus (cell: StudyCell) : Estimand list =
    let scenario, family = cell.Scenario, cell.Truth.Family

    let tau (x: float) : float =
        let theta = scenario.ThetaAt(cell.Truth, x)

        match cell.Settings.Truncate with
        | Some limit when family.Spec.HasDensity ->
            let first = CornerTau.Kept.Earliest(-Special.expm1(-hazard scenario 0 limit x))
            CornerTau.tau family theta cell.TrueJoins first (CornerTau.Kept.Earliest 1.0)
        | _ -> cell.TrueJoins.Sign * Measures.tau family theta + 0.0

    let orNone: Estimate option -> Estimate = Option.defaultValue (Reporting.bare nan)

    [
        yield estimand "tau" (tau 0.5) _.Tau
        for x in (if scenario.Dependence.IsSome then [ 0; 1 ] else []) ->
            estimand $"tau|x={x}" (tau (float x)) (_.DependenceLevels >> List.tryItem x >> Option.map _.Tau >> orNone)
        for last in Option.toList scenario.Entry ->
            let after (entries: float[]) : float =
                entries
                |> Array.mapi (fun m entry -> hazard scenario m entry 0.5)
                |> EntryTau.after family (scenario.ThetaAt(cell.Truth, 0.5)) cell.TrueJoins

            let truth = after (Array.create 2 (0.5 * (scenario.FirstEntry + last)))

            // A fit describes its own sample's median entry, so its error is taken from the truth there.
            estimand "tauAtEntry" truth (fun fit ->
                let estimate, shift =
                    orNone fit.TauAtEntry, truth - after (EntryTau.times fit.Pairs)

                { estimate with
                    Value = estimate.Value + shift
                    Lower = estimate.Lower |> Option.map ((+) shift)
                    Upper = estimate.Upper |> Option.map ((+) shift)
                })
    ]

/// The correlations of the times that are seen, at the mean of x, where the design declares them.
let private observed (cell: StudyCell) (truth: Copula) : Estimand list =
    let ofFit (pick: ObservedDependence -> Estimate) (fit: FitResult) : Estimate =
        fit.Observed |> Option.fold (fun _ -> pick) (Reporting.bare nan)

    [
        for correlations in Option.toList (Designs.find cell.Scenario.Design).Observed do
            let values =
                correlations
                    { truth with
                        Theta = cell.Scenario.ThetaAt(truth, 0.5)
                    }
                    (MarginPath.ofScenario cell.Scenario 0.5)

            estimand "observedTau" values[0] (ofFit _.Tau)
            estimand "observedRho" values[1] (ofFit _.Rho)
    ]

let all (cell: StudyCell) : Estimand list =
    let truth = Copula.oriented cell.TrueJoins cell.Truth

    let margins =
        if cell.Settings.SharedMargins || cell.Scenario.SecondEffect.IsNone then
            1
        else
            2

    [
        yield! taus cell
        yield! observed cell truth
        if cell.IsNullTrue && cell.Settings.Truncate.IsNone then
            yield! parameters cell
        for m, effect in Array.indexed cell.Scenario.Effects |> Array.truncate margins do
            let fitted =
                (if m = 0 then None else cell.Settings.SecondMargin)
                |> Option.orElse cell.Settings.Margins

            if
                effect.IsSome
                && (defaultArg fitted Margin.cox).HasProportionalHazards =
                    cell.Scenario.TrueMargins[m].Margin.HasProportionalHazards
            then
                estimand (if m = 0 then "effect" else "secondEffect") effect.Value (fun fit ->
                    snd fit.Margins[m].Coefficients.Head)
        yield! List.distinct cell.At |> List.map (probability cell truth)
    ]

/// Twice the log-likelihood lost by holding theta at its true value (Yilmaz 2009, 3.3.3).
let ratioAtTruth (theta: float) (solution: Solution) : float =
    let maximum = Profile.at theta solution

    if maximum.Ending.IsFailed then
        Fail.noEstimate "The fit at the true theta did not converge."

    max 0.0 (2.0 * (solution.Value - maximum.Value))
