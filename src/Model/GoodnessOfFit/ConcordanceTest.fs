/// The test of Emura, Lin and Wang (2010): if the family is right, the weighted and the unweighted concordance
/// equations have the same root.
module internal Copula.Model.ConcordanceTest

open MathNet.Numerics.Distributions

/// The scale on which the estimates are compared, and its slope. Ours is Kendall's tau. The paper's is the log of the
/// distance from independence, or for Clayton of the cross ratio.
let private scale (case: Case) (theta: float) : float[] =
    if case.IsPublished then
        let origin =
            if Shih.isClayton case.Family then
                -1.0
            else
                case.Family.Independence |> Option.fold (fun _ values -> values[0]) 0.0

        if theta <= origin then
            Fail.noEstimate
                "A concordance estimate shows no positive dependence, so the published log scale fails. Use `Conventions = calibrated`."

        [| log (theta - origin); 1.0 / (theta - origin) |]
    else
        Measures.tauWithGradient case.Family [| theta |]

let private solve (case: Case) (guess: float) (joint: Joint) : float * float =
    (Concordance.equations case.Settings case.Family joint).Solve guess

let private estimates (case: Case) : float * float =
    solve case case.Solution.Theta[0] case.Joint.Value

let private difference (case: Case) (weighted: float, unweighted: float) : float =
    (scale case weighted)[0] - (scale case unweighted)[0]

let private details (weighted: float, unweighted: float) : (string * float) list =
    [ "weighted", weighted; "unweighted", unweighted ]

/// The jackknife of the paper's 2.4. Uncensored pairs also get the variance of its Theorem 1.
let private asymptotic (case: Case) : LargeSample =
    let joint, roots = case.Joint.Value, estimates case
    let gap, weighted = difference case roots, fst roots

    let error, deletions =
        joint.Ranks
        |> Jackknife.standardError case.Settings.Execution case.Random (fun ranks ->
            difference case (solve case weighted (Joint(ranks, case.IsPublished))))

    let isGrouped = deletions < case.Pairs.Count

    let isOnBound (theta: float) : bool =
        theta <= case.Family.Lower[0] || theta >= case.Family.Upper[0]

    let z = if gap = 0.0 then 0.0 else gap / error

    if not (System.Double.IsFinite z) then
        Fail.noEstimate "The jackknife found no variance. Use `Reference = bootstrap`."

    let analytic =
        if case.IsCensored then
            nan
        else
            sqrt (ConcordanceEquations.analyticVariance case.Family weighted joint)
            * abs ((scale case weighted)[1])

    {
        Statistic = z
        PValue =
            if isGrouped then
                2.0 * StudentT.CDF(0.0, 1.0, float (deletions - 1), -(abs z))
            else
                Special.normalPValue z
        Details =
            [
                yield! details roots
                "difference", gap
                "standardError", error
                if isGrouped then
                    "jackknifeGroups", float deletions
                if not case.IsCensored then
                    "analyticStandardError", analytic
            ]
        Warnings =
            [
                if isOnBound weighted || isOnBound (snd roots) then
                    "A concordance estimate is at an end of the family's range, where the normal reference does not hold. Use the bootstrap."
                if not case.IsCensored && not (analytic >= 0.0) then
                    "The analytic variance is negative on these data, so it has no standard error."
                elif not case.IsCensored && not (Shih.isClayton case.Family) then
                    "The analytic standard error ignores that the joint survival function was estimated, so it can be far too small. The p-value rests on the jackknife's."
            ]
    }

let procedure: Procedure =
    {
        Obstacle =
            fun setup family ->
                RankTests.needsGenerator true setup family
                |> Option.orElse (Concordance.obstacle family)
        // It solves two equations over the grid: 500 distinct event times in each member.
        TooSlow = RankTests.slowAbove 250_000.0
        Tail = Both
        Statistic = fun case -> difference case (estimates case)
        Details = estimates >> details
        Asymptotic = Some asymptotic
        IsLikelihoodRatio = false
    }
