/// Sn(B) of Genest, Rémillard and Beaudoin (2009): the distance from independence of the first member's rank and the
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

let private statistic (sample: FittedSample) : float =
    let ranks, n = sample.Joint.Ranks, float sample.Pairs.Count

    let arguments (fit: StepFit) : float[] =
        PlugIns.survivalArguments (PlugIns.calibrated ranks.Count fit) fit

    let transform (x: Formula[]) (p: Formula[]) : Formula[] =
        let given =
            exp (Mass.logOf sample.Family p (Side.At(log x[0])) (Side.Below(log x[1])))

        [| 1.0 - x[0]; 1.0 - given; (1.0 - x[0] * x[0]) * (1.0 - given * given) |]

    let outputs =
        sample.Family.Kernels.Map(
            "rosenblatt",
            transform,
            [| arguments ranks.First; arguments ranks.Second |],
            sample.Solution.Theta
        )

    let mean = Vectors.mean outputs[2]

    if System.Double.IsNaN mean then
        nan
    else
        n / 9.0 - 0.5 * n * mean + sumOfMinima outputs[0] outputs[1] / n

let test: Statistic =
    Statistic.upper "rosenblatt" (statistic >> Ok)
    |> Statistic.unless RankTests.needsUncensored
    |> Statistic.describedAs
        "the distance of Rosenblatt's transform from independence (Genest, Rémillard and Beaudoin 2009)"
