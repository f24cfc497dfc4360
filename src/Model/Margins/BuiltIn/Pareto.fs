/// S = (1 + t/scale)^−shape.
module internal Copula.Model.Margins.Pareto

open Copula.Model
open Copula.Model.LogScale

let margin: Margin =
    HazardFormula.accelerated [ "shape" ] (fun p z -> log p[0] + logSoftplus z)
    |> HazardFormula.margin "pareto"
