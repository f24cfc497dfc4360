// What a study plan cannot measure: how often a design is recognised or doubted, and the coverage of the predictions
// for semi-competing times and of the effects under dependent dropout. It prints Markdown tables.
// Usage: dotnet fsi examples/CompetingChecks.fsx [SAMPLES]
#load "Setup.fsx"

open Copula.Model

let samples = Array.tryItem 1 fsi.CommandLineArgs |> Option.fold (fun _ -> int) 10

let ok (result: Result<'T, Problem>) =
    result |> Result.defaultWith (fun problem -> invalidOp problem.Message)

let clayton tau = ok (Copula.ofTau tau [] Family.clayton)

let exponential scale =
    ok (TrueMargin.create [ scale ] Margin.exponential)

let percent (outcomes: bool seq) =
    $"%.1f{outcomes |> Seq.averageBy (fun holds -> if holds then 100.0 else 0.0)}"

let covers truth (estimate: Estimate) =
    estimate.Lower |> Option.exists ((>=) truth)
    && estimate.Upper |> Option.exists ((<=) truth)

// Rounding under one follow-up time is a schedule of visits that the members share.
printfn "| Data | Second mean over first | Samples | Recognised, %% | Warned, %% |\n|---|---|---|---|---|"

let roundings = [ None; Some 0.25; Some 1.0 ]

for design, named, sizes, ratios, steps in
    [
        Parallel, Automatic, [ 20; 50; 200 ], [ 1.0; 1.5; 3.0 ], roundings
        Sequential, Sequential, [ 20; 50; 200 ], [ 1.0; 3.0 ], roundings
        for size, step in List.allPairs [ 50; 200 ] roundings do
            SemiCompeting, Automatic, [ size ], [ 1.0 ], [ step ]
    ] do
    for ratio in ratios do
        let read =
            [
                for pairs, tau in List.allPairs sizes [ 0.1; 0.5; 0.8 ] do
                    for rounding, censoring in List.allPairs steps [ 0.3; 0.7 ] do
                        let scenario =
                            { Simulation.defaults with
                                Design = design
                                Pairs = pairs
                                SecondMargin = Some(exponential ratio)
                                SharedCensoring = true
                                Censoring = censoring
                                Rounding = rounding
                            }

                        for seed in 1 .. max 1 (samples / 10) ->
                            Simulation.run scenario (int64 seed) (clayton tau)
                            |> Result.bind (Pairs.toTable >> Pairs.ofTable { Columns.defaults with Design = named })
                            |> ok
            ]

        let recognised = read |> Seq.map (fun pairs -> pairs.Design = SemiCompeting)

        let warned =
            read
            |> Seq.map (fun pairs -> pairs.Design <> SemiCompeting && pairs.Recognised.IsSome)

        printfn
            $"| {design}, n = {sizes}, rounded to {List.choose id steps} | {ratio} | {read.Length} | {percent recognised} | {percent warned} |"

// With theta = 2 and unit exponential margins, S(s, t) = (exp 2s + exp 2t − 1)^(−1/2), and each event is first half the time.
let sum s t = exp (2.0 * s) + exp (2.0 * t) - 1.0

let truths =
    [
        Probability.Incidence, 0.5 * (1.0 - sum 0.5 0.5 ** -0.5)
        Probability.SecondGivenFirstSeenAt, (sum 0.5 1.0 / sum 0.5 0.5) ** -1.5
        Probability.SecondGivenNeitherBy, (sum 0.5 1.0 / sum 0.5 0.5) ** -0.5
        Probability.First, exp -0.5
    ]

printfn "\n| Margins | Incidence | Given a relapse | Given none | Net survival |\n|---|---|---|---|---|"

for margins in [ Margin.kaplanMeier; Margin.weibull ] do
    let scenario =
        { Simulation.defaults with
            Design = SemiCompeting
            Pairs = 200
            Censoring = 0.3
        }

    let request =
        { PredictionOptions.defaults with
            At = [ (0.5, 1.0) ]
            Probabilities = List.map fst truths
        }

    let covered =
        List.init samples (fun seed ->
            let result =
                Simulation.run scenario (int64 seed) (clayton 0.5)
                |> Result.bind (
                    Fit.run
                        { Settings.defaults with
                            Margins = Some margins
                        }
                        Family.clayton
                )
                |> Result.map SavedFit.ofFit
                |> Result.bind (Prediction.run request)
                |> ok

            (truths, result.Predictions)
            ||> List.map2 (fun (_, truth) prediction -> Option.exists (covers truth) prediction.Value))

    printfn $"""| {margins} | {covered |> List.transpose |> List.map percent |> String.concat " | "} |"""

// Treatment has a log hazard ratio of −0.5 on the event and none on dropout.
printfn "\n| Margins | Assumed tau | Mean effect | Coverage, %% |\n|---|---|---|---|"

for margins in [ Margin.weibull; Margin.cox ] do
    let settings =
        { CensoringOptions.defaults with
            Margins = margins
            Family = Family.clayton
            Taus = Some [ 0.0; 0.5 ]
            Bootstrap = 0
        }

    let effects =
        List.init samples (fun seed ->
            let frame =
                Simulation.run { Simulation.defaults with Pairs = 300 } (int64 seed) (clayton 0.5)
                |> ok
                |> Pairs.toFrame

            let column name =
                frame.GetColumn<float>(name).Values |> Array.ofSeq

            let treated = Array.init 300 (fun i -> float (i % 2))

            let events, dropouts =
                Array.map2 (fun time x -> time * exp (0.5 * x)) (column "time1") treated,
                Array.map ((*) 2.0) (column "time2")

            Table.ofColumns
                [
                    "time", Numbers(Array.map2 min events dropouts)
                    "outcome",
                    Texts(
                        Array.map2
                            (fun event dropout -> if event < dropout then "event" else "dropout")
                            events
                            dropouts
                    )
                    "treated", Numbers treated
                ]
            |> Patients.ofTable
                { PatientColumns.defaults with
                    Covariates = Some "treated"
                }
            |> Result.bind (Censoring.run settings)
            |> ok
            |> _.Effects)

    for atTau in List.transpose effects do
        let estimates = atTau |> List.map (fun row -> snd row.Coefficients.Head)

        printfn
            $"| {margins} | {atTau.Head.Tau} | %.3f{List.averageBy (fun (one: Estimate) -> one.Value) estimates} | {percent (Seq.map (covers -0.5) estimates)} |"
