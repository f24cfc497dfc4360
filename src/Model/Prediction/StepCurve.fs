namespace Copula.Model

open System

/// A step margin as it is saved. Its covariance is kept at a few of its steps, the knots.
[<NoEquality; NoComparison>]
type internal StepCurve =
    {
        Times: float[]
        /// The cumulative hazard at each time.
        Hazard: float[]
        /// The same just before each time. From one time to the next the curve is straight: flat, unless steps
        /// were left out.
        Before: float[]
        /// Where each time lies among the knots: 2.25 is a quarter of the way from the second knot's variance
        /// to the third's.
        Positions: float[]
        /// When survival falls to zero, if it does.
        ZeroAt: float option
        /// Whether the data place its mass only within intervals, which are where the curve slopes.
        FromIntervals: bool
    }

    member this.KnotCount: int =
        if this.Positions.Length = 0 then
            0
        else
            int (Array.last this.Positions)

module internal StepCurves =
    let private maximumSteps = 2000

    /// The entry before number k, where the curve starts at zero.
    let previous (values: float[]) (k: int) : float = if k = 0 then 0.0 else values[k - 1]

    /// About `most` of the steps, with the first and the last. They are evenly spaced in the arcsines of the share
    /// of steps and of the distribution function, so both tails are close-set and no large step is passed over.
    let private choose (most: int) (hazard: float[]) (steps: int[]) : int[] =
        if steps.Length <= most then
            steps
        else
            let height (k: int) : float =
                asin (sqrt (float k / float hazard.Length))
                + asin (sqrt -(Special.expm1 -hazard[k]))

            let last = Array.last steps
            let spacing = height last / float (most - 1)

            let bands =
                Vectors.tabulate steps.Length (fun i -> floor (height steps[i] / spacing))

            Vectors.indicesWhere steps.Length (fun i -> i = 0 || steps[i] = last || bands[i] > bands[i - 1])
            |> Array.map (fun i -> steps[i])

    /// The curve, and the step of each knot. `hazard` is as in Baseline.Steps, and `variance` gives what a step adds
    /// to the variance, up to a factor, from its number and its size.
    let ofSteps
        (knotCount: int)
        (variance: int -> float -> float)
        (times: float[])
        (hazard: float[])
        : StepCurve * int[] =
        let finite = Sorting.countBelow hazard infinity - 1
        let clock = Array.zeroCreate<float>(finite + 1)

        for k in 1..finite do
            clock[k] <- clock[k - 1] + variance k (hazard[k] - hazard[k - 1])

        let kept =
            Vectors.indicesWhere (finite + 1) (fun k -> k > 0 && hazard[k] > hazard[k - 1])
            |> choose maximumSteps hazard

        // The start of the curve, where its variance is zero, does the work of a knot at the first step.
        let knots =
            (choose knotCount hazard kept)[(if kept.Length > knotCount then 1 else 0) ..]

        let atKnots, numbers = Vectors.gather knots clock, Array.map float knots

        let position (k: int) : float =
            let next = Sorting.countBelow numbers (float k)
            let start = previous atKnots next

            if knots[next] = k || atKnots[next] = start then
                float (next + 1)
            else
                float next + (clock[k] - start) / (atKnots[next] - start)

        {
            Times = kept |> Array.map (fun k -> times[k - 1])
            Hazard = Vectors.gather kept hazard
            Before = kept |> Array.map (fun k -> hazard[k - 1])
            Positions = Array.map position kept
            ZeroAt = Array.tryItem finite times
            FromIntervals = false
        },
        knots

    /// Spreads each step over the interval that it stands for, which `start` finds from the step's time.
    let spread (start: float -> float) (curve: StepCurve) : StepCurve =
        let points =
            [|
                for k, time in Array.indexed (Array.append curve.Times (Option.toArray curve.ZeroAt)) do
                    let level, isExact = previous curve.Hazard k, start time >= Math.BitDecrement time
                    let isStep = k < curve.Times.Length
                    let opening = if isExact then Math.BitDecrement time else start time

                    // The curve is flat up to the interval, unless steps were left out there.
                    if
                        opening > previous curve.Times k
                        && (not isStep || (not isExact && curve.Before[k] = level))
                    then
                        opening, level, level, previous curve.Positions k

                    if isStep then
                        time, curve.Hazard[k], (if isExact then curve.Before else curve.Hazard)[k], curve.Positions[k]
            |]

        { curve with
            Times = [| for time, _, _, _ in points -> time |]
            Hazard = [| for _, hazard, _, _ in points -> hazard |]
            Before = [| for _, _, before, _ in points -> before |]
            Positions = [| for _, _, _, position in points -> position |]
            FromIntervals = true
        }

    /// The cumulative hazard just before a time, and at it.
    let at (curve: StepCurve) (time: float) : float * float =
        let k = Sorting.countBelow curve.Times time
        let earlier = previous curve.Hazard k

        match curve.ZeroAt with
        | Some last when time >= last -> (if time = last then earlier else infinity), infinity
        | _ when k = curve.Times.Length -> earlier, earlier
        | _ when curve.Times[k] = time -> curve.Before[k], curve.Hazard[k]
        | _ ->
            let start = previous curve.Times k

            let value =
                earlier
                + (curve.Before[k] - earlier) * (time - start) / (curve.Times[k] - start)

            value, value

    /// The cumulative hazard a share of the way through a step. The hazard is constant within it; if survival falls to
    /// zero there, the density is.
    let within (low: float) (high: float) (share: float) : float =
        if share = 1.0 || low = high then high
        elif high = infinity then low - log (1.0 - share)
        else low + share * (high - low)

    /// Where a positive, finite cumulative hazard lies: how many knots are before it, and its share of the way on.
    let locate (curve: StepCurve) (hazard: float) : int * float =
        let k = min (Sorting.countBelow curve.Hazard hazard) (curve.Hazard.Length - 1)
        let low, start = previous curve.Hazard k, previous curve.Positions k

        let position =
            curve.Positions[k]
            - (curve.Positions[k] - start) * (curve.Hazard[k] - hazard)
              / (curve.Hazard[k] - low)

        let passed = Math.Clamp(int (ceil position) - 1, 0, curve.KnotCount - 1)
        passed, position - float passed
