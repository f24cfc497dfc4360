/// A check's landmark estimates: making their tables, and reading them for one law.
module internal Copula.Model.Landmark

open System

/// More pairs would give intervals narrower than the error of reading between the entries of a table.
let private mostPairs = 20_000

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
            Times.Censored(hazards |> Array.map (fun hazard -> 1.0 - exp -hazard), one.Times.IsEvent))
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

/// The survival and the effective size at some times after a start, of one who has reached it, given the time of the
/// table's condition.
let read (law: FittedLaw) (condition: float, start: float) (ahead: float[]) (table: LandmarkTable) : (float * float)[] =
    let scaled (m: int) (from: float) (times: float[]) : float[] =
        if table.Of.IsOfSurvivors then
            times |> Array.map ((+) (if m = 0 then from else from - condition))
        else
            law.LogHazards(m, from, times).Values |> Array.map (fun x -> 1.0 - exp -(exp x))

    let cut = (scaled (1 - table.Of.Target) condition [| 0.0 |])[0]

    let atCut (cells: float[][]) : float[] =
        Vectors.tabulate table.Times.Length (fun j -> interpolate table.Cuts cut (fun k -> cells[k][j]))

    let curve, sizes = atCut table.Survival, atCut table.Sizes

    let at (time: float) : float * float =
        interpolate table.Times time (fun j -> curve[j]), interpolate table.Times time (fun j -> sizes[j])

    let reached, size = at (scaled table.Of.Target start [| 0.0 |]).[0]

    scaled table.Of.Target start ahead
    |> Array.map (fun time ->
        let survival, later = at time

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
