namespace Copula.Model

open System.Numerics

/// The xoshiro256++ generator of Blackman and Vigna. Stream i of a seed is the same on any thread and machine.
[<Sealed>]
type internal RandomStream(seed: int64, stream: int64) =
    static let scramble (x: uint64) : uint64 =
        let a = (x ^^^ (x >>> 30)) * 0xBF58476D1CE4E5B9UL
        let b = (a ^^^ (a >>> 27)) * 0x94D049BB133111EBUL
        b ^^^ (b >>> 31)

    let word (i: uint64) : uint64 =
        scramble (
            scramble (scramble (uint64 seed + 0x9E3779B97F4A7C15UL) + uint64 stream)
            + i * 0x9E3779B97F4A7C15UL
        )

    let mutable s0 = word 1UL
    let mutable s1 = word 2UL
    let mutable s2 = word 3UL
    let mutable s3 = word 4UL

    /// The stream of the opposite number, which is independent of this one.
    member _.Opposite() : RandomStream = RandomStream(seed, -stream)

    member _.Bits() : uint64 =
        let result = BitOperations.RotateLeft(s0 + s3, 23) + s0
        let shifted = s1 <<< 17
        s2 <- s2 ^^^ s0
        s3 <- s3 ^^^ s1
        s1 <- s1 ^^^ s2
        s0 <- s0 ^^^ s3
        s2 <- s2 ^^^ shifted
        s3 <- BitOperations.RotateLeft(s3, 45)
        result

    /// Strictly between 0 and 1.
    member this.Uniform() : float =
        (float (int64 (this.Bits() >>> 12)) + 0.5) * 2.220446049250313e-16

    member this.Uniforms(count: int) : float[] =
        Vectors.tabulate count (fun _ -> this.Uniform())

    /// A whole number from 0 to count − 1.
    member this.Index(count: int) : int =
        min (count - 1) (int (this.Uniform() * float count))
