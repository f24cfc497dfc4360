/// Simulation studies: the size and power of tests, and the bias and coverage of estimates.
module Copula.Model.Study

open System

/// 1,000 samples from this copula, to which its own family is fitted with the default settings.
let cell (scenario: Scenario) (truth: Copula) : StudyCell =
    {
        Truth = truth
        Scenario = scenario
        NullFamily = truth.Family
        Settings = Settings.defaults
        Samples = 1000
        WarpSpeed = false
        At = []
        TrueTheta = false
    }

let private sampleRefusal (samples: int) : bool * string =
    samples < 2 || samples > 10_000_000, $"The samples must be from 2 to 10000000, not {samples}."

let private refusals (cell: StudyCell) : (bool * string) list =
    let settings = cell.Settings

    [
        sampleRefusal cell.Samples
        cell.WarpSpeed && settings.Reference <> Reference.Bootstrap, "Warp speed needs the bootstrap reference."
        cell.At
        |> List.exists (fun (t1, t2) -> not (t1 > 0.0 && t2 > 0.0 && Double.IsFinite t2)),
        "The times at which to estimate a probability must be positive."
        (cell.TrueTheta || not cell.At.IsEmpty)
        && (cell.Scenario.Dependence.IsSome || settings.Truncate.IsSome),
        "`At` and `TrueTheta` need one copula for all the pairs, so they do not go with `Dependence` or `Truncate`."
        settings.Truncate.IsSome && not cell.Truth.Family.Spec.HasDensity,
        "`Truncate` needs a true family with a density."
        cell.TrueTheta
        && not (
            cell.IsNullTrue
            && cell.NullFamily.Size > 0
            && settings.Method <> Some Method.TauInversion
        ),
        "The true theta can be tested only where the true family is fitted by likelihood."
        for test in cell.Tests do
            let procedure = TestCatalogue.procedureOf test

            (settings.Reference = Reference.Asymptotic && procedure.Asymptotic.IsNone)
            || (settings.Reference = Reference.ScaledChiSquared
                && not procedure.IsLikelihoodRatio),
            $"The {Test.name test} test does not have this reference. Name the tests that do, or use the bootstrap."
    ]

let private requireSensible (cell: StudyCell) : unit =
    FisherZ.requireImputations cell.Settings
    TestCatalogue.requireNamedApart (defaultArg cell.Settings.Tests [])
    Require.none (refusals cell)

/// Fits one sample, and sees that a test applies to it.
let private rehearse (cell: StudyCell) (pairs: Pairs) (settings: Settings) : unit =
    let setup = Setup.prepare (Plan.make settings pairs) pairs

    let obstacles = cell.Tests |> List.map (Trial.obstacle cell setup)

    if not obstacles.IsEmpty && List.forall Option.isSome obstacles then
        Fail.badInput $"None of the tests applies. For {Test.name cell.Tests.Head}: {obstacles.Head.Value}."

    let solution = Fit.solve cell.NullFamily setup

    if not obstacles.IsEmpty && settings.Reference <> Reference.Asymptotic then
        Bootstrap.sampler solution (Bootstrap.observedStream settings) |> ignore

/// Finds the mistakes in a cell. One sample can be refused by chance, as when it has no events, so it takes twenty
/// in a row to make that a mistake.
let validate (cell: StudyCell) : Result<unit, Problem> =
    Fail.catch (fun () ->
        requireSensible cell
        let draw, stream = Simulation.sampler cell.Scenario cell.Truth, Trial.streams cell

        let rec attempt (i: int) : unit =
            let random = stream i
            let pairs = draw random

            match Fail.catch (fun () -> rehearse cell pairs (Trial.settingsOf cell Execution.defaults random)) with
            | Error(BadInput cause) when i = 19 -> Fail.badInput cause
            | Error(BadInput _) -> attempt (i + 1)
            | _ -> ()

        attempt 0)

/// The outcomes of `count` samples from number `first`, which counts from 0: one row a sample. A sample's
/// outcome does not depend on which others are drawn, so a study can be done in parts.
let outcomes (first: int) (count: int) (cell: StudyCell) : Result<Table, Problem> =
    Fail.catch (fun () ->
        if first < 0 || count < 1 || count > cell.Samples - first then
            Fail.badInput $"The cell has {cell.Samples} samples, so there are not {count} from number {first}."

        requireSensible cell
        let execution = cell.Settings.Execution

        // The threads share a sample's replicates if it has many, and else the samples.
        let hasReplicates =
            not (
                cell.WarpSpeed
                || cell.Tests.IsEmpty
                || cell.Settings.Reference = Reference.Asymptotic
            )

        let single = { execution with Threads = Some 1 }

        let outer, inner =
            if hasReplicates then
                single, execution
            else
                execution, single

        let run = Trial.runner cell (Execution.quiet inner)

        Execution.tracked 1 outer (fun outer -> Execution.map outer "samples" count (fun i -> run (first + i)))
        |> Trial.toTable)

