/// First times that end just before the second: the marks of times that were recorded in two ways.
module internal Copula.Model.NearMisses

/// The pairs with each first time made equal to its second if they differ only as a 32-bit float does from a double.
let merged (pairs: Pairs) : Pairs =
    let first, second = pairs.First.Times, pairs.Second.Times.Left
    let times = first.Left |> Array.mapi (fun i time -> if abs (time - second[i]) <= 5e-7 * time then second[i] else time)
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

/// What to say if first events heap just before second events, and hardly any falls on one. A heap is a short stretch
/// with far more events than the next, which is twice as long. Without one they would split about 1 to 2, and the test
/// allows 2 to 3 for a hazard that falls.
let heap (pairs: Pairs) : string option =
    let first, second = pairs.First.Times, pairs.Second.Times
    let isBoth (i: int) : bool = first.IsEvent i && second.IsEvent i
    let sorted = gaps isBoth pairs
    let together = (Vectors.indicesWhere pairs.Count (fun i -> second.IsEvent i && first.Left[i] = second.Left[i])).Length
    let within (gap: float) : int = Sorting.countAtMost sorted (gap * (1.0 + 1e-6))

    let chance (gap: float) : float =
        let near = float (within gap)
        MathNet.Numerics.SpecialFunctions.BetaRegularized(near, float (within (3.0 * gap)) - near + 1.0, 0.4)

    sorted
    |> Array.filter (isShort pairs)
    |> Array.distinct
    |> Array.filter (fun gap -> within gap >= 5 * (1 + together) && sorted.Length - within (3.0 * gap) >= 5)
    |> Array.tryFind (fun gap -> chance gap < 1e-3)
    |> Option.map (fun gap ->
        let name, secondName = pairs.Names
        $"Events of {name} heap just before those of {secondName}: {within gap} come at most {Text.rounded gap} before, and {together} at the same time. {name} may be the earlier of two events, as progression-free survival is, but a day short or rounded down: each death would then pass for a progression, and tau would be far too high.")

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
