/// A check's answer in plain words. Each word needs an interval or a test that could have shown otherwise.
module internal Copula.Model.Verdict

open System.Globalization

let private two: float -> string = Text.twoDecimals

/// Two digits for a ratio and three for a time, without an exponent.
let private digits (count: int) (x: float) : string =
    System.Double.Parse(x.ToString($"G{count}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
    |> Text.number

let private times (x: float) : string =
    if x < 0.01 then "under 0.01" else digits 2 x

let private p: float -> string = Text.pValue

/// "a, b and c"; of a long list, the first four.
let list (names: string list) : string =
    match List.rev names with
    | _ when names.Length > 5 -> $"""{String.concat ", " (List.take 4 names)} and {names.Length - 4} others"""
    | last :: (_ :: _ as rest) -> String.concat ", " (List.rev rest) + " and " + last
    | _ -> String.concat "" names

let private nameOf (result: FamilyResult) : string = result.Fit.Family.Name

let private interval (level: float) (show: float -> string) (estimate: Estimate) : string =
    match estimate.Lower, estimate.Upper with
    | Some lower, Some upper -> $" ({Text.number (100.0 * level)}%% interval {show lower} to {show upper})"
    | _ -> " (it has no interval)"

/// Ratios near 1 need more digits, as those of age in years do.
let private ratio (estimate: Estimate) : float -> string =
    let width = defaultArg estimate.Upper infinity - defaultArg estimate.Lower 0.0
    let decimals = if width > 0.0 && width < 0.1 then min 8 (1 - int (floor (log10 width))) else 2
    fun x -> if x < 0.01 || x >= 100.0 then Text.rounded x else Summary.decimals decimals x

/// A sentence for each of the first few coefficients, on the times that can be observed.
let effects (level: float) (all: Ratios list) : string list =
    let byName =
        [
            for ratios in all do
                if not ratios.IsLatent then
                    for name, estimate in ratios.Estimates -> (name, ratios.AreOfHazards), (ratios.Label, estimate)
        ]
        |> List.groupBy fst

    [
        for (name, areOfHazards), times in List.truncate 3 byName do
            let each =
                [ for _, (label, estimate) in times -> $"{ratio estimate estimate.Value}{interval level (ratio estimate) estimate} for {label}" ]

            $"""The {if areOfHazards then "hazard" else "time"} ratio of {name} is {String.concat ", and " each}."""
    ]

let private size (tau: float) : string =
    if abs tau < 0.1 then "very weak"
    elif abs tau < 0.3 then "weak"
    elif abs tau < 0.6 then "moderate"
    else "strong"

/// A copula of more than two members has no negative dependence, so an interval that stops at zero does not rule it out.
let private strength (isOneSided: bool) (tau: Estimate) : string =
    let direction = if tau.Value > 0.0 then "positive" else "negative"

    match tau.Lower, tau.Upper with
    | Some lower, Some upper when lower > 0.0 || upper < 0.0 ->
        let least, most =
            size (min (abs lower) (abs upper)), size (max (abs lower) (abs upper))

        if least = most then
            $"The dependence is {least} and {direction}"
        else
            $"The dependence is {direction}, from {least} to {most}"
    | _, Some upper when isOneSided ->
        $"Positive dependence is at most {size upper}, and a copula of more than two members cannot show negative dependence"
    | Some lower, Some upper when max -lower upper < 0.1 -> "The dependence is absent or very weak"
    | Some lower, Some upper -> $"The times may be unrelated, but {size (max -lower upper)} dependence is possible too"
    | _ -> "The data do not show how strong the dependence is"

let private risk (level: float) (pairs: Pairs) (answer: Answer) : string list =
    [
        for ratio, window in Option.toList (Option.map2 (fun a b -> a, b) answer.WithinFollowUp answer.Window) do
            let during (from: float) (by: float) : string =
                if from > 0.0 then
                    $"between {digits 3 from} and {digits 3 by}"
                else
                    $"by time {digits 3 by}"

            let first, second =
                if pairs.First.Name = pairs.Second.Name then
                    "one member", "another"
                else
                    pairs.First.Name, pairs.Second.Name

            $"Within follow-up, if {first} has its event {during window.FirstFrom window.FirstBy}, an event in {second} {during window.SecondFrom window.SecondBy} is {times ratio.Value} times as likely as otherwise{interval level times ratio}."
    ]

let private dependence (leader: FitResult) (answer: Answer) : string list =
    let level, tau = leader.Settings.Level, answer.Tau
    let value = $"{two tau.Value}{interval level two tau}"

    let levels =
        let ranked = answer.Levels |> List.sortBy (snd >> _.Value)

        let shown =
            if ranked.Length > 4 then
                [ ranked.Head; List.last ranked ]
            else
                answer.Levels

        let each =
            list
                [
                    for label, own in shown -> $"{two own.Value}{interval level two own} where {label}"
                ]

        [
            if ranked.Length > 4 then
                $"Over {ranked.Length} levels, the least and the greatest Kendall's tau are {each}."
            else
                $"Kendall's tau is {each}."
            for test in Option.toList leader.DependenceTest do
                if test.PValue <= leader.Settings.Alpha then
                    $"The levels differ ({p test.PValue})."
                else
                    $"The data do not show that the levels differ ({p test.PValue})."
        ]

    let cause =
        if Array.isEmpty (FollowUpSpan.enteredLate leader.Model.Solution) then
            "follow-up covers only part of the times, and the rest depends on the family"
        else
            "few were followed at the earliest times"

    [
        if not answer.Levels.IsEmpty then
            yield! levels

            if answer.Extrapolated then
                $"These taus are extrapolations: {cause}."
        elif answer.Extrapolated then
            yield! risk level leader.Pairs answer
            $"Kendall's tau is {value}, but that is an extrapolation: {cause}."
        else
            $"{strength (leader.Model.Solution.Setup.Dimension > 2) tau}: Kendall's tau is {value}."
        for own in Option.toList leader.TauAtEntry do
            $"Among pairs that reach the median entry it is {two own.Value}{interval level two own}, under {leader.Family.Name}."
    ]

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
    let settings, name = best.Fit.Settings, nameOf best

    let opening =
        if result.Search.Length = 1 then
            $"The only family fitted is {name}"
        else
            $"The best family is {name}"

    let alike = result.Answer.Plausible |> List.map _.Name |> List.except [ name ]

    [
        match best.PValue with
        | None -> $"{opening}, but no test of fit applies to it, so its fit is unchecked."
        | Some _ when not (canReject settings) ->
            $"{opening}, but its fit is unchecked: {settings.Bootstrap} replicates are too few to reject any family."
        | Some value when value <= 0.1 -> $"{opening}, and the tests only just fail to reject it ({p value})."
        | Some value when hadPower result best -> $"{opening}, and the tests find no misfit ({p value})."
        | Some value ->
            $"{opening}. The tests do not reject it ({p value}), but on these data they would miss most misfits."
        if not alike.IsEmpty then
            $"The data cannot tell it from {list alike}, and the interval allows for that."
    ]

let private ofNone (result: CheckResult) : string list =
    let nearest = result.Answer.Plausible.Head.Name

    [
        if result.Families |> List.exists (fun own -> nameOf own = nearest) then
            $"No family fits. The nearest is {nearest}, so take the strength as a guide only."
        else
            $"None of the families tested describes the data. The strength comes from {nearest}, which has a much lower AIC but was not tested."
    ]

/// `leader` is the best or the nearest fit. If its margins do not fit, or it leaves out a pattern that the data show,
/// `mended` is the leading fit of a model that allows for that.
let sentences (leader: FitResult) (omitted: Omission.Shown option) (mended: FitResult option) (result: CheckResult) : string list =
    let rejected, tests = result.Families |> List.filter _.Rejected, result.MarginTests

    let failing =
        MarginTestResult.Failing(leader.Settings.Alpha, leader.Settings.Bootstrap, tests)

    [
        yield! effects leader.Settings.Level result.Answer.Ratios
        yield! dependence (defaultArg mended leader) result.Answer
        for margin, tests in failing |> List.groupBy _.Margin.Name do
            $"""The {margin} margin does not fit {list [ for test in tests -> $"{test.Member} ({p test.PValue})" ]}, which can move tau and pick the wrong family."""
        for shown in Option.toList omitted do
            $"{shown.Extension.Finding} ({p shown.PValue}), which passes for dependence if it is left out."
        match mended with
        | Some fit ->
            if not failing.IsEmpty then
                $"This answer therefore has spline margins, under which {fit.Family.Name} leads; `Margins = spline` tests it."

            for shown in Option.toList omitted do
                $"This answer allows for that, and {fit.Family.Name} then leads, but its fit is untested. {shown.Extension.Advice}"

            $"The model that was asked for, which the table shows, gives {leader.Family.Name} with a tau of {two leader.Tau.Value}."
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

                $"The tests do not reject the margins ({tests |> List.map (_.PValue >> p) |> list}{divided})."
        yield! Option.toList leader.Pairs.Recognised
    ]
