/// Newton's method for a maximum within bounds.
module internal Copula.Model.Newton

open System
open MathNet.Numerics.LinearAlgebra

/// The objective near one point. Any other unknowns, such as the jumps of a margin, have been profiled out.
[<NoEquality; NoComparison>]
type Local<'Point> =
    {
        Parameters: float[]
        Gradient: float[]
        /// Minus the Hessian.
        Information: float[][]
        /// Twice the gain that moving the other unknowns alone would bring.
        OtherGain: float
        /// The point with these parameters, and this fraction of the way to the matching other unknowns.
        MoveTo: float[] -> float -> 'Point
    }

type Maximum<'Point> =
    {
        Point: 'Point
        Value: float
        Converged: bool
    }

/// Stop when the next step is under about a thousandth of a standard error. That step is still taken,
/// which by quadratic convergence leaves about a millionth.
let private tolerance = 1e-6

let private iterationLimit = 200

/// Levenberg's damping, relative to the diagonal so that the units of a parameter do not matter.
let private dampedSolve (information: float[][]) (gradient: float[]) : float[] =
    let rec attempt (damping: float) : float[] =
        let damped = Array.map Vectors.copy information

        for i in 0 .. damped.Length - 1 do
            damped[i][i] <- max (abs (damped[i][i])) 1e-100 * (1.0 + damping)

        match Dense.cholesky damped with
        | Some factor -> Dense.solve factor gradient
        | None when damping < 1e200 -> attempt (max 1e-6 (damping * 4.0))
        | None -> Array.create gradient.Length nan

    attempt 0.0

