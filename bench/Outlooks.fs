/// Outlooks for many rows of covariates.
module Copula.Bench.Outlooks

open System
open Copula.Model
open Copula.Bench.Measure

/// Survival, the mean and the median after a relapse, under a semi-competing Cox fit, for rows that all differ. It
/// prints the seconds and the peak memory of this process.
let one (count: int) : unit =
    let patients =
        { Simulation.defaults with
            Design = SemiCompeting
            Pairs = 900
            Censoring = 0.4
        }
        |> Jobs.draw Family.clayton 0.4
        |> Pairs.toTable

    let covariate (rows: int) : string * Column =
        "x", Numbers(Array.init rows (fun i -> float i / float rows))

    let saved =
        Table.ofColumns (covariate 900 :: List.ofArray patients.Columns)
        |> Pairs.ofTable
            { Columns.defaults with
                Design = SemiCompeting
                Covariates = Some "x"
            }
        |> Result.bind (Fit.run Settings.defaults Family.clayton)
        |> Jobs.ok
        |> SavedFit.ofFit

    let options =
        { PredictionOptions.defaults with
            History = [ History.At 0.2; History.After 0.3 ]
            Ahead = [ 0.5 ]
            Mean = Some 1.0
            Quantiles = [ 0.5 ]
            Rows = Some(Table.ofColumns [ covariate count ])
        }

    let clock = Diagnostics.Stopwatch.StartNew()

    if
        (Jobs.ok (Prediction.run options saved)).Outlooks
        |> List.exists _.Second.Value.Mean.Value.Value.IsNone
    then
        invalidOp "An outlook has no mean."

    printfn $"{clock.Elapsed.TotalSeconds} {float (Diagnostics.Process.GetCurrentProcess().PeakWorkingSet64) / 1e6}"

let growth () : unit =
    heading
        [
            "`predict --history --rows`"
            "Took"
            "Peak memory"
            "Time against a tenth of them"
        ]

    let small, large = inChild [ "outlook"; "10000" ], inChild [ "outlook"; "100000" ]
    printfn $"| 100,000 rows | {show large[0]} | {large[1]:F0} MB | {large[0] / small[0]:F1} |"
