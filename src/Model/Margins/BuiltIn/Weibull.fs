/// S = exp(−(t/scale)^shape).
module internal Copula.Model.Margins.Weibull

open Copula.Model

let margin: Margin =
    { HazardFormula.accelerated [ "shape" ] (fun p z -> p[0] * z) with
        Effect = CovariateEffect.ProportionalWithin(fun p eta -> [| p[0]; exp (log p[1] - eta * exp -(log p[0])) |])
        Start = Some(fun mean _ -> [ 1.0; mean ])
    }
    |> HazardFormula.margin "weibull"
