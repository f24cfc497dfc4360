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

    /// The mean factor by which a first stage inflates the variances of the tested coefficients. Dividing by it gives
    /// a pseudo-likelihood ratio the mean of a chi-squared (Rao and Scott 1984).
    let private inflation (solution: Solution) : float =
        let setup = solution.Setup

        let tested =
            Array.init (setup.Dependence.Length - 1) (fun k -> Quantity.Dense(setup.CopulaOffset + 1 + k))

        let alone =
            { solution with
                Setup =
                    { setup with
                        Held = [||]
                        Margins = setup.Margins |> Array.map (fun part -> { part with PlugIn = None })
                    }
            }

        if solution.Plan.Method = Method.TwoStage then
            Dense.inverse (Covariance.matrix alone tested)
            |> Option.map (fun inverse ->
                Array.map2 Vectors.dot inverse (Covariance.matrix solution tested)
                |> Array.average)
            |> Option.filter Double.IsFinite
            |> Option.defaultValue 1.0
        else
            1.0

    /// A likelihood ratio, because Wald's statistic falls to zero as one level approaches independence.
    let test (solution: Solution) : Result<DependenceTest, Problem> =
        Fail.catch (fun () ->
            let constant =
                { solution.Setup with
                    Dependence = [||]
                    DependenceCentres = [||]
                }
                |> Estimation.solve None solution.Family

            let ratio = max 0.0 (2.0 * (solution.Value - constant.Value)) / inflation solution
            let degrees = solution.Setup.Dependence.Length - 1

            {
                Statistic = ratio
                DegreesOfFreedom = degrees
                PValue = Special.chiSquaredTail (float degrees) ratio
            })
