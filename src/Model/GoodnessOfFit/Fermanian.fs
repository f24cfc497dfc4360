/// Fermanian's (2005) two comparisons of a kernel estimate of the density with the family's. The kernel is normal, and
/// the bandwidth is Scott's for uniform margins, h = n^(−1/6)/√12.
module internal Copula.Model.Fermanian

open System

let private bandwidth (sample: FittedSample) : float =
    float sample.Pairs.Count ** (-1.0 / 6.0) / sqrt 12.0

let private kernel (h: float) (at: float) (u: float) : float =
    exp (-0.5 * (at - u) * (at - u) / (h * h)) / (h * sqrt (2.0 * Math.PI))

/// S = n h²/∫K² Σ (cn − c)²/c², at the points whose coordinates are tenths and where c is at least ½. A point with
/// next to no density would swamp the others, and leave the test with no power.
let private atPoints (sample: FittedSample) : float =
    let h, tenths = bandwidth sample, Array.init 9 (fun k -> float (k + 1) / 10.0)

    let logs =
        Smoothing.square tenths
        ||> fun u v -> Copula.logDensities u v sample.CopulaOfRanks

    (Smoothing.mean (kernel h) tenths sample.Ranks, logs)
    ||> Array.map2 (fun estimate logDensity ->
        if logDensity < log 0.5 then
            0.0
        else
            (estimate * exp -logDensity - 1.0) ** 2.0)
    |> Array.sum
    |> (*) (float sample.Pairs.Count * h * h * 4.0 * Math.PI)

/// n h ∬ (cn − K ∗ c)², with the family's mass in each cell put at its middle. The bootstrap takes the place of the
/// centring and scaling that make this his T.
let private integrated (sample: FittedSample) : float =
    let h, size = bandwidth sample, Smoothing.Cells
    let edges = Array.init (size + 1) (fun k -> float k / float size)

    let cdf =
        Smoothing.square edges
        ||> fun u v -> Copula.cdfs u v sample.CopulaOfRanks |> Array.chunkBySize (size + 1)

    let masses =
        Array.init size (fun k ->
            Array.init size (fun l -> cdf[k + 1][l + 1] - cdf[k][l + 1] - cdf[k + 1][l] + cdf[k][l]))

    let weights =
        Smoothing.middles
        |> Array.map (fun at -> Array.map (kernel h at) Smoothing.middles)

    let smoothed =
        weights
        |> Array.collect (fun first -> weights |> Array.map (Vectors.dot (Vectors.combine size first 0 masses)))

    let gaps =
        Array.map2 (-) (Smoothing.mean (kernel h) Smoothing.middles sample.Ranks) smoothed

    float sample.Pairs.Count * h * Vectors.dot gaps gaps / float gaps.Length

let private test (name: string) (value: FittedSample -> float) (description: string) : Statistic =
    Statistic.upper name (value >> Ok)
    |> Statistic.unless RankTests.needsUncensored
    |> Statistic.withDetails (fun sample -> [ "bandwidth", bandwidth sample ])
    |> Statistic.describedAs description

let overall: Statistic =
    test
        "fermanian"
        integrated
        "the integrated distance of a kernel estimate of the density from the family's, smoothed alike (Fermanian 2005)"

let pointwise: Statistic =
    test
        "fermanian-points"
        atPoints
        "the distance of a kernel estimate of the density from the family's at points of a grid (Fermanian 2005)"
