namespace Copula.Model

/// A conditional probability as the data alone show it, at a few times of each member. Times are on the scale of the
/// fitted distribution functions, which takes out any covariates. For a probability of survivors they are plain times,
/// and the second is counted from the first.
[<NoEquality; NoComparison>]
type internal LandmarkTable =
    {
        Of: Probability
        /// The times of the condition.
        Cuts: float[]
        Times: float[]
        /// By cut and then by time; NaN where no one was followed so long.
        Survival: float[][]
        /// The size of the binomial sample that would be as precise.
        Sizes: float[][]
    }

/// The pieces from which a design makes its landmark estimates.
module internal Landmarks =
    let private quantiles (shares: float[]) (values: float[]) : float[] =
        let sorted = Array.sort values

        shares
        |> Array.choose (fun share -> Array.tryItem (int (share * float (sorted.Length - 1))) sorted)
        |> Array.distinct

    let events (times: Times) : int[] =
        Vectors.indicesWhere times.Count times.IsEvent

    let eventTimes (times: Times) : float[] =
        Vectors.gather (events times) times.Left

    /// `curve cut times` gives the survival and the effective size at each time. The cuts and the times are quantiles
    /// of the events of the condition and of the outcome.
    let table
        (probability: Probability)
        (conditions: float[], outcomes: float[])
        (curve: float -> float[] -> (float * float)[])
        : LandmarkTable =
        let cuts = quantiles [| 0.025..0.05..0.98 |] conditions

        let times =
            Array.distinct (Array.append [| 0.0 |] (quantiles (Vectors.tabulate 25 (fun k -> float k / 24.0)) outcomes))

        let curves = cuts |> Array.map (fun cut -> curve cut times)

        let rounded (pick: float * float -> float) : float[][] =
            curves |> Array.map (Array.map (fun cell -> System.Math.Round(pick cell, 4)))

        {
            Of = probability
            Cuts = cuts
            Times = times
            Survival = rounded fst
            Sizes = rounded snd
        }

    /// A group of fewer gives no estimate.
    let fewest: int = 10

    /// Kaplan-Meier's curve among these rows, with Greenwood's effective size.
    let kaplanMeier (weight: int -> float) (outcome: Times) (rows: int[]) (times: float[]) : (float * float)[] =
        let order =
            rows |> Array.sortBy (fun i -> struct (outcome.Left[i], outcome.IsCensored i))

        let sorted, weights = Vectors.gather order outcome.Left, Array.map weight order
        let atRisk = Array.scanBack (+) weights 0.0

        let step (survival: float, greenwood: float) (k: int) : float * float =
            if outcome.IsEvent order[k] then
                survival * atRisk[k + 1] / atRisk[k], greenwood + weights[k] * weights[k] / (atRisk[k] * atRisk[k + 1])
            else
                survival, greenwood

        let curve = Array.init order.Length id |> Array.scan step (1.0, 0.0)

        times
        |> Array.map (fun time ->
            let passed = Sorting.countAtMost sorted time

            match curve[passed] with
            | survival, _ when order.Length < fewest || (passed = order.Length && survival > 0.0) -> nan, nan
            | 1.0, _ -> 1.0, float (order.Length - passed)
            | 0.0, _ -> 0.0, float (Array.sumBy (outcome.IsEvent >> Vectors.oneIf) order)
            | survival, greenwood -> survival, (1.0 - survival) / (survival * greenwood))

    /// The D^0.75 nearest of the D events to a time, as many on each side, and any that are tied with them.
    let near (condition: Times) (cut: float) : int[] =
        let sorted = Array.sort (eventTimes condition)
        let rank = (Sorting.countBelow sorted cut + Sorting.countAtMost sorted cut - 1) / 2
        let wanted = max (fewest / 2) (int (0.5 * float sorted.Length ** 0.75))
        let reach = List.min [ wanted; rank; sorted.Length - 1 - rank ]

        events condition
        |> Array.filter (fun i ->
            condition.Left[i] >= sorted[rank - reach]
            && condition.Left[i] <= sorted[rank + reach])

    let after (condition: Times) (cut: float) : int[] =
        Vectors.indicesWhere condition.Count (fun i -> condition.Left[i] > cut)

    /// The outcome's curve among the rows that `group` picks from the condition's times at each cut.
    let among
        (group: Times -> float -> int[])
        (probability: Probability)
        (condition: Times, outcome: Times)
        : LandmarkTable =
        table
            probability
            (eventTimes condition, eventTimes outcome)
            (group condition >> kaplanMeier (fun _ -> 1.0) outcome)
