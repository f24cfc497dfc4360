/// The plots of an analysis of surrogacy, as numbers. The C# package draws them.
module Copula.Model.SurrogatePlots

let private ratios (name: string) (values: float seq) : PlotAxis =
    { Layers.covering $"Hazard ratio for {name}" 1.0 values with
        IsLogarithmic = true
    }

let private limits (effect: Estimate) : float * float =
    exp (defaultArg effect.Lower nan), exp (defaultArg effect.Upper nan)

let private bubbles (result: SurrogateResult) : Plot =
    let (first, second), trials, line =
        result.Names, Array.ofList result.Trials, Array.ofList result.Line

    let series =
        [
            if line.Length > 0 then
                { Layers.series
                      "prediction"
                      PlotMark.Line
                      (PlotRole.Group 0)
                      (line |> Array.map (fst >> exp))
                      (line |> Array.map (snd >> _.Value >> exp)) with
                    Limits = line |> Array.map (snd >> limits)
                }
            Layers.series
                "trials"
                (PlotMark.Bubbles [ for trial in trials -> float trial.Patients ])
                PlotRole.Data
                (trials |> Array.map (_.First.Value >> exp))
                (trials |> Array.map (_.Second.Value >> exp))
        ]

    let roomy (values: float seq) : float seq =
        values |> Seq.collect (fun value -> [ value / 1.05; value * 1.05 ])

    let across, up =
        ratios first (roomy (Seq.collect _.X series)), ratios second (roomy (Layers.heights series))

    {
        Name = "surrogacy"
        Title = $"The effect on {second} against that on {first}"
        Caption =
            "Each bubble is a trial, with an area in proportion to its patients."
            + (if line.Length > 0 then
                   $" The band holds a new trial's true effect on {second} with {Summary.percent result.Options.Level} confidence, given its true effect on {first}. The bubbles are estimates, so they scatter more widely. Any threshold is where the top of the band meets 1."
               else
                   " There is no line, because there is no trial-level R².")
        XAxis = across
        YAxis = up
        Series =
            [
                Layers.level "no effect" 1.0 across
                for ratio in Option.toList result.Threshold do
                    Layers.series
                        "threshold"
                        PlotMark.Line
                        (PlotRole.Guide 0)
                        [| ratio; ratio |]
                        [| fst up.Span; snd up.Span |]
                yield! series
            ]
    }

/// The bubble plot of the trials, with the prediction band.
let ofResult (result: SurrogateResult) : PlotSet =
    if result.Trials.IsEmpty then
        {
            Plots = []
            NotDrawn = [ "surrogacy: no trial could be used." ]
        }
    else
        {
            Plots = [ bubbles result ]
            NotDrawn = []
        }
