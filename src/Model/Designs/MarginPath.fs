/// The path that two survival functions trace together as time passes, from (1, 1) to (0, 0). Ranks depend on the
/// margins of two times from one origin only through it.
module internal Copula.Model.MarginPath

/// The path is cut into this many stretches, over each of which the mean of the two functions falls equally.
let stretches: int = 48

/// The stops between those stretches.
[<NoEquality; NoComparison>]
type Route =
    {
        /// A cumulative hazard at stop k is the weighted sum of its values at the times 2k and 2k + 1.
        Times: float[]
        Weights: float[]
        /// Each member's survival at each stop.
        Survival: float[][]
    }

/// The jumps of either curve up to `last`; or, if neither has any, times that span both.
let private corners (margins: FittedMargin[]) (etas: float[]) (last: float) : float[] =
    let hazards = [| for k in 0..119 -> 1e-4 * 1.1 ** float k |]

    let jumps (margin: FittedMargin) : float[] =
        match margin.Baseline with
        | Baseline.Steps(times, _) -> times |> Array.filter (fun time -> time <= last)
        | _ -> [||]

    let spanning (margin: FittedMargin) (eta: float) : float[] =
        match margin.Baseline with
        | Baseline.Smooth(distribution, working) ->
            distribution.Inverse working (Array.create hazards.Length eta) hazards
        | _ -> [||]

    if margins |> Array.forall _.Baseline.IsSmooth then
        Array.map2 spanning margins etas |> Array.concat
    else
        Array.collect jumps margins
    |> Array.filter (fun time -> time > 0.0 && time < infinity)
    |> Array.sort

/// The cumulative hazards are joined by straight lines, and past the last corner they keep their ratio. There is no
/// route if the curves have no corner at which both are above zero.
let route (margins: FittedMargin[]) (etas: float[]) (last: float) : Route option =
    let times = Array.append [| 0.0 |] (corners margins etas last)

    let hazards =
        (margins, etas)
        ||> Array.map2 (fun margin eta -> margin.CumulativeHazard(times, Array.create times.Length eta))

    // An event at time zero does not move the start.
    for ofMember in hazards do
        ofMember[0] <- 0.0

    let fallen =
        Array.map2 (+) hazards[0] hazards[1]
        |> Array.takeWhile System.Double.IsFinite
        |> Array.mapi (fun j _ -> 1.0 - 0.5 * (exp -(hazards[0][j]) + exp -(hazards[1][j])))

    let survival (m: int) (before: int, after: int, share: float) : float =
        exp -((1.0 - share) * hazards[m][before] + share * hazards[m][after])

    let stop (k: int) : int * int * float =
        let target = float (k + 1) / float stretches
        let next = Sorting.countBelow fallen target

        let before, after, furthest =
            if next < fallen.Length then
                next - 1, next, 1.0
            else
                0, fallen.Length - 1, 1e4

        let gap (share: float) : float =
            1.0
            - target
            - 0.5 * (survival 0 (before, after, share) + survival 1 (before, after, share))

        before, after, defaultArg (Roots.between 0.0 furthest gap) furthest

    if Array.last fallen > 0.0 then
        let stops = Array.init (stretches - 1) stop

        Some
            {
                Times =
                    stops
                    |> Array.collect (fun (before, after, _) -> [| times[before]; times[after] |])
                Weights = stops |> Array.collect (fun (_, _, share) -> [| 1.0 - share; share |])
                Survival = Array.init 2 (fun m -> Array.map (survival m) stops)
            }
    else
        None

/// Each member's survival at the stops, for a scenario's margins at this value of x.
let ofScenario (scenario: Scenario) (x: float) : float[][] =
    let etas = scenario.Effects |> Array.map (fun effect -> x * defaultArg effect 0.0)

    match route (scenario.TrueMargins |> Array.map _.Known) etas infinity with
    | Some stops -> stops.Survival
    | None -> Array.create 2 (Array.create (stretches - 1) nan)
