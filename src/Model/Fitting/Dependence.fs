namespace Copula.Model

open System

/// The dependence of the pairs that have certain covariates.
[<NoEquality; NoComparison>]
type DependenceLevel =
    {
        /// The covariates' values, such as "zygosity=MZ".
        Label: string
        /// How many pairs have exactly these values.
        Pairs: int
        /// Kendall's tau.
        Tau: Estimate
        /// The copula's first parameter.
        Parameter: Estimate
    }

/// The test that the dependence is the same at every level.
type DependenceTest =
    {
        /// The likelihood ratio; in a two-stage fit, scaled for the first stage.
        Statistic: float
        /// The number of coefficients that are tested.
        DegreesOfFreedom: int
        /// From the chi-squared distribution.
        PValue: float
    }

/// A copula parameter that varies with covariates.
module internal Dependence =
    /// The function of a parameter that is linear in the covariates.
    let link (parameter: Parameter) : string =
        let above =
            if parameter.Lower = 0.0 then
                parameter.Name
            else
                $"""{parameter.Name} {if parameter.Lower < 0.0 then "+" else "-"} {Text.number (abs parameter.Lower)}"""

        let below = $"{Text.number parameter.Upper} - {parameter.Name}"

        match Double.IsFinite parameter.Lower, Double.IsFinite parameter.Upper with
        | true, true -> $"log(({above})/({below}))"
        | true, false -> $"log({above})"
        | false, true -> $"-log({below})"
        | false, false -> parameter.Name

    /// A likelihood ratio, because Wald's statistic falls to zero as one level approaches independence.
    let test (solution: Solution) : Result<DependenceTest, Problem> =
        Fail.catch (fun () ->
            let constant =
                { solution.Setup with
                    Dependence = [||]
                    DependenceCentres = [||]
                }
                |> Estimation.solve None solution.Family

            let tested = (solution.Likelihood.At Place.Dependence)[1..]
            let degrees = tested.Length

            let ratio =
                max 0.0 (2.0 * (solution.Value - constant.Value))
                / Covariance.inflation solution tested

            {
                Statistic = ratio
                DegreesOfFreedom = degrees
                PValue = Special.chiSquaredTail (float degrees) ratio
            })
