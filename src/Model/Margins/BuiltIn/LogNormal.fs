/// log T is normal with standard deviation shape and mean log scale.
module internal Copula.Model.Margins.LogNormal

open Copula.Model

let margin: Margin =
    HazardFormula.accelerated [ "shape" ] (fun p z -> log -(Normal.logCdf (-z * exp -(log p[0]))))
    |> HazardFormula.margin "lognormal"
