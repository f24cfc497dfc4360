/// Visit times for replicates of interval-censored data. A member's interval shows two of its visits, and that there
/// was none between them. Those are kept, and the visits that the data hide are borrowed from other members.
module internal Copula.Model.Visits

/// From one visit to the next.
[<Struct>]
type private Gap = { From: float; To: float }

let private gapOf (times: Times) (i: int) : Gap =
    {
        From = times.Left[i]
        To = times.Right[i]
    }

let private covers (time: float) (gap: Gap) : bool = gap.From < time && time <= gap.To

let private isBetweenVisits (times: Times) (i: int) : bool =
    times.IsEvent i && not (times.IsExact i) && times.Left[i] > 0.0

/// The gap that the data show of a member, if any.
let private shown (times: Times) (i: int) : Gap list =
    if times.IsEvent i && not (times.IsExact i) then
        [ gapOf times i ]
    else
        []

let private count (times: Times) (passes: int -> bool) : int =
    (Vectors.indicesWhere times.Count passes).Length

/// Current status data: each member was seen once, so there is no later visit to borrow.
let isSingle (times: Times) : bool =
    times.HasIntervals
    && count times (fun i -> times.IsExact i || isBetweenVisits times i) = 0

/// Which members would have their event seen at its exact time. A right-censored time does not tell, so it is drawn.
/// If the only intervals start at zero and other times are exact, everyone is watched from some time on.
let watched (times: Times) : RandomStream -> bool[] =
    let exact = count times times.IsExact

    if not times.HasIntervals || (exact > 0 && count times (isBetweenVisits times) = 0) then
        fun _ -> Array.create times.Count true
    else
        let share = float exact / float times.Events

        fun random ->
            Array.init times.Count (fun i -> times.IsExact i || (times.IsCensored i && random.Uniform() < share))

/// Draws a gap that holds a time. A gap is in the data with the chance that the event falls in it, so it is
/// weighted by the inverse of that. If no gap holds the time, as when all are narrow, one is moved there.
let private lender (times: Times) : float -> RandomStream -> Gap =
    let between = Vectors.indicesWhere times.Count (isBetweenVisits times)

    if between.Length = 0 then
        fun _ _ -> { From = 0.0; To = infinity }
    else
        let rows =
            Vectors.indicesWhere times.Count (fun i -> times.IsEvent i && not (times.IsExact i))

        let estimate = Turnbull.fit times
        let totals = rows |> Array.scan (fun total i -> total + 1.0 / estimate.MassOf i) 0.0

        let rec borrow (tries: int) (time: float) (random: RandomStream) : Gap =
            if tries = 0 then
                let other = gapOf times between[random.Index between.Length]
                let from = time - random.Uniform() * (other.To - other.From)

                {
                    From = from
                    To = from + other.To - other.From
                }
            else
                let gap =
                    gapOf times rows[Sorting.countBelow totals (random.Uniform() * Array.last totals) - 1]

                if covers time gap then
                    gap
                else
                    borrow (tries - 1) time random

        borrow 200

/// Whether the two members are seen at the same visits: then their intervals are equal or do not overlap.
/// One pair in twenty may break the rule.
let private areShared (first: Times) (second: Times) : bool =
    let overlaps (i: int) : bool =
        gapOf first i <> gapOf second i
        && max first.Left[i] second.Left[i] < min first.Right[i] second.Right[i]

    first.HasIntervals
    && second.HasIntervals
    && 20 * count first overlaps <= first.Count

/// The gap that holds a time: a known one, or else a borrowed one cut at the known visits and at the last visit.
let private locate (borrow: unit -> Gap) (known: Gap list) (last: float) (time: float) : Gap =
    let cut (gap: Gap) (other: Gap) : Gap =
        if other.To < time then
            { gap with
                From = max gap.From other.To
            }
        else
            { gap with To = min gap.To other.From }

    let covering =
        known
        |> List.tryFind (covers time)
        |> Option.defaultWith (fun () -> List.fold cut (borrow ()) known)

    {
        From = max 0.0 covering.From
        To = min last covering.To
    }

/// Draws the visits of member i before and after a time.
let around (times: Times) : int -> float -> RandomStream -> float * float =
    let borrow = lender times

    fun i time random ->
        let gap = locate (fun () -> borrow time random) (shown times i) infinity time
        gap.From, gap.To

/// Widens the events of right-censored replicates into intervals, but for the watched members.
/// It takes who is watched, each member's last visit, and the replicates.
let sampler (data: Times[]) : bool[][] -> float[][] -> Times[] -> RandomStream -> Times[] =
    let lenders, isShared = Array.map lender data, areShared data[0] data[1]

    let seen (m: int) : int -> Gap list = shown data[m]

    fun isWatched lasts drawn random ->
        let lefts, rights =
            drawn |> Array.map (_.Left >> Vectors.copy), drawn |> Array.map (_.Right >> Vectors.copy)

        for i in 0 .. data[0].Count - 1 do
            let mutable partner = []

            for m in 0..1 do
                let time = drawn[m].Left[i]

                if
                    drawn[m].IsEvent i
                    && (not (isWatched[m][i]) || List.exists (covers time) (seen m i))
                then
                    let known = seen m i @ (if isShared then seen (1 - m) i @ partner else [])
                    let gap = locate (fun () -> lenders[m] time random) known (lasts[m][i]) time
                    lefts[m][i] <- gap.From
                    rights[m][i] <- gap.To
                    partner <- [ gap ]

        Array.map2 (fun left right -> Times(left, right, None)) lefts rights
