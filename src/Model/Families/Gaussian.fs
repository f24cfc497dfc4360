/// The copula of a normal pair with correlation −1 < θ < 1.
module internal Copula.Model.Families.Gaussian

open Copula.Model

let private shape (theta: Formula) : LogProbabilities =
    let z = Normal.quantileOfLog
    let spread = sqrt ((1.0 - theta) * (1.0 + theta))
    let residual (u: Formula) (v: Formula) : Formula = (z v - theta * z u) / spread

    {
        Below = fun u v -> Normal.logJointCdf (z u) (z v) theta
        Across = fun u v -> Normal.logJointCdf (z u) -(z v) -theta
        BelowGiven = fun u v -> Normal.logCdf (residual u v)
        AboveGiven = fun u v -> Normal.logCdf -(residual u v)
        Density = fun u v -> Normal.logDensity (residual u v) - Normal.logDensity (z v) - log spread
    }

let private quantile (theta: Formula) (logU: Formula) (logW: Formula) : Formula =
    Normal.logCdf (
        theta * Normal.quantileOfLog logU
        + sqrt ((1.0 - theta) * (1.0 + theta)) * Normal.quantileOfLog logW
    )

let family: Family =
    Family.ofLogProbabilities "gaussian" [ Parameter.between "theta" -1.0 1.0 ] (fun p -> shape p[0])
    |> Family.withRadialSymmetry
    |> Family.withTau (fun p -> Normal.kendallTau p[0])
    |> Family.withTails (fun _ -> 0.0, 0.0)
    |> Family.withOppositeTails (fun _ -> 0.0, 0.0)
    |> Family.withConditionalQuantile (fun p -> quantile p[0])
    |> Family.withLarger StudentT.family [ "delta", infinity ]
