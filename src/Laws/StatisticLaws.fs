/// What every test of fit must obey.
module Copula.Laws.StatisticLaws

open FsCheck.FSharp
open Copula.Model
open Copula.Laws.Law

let private quick (threads: int) : Settings =
    { Settings.defaults with
        Bootstrap = 19
        Execution =
            { Execution.defaults with
                Threads = Some threads
            }
    }

let private same (before: TestResult) (after: TestResult) : string list =
    near 1e-5 "The statistic" before.Statistic after.Statistic

/// With 19 replicates, a true family's p-value is at most ¼ in a quarter of all samples.
let private holdsLevel (run: Settings -> Pairs -> TestResult option) (truth: Copula) (seed: int) : string list option =
    let pValues (censoring: float) : float list =
        [
            for k in 1L .. 60L do
                let sampleSeed = 100L * int64 seed + k

                match
                    Simulation.run
                        { Simulation.defaults with
                            Pairs = 50
                            Censoring = censoring
                        }
                        sampleSeed
                        truth
                with
                | Ok pairs ->
                    yield!
                        run { quick 1 with Seed = sampleSeed } pairs
                        |> Option.map _.PValue
                        |> Option.toList
                | Error problem -> invalidOp problem.Message
        ]

    [ 0.25; 0.0 ]
    |> Seq.map pValues
    |> Seq.tryFind (fun values -> values.Length >= 30)
    |> Option.map (fun values ->
        let size = float values.Length
        let share = float (List.length (List.filter (fun p -> p <= 0.25) values)) / size

        [
            if share > 0.25 + 3.5 * sqrt (0.25 * 0.75 / size) then
                $"The p-value was at most 0.25 in a share {share} of {size} samples."
        ])

/// The laws of a test, when it is put to this copula's family. The copula is the truth under which its level is measured.
[<CompiledName "OfTest">]
let ofTest (test: Test) (truth: Copula) : Law[] =
    let run (settings: Settings) (pairs: Pairs) : TestResult option =
        Test.run settings test truth.Family pairs |> Result.toOption

    let name (law: string) : string = $"{Test.name test}: {law}"

    let unchanged
        (law: string)
        (other: Sample -> TestResult option)
        (faults: TestResult -> TestResult -> string list)
        : Law =
        ofFaults (name law) 4 Generators.anySample (fun sample ->
            Option.map2 faults (run (quick 1) sample.Pairs) (other sample))

    let samePValue (before: TestResult) (after: TestResult) : string list =
        same before after @ near 0.0 "The p-value" before.PValue after.PValue

    [|
        unchanged "the order of the rows changes nothing" (fun sample -> run (quick 1) sample.Shuffled.Pairs) samePValue
        unchanged "the number of threads changes nothing" (fun sample -> run (quick 2) sample.Pairs) samePValue
        unchanged
            "the time scale does not change the statistic"
            (fun sample -> run (quick 1) (sample.Retimed sqrt).Pairs)
            same
        ofFaults
            (name "a true family is rejected no more often than the level")
            1
            (Arb.fromGen (Gen.choose (1, 1_000_000)))
            (holdsLevel run truth)
    |]

/// The same for a statistic of your own.
[<CompiledName "All">]
let all (statistic: Statistic) (truth: Copula) : Law[] = ofTest (Test.Of statistic) truth
