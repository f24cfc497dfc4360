/// F = (1 + (t/scale)^−shape2)^−shape1.
module internal Copula.Model.Margins.InverseBurr

open Copula.Model
open Copula.Model.LogScale

let private logHazard (outer: Formula) (inner: Formula) (z: Formula) : Formula =
    logLogComplement (log outer + logSoftplus (-inner * z))

let margin: Margin =
    HazardFormula.accelerated [ "shape1"; "shape2" ] (fun p z -> logHazard p[0] p[1] z)
    |> HazardFormula.margin "inverse-burr"

/// With equal shapes.
let paralogistic: Margin =
    HazardFormula.accelerated [ "shape" ] (fun p z -> logHazard p[0] p[0] z)
    |> HazardFormula.margin "inverse-paralogistic"
