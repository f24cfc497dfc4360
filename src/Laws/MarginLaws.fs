/// What every margin must obey.
module Copula.Laws.MarginLaws

open Copula.Model
open Copula.Laws.Law

/// Times near 1, where any margin can start.
let private scaled (sample: Sample) : Sample =
    let mean = sample.Rows |> List.averageBy (fun (x, y) -> 0.5 * (x.At + y.At))
    sample.Retimed(fun time -> time / mean)

/// The published conventions take even heavily tied times as exact.
let private fit (margin: Margin) (family: Family) (sample: Sample) : FitResult option =
    Fit.run
        { Settings.defaults with
            Margins = Some margin
            Conventions = Conventions.Published
        }
        family
        sample.Pairs
    |> Result.toOption

/// A member's fitted survival at each time, where the fit knows it.
let private survival (which: Probability) (times: float list) (fitted: FitResult) : float option list =
    let options =
        { PredictionOptions.defaults with
            At = [ for time in times -> time, time ]
            Probabilities = [ which ]
        }

    match Prediction.run options (SavedFit.ofFit fitted) with
    | Ok result -> result.Predictions |> List.map (_.Value >> Option.map _.Value)
    | Error problem -> invalidOp problem.Message

let private survivalFalls (margin: Margin) (sample: Sample) : string list option =
    let times =
        0.0
        :: [
            for x, y in sample.Rows do
                yield! [ 0.5 * x.At; x.At; y.At ]
        ]
        |> List.distinct
        |> List.sort

    fit margin Family.independence sample
    |> Option.map (fun fitted ->
        let values =
            List.zip times (survival Probability.First times fitted)
            |> List.choose (fun (time, value) -> value |> Option.map (fun s -> time, s))

        near 1e-9 "The survival at 0" 1.0 (snd values.Head)
        @ atLeast "The last survival" 0.0 (snd (List.last values))
        @ [
            for (time, earlier), (_, later) in List.pairwise values do
                yield! atLeast $"The survival at {time}" later earlier
        ])

/// A step margin has no parameters and no density.
let private likelihoodIsSlope (margin: Margin) (sample: Sample) : string list option =
    let logLikelihood (fitted: FitResult) (which: Probability) (times: Time list) : float =
        let at (factor: float) : float list =
            survival which [ for time in times -> factor * time.At ] fitted
            |> List.map (Option.defaultValue nan)

        (times, at (1.0 - 1e-6), at 1.0)
        |||> List.map3 (fun time before after ->
            log (
                if time.IsEvent then
                    (before - after) / (1e-6 * time.At)
                else
                    after
            ))
        |> List.sum

    fit margin Family.independence sample
    |> Option.map (fun fitted ->
        let first, second = List.unzip sample.Rows

        if fitted.Margins.Head.Parameters.IsEmpty then
            []
        else
            near
                1e-3
                "The log-likelihood"
                (logLikelihood fitted Probability.First first
                 + logLikelihood fitted Probability.Second second)
                fitted.LogLikelihood)

let private unchangedBy (change: Sample -> Sample) (margin: Margin) (sample: Sample) : string list option =
    (fit margin Family.frank sample, fit margin Family.frank (change sample))
    ||> Option.map2 (fun before after ->
        near 1e-5 "The log-likelihood" before.LogLikelihood after.LogLikelihood
        @ near 1e-3 "Tau" before.Tau.Value after.Tau.Value)

/// The laws of a margin. A counterexample is a sample, whose times are divided by their mean before the fit.
[<CompiledName "All">]
let all (margin: Margin) : Law[] =
    let law (name: string) (faults: Margin -> Sample -> string list option) : Law =
        ofFaults $"{margin.Name}: {name}" 5 Generators.anySample (scaled >> faults margin)

    [|
        law "the fitted survival falls from 1" survivalFalls
        law "the likelihood is that of the fitted survival and its slope" likelihoodIsSlope
        law "the order of the rows changes no fit" (unchangedBy _.Shuffled)
        law "neither member is first" (unchangedBy _.Swapped)
    |]
