namespace Copula.Model

open System

/// How the two times of a pair are observed.
type Design =
    /// Both clocks run at once: two eyes, twins, a claim and its costs.
    | Parallel
    /// The second time starts when the first ends, and one follow-up time censors both.
    | Sequential
    /// Both times run from one origin, and the second event ends follow-up for the first: relapse and death.
    | SemiCompeting
    /// Any number of times run at once and share one margin: a litter, a family, a herd.
    | Clusters
    /// Any number of gaps between events follow one another under one follow-up time, and share one margin.
    | Recurrent
    /// Not named: parallel, unless the data are unmistakably of another design. Pairs that have been read never have it.
    | Automatic

/// How a copula joins one person's recurrent gaps.
[<RequireQualifiedAccess>]
type Structure =
    /// Every two gaps are equally dependent, as under a frailty.
    | Exchangeable
    /// A Markov chain: the copula joins each gap to the one before.
    | Serial

/// What is known of one member's event time in each pair: it lies in (Left, Right], or at Left if the two are equal.
/// A right-censored time has Right = ∞. The event had not happened by Entry.
[<Sealed>]
type internal Times(left: float[], right: float[], entry: float[] option) =
    let order = lazy (Sorting.order left)

    member _.Left: float[] = left
    member _.Right: float[] = right
    member _.Entry: float[] option = entry
    member _.Count: int = left.Length

    /// The indices in ascending order of Left.
    member _.Order: int[] = order.Value

    member _.IsExact(i: int) : bool = left[i] = right[i]
    member _.IsCensored(i: int) : bool = right[i] = Double.PositiveInfinity

    /// Whether the event is known to have happened, at an exact time or within an interval.
    member _.IsEvent(i: int) : bool = right[i] < Double.PositiveInfinity

    member val Events: int =
        let mutable events = 0

        for time in right do
            events <- events + Vectors.oneIf (time < infinity)

        events

    member val HasIntervals: bool =
        let mutable intervals = 0

        for i in 0 .. left.Length - 1 do
            intervals <-
                intervals
                + (Vectors.oneIf (left[i] < right[i]) &&& Vectors.oneIf (right[i] < infinity))

        intervals > 0

    /// The last time at which anything was seen of each member.
    member this.LastSeen() : float[] =
        Vectors.tabulate left.Length (fun i -> if this.IsEvent i then right[i] else left[i])

    /// The left ends as those of open intervals: just before the time, where that is exact.
    member this.OpenLeft() : float[] =
        Vectors.tabulate left.Length (fun i ->
            if this.IsExact i then
                Math.BitDecrement left[i]
            else
                left[i])

    member _.Take(rows: int[]) : Times =
        Times(Vectors.gather rows left, Vectors.gather rows right, entry |> Option.map (Vectors.gather rows))

    member _.Append(other: Times) : Times =
        let entries (given: float[] option) (count: int) : float[] =
            given |> Option.defaultWith (fun () -> Array.zeroCreate count)

        Times(
            Array.append left other.Left,
            Array.append right other.Right,
            (if entry.IsSome || other.Entry.IsSome then
                 Some(Array.append (entries entry left.Length) (entries other.Entry other.Count))
             else
                 None)
        )

    /// Right-censored times.
    static member Censored(times: float[], isEvent: int -> bool) : Times =
        Times(times, Vectors.tabulate times.Length (fun i -> if isEvent i then times[i] else infinity), None)

module internal NearTies =
    /// Times within this share of each other differ only by floating-point noise.
    let tolerance: float = 1e-10

    /// Replaces each run of near-equal values, over all the arrays, by the smallest of the run. Going upwards, t joins the
    /// run that starts at s if t − s ≤ tolerance × t. So the unit of time does not matter, and small steps form no chain.
    let merge (arrays: float[][]) : unit =
        let isFirst (k: int) : bool =
            arrays |> Array.findIndex (LanguagePrimitives.PhysicalEquality arrays[k]) = k

        let distinct =
            arrays |> Array.indexed |> Array.filter (fst >> isFirst) |> Array.map snd

        let all = Array.concat distinct

        let mutable first = -1.0

        // A NaN has no order, so it is sorted as ∞, and both are left as they are.
        for i in Sorting.order (Vectors.tabulate all.Length (fun i -> if Double.IsNaN all[i] then infinity else all[i])) do
            if Double.IsFinite all[i] then
                if all[i] - first > tolerance * all[i] then
                    first <- all[i]
                else
                    all[i] <- first

        let mutable start = 0

        for values in distinct do
            Array.blit all start values 0 values.Length
            start <- start + values.Length
