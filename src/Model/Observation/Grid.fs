/// Rounds replicates as the data's times were rounded, so that they have as many ties.
module internal Copula.Model.Grid

open System

/// The largest step of which every time is a multiple, if the data have tied events and such a step exists.
let private detect (pairs: Pairs) : float option =
    let events =
        [|
            for one in pairs.Members ->
                Vectors.gather (Vectors.indicesWhere one.Times.Count one.Times.IsExact) one.Times.Left
        |]

    let all = Array.concat events |> Array.filter (fun time -> time > 0.0)

    // Euclid's algorithm. A remainder within the tolerance is rounding noise.
    let rec divisor (tolerance: float) (a: float) (b: float) : float =
        if b <= tolerance then
            a
        else
            divisor tolerance b (abs (Math.IEEERemainder(a, b)))

    if
        all.Length > 0
        && events
           |> Array.exists (fun times -> (Array.distinct times).Length < times.Length)
    then
        let largest = Array.max all

        let refine (step: float) (time: float) : float =
            divisor (1e-9 * largest) time step
            |> fun common -> time / Math.Round(time / common)

        Some(Array.sort all |> Array.reduce refine)
        |> Option.filter (fun step -> step > 1e-7 * largest)
    else
        None

/// Rounds to the nearest positive multiple. A decimal step gives exactly the decimals that a file would hold.
let snap (step: float option) (times: float[]) : float[] =
    match step with
    | None -> times
    | Some size ->
        let scale = 10.0 ** (8.0 - Math.Floor(log10 size))
        let whole = Math.Round(size * scale)

        Vectors.tabulate times.Length (fun i ->
            if times[i] = 0.0 then
                0.0
            else
                Math.Max(1.0, Math.Round(times[i] / size)) * whole / scale)

/// Moves each time to the nearest event time of the data, if that is a heap: more ties than the grid explains, as
/// when whole months are written as years to three decimals. The grid alone would put c events on one point of a
/// cell with chance (step / width)^(c − 1).
let private toHeaps (step: float) (data: Times) : float[] -> float[] =
    let values, counts =
        Vectors.indicesWhere data.Count (fun i -> data.IsExact i && data.Left[i] > 0.0)
        |> Array.countBy (Array.get data.Left)
        |> Array.sort
        |> Array.unzip

    let edge (j: int) : float =
        if j = 0 then
            0.0
        elif j < values.Length then
            0.5 * (values[j - 1] + values[j])
        else
            1.5 * values[j - 1] - 0.5 * (if j > 1 then values[j - 2] else 0.0)

    let edges = Array.init (values.Length + 1) edge

    // The first cell reaches down to zero, but only its upper half says how far apart the values are.
    let isHeap (j: int) : bool =
        let width =
            if j = 0 then
                2.0 * (edges[1] - values[0])
            else
                edges[j + 1] - edges[j]

        counts[j] > 1 && (step / width) ** float (counts[j] - 1) < 0.05

    let heaps = Array.init values.Length isHeap

    if Array.contains true heaps then
        Array.map (fun time ->
            let j = Sorting.countBelow edges time - 1

            if j >= 0 && j < heaps.Length && heaps[j] then
                values[j]
            else
                time)
    else
        id

/// For each member, what rounds a replicate's event times.
let rounding (pairs: Pairs) : (float[] -> float[])[] =
    let step = detect pairs

    pairs.Members
    |> Array.map (fun one -> toHeaps (defaultArg step 0.0) one.Times >> snap step)
