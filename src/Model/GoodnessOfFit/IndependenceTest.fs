/// The likelihood ratio of a family against independence (Yilmaz 2009, 2.3.1). Its null model is independence.
module internal Copula.Model.IndependenceTest

/// Under the null the maximum is at or near independence, so the search starts there where it can. With
/// more than one parameter independence can lie on a ridge, where a search would stay.
let private alternative (sample: FittedSample) : Solution =
    let family, setup = sample.Family, sample.Solution.Setup

    let hint =
        family.Independence
        |> Option.filter (fun _ -> setup.Dependence.Length = 0 && family.IsArchimedean && family.Size = 1)

    Estimation.solve hint family setup

let private asymptotic (sample: FittedSample) : LargeSample =
    match sample.Family.Independence with
    | Some values when sample.Solution.Setup.Dependence.Length = 0 ->
        LikelihoodRatio.asymptotic sample.Solution (alternative sample) values []
    | _ ->
        Fail.badInput
            $"Independence is only a limit of this {sample.Family.Name} model, so the test has no asymptotic p-value. Use the bootstrap."

let test: Statistic =
    Statistic.likelihoodRatio "independence" (fun sample ->
        Ok(LikelihoodRatio.statistic sample.Solution (alternative sample)))
    |> Statistic.unless (fun _ family _ ->
        if family.Size = 0 then
            Some "the family is independence itself"
        else
            None)
    |> Statistic.unless LikelihoodRatio.needsLikelihood
    |> Statistic.withDetails (fun sample -> [ "logLikelihood", sample.LogLikelihood ])
    |> Statistic.withAsymptotic asymptotic
    |> Statistic.describedAs "the likelihood ratio against independence"
