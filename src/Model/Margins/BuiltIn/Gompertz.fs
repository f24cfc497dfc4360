/// The hazard is rate × exp(shape × t), for a shape of either sign.
module internal Copula.Model.Margins.Gompertz

open Copula.Model
open Copula.Model.LogScale

let margin: Margin =
    {
        Parameters = [ Parameter.real "shape"; Parameter.above "rate" 0.0 ]
        Shapes = []
        LogCumulativeHazard = fun p logT -> log p[1] + logBoxCox p[0] logT
        Effect = CovariateEffect.ProportionalWithin(fun p eta -> [| p[0]; exp (log p[1] + eta) |])
        Start = Some(fun mean _ -> [ 0.0; 1.0 / mean ])
    }
    |> HazardFormula.margin "gompertz"
