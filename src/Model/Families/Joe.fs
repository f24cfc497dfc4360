/// Joe (1993): φ(u) = −log (1 − (1 − u)^θ), θ ≥ 1.
module internal Copula.Model.Families.Joe

open Copula.Model
open Copula.Model.LogScale

/// On the scale log (−log (1 − u)), the power is a shift by log θ.
let generator (theta: Formula) : LogGenerator =
    {
        LogPhi = fun logU -> logLogComplement (logHazardOfLogCdf logU + log theta)
        LogInverse = fun logS -> logCdfOfLogHazard (logLogComplement logS - log theta)
    }

let family: Family =
    Family.archimedeanOnLogScale "joe" [ Parameter.above "theta" 1.0 ] (fun p -> generator p[0])
    |> Family.withTails (fun p -> 0.0, 2.0 - 2.0 ** (1.0 / p[0]))