/// The Newton step in the parameters that a bound does not stop.
let private direction (lower: float[]) (upper: float[]) (local: Local<'Point>) : float[] =
    let x = local.Parameters

    let isStopped (push: float[]) (i: int) : bool =
        (x[i] <= lower[i] && push[i] <= 0.0) || (x[i] >= upper[i] && push[i] >= 0.0)

    let rec within (free: int[]) : float[] =
        let step =
            dampedSolve (Dense.select free local.Information) (Vectors.gather free local.Gradient)
            |> Dense.spread x.Length free

        if Array.exists (isStopped step) free then
            within (Array.filter (isStopped step >> not) free)
        else
            step

    within (Vectors.indicesWhere x.Length (fun i -> not (isStopped local.Gradient i)))

/// The share of the step that reaches the nearest bound, or 1.
let private reach (lower: float[]) (upper: float[]) (x: float[]) (step: float[]) : float =
    let mutable share = 1.0

    for i in 0 .. x.Length - 1 do
        if step[i] <> 0.0 then
            share <-
                min
                    share
                    (((if step[i] < 0.0 then lower[i] else upper[i]) - x[i]) / step[i]
                     * (1.0 + 1e-12))

    share

/// The slope is also zero at a minimum or a saddle. These are the steps, each way, along which the objective does not curve
/// down, the most promising first. There are none where the information is positive definite.
let private waysOut (lower: float[]) (upper: float[]) (local: Local<'Point>) : float[] list =
    let x = local.Parameters

    let free =
        Vectors.indicesWhere x.Length (fun i ->
            lower[i] < upper[i]
            && ((x[i] > lower[i] && x[i] < upper[i]) || abs local.Gradient[i] < 1e-9))

    let information = Dense.select free local.Information

    if
        (Dense.cholesky information).IsSome
        || information |> Array.exists (Array.exists (Double.IsFinite >> not))
    then
        []
    else
        // A parameter's unit comes from its curvature, or from its size where it has next to none.
        let unitOf (k: int) (i: int) : float =
            let size, curvature = 1.0 + abs x[i], information[k][k]

            if curvature * size * size < -1e-9 then
                1.0 / sqrt -curvature
            else
                min size (1.0 / sqrt (abs curvature))

        let units = Array.mapi unitOf free

        let spectrum =
            Matrix<float>
                .Build.Dense(free.Length, free.Length, fun a b -> information[max a b][min a b] * units[a] * units[b])
                .Evd(Symmetricity.Symmetric)

        [
            for k in 0 .. free.Length - 1 do
                if spectrum.EigenValues[k].Real < 1e-12 then
                    for side in [ 1.0; -1.0 ] ->
                        units
                        |> Array.mapi (fun a length -> side * length * spectrum.EigenVectors[a, k])
                        |> Dense.spread x.Length free
        ]

/// `evaluate` gives the value at a point, NaN where it has none, and its derivatives on demand.
let maximize
    (evaluate: 'Point -> float * Lazy<Local<'Point>>)
    (lower: float[])
    (upper: float[])
    (start: 'Point)
    : Maximum<'Point> =
    let rec climb (iteration: int) (point: 'Point) (value: float) (local: Local<'Point>) : Maximum<'Point> =
        let x = local.Parameters
        let step = direction lower upper local
        let gain = Vectors.dot step local.Gradient + local.OtherGain
        let longest = reach lower upper x step

        let along (change: float[]) (share: float) : 'Point =
            local.MoveTo
                (Vectors.tabulate x.Length (fun i -> Math.Clamp(x[i] + share * change[i], lower[i], upper[i])))
                share

        let move: float -> 'Point = along step

        let rec leave (share: float) (change: float[]) : Maximum<'Point> option =
            let next = along change share
            let nextValue, nextLocal = evaluate next

            if nextValue > value + 100.0 * tolerance && Double.IsFinite nextValue then
                Some(climb (iteration + 1) next nextValue nextLocal.Value)
            elif abs (nextValue - value) < tolerance || share < 1e-6 then
                None
            else
                leave (0.25 * share) change

        let unlessSaddle (top: Maximum<'Point>) : Maximum<'Point> =
            waysOut lower upper local |> List.tryPick (leave 1.0) |> Option.defaultValue top

        let rec search (share: float) (tries: int) : Maximum<'Point> =
            let next = move share
            let nextValue, nextLocal = evaluate next

            if nextValue >= value + 1e-4 * share * gain - 1e-13 * abs value then
                climb (iteration + 1) next nextValue nextLocal.Value
            elif tries < 40 then
                search (share * (if tries < 3 then 0.5 else 0.2)) (tries + 1)
            elif gain < 100.0 * tolerance then
                unlessSaddle
                    {
                        Point = point
                        Value = value
                        Converged = true
                    }
            else
                {
                    Point = point
                    Value = value
                    Converged = false
                }

        if not (Double.IsFinite gain) || iteration > iterationLimit then
            {
                Point = point
                Value = value
                Converged = gain < 100.0 * tolerance
            }
        elif
            gain < tolerance * tolerance
            || (gain < tolerance && isShort x step && longest = 1.0)
        then
            unlessSaddle
                {
                    Point = move longest
                    Value = value + gain * longest * (1.0 - longest / 2.0)
                    Converged = true
                }
        elif gain < 1e-3 * tolerance then
            unlessSaddle
                {
                    Point = point
                    Value = value
                    Converged = true
                }
        else
            search longest 0

    and isShort (x: float[]) (step: float[]) : bool =
        Array.forall2 (fun (x: float) (step: float) -> abs step < 0.01 * (1.0 + abs x)) x step

    match evaluate start with
    | value, local when Double.IsFinite value -> climb 0 start value local.Value
    | value, _ ->
        {
            Point = start
            Value = value
            Converged = false
        }

/// A problem whose only unknowns are its parameters.
let plain (parameters: float[]) (gradient: float[]) (information: float[][]) : Lazy<Local<float[]>> =
    Lazy<_>.CreateFromValue
        {
            Parameters = parameters
            Gradient = gradient
            Information = information
            OtherGain = 0.0
            MoveTo = fun next _ -> next
        }
