/// The inverse Gaussian frailty with mean 1 and variance θ ≥ 0, whose Laplace transform is
/// exp ((1 − √(1 + 2θs))/θ). So φ(u) = ((1 − θ log u)² − 1)/(2θ), and tau stays below ½.
module internal Copula.Model.Families.InverseGaussian

open Copula.Model
open Copula.Model.LogScale

let private generator (theta: Formula) : LogGenerator =
    {
        LogPhi =
            fun logU ->
                log (Formula.expm1 (2.0 * Formula.log1p (-theta * logU)) / (2.0 * theta))
                |> evaluatedAs (log -logU + Formula.log1p (-0.5 * theta * logU))
        LogInverse =
            fun logS ->
                (1.0 - sqrt (1.0 + 2.0 * theta * exp logS)) / theta
                |> evaluatedAs (-2.0 * exp logS / (1.0 + sqrt (1.0 + 2.0 * theta * exp logS)))
    }

let family: Family =
    Family.archimedeanOnLogScale "inverse-gaussian" [ Parameter.above "theta" 0.0 ] (fun p -> generator p[0])
    |> Family.withTails (fun _ -> 0.0, 0.0)
