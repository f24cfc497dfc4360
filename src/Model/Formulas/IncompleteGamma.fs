/// The regularised incomplete gamma functions in formulas: the two tails of a gamma distribution with scale 1.
/// They have exact derivatives, to second order in the shape and to any order in x.
module Copula.Model.IncompleteGamma

open System
open Copula.Model.Formula
open Copula.Model.Integrals

let private zero, private one = constant 0.0, constant 1.0

/// log (Γ(a + 1) P(a, x) / (xᵃ exp −x)), by its power series.
let private series (x: float) (shape: float) : Integrals =
    let mutable last = shape
    let mutable term = 1.0
    let mutable rest = 0.0
    // The derivatives of the term's log, and of the sum.
    let mutable slope = 0.0
    let mutable bend = 0.0
    let mutable first = 0.0
    let mutable second = 0.0

    while term > 1e-18 * rest do
        last <- last + 1.0
        let inverse = 1.0 / last
        term <- term * x * inverse
        slope <- slope - inverse
        bend <- bend + inverse * inverse
        rest <- rest + term
        first <- first + term * slope
        second <- second + term * (slope * slope + bend)

    let sum = 1.0 + rest
    Special.log1p rest, first / sum, second / sum - pown (first / sum) 2

/// log (Γ(a) Q(a, x) / (xᵃ exp −x)), by Legendre's continued fraction, from a depth that has no effect on it.
let private fraction (x: float) (shape: float) : Integrals =
    let depth = int (12.0 + 130.0 / x + 4.0 * sqrt (min shape 100.0))
    let mutable value = x - shape + float (2 * depth + 1)
    let mutable first = -1.0
    let mutable second = 0.0

    for step in depth .. -1 .. 1 do
        let k, inverse = float step, 1.0 / value
        let part = k * (k - shape) * inverse
        let slope = -(k + part * first) * inverse
        second <- (2.0 * slope * first + part * second) * inverse
        first <- -1.0 - slope
        value <- x - shape + 2.0 * k - 1.0 - part

    -(log value), -first / value, pown (first / value) 2 - second / value

/// From the shape, log x and a side: the series where that is −1, the fraction where it is 1, and nothing where it is 0.
let private logRatio: Formula[] -> Formula =
    let sum =
        inFormulas "gammaRatio" 0 (fun side x shape ->
            if not (shape > 0.0 && x >= 0.0) then struct (nan, nan, nan)
            elif side < 0.0 then series x shape
            else fraction x shape)

    let slopes (args: Formula[]) (self: Formula) : Formula list =
        let shape, x = args[0], exp args[1]
        [ ifNegative args[2] (shape * expm1 -self + x) (x - shape - exp -self); zero ]

    withSlopes "logGammaRatio" 3 (fun args -> sum [| args[2]; exp args[1]; args[0] |]) slopes 0

/// The power series of η/(λ − 1) in η, where η²/2 = λ − 1 − log λ. That of λ solves (λ − 1) λ′ = η λ.
let private temmeSeries: float[] =
    let lambda = Array.create 20 1.0

    for m in 2 .. lambda.Length - 1 do
        let products = List.sum [ for j in 2 .. m - 1 -> lambda[j] * lambda[m + 1 - j] ]
        lambda[m] <- lambda[m - 1] / float (m + 1) - 0.5 * products

    Array.init (lambda.Length - 1) (fun m -> float (m + 1) * lambda[m + 1] - (if m = 1 then 1.0 else 0.0))

/// One tail of w = log (x/shape) / q, where the shape is 1/q². As q goes to 0, w becomes standard normal.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal GammaTail =
    {
        /// Negative where it is the lower tail. The other is its complement, which loses little.
        Side: Formula
        Log: Formula
        LogDensity: Formula
    }

/// Temme's uniform expansion, with the recurrence of Gil, Segura and Temme (2012), for |q| < 0.1 and |q w| < 0.5.
let private nearNormal (q: Formula) (w: Formula) : GammaTail =
    let excess =
        LogScale.polynomial [ for k in 2..16 -> 2.0 / MathNet.Numerics.SpecialFunctions.Factorial k ] (q * w)

    let z, side = w * sqrt excess, ifNegative w -one one
    let weights = Array.create (temmeSeries.Length + 1) zero

    for m in temmeSeries.Length - 1 .. -1 .. 1 do
        weights[m - 1] <- temmeSeries[m] + float (m + 1) * (q * q) * weights[m + 1]

    let correction =
        Array.foldBack (fun (weight: Formula) (rest: Formula) -> weight + q * z * rest) weights zero

    let logNormal, logDensity =
        Normal.logCdf (-side * z), Normal.logDensity z - log1p (q * q * weights[1])

    {
        Side = w
        Log = logNormal + log1p (side * q * correction * exp (logDensity - logNormal))
        LogDensity = logDensity
    }

/// The point is given in both forms, so that neither is differentiated through the other.
let internal tail (q: Formula, w: Formula) (shape: Formula, logX: Formula) : GammaTail =
    let near = nearNormal q w

    let choose: Formula -> Formula -> Formula =
        ifNegative (ifNegative (abs q - 0.1) (abs (q * w) - 0.5) one)

    let side = choose zero (ifNegative (exp logX - shape - 1.0) -one one)
    let logKernel = shape * logX - exp logX

    {
        Side = choose near.Side (side * q)
        Log =
            choose
                near.Log
                (logKernel - ifNegative side (logGamma (shape + 1.0)) (logGamma shape)
                 + logRatio [| shape; logX; side |])
        LogDensity = choose near.LogDensity (logKernel - logGamma shape + log (abs q))
    }

/// The logs of the lower and the upper tail.
let private both (shape: Formula) (x: Formula) : Formula * Formula =
    let root = sqrt shape
    let direct = tail (1.0 / root, root * log (x / shape)) (shape, log x)
    let complement, nothing = LogScale.log1mExp direct.Log, constant -infinity

    let withEnds (atZero: Formula) (atInfinity: Formula) (between: Formula) : Formula =
        ifNegative (x - Double.Epsilon) atZero (ifNegative (Double.MaxValue - x) atInfinity between)

    withEnds nothing zero (ifNegative direct.Side direct.Log complement),
    withEnds zero nothing (ifNegative direct.Side complement direct.Log)

/// log P(shape, x): the log of the gamma distribution's cdf. The shape must be positive.
let logLower (shape: Formula) (x: Formula) : Formula = fst (both shape x)

/// log Q(shape, x): the log of its survival function. The shape must be positive.
let logUpper (shape: Formula) (x: Formula) : Formula = snd (both shape x)
