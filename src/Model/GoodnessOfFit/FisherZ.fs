/// Wang's (2010) test: Fisher's z of the correlation of U and V, which an Archimedean copula makes independent.
module internal Copula.Model.FisherZ

open System
open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics

let requireImputations (settings: Settings) : unit =
    if settings.Imputations < 2 || settings.Imputations > 100_000 then
        Fail.badInput $"`Imputations` must be from 2 to 100000, not {settings.Imputations}."

/// Pearson's correlation over the pairs that have a U.
let private correlation (u: float[]) (v: float[]) : float =
    let mutable count = 0.0
    let mutable sumU = 0.0
    let mutable sumV = 0.0
    let mutable squaresU = 0.0
    let mutable squaresV = 0.0
    let mutable products = 0.0

    for i in 0 .. u.Length - 1 do
        if not (Double.IsNaN u[i]) then
            count <- count + 1.0
            sumU <- sumU + u[i]
            sumV <- sumV + v[i]
            squaresU <- squaresU + u[i] * u[i]
            squaresV <- squaresV + v[i] * v[i]
            products <- products + u[i] * v[i]

    let ofU, ofV = squaresU - sumU * sumU / count, squaresV - sumV * sumV / count
    let value = (products - sumU * sumV / count) / sqrt (ofU * ofV)

    if not (min ofU ofV > 1e-10 * count && abs value < 1.0 - 1e-9) then
        Fail.noEstimate "U and V have too few distinct values to be correlated."

    value

/// The parameters, and the tau that they come from if they are not the fit's.
let private parameters (sample: FittedSample) : float[] * float option =
    if sample.IsPublished && sample.Family.Size = 1 then
        let theta, tau = TauInversion.published sample.Family 1.0 sample.Joint.Ranks
        [| theta |], Some tau
    else
        sample.Solution.Theta, None

/// The correlation in each imputation: for the first member's U as published, and else for each member's.
let private correlations (theta: float[]) (sample: FittedSample) : float[][] =
    let draw =
        Imputation.sampler sample.Family theta (sample.IsPublished && sample.IsCensored) sample.Joint

    Array.init (if sample.IsCensored then sample.Settings.Imputations else 1) (fun _ ->
        let completed = draw sample.Random
        Array.init (if sample.IsPublished then 1 else 2) (fun m -> correlation completed.U[m] completed.V))
    |> Array.transpose

/// Rubin's (1987) statistic and its degrees of freedom. Without imputation that is √n z, with infinitely many.
let private rubin (pairs: int) (correlations: float[]) : float * float =
    let z, m = Array.map Math.Atanh correlations, float correlations.Length

    let between =
        if m > 1.0 then
            (1.0 + 1.0 / m) * ArrayStatistics.Variance z
        else
            0.0

    let total = between + 1.0 / float pairs

    Vectors.mean z / sqrt total,
    (if between > 0.0 then
         (m - 1.0) * (total / between) ** 2.0
     else
         infinity)

/// The two members' U sum to about 1, so most of the noise in their z cancels in the mean, and the misfit does not.
let private statistic (sample: FittedSample) : float =
    let byMember = correlations (fst (parameters sample)) sample

    if sample.IsPublished then
        fst (rubin sample.Pairs.Count byMember[0])
    else
        sqrt (float sample.Pairs.Count)
        * (Array.concat byMember |> Array.averageBy Math.Atanh)

let private describe (sample: FittedSample) : float[][] * (string * float) list =
    let theta, tau = parameters sample
    let byMember = correlations theta sample

    byMember,
    [
        "tau", tau |> Option.defaultWith (fun () -> Measures.tau sample.Family theta)
        yield! List.zip (sample.Family.Parameters |> List.map _.Name) (List.ofArray theta)
        "correlation", Array.average (Array.concat byMember)
        if sample.IsCensored then
            "imputations", float byMember[0].Length
    ]

/// The mean of the members' z has no known variance. Their root mean square has the distribution of either one's size.
let private asymptotic (sample: FittedSample) : LargeSample =
    let byMember, details = describe sample

    let statistics, degrees =
        byMember |> Array.map (rubin sample.Pairs.Count) |> Array.unzip

    let freedom = Array.min degrees

    let value =
        if sample.IsPublished then
            statistics[0]
        else
            sqrt (statistics |> Array.averageBy (fun t -> t * t))

    {
        Statistic = value
        PValue =
            if freedom > 1e7 then
                Special.normalPValue value
            else
                2.0 * StudentT.CDF(0.0, 1.0, freedom, -(abs value))
        Details =
            details
            @ [
                if Double.IsFinite freedom then
                    "degreesOfFreedom", freedom
            ]
        Warnings =
            [
                "The asymptotic p-value ignores that the copula and the margins were estimated, so its level is only rough and its power is low. The bootstrap allows for that."
            ]
    }

let test: Statistic =
    Statistic.twoSided "fisher-z" (statistic >> Ok)
    |> Statistic.unless RankTests.needsGenerator
    |> Statistic.withDetails (describe >> snd)
    |> Statistic.withAsymptotic asymptotic
    |> Statistic.describedAs "the correlation of two transforms that the family makes independent (Wang 2010)"
