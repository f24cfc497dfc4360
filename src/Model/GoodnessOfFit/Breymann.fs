/// Breymann, Dias and Embrechts (2003): the squared normal scores of Rosenblatt's transform add up to a χ² with two
/// degrees of freedom. The statistic is Anderson and Darling's distance from that.
module internal Copula.Model.Breymann

let private statistic (sample: FittedSample) : float =
    let square (p: float) : float =
        Special.normalQuantile (System.Math.Clamp(p, 1e-15, 1.0 - 1e-15)) ** 2.0

    // Minus the log of the upper tail. A pair at both medians would have a tail of exactly 1.
    let halves =
        Rosenblatt.transform sample
        ||> Array.map2 (fun u w -> max 1e-15 (0.5 * (square u + square w)))
        |> Array.sort

    let n = halves.Length

    -(float n)
    - Vectors.mean (Vectors.tabulate n (fun i -> float (2 * i + 1) * (Special.log1mExp -halves[i] - halves[n - 1 - i])))

let test: Statistic =
    Statistic.upper "breymann" (statistic >> Ok)
    |> Statistic.unless RankTests.needsUncensored
    |> Statistic.describedAs
        "the Anderson-Darling distance of Rosenblatt's transform from its χ² (Breymann, Dias and Embrechts 2003)"
