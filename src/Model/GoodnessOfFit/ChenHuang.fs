/// n ∬ (Ĉ − C)², where Ĉ is a kernel estimate of the copula that is local linear at the edges (Chen and Huang 2007).
/// The kernel is Epanechnikov's, the bandwidth is n^(−1/3), and ranks stand for the smoothed margins.
module internal Copula.Model.ChenHuang

let private bandwidth (sample: FittedSample) : float =
    float sample.Pairs.Count ** (-1.0 / 3.0)

/// ∫ tᵖ K(t) dt from a to b.
let private moment (power: int) (a: float) (b: float) : float =
    let integral (t: float) : float =
        0.75
        * pown t (power + 1)
        * (1.0 / float (power + 1) - t * t / float (power + 3))

    integral b - integral a

/// The integral up to (at − u)/h of the kernel that has mass 1 and mean 0 on the part of its support within the square.
let private smoothStep (h: float) (at: float) : float -> float =
    let low, high = max -1.0 ((at - 1.0) / h), min 1.0 (at / h)
    let mass, first, second = moment 0 low high, moment 1 low high, moment 2 low high

    fun u ->
        match (at - u) / h with
        | t when t <= low -> 0.0
        | t when t >= high -> 1.0
        | t ->
            (second * moment 0 low t - first * moment 1 low t)
            / (mass * second - first * first)

let private statistic (sample: FittedSample) : float =
    let model =
        Smoothing.square Smoothing.middles
        ||> fun u v -> Copula.cdfs u v sample.CopulaOfRanks

    let gaps =
        Array.map2 (-) (Smoothing.mean (smoothStep (bandwidth sample)) Smoothing.middles sample.Ranks) model

    float sample.Pairs.Count * Vectors.dot gaps gaps / float gaps.Length

let test: Statistic =
    Statistic.upper "chen-huang" (statistic >> Ok)
    |> Statistic.unless RankTests.needsUncensored
    |> Statistic.withDetails (fun sample -> [ "bandwidth", bandwidth sample ])
    |> Statistic.describedAs "the distance of a kernel estimate of the copula from the family's (Chen and Huang 2007)"
