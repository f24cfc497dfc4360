/// The copula of a t pair with correlation −1 < θ < 1 and δ degrees of freedom (Demarta and McNeil 2005).
module internal Copula.Model.Families.StudentT

open Copula.Model

let private shape (theta: Formula) (delta: Formula) : LogProbabilities =
    let s = Student.quantileOfLog delta
    let residual (u: Formula) (v: Formula) : Formula = Student.residual theta (s u) (s v)

    {
        Below = fun u v -> Student.logJointCdf delta theta (s u) (s v)
        Across = fun u v -> Student.logJointCdf delta -theta (s u) -(s v)
        BelowGiven = fun u v -> Student.logCdf (delta + 1.0) (residual u v)
        AboveGiven = fun u v -> Student.logCdf (delta + 1.0) -(residual u v)
        Density =
            fun u v ->
                Student.logJointDensity delta theta (s u) (s v)
                - Student.logDensity delta (s u)
                - Student.logDensity delta (s v)
    }

let private quantile (theta: Formula) (delta: Formula) (logU: Formula) (logW: Formula) : Formula =
    Student.ofResidual theta (Student.quantileOfLog delta logU) (Student.quantileOfLog (delta + 1.0) logW)
    |> Student.logCdf delta

let private tails (theta: float) (delta: float) : float * float =
    let tail =
        MathNet.Numerics.SpecialFunctions.BetaRegularized(0.5 * (delta + 1.0), 0.5, 0.5 * (1.0 + theta))

    tail, tail

/// For data without heavy tails the likelihood rises all the way to the Gaussian, so the search stops next to it.
let family: Family =
    Family.ofLogProbabilities "t" [ Parameter.between "theta" -1.0 1.0; Parameter.above "delta" 0.5 ] (fun p ->
        shape p[0] p[1])
    |> Family.withRadialSymmetry
    |> Family.withTau (fun p -> Normal.kendallTau p[0])
    |> Family.withTails (fun p -> tails p[0] p[1])
    |> Family.withOppositeTails (fun p -> tails -p[0] p[1])
    |> Family.withConditionalQuantile (fun p -> quantile p[0] p[1])
    |> Family.searchedWithin "delta" 0.5 1000.0
    |> Family.startedAt "delta" [ 4.0 ]
