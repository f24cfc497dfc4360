namespace Copula.Model

/// Nonparametric estimates of Pr(T2 > t | T1 ≤ firstBy) for sequential times (Yilmaz 2009, 1.55 to 1.60). Each person
/// is weighted by the inverse of G, the Kaplan-Meier chance of being still under follow-up.
[<Sealed>]
type internal WeightedGaps(pairs: Pairs, firstBy: float) =
    let first, second = pairs.First.Times, pairs.Second.Times
    let totals = Array.map2 (+) first.Left second.Left
    do NearTies.merge [| totals |]
    let censoring = KaplanMeier.ofCensoring (Times.Censored(totals, second.IsEvent))

    let rows =
        Vectors.indicesWhere pairs.Count (fun i -> first.IsEvent i && first.Left[i] <= firstBy)

    let starts, gaps = Vectors.gather rows first.Left, second.Take rows

    // A sum of two times may differ by rounding from the censoring time that it equals.
    let weight (side: float) (gap: float) (k: int) : float =
        1.0
        / KaplanMeier.at
            censoring
            ((starts[k] + gap) * (1.0 + side * NearTies.tolerance)
             + side * System.Double.Epsilon)

    /// An event precedes a censoring at the same time, so being seen at a time needs only G just before it.
    let weightAt, weightAfter = weight -1.0, weight 1.0

    let sum (term: int -> float) : float =
        Array.sum (Vectors.tabulate rows.Length term)

    /// n H(firstBy, gap) of (1.55).
    let beyond (gap: float) : float =
        sum (fun k -> if gaps.Left[k] > gap then weightAfter gap k else 0.0)

    // (1.58) divides by H at zero, which would leave out the events at a gap of zero.
    let everyone =
        lazy (beyond 0.0 + sum (fun k -> if gaps.Right[k] = 0.0 then weightAt 0.0 k else 0.0))

    /// The longest follow-up. Nothing is identified where the two times add up to more.
    static member Horizon(pairs: Pairs) : float =
        Array.max (Array.map2 (+) pairs.First.Times.Left pairs.Second.Times.Left)

    /// The first and the second time of each person whose first event comes by `firstBy`.
    member _.Starts: float[] = starts

    member _.Gaps: float[] = gaps.Left

    /// The weight of person k, and that person's part in `beyond gap`.
    member _.Weight(k: int) : float = weightAt 0.0 k

    member _.WeightBeyond(gap: float, k: int) : float =
        if gaps.Left[k] > gap then weightAfter gap k else 0.0

    /// Lin, Sun and Ying (1999).
    member _.LinSunYing(gap: float) : float = beyond gap / everyone.Value

    /// The least value of `LinSunYing` up to each gap. It falls only at the gaps in the data, and rises between them.
    member this.LinSunYingMonotone(times: float[]) : float[] =
        let latest = Array.fold max 0.0 times

        let corners =
            gaps.Left
            |> Array.filter (fun gap -> gap <= latest)
            |> Array.distinct
            |> Array.sort

        let least = corners |> Array.scan (fun low gap -> min low (this.LinSunYing gap)) 1.0
        times |> Array.map (fun time -> least[Sorting.countAtMost corners time])

    /// Schaubel and Cai (2004): the event times up to `latest`, and the cumulative hazard after each, from 0.
    member _.SchaubelCai(latest: float) : float[] * float[] =
        let times =
            (RiskSets.ofTimes gaps).EventTimes |> Array.filter (fun gap -> gap <= latest)

        let increment (gap: float) : float =
            sum (fun k -> if gaps.Right[k] = gap then weightAt gap k else 0.0)
            / sum (fun k -> if gaps.Left[k] >= gap then weightAt gap k else 0.0)

        times, times |> Array.scan (fun hazard gap -> hazard + increment gap) 0.0
