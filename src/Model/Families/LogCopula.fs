/// The log-copula of Emura, Lin and Wang (2010): φ(u) = (1 − log u)^θ − 1, θ ≥ 1.
module internal Copula.Model.Families.LogCopula

open Copula.Model
open Copula.Model.LogScale

let private generator (theta: Formula) : LogGenerator =
    {
        LogPhi = fun logU -> logExpm1 (theta * Formula.log1p -logU)
        LogInverse = fun logS -> -(Formula.expm1 (softplus logS / theta))
    }

let family: Family =
    Family.archimedeanOnLogScale "log" [ Parameter.above "theta" 1.0 ] (fun p -> generator p[0])
    |> Family.withTails (fun _ -> 0.0, 0.0)
