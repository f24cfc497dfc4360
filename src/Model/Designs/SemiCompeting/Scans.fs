/// A first event that is seen only at scans, which stop at the second event. It lies after the last clear scan, and by
/// the scan that found it, if any did. A second event after a clear scan tells no more: the first may have come unseen.
module internal Copula.Model.Scans

let settle (isComposite: bool) (pairs: Pairs) : Pairs =
    let (first, second), scanned = pairs.Names, pairs.First.Times.LastSeen()

    let late =
        Vectors.indicesWhere pairs.Count (fun i -> scanned[i] > pairs.Second.Times.Left[i])

    if isComposite then
        Fail.badInput
            "`Composite` does not go with scans. Give the scans of the first event alone: after a death without it, `Left1` is the last clear scan and `Right1` is blank."
    elif late.Length > 0 then
        Fail.badInput
            $"In {pairs.Describe late}, a scan of {first} is later than the end of {second}. Both run from one origin, and scans stop when the second time ends."

    let atSecond =
        Vectors.indicesWhere pairs.Count (fun i ->
            pairs.Second.Times.IsEvent i && scanned[i] = pairs.Second.Times.Left[i])

    if atSecond.Length >= max 5 (pairs.Second.Times.Events / 5) then
        pairs.Leading
            $"In {atSecond.Length} pairs the last scan is at the very time of the event of {second}. Unless a scan was made then, these results are wrong: `Left1` must be the last clear scan, and `Right1` blank if no scan found the first event."
    else
        pairs

/// What pairs that were read as parallel show of scans.
let resemblance (pairs: Pairs) : Resemblance option =
    let (first, second), times = pairs.Names, pairs.First.Times

    let scanned =
        pairs.WithTimes(Times.Censored(times.LastSeen(), times.IsEvent), pairs.Second.Times)

    if not pairs.Second.Times.HasIntervals && PairDesign.isOrdered scanned then
        Resemblance.Possible
            $"No visit of {first} is later than {second}. If the second event ends the visits, as death ends scans, these results may be wrong: set `Design = semi-competing`. If not, `Design = parallel` silences this warning."
        |> Some
    else
        None

/// Scans a replicate's first events as the data's were, given its second times. A patient keeps the scans that the data
/// show, and borrows the others. As in the data, scans may stop early, or be made when the second time ends.
let sampler (pairs: Pairs) : float[] -> Times -> RandomStream -> Times =
    let first, second = pairs.First.Times, pairs.Second.Times
    let around, watched = Visits.around first, Visits.watched first

    let widest =
        Vectors.indicesWhere pairs.Count first.IsEvent
        |> Array.map (fun i -> first.Right[i] - first.Left[i])
        |> Array.max

    let lastScans =
        Times.Censored(first.LastSeen(), fun i -> first.IsEvent i || second.Left[i] - first.Left[i] <= widest)
        |> FollowUp.sampler

    let closingShare (isEvent: bool) : float =
        let clear =
            Vectors.indicesWhere pairs.Count (fun i -> first.IsCensored i && second.IsEvent i = isEvent)

        float (clear |> Array.filter (fun i -> first.Left[i] = second.Left[i])).Length
        / float (max 1 clear.Length)

    let atEvent, atCensoring = closingShare true, closingShare false

    fun events ends random ->
        let stops, isWatched = lastScans random, watched random

        let observe (i: int) : float * float =
            let exit = min stops[i] ends.Left[i]

            let closesWithScan =
                stops[i] <= ends.Left[i]
                || random.Uniform() < (if ends.IsEvent i then atEvent else atCensoring)

            if events[i] > exit && closesWithScan then
                exit, infinity
            elif events[i] <= exit && isWatched[i] then
                events[i], events[i]
            else
                match around i (min events[i] exit) random with
                | before, after when events[i] <= exit && (after <= exit || closesWithScan) -> before, min after exit
                | before, _ -> before, infinity

        let left, right = Array.init pairs.Count observe |> Array.unzip
        Times(left, right, None)
