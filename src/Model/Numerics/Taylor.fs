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

    let channels = (parameters + 1) * (parameters + 2) / 2
    let count, stride = system.Exponents.Length, highest + 1
    let targets = system.Couplings |> Array.map _.Target
    let sources = system.Couplings |> Array.map _.Source
    let moving = targets |> Array.distinct |> Array.filter (fun target -> target < count)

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

    let weights = Array.zeroCreate<Vector<float>>(targets.Length * channels)

    /// k times coefficient k of each V, and then of the function.
    let slopes = Array.zeroCreate<Vector<float>>((count + 1) * channels * stride)

    /// The coefficients of each exp V.
    let series = Array.zeroCreate<Vector<float>>(count * channels * stride)

    let logUnits, scratch = Array.zeroCreate<float> lanes, Array.zeroCreate<float> lanes

    /// Σ slopes[a + j] × series[b + k − j] for j from 1 to k.
    let convolve (a: int) (b: int) (k: int) : Vector<float> =
        let x = &MemoryMarshal.GetReference(ReadOnlySpan(slopes, a, k + 1))
        let y = &MemoryMarshal.GetReference(ReadOnlySpan(series, b, k + 1))
        let mutable even = Vector<float>.Zero
        let mutable odd = Vector<float>.Zero
        let mutable j = 1

        while j < k do
            odd <- odd + Unsafe.Add(&x, j) * Unsafe.Add(&y, k - j)
            even <- even + Unsafe.Add(&x, j + 1) * Unsafe.Add(&y, k - j - 1)
            j <- j + 2

        if j = k then even + odd + Unsafe.Add(&x, k) * y else even + odd

    /// Brings coefficient k, whose largest size is given, back to 1 in the lanes where it has strayed far.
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

    let advance (k: int) : unit =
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
            let first = target * channels

            for channel in 0 .. channels - 1 do
                series[(first + channel) * stride + k] <- Vector<float>.Zero

            for term in 0 .. into.Length - 1 do
                let at = (first + into[term]) * stride + k
                let sum = convolve ((first + left[term]) * stride) ((first + right[term]) * stride) k
                series[at] <- series[at] + sum * share

            size <- Vector.Max(size, Vector.Abs series[first * stride + k])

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

    /// Expands some rows to an order. `columns` has each coupling's weight, channel by channel.
    member _.Expand(columns: float[][], rows: ReadOnlySpan<int>, order: int) : unit =
        for i in 0 .. weights.Length - 1 do
            for lane in 0 .. lanes - 1 do
                scratch[lane] <- columns[i][rows[min lane (rows.Length - 1)]]

            weights[i] <- Vector<float> scratch

        Array.Clear logUnits

        for k in 1..order do
            advance k

    /// k times the function's coefficient k, for k ≥ 1.
    member _.Slope(lane: int, channel: int, k: int) : float =
        slopes[(count * channels + channel) * stride + k][lane]

    /// The log of the unit of h in which the coefficients stand.
    member _.LogUnit(lane: int) : float = logUnits[lane]
