/// The test of Emura, Lin and Wang (2010): if the family is right, the weighted and the unweighted concordance
/// equations have the same root.
module internal Copula.Model.ConcordanceTest

open MathNet.Numerics.Distributions

/// The scale on which the estimates are compared, and its slope. Ours is Kendall's tau. The paper's is the log of the
/// distance from independence, or for Clayton of the cross ratio.
let private scale (sample: FittedSample) (theta: float) : float[] =
    if sample.IsPublished then
        let origin =
            if Shih.isClayton sample.Family then
                -1.0
            else
                sample.Family.Independence |> Option.fold (fun _ values -> values[0]) 0.0

        if theta <= origin then
            Fail.noEstimate
                "A concordance estimate shows no positive dependence, so the published log scale fails. Use `Conventions = calibrated`."

        [| log (theta - origin); 1.0 / (theta - origin) |]
    else
        Measures.tauWithGradient sample.Family [| theta |]

let private solve (sample: FittedSample) (guess: float) (joint: Joint) : float * float =
    (Concordance.equations sample.Settings sample.Family joint).Solve guess

/// The sample's ranks, and what makes the corners of those or of some of them.
let private cornersOf (sample: FittedSample) : Ranks * (Ranks -> Joint) =
    match sample.Solution.Setup.Design.Concordance with
    | Some joint -> Ranks.ofTimes sample.Pairs.First.Times sample.Pairs.Second.Times, joint sample.Form.IsGrouped.Value
    | None ->
        sample.Swept.Ranks,
        fun ranks ->
            if obj.ReferenceEquals(ranks, sample.Swept.Ranks) then
                sample.Swept
            else
                Joint(ranks, sample.IsPublished)

let private estimates (sample: FittedSample) : float * float =
    let ranks, joint = cornersOf sample
    solve sample sample.Solution.Theta[0] (joint ranks)

let private difference (sample: FittedSample) (weighted: float, unweighted: float) : float =
    (scale sample weighted)[0] - (scale sample unweighted)[0]

let private details (weighted: float, unweighted: float) : (string * float) list =
    [ "weighted", weighted; "unweighted", unweighted ]

/// The jackknife of the paper's 2.4. Uncensored pairs also get the variance of its Theorem 1.
let private asymptotic (sample: FittedSample) : LargeSample =
    let (observed, joint), roots = cornersOf sample, estimates sample
    let gap, weighted = difference sample roots, fst roots

    let error, deletions =
        observed
        |> Jackknife.standardError sample.Settings.Execution sample.Random (fun ranks ->
            difference sample (solve sample weighted (joint ranks)))

    let isGrouped = deletions < sample.Pairs.Count

    let isOnBound (theta: float) : bool =
        theta <= sample.Family.Lower[0] || theta >= sample.Family.Upper[0]

    let z = if gap = 0.0 then 0.0 else gap / error

    if not (System.Double.IsFinite z) then
        Fail.noEstimate "The jackknife found no variance. Use `Reference = bootstrap`."

    let analytic =
        if sample.IsCensored then
            nan
        else
            sqrt (ConcordanceEquations.analyticVariance sample.Family weighted (joint observed))
            * abs ((scale sample weighted)[1])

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
                if not sample.IsCensored then
                    "analyticStandardError", analytic
            ]
        Warnings =
            [
                if isOnBound weighted || isOnBound (snd roots) then
                    "A concordance estimate is at an end of the family's range, where the normal reference does not hold. Use the bootstrap."
                if not sample.IsCensored && not (analytic >= 0.0) then
                    "The analytic variance is negative on these data, so it has no standard error."
                elif not sample.IsCensored && not (Shih.isClayton sample.Family) then
                    "The analytic standard error ignores that the joint survival function was estimated, so it can be far too small. The p-value rests on the jackknife's."
            ]
    }

let test: Statistic =
    Statistic.twoSided "concordance" (fun sample -> Ok(difference sample (estimates sample)))
    |> Statistic.unless (fun settings family pairs ->
        if (Designs.find pairs.Design).Concordance.IsSome then
            Concordance.designObstacle settings family pairs
        else
            RankTests.needsGenerator settings family pairs)
    |> Statistic.unless (fun _ family _ -> Concordance.obstacle family)
    |> Statistic.withDetails (estimates >> details)
    |> Statistic.withAsymptotic asymptotic
    |> Statistic.describedAs "the difference of two concordance estimates (Emura, Lin and Wang 2010)"
