/// Running one test.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Test

/// Every built-in test.
let all: Test list = TestCatalogue.all

/// The tests that a check runs unless told otherwise.
let usual: Test list = TestCatalogue.usual

/// A test's name on the command line and in JSON.
let name (test: Test) : string = TestCatalogue.nameOf test

/// What a test measures, and its source.
let description (test: Test) : string =
    (TestCatalogue.procedureOf test).Description

/// The built-in test of this name.
let ofName (wanted: string) : Result<Test, Problem> =
    match all |> List.tryFind (name >> Table.sameName wanted) with
    | Some test -> Ok test
    | None -> Error(BadInput $"""'{wanted}' is not one of {all |> List.map name |> String.concat ", "}.""")

let private scaled (result: TestResult) : TestResult =
    let mass, scale =
        PValues.fitScaledChiSquared (Array.ofList result.ReplicateStatistics)

    { result with
        Reference = Reference.ScaledChiSquared
        PValue =
            if result.Statistic = 0.0 then
                1.0
            else
                (1.0 - mass) * Special.chiSquaredTail 1.0 (result.Statistic / scale)
        Details = result.Details @ [ "massAtZero", mass; "scale", scale ]
    }

let private asymptotic (test: Test) (fit: FitResult) (nullModel: Solution) : TestResult =
    let answer =
        (TestCatalogue.procedureOf test).Asymptotic.Value((FittedSample.Observed nullModel).Testing fit.Family)

    {
        Test = test
        Fit = fit
        Statistic = answer.Statistic
        PValue = answer.PValue
        Reference = Reference.Asymptotic
        Replicates = 0
        FailedReplicates = 0
        ReplicateStatistics = []
        Details = answer.Details
        Warnings = answer.Warnings
    }

/// Tests a family. A test that does not apply to the model or the data is an Error that says why.
let run (settings: Settings) (test: Test) (family: Family) (pairs: Pairs) : Result<TestResult, Problem> =
    Settings.running 1 settings (fun settings ->
        FisherZ.requireImputations settings
        TestCatalogue.requireNamedApart [ test ]

        let procedure, setup =
            TestCatalogue.procedureOf test,
            Setup.prepare (Plan.make { settings with Tests = Some [ test ] } pairs) pairs

        procedure.Obstacle(setup, family)
        |> Option.iter (fun reason -> Fail.badInput $"The {name test} test does not apply: {reason}.")

        match settings.Reference with
        | Reference.Asymptotic when procedure.Asymptotic.IsNone ->
            Fail.badInput $"The {name test} test has no asymptotic p-value. Use `Reference = bootstrap`."
        | Reference.ScaledChiSquared when not procedure.IsLikelihoodRatio ->
            Fail.badInput "`Reference = scaled-chi2` is for the embedding and independence tests."
        | _ -> ()

        let solution = Fit.solve family setup
        let fit = Fit.describe solution

        let nullModel =
            if test = Test.Independence then
                Fit.solve Family.independence setup
            else
                solution

        if settings.Reference = Reference.Asymptotic then
            asymptotic test fit nullModel
        else
            // A scaled chi-squared is fitted to all the replicates.
            let isSettled (outcomes: Battery.Outcome list) : bool =
                settings.Reference = Reference.Bootstrap
                && outcomes |> List.forall (Battery.isSettled false)

            let replicate =
                Battery.prepare (FittedSample.Observed nullModel).Form [| test, family |] nullModel

            let result =
                (replicate family.Name isSettled)[0] |> Fail.unwrap |> Battery.result fit

            if settings.Reference = Reference.Bootstrap then
                result
            else
                scaled result)

/// Tests a family with a statistic of your own.
let runWith (settings: Settings) (statistic: Statistic) (family: Family) (pairs: Pairs) : Result<TestResult, Problem> =
    run settings (Test.Of statistic) family pairs
