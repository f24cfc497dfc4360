/// A check's landmark estimates: making their tables, and reading them for one law.
module internal Copula.Model.Landmark

open System

/// More pairs would give intervals narrower than the error of reading between the entries of a table.
let private mostPairs = 20_000

let private cdf (hazard: float) : float = -Special.expm1(-hazard)

/// The tables that the design has for these data, or why it has none.
let tables (solution: Solution) : Result<LandmarkTable list, string> =
    let all = solution.Pairs

    if all.HasIntervals then
        Error "some times are known only to lie between visits"
    elif all.HasEntry then
        Error "entry is delayed"
    elif all.IsWeighted then
        Error "the data have sampling weights"
    elif not all.Dependence.IsEmpty then
        Error "the dependence varies with covariates"
    else
        let pairs =
            if all.Count <= mostPairs then
                all
            else
                all.Take(Array.init mostPairs (fun k -> int (int64 k * int64 all.Count / int64 mostPairs)))

        pairs.Members
        |> Array.mapi (fun m one ->
            let hazards = (solution.Margin m).HazardsOf(one.Times.Left, one.Covariates)
            Times.Censored(hazards |> Array.map cdf, one.Times.IsEvent))
        |> solution.Setup.Design.Forecast.Landmarks pairs

/// The value at x on the line through the two nearest entries; NaN outside them.
let inline private interpolate (grid: float[]) (x: float) ([<InlineIfLambda>] value: int -> float) : float =
    let k = Sorting.countBelow grid (x - 1e-12)

    if k = grid.Length then
        nan
    elif grid[k] <= x + 1e-12 then
        value k
    elif k = 0 then
        nan
    else
        value (k - 1)
        + (value k - value (k - 1)) * (x - grid[k - 1]) / (grid[k] - grid[k - 1])

/// Greenwood's sum, which is the variance of the log of the survival.
let private greenwood (survival: float) (size: float) : float = (1.0 - survival) / (survival * size)

/// The law's own value of what a table estimates, at a condition and times on the table's scale. The first time is 0.
let private modelled (law: FittedLaw) (table: LandmarkTable) (times: float[]) (cut: float) : float[] =
    let event =
        match Histories.kind table.Of with
        | History.At _ -> Probabilities.At
        | History.By _ -> Probabilities.By
        | History.After _ -> Probabilities.After

    let mass (first: Probabilities.Event * Varying) (second: Probabilities.Event * Varying) : float[] =
        Array.map exp (Probabilities.mass law first second).Values

    let left (first: float[]) (second: float[]) : float[] =
        mass (event, law.LogHazards(0, cut, first)) (Probabilities.After, law.LogHazards(1, cut, second))

    let hazards (shares: float[]) : Varying =
        Varying.ofParts [| for share in shares -> log -(Special.log1p -share) |] []

    let masses =
        match table.Left with
        | Some Awaited.Earlier -> left times times
        | Some Awaited.Later ->
            Array.map3 (fun a b both -> a + b - both) (left times [| 0.0 |]) (left [| 0.0 |] times) (left times times)
        | Some _ -> left [| 0.0 |] times
        | None when table.Of.Target = 1 -> mass (event, hazards [| cut |]) (Probabilities.After, hazards times)
        | None -> mass (Probabilities.After, hazards times) (event, hazards [| cut |])

    masses |> Array.map (fun one -> one / masses[0])

/// What the table would hold if the law were true: its mean over each window.
let private expected (law: FittedLaw) (table: LandmarkTable) : float[][] =
    let ofWindow (window: float[]) : float[] =
        let curves =
            window
            |> Array.map (modelled law table table.Times)
            |> Array.filter (Array.head >> Double.IsFinite)

        Vectors.tabulate table.Times.Length (fun j ->
            (curves |> Array.sumBy (fun curve -> curve[j])) / float curves.Length)

    law.Shared(table.Windows, fun () -> Array.map ofWindow table.Windows)

