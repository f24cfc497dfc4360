/// Weights and strata in Kaplan-Meier and Cox fits.
module Copula.Properties.WeightedSteps

open Xunit
open Copula.Model

let private count = 40
let private strata = Array.init 3 (fun s -> [| s..3 .. count - 1 |])

/// Times, two covariates and whole-number weights.
let private sample (seed: int) (grid: float) =
    let random = RandomStream(int64 seed, 0L)
    let times = random.Uniforms count |> Array.map (fun u -> ceil (u * grid))
    let isEvent = random.Uniforms count |> Array.map (fun u -> u < 0.7)

    let columns =
        Array.init 2 (fun _ -> random.Uniforms count |> Array.map (fun u -> u - 0.5))

    Times.Censored(times, Array.get isEvent), columns, Array.init count (fun _ -> float (1 + random.Index 3))

let private risk weights times =
    { RiskSets.stratified strata times with
        Weights = weights
    }

[<Seeded>]
let ``a stratum's weighted Kaplan-Meier curve is that of its own repeated rows`` (seed: int) =
    let times, _, weights = sample seed 8.0
    let fit = KaplanMeier.ofRiskSets (risk weights times)

    for s, members in Array.indexed strata do
        let repeated =
            KaplanMeier.fit (times.Take(members |> Array.collect (fun i -> Array.create (int weights[i]) i)))

        let eventTimes, hazard = fit.CurveOf s
        Assert.Equal<float>(repeated.Risk.EventTimes, eventTimes)
        Array.iter2 (fun s h -> near 1e-12 s (exp -h)) repeated.Survival hazard

[<Seeded>]
let ``Cox's estimate maximises the weighted, stratified Efron likelihood`` (seed: int) =
    let times, columns, weights = sample seed 8.0

    let likelihood (beta: float[]) =
        let eta i =
            beta[0] * columns[0][i] + beta[1] * columns[1][i]

        let total = Array.sumBy (fun i -> weights[i] * exp (eta i))

        Seq.sum
            [
                for members in strata do
                    for time, tied in members |> Array.filter times.IsEvent |> Array.groupBy (Array.get times.Left) do
                        let atRisk = total (members |> Array.filter (fun i -> times.Left[i] >= time))
                        tied |> Array.sumBy (fun i -> weights[i] * eta i)

                        for l in 0 .. tied.Length - 1 do
                            -Array.averageBy (Array.get weights) tied
                            * log (atRisk - float l / float tied.Length * total tied)
            ]

    let beta = (Cox.ofRiskSets columns (risk weights times)).Coefficients

    for k in 0..1 do
        let at step =
            likelihood (Array.updateAt k (beta[k] + step) beta)

        near 1e-4 0.0 ((at 1e-5 - at -1e-5) / 2e-5)

[<Seeded>]
let ``a member's influence is the slope of the estimate in its log weight`` (seed: int) (isCox: bool) =
    let times, columns, weights = sample seed 1e9

    let fit weights =
        (if isCox then
             Cox.ofRiskSets columns
         else
             KaplanMeier.ofRiskSets) (
            risk weights times
        )

    let central = fit weights

    let onHazard =
        central.CumulativeHazard.Value
        |> Array.mapi (fun k h -> if h < infinity then sin (float k) else 0.0)

    let onCoefficients = if isCox then [| 1.0; -2.0 |] else [||]
    let influence = central.Influence onHazard onCoefficients

    for i in 0..7 .. count - 1 do
        let at step =
            let moved = fit (Array.updateAt i (weights[i] * exp step) weights)

            Vectors.dot onHazard (moved.CumulativeHazard.Value |> Array.map (min 1e3))
            + Vectors.dot onCoefficients moved.Coefficients

        near 2e-3 ((at 0.01 - at -0.01) / 0.02) influence[i]
