/// What a fit shows, in plain words. Each word needs an interval or a test that could have shown otherwise.
module internal Copula.Model.Findings

/// "0.25 (95% interval 0.03 to 0.47)".
let withInterval (level: float) (show: float -> string) (estimate: Estimate) : string =
    match estimate.Lower, estimate.Upper with
    | Some lower, Some upper -> $"{show estimate.Value} ({Summary.percent level} interval {show lower} to {show upper})"
    | _ -> $"{show estimate.Value} (it has no interval)"

let tau (level: float) (estimate: Estimate) : string =
    withInterval level (Summary.decimals 2) estimate

/// Ratios near 1 need more digits, as those of age in years do.
let ratio (level: float) (estimate: Estimate) : string =
    let width = defaultArg estimate.Upper infinity - defaultArg estimate.Lower 0.0

    let count =
        if width > 0.0 && width < 0.1 then
            min 8 (1 - int (floor (log10 width)))
        else
            2

    withInterval
        level
        (fun x ->
            if x < 0.01 || x >= 100.0 then
                Summary.digits 3 x
            else
                Summary.decimals count x)
        estimate

let kind (ratios: Ratios) : string =
    if ratios.AreOfHazards then "hazard" else "time"

/// A coefficient's name without the levels of its factors, so that those of one term of a formula are alike.
let private termOf (pairs: Pairs) (name: string) : string =
    [
        for one in pairs.Members do
            for KeyValue(factor, levels) in one.Covariates.Coding.Levels do
                for level in levels -> factor + level, factor
    ]
    |> List.sortByDescending (fst >> String.length)
    |> List.fold (fun (term: string) (withLevel, factor) -> term.Replace(withLevel, factor)) name

/// Sentences for the first few coefficients, on the times that can be observed. A factor has all its levels or none.
let effects (level: float) (pairs: Pairs) (all: Ratios list) : string list =
    let observed = all |> List.filter (_.IsLatent >> not)
    let names = observed |> List.collect _.Estimates |> List.map fst |> List.distinct

    let rec leading (count: int) (terms: string list list) : string list =
        match terms with
        | term :: rest when count < 3 && count + term.Length <= 5 -> term @ leading (count + term.Length) rest
        | _ -> []

    let shown = leading 0 (names |> List.groupBy (termOf pairs) |> List.map snd)

    let byName =
        [
            for name in shown do
                for ratios in observed do
                    for _, estimate in ratios.Estimates |> List.filter (fst >> (=) name) ->
                        $"The {kind ratios} ratio of {name}", $"{ratio level estimate} for {ratios.Label}"
        ]

    [
        for subject, times in List.groupBy fst byName do
            $"""{subject} is {times |> List.map snd |> String.concat ", and "}."""
        if shown.Length < names.Length then
            $"The table of ratios has the effects of {Text.some (names |> List.except shown |> List.map (termOf pairs) |> List.distinct)}."
    ]

let tauScale: string =
    "Tau is 0 for unrelated times, and 1 or -1 for perfectly related ones."

let private size (tau: float) : string =
    if abs tau < 0.1 then "very weak"
    elif abs tau < 0.3 then "weak"
    elif abs tau < 0.6 then "moderate"
    else "strong"

/// A copula of more than two members has no negative dependence, so an interval that stops at zero does not rule it out.
let strength (isOneSided: bool) (subject: string) (tau: Estimate) : string =
    let direction, length =
        if tau.Value > 0.0 then
            "positive", "long too"
        else
            "negative", "short"

    match tau.Lower, tau.Upper with
    | Some lower, Some upper when lower > 0.0 || upper < 0.0 ->
        let least, most =
            size (min (abs lower) (abs upper)), size (max (abs lower) (abs upper))

        let degree =
            if least = most then
                $"{least} and {direction}"
            else
                $"{direction}, from {least} to {most}"

        $"The dependence between {subject} is {degree}: when one is long, the other tends to be {length}."
    | _, Some upper when isOneSided ->
        $"Positive dependence between {subject} is at most {size upper}, and this model cannot show negative dependence."
    | Some lower, Some upper when max -lower upper < 0.1 -> $"The dependence between {subject} is absent or very weak."
    | Some lower, Some upper ->
        $"There may be no dependence between {subject}, but {size (max -lower upper)} dependence is possible too."
    | _ -> $"The data do not show how strong the dependence between {subject} is."

/// The correlations of the times that are seen.
let observed (level: float) (isAdjusted: bool) (subject: string) (seen: ObservedDependence) : string list =
    let among =
        if isAdjusted then
            ", among those with the same covariates"
        else
            ""

    [
        $"Between {subject}, Kendall's tau is {tau level seen.Tau} and Spearman's rho is {tau level seen.Rho}{among}."
        if seen.Extrapolated then
            "Both are extrapolations: many second events come after follow-up ends, where the result depends on what the model assumes."
    ]

/// Tau at the levels of a dependence formula, and whether they differ.
let levels
    (settings: Settings)
    (subject: string)
    (test: DependenceTest option)
    (taus: (string * Estimate) list)
    : string list =
    let ranked = taus |> List.sortBy (snd >> _.Value)

    let each (shown: (string * Estimate) list) : string =
        Summary.list
            [
                for label, estimate in shown -> $"{tau settings.Level estimate} where {label}"
            ]

    [
        if ranked.Length > 4 then
            $"Over {ranked.Length} levels, the least and the greatest Kendall's tau between {subject} are {each [ ranked.Head; List.last ranked ]}."
        else
            $"Kendall's tau between {subject} is {each taus}."
        for test in Option.toList test do
            if test.PValue <= settings.Alpha then
                $"The levels differ ({Text.pValue test.PValue})."
            else
                $"The data do not show that the levels differ ({Text.pValue test.PValue})."
    ]

/// Where a copula with this tau puts its dependence, from its tail coefficients.
let shape (tau: float) (copula: Copula) : string =
    let early, late = Copula.tails copula

    match early > 0.001, late > 0.001 with
    | _ when tau = 0.0 -> "treats the times as unrelated"
    | _ when tau < 0.0 -> "makes an early event of one kind go with a late event of the other"
    | true, true -> "ties both very early and very late events together"
    | true, false -> "ties early events together most"
    | false, true -> "ties late events together most"
    | false, false -> "has no special tie between very early or very late events"
