/// Times grouped at a fixed number of their quantiles, so that a statistic that sweeps the grid of the two members'
/// event times costs the same in any large sample.
module internal Copula.Model.QuantileGrid

open System

/// The number of groups. They are evenly spaced in the arcsine of the share of events, so both tails are close-set.
let size: int = 64

/// A check groups the times of a larger grid than this.
let largestExact: float = 10_000.0

/// Each event becomes the number of its group. A censored time has outlived the groups whose median it has reached.
let group (risk: RiskSets) : Times =
    let data = risk.Data

    if risk.Count <= size then
        data
    else
        let seen = Array.scan (+) 0 risk.Events

        let groupOf (events: float) : float =
            float size * asin (sqrt (events / float data.Events)) / (0.5 * Math.PI)

        let ofEvent =
            Vectors.tabulate seen.Length (fun k -> ceil (groupOf (0.5 * float (seen[max 0 (k - 1)] + seen[k]))))

        let ofCensored =
            Vectors.tabulate seen.Length (fun k -> max (ofEvent[k] - 1.0) (Math.Round(groupOf (float seen[k]))))

        Times.Censored(
            Vectors.tabulate data.Count (fun i -> (if data.IsEvent i then ofEvent else ofCensored)[risk.Step[i]]),
            data.IsEvent
        )

let ofRanks (ranks: Ranks) : Ranks =
    Ranks.ofTimes (group ranks.First.Risk) (group ranks.Second.Risk)
