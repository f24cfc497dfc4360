/// The answer of an analysis of dependent censoring, in a few sentences.
module internal Copula.Model.CensoringSummary

let private tau (value: float) : string =
    Text.number (System.Math.Round(value, 2) + 0.0)

let private tipping (point: TippingPoint) : string =
    let now, next =
        if point.ExcludesZero then
            "excludes", "reaches"
        else
            "includes", "leaves"

    match Option.toList point.Below @ Option.toList point.Above with
    | [] when point.Lowest = point.Highest -> $"The interval of {point.Coefficient} {now} a hazard ratio of 1."
    | [] ->
        $"The interval of {point.Coefficient} {now} a hazard ratio of 1 at every tau from {tau point.Lowest} to {tau point.Highest}."
    | taus ->
        $"""The interval of {point.Coefficient} {now} a hazard ratio of 1 if dropout is independent, and {next} it at tau {taus |> List.map tau |> String.concat " and at "}: the tipping point."""

/// The first covariate is taken for the treatment. Of the others only a tipping point is told.
let private ofEffects (level: float) (effects: AssumedEffects list) (points: TippingPoint list) : string list =
    let fitted = effects |> List.filter _.LogLikelihood.IsSome |> List.sortBy _.Tau

    let ratio (assumed: AssumedEffects) : string =
        let condition =
            if assumed.Tau = 0.0 then
                "dropout is independent"
            else
                $"tau is {tau assumed.Tau}"

        $"{Findings.ratio level (Ratios.ofLog (snd assumed.Coefficients.Head))} if {condition}"

    [
        if not fitted.IsEmpty then
            let name = fst fitted.Head.Coefficients.Head

            let told =
                List.filter (fun (assumed: AssumedEffects) -> assumed.Tau = 0.0) fitted
                @ [ fitted.Head; List.last fitted ]

            $"""The hazard ratio of {name} is {told |> List.distinctBy _.Tau |> List.map ratio |> String.concat "; "}."""

            for point in points do
                if point.Coefficient = name || point.Below.IsSome || point.Above.IsSome then
                    tipping point
    ]

let private ofMedians (sensitivity: Sensitivity) : string =
    let median (curve: SurvivalCurve) : string =
        curve.Median |> Option.fold (fun _ -> Summary.digits 4) "not reached"

    let others =
        [
            List.minBy (fun (curve: SurvivalCurve) -> curve.Tau) sensitivity.Curves
            sensitivity.Curves |> List.maxBy _.Tau
        ]
        |> List.distinctBy _.Tau
        |> List.filter (fun curve -> curve.Tau <> 0.0)
        |> List.map (fun curve -> $"; {median curve} if tau is {tau curve.Tau}")

    $"""The median time to the event is {median sensitivity.KaplanMeier} if dropout is independent{String.concat "" others}."""

let make
    (settings: CensoringOptions)
    (sensitivity: Sensitivity)
    (effects: AssumedEffects list)
    (points: TippingPoint list)
    : string list =
    [
        if effects.IsEmpty then
            ofMedians sensitivity
        yield! ofEffects settings.Level effects points
        "Tau is Kendall's, between the times to the event and to dropout, and is assumed: above 0, those who drop out would have had the event sooner."
    ]
