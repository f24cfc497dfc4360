/// Frank (1979): φ(u) = −log r, where r = (exp(−θu) − 1)/(exp(−θ) − 1), for any θ.
module internal Copula.Model.Families.Frank

open Copula.Model
open Copula.Model.LogScale

let private generator (theta: Formula) : LogGenerator =
    let atOne (k: Formula) : Formula = logBoxCox k (Formula.constant 0.0)

    let logPhi (logU: Formula) : Formula =
        let logR = logBoxCox -theta logU - atOne -theta
        let logOneMinusR = logBoxCox theta (log1mExp logU) - atOne theta
        log -logR |> evaluatedAs (logSoftplus (logOneMinusR - logR))

    // The inverse is −log (1 − θq)/θ, where q = exp(−s) (1 − exp(−θ))/θ.
    let logInverse (logS: Formula) : Formula =
        let logQ = atOne -theta - exp logS

        let nearIndependence =
            log (Formula.log1p (-theta * exp logQ) / -theta)
            |> evaluatedAs (logQ + log (log1pRatio (-theta * exp logQ)))

        let negative = logSoftplus (logQ + log -theta) - log -theta

        let positive =
            logLogComplement (logAddExp logS (logHazardOfLogCdf -theta)) - log theta

        Formula.ifNegative (abs theta - 1e-2) nearIndependence (Formula.ifNegative theta negative positive)

    {
        LogPhi = logPhi
        LogInverse = logInverse
    }

let family: Family =
    Family.archimedeanOnLogScale "frank" [ Parameter.real "theta" ] (fun p -> generator p[0])
    |> Family.withTails (fun _ -> 0.0, 0.0)
