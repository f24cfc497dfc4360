/// Surrogacy in plain words. Each word needs an interval that could have shown otherwise.
module internal Copula.Model.SurrogateWords

/// The model of the trials has five parameters.
let fewestTrials: int = 5

/// The bounds are the squares of the usual correlations of 0.85 and 0.7.
let private judgement (first: string, second: string) (r2: Estimate) (slope: Estimate) : string =
    let subject = $"A treatment's effect on {first}"

    if r2.Lower.Value > 0.0 && slope.Value < 0.0 then
        $"{subject} goes with the opposite effect on {second}, so it is no surrogate."
    elif r2.Lower.Value >= 0.7225 then
        $"{subject} predicts its effect on {second} well."
    elif r2.Upper.Value <= 0.49 then
        $"{subject} predicts its effect on {second} poorly, if at all."
    elif r2.Lower.Value > 0.0 then
        $"{subject} goes with its effect on {second}, but these trials do not show that it predicts it well."
    else
        $"These trials do not show that a treatment's effect on {first} predicts its effect on {second}, nor do they rule it out."

let private acrossTrials (result: SurrogateResult) : string list =
    let (first, second), count, level =
        result.Names, result.Trials.Length, result.Options.Level

    match result.TrialLevel.R2, result.TrialLevel.Slope with
    | Some r2, Some slope ->
        [
            judgement result.Names r2 slope
            $"Across {count} trials the trial-level R² is {Findings.tau level r2}, where 1 is a perfect prediction and 0 none."
            match result.Threshold with
            | Some ratio ->
                $"A new trial's true hazard ratio for {first} must be below {Summary.decimals 2 ratio} to predict a benefit on {second}: that is the surrogate threshold effect."
            | None -> $"No effect on {first} is large enough to predict a benefit on {second} with confidence."
        ]
    | _ when result.Arms.Length < 2 ->
        [
            $"All patients are in one arm of '{result.Options.Arm}', so there are no effects to compare, and no R²."
        ]
    | _ when count < fewestTrials ->
        [
            $"""With {Text.count count "usable trial"} the data cannot show whether an effect on {first} predicts the effect on {second}. An R² needs at least {fewestTrials}, and a useful one 10 or more."""
        ]
    | _ ->
        [
            $"The {count} trials' effects on {first}, on {second} or on both differ no more than chance explains. So they cannot show whether one predicts the other, and there is no trial-level R²."
            if result.TrialLevel.WeightedR2.IsSome then
                "The weighted R² of the estimates is no evidence of it, since both estimates come from the same patients and err together."
        ]

let verdict (result: SurrogateResult) : string list =
    let level = result.Options.Level

    let checks =
        [
            for trial in result.Trials do
                for predicted in Option.toList trial.Predicted ->
                    predicted.Lower <= Some trial.Second.Value
                    && Some trial.Second.Value <= predicted.Upper
        ]

    [
        yield! acrossTrials result
        if not checks.IsEmpty && result.TrialLevel.R2.IsSome then
            $"Predicted from the others, {(List.filter id checks).Length} of {checks.Length} trials fall within their {Summary.percent level} limits."
        for patients in Option.toList result.PatientLevel do
            let fit = patients.Fit
            $"Among patients of one trial and arm, Kendall's tau between {fit.Subject} is {Findings.tau level patients.Tau}; that alone does not make a surrogate."

            if not fit.Pairs.IsComposite then
                yield! fit.LatentNote

            if fit.Observed |> Option.exists _.Extrapolated then
                "That tau is an extrapolation: many second events come after follow-up ends."
        if not result.LeftOut.IsEmpty && result.Arms.Length = 2 then
            $"""Left out: {Text.count result.LeftOut.Length "trial"}, which the warnings name."""
    ]

let methods (result: SurrogateResult) : string list =
    let (first, second), level = result.Names, Summary.percent result.Options.Level

    [
        $"In each trial we estimated the hazard ratios for {first} and {second} by Cox models (Cox 1972), with a robust covariance of the two (Wei, Lin and Weissfeld 1989)."
        for reason, alike in List.groupBy snd result.LeftOut do
            $"""We left out {Text.count alike.Length "trial"} with {reason}."""
        if result.Trials.Length >= fewestTrials then
            "We took the true log hazard ratios to be bivariate normal across trials, and fitted that model by restricted maximum likelihood, allowing for each trial's errors (van Houwelingen, Arends and Stijnen 2002)."
        if result.TrialLevel.R2.IsSome then
            $"The trial-level R² is their squared correlation (Buyse et al. 2000), with a {level} profile likelihood interval."
            $"The surrogate threshold effect (Burzykowski and Buyse 2006) is where the upper {level} prediction limit meets a hazard ratio of 1. The limits allow for the errors of the line, and the residual variance was raised by its standard error."
        if result.Trials |> List.exists _.Predicted.IsSome then
            "Each trial was also predicted from a fit to the others."
        for patients in Option.toList result.PatientLevel do
            $"The patient-level tau came from the {patients.Fit.Family} copula, with Cox margins that had a baseline for each trial and an effect of the arm. It had the lowest AIC of {Summary.list (result.Options.Families |> List.map _.Name)}, and the interval spans those that fitted about as well. Its fit was not tested."
            yield! Option.toList patients.Fit.Pairs.ObservationText
    ]
