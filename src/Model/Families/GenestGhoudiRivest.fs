/// Genest, Ghoudi and Rivest (1998): φ(u) = J(γ u^θ) − J(γ), where J is Joe's generator with parameter δ;
/// θ > 0, δ ≥ 1 and 0 < γ < 1. Clayton, Gumbel and Frank are limits of it.
module internal Copula.Model.Families.GenestGhoudiRivest

open Copula.Model
open Copula.Model.LogScale

/// `rest` is 1 − γ.
let generator (theta: Formula) (delta: Formula) (gamma: Formula) (rest: Formula) : LogGenerator =
    let joe = Joe.generator delta
    let logGamma = Formula.ifNegative (gamma - 0.5) (log gamma) (Formula.log1p -rest)
    let logRest = Formula.ifNegative (gamma - 0.5) (Formula.log1p -gamma) (log rest)
    let atOne = joe.LogPhi logGamma

    // With A(u) = (1 − γ u^θ)^δ, φ(u) = log (1 + (A(u) − A(1))/(1 − A(u))), and that difference factors.
    let logPhi (logU: Formula) : Formula =
        let inner = exp (joe.LogPhi(logGamma + theta * logU))
        let growth = delta * Formula.log1p (-gamma * Formula.expm1 (theta * logU) / rest)

        log (inner - exp atOne)
        |> evaluatedAs (logSoftplus (delta * logRest + logExpm1 growth + inner))

    {
        LogPhi = logPhi
        LogInverse = fun logS -> (joe.LogInverse(logAddExp logS atOne) - logGamma) / theta
    }

/// Its own likelihood has long ridges, so a larger family's could not be climbed.
let family: Family =
    let parameters =
        [
            Parameter.above "theta" 0.0
            Parameter.above "delta" 1.0
            Parameter.between "gamma" 0.0 1.0
        ]

    Family.archimedeanOnLogScale "ggr" parameters (fun p -> generator p[0] p[1] p[2] (1.0 - p[2]))
    |> Family.withTails (fun _ -> 0.0, 0.0)
    |> Family.withoutLarger
