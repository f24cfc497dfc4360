/// The warp-speed bootstrap (Giacomini, Politis and White 2013): each sample gives one replicate, and every
/// sample's statistic is referred to all the replicates. NaN marks a value that is missing.
module internal Copula.Model.WarpSpeed

open System

/// The p-values of the samples and of their replicates.
[<NoEquality; NoComparison>]
type Ranked =
    {
        OfSamples: float[]
        OfReplicates: float[]
        /// The samples and the replicates that belong to each tail.
        Tails: ((int -> bool) * (int -> bool)) list
    }

let private keepMissing (values: float[]) (pValues: float[]) : float[] =
    (values, pValues)
    ||> Array.map2 (fun value pValue -> if Double.IsNaN value then nan else pValue)

let rank (tail: Tail) (observed: float[]) (replicates: float[]) : Ranked =
    let pool = replicates |> Array.filter (Double.IsNaN >> not) |> Array.sort

    // A sample takes the place of a replicate, so that both kinds of p-value lie on one grid and can tie.
    let pValue (value: float) : float =
        let slack = if Double.IsFinite value then 1e-9 * abs value else 0.0
        let above = pool.Length - Sorting.countBelow pool (value - slack)
        let below = Sorting.countAtMost pool (value + slack)

        let count =
            if tail = Upper then
                1 + above
            else
                2 * (1 + min above below)

        if pool.Length = 0 then
            nan
        else
            min 1.0 (float count / float pool.Length)

    let side (isHigh: bool) (values: float[]) (i: int) : bool =
        (values[i] > pool[pool.Length / 2]) = isHigh

    {
        OfSamples = keepMissing observed (Array.map pValue observed)
        OfReplicates = keepMissing replicates (PValues.amongAll tail replicates)
        Tails =
            if tail = Upper || pool.Length = 0 then
                [ (fun _ -> true), (fun _ -> true) ]
            else
                [
                    for isHigh in [ true; false ] -> side isHigh observed, side isHigh replicates
                ]
    }

/// The combined verdict, given each test's weight. As in a check, a test that failed gives 1, unless they all did.
let combine (tests: (float * Ranked) list) : Ranked =
    let evidence (pick: Ranked -> float[]) : float[] =
        let orOne (value: float) : float =
            if Double.IsNaN value then 1.0 else value

        let hasAny (i: int) : bool =
            tests |> List.exists (fun (_, ranked) -> not (Double.IsNaN (pick ranked).[i]))

        PValues.evidence [ for weight, ranked in tests -> weight, Array.map orOne (pick ranked) ]
        |> Array.mapi (fun i value -> if hasAny i then value else nan)

    rank Upper (evidence _.OfSamples) (evidence _.OfReplicates)

/// The Monte Carlo error of the rejection rate, from its influence function. The critical value is estimated too:
/// each replicate beyond it lowers the rate by the ratio of the two densities there, which is taken over the
/// p-values from α/2 to 3α/2. Under the null that doubles the binomial variance.
let standardError (alpha: float) (ranked: Ranked) : float =
    let count = ranked.OfSamples.Length

    let present (values: float[]) : float =
        float (Vectors.indicesWhere count (fun i -> not (Double.IsNaN values[i]))).Length

    let influence (values: float[]) (belongs: int -> bool) : float[] =
        let rejects (i: int) : bool = values[i] <= alpha && belongs i
        let total = present values
        let rate = float (Vectors.indicesWhere count rejects).Length / total

        Vectors.tabulate count (fun i ->
            if Double.IsNaN values[i] then 0.0
            elif rejects i then (1.0 - rate) / total
            else -rate / total)

    let total = influence ranked.OfSamples (fun _ -> true)

    for isSample, isReplicate in ranked.Tails do
        let near =
            Vectors.indicesWhere count (fun i -> abs (ranked.OfSamples[i] - alpha) <= 0.5 * alpha && isSample i)

        let slope =
            float (near.Length * ranked.Tails.Length) / (alpha * present ranked.OfSamples)

        Vectors.addScaled -slope (influence ranked.OfReplicates isReplicate) total

    sqrt (Vectors.dot total total)
