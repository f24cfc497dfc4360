/// S = exp(−t/scale).
module internal Copula.Model.Margins.Exponential

open Copula.Model

let margin: Margin =
    { HazardFormula.accelerated [] (fun _ z -> z) with
        Effect = CovariateEffect.ProportionalWithin(fun p eta -> [| exp (log p[0] - eta) |])
        Start = Some(fun mean _ -> [ mean ])
    }
    |> HazardFormula.margin "exponential"
