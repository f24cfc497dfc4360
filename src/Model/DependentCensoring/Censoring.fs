/// Dependent censoring: whether dropout is related to the event, and how much that would matter.
module Copula.Model.Censoring

let private timelineOf (settings: CensoringOptions) (patients: Patients) : Timeline =
    let counts = patients.Counts
    Require.probability "`Alpha`" settings.Alpha
    Require.probability "`Level`" settings.Level

    if settings.Bootstrap < 0 || settings.Bootstrap > 1_000_000 then
        Fail.badInput $"`Bootstrap` must be from 0 to 1000000, not {settings.Bootstrap}."
    elif counts.Events = 0 || counts.Dropouts = 0 then
        Fail.badInput
            $"""Both events and dropouts are needed, but the usable rows hold {Text.count counts.Events "event"}, {Text.count counts.Dropouts "dropout"} and {counts.Administrative} censored administratively."""

    patients.Timeline

let private tausOf (settings: CensoringOptions) : float list =
    let family, others = settings.Family, Array.ofList settings.OtherParameters
    DropoutLikelihood.requireArchimedean family

    if family.Orientation |> Option.exists ((<>) Orientation.Survival) then
        Fail.badInput
            $"For dependent censoring the copula joins survival functions. Use `Family = {family.Unturned.Name}`."

    if family.Size = 0 then
        Fail.badInput $"The {family.Name} family has no dependence to vary. Choose another `Family`."

    Validity.require family (Array.append [| List.head (Parameter.spread family.Parameters.Head) |] others)
    let least, greatest = Measures.tauRange family others

    let usual =
        [ -0.5 .. 0.25..0.75 ]
        |> List.filter (fun tau -> tau > least - 1e-6 && tau < greatest + 1e-6)

    match defaultArg settings.Taus usual with
    | taus when taus.IsEmpty || taus.Length > 50 ->
        Fail.badInput $"`Taus` needs from 1 to 50 values, between {Text.rounded least} and {Text.rounded greatest}."
    | taus -> taus

let private timesOf (settings: CensoringOptions) (timeline: Timeline) : float list =
    let last, passed = Array.last timeline.Times, Array.scan (+) 0.0 timeline.Events

    let quantile (share: float) : float =
        timeline.Times[Sorting.countBelow passed (share * Array.last passed) - 1]

    match defaultArg settings.At ([ 0.25; 0.5; 0.75 ] |> List.map quantile |> List.distinct) with
    | times when times.IsEmpty || times.Length > 1000 -> Fail.badInput "`At` needs from 1 to 1000 times."
    | times ->
        for time in times |> List.filter (fun time -> not (time > 0.0 && time <= last)) do
            Fail.badInput
                $"`At` needs times above 0 and up to the last one seen, {Text.number last}, not {Text.number time}."

        times



/// The score tests of independent dropout, alone.
let test (settings: CensoringOptions) (patients: Patients) : Result<ScoreTests, Problem> =
    CensoringOptions.running 1 settings (fun settings -> ScoreTesting.run settings (timelineOf settings patients))

/// The tests, the estimates of the dependence, and the survival curves over a range of assumed tau; and with
/// covariates, their effects over that range.
let run (settings: CensoringOptions) (patients: Patients) : Result<CensoringResult, Problem> =
    CensoringOptions.running 4 settings (fun settings ->
        let timeline = timelineOf settings patients
        let taus, times = tausOf settings, timesOf settings timeline

        let used =
            { settings with
                Taus = Some taus
                At = Some times
            }


        if patients.Only.IsSome && patients.Covariates.IsEmpty then
            Fail.badInput "`Only` is for the effects of `Covariates`. Name the treatment there."

        let tests = ScoreTesting.run used timeline
        let arms = Arms.run used taus patients
        let effects, tippingPoints, effectWarnings = DropoutEffects.run used taus patients
        let resampled = Resampled(used, timeline)
        let sensitivity, curveWarnings = CopulaGraphic.run used taus resampled
        let estimates, estimateNotes = DependenceEstimates.run used resampled

        let hazards =
            match estimates.Parametric with
            | None -> Ok []
            | Some fit ->
                Copula.create (fit.Theta.Value :: used.OtherParameters) used.Family
                |> Result.bind (fun copula ->
                    DropoutModel.hazards
                        times
                        {
                            Copula = copula
                            Event = fit.Event
                            Dropout = fit.Dropout.Value
                        })

        {
            Settings =
                { used with
                    Margins =
                        if effects.IsEmpty && used.Margins.IsRankBased then
                            Margin.weibull
                        else
                            used.Margins
                    Horizon = arms |> Option.map _.Horizon
                }
            Data = patients.Counts
            TimeName = patients.TimeName
            Covariates = patients.Covariates.Coding.Formula
            ReferenceLevels =
                [
                    for KeyValue(factor, levels) in patients.Covariates.Coding.Levels -> factor, levels.Head
                ]
            Only = patients.Only |> Option.map fst
            Summary =
                [
                    for words, _ in Option.toList patients.Only do
                        $"Dropout is taken as informative only where {words}, and as independent for the others."
                    yield! CensoringSummary.make used sensitivity effects tippingPoints
                ]
            Effects = effects
            TippingPoints = tippingPoints
            Arms = arms
            Verdict =
                [
                    ScoreTesting.verdict used tests
                    if not effects.IsEmpty || arms.IsSome then
                        "The tests pool all the patients, so a covariate that acts on both the event and dropout can pass for dependence."
                    if patients.Only.IsSome then
                        "`Only` bears on the effects and the arms; the pooled curves take each tau for everyone."
                ]
            Tests = tests
            Estimates = estimates
            EstimateNotes = estimateNotes
            Hazards = Result.defaultValue [] hazards
            Sensitivity = sensitivity
            Warnings =
                [
                    yield! patients.Warnings @ effectWarnings @ tests.Warnings
                    if estimates.Parametric.IsNone || estimates.Semiparametric.IsNone then
                        yield! estimateNotes
                    if effects.IsEmpty then
                        yield! curveWarnings
                    match hazards with
                    | Error problem -> problem.Message
                    | Ok _ -> ()
                    if used.Bootstrap < 2 then
                        "The curves, their medians and means, and the estimates of tau have no intervals without bootstrap replicates."
                    elif float (used.Bootstrap + 1) * min used.Alpha (1.0 - used.Level) < 9.99 then
                        $"{used.Bootstrap} replicates are too few for steady p-values and intervals. Raise `Bootstrap`."
                ]
        })

/// The curves as a frame with columns tau, time, survival, lower and upper.
let toFrame (sensitivity: Sensitivity) : Deedle.Frame<int, string> =
    let column (values: SurvivalCurve -> float list) : float[] =
        sensitivity.Curves
        |> List.collect (fun curve ->
            match values curve with
            | [] -> List.replicate sensitivity.Times.Length nan
            | numbers -> numbers)
        |> Array.ofList

    Table.ofNumbers
        [
            "tau", column (fun curve -> List.replicate sensitivity.Times.Length curve.Tau)
            "time", column (fun _ -> sensitivity.Times)
            "survival", column _.Survival
            "lower", column _.Lower
            "upper", column _.Upper
        ]
    |> Table.toFrame

/// The tests' Pitman efficiencies, and the patients that they need to detect a given tau.
let plan (design: CensoringDesign) : Result<CensoringPlan, Problem> =
    Fail.catch (fun () -> Planning.run design)
