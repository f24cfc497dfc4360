/// The likelihood ratio of a family within a larger one (Yilmaz 2009, 2.1, 3.2 and 4.2).
module internal Copula.Model.Embedding

/// Climbs from the fitted family. Toward the lower Fréchet bound the powers of a generator put mass on a curve, where
/// a small sample's likelihood has no maximum; so a parameter of either sign may fall only a little below its estimate.
let private enlarge (sample: FittedSample) : Solution * Enlarged.Larger =
    let found =
        Enlarged.among sample.Solution.Setup.Dimension sample.Solution.Family
        |> Result.defaultWith Fail.badInput

    let larger, extra = found.Family, found.Null
    let smaller = sample.Solution

    // A family without parameters has no link, so the larger one gets none.
    let setup =
        if smaller.HasLink then
            smaller.Setup
        else
            { smaller.Setup with Dependence = [||] }

    let added (bounds: float[]) : float[] = bounds[sample.Family.Size ..]
    let lower = Array.append smaller.Lower (added larger.Lower)
    let upper = Array.append smaller.Upper (added larger.Upper)

    if
        sample.Family.Size > 0
        && System.Double.IsInfinity smaller.Family.Parameters.Head.Lower
    then
        lower[setup.CopulaOffset] <- 2.0 * min 0.0 smaller.Working[0] - 5.0

    let terms = setup.Terms larger

    let climb (added: float[]) : Newton.Maximum<Point> =
        JumpSystem.maximize
            setup.JumpStarts
            terms
            lower
            upper
            { smaller.Point with
                Dense = Array.append smaller.Point.Dense added
            }

    // In large clusters the likelihood can rise from the null value too steeply to be followed.
    let maximum =
        match climb extra with
        | found when found.Converged || setup.Dimension = 2 -> found
        | _ -> climb (Array.map2 (fun value typical -> value + 0.1 * (typical - value)) extra (added larger.Typical))

    let solution =
        { smaller with
            Setup = setup
            Family = larger
            Terms = terms
            Point = maximum.Point
            Value = maximum.Value
            Converged = maximum.Converged
            Lower = lower
            Upper = upper
        }

    if not solution.Converged then
        Fail.noEstimate $"The larger family ({larger.Name}) could not be fitted."

    solution, found

let private details (solution: Solution, larger: Enlarged.Larger) : (string * float) list =
    ("logLikelihood", solution.Value) :: larger.Report solution.Theta

let private needsLarger (_: Settings) (family: Family) (_: Pairs) : string option =
    match Enlarged.find family with
    | Ok _ -> None
    | Error reason -> Some reason

let private asymptotic (sample: FittedSample) : LargeSample =
    let solution, larger = enlarge sample
    LikelihoodRatio.asymptotic sample.Solution solution larger.Null (details (solution, larger))

/// It is often the strongest test, and an equal share would cost the verdict much of its power.
let test: Statistic =
    Statistic.likelihoodRatio "embedding" (fun sample ->
        Ok(LikelihoodRatio.statistic sample.Solution (fst (enlarge sample))))
    |> Statistic.unless needsLarger
    |> Statistic.unless LikelihoodRatio.needsLikelihood
    |> Statistic.withDetails (enlarge >> details)
    |> Statistic.withAsymptotic asymptotic
    |> Statistic.weighted 7.0
    |> Statistic.describedAs "the likelihood ratio within a larger family (Yilmaz 2009)"
