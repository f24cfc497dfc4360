/// Special functions of numbers, accurate in the tails.
module internal Copula.Model.Special

open System
open MathNet.Numerics

/// .NET's own log1p returns 0 at 1e-18; the correction term restores what rounding 1 + x lost.
let log1p (x: float) : float =
    let w = 1.0 + x

    if w = 0.0 || Double.IsInfinity w then
        log w
    else
        log w + (x - (w - 1.0)) / w

/// Kahan's form, for the same reason.
let expm1 (x: float) : float =
    let w = exp x

    if abs x > 0.7 then w - 1.0
    elif w = 1.0 then x
    else (w - 1.0) * x / log w

/// log (1 − exp x).
let log1mExp (x: float) : float =
    if x < -0.7 then log1p -(exp x) else log -(expm1 x)

let logAddExp (a: float) (b: float) : float =
    if Double.IsNegativeInfinity a then
        b
    else
        max a b + log1p (exp -(abs (a - b)))

/// Bernoulli's numbers B₂, B₄, …, B₁₄.
let private bernoulli =
    [|
        1.0 / 6.0
        -1.0 / 30.0
        1.0 / 42.0
        -1.0 / 30.0
        5.0 / 66.0
        -691.0 / 2730.0
        7.0 / 6.0
    |]

/// The nth derivative of the digamma function: its recurrence up to where its asymptotic series holds.
let private polygamma (n: int) (x: float) : float =
    let factorial: int -> float = SpecialFunctions.Factorial
    let mutable far = x
    let mutable sum = 0.0

    while far < 15.0 + float n do
        sum <- sum + factorial n / pown far (n + 1)
        far <- far + 1.0

    for k in 1 .. bernoulli.Length do
        sum <-
            sum
            + bernoulli[k - 1] * factorial (2 * k + n - 1)
              / factorial (2 * k)
              / pown far (2 * k + n)

    let leading = if n = 0 then -(log far) else factorial (n - 1) / pown far n
    pown -1.0 (n + 1) * (leading + 0.5 * factorial n / pown far (n + 1) + sum)

/// log Γ(x), or its derivative of this order. It is NaN unless x is positive.
let logGamma (order: int) (x: float) : float =
    if not (x > 0.0) then nan
    elif order = 0 then SpecialFunctions.GammaLn x
    else polygamma (order - 1) x

let logRootTwoPi: float = 0.5 * log (2.0 * Math.PI)

let normalCdf (z: float) : float =
    0.5 * SpecialFunctions.Erfc(-z / sqrt 2.0)

let logNormalCdf (z: float) : float =
    if z > 0.0 then
        log1p -(normalCdf -z)
    elif z > -36.0 then
        log (normalCdf z)
    else
        // Mills's ratio (Abramowitz and Stegun 26.2.12).
        let w = 1.0 / (z * z)

        let series =
            w * (-1.0 + w * (3.0 + w * (-15.0 + w * (105.0 + w * (-945.0 + w * 10395.0)))))

        -0.5 * z * z - log -z - logRootTwoPi + log1p series

let normalQuantile (p: float) : float =
    -(sqrt 2.0) * SpecialFunctions.ErfcInv(2.0 * p)

/// The normal quantile at exp logP.
let normalQuantileOfLog (logP: float) : float =
    if logP > -0.7 then
        -(normalQuantile -(expm1 logP))
    elif logP > -600.0 then
        normalQuantile (exp logP)
    else
        let newton (z: float) (_: int) : float =
            z + (logNormalCdf z - logP) / (z + 1.0 / z)

        List.fold newton -(sqrt (-2.0 * logP)) [ 1..5 ]

/// The two-sided p-value of a normal statistic.
let normalPValue (z: float) : float = 2.0 * normalCdf -(abs z)

/// Pr(χ² > x), which keeps small p-values that 1 − cdf would lose.
let chiSquaredTail (degrees: float) (x: float) : float =
    if x <= 0.0 then
        1.0
    else
        SpecialFunctions.GammaUpperRegularized(degrees / 2.0, x / 2.0)

/// How many standard errors a two-sided interval of this level reaches.
let criticalValue (level: float) : float = normalQuantile (0.5 + level / 2.0)

let chiSquaredQuantile (p: float) : float = criticalValue p ** 2.0
