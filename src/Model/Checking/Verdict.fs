/// A check's answer in plain words. Each word needs an interval or a test that could have shown otherwise.
module internal Copula.Model.Verdict

let private ofMargin (test: MarginTestResult) : string =
    Text.pValueFrom test.Replicates test.PValue

/// "a, b and c"; of a long list, the first four.
let list (names: string list) : string =
    Summary.list (
        if names.Length > 5 then
            List.take 4 names @ [ $"{names.Length - 4} others" ]
        else
            names
    )

let private nameOf (result: FamilyResult) : string = result.Fit.Family.Name

let private dependence (leader: FitResult) (answer: Answer) : string list =
    let cause =
        if Array.isEmpty (FollowUpSpan.enteredLate leader.Model.Solution) then
            "follow-up covers only part of the times, and the rest depends on what the model assumes"
        else
            "few were followed at the earliest times"

    let usual =
        [
            if answer.Extrapolated && answer.Levels.IsEmpty then
                yield! answer.Risk leader
                $"Kendall's tau between {leader.Subject} is {Findings.tau leader.Settings.Level answer.Tau}, but that is an extrapolation: {cause}."
            else
                yield! leader.Strength(answer.Tau, answer.Levels)

                if answer.Extrapolated then
                    $"These taus are extrapolations: {cause}."
        ]

    leader.WithObserved(answer.Observed, answer.Tau, answer.Levels, usual)
    @ leader.AtEntry
    @ [ Findings.tauScale ]

let private canReject (settings: Settings) : bool =
    1.0 / float (settings.Bootstrap + 1) <= settings.Alpha

/// Whether a misfit could have shown: the fit is not stuck at independence, and some family was ruled out or there are
/// enough complete pairs.
let private hadPower (result: CheckResult) (best: FamilyResult) : bool =
    let counts = best.Fit.Pairs.Counts

    (best.Fit.Tau.Value <> 0.0 || best.Fit.Family.Size = 0)
    && (counts.BothObserved >= 100
        || result.Families
           |> List.exists (fun other -> other.Rejected && not other.Fit.AtBoundary))

let private ofBest (result: CheckResult) (best: FamilyResult) : string list =
    let settings, name, p =
        best.Fit.Settings, nameOf best, Text.pValueFrom best.Replicates

    let opening =
        if result.Search.Length = 1 then
            "The only pattern of dependence that was fitted"
        else
            "The pattern of dependence that fits best"

    let alike = result.Answer.Plausible |> List.map _.Name |> List.except [ name ]

    [
        $"{opening} is the {name} copula, which {best.Fit.Shape}."
        match best.PValue with
        | None -> "No test of fit applies to it, so its fit is unchecked."
        | Some _ when not (canReject settings) ->
            $"Its fit is unchecked: {settings.Bootstrap} replicates are too few to reject any pattern."
        | Some value when value <= 0.1 -> $"The tests only just fail to reject it ({p value})."
        | Some value when hadPower result best -> $"The tests find no misfit ({p value})."
        | Some value -> $"The tests do not reject it ({p value}), but on these data they would miss most misfits."
        if not alike.IsEmpty then
            $"The data cannot tell it from {list alike}, and the interval allows for that."
    ]

let private ofNone (result: CheckResult) : string list =
    let nearest = result.Answer.Plausible.Head.Name

    [
        if result.Families |> List.exists (nameOf >> (=) nearest) then
            $"No pattern of dependence that was tested fits the data. The nearest is the {nearest} copula, so take the strength as a guide only."
        else
            $"No pattern of dependence that was tested fits the data. The strength comes from the {nearest} copula, which is much closer to them but was not tested."
        "For a chance or an outlook, rely on a prediction from this check and not from one fit: it reaches to what the data show without a model, where the design allows."
    ]

/// `leader` is the best or the nearest fit. If its margins do not fit, or it leaves out a pattern that the data show,
/// `mended` is the leading fit of a model that allows for that.
let sentences
    (leader: FitResult)
    (omitted: Omission.Shown option)
    (mended: FitResult option)
    (result: CheckResult)
    : string list =
    let rejected, tests = result.Families |> List.filter _.Rejected, result.MarginTests

    let failing =
        MarginTestResult.Failing(leader.Settings.Alpha, leader.Settings.Bootstrap, tests)

    [
        yield! leader.Pairs.Doubts
        yield! Findings.effects leader.Settings.Level leader.Pairs result.Answer.Ratios
        yield! dependence (defaultArg mended leader) result.Answer
        for margin, tests in failing |> List.groupBy _.Margin.Name do
            $"""The {margin} margin does not fit {list [ for test in tests -> $"{test.Member} ({ofMargin test})" ]}: such times have another distribution, and assuming this one can move tau and pick the wrong pattern of dependence."""
        for shown in Option.toList omitted do
            $"{shown.Extension.Finding} ({Text.pValue shown.PValue}), which passes for dependence if it is left out. {Omission.otherCause}"
        match mended with
        | Some fit ->
            if not failing.IsEmpty then
                $"This answer therefore uses flexible curves (spline margins), under which the {fit.Family.Name} copula leads; `Margins = spline` tests it."

            for shown in Option.toList omitted do
                $"This answer allows for that, and the {fit.Family.Name} copula then leads, but its fit is untested. {shown.Extension.Advice}"

            $"The model that was asked for, which the table of families shows, gives {leader.Family.Name} with a tau of {Summary.decimals 2 leader.Tau.Value}."
        | None ->
            yield! result.Best |> Option.fold (fun _ best -> ofBest result best) (ofNone result)

            if not rejected.IsEmpty then
                $"The tests reject {list (List.map nameOf rejected)}."

            if failing.IsEmpty && not tests.IsEmpty && canReject leader.Settings then
                let divided =
                    if tests |> List.exists (fun test -> test.PValue <= leader.Settings.Alpha) then
                        $"; each is judged at {Text.number (leader.Settings.Alpha / float tests.Length)}"
                    else
                        ""

                $"The tests do not reject the margins, the distributions assumed for each time alone ({tests |> List.map ofMargin |> list}{divided})."
        yield! Option.toList leader.Pairs.Recognition
    ]
