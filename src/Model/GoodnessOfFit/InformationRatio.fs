/// White's (1982) idea: under the model, the summed squared scores V equal minus the summed second derivatives H.
/// The statistic is the mean of the diagonal of H⁻¹V over the copula's parameters, which is then near 1.
module internal Copula.Model.InformationRatio

let private statistic (sample: FittedSample) : float =
    let solution = sample.Solution
    let parameters = solution.OfCopula

    // A weighted score has its weight once, and so must its square.
    let scores =
        (Term.scores sample.Pairs.Count solution.Terms solution.Point parameters, sample.Pairs.Weights)
        ||> Option.fold (fun all weights ->
            all |> Array.map (Array.map2 (fun weight score -> score / sqrt weight) weights))

    let information =
        Dense.select parameters (Term.derivatives solution.Terms solution.Point).Information

    // On a boundary the likelihood can curve upward. The ratio has then grown without limit.
    match Dense.inverse information with
    | Some inverse ->
        Array.init parameters.Length (fun k -> Vectors.dot inverse[k] (scores |> Array.map (Vectors.dot scores[k])))
        |> Array.average
    | None -> infinity

/// It is seldom the strongest test, but it sees dependence that varies from pair to pair, which the others all miss.
let test: Statistic =
    Statistic.twoSided "information-ratio" (statistic >> Ok)
    |> Statistic.unless (fun _ family _ ->
        if family.Size = 0 then
            Some "the family has no parameter"
        else
            None)
    |> Statistic.unless LikelihoodRatio.needsLikelihood
    |> Statistic.weighted 6.0
    |> Statistic.describedAs "the ratio of two estimates of the information (after White 1982)"
