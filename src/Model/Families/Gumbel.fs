/// Gumbel (1960) and Hougaard (1986): φ(u) = (−log u)^θ, θ ≥ 1.
module internal Copula.Model.Families.Gumbel

open Copula.Model

let family: Family =
    Family.archimedeanOnLogScale "gumbel" [ Parameter.above "theta" 1.0 ] (fun p ->
        Independence.generator |> LogGenerator.outerPower p[0])
    |> Family.withTau (fun p -> 1.0 - 1.0 / p[0])
    |> Family.withTails (fun p -> 0.0, 2.0 - 2.0 ** (1.0 / p[0]))