/// The survival and the effective size at some times after a start, of one who has reached it, given the time of the
/// table's condition. A window blurs a steep curve, and so does reading between entries. So the data's curve is read
/// where the law's, blurred alike, has the law's exact value. That is unbiased if the law is true, and keeps any misfit.
let read (law: FittedLaw) (condition: float, start: float) (ahead: float[]) (table: LandmarkTable) : (float * float)[] =
    let scaled (m: int) (from: float) (times: float[]) : float[] =
        if table.Left.IsSome then
            times |> Array.map ((+) (if m = 0 then from else from - condition))
        else
            law.LogHazards(m, from, times).Values |> Array.map (exp >> cdf)

    let cut = (scaled (1 - table.Of.Target) condition [| 0.0 |])[0]

    let atCut (cells: float[][]) : float[] =
        Vectors.tabulate table.Times.Length (fun j -> interpolate table.Cuts cut (fun k -> cells[k][j]))

    let curve, sizes = atCut table.Survival, atCut table.Sizes

    let fallen =
        atCut (expected law table) |> Array.map (fun survival -> 1.0 - survival)

    let at (time: float) (exact: float) : float * float =
        if not (time <= Array.last table.Times + 1e-12 && Double.IsFinite(exact + fallen[0])) then
            nan, nan
        elif 1.0 - exact > Array.last fallen then
            Array.last curve * exact / (1.0 - Array.last fallen), Array.last sizes
        else
            let place = max 0.0 (1.0 - exact)
            interpolate fallen place (fun j -> curve[j]), interpolate fallen place (fun j -> sizes[j])

    let times =
        Array.concat
            [
                [| 0.0 |]
                scaled table.Of.Target start [| 0.0 |]
                scaled table.Of.Target start ahead
            ]

    let points = Array.map2 at times (modelled law table times cut)
    let reached, size = points[1]

    points[2..]
    |> Array.map (fun (survival, later) ->

        let share, variance =
            min 1.0 (survival / reached), greenwood survival later - greenwood reached size

        if not (reached * size >= 0.5 * float Landmarks.fewest) then
            nan, nan
        elif share > 0.0 && share < 1.0 && variance > 0.0 then
            share, min (reached * size) ((1.0 - share) / (share * variance))
        else
            share, reached * later)

/// Wilson's interval for a share of a sample of this size.
let private wilson (z: float) (share: float, size: float) : float * float =
    let pull = z * z / size
    let reach = sqrt (pull * (share * (1.0 - share) + 0.25 * pull))
    max 0.0 ((share + 0.5 * pull - reach) / (1.0 + pull)), min 1.0 ((share + 0.5 * pull + reach) / (1.0 + pull))

/// Whether the data leave the law anywhere in a table, by more than chance explains among so many entries. Rare outcomes
/// are not judged, nor windows of tied times, where the law at a point is not that of the tie.
let contradicts (law: FittedLaw) (table: LandmarkTable) : bool =
    let isApart (model: float, survival: float, size: float) : bool =
        let spread = model * (1.0 - model)
        size * spread >= 10.0 && abs (survival - model) > 4.0 * sqrt (spread / size)

    let isTied (window: float[]) : bool =
        2 * (Array.distinct window).Length < window.Length

    Seq.indexed (expected law table)
    |> Seq.exists (fun (k, model) ->
        not (isTied table.Windows[k])
        && Array.exists isApart (Array.zip3 model table.Survival[k] table.Sizes[k]))

/// A weighted sum along a curve, such as a restricted mean or its value at one time.
let sum (z: float) (weights: float[]) (curve: (float * float)[]) : Estimate option =
    let total = Array.sum weights

    let tails =
        Array.scanBack (+) (Array.map2 (fun weight (survival, _) -> weight * survival / total) weights curve) 0.0

    let mutable variance = 0.0
    let mutable passed = 0.0

    for k, (survival, size) in Array.indexed curve do
        if survival > 0.0 then
            let next = max passed (greenwood survival size)
            variance <- variance + tails[k] * tails[k] * (next - passed)
            passed <- next

    if Double.IsNaN tails[0] then
        None
    else
        let share = min 1.0 tails[0]

        let size =
            if variance > 0.0 && share < 1.0 then
                share * (1.0 - share) / variance
            else
                snd (Array.last curve)

        let lower, upper = wilson z (share, size)
        Some(Spanning.between z (total * share) (total * lower, total * upper))

/// The first of the times at which a curve, and each side of its band, is down to a level.
/// There is none if the curve ends first.
let crossing (z: float) (level: float) (times: float[]) (curve: (float * float)[]) : Estimate option =
    let first (height: float * float -> float) : float =
        curve
        |> Array.tryFindIndex (fun point -> height point <= level)
        |> Option.fold (fun _ k -> times[k]) infinity

    Some(Spanning.between z (first fst) (first (wilson z >> fst), first (wilson z >> snd)))
    |> Option.filter (fun estimate -> estimate.Value < infinity)
