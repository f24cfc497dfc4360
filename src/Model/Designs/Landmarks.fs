namespace Copula.Model

/// The time that an outlook is of.
[<RequireQualifiedAccess>]
type internal Awaited =
    | First
    | Second
    | Earlier
    | Later

/// A conditional probability as the data alone show it, at a few times of each member. Times are on the scale of the
/// fitted distribution functions, which takes out any covariates.
[<NoEquality; NoComparison>]
type internal LandmarkTable =
    {
        Of: Probability
        /// If it is of the time left to this event, for one who has reached the cut. Times are then plain, and
        /// counted from the cut.
        Left: Awaited option
        /// The times of the condition.
        Cuts: float[]
        /// By cut, quantiles of the condition's times among those who stand in for it; or the cut alone.
        Windows: float[][]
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
        |> Array.choose (fun share ->
            Array.tryItem (min (sorted.Length - 1) (int (share * float sorted.Length))) sorted)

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
        let cuts =
            quantiles [| 0.025..0.05..0.98 |] conditions
            |> Array.append (
                if (Histories.kind probability).IsAfter then
                    [| 0.0 |]
                else
                    [||]
            )
            |> Array.distinct

        let times =
            Array.distinct (Array.append [| 0.0 |] (quantiles (Vectors.tabulate 25 (fun k -> float k / 24.0)) outcomes))

        let curves = cuts |> Array.map (fun cut -> curve cut times)

        let rounded (pick: float * float -> float) : float[][] =
            curves |> Array.map (Array.map (fun cell -> System.Math.Round(pick cell, 4)))

        {
            Of = probability
            Left = None
            Cuts = cuts
            Windows = Array.map Array.singleton cuts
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
    let private near (condition: Times) (cut: float) : int[] =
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

    /// The outcome's curve among those whose event came nearest to each cut. `outcomes` are its times to tabulate.
    let amongNearest (probability: Probability) (condition: Times, outcome: Times) (outcomes: float[]) : LandmarkTable =
        let window (cut: float) : float[] =
            Vectors.gather (near condition cut) condition.Left
            |> quantiles (Vectors.tabulate 12 (fun k -> (float k + 0.5) / 12.0))

        let plain =
            table probability (eventTimes condition, outcomes) (near condition >> kaplanMeier (fun _ -> 1.0) outcome)

        { plain with
            Windows = Array.map window plain.Cuts
        }

    /// The curve of the time left, among those of a group who are event-free at the cut.
    let left (outcome: Times) (group: float -> int[]) (cut: float) (times: float[]) : (float * float)[] =
        let rows = group cut |> Array.filter (fun i -> outcome.Left[i] > cut)
        kaplanMeier (fun _ -> 1.0) outcome rows (Array.map ((+) cut) times)

    /// The time left to the earlier of two events or to the later, for pairs that have had neither.
    let ofBoth (first: Times, second: Times) (awaited: Awaited) : LandmarkTable =
        let least = Array.map2 min first.Left second.Left

        let earlier =
            Times.Censored(
                least,
                fun i ->
                    [ first; second ]
                    |> List.exists (fun one -> one.IsEvent i && one.Left[i] = least[i])
            )

        // Without censoring the later's survival is a binomial share. Censoring adds to the variance of each of its terms.
        let later (cut: float) (times: float[]) : (float * float)[] =
            let count = float (after earlier cut).Length

            [|
                for one in [ first; second; earlier ] -> left one (after earlier) cut times
            |]
            |> Array.transpose
            |> Array.map (fun terms ->
                let share = System.Math.Clamp(fst terms[0] + fst terms[1] - fst terms[2], 0.0, 1.0)
                let spread = share * (1.0 - share)

                let added =
                    terms
                    |> Array.sumBy (fun (p, size) -> p * (1.0 - p) * max 0.0 (1.0 / size - 1.0 / count))

                if spread > 1e-9 then
                    share, spread / (spread / count + added)
                else
                    share, terms |> Array.map snd |> Array.min)

        let outcomes, curve =
            if awaited.IsLater then
                Array.append (eventTimes first) (eventTimes second), later
            else
                eventTimes earlier, left earlier (after earlier)

        { table Probability.Joint (eventTimes earlier, outcomes) curve with
            Left = Some awaited
        }
