namespace Copula.Model

// Interfaces with static members: the JIT makes one copy of the generic code for each vector width.
#nowarn "3535"

open System.Numerics
open System.Runtime.Intrinsics

/// The vector operations that a tape needs.
type internal ILanes<'V> =
    static abstract Of: float -> 'V
    static abstract Add: 'V * 'V -> 'V
    static abstract Subtract: 'V * 'V -> 'V
    static abstract Multiply: 'V * 'V -> 'V
    static abstract Divide: 'V * 'V -> 'V
    /// a × b + c.
    static abstract MultiplyAdd: 'V * 'V * 'V -> 'V
    static abstract Negate: 'V -> 'V
    static abstract Abs: 'V -> 'V
    static abstract Sqrt: 'V -> 'V
    /// The third argument where the first is less than the second, else the fourth.
    static abstract IfLess: 'V * 'V * 'V * 'V -> 'V
    /// The bits as an integer, plus the addend, shifted left into the exponent field.
    static abstract ToExponent: 'V * int64 -> 'V
    /// The bits as an integer, plus the first addend, shifted right out of the exponent field, plus the second.
    static abstract FromExponent: 'V * int64 * int64 -> 'V

/// 512-bit vectors.
[<Struct>]
type internal Wide =
    interface ILanes<Vector512<float>> with
        static member Of x = Vector512.Create x
        static member Add(a, b) = Vector512.Add(a, b)
        static member Subtract(a, b) = Vector512.Subtract(a, b)
        static member Multiply(a: Vector512<float>, b: Vector512<float>) = Vector512.Multiply(a, b)
        static member Divide(a: Vector512<float>, b: Vector512<float>) = Vector512.Divide(a, b)
        static member MultiplyAdd(a, b, c) = Vector512.MultiplyAddEstimate(a, b, c)
        static member Negate a = Vector512.Negate a
        static member Abs a = Vector512.Abs a
        static member Sqrt a = Vector512.Sqrt a

        static member IfLess(a, b, yes, no) =
            Vector512.ConditionalSelect(Vector512.LessThan(a, b), yes, no)

        static member ToExponent(a, addend) =
            Vector512.ShiftLeft(a.AsInt64() + Vector512.Create addend, 52).AsDouble()

        static member FromExponent(a, before, after) =
            (Vector512.ShiftRightLogical(a.AsInt64() + Vector512.Create before, 52)
             + Vector512.Create after)
                .AsDouble()

/// Whatever vectors the processor has.
[<Struct>]
type internal Portable =
    interface ILanes<Vector<float>> with
        static member Of x = Vector.Create x
        static member Add(a, b) = Vector.Add(a, b)
        static member Subtract(a, b) = Vector.Subtract(a, b)
        static member Multiply(a: Vector<float>, b: Vector<float>) = Vector.Multiply(a, b)
        static member Divide(a: Vector<float>, b: Vector<float>) = Vector.Divide(a, b)
        static member MultiplyAdd(a, b, c) = Vector.MultiplyAddEstimate(a, b, c)
        static member Negate a = Vector.Negate a
        static member Abs a = Vector.Abs a
        static member Sqrt a = Vector.SquareRoot a

        static member IfLess(a, b, yes, no) =
            Vector.ConditionalSelect(Vector.LessThan<float>(a, b), yes, no)

        static member ToExponent(a, addend) =
            Vector.AsVectorDouble(Vector.ShiftLeft(Vector.AsVectorInt64 a + Vector.Create addend, 52))

        static member FromExponent(a, before, after) =
            Vector.AsVectorDouble(
                Vector.ShiftRightLogical(Vector.AsVectorInt64 a + Vector.Create before, 52)
                + Vector.Create after
            )

