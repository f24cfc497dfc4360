/// Prentice's (1974) form: with w = log (t/scale) / sigma, exp (q w) / q² is gamma with shape 1/q². It is smooth in q
/// through 0, where w is normal.
module internal Copula.Model.Margins.GeneralisedGamma

open Copula.Model
open Copula.Model.Formula

let private atMost (limit: float) (x: Formula) : Formula =
    ifNegative (limit - x) (constant limit) x

/// Beyond these limits the survival is 0 or 1 to every digit, and derivatives would overflow.
let private tail (w: Formula) (q: Formula) : IncompleteGamma.GammaTail =
    let held, shape = -(atMost 1e6 -(atMost 1e6 w)), 1.0 / (q * q)
    IncompleteGamma.tail (q, held) (shape, log shape + atMost 300.0 (q * held))

/// The log cumulative hazard, from w and q.
let logHazard: Definition =
    let value (args: Formula[]) : Formula =
        let tail = tail args[0] args[1]
        ifNegative tail.Side (LogScale.logHazardOfLogCdf tail.Log) (log -tail.Log)

    { define "logGeneralisedGammaHazard" value with
        LogSlope = Some(fun args self -> (tail args[0] args[1]).LogDensity + exp self - self)
    }

let margin: Margin =
    let shapes = [ Parameter.above "sigma" 0.0; Parameter.real "q" ]

    {
        Parameters = shapes @ [ Parameter.above "scale" 0.0 ]
        Shapes = shapes
        LogCumulativeHazard = fun p logT -> Formula.Call(logHazard, [| (logT - log p[2]) * exp -(log p[0]); p[1] |])
        Effect = CovariateEffect.Accelerated
        Start = Some(fun mean _ -> [ 1.0; 1.0; mean ])
    }
    |> HazardFormula.margin "generalised-gamma"
