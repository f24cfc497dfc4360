/// Tawn's (1988) asymmetric logistic family: −log C(u, v) = ℓ = (1 − δ) x + (1 − γ) y + G, where
/// G = ((δx)^θ + (γy)^θ)^(1/θ), x = −log u and y = −log v. It is Gumbel at δ = γ = 1.
module internal Copula.Model.Families.Tawn

open Copula.Model
open Copula.Model.LogScale

let private shape (theta: Formula) (delta: Formula) (gamma: Formula) : LogProbabilities =
    // log log (G/δx), from which G − δx and the slopes follow without cancellation.
    let depth (one: Formula) (other: Formula) : Formula =
        logSoftplus (theta * (other - one)) - log theta

    let first (u: Formula) : Formula = log delta + log -u
    let second (v: Formula) : Formula = log gamma + log -v

    let logG (u: Formula) (v: Formula) : Formula =
        first u + exp (depth (first u) (second v))

    let fall (one: Formula) (other: Formula) : Formula = (theta - 1.0) * exp (depth one other)

    // log ∂ℓ/∂x = log (1 − δ + δ exp (−fall)).
    let logSlope (weight: Formula) (fall: Formula) : Formula =
        Formula.ifNegative
            (fall - 0.5)
            (Formula.log1p (weight * Formula.expm1 -fall))
            (logAddScaled (1.0 - weight) (Formula.constant 0.0) (log weight - fall))

    // log (log u − log C).
    let logGap (u: Formula) (v: Formula) : Formula =
        logAddScaled (1.0 - gamma) (log -v) (logG u v + logCdfOfLogHazard (depth (first u) (second v)))

    let given (u: Formula) (v: Formula) : Formula =
        logSlope delta (fall (first u) (second v)) - exp (logGap u v)

    let density (u: Formula) (v: Formula) : Formula =
        let a, b = fall (first u) (second v), fall (second v) (first u)
        let curvature = log delta + log gamma - a - b - logG u v

        logAddScaled (theta - 1.0) curvature (logSlope delta a + logSlope gamma b)
        - v
        - exp (logGap u v)

    {
        Below = fun u v -> u - exp (logGap u v)
        Across = fun u v -> u + logCdfOfLogHazard (logGap u v)
        BelowGiven = given
        AboveGiven = fun u v -> log1mExp (given u v)
        Density = density
    }

/// ∫ x/ℓ d(∂ℓ/∂x), along G = 1 with w = (δx)^θ. The mass gathers on δx = γy, which a rule on the square would miss.
let private tau (p: Formula[]) : Formula =
    let part (weight: Formula) (w: float) : Formula =
        (1.0 / weight - 1.0) * exp (log w / p[0])

    (1.0 - 1.0 / p[0])
    * Formula.integral (fun w rest -> 1.0 / (1.0 + part p[1] w + part p[2] rest))

/// 12 ∫ (1 + ℓ(t, 1 − t))^−2 dt − 3, on each side of δx = γy in turn.
let private rho (p: Formula[]) : Formula =
    let side (one: Formula) (other: Formula) : Formula =
        let reach = other / (one + other)

        reach
        * Formula.integral (fun w _ ->
            let x, y = one * reach * w, other * (1.0 - reach * w)

            1.0
            / (2.0 - x + y * Formula.expm1 (Formula.log1p ((x / y) ** p[0]) / p[0])) ** 2.0)

    12.0 * (side p[1] p[2] + side p[2] p[1]) - 3.0

let private tails (p: float[]) : float * float =
    let small, large = min p[1] p[2], max p[1] p[2]
    0.0, small - large * ((1.0 + (small / large) ** p[0]) ** (1.0 / p[0]) - 1.0)

/// As θ grows with one pair on δx = γy the likelihood has no bound, so the search for θ has one.
let family: Family =
    let parameters =
        [
            Parameter.above "theta" 1.0
            Parameter.between "delta" 0.0 1.0
            Parameter.between "gamma" 0.0 1.0
        ]

    Family.ofLogProbabilities "tawn" parameters (fun p -> shape p[0] p[1] p[2])
    |> Family.withMembersSwapped (fun p -> shape p[0] p[2] p[1])
    |> Family.withTau tau
    |> Family.withRho rho
    |> Family.withTails tails
    |> Family.searchedWithin "theta" 1.0 50.0
