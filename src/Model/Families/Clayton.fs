/// Clayton (1978): φ(u) = (u^−θ − 1)/θ, θ ≥ 0.
module internal Copula.Model.Families.Clayton

open Copula.Model
open Copula.Model.LogScale

let generator (theta: Formula) : LogGenerator =
    {
        LogPhi =
            fun logU ->
                log (Formula.expm1 (-theta * logU) / theta)
                |> evaluatedAs (logBoxCox theta (log -logU))
        LogInverse = fun logS -> -(inverseBoxCox theta logS)
    }

/// φ(v) = u^−θ φ(w^(1/(1 + θ))).
let private quantile (theta: Formula) (logU: Formula) (logW: Formula) : Formula =
    let clayton = generator theta
    atMost (Formula.constant -1e-16) (clayton.LogInverse(clayton.LogPhi(logW / (1.0 + theta)) - theta * logU))

let family: Family =
    Family.archimedeanOnLogScale "clayton" [ Parameter.above "theta" 0.0 ] (fun p -> generator p[0])
    |> Family.withConditionalQuantile (fun p -> quantile p[0])
    |> Family.withTau (fun p -> p[0] / (p[0] + 2.0))
    |> Family.withTails (fun p -> 0.5 ** (1.0 / p[0]), 0.0)
