/// Clayton's copula written out from its definition, and the samples and fits that are compared with it.
module Copula.Properties.PlainClayton

open Copula.Model

let cdf (theta: float) (u: float) (v: float) : float =
    if min u v <= 0.0 then
        0.0
    else
        (u ** -theta + v ** -theta - 1.0) ** (-1.0 / theta)

let givenFirst (theta: float) (u: float) (v: float) : float = (cdf theta u v / u) ** (theta + 1.0)

let density (theta: float) (u: float) (v: float) : float =
    (1.0 + theta) * (u * v) ** (-theta - 1.0) * cdf theta u v ** (2.0 * theta + 1.0)

/// Golden-section search.
let argMax (lower: float) (upper: float) (f: float -> float) : float =
    let narrow (a, b) _ =
        let c, d = b - 0.618034 * (b - a), a + 0.618034 * (b - a)
        if f c > f d then a, d else c, b

    List.fold narrow (lower, upper) [ 1..45 ] |> fst

let draw (scenario: Scenario) (tau: float) (seed: int64) : Pairs =
    Copula.ofTau tau [] Family.clayton
    |> Result.bind (Simulation.run scenario seed)
    |> ok

let scenario: Scenario =
    { Simulation.defaults with
        Pairs = 150
        Censoring = 0.2
    }

let fitWith (margin: Margin option) (pairs: Pairs) : FitResult =
    ok (
        Fit.run
            { Settings.defaults with
                Margins = margin
            }
            Family.clayton
            pairs
    )

let theta (fit: FitResult) : float = (snd fit.Parameters.Head).Value

let rectangle (theta: float) (a: float, b: float) (c: float, d: float) : float =
    cdf theta a c - cdf theta a d - cdf theta b c + cdf theta b d
