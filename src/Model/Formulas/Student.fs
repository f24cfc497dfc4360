/// Student's t distribution in formulas, with any real degrees of freedom ν and exact derivatives in them.
/// A value t is written as s = asinh (t/√ν), which never overflows, and whose density is proportional to cosh(s)^−ν.
module Copula.Model.Student

open System
open Copula.Model.Formula
open Copula.Model.Integrals

let private zero = constant 0.0

let private larger (a: Formula) (b: Formula) : Formula = ifNegative (a - b) b a

/// log (Γ((ν + 1)/2) / (√π Γ(ν/2))), by twelve steps of the recurrence and then Stirling's series.
let private logConstant (degrees: Formula) : Formula =
    let half = 0.5 * degrees
    let x = half + 12.0
    let inverse = 1.0 / x

    let series =
        List.foldBack
            (fun (c: float) (rest: Formula) -> c + inverse * inverse * rest)
            [
                -1.0 / 8.0
                1.0 / 192.0
                -1.0 / 640.0
                17.0 / 14336.0
                -31.0 / 18432.0
                691.0 / 180224.0
            ]
            zero

    [ 0.0 .. 11.0 ]
    |> List.fold (fun sum k -> sum - log1p (0.5 / (half + k))) (0.5 * log (x / Math.PI) + inverse * series)

/// Past this, sinh s is scaled down, since 1 is nothing beside its square either way.
[<Literal>]
let private Largest = 100.0

let private shiftOf (size: Formula) : Formula = larger zero (size - Largest)

let private scaledSinh (shift: Formula) (s: Formula) : Formula =
    0.5 * (expm1 (s - shift) - expm1 (-s - shift))

/// log cosh(s)² = log (1 + t²/ν).
let private logRadius (s: Formula) : Formula =
    let shift = shiftOf (abs s)
    log1p (scaledSinh shift s ** 2.0) + 2.0 * shift

/// A correlated pair over √ν, scaled alike.
[<NoEquality; NoComparison>]
type private Pair =
    {
        X: Formula
        Y: Formula
        /// The part of Y that is uncorrelated with X, standardised.
        Rest: Formula
        /// log (1 + X² + Rest²), unscaled.
        LogRadius: Formula
    }

let private spread (rho: Formula) : Formula = sqrt ((1.0 - rho) * (1.0 + rho))

let private pair (rho: Formula) (a: Formula) (b: Formula) : Pair =
    let shift = shiftOf (larger (abs a) (abs b))
    let x, y = scaledSinh shift a, scaledSinh shift b
    let rest = (y - rho * x) / spread rho

    {
        X = x
        Y = y
        Rest = rest
        LogRadius = log1p (x * x + rest * rest) + 2.0 * shift
    }

/// Negative where the quadratures for a corner near the origin hold.
let private nearness (degrees: Formula) (logRadius: Formula) : Formula =
    larger (logRadius - log 5.0) (Spherical.LeastNearLog + 0.5 * degrees * logRadius)

/// The log of the density of s.
let logDensity (degrees: Formula) (s: Formula) : Formula =
    logConstant degrees - 0.5 * degrees * logRadius s

let private logCdfOfOrder: int -> Formula[] -> Formula =
    let value (args: Formula[]) : Formula =
        let degrees, size = args[0], abs args[1]
        let x, near = scaledSinh (shiftOf size) size, nearness degrees (logRadius size)

        let central =
            0.5 - exp (logConstant degrees) * Spherical.lineWhere near x (degrees + 1.0)

        let logTail =
            log (ifNegative near central (Spherical.shadowUnless near x zero degrees / Math.PI))
            + ifNegative near zero (-0.5 * degrees * logRadius size)

        ifNegative args[1] logTail (log1p -(exp logTail))

    withSlopes "logStudentCdf" 2 value (fun args self -> [ exp (logDensity args[0] args[1] - self) ])

/// The log of the cdf at s.
let logCdf (degrees: Formula) (s: Formula) : Formula = logCdfOfOrder 0 [| degrees; s |]

