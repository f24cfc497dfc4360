/// Replicates have as many ties as the data, however the times were written.
module Copula.Properties.Ties

open System
open Xunit
open Copula.Model

let private tiedPairs (times: float[]) =
    times
    |> Array.countBy id
    |> Array.sumBy (fun (_, count) -> float (count * (count - 1) / 2))

[<Theory; InlineData("months"); InlineData("years"); InlineData("midpoints"); InlineData("months and days")>]
let ``parametric replicates keep the share of ties`` (written: string) =
    let exact = simulate Family.clayton 0.4 400 0.0 1

    let write (m: int) (time: float) =
        let months = max 1.0 (Math.Round(6.0 * time))

        match written with
        | "years" -> Math.Round(months / 12.0, 3)
        | "midpoints" -> months - 0.5
        | "months and days" -> if m = 0 then 30.0 * months else ceil (180.0 * time)
        | _ -> months

    let times m =
        Times.Censored(exact.Members[m].Times.Left |> Array.map (write m), fun _ -> true)

    let pairs = exact.WithTimes(times 0, times 1)

    let plan =
        Plan.make
            { Settings.defaults with
                Margins = Some Margin.weibull
            }
            pairs

    let draw = Bootstrap.sampler (Fit.solve Family.clayton (Setup.prepare plan pairs))

    let ties =
        Array.init 20 (fun i -> tiedPairs (draw (RandomStream(1L, int64 i))).First.Times.Left)

    // Without the heaps, the last three have half or less of the data's ties.
    Assert.InRange(Array.average ties / tiedPairs pairs.First.Times.Left, 0.7, 1.3)
