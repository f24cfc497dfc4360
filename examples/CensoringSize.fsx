// How often each test of dropout rejects at 5% when dropout is independent, as a Markdown table of percentages.
// Usage: dotnet fsi examples/CensoringSize.fsx [SAMPLES] [two-sided|positive|negative] [PATIENTS,...]
#load "DropoutRates.fsx"

open Copula.Model

let argument index fallback =
    Array.tryItem index fsi.CommandLineArgs |> Option.defaultValue fallback

let samples = int (argument 1 "100")

let alternative =
    match argument 2 "two-sided" with
    | "two-sided" -> Alternative.TwoSided
    | "positive" -> Alternative.Positive
    | "negative" -> Alternative.Negative
    | other -> invalidArg "alternative" $"'{other}' is not two-sided, positive or negative."

let ok (result: Result<'T, Problem>) =
    result |> Result.defaultWith (fun problem -> invalidOp problem.Message)

let size = DropoutRates.rejected samples alternative

let cells =
    [
        for margins, eventShape, dropoutShape in
            [
                Margin.exponential, 1.0, 1.0
                Margin.weibull, 1.5, 1.5
                Margin.weibull, 1.5, 0.7
                Margin.weibull, 0.8, 1.6
            ] do
            for patients in (argument 3 "100,300").Split ',' do
                for finish in [ None; Some 1.0 ] do
                    margins,
                    { DropoutScenario.defaults with
                        Patients = int patients
                        EventShape = eventShape
                        DropoutShape = dropoutShape
                        End = finish
                    }
    ]

let independence = Copula.create [] Family.independence |> ok

printfn "| Margins | Shapes | n | Fixed end | Clayton P | Clayton SP | AMH P | AMH SP |"
printfn "|---|---|---|---|---|---|---|---|"

for cell, (margins, scenario) in List.indexed cells do
    let results =
        Array.Parallel.init samples (fun i ->
            let seed = int64 (cell * samples + i)

            let settings =
                { CensoringOptions.defaults with
                    Margins = margins
                    Alternative = alternative
                    Bootstrap = 1
                    Seed = seed
                }

            Patients.simulate scenario seed independence
            |> Result.bind (Censoring.test settings)
            |> ok)

    let sizes =
        [
            for family in [ results |> Array.map _.Clayton; results |> Array.map _.Amh ] do
                family |> Array.choose _.Parametric |> size
                family |> Array.choose _.Semiparametric |> size
        ]
        |> String.concat " | "

    let finish = if scenario.End.IsSome then "yes" else "no"
    printfn $"| {margins} | {scenario.EventShape}, {scenario.DropoutShape} | {scenario.Patients} | {finish} | {sizes} |"
