/// The answer of an analysis of dependent censoring, in a few sentences.
module internal Copula.Model.CensoringSummary

let private tau (value: float) : string =
    Text.number (System.Math.Round(value, 2) + 0.0)

let private withInterval (scale: float -> float) (estimate: Estimate) : string =
    match estimate.Lower, estimate.Upper with
    | Some lower, Some upper ->
        $"{Text.rounded (scale estimate.Value)} ({Text.rounded (scale lower)} to {Text.rounded (scale upper)})"
    | _ -> Text.rounded (scale estimate.Value)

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
    let found = effects |> List.filter _.LogLikelihood.IsSome |> List.sortBy _.Tau

    [
        if not found.IsEmpty then
            let name = fst found.Head.Coefficients.Head

            let ratios =
                (found |> List.filter (fun own -> own.Tau = 0.0))
                @ [ found.Head; List.last found ]
                |> List.distinctBy _.Tau
                |> List.map (fun own ->
                    let condition =
                        if own.Tau = 0.0 then
                            "dropout is independent"
                        else
                            $"tau is {tau own.Tau}"

                    $"{withInterval exp (snd own.Coefficients.Head)} if {condition}")

            $"""The hazard ratio of {name}, with its {Text.number (100.0 * level)}%% interval, is {String.concat "; " ratios}."""

            for point in points do
                if point.Coefficient = name || point.Below.IsSome || point.Above.IsSome then
                    tipping point
    ]

let private ofMedians (sensitivity: Sensitivity) : string =
    let median (curve: SurvivalCurve) : string =
        curve.Median
        |> Option.fold
            (fun _ time -> Text.number (float (time.ToString("G4", System.Globalization.CultureInfo.InvariantCulture))))
            "not reached"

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
