/// The sentences of a methods paragraph, for exactly what was run.
module Copula.Model.Methods

let private margins (fit: FitResult) : string =
    let describe (margin: Margin) (formula: string) : string =
        let form =
            match margin.Name with
            | "km" -> "a step function of no assumed shape"
            | "cox" -> "a proportional hazards model (Cox 1972)"
            | "spline" -> "a spline for the log cumulative hazard (Royston and Parmar 2002)"
            | "piecewise" -> "a piecewise constant hazard"
            | name -> $"of the {name} form"

        if formula = "" then
            form
        else
            $"{form} with covariates {formula}"

    let first = describe fit.Settings.Margins.Value (fst fit.Pairs.CovariateFormulas)

    let second =
        describe fit.Settings.SecondMargin.Value (snd fit.Pairs.CovariateFormulas)

    if fit.Settings.SharedMargins then
        $"The times shared one margin, which was {first}."
    elif first = second then
        $"Each time had its own margin, which was {first}."
    else
        $"The first margin was {first}, and the second {second}."

/// Where the ratios of each time came from, and whether any of their intervals was widened.
let private effects (fit: FitResult) : string list =
    let solution = fit.Model.Solution
    let setup, noun = solution.Setup, fit.Pairs.Noun
    let times = setup.Design.Effects setup.Layout.Data setup.Pairs

    let sourceOf (ratios: Ratios) : Choice<int, Member> =
        (times |> List.find (fun time -> time.Key = ratios.Time)).Source

    let origin (ratios: Ratios) : string =
        match sourceOf ratios with
        | Choice2Of2 _ -> "a plain Cox model (Cox 1972), with robust standard errors (Lin and Wei 1989)"
        | Choice1Of2 m when setup.IsJoint setup.Margins[m] ->
            "the likelihood with the copula, and so rest on its family"
        | Choice1Of2 _ when fit.Settings.Intervals = Intervals.Bootstrap -> "the margin alone, without the copula"
        | Choice1Of2 _ ->
            $"the margin alone, without the copula, with robust standard errors that allow for the dependence within each {noun} (Huster, Brookmeyer and Self 1989; Lin and Wei 1989)"

    let exceedsWald (estimate: Estimate) : bool =
        match estimate.StandardError, estimate.Upper with
        | Some error, Some upper -> upper - estimate.Value > 1.001 * Special.criticalValue fit.Settings.Level * error
        | _ -> false

    let isWidened (ratios: Ratios) : bool =
        match sourceOf ratios with
        | Choice1Of2 m ->
            Leverage.ofMargin solution setup.Margins[m]
            |> Array.exists (fun support -> support.IsSeveral && support <> Leverage.Support.Several 1.0)
        | Choice2Of2 _ -> ratios.Estimates |> List.exists (snd >> Ratios.toLog >> exceedsWald)

    [
        for (kind, source), alike in fit.Ratios |> List.groupBy (fun ratios -> Findings.kind ratios, origin ratios) do
            $"The {kind} ratios for {Summary.list (alike |> List.map _.Label)} came from {source}."
        if List.exists isWidened fit.Ratios then
            $"Where an effect rested on few {noun}s, its interval had t limits, with Satterthwaite's degrees of freedom and a correction for the bias of its variance (Bell and McCaffrey 2002; Young 2016)."
    ]

let private intervals (fit: FitResult) : string list =
    let settings, pairs = fit.Settings, fit.Pairs

    let isTwoStage, level =
        settings.Method = Some Method.TwoStage, Summary.percent settings.Level

    [
        if settings.Intervals = Intervals.Bootstrap then
            $"The model's standard errors and {level} percentile intervals came from {settings.Bootstrap} bootstrap samples of the {pairs.Noun}s."
        else
            let source =
                if fit.Model.Solution.Setup.IsSandwiched then
                    "the sandwich formula (White 1982)"
                else
                    "large-sample theory"

            $"""The model's standard errors and {level} intervals came from {source}{if isTwoStage then ", and allow for the first stage" else ""}."""

            if pairs.LargestSize > 2 && fit.Family.Size > 0 && fit.Dependence.IsEmpty then
                if FewClusters.areFew pairs then
                    $"With only {pairs.Count} {pairs.Noun}s, the interval for tau came instead from inverting a Monte Carlo test (Barnard 1963): it holds each tau at which the estimate was not extreme among samples drawn from the model."
                elif isTwoStage then
                    $"The upper limit of tau was raised to allow for the number of {pairs.Noun}s."
    ]

/// The model and its estimation. `families` names those that were fitted in the same way as this one.
let ofFit (families: string list) (fit: FitResult) : string list =
    let pairs, wording = fit.Pairs, fit.Wording

    [
        $"""We joined {wording.Joined} by the {Summary.list families} {if families.Length > 1 then "copulas in turn" else "copula"}, and took censoring to be independent of the event times."""
        yield! Option.toList pairs.ObservationText
        if pairs.IsWeighted then
            "Each term of the likelihood had its sampling weight."
        yield! wording.Assumptions
        margins fit
        if pairs.DependenceFormula <> "" then
            $"The copula's first parameter varied with {pairs.DependenceFormula}."
        match fit.Settings.Method with
        | Some Method.TwoStage -> pairs.StagesText
        | Some Method.TauInversion ->
            "We estimated the copula by matching Kendall's tau of the data (Genest and Rivest 1993)."
        | _ -> "We estimated the margins and the copula together by maximum likelihood."
        yield! intervals fit
        yield! effects fit
        if fit.Settings.Conventions = Conventions.Published then
            "Ties and plug-in margins followed the conventions of the original papers."
    ]

/// The larger model from which a check took its answer, given its leading fit.
let internal ofMended (hasSplines: bool) (omitted: Omission.Shown option) (fit: FitResult) : string list =
    [
        "The table of families shows the model described so far, but the answer came from a larger one."
        if hasSplines then
            $"A margin was rejected, so the continuous margins gave way to splines. {margins fit}"
        for shown in Option.toList omitted do
            $"A likelihood ratio test found a trend that none of the usual families and structures explained ({Text.pValue shown.PValue}), so the margin also had {shown.Extension.Terms}."
        $"We fitted the families again in the larger model, without tests of fit. The {fit.Family.Name} copula led, and gave the answer's tau of {Summary.decimals 2 fit.Tau.Value}."
    ]
