/// Sn(B) and Sn(C) of Genest, Rémillard and Beaudoin (2009): the distance from independence of the first member's rank and the
/// second's conditional probability given it.
module internal Copula.Model.Rosenblatt

/// Σᵢ Σⱼ min (xᵢ, xⱼ) min (yᵢ, yⱼ), in O(n log n). Ties are put in some order, which changes no minimum.
let private sumOfMinima (x: float[]) (y: float[]) : float =
    let positions (order: int[]) : int[] =
        let result = Array.zeroCreate<int> order.Length
        order |> Array.iteri (fun position i -> result[i] <- position)
        result

    let order = Sorting.order x
    let a, b = positions order, positions (Sorting.order y)

    let counts, sums =
        Dominance.sumBeyond (Array.create x.Length 1.0) a b a b, Dominance.sumBeyond y a b a b

    let mutable total = 0.0
    let mutable later = 0.0

    for position in order.Length - 1 .. -1 .. 0 do
        let i = order[position]
        total <- total + x[i] * (y[i] + 2.0 * (y[i] * counts[i] + later - sums[i]))
        later <- later + y[i]

    total

let transform (sample: FittedSample) : float[] * float[] =
    let u, v = sample.Ranks
    u, Copula.cdfsGivenFirst u v sample.CopulaOfRanks

/// Sn(B): the squared distance, integrated over the square.
let private integrated (u: float[], w: float[]) : float =
    let n, complement = float u.Length, Array.map ((-) 1.0)

    let mean =
        Vectors.mean (Vectors.tabulate u.Length (fun i -> (1.0 - u[i] * u[i]) * (1.0 - w[i] * w[i])))

    if System.Double.IsNaN mean then
        nan
    else
        n / 9.0 - 0.5 * n * mean + sumOfMinima (complement u) (complement w) / n

/// Sn(C): the same, summed over the transformed pairs.
let private summed (u: float[], w: float[]) : float =
    let n = float u.Length

    let above, both =
        Dominance.strictlyAbove u u |> Array.map2 (+) (Dominance.strictlyAbove w w), Dominance.strictlyAbove u w

    let gaps =
        Vectors.tabulate u.Length (fun i -> (n - above[i] + both[i]) / n - u[i] * w[i])

    Vectors.dot gaps gaps

let test: Statistic =
    Statistic.upper "rosenblatt" (transform >> integrated >> Ok)
    |> Statistic.unless RankTests.needsUncensored
    |> Statistic.withDetails (fun sample -> [ "snC", summed (transform sample) ])
    |> Statistic.describedAs
        "the distance of Rosenblatt's transform from independence (Genest, Rémillard and Beaudoin 2009)"

let atPairs: Statistic =
    Statistic.upper "rosenblatt-c" (transform >> summed >> Ok)
    |> Statistic.unless RankTests.needsUncensored
    |> Statistic.describedAs
        "the distance of Rosenblatt's transform from independence, at the pairs (Genest, Rémillard and Beaudoin 2009)"
