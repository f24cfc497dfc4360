/// Shih's (1998) test of Clayton's constant cross ratio: the odds of concordance, with each pair of pairs weighted by
/// one over its risk set and not weighted at all, should agree (Yilmaz 2009, 1.68 to 1.71).
module internal Copula.Model.Shih

let isClayton (family: Family) : bool =
    obj.ReferenceEquals(family.Unturned, Family.clayton)

/// Σ tₖ, where t₀ = 1 and tₖ₊₁/tₖ = Π (k + a) / Π (k + b). The terms fall only as a power of k, so the tail is taken
/// from the first two orders of that ratio.
let private series (above: float list) (below: float list) : float =
    let count = 20_000

    let product (k: float) (shifts: float list) : float =
        shifts |> List.fold (fun value shift -> value * (k + shift)) 1.0

    let sum, last =
        ((0.0, 1.0), seq { 0 .. count - 1 })
        ||> Seq.fold (fun (sum, term) k -> sum + term, term * product (float k) above / product (float k) below)

    let excess (f: float -> float) : float = List.sumBy f below - List.sumBy f above
    let power = excess id
    let second = 0.5 * (power * power + excess (fun x -> x * x))
    sum + last * (float count + second / power - 1.0) / (power - 1.0)

/// By the recurrence, and then Abramowitz and Stegun 6.4.12.
let rec private trigamma (x: float) : float =
    if x < 30.0 then
        1.0 / (x * x) + trigamma (x + 1.0)
    else
        let w = 1.0 / (x * x)

        (1.0
         + 0.5 / x
         + w * (1.0 / 6.0 + w * (-1.0 / 30.0 + w * (1.0 / 42.0 - w / 30.0))))
        / x

/// n times the variances of the unweighted and the weighted log odds, and their covariance, for uncensored pairs at
/// Clayton's θ. Their terms cancel near independence, where they hardly change, so θ is taken as at least 0.002.
let moments (theta: float) : float * float * float =
    let eta = 1.0 / max theta 0.002
    let twice, square = 2.0 * eta + 1.0, eta * eta

    let unweighted =
        2.0 * twice ** 4.0 / (square * (eta + 1.0) ** 2.0)
        * series [ 1.0; eta ] [ twice; twice ]
        - 4.0 * twice ** 2.0 * (17.0 * eta * square + 27.0 * square + 14.0 * eta + 2.0)
          / (3.0 * square * (eta + 1.0) ** 2.0 * (3.0 * eta + 1.0))

    let weighted =
        2.0 * square + 6.0 * eta + 5.0
        - (eta + 1.0) ** 4.0 * (trigamma (0.5 + 0.5 * eta) - trigamma (1.0 + 0.5 * eta))

    let covariance =
        (2.0 * (eta + 1.0) * twice ** 2.0 * series [ 1.0; eta ] [ eta + 1.0; twice ]
         - (8.0 * eta * square + 19.0 * square + 15.0 * eta + 3.0))
        / square

    unweighted, weighted, covariance

/// The weighted odds, the unweighted odds, and the number of pairs of pairs that can be ordered.
let private odds (sample: FittedSample) : float * float * float =
    let concordant, discordant = CrossRatios.byRiskSet sample.Swept

    let weights =
        Vectors.tabulate concordant.Length (fun size -> if size = 0 then 0.0 else 1.0 / float size)

    let agreeing, opposed = Array.sum concordant, Array.sum discordant

    if agreeing = 0.0 || opposed = 0.0 then
        Fail.noEstimate "The pairs that can be ordered are all concordant or all discordant."

    Vectors.dot concordant weights / Vectors.dot discordant weights, agreeing / opposed, agreeing + opposed

/// The variance under censoring, with the terms in which a pair of pairs meets itself.
let private censoredVariance (sample: FittedSample) (ratio: float) (orderable: float) : float =
    let joint, n = sample.Swept, float sample.Pairs.Count

    let both, share =
        float sample.Pairs.Counts.BothObserved / n, orderable / (0.5 * n * (n - 1.0))

    let scores (residual: float) : float[] =
        Vectors.tabulate (sample.Pairs.Count + 1) (fun size ->
            residual
            * (1.0 / (float size * both) - 2.0 * (ratio + 1.0) / (n * ratio * share)))

    Corners.variance joint.IsPublished (scores 1.0) (scores -ratio) joint.Ranks / n

let private details (weighted: float, unweighted: float, _: float) : (string * float) list =
    [ "weighted", weighted - 1.0; "unweighted", unweighted - 1.0 ]

let private difference (weighted: float, unweighted: float, _: float) : float = log (weighted / unweighted)

let private asymptotic (sample: FittedSample) : LargeSample =
    let (ratio, _, orderable) as estimates = odds sample

    let variance =
        if sample.IsCensored then
            censoredVariance sample ratio orderable
        else
            let unweighted, weighted, covariance = moments (ratio - 1.0)
            unweighted + weighted - 2.0 * covariance

    if not (variance > 0.0) then
        Fail.noEstimate "Shih's variance is not positive on these data. Use `Reference = bootstrap`."

    let error = sqrt (variance / float sample.Pairs.Count)

    {
        Statistic = difference estimates / error
        PValue = Special.normalPValue (difference estimates / error)
        Details =
            details estimates
            @ [ "difference", difference estimates; "standardError", error ]
        Warnings =
            [
                if ratio < 1.0 && not sample.IsCensored then
                    "The pairs show negative dependence, which Clayton's family lacks, so the variance is that of independence."
            ]
    }

let test: Statistic =
    Statistic.twoSided "shih" (odds >> difference >> Ok)
    |> Statistic.unless (fun _ family _ ->
        if isClayton family then
            None
        else
            Some "it is for clayton alone")
    |> Statistic.unless RankTests.needsGenerator
    |> Statistic.withDetails (odds >> details)
    |> Statistic.withAsymptotic asymptotic
    |> Statistic.describedAs "the difference of two estimates of Clayton's parameter (Shih 1998)"
