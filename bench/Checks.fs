/// The wait for `check`: against release 1.1, on two threads, and in large samples.
module Copula.Bench.Checks

open System
open System.Diagnostics
open Copula.Model
open Copula.Bench.Measure

/// A check takes seconds, so one run is timed.
let private timed (tool: string) (arguments: string list) : float =
    let watch = Stopwatch.StartNew()
    (run tool ("check" :: "--json" :: arguments)).Value |> ignore
    watch.Elapsed.TotalSeconds

let private words (text: string) : string list = List.ofArray (text.Split ' ')

let private retinopathy: string list =
    words "data/retinopathy.csv --id id --member treated --first 1"

/// The default check of each data set. `file` takes 629 simulated pairs seen at visits, with a covariate.
let againstRelease (tool: string) (release: string) (file: string) : unit =
    Jobs.draw
        Family.frank
        0.4
        { Simulation.defaults with
            Pairs = 629
            Censoring = 0.4
            Visits = Some 0.2
            Effect = Some 0.5
        }
    |> Pairs.toTable
    |> writeCsv file

    let jobs =
        [
            "kidney", [ "data/kidney.csv" ]
            "retinopathy", retinopathy
            "loss-alae", words "data/loss-alae.csv --time1 loss --status1 loss_observed --time2 alae --status2 none"
            "rats", words "data/rats.csv --design clusters --id id --covariates rx+male"
            "cgd", words "data/cgd.csv --design recurrent --id id --member episode --time gap --covariates treated"
            "bmt", words "data/bmt.csv --covariates age"
            "colon", words "data/colon.csv --design sequential --zero-times 10"
            "visits",
            file
            :: words "--left1 left1 --right1 right1 --left2 left2 --right2 right2 --covariates x --shared-margins"
        ]

    // The first run after a build is slow.
    for program in [ release; tool ] do
        timed program (snd jobs.Head) |> ignore

    heading [ "Data"; "1.1 took"; "We took"; "Times as fast" ]

    let ratios =
        [
            for title, arguments in jobs do
                let before, now = timed release arguments, timed tool arguments
                printfn $"| {title} | {show before} | {show now} | {before / now:F1} |"
                before / now
        ]

    printfn $"| Geometric mean | | | {exp (List.averageBy log ratios):F1} |"

let threads (tool: string) : unit =
    let one, two =
        timed tool (retinopathy @ [ "--threads"; "1" ]), timed tool (retinopathy @ [ "--threads"; "2" ])

    heading [ "Whole process"; "One thread"; "Two threads"; "Times as fast" ]
    printfn $"| `check`, retinopathy | {show one} | {show two} | {one / two:F2} |"

/// Runs in a process of its own, so that the peak memory is this check's. It prints the seconds, the megabytes at the
/// peak, and the kilobytes that a replicate allocates.
let one (count: int) : unit =
    let settings =
        { Settings.defaults with
            Bootstrap = 99
        }

    let pairs = Jobs.simulate Family.clayton count 0.3

    let check () : CheckResult =
        Jobs.ok (Check.run settings [ Family.clayton ] pairs)

    let time, bytes = seconds check, allocated check / float settings.Bootstrap
    printfn $"{time} {float (Process.GetCurrentProcess().PeakWorkingSet64) / 1e6} {bytes / 1e3}"

let growth () : unit =
    heading
        [
            "Censored pairs"
            "A check with every test"
            "Times as long"
            "Peak memory"
            "A replicate allocates"
        ]

    let rows =
        [ for count in [ 2_000; 20_000 ] -> count, inChild [ "check"; string count ] ]

    for count, measured in rows do
        printfn
            $"| {count:N0} | {show measured[0]} | {measured[0] / (snd rows.Head)[0]:F1} | {measured[1]:F0} MB | {measured[2]:F0} kB |"