/// exp and log on vectors. .NET has no accurate vector expm1 or log1p, and each shares a polynomial with its partner.
module internal VectorMath =
    /// Adding this rounds to an integer, which then stands in the lowest bits.
    [<Literal>]
    let Rounder = 6755399441055744.0

    [<Literal>]
    let RounderBits = 0x4338000000000000L

    /// The bits of 1 less the bits of √½.
    [<Literal>]
    let HalfOctaveBits = 0x00095F619980C433L

    [<Literal>]
    let Log2High = 6.93147180369123816490e-01

    [<Literal>]
    let Log2Low = 1.90821492927058770002e-10

    let inline horner<'V, 'L when 'L :> ILanes<'V>> (x: 'V) (coefficient: float) (rest: 'V) : 'V =
        'L.MultiplyAdd(rest, x, 'L.Of coefficient)

    /// exp x − less, where less is 0 or 1. With x = k log 2 + r it is 2^k (exp r − 1) + (2^k − less).
    let inline expMinus<'V, 'L when 'L :> ILanes<'V>> (less: 'V) (x: 'V) : 'V =
        let shifted = 'L.MultiplyAdd(x, 'L.Of 1.4426950408889634, 'L.Of Rounder)
        let k = 'L.Subtract(shifted, 'L.Of Rounder)
        let r = 'L.MultiplyAdd(k, 'L.Of -Log2Low, 'L.MultiplyAdd(k, 'L.Of -Log2High, x))
        let square = 'L.Multiply(r, r)

        let even =
            'L.Of(1.0 / 479001600.0)
            |> horner<'V, 'L> square (1.0 / 3628800.0)
            |> horner<'V, 'L> square (1.0 / 40320.0)
            |> horner<'V, 'L> square (1.0 / 720.0)
            |> horner<'V, 'L> square (1.0 / 24.0)
            |> horner<'V, 'L> square 0.5

        let odd =
            'L.Of(1.0 / 6227020800.0)
            |> horner<'V, 'L> square (1.0 / 39916800.0)
            |> horner<'V, 'L> square (1.0 / 362880.0)
            |> horner<'V, 'L> square (1.0 / 5040.0)
            |> horner<'V, 'L> square (1.0 / 120.0)
            |> horner<'V, 'L> square (1.0 / 6.0)

        let power = 'L.ToExponent(shifted, 1023L)
        let small = 'L.MultiplyAdd('L.MultiplyAdd(odd, r, even), square, r)
        let result = 'L.MultiplyAdd(power, small, 'L.Subtract(power, less))
        'L.IfLess(x, 'L.Of -708.0, 'L.Negate less, 'L.IfLess('L.Of 709.0, x, 'L.Of infinity, result))

    /// log x + correction. With x = 2^k m and m near 1, log m = 2 atanh ((m − 1)/(m + 1)).
    /// A number too small to be normal counts as 0.
    let inline logPlus<'V, 'L when 'L :> ILanes<'V>> (correction: 'V) (x: 'V) : 'V =
        let shifted = 'L.FromExponent(x, HalfOctaveBits, RounderBits)
        let k = 'L.Subtract(shifted, 'L.Of(Rounder + 1023.0))
        let m = 'L.Multiply(x, 'L.ToExponent('L.Subtract('L.Of Rounder, k), 1023L))
        let s = 'L.Divide('L.Subtract(m, 'L.Of 1.0), 'L.Add(m, 'L.Of 1.0))
        let square = 'L.Multiply(s, s)
        let fourth = 'L.Multiply(square, square)

        let even =
            'L.Of(2.0 / 17.0)
            |> horner<'V, 'L> fourth (2.0 / 13.0)
            |> horner<'V, 'L> fourth (2.0 / 9.0)
            |> horner<'V, 'L> fourth (2.0 / 5.0)
            |> horner<'V, 'L> fourth 2.0

        let odd =
            'L.Of(2.0 / 19.0)
            |> horner<'V, 'L> fourth (2.0 / 15.0)
            |> horner<'V, 'L> fourth (2.0 / 11.0)
            |> horner<'V, 'L> fourth (2.0 / 7.0)
            |> horner<'V, 'L> fourth (2.0 / 3.0)

        let small = 'L.MultiplyAdd(s, 'L.MultiplyAdd(odd, square, even), correction)
        let result = 'L.MultiplyAdd(k, 'L.Of(Log2High + Log2Low), small)
        let belowRange = 'L.IfLess(x, 'L.Of 0.0, 'L.Of nan, 'L.Of -infinity)
        'L.IfLess(x, 'L.Of 2.3e-308, belowRange, 'L.IfLess(x, 'L.Of 6e307, result, 'L.Multiply(x, 'L.Of infinity)))

    /// The correction restores what rounding 1 + x lost.
    let inline log1p<'V, 'L when 'L :> ILanes<'V>> (x: 'V) : 'V =
        let w = 'L.Add(x, 'L.Of 1.0)
        logPlus<'V, 'L> ('L.Divide('L.Subtract(x, 'L.Subtract(w, 'L.Of 1.0)), w)) w
