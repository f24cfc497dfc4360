/// Ali, Mikhail and Haq (1978): φ(u) = log (1 + (1 − θ) r)/(1 − θ), where r = (1 − u)/u and −1 ≤ θ ≤ 1.
module internal Copula.Model.Families.AliMikhailHaq

open Copula.Model
open Copula.Model.LogScale

let private generator (theta: Formula) : LogGenerator =
    {
        LogPhi = fun logU -> log (inverseBoxCox (1.0 - theta) (logExpm1 -logU))
        // The plain form has exp (−s) once, so that no terms cancel in the high derivatives.
        LogInverse =
            fun logS ->
                let fall = exp (logBoxCox (theta - 1.0) logS)

                log ((exp -(Formula.log1p (theta * fall)) + theta - 1.0) / theta)
                |> evaluatedAs (-(softplus (logBoxCox (1.0 - theta) logS)))
    }

let family: Family =
    Family.archimedeanOnLogScale "amh" [ Parameter.between "theta" -1.0 1.0 ] (fun p -> generator p[0])
    |> Family.withTails (fun p -> (if p[0] = 1.0 then 0.5 else 0.0), 0.0)
