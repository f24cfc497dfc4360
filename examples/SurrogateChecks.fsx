// What a study plan cannot draw: many trials. It prints, as CSV, how often the interval of the trial-level R² covers,
// and the bias and coverage of the patient-level tau. Usage: dotnet fsi examples/SurrogateChecks.fsx [SAMPLES]
#load "Setup.fsx"

open Copula.Model
open MathNet.Numerics.Distributions

let samples = Array.tryItem 1 fsi.CommandLineArgs |> Option.fold (fun _ -> int) 4

let ok (result: Result<'T, Problem>) =
    result |> Result.defaultWith (fun problem -> invalidOp problem.Message)

/// Trials of 200 whose true log hazard ratios have this R². A patient's two times have Gumbel's copula with a tau of
/// 0.5. If `isComposite`, the first time is the earlier of the two, and both have the same effect.
let draw trials r2 isComposite (seed: int) =
    let random, copula = System.Random seed, ok (Copula.ofTau 0.5 [] Family.gumbel)

    let ofTrial trial =
        let first, other = Normal.Sample(random, 0.0, 1.0), Normal.Sample(random, 0.0, 1.0)
        let second = -0.2 + 0.25 * (sqrt r2 * first + sqrt (1.0 - r2) * other)

        let scenario =
            { Simulation.defaults with
                Pairs = 200
                Design = if isComposite then SemiCompeting else Parallel
                Effect = Some(if isComposite then second else -0.3 + 0.3 * first)
                SecondEffect = Some second
                Censoring = 0.25
                SharedCensoring = not isComposite
            }

        let pairs =
            if isComposite then
                Simulation.ofMedians (6.0, 14.0) 0.6 [] scenario (random.NextInt64()) Family.gumbel
            else
                Simulation.run scenario (random.NextInt64()) copula

        ("trial", Numbers(Array.create 200 (float trial)))
        :: List.ofArray (Pairs.toTable (ok pairs)).Columns

    let joined (parts: (string * Column) list) =
        let numbers (name, column) =
            match column with
            | Numbers values -> values
            | _ -> invalidOp name

        fst parts.Head, Numbers(parts |> List.map numbers |> Array.concat)

    List.map ofTrial [ 1..trials ]
    |> List.transpose
    |> List.map joined
    |> Table.ofColumns

let analyse families table =
    ok (
        Surrogate.ofTable
            { Surrogate.options "trial" "x" with
                Families = families
            }
            Columns.defaults
            table
    )

let report quantity trials truth count (estimates: Estimate option list) =
    let given = List.choose id estimates

    let covers (estimate: Estimate) =
        estimate.Lower <= Some truth && Some truth <= estimate.Upper

    let bias = given |> List.averageBy (fun estimate -> estimate.Value - truth)
    let coverage = 100.0 * float (List.filter covers given).Length / float given.Length
    printfn $"{quantity},{trials},{truth},{count},{given.Length},%.3f{bias},%.1f{coverage}"

printfn "quantity,trials,truth,samples,estimates,bias,coverage"

for trials, r2 in [ 10, 0.3; 10, 0.8; 20, 0.3; 20, 0.8 ] do
    [
        for seed in 1..samples -> (analyse [] (draw trials r2 false seed)).TrialLevel.R2
    ]
    |> report "r2" trials r2 samples

// These fits are slower, so there are fewer.
let fewer = 1 + samples / 5

[
    for seed in 1..fewer ->
        (analyse [ Family.gumbel ] (draw 10 1.0 true seed)).PatientLevel
        |> Option.map _.Tau
]
|> report "patientTau" 10 0.6 fewer
