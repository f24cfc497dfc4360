/// Hüsler and Reiss (1989): −log C(u, v) = x Φ(z(x, y)) + y Φ(z(y, x)), where z(x, y) = 1/θ + ½θ log (x/y),
/// x = −log u, y = −log v and θ > 0.
module internal Copula.Model.Families.HuslerReiss

open Copula.Model
open Copula.Model.LogScale

let private shape (theta: Formula) : LogProbabilities =
    let z (u: Formula) (v: Formula) : Formula =
        1.0 / theta + 0.5 * theta * (log -u - log -v)

    // log (log u − log C) = log (y Φ(z(y, x)) − x Φ(−z(x, y))).
    let logGap (u: Formula) (v: Formula) : Formula =
        let larger, smaller =
            log -v + Normal.logCdf (z v u), log -u + Normal.logCdf -(z u v)

        larger + log1mExp (atMost (Formula.constant -1e-16) (smaller - larger))

    let density (u: Formula) (v: Formula) : Formula =
        let slopes = Normal.logCdf (z u v) + Normal.logCdf (z v u)

        logAddExp slopes (Normal.logDensity (z u v) + log (0.5 * theta) - log -v)
        - v
        - exp (logGap u v)

    {
        Below = fun u v -> u - exp (logGap u v)
        Across = fun u v -> u + logCdfOfLogHazard (logGap u v)
        BelowGiven = fun u v -> Normal.logCdf (z u v) - exp (logGap u v)
        AboveGiven = fun u v -> logAddExp (logCdfOfLogHazard (logGap u v)) (Normal.logCdf -(z u v) - exp (logGap u v))
        Density = density
    }

let family: Family =
    Family.ofLogProbabilities "husler-reiss" [ Parameter.above "theta" 0.0 ] (fun p -> shape p[0])
    |> Family.withTails (fun p -> 0.0, 2.0 * Special.normalCdf (-1.0 / p[0]))
