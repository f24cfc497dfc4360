/// Joe's (1997) BB7: φ(u) = ((1 − (1 − u)^θ)^−δ − 1)/δ. It is Clayton at θ = 1 and Joe at δ = 0.
module internal Copula.Model.Families.Bb7

open Copula.Model
open Copula.Model.LogScale

/// (exp (δ φ) − 1)/δ.
let private exponentiated (delta: Formula) (inner: LogGenerator) : LogGenerator =
    {
        LogPhi =
            fun logU ->
                log (Formula.expm1 (delta * exp (inner.LogPhi logU)) / delta)
                |> evaluatedAs (logBoxCox delta (inner.LogPhi logU))
        // A tiny s is its own image, which would underflow.
        LogInverse =
            fun logS -> inner.LogInverse(Formula.ifNegative (logS + 60.0) logS (log (inverseBoxCox delta logS)))
    }

let family: Family =
    Family.archimedeanOnLogScale "bb7" [ Parameter.above "theta" 1.0; Parameter.above "delta" 0.0 ] (fun p ->
        Joe.generator p[0] |> exponentiated p[1])
    |> Family.withTails (fun p -> 0.5 ** (1.0 / p[1]), 2.0 - 2.0 ** (1.0 / p[0]))
