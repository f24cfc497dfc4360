/// The main job: fit several families, test each, and say which describes the data.
module Copula.Model.Check

let private attempt
    (setup: Setup)
    (entries: (Test * Family) list)
    (stage: string)
    (nullModel: Lazy<Solution>)
    : ((Test * Family) * Result<Battery.Outcome, string>) list =
    let obstacles =
        entries
        |> List.map (fun (test, family) -> (TestCatalogue.procedureOf test).Obstacle(setup, family))

    let applying =
        List.zip entries obstacles
        |> List.filter (snd >> Option.isNone)
        |> List.map fst
        |> Array.ofList

    let outcomes =
        if applying.Length = 0 then
            [||]
        else
            Battery.run stage (Battery.grouping nullModel.Value) applying nullModel.Value

    (entries, obstacles)
    ||> List.map2 (fun entry obstacle ->
        match obstacle with
        | Some reason -> entry, Error reason
        | None ->
            entry,
            outcomes[Array.findIndex ((=) entry) applying]
            |> Result.mapError (fun problem -> problem.Message.TrimEnd '.'))

/// Replicates whose fit failed have no statistic at all, and are no part of the calibration.
let private calibrated (outcomes: Battery.Outcome list) : float option =
    if outcomes.IsEmpty then
        None
    else
        let isUsable (i: int) : bool =
            i = 0 || outcomes |> List.exists (fun outcome -> outcome.Replicates[i - 1].IsOk)

        let usable = Vectors.indicesWhere (outcomes.Head.Replicates.Length + 1) isUsable

        [
            for outcome in outcomes -> outcome.Test, Vectors.gather usable outcome.PValues
        ]
        |> PValues.evidence
        |> PValues.amongAll Upper
        |> Array.tryHead

let private judge
    (solution: Solution)
    (attempts: ((Test * Family) * Result<Battery.Outcome, string>) list)
    : FamilyResult =
    let fit = Fit.describe solution
    let outcomes = attempts |> List.choose (snd >> Result.toOption)

    let pValue =
        calibrated (outcomes |> List.filter (fun outcome -> outcome.Test <> Test.Independence))

    {
        Fit = fit
        Tests = outcomes |> List.map (Battery.result fit)
        LeftOut =
            attempts
            |> List.choose (function
                | (test, _), Error reason -> Some(test, reason)
                | _ -> None)
        PValue = pValue
        Rejected = pValue |> Option.exists (fun value -> value <= fit.Settings.Alpha)
    }

/// Vuong's statistic, with the first stage in its variance. Akaike's penalty is left out: beside a larger family that
/// fits almost alike the spread is tiny, and the penalty alone would look significant.
let private compare (best: FitResult) (other: FitResult) : Comparison =
    let influence (fit: FitResult) : float[] =
        Covariance.logLikelihoodInfluence fit.Model.Solution

    let differences = Array.map2 (-) (influence best) (influence other)

    let spread =
        sqrt (
            float differences.Length
            * MathNet.Numerics.Statistics.ArrayStatistics.Variance differences
        )

    let statistic =
        if spread > 1e-6 then
            (best.LogLikelihood - other.LogLikelihood) / spread
        else
            0.0

    {
        Family = other.Family
        AicDifference = other.Aic - best.Aic
        Statistic = statistic
        PValue = Special.normalPValue statistic
    }

/// For some misfits one test has more power than the verdict, so a test that alone would reject is pointed out.
let private dissent (settings: Settings) (best: FamilyResult) : string list =
    [
        for test in best.Tests do
            if test.Test <> Test.Independence && test.PValue <= settings.Alpha then
                $"The {TestCatalogue.nameOf test.Test} test alone would reject {best.Fit.Family.Name} (p = {Text.rounded test.PValue}). Among several tests that can be chance, but for some misfits one test has more power than the verdict."
    ]

let private conclude
    (settings: Settings)
    (results: FamilyResult list)
    (failures: (Family * string) list)
    : CheckResult =
    let ranked = results |> List.sortBy _.Fit.Aic
    let standing = ranked |> List.filter (_.Rejected >> not)

    let result =
        {
            Families = ranked
            Failures = failures
            Best = List.tryHead standing
            Comparisons =
                standing
                |> List.skip (min 1 standing.Length)
                |> List.map (fun other -> compare standing.Head.Fit other.Fit)
            Verdict = []
            Warnings =
                List.distinct
                    [
                        for family in ranked do
                            yield! family.Fit.Warnings
                            yield! family.Tests |> List.collect _.Warnings

                            if family.PValue.IsNone then
                                $"{family.Fit.Family.Name} has no p-value, because no test of fit could be run on it."
                        yield! standing |> List.truncate 1 |> List.collect (dissent settings)
                        for family, cause in failures do
                            $"{family.Name} is left out. {cause}"
                        if 1.0 / float (settings.Bootstrap + 1) > settings.Alpha then
                            $"With {settings.Bootstrap} replicates no p-value can reach {Text.number settings.Alpha}, so nothing can be rejected."
                    ]
        }

    { result with
        Verdict = Verdict.sentences settings result
    }

/// Fits each family, runs the tests on one set of replicates for each, and gives a verdict.
let run (settings: Settings) (families: Family list) (pairs: Pairs) : Result<CheckResult, Problem> =
    Fail.catch (fun () ->
        if
            families.IsEmpty
            || (families |> List.distinctBy _.Name).Length < families.Length
        then
            Fail.badInput "A check needs at least one family, and no two of the same name."

        FisherZ.requireImputations settings
        let setup = Setup.prepare (Plan.make settings pairs) pairs

        let fits =
            families
            |> List.map (fun family -> family, Fail.catch (fun () -> Fit.solve family setup))

        let solutions = fits |> List.choose (snd >> Result.toOption)

        let problems =
            fits
            |> List.choose (function
                | family, Error problem -> Some(family, problem)
                | _ -> None)

        for _, problem in
            problems
            |> List.filter (fun (_, problem) -> problem.IsBadInput || solutions.IsEmpty) do
            raise (ProblemException problem)

        // Every family is tested against independence on the same replicates.
        let ofIndependence, ofFit =
            defaultArg settings.Tests Test.usual
            |> List.distinct
            |> List.partition ((=) Test.Independence)

        let entries = List.allPairs ofIndependence (solutions |> List.map _.Family)

        let independence =
            attempt setup entries "independence" (lazy (Fit.solve Family.independence setup))

        let one (solution: Solution) : FamilyResult =
            let family = solution.Family

            attempt setup [ for test in ofFit -> test, family ] family.Name (lazy solution)
            @ (independence |> List.filter (fun ((_, own), _) -> own = family))
            |> judge solution

        conclude settings (List.map one solutions) [ for family, problem in problems -> family, problem.Message ])

/// One row a family: family, tau, lower, upper, logLikelihood, aic and pValue.
let toFrame (check: CheckResult) : Deedle.Frame<int, string> =
    let numbers (pick: FamilyResult -> float option) : Column =
        Numbers [| for family in check.Families -> defaultArg (pick family) nan |]

    Table.ofColumns
        [
            "family", Texts [| for family in check.Families -> family.Fit.Family.Name |]
            "tau", numbers (_.Fit.Tau.Value >> Some)
            "lower", numbers _.Fit.Tau.Lower
            "upper", numbers _.Fit.Tau.Upper
            "logLikelihood", numbers (_.Fit.LogLikelihood >> Some)
            "aic", numbers (_.Fit.Aic >> Some)
            "pValue", numbers _.PValue
        ]
    |> Table.toFrame
