/// The standard normal distribution in formulas.
module Copula.Model.Normal

open Copula.Model.Special

/// The log of the density.
let logDensity (z: Formula) : Formula = -0.5 * z * z - logRootTwoPi

/// The log of the cdf.
let logCdf (z: Formula) : Formula =
    let logSlope (args: Formula[]) (self: Formula) : Formula = logDensity args[0] - self

    let definition =
        Formula.routine "logNormalCdf" (fun z _ _ -> logNormalCdf z) (fun args self -> [| exp (logSlope args self) |])

    Formula.Call(
        { definition with
            LogSlope = Some logSlope
        },
        [| z |]
    )

/// The quantile at exp logP.
let quantileOfLog (logP: Formula) : Formula =
    let partials (args: Formula[]) (self: Formula) : Formula[] = [| exp (args[0] - logDensity self) |]

    Formula.Call(Formula.routine "normalQuantileOfLog" (fun logP _ _ -> normalQuantileOfLog logP) partials, [| logP |])

/// log Pr(X ≤ x, Y ≤ y) for a pair with correlation rho.
let logJointCdf (x: Formula) (y: Formula) (rho: Formula) : Formula =
    let spread (rho: Formula) : Formula = sqrt ((1.0 - rho) * (1.0 + rho))
    let residual (x: Formula) (y: Formula) (rho: Formula) : Formula = (y - rho * x) / spread rho

    let value (args: Formula[]) : Formula =
        let x, y, rho = args[0], args[1], args[2]
        let logSurvival = -0.5 * (x * x + residual x y rho ** 2.0)
        let coordinate (z: Formula) : Spherical.Coordinate = { At = z; LogCdf = logCdf z }

        Spherical.logWedge
            (Formula.constant infinity)
            rho
            (Spherical.LeastNearLog - logSurvival)
            logSurvival
            (coordinate x)
            (coordinate y)

    let partials (args: Formula[]) (self: Formula) : Formula[] =
        let x, y, rho = args[0], args[1], args[2]

        let edge (x: Formula) (y: Formula) : Formula =
            exp (logDensity x + logCdf (residual x y rho) - self)

        [|
            edge x y
            edge y x
            exp (logDensity x + logDensity (residual x y rho) - self) / spread rho
        |]

    Formula.Call(
        { Formula.define "logNormalJointCdf" value with
            Partials = Some partials
        },
        [| x; y; rho |]
    )

/// 2 asin(rho) / π: Kendall's tau of a normal or a t pair.
let kendallTau (rho: Formula) : Formula = Spherical.kendallTau rho
