/// Joe's (1997) BB8: φ(u) = J(δ u) − J(δ), where J is Joe's generator with parameter θ ≥ 1, and 0 < δ ≤ 1.
/// It is Joe at δ = 1, and tends to Frank as θ grows with θδ fixed.
module internal Copula.Model.Families.Bb8

open Copula.Model

/// The search stops short of δ = 1, where (1 − δ)^θ may have no second derivative, and on the ridge toward Frank.
let family: Family =
    Family.archimedeanOnLogScale "bb8" [ Parameter.above "theta" 1.0; Parameter.between "delta" 0.0 1.0 ] (fun p ->
        GenestGhoudiRivest.generator (Formula.constant 1.0) p[0] p[1] (1.0 - p[1] + 1e-305))
    |> Family.withTails (fun p -> 0.0, (if p[1] = 1.0 then 2.0 - 2.0 ** (1.0 / p[0]) else 0.0))
    |> Family.searchedWithin "theta" 1.0 100.0
    |> Family.searchedWithin "delta" 0.0 (1.0 - 1e-7)
    |> Family.withoutLarger
