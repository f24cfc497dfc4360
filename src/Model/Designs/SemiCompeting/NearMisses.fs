/// First times that end just before the second: the marks of times that were recorded in two ways.
module internal Copula.Model.NearMisses

/// The pairs with each first time made equal to its second if they differ only as a 32-bit float does from a double.
let merged (pairs: Pairs) : Pairs =
    let first, second = pairs.First.Times, pairs.Second.Times.Left

    let times =
        first.Left
        |> Array.mapi (fun i time ->
            if abs (time - second[i]) <= 5e-7 * time then
                second[i]
            else
                time)

    pairs.WithTimes(Times.Censored(times, first.IsEvent), pairs.Second.Times)

/// How long before the second time the first ends, in ascending order, where it ends sooner in these pairs.
let private gaps (isWanted: int -> bool) (pairs: Pairs) : float[] =
    Vectors.indicesWhere pairs.Count isWanted
    |> Array.map (fun i -> pairs.Second.Times.Left[i] - pairs.First.Times.Left[i])
    |> Array.filter (fun gap -> gap > 0.0)
    |> Array.sort

/// A gap is short if it is under this share of the median second time.
let private isShort (pairs: Pairs) : float -> bool =
    let median = Sorting.quantile (Array.sort pairs.Second.Times.Left) 0.5
    fun gap -> gap <= 0.3 * median

/// What to say if first events heap just before second events. A heap is a short stretch in which the gap between them has
/// a far higher hazard than in the next, which is twice as long. The test allows for a hazard that falls by a third; or by
/// three quarters where first times also fall on second events, so that a fault is less likely.
let heap (pairs: Pairs) : string option =
    let first, second = pairs.First.Times, pairs.Second.Times
    let isBoth (i: int) : bool = first.IsEvent i && second.IsEvent i
    let sorted = gaps isBoth pairs

    let together =
        (Vectors.indicesWhere pairs.Count (fun i -> second.IsEvent i && first.Left[i] = second.Left[i])).Length

    let within (gap: float) : int =
        Sorting.countAtMost sorted (gap * (1.0 + 1e-6))

    let totals = Array.scan (+) 0.0 sorted

    let exposure (gap: float) : float =
        totals[within gap] + gap * float (sorted.Length - within gap)

    let chance (gap: float) : float =
        let near, early = float (within gap), exposure gap
        let allowed = early * (if within gap >= 5 * (1 + together) then 1.5 else 4.0)
        let share = allowed / (allowed + exposure (3.0 * gap) - early)
        MathNet.Numerics.SpecialFunctions.BetaRegularized(near, float (within (3.0 * gap)) - near + 1.0, share)

    sorted
    |> Array.filter (isShort pairs)
    |> Array.distinct
    |> Array.filter (fun gap -> within gap >= 5 && sorted.Length - within (3.0 * gap) >= 5)
    |> Array.tryFind (fun gap -> chance gap < 1e-3)
    |> Option.map (fun gap ->
        let name, secondName = pairs.Names
        $"Events of {name} heap just before those of {secondName}: {within gap} come at most {Text.rounded gap} before, and {together} at the same time. {name} may be the earlier of two events, as progression-free survival is, but a day short or rounded down: such a death would then pass for a progression, and tau would be too high.")

/// What to say if the second time is one multiple of the first in many pairs, and a smaller multiple in few. That is how
/// equal times look in two units. The heap is 2% wide, for times that were rounded.
let twoUnits (pairs: Pairs) : string option =
    let first, second = pairs.First.Times.Left, pairs.Second.Times.Left

    let ratios, times =
        Vectors.indicesWhere pairs.Count (fun i -> first[i] > 0.0)
        |> Array.map (fun i -> second[i] / first[i], first[i])
        |> Array.sortBy fst
        |> Array.unzip

    let upTo (factor: float) (k: int) : int =
        Sorting.countAtMost ratios (factor * ratios[k])

    if ratios.Length = 0 then
        None
    else
        let start = Seq.init ratios.Length id |> Seq.maxBy (fun k -> upTo 1.02 k - k)
        let count = upTo 1.02 start - start
        let ratio, (name, secondName) = ratios[start + count / 2], pairs.Names

        if
            ratio > 1.05
            && 2 * start <= count
            && count >= 3 * (upTo 1.06 start - upTo 1.02 start)
            && (Array.distinct (Array.sub times start count)).Length >= 10
        then
            Some
                $"In {count} pairs {secondName} is about {Text.rounded ratio} times {name}. The two seem to be in different units, such as months and days, so times that are equal do not look it. Give both in one unit."
        else
            None

/// What to say if many first times are censored shortly before the second time, as they are at a last scan.
let lastScans (pairs: Pairs) : string option =
    let first = pairs.First.Times
    let short = gaps first.IsCensored pairs |> Array.filter (isShort pairs)

    if short.Length >= max 10 ((first.Count - first.Events) / 4) then
        let name, secondName = pairs.Names

        Some
            $"In {short.Length} pairs {name} is censored shortly before {secondName} ends, as at a last scan. An event that is dated at the scan that found it looks related to {secondName} even if it is not. Give the last clear scan as `Left1` and the scan that found the event as `Right1`."
    else
        None
