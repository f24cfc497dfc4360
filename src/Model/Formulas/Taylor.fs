namespace Copula.Model

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// The Taylor series in h of a system dV[t]/dh = Σ weight × exp (V[source] − its value at 0), one row to a vector lane.
/// A number has channels: its value, then its gradient and the lower triangle of its Hessian in `parameters` unknowns.
/// The unit of h is changed as the series grows, so that coefficients of order 1,000 stay within a double's range.
[<Sealed>]
type internal Taylor(system: SlopeSystem, parameters: int, highest: int) =
    static let lanes = Vector<float>.Count
    static let large = 1e60

    /// Coefficient k is kept near 1.2ᵏ, which leaves room below for a series that grows only half as fast.
    static let growth = 1.2

    let channels = (parameters + 1) * (parameters + 2) / 2
    let count, stride = system.Exponents.Length, highest + 1
    let targets = system.Couplings |> Array.map _.Target
    let sources = system.Couplings |> Array.map _.Source

    let moving =
        targets |> Array.distinct |> Array.filter (fun target -> target < count)

    /// Leibniz's rule: a product's channel `into` gains the left factor's channel times the right one's.
    let into, left, right =
        Array.unzip3
            [|
                0, 0, 0
                for a in 1..parameters do
                    yield! [ a, a, 0; a, 0, a ]

                    for b in 1..a do
                        let ab = parameters + a * (a - 1) / 2 + b
                        yield! [ ab, ab, 0; ab, a, b; ab, b, a; ab, 0, ab ]
            |]

    /// With E = exp V: ∂E = E ∂V, and ∂ab E = E ∂ab V + ∂a V ∂b E. Those of first order come first.
    let ofExp =
        [|
            for a in 1..parameters -> struct (a, a, 0)
            for a in 1..parameters do
                for b in 1..a do
                    let ab = parameters + a * (a - 1) / 2 + b
                    yield! [ struct (ab, ab, 0); struct (ab, a, b) ]
        |]

    /// Whether an exponent's series goes into another's. If not, its Hessian is wanted only at the orders read.
    let feeds =
        Array.init count (fun source ->
            system.Couplings
            |> Array.exists (fun c -> c.Source = source && c.Target < count))

    let weights = Array.zeroCreate<Vector<float>>(targets.Length * channels)

    /// k times coefficient k of each V, and then of the function. The derivatives of a V lack the factor k.
    let slopes = Array.zeroCreate<Vector<float>>((count + 1) * channels * stride)

    /// The coefficients of each exp V.
    let series = Array.zeroCreate<Vector<float>>(count * channels * stride)

    let inverseAims = Array.init stride (pown (1.0 / growth))
    let logUnits, scratch = Array.zeroCreate<float> lanes, Array.zeroCreate<float> lanes

    /// Σ slopes[a + j] × series[b + k − j] for j from 1 to k.
    let convolve (a: int) (b: int) (k: int) : Vector<float> =
        let x = &MemoryMarshal.GetReference(ReadOnlySpan(slopes, a, k + 1))
        let y = &MemoryMarshal.GetReference(ReadOnlySpan(series, b, k + 1))
        let mutable first = Vector<float>.Zero
        let mutable second = Vector<float>.Zero
        let mutable third = Vector<float>.Zero
        let mutable fourth = Vector<float>.Zero
        let mutable j = 1

        while j + 3 <= k do
            let p = &Unsafe.Add(&x, j)
            let q = &Unsafe.Add(&y, k - j)
            first <- first + p * q
            second <- second + Unsafe.Add(&p, 1) * Unsafe.Add(&q, -1)
            third <- third + Unsafe.Add(&p, 2) * Unsafe.Add(&q, -2)
            fourth <- fourth + Unsafe.Add(&p, 3) * Unsafe.Add(&q, -3)
            j <- j + 4

        while j <= k do
            first <- first + Unsafe.Add(&x, j) * Unsafe.Add(&y, k - j)
            j <- j + 1

        first + second + (third + fourth)

    /// Brings coefficient k, whose largest size against its aim is given, back to that in the lanes where it has strayed far.
    let rescale (k: int) (size: Vector<float>) : unit =
        for lane in 0 .. lanes - 1 do
            let hasStrayed =
                Double.IsNormal size[lane] && (size[lane] > large || size[lane] < 1.0 / large)

            scratch[lane] <- if hasStrayed then size[lane] ** (-1.0 / float k) else 1.0
            logUnits[lane] <- logUnits[lane] + log scratch[lane]

        let ratio = Vector<float> scratch
        let mutable power = Vector<float>.One

        for i in 0 .. weights.Length - 1 do
            weights[i] <- weights[i] * ratio

        for j in 1..k do
            power <- power * ratio

            for values in [| slopes; series |] do
                for start in 0..stride .. values.Length - 1 do
                    values[start + j] <- values[start + j] * power

    let advance (k: int) (isRead: bool) : unit =
        for row in 0 .. (count + 1) * channels - 1 do
            slopes[row * stride + k] <- Vector<float>.Zero

        for c in 0 .. targets.Length - 1 do
            for term in 0 .. into.Length - 1 do
                let at = (targets[c] * channels + into[term]) * stride + k
                let source = series[(sources[c] * channels + right[term]) * stride + k - 1]
                slopes[at] <- slopes[at] + weights[c * channels + left[term]] * source

        let share = 1.0 / float k
        let mutable size = Vector<float>.Zero

        for target in moving do
            let first = target * channels * stride
            series[first + k] <- convolve first first k * share
            size <- Vector.Max(size, Vector.Abs series[first + k] * inverseAims[k])

            if system.HasParameters[target] then
                for channel in 1 .. channels - 1 do
                    let at = first + channel * stride + k
                    slopes[at] <- slopes[at] * share
                    series[at] <- Vector<float>.Zero

                for term in 0 .. (if isRead || feeds[target] then ofExp.Length else parameters) - 1 do
                    let struct (channel, ofV, ofE) = ofExp[term]
                    let at = first + channel * stride + k
                    series[at] <- series[at] + convolve (first + ofV * stride) (first + ofE * stride) k

        if
            Vector.GreaterThanAny(size, Vector.Create large)
            || Vector.LessThanAny(size, Vector.Create(1.0 / large))
        then
            rescale k size

    do
        for exponent in 0 .. count - 1 do
            series[exponent * channels * stride] <- Vector<float>.One

    /// How many rows are expanded at once.
    static member Lanes: int = lanes

    /// Expands some rows to an order, with Hessians from the `lowest`. `columns` has each coupling's weight, channel by channel.
    member _.Expand(columns: float[][], rows: ReadOnlySpan<int>, lowest: int, order: int) : unit =
        for i in 0 .. weights.Length - 1 do
            for lane in 0 .. lanes - 1 do
                scratch[lane] <- columns[i][rows[min lane (rows.Length - 1)]]

            weights[i] <- Vector<float> scratch

        Array.Clear logUnits

        for k in 1..order do
            advance k (k + 1 >= lowest)

    /// k times the function's coefficient k, for k ≥ 1.
    member _.Slope(lane: int, channel: int, k: int) : float =
        slopes[(count * channels + channel) * stride + k][lane]

    /// The log of the unit of h in which the coefficients stand.
    member _.LogUnit(lane: int) : float = logUnits[lane]