/// The rates and biases in a cell's outcomes.
let summarize (cell: StudyCell) (outcomes: Table list) : CellResult = Summaries.cell cell outcomes

/// Checks every cell, and then runs each.
let run (cells: StudyCell list) : Result<CellResult list, Problem> =
    Fail.catch (fun () ->
        for k, cell in List.indexed cells do
            validate cell
            |> Result.defaultWith (fun problem -> Fail.badInput $"Cell {k + 1}: {problem.Message}")

        [
            for cell in cells -> summarize cell [ Fail.unwrap (outcomes 0 cell.Samples cell) ]
        ])

/// The bias, spread and coverage of any estimator, on data from any sampler. `draw` gets another seed for each sample,
/// and `truths` names the estimates to judge. An Error of `estimate` is counted as a failed sample. Both functions
/// may run on several threads at once.
let ofEstimator
    (execution: Execution)
    (seed: int64)
    (samples: int)
    (truths: (string * float) list)
    (draw: int64 -> 'Data)
    (estimate: 'Data -> Result<Map<string, Estimate>, Problem>)
    : Result<EstimatorResult, Problem> =
    let names = List.map fst truths

    let entries (outcome: Result<Map<string, Estimate>, Problem>) : Trial.Entry list =
        match outcome with
        | Ok estimates ->
            names
            |> List.filter estimates.ContainsKey
            |> List.collect (fun name -> Trial.ofEstimate name estimates[name])
        | Error problem when problem.Message = "" -> Trial.failed Heading.fit (NoEstimate "None was given.")
        | Error problem -> Trial.failed Heading.fit problem

    Fail.catch (fun () ->
        Require.none
            [
                sampleRefusal samples
                truths.IsEmpty, "A study needs the truth of at least one estimate."
                for name, count in List.countBy id names do
                    count > 1, $"'{name}' has more than one truth."
                for name, truth in truths do
                    not (Double.IsFinite truth), $"The truth of '{name}' must be finite, not {Text.number truth}."
            ]

        let outcomes =
            Execution.map execution "samples" samples (fun i ->
                estimate (draw (int64 (RandomStream(seed, int64 i).Bits()))))

        let successes = outcomes |> Array.choose Result.toOption
        let given = successes |> Seq.collect _.Keys |> Seq.distinct |> List.ofSeq

        Require.none
            [
                for name in List.except given names ->
                    successes.Length > 0, $"The estimator never gave '{name}'. It gave: {Text.some given}."
            ]

        outcomes |> Array.map entries |> Trial.toTable |> Summaries.estimator truths)

/// One row a cell: family, tau, n, censoring, nullFamily and failedFits; the verdict's rejectionRate and
/// standardError; tau's bias, standardDeviation and coverage; and each test's rejection rate under its name.
let toFrame (results: CellResult list) : Deedle.Frame<int, string> =
    let numbers (pick: CellResult -> float option) : Column =
        Numbers [| for result in results -> defaultArg (pick result) nan |]

    let ofTau (pick: EstimateSummary -> float option) : Column =
        numbers (fun result -> pick (snd result.Estimates.Head))

    Table.ofColumns
        [
            "family", Texts [| for result in results -> result.Cell.Truth.Family.Name |]
            "tau", ofTau (_.Truth >> Some)
            "n", numbers (_.Cell.Scenario.Pairs >> float >> Some)
            "censoring", numbers (_.Cell.Scenario.Censoring >> Some)
            "nullFamily", Texts [| for result in results -> result.Cell.NullFamily.Name |]
            "failedFits", numbers (_.FailedFits >> float >> Some)
            "rejectionRate", numbers _.RejectionRate
            "standardError", numbers _.StandardError
            "bias", ofTau _.Bias
            "standardDeviation", ofTau _.StandardDeviation
            "coverage", ofTau _.Coverage
            for name in results |> List.collect _.Rejections |> List.map fst |> List.distinct do
                name, numbers (fun result -> (Map result.Rejections).TryFind name |> Option.bind _.RejectionRate)
        ]
    |> Table.toFrame
