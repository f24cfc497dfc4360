/// Survival under a range of assumed dependence between the event and dropout.
module internal Copula.Model.CensoringPlots

let fan (result: CensoringResult) : Plot =
    let sensitivity, settings = result.Sensitivity, result.Settings
    let times, plain = Array.ofList sensitivity.Times, sensitivity.KaplanMeier

    let steps (label: string) (role: PlotRole) (values: float list) : PlotSeries =
        Layers.survivalSteps label role (Array.last times) times (Array.ofList values)

    let kaplanMeier = steps "Kaplan-Meier (tau 0)" PlotRole.Data plain.Survival

    let band, bandNote =
        if plain.Lower.IsEmpty then
            [||], ""
        else
            Array.zip (steps "" PlotRole.Data plain.Lower).Y (steps "" PlotRole.Data plain.Upper).Y,
            $" The band is its pointwise {Summary.percent settings.Level} interval."

    {
        Name = "sensitivity"
        Title = "Survival under dependent dropout"
        Caption =
            $"Each curve assumes the {settings.Family.Name} copula at one value of Kendall's tau (Zheng and Klein 1995; Rivest and Wells 2001). A positive tau means that those who dropped out would have had the event sooner. The black curve takes dropout as independent (Kaplan and Meier 1958).{bandNote} The wider the fan, the more the answer hangs on that assumption."
        XAxis = Layers.axis result.TimeName 0.0 (Array.last times)
        YAxis = Layers.axis "Share event-free" 0.0 1.0
        Series =
            [
                for k, curve in
                    sensitivity.Curves
                    |> List.filter (fun curve -> curve.Tau <> 0.0)
                    |> List.indexed do
                    steps $"tau {Text.rounded curve.Tau}" (PlotRole.Group k) curve.Survival
                { kaplanMeier with Limits = band }
            ]
            |> List.map Layers.thinned
    }

/// Coefficient number k against the assumed tau.
let effect (k: int) (name: string) (result: CensoringResult) : Plot =
    let fitted =
        result.Effects
        |> List.filter _.LogLikelihood.IsSome
        |> List.sortBy _.Tau
        |> Array.ofList

    let taus, estimates =
        fitted |> Array.map _.Tau, fitted |> Array.map (fun assumed -> snd assumed.Coefficients[k])

    let across = Layers.covering "Assumed Kendall's tau" 0.0 taus

    let line =
        { Layers.series
              name
              (if fitted.Length > 1 then PlotMark.Line else PlotMark.Points)
              (PlotRole.Group 0)
              taus
              (estimates |> Array.map _.Value) with
            Limits =
                estimates
                |> Array.map (fun estimate -> defaultArg estimate.Lower nan, defaultArg estimate.Upper nan)
        }

    let tipping =
        [|
            for point in result.TippingPoints |> List.filter (fun point -> point.Coefficient = name) do
                yield! List.choose id [ point.Below; point.Above ]
        |]

    {
        Name = $"effect{k + 1}"
        Title = $"The effect of {name} under dependent dropout"
        Caption =
            $"The log hazard ratio of the event and its {Summary.percent result.Settings.Level} interval, with the {result.Settings.Family.Name} copula held at each assumed tau. At tau 0 dropout is independent. Where an edge of the band crosses zero, the conclusion tips."
        XAxis = across
        YAxis = Layers.covering "Log hazard ratio" 0.0 (Layers.heights [ line ])
        Series =
            [
                line
                Layers.level "No effect" 0.0 across
                if tipping.Length > 0 then
                    Layers.series
                        "Tipping point"
                        PlotMark.Points
                        PlotRole.Data
                        tipping
                        (Array.zeroCreate tipping.Length)
            ]
    }

/// Each arm's curve under independence, in a band from the least to the greatest of its curves.
let arms (result: CensoringResult) (comparison: ArmComparison) : Plot =
    let curves (k: int) (arm: ArmCurves) : PlotSeries =
        let times = Array.ofList arm.Sensitivity.Times

        let steps (curve: SurvivalCurve) : PlotSeries =
            Layers.survivalSteps
                $"{comparison.Column} = {arm.Level}"
                (PlotRole.Group k)
                (Array.last times)
                times
                (Array.ofList curve.Survival)

        let all = arm.Sensitivity.KaplanMeier :: arm.Sensitivity.Curves |> List.map steps

        Layers.thinned
            { all.Head with
                Limits =
                    all
                    |> List.map _.Y
                    |> Array.transpose
                    |> Array.map (fun heights -> Array.min heights, Array.max heights)
            }

    let taus = 0.0 :: result.Settings.Taus.Value

    {
        Name = "arms"
        Title = "Each arm under dependent dropout"
        Caption =
            $"Each line is an arm's Kaplan-Meier curve. Its band is no confidence interval: it spans the arm's copula-graphic curves (Zheng and Klein 1995) under the {result.Settings.Family.Name} copula, for tau from {Text.rounded (List.min taus)} to {Text.rounded (List.max taus)}. The arm with the wider band depends more on what is assumed of its dropouts."
        XAxis = Layers.axis result.TimeName 0.0 (List.last result.Sensitivity.Times)
        YAxis = Layers.axis "Share event-free" 0.0 1.0
        Series = List.mapi curves comparison.Levels
    }
