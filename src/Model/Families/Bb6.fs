/// Joe's (1997) BB6: Joe's generator to the power δ ≥ 1. It is Joe at δ = 1 and Gumbel at θ = 1.
module internal Copula.Model.Families.Bb6

open Copula.Model

let family: Family =
    Family.archimedeanOnLogScale "bb6" [ Parameter.above "theta" 1.0; Parameter.above "delta" 1.0 ] (fun p ->
        Joe.generator p[0] |> LogGenerator.outerPower p[1])
    |> Family.withTails (fun p -> 0.0, 2.0 - 2.0 ** (1.0 / (p[0] * p[1])))
