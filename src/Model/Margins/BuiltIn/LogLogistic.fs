/// S = 1/(1 + (t/scale)^shape).
module internal Copula.Model.Margins.LogLogistic

open Copula.Model
open Copula.Model.LogScale

let margin: Margin =
    HazardFormula.accelerated [ "shape" ] (fun p z -> logSoftplus (p[0] * z))
    |> HazardFormula.margin "loglogistic"
