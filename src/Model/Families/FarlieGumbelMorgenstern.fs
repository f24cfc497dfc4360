/// Farlie, Gumbel and Morgenstern: C(u, v) = u v (1 + θ (1 − u)(1 − v)), −1 ≤ θ ≤ 1.
module internal Copula.Model.Families.FarlieGumbelMorgenstern

open Copula.Model
open Copula.Model.LogScale

let private shape (theta: Formula) : LogProbabilities =
    let both (logP: Formula) : Formula * Formula = exp logP, -(Formula.expm1 logP)

    // log (1 + θ a b), from (1 − a)/2 and (1 + a)/2 and the same for b. No term is negative, so θ = ±1 loses nothing.
    let tilt (theta: Formula) (a: Formula, a': Formula) (b: Formula, b': Formula) : Formula =
        log ((1.0 + theta) * (a * b + a' * b') + (1.0 - theta) * (a * b' + a' * b))

    // The halves for 1 − p, where `both` gives those for 1 − 2p.
    let averaged (p: Formula, q: Formula) : Formula * Formula = 0.5 * p, 0.5 * (1.0 + q)
    let mirrored (p: Formula, q: Formula) : Formula * Formula = q, p

    {
        Below = fun u v -> u + v + tilt theta (averaged (both u)) (averaged (both v))
        Across = fun u v -> u + log1mExp v + tilt -theta (averaged (both u)) (averaged (mirrored (both v)))
        BelowGiven = fun u v -> v + tilt theta (both u) (averaged (both v))
        AboveGiven = fun u v -> log1mExp v + tilt -theta (both u) (averaged (mirrored (both v)))
        Density = fun u v -> tilt theta (both u) (both v)
    }

let family: Family =
    Family.ofLogProbabilities "fgm" [ Parameter.between "theta" -1.0 1.0 ] (fun p -> shape p[0])
    |> Family.withRadialSymmetry
    |> Family.withTau (fun p -> 2.0 * p[0] / 9.0)
    |> Family.withRho (fun p -> p[0] / 3.0)
    |> Family.withTails (fun _ -> 0.0, 0.0)
