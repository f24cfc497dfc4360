/// The likelihood ratio of a family within a larger one (Yilmaz 2009, 2.1, 3.2 and 4.2).
module internal Copula.Model.Embedding

/// Climbs from the fitted family. Toward the lower Fréchet bound the powers of a generator put mass on a curve, where
/// a small sample's likelihood has no maximum; so a parameter of either sign may fall only a little below its estimate.
let private enlarge (sample: FittedSample) : Solution * Enlarged.Larger =
    let smaller = sample.Solution
    let larger = Enlarged.among smaller.Setup.Dimension smaller.Family |> Result.defaultWith Fail.badInput

    // A family without parameters has no link, so the larger one gets none.
    let setup = if smaller.HasLink then smaller.Setup else { smaller.Setup with Dependence = [||] }
    let whole = setup.Likelihood larger.Family
    let added = Array.skip smaller.Unknowns.Length whole.Unknowns
    let likelihood = { whole with Unknowns = Array.append smaller.Unknowns added }

    for first in Array.truncate 1 smaller.OfCopula do
        if System.Double.IsInfinity smaller.Family.Parameters.Head.Lower then
            likelihood.Unknowns[first] <- { likelihood.Unknowns[first] with Lower = 2.0 * min 0.0 smaller.Working[0] - 5.0 }

    let climb (values: float[]) : Maximum =
        Maximiser.climb likelihood { smaller.Point with Dense = Array.append smaller.Point.Dense values }

    // In large clusters the likelihood can rise from the null value too steeply to be followed.
    let top =
        match climb larger.Null with
        | top when top.IsReached || setup.Dimension = 2 -> top
        | _ -> climb (Array.map2 (fun value (unknown: Unknown) -> value + 0.1 * (unknown.Start - value)) larger.Null added)

    if not top.IsReached then
        Fail.noEstimate $"The larger family ({larger.Family.Name}) could not be fitted."

    { smaller.At top with
        Setup = setup
        Family = larger.Family
        Likelihood = likelihood
    },
    larger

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
