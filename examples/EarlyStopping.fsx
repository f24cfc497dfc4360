// The verdict on one family when a check of the usual four stops early, and with all 999 replicates of the same samples.
// It prints a Markdown table. Usage: dotnet fsi examples/EarlyStopping.fsx [SAMPLES]
#load "Setup.fsx"

open Copula.Model

let samples = Array.tryItem 1 fsi.CommandLineArgs |> Option.fold (fun _ -> int) 2

let ok (result: Result<'T, Problem>) =
    result |> Result.defaultWith (fun problem -> invalidOp problem.Message)

let verdicts truth size tested seed =
    let scenario =
        { Simulation.defaults with
            Pairs = size
            Censoring = 0.3
        }

    let pairs =
        Copula.ofTau 0.5 [] truth |> Result.bind (Simulation.run scenario seed) |> ok

    let early =
        { Settings.defaults with
            Tests = Some(List.except [ Test.Independence ] Test.usual)
            Seed = seed
        }

    let verdict settings families =
        (ok (Check.run settings families pairs)).Families
        |> List.find (fun result -> result.Fit.Family = tested)

    verdict early Family.usual, verdict { early with Bootstrap = 999 } [ tested ]

printfn "| Truth | Pairs | Tested | Rejected, stopping early | With 999 | Verdicts that differ | Mean replicates |"
printfn "|---|---|---|---|---|---|---|"

for truth, size, tested in
    [
        Family.clayton, 50, Family.clayton
        Family.frank, 100, Family.frank
        Family.clayton, 100, Family.gumbel
        Family.gumbel, 100, Family.frank
    ] do
    let early, full =
        Array.init samples (int64 >> verdicts truth size tested) |> Array.unzip

    let rate =
        Array.averageBy (fun (result: FamilyResult) -> if result.Rejected then 100.0 else 0.0)

    let differ =
        Array.map2 (fun (a: FamilyResult) (b: FamilyResult) -> if a.Rejected = b.Rejected then 0 else 1) early full

    let replicates = early |> Array.averageBy (_.Replicates >> float)

    printfn
        $"| {truth} | {size} | {tested} | %.1f{rate early} | %.1f{rate full} | {Array.sum differ} | %.0f{replicates} |"
