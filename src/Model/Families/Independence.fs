/// C(u, v) = u v, with φ(u) = −log u.
module internal Copula.Model.Families.Independence

open Copula.Model
open Copula.Model.LogScale

let generator: LogGenerator =
    {
        LogPhi = fun logU -> log -logU
        LogInverse = fun logS -> -(exp logS)
    }

let private shape: LogProbabilities =
    {
        Below = (+)
        Across = fun u v -> u + log1mExp v
        BelowGiven = fun _ v -> v
        AboveGiven = fun _ v -> log1mExp v
        Density = fun _ _ -> Formula.constant 0.0
    }

let family: Family =
    Family.archimedeanOnLogScale "independence" [] (fun _ -> generator)
    |> Family.withLogProbabilities (fun _ -> shape)
    |> Family.withTau (fun _ -> Formula.constant 0.0)
    |> Family.withConditionalQuantile (fun _ _ logW -> logW)