/// Halley's method on the log of the smaller tail, which is concave. It starts from the normal quantile, whose square
/// is nearly in proportion to log cosh(s)² (Hill 1970), and takes one or two steps.
let private quantile (logP: float) (degrees: float) (logConstant: float) : float =
    let target = if logP < -0.69314718 then logP else Special.log1mExp logP
    let factor = exp logConstant

    let rec refine (s: float) (stepsLeft: int) : float =
        let x = sinh (min s Largest)

        let logSurvival =
            -0.5 * degrees * (Special.log1p (x * x) + 2.0 * max 0.0 (s - Largest))

        let logTail =
            if x < 2.0 && logSurvival > Spherical.LeastNearLog then
                let struct (central, _, _) = Spherical.line 0.0 x (degrees + 1.0)
                log (0.5 - factor * central)
            else
                let struct (shadow, _, _) = Spherical.shadow x 0.0 degrees
                logSurvival + log (shadow / Math.PI)

        let excess, hazard = logTail - target, factor * exp (logSurvival - logTail)
        let bend = 1.0 - 0.5 * excess * (degrees * x / sqrt (1.0 + x * x) / hazard - 1.0)
        let next = s + excess / (hazard * Math.Clamp(bend, 0.5, 2.0))

        if abs excess > 1e-4 && stepsLeft > 0 then
            refine next (stepsLeft - 1)
        else
            next

    let square = pown (Special.normalQuantileOfLog target) 2
    let effective = 2.0 * Math.PI * factor * factor

    let guess =
        square / (effective * (1.0 + min 0.1 (square / (24.0 * effective * effective))))

    let size = refine (0.5 * guess + log (1.0 + sqrt -(Special.expm1 -guess))) 20
    if logP < -0.69314718 then -size else size

/// The s at which the cdf is exp logP.
let quantileOfLog (degrees: Formula) (logP: Formula) : Formula =
    let partials (args: Formula[]) (self: Formula) : Formula[] =
        let slope = exp (args[0] - logDensity args[1] self)
        [| slope; -slope * logCdfOfOrder 1 [| args[1]; self |]; zero |]

    Formula.Call(routine "studentQuantileOfLog" quantile partials, [| logP; degrees; logConstant degrees |])

/// The second member's residual given the first, for a pair with correlation rho. It has ν + 1 degrees of freedom.
let residual (rho: Formula) (first: Formula) (second: Formula) : Formula =
    let pair = pair rho first second
    let tanh = pair.Rest / sqrt (1.0 + pair.X * pair.X + pair.Rest * pair.Rest)
    let size = 0.5 * (pair.LogRadius - logRadius first) + log1p (abs tanh)
    ifNegative tanh -size size

/// The second member, from the first and the residual.
let ofResidual (rho: Formula) (first: Formula) (residual: Formula) : Formula =
    let shift = shiftOf (abs first)
    let x = scaledSinh shift first
    let y = rho * x + spread rho * sqrt (1.0 + x * x) * scaledSinh zero residual
    let size = log1p (abs y + y * y / (1.0 + sqrt (1.0 + y * y))) + shift
    ifNegative y -size size

/// The log of the joint density of a pair with correlation rho.
let logJointDensity (degrees: Formula) (rho: Formula) (first: Formula) (second: Formula) : Formula =
    log (degrees / (2.0 * Math.PI * spread rho))
    - (0.5 * degrees + 1.0) * (pair rho first second).LogRadius
    + 0.5 * (logRadius first + logRadius second)

let private logJointCdfOfOrder: int -> Formula[] -> Formula =
    let value (args: Formula[]) : Formula =
        let degrees, rho, pair = args[0], args[1], pair args[1] args[2] args[3]

        Spherical.logWedge
            degrees
            rho
            (nearness degrees pair.LogRadius)
            (-0.5 * degrees * pair.LogRadius)
            {
                At = pair.X
                LogCdf = logCdf degrees args[2]
            }
            {
                At = pair.Y
                LogCdf = logCdf degrees args[3]
            }

    let slopes (args: Formula[]) (self: Formula) : Formula list =
        let degrees, rho, a, b = args[0], args[1], args[2], args[3]

        let edge (given: Formula) (other: Formula) : Formula =
            exp (
                logDensity degrees given + logCdf (degrees + 1.0) (residual rho given other)
                - self
            )

        [
            exp (-0.5 * degrees * (pair rho a b).LogRadius - self)
            / (2.0 * Math.PI * spread rho)
            edge a b
            edge b a
        ]

    withSlopes "logStudentJointCdf" 4 value slopes

/// The log of the joint cdf of a pair with correlation rho.
let logJointCdf (degrees: Formula) (rho: Formula) (first: Formula) (second: Formula) : Formula =
    logJointCdfOfOrder 0 [| degrees; rho; first; second |]
