/// The distance of the estimate of Kendall's distribution K(v) from the family's (Yilmaz 2009, 1.76 to 1.87).
module internal Copula.Model.KendallTest

open System
open Copula.Model.LogScale

/// The family's K at 0, 1/n, …, 1. Any extreme-value family has K = v − (1 − τ) v log v (Ghoudi, Khoudraji and
/// Rivest 1998).
let private distribution (sample: FittedSample) (grid: float[]) : float[] =
    let family = sample.Family

    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        [| x[0] + exp ((family.Derived p).LogLambda(log x[0])) |]

    let values =
        if sample.Family.IsArchimedean then
            sample.Family.Kernels.Map(build, [| grid |], sample.Solution.Theta)[0]
        else
            let tau = Measures.tau sample.Family sample.Solution.Theta
            grid |> Array.map (fun v -> v - (1.0 - tau) * v * log v)

    values[0] <- 0.0
    values[values.Length - 1] <- 1.0
    values

/// What the estimate tends to when follow-up ends with the margins at a and b: 1 − Pr(V > v, S1 ≥ a, S2 ≥ b).
/// That is K(v), plus the mass above v that lies beyond either end, less that beyond both. Beyond a margin's level s,
/// the mass above v < s is s − v + (φ(v) − φ(s))/φ′(v), by Wang's (2010) Corollary 1; beyond both, s is C(a, b).
let private withinFollowUp (sample: FittedSample) (grid: float[]) : float[] =
    let family = sample.Family

    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        let derived = family.Derived p[2..]
        let phi, v = derived.Generator.LogPhi, x[0] + 1e-12
        let lambda = exp (derived.LogLambda(log v))

        let beyond (logS: Formula) : Formula =
            Formula.ifNegative
                (v - exp logS)
                (exp logS - v + lambda * Formula.expm1 (phi logS - phi (log v)))
                (Formula.constant 0.0)

        [|
            v + lambda + beyond p[0] + beyond p[1]
            - beyond (derived.Generator.LogInverse(logAddExp (phi p[0]) (phi p[1])))
        |]

    let ranks = sample.Joint.Ranks

    let ends =
        [|
            for fit in [ ranks.First; ranks.Second ] -> log (max 1e-13 (Array.last fit.Survival))
        |]

    let values =
        sample.Family.Kernels.Map(build, [| grid |], Array.append ends sample.Solution.Theta)[0]

    values[values.Length - 1] <- 1.0
    values

let private curves (sample: FittedSample) : float[] * float[] =
    let n = float sample.Pairs.Count
    let grid = Vectors.tabulate (sample.Pairs.Count + 1) (fun i -> float i / n)

    KendallProcess.estimate sample.Joint,
    (if sample.IsCensored && not sample.IsPublished then
         withinFollowUp sample grid
     else
         distribution sample grid)

/// The first multiple of 1/n from which the two curves are compared.
let private start (sample: FittedSample) : int =
    if sample.IsCensored && sample.IsPublished then
        KendallProcess.firstIdentified sample.Joint.Ranks
    else
        0

/// v/(1 − v) halfway from i/n to the next multiple.
let private earlyWeight (n: int) (i: int) : float = (float i + 0.5) / (float (n - i) - 0.5)

/// Genest, Quessy and Rémillard's Sn = n ∫ (Kn − K)² dK, where Kn is level between multiples of 1/n. Under
/// censoring, as published, Wang and Wells's ∫ (Kn − K)² dv from ξ to 1. Ours weights that by n v/(1 − v): at small v
/// few are left at risk, and the noise of Dabrowska's estimate there would swamp any misfit.
let private distance (sample: FittedSample) : float =
    let estimate, model = curves sample

    let n, isCensored, isPublished =
        sample.Pairs.Count, sample.IsCensored, sample.IsPublished

    let mutable sum = 0.0

    for i in start sample .. n - 1 do
        let before, after = model[i] - estimate[i], model[i + 1] - estimate[i]

        let width =
            if not isCensored then float n * (after - before)
            elif isPublished then 1.0 / float n
            else earlyWeight n i

        sum <- sum + width * (before * before + before * after + after * after)

    sum / 3.0

/// Heavy ties move the estimate from the family's K by more than most misfits do. So the family's mass is put in the
/// same cells as the data's, and only the difference of the two masses is summed over the cells above each v.
let private distanceOnGrid (sample: FittedSample) : float =
    let joint, n = sample.Joint, sample.Pairs.Count
    let first, second = joint.Ranks.First.Survival, joint.Ranks.Second.Survival

    let family = sample.Family

    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        let side (m: int) : Side =
            Side.Below(log (x[m] * (1.0 - 1e-12) + 1e-100))

        [| exp (Mass.logOf family p (side 0) (side 1)) |]

    let corners =
        [|
            first |> Array.collect (Array.create second.Length)
            Array.concat (Array.create first.Length second)
        |]

    let model = sample.Family.Kernels.Map(build, corners, sample.Solution.Theta)[0]

    let rows, masses = Array.ofSeq joint.Rows, Array.zeroCreate<float>(n + 1)

    let gap (k: int) (l: int) : float =
        rows[k][l] - model[k * second.Length + l]

    for k in 1 .. first.Length - 1 do
        for l in 1 .. second.Length - 1 do
            let index = Math.Clamp(int (float n * rows[k][l] + (1.0 - 1e-7)), 0, n)
            masses[index] <- masses[index] + gap (k - 1) (l - 1) - gap (k - 1) l - gap k (l - 1) + gap k l

    let above = Array.scanBack (+) masses 0.0

    Seq.init n (fun i -> (if sample.IsCensored then earlyWeight n i else 1.0) * above[i] * above[i])
    |> Seq.sum

let private statistic (sample: FittedSample) : float =
    if sample.IsCoarse && not sample.IsPublished then
        distanceOnGrid sample
    else
        distance sample

let private details (sample: FittedSample) : (string * float) list =
    let estimate, model = curves sample
    let n, from = sample.Pairs.Count, start sample

    let largest =
        (0.0, [ from .. n - 1 ])
        ||> List.fold (fun most i ->
            max most (Math.Max(abs (model[i] - estimate[i]), abs (model[i + 1] - estimate[i]))))

    [
        "tn", sqrt (float n) * largest
        if sample.IsCensored && sample.IsPublished then
            "xi", float from / float n
    ]

let private obstacle (settings: Settings) (family: Family) (pairs: Pairs) : string option =
    if family.IsArchimedean || not (Family.isExtremeValue family) then
        RankTests.needsGenerator settings family pairs
    elif settings.Tests |> Option.exists (List.contains Test.Kendall) then
        RankTests.needsUncensored settings family pairs
    else
        Some "for an extreme-value family it runs only when `Tests` names it"

/// It sees misfits that lie between the rival families, so it counts for more than the other rank tests.
let test: Statistic =
    Statistic.upper "kendall" (statistic >> Ok)
    |> Statistic.unless obstacle
    |> Statistic.withDetails details
    |> Statistic.weighted 4.0
    |> Statistic.describedAs
        "the distance of Kendall's distribution from the family's (Genest, Quessy and Rémillard 2006; under censoring, Wang and Wells 2000)"
