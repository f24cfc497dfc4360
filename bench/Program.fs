/// Prints the tables of docs/performance.md. See bench/run.
module Copula.Bench.Program

open System
open Copula.Model
open Copula.Bench.Measure

let private peer (arguments: string list) : float[] option =
    run "Rscript" ("bench/peers.R" :: arguments) |> Option.map (Array.map float)

let private besideR (file: string) : unit =
    heading [ "Job"; "Peer"; "Peer took"; "We took"; "Ratio"; "Aim" ]

    for job in Jobs.all () do
        writeCsv file job.Data
        let ours = seconds job.Run / float job.Units

        match peer [ job.Key; job.Peer; file ] with
        | Some [| theirs; value |] when abs (value / job.Run() - 1.0) <= job.Tolerance ->
            printfn $"| {job.Title} | {job.Peer} | {show theirs} | {show ours} | {theirs / ours:F0} | {job.Aim} |"
        | Some values ->
            printfn
                $"| {job.Title} | {job.Peer} got {Array.last values}, we {job.Run()} | | {show ours} | | {job.Aim} |"
        | None -> printfn $"| {job.Title} | {job.Peer} is not installed, or failed | | {show ours} | | {job.Aim} |"

let private wholeProcesses (tool: string) (file: string) : unit =
    heading [ "Whole process"; "Took"; "Against"; "Took"; "Share"; "Aim" ]

    let ours (arguments: string list) : float =
        seconds (fun () -> (run tool arguments).Value)

    let row (title: string) (elapsed: float) (other: string) (theirs: float option) (aim: float) : unit =
        let columns =
            theirs
            |> Option.fold (fun _ time -> $"{show time} | {elapsed / time:G2}") "not installed |"

        printfn $"| {title} | {show elapsed} | {other} | {columns} | at most {aim} |"

    let script (arguments: string list) : float option =
        let watch = Diagnostics.Stopwatch.StartNew()

        peer (arguments @ [ file; "once" ])
        |> Option.map (fun _ -> watch.Elapsed.TotalSeconds)

    writeCsv file (Pairs.toTable (Jobs.eyes None))

    row
        "`check`, retinopathy"
        (ours [ "check"; file ])
        "IRsurv, 200 replicates"
        (script [ "information-ratio"; "CopulaCenR" ])
        0.25

    writeCsv file (Jobs.withCovariate 300_000)

    row
        "`fit`, 300,000 pairs"
        (ours [ "fit"; file; "--family"; "clayton"; "--covariates"; "x"; "--shared-margins" ])
        "mets"
        (script [ "cox"; "mets" ])
        0.125

    row
        "`fit`, kidney"
        (ours [ "fit"; "data/kidney.csv"; "--family"; "gumbel" ])
        "`--version`"
        (Some(ours [ "--version" ]))
        3.0

/// Runs in a process of its own, so that the peak memory is this fit's.
let private oneFit (kind: string) (count: int) : unit =
    let settings =
        { Settings.defaults with
            Method =
                Some(
                    if kind = "ml" then
                        Method.MaximumLikelihood
                    else
                        Method.TwoStage
                )
        }

    let pairs =
        if kind = "clusters-of-ten" then
            Jobs.ofClusterTable (Jobs.clusterTable count 10 10 0.3)
        else
            Jobs.simulate Family.clayton count 0.3

    let time =
        seconds (fun () ->
            GC.Collect()
            Jobs.ok (Fit.run settings Family.clayton pairs))

    printfn $"{time} {float (Diagnostics.Process.GetCurrentProcess().PeakWorkingSet64) / 1e6}"

/// The whole analysis of a trial with two covariates, at the default taus and replicates, in a process of its own.
let private oneTrial (margins: Margin) : unit =
    let count = 100_000

    let drawn =
        Copula.ofTau 0.4 [] Family.frank
        |> Result.bind (
            Patients.simulate
                { DropoutScenario.defaults with
                    Patients = count
                }
                1L
        )
        |> Jobs.ok
        |> Patients.toTable

    let patients =
        List.ofArray drawn.Columns
        @ [
            for name, values in [ "arm", 2; "x", 7 ] -> name, Numbers(Array.init count (fun i -> float (i % values)))
        ]
        |> Table.ofColumns
        |> Patients.ofTable
            { PatientColumns.defaults with
                Covariates = Some "arm + x"
            }
        |> Jobs.ok

    let clock = Diagnostics.Stopwatch.StartNew()

    let result =
        Jobs.ok (
            Censoring.run
                { CensoringOptions.defaults with
                    Margins = margins
                }
                patients
        )

    if result.Effects |> List.exists _.LogLikelihood.IsNone then
        invalidOp "A fit failed."

    printfn $"{clock.Elapsed.TotalSeconds} {float (Diagnostics.Process.GetCurrentProcess().PeakWorkingSet64) / 1e6}"

let private trials () : unit =
    heading [ "`censoring --covariates`, 100,000 patients"; "Took"; "Peak memory" ]

    for margins in [ "weibull"; "cox" ] do
        let measured = inChild [ "trial"; margins ]
        printfn $"| {margins} | {show measured[0]} | {measured[1]:F0} MB |"

let private growth () : unit =
    heading
        [
            "Fit"
            "Pairs or clusters"
            "Took"
            "Peak memory"
            "Time against a tenth of them"
            "Memory against a tenth"
        ]

    for method, count in [ "two-stage", 1_000_000; "ml", 100_000; "clusters-of-ten", 100_000 ] do
        let measure (size: int) : float[] = inChild [ "fit"; method; string size ]

        let small, large = measure (count / 10), measure count

        printfn
            $"| {method} | {count:N0} | {show large[0]} | {large[1]:F0} MB | {large[0] / small[0]:F1} | {large[1] / small[1]:F1} |"

let private ratios () : unit =
    heading [ "Ratio of times"; "Measured"; "Aim" ]
    let kernels = Benchmarks.Kernels()

    if
        [ kernels.BuiltIn(); kernels.FromScript() ]
        |> List.exists (fun sum -> abs (sum / kernels.ByHand() - 1.0) > 1e-9)
    then
        invalidOp "The kernels disagree."

    printfn
        $"| The derived kernel, to one written by hand | {seconds kernels.BuiltIn / seconds kernels.ByHand:F2} | at most 2 |"

    printfn
        $"| A script's family, to the built-in one | {seconds kernels.FromScript / seconds kernels.BuiltIn:F2} | about 1 |"

[<EntryPoint>]
let main (arguments: string[]) : int =
    match arguments with
    | [| "fit"; method; count |] -> oneFit method (int count)
    | [| "trial"; margins |] -> oneTrial (if margins = "cox" then Margin.cox else Margin.weibull)
    | [| "job"; key |] ->
        let job = Jobs.all () |> List.find (fun job -> job.Key = key)
        printfn $"{show (seconds job.Run / float job.Units)} {allocated job.Run / float job.Units / 1e3:F0} kB"
    | [| "outlook"; count |] -> Outlooks.one (int count)
    | [| "check"; count |] -> Checks.one (int count)
    | [| "wait"; tool; release; file |] ->
        Checks.againstRelease tool release file
        Checks.threads tool
    | [| "rest"; tool; _; file |] ->
        Checks.growth ()
        ratios ()
        growth ()
        trials ()
        Outlooks.growth ()
        besideR file
        wholeProcesses tool file
    | _ ->
        BenchmarkDotNet.Running.BenchmarkSwitcher([| typeof<Benchmarks.Kernels>; typeof<Benchmarks.BesideR> |]).Run
            arguments
        |> ignore

    0
