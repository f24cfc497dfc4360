// How often the semiparametric and the full score tests of dropout reject at 5%, as a Markdown table of percentages.
// Usage: dotnet fsi examples/CensoringPower.fsx [SAMPLES]
#load "DropoutRates.fsx"

open Copula.Model

let samples = Array.tryItem 1 fsi.CommandLineArgs |> Option.fold (fun _ -> int) 20

let ok (result: Result<'T, Problem>) =
    result |> Result.defaultWith (fun problem -> invalidOp problem.Message)

let rate = DropoutRates.rejected samples Alternative.TwoSided

printfn "| Margins | Truth | Tau | Clayton SP | Clayton full | AMH SP | AMH full |"
printfn "|---|---|---|---|---|---|---|"

for margins, shape in [ Margin.exponential, 1.0; Margin.weibull, 1.5 ] do
    for family, tau in
        [
            Family.frank, 0.0
            Family.clayton, 0.2
            Family.clayton, 0.5
            Family.frank, 0.3
            Family.frank, 0.6
        ] do
        let copula = ok (Copula.ofTau tau [] family)

        let scenario =
            { DropoutScenario.defaults with
                Patients = 300 * samples
                EventShape = shape
                DropoutShape = shape
            }

        let drawn = Patients.toFrame (ok (Patients.simulate scenario 1L copula))
        let times = drawn.GetColumn<float>("time").Values |> Seq.chunkBySize 300

        let outcomes =
            drawn.GetColumn<string>("outcome").Values
            |> Seq.map (fun name ->
                if name = "event" then
                    PatientOutcome.Event
                else
                    PatientOutcome.Dropout)
            |> Seq.chunkBySize 300

        let results =
            (times, outcomes)
            ||> Seq.mapi2 (fun i sampleTimes ends ->
                Patients.ofArrays sampleTimes ends
                |> Result.bind (
                    Censoring.test
                        { CensoringOptions.defaults with
                            Margins = margins
                            Bootstrap = 1
                            Seed = int64 i
                        }
                )
                |> ok)
            |> Array.ofSeq

        let picks: (ScoreTests -> ScoreTest option) list =
            [ _.Clayton.Semiparametric; _.FullClayton; _.Amh.Semiparametric; _.FullAmh ]

        let rates =
            picks
            |> List.map (fun pick -> rate (Array.choose pick results))
            |> String.concat " | "

        printfn $"""| {margins} | {(if tau = 0.0 then "independence" else family.Name)} | {tau} | {rates} |"""
