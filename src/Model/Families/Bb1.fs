/// Joe's (1997) BB1: Clayton's generator to the power δ ≥ 1. It is Clayton at δ = 1 and Gumbel at θ = 0.
module internal Copula.Model.Families.Bb1

open Copula.Model

let family: Family =
    Family.archimedeanOnLogScale "bb1" [ Parameter.above "theta" 0.0; Parameter.above "delta" 1.0 ] (fun p ->
        Clayton.generator p[0] |> LogGenerator.outerPower p[1])
    |> Family.withTau (fun p -> 1.0 - 2.0 / (p[1] * (p[0] + 2.0)))
    |> Family.withTails (fun p -> 0.5 ** (1.0 / (p[0] * p[1])), 2.0 - 2.0 ** (1.0 / p[1]))
