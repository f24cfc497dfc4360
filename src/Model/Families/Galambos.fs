/// Galambos (1975): C(u, v) = u v exp G, where G = (x^−θ + y^−θ)^(−1/θ), x = −log u, y = −log v and θ > 0.
module internal Copula.Model.Families.Galambos

open Copula.Model
open Copula.Model.LogScale

let private shape (theta: Formula) : LogProbabilities =
    // log (−log (G/x)), from which G − x and 1 − ∂G/∂x follow without cancellation.
    let depth (u: Formula) (v: Formula) : Formula =
        logSoftplus (theta * (log -u - log -v)) - log theta

    let logG (u: Formula) (v: Formula) : Formula = log -u - exp (depth u v)

    let logRest (u: Formula) (v: Formula) : Formula =
        logCdfOfLogHazard (depth u v + Formula.log1p theta)

    let logSlope (u: Formula) (v: Formula) : Formula = -(exp (depth u v)) * (1.0 + theta)

    // log (log u − log C) = log (y − G).
    let logGap (u: Formula) (v: Formula) : Formula = log -v + logCdfOfLogHazard (depth v u)

    {
        Below = fun u v -> u - exp (logGap u v)
        Across = fun u v -> u + logCdfOfLogHazard (logGap u v)
        BelowGiven = fun u v -> logRest u v - exp (logGap u v)
        AboveGiven = fun u v -> logAddExp (logCdfOfLogHazard (logGap u v)) (logSlope u v - exp (logGap u v))
        Density =
            fun u v ->
                exp (logG u v)
                + logAddExp (logRest u v + logRest v u) (Formula.log1p theta + logSlope u v + logSlope v u - logG u v)
    }

let family: Family =
    Family.ofLogProbabilities "galambos" [ Parameter.above "theta" 0.0 ] (fun p -> shape p[0])
    |> Family.withTails (fun p -> 0.0, 0.5 ** (1.0 / p[0]))
