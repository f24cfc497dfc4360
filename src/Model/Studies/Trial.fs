/// One sample of a cell: drawn, fitted and tested.
module internal Copula.Model.Trial

open System

/// One entry of a sample's row of outcomes.
type Entry =
    | Number of column: string * value: float
    | Note of column: string * text: string

/// Sample i's stream. Cells that differ only in their analysis share their samples; those that differ in the
/// family, tau, size or amount of censoring have independent ones. The hash is FNV-1a.
let streams (cell: StudyCell) : int -> RandomStream =
    let millionths (x: float) : int64 = int64 (Math.Round(1e6 * x))
    let tau = Measures.tau cell.Truth.Family cell.Truth.Theta

    let key =
        $"{cell.Truth.Family.Name} {abs (millionths tau)} {tau < -1e-6} {cell.Scenario.Pairs} {millionths cell.Scenario.Censoring}"
        |> Seq.fold (fun hash letter -> (hash ^^^ uint64 letter) * 0x100000001B3UL) 0xCBF29CE484222325UL

    let seed = int64 (RandomStream(cell.Settings.Seed, int64 key).Bits())
    fun i -> RandomStream(seed, int64 i)

let settingsOf (cell: StudyCell) (execution: Execution) (random: RandomStream) : Settings =
    { cell.Settings with
        Orientation = Some cell.Joins
        Seed = int64 (random.Bits())
        Execution = execution
    }

let failed (subject: string) (problem: Problem) : Entry list =
    [ Note(Heading.failure subject, problem.Message) ]

/// An estimate, and its interval if that has both limits.
let ofEstimate (name: string) (estimate: Estimate) : Entry list =
    [
        Number(Heading.estimate name, estimate.Value)
        match estimate.Lower, estimate.Upper with
        | Some lower, Some upper when not (Double.IsNaN lower || Double.IsNaN upper || Double.IsNaN estimate.Value) ->
            Number(Heading.lower name, lower)
            Number(Heading.upper name, upper)
        | _ -> ()
    ]

let private ofResult (result: TestResult) : Entry list =
    let name = Test.name result.Test

    [
        Number(Heading.statistic name, result.Statistic)
        Number(Heading.pValue name, result.PValue)
        if result.FailedReplicates > 0 then
            Number(Heading.failedReplicates name, float result.FailedReplicates)
    ]

/// Each statistic on the sample and on one replicate.
let private warpSpeed (family: Family) (nullModel: Solution) (tests: Test list) : Entry list =
    let settings = nullModel.Plan.Settings

    let entries, form =
        [| for test in tests -> test, family |], Battery.grouping nullModel

    let observed = Battery.statistics form entries nullModel

    let replicate =
        Bootstrap.run { settings with Bootstrap = 1 } family.Name (Battery.replicate form entries nullModel)
        |> Array.exactlyOne

    [
        for k, name in List.indexed (List.map Test.name tests) do
            // The verdict is formed when the samples are merged, which a later release may do.
            yield Number(Heading.weight name, (TestCatalogue.procedureOf tests[k]).Weight)

            match observed[k], replicate |> Result.bind (fun values -> values[k]) with
            | Error problem, _ -> yield! failed name problem
            | Ok value, Error _ ->
                yield!
                    [
                        Number(Heading.statistic name, value)
                        Number(Heading.failedReplicates name, 1.0)
                    ]
            | Ok value, Ok again ->
                yield! [ Number(Heading.statistic name, value); Number(Heading.replicate name, again) ]
    ]

let private check (fit: FitResult) (tests: Test list) : Entry list =
    let setup =
        { fit.Model.Solution.Setup with
            Setup.Plan.Settings.Tests = Some tests
        }

    match Fail.catch (fun () -> (FamilyTests.run setup (fun _ -> false) [ fit ]).Head) with
    | Error problem -> tests |> List.collect (fun test -> failed (Test.name test) problem)
    | Ok checkedFit ->
        [
            yield! List.collect ofResult checkedFit.Tests
            for test, cause in checkedFit.LeftOut -> Note(Heading.failure (Test.name test), cause + ".")
            for value in Option.toList checkedFit.PValue -> Number(Heading.pValue Heading.verdict, value)
        ]

let private tested (cell: StudyCell) (fit: FitResult) (tests: Test list) : Entry list =
    let solution = fit.Model.Solution
    let settings, family = solution.Plan.Settings, cell.NullFamily

    if cell.WarpSpeed then
        tests
        |> List.groupBy ((=) Test.Independence)
        |> List.collect (fun (isIndependence, group) ->
            Fail.catch (fun () ->
                let nullModel =
                    if isIndependence then
                        Fit.solve Family.independence solution.Setup
                    else
                        solution

                warpSpeed family nullModel group)
            |> Result.defaultWith (fun problem -> group |> List.collect (fun test -> failed (Test.name test) problem)))
    elif settings.Reference = Reference.Bootstrap && not tests.IsEmpty then
        check fit tests
    else
        tests
        |> List.collect (fun test ->
            Test.run settings test family solution.Pairs
            |> Result.map ofResult
            |> Result.defaultWith (failed (Test.name test)))

let private trueTheta (cell: StudyCell) (solution: Solution) : Entry list =
    Fail.catch (fun () ->
        let ratio = Estimands.ratioAtTruth cell.Truth.Theta[0] solution

        [
            Number(Heading.statistic Heading.trueTheta, ratio)
            Number(Heading.pValue Heading.trueTheta, Special.chiSquaredTail 1.0 ratio)
        ])
    |> Result.defaultWith (failed Heading.trueTheta)

/// Why a test is left out.
let obstacle (cell: StudyCell) (setup: Setup) (test: Test) : string option =
    (TestCatalogue.procedureOf test).Obstacle(setup, cell.NullFamily)

let private analyse
    (cell: StudyCell)
    (estimands: Estimands.Estimand list)
    (settings: Settings)
    (pairs: Pairs)
    : Entry list =
    let setup = Setup.prepare (Plan.make settings pairs) pairs
    let solution = Fit.solve cell.NullFamily setup
    let fit = FitAssembly.describe solution

    let obstacles = cell.Tests |> List.map (fun test -> test, obstacle cell setup test)

    // The margins' form costs a second fit, and matters only where an interval misses.
    let misses (estimand: Estimands.Estimand) : bool =
        let estimate = estimand.OfFit fit

        defaultArg estimate.Lower -infinity > estimand.TrueValue
        || defaultArg estimate.Upper infinity < estimand.TrueValue

    [
        if
            not (List.except solution.Setup.Layout.Warnings fit.Warnings).IsEmpty
            || (List.exists misses estimands && (MarginForm.warning fit).IsSome)
        then
            Number(Heading.warned, 1.0)
        for estimand in estimands do
            yield! ofEstimate estimand.Label (estimand.OfFit fit)
        for test, reason in obstacles do
            if reason.IsSome then
                Note(Heading.leftOut (Test.name test), reason.Value)
        yield! tested cell fit (obstacles |> List.filter (snd >> Option.isNone) |> List.map fst)
        if cell.TrueTheta then
            yield! trueTheta cell solution
    ]

/// The outcomes of sample i. `execution` runs that sample's replicates.
let runner (cell: StudyCell) (execution: Execution) : int -> Entry list =
    let draw, stream = Simulation.sampler cell.Scenario cell.Truth, streams cell
    let estimands = Estimands.all cell

    fun i ->
        let random = stream i
        let pairs = draw random
        let events = pairs.First.Times.Events + pairs.Second.Times.Events

        Number(Heading.censored, 1.0 - float events / float (2 * pairs.First.Times.Count))
        :: (Fail.catch (fun () -> analyse cell estimands (settingsOf cell execution random) pairs)
            |> Result.defaultWith (failed Heading.fit))

/// One row a sample. A column that no sample filled is left out.
let toTable (rows: Entry list[]) : Table =
    let numbers, notes =
        Collections.Generic.SortedDictionary<string, float[]>(StringComparer.Ordinal),
        Collections.Generic.SortedDictionary<string, string[]>(StringComparer.Ordinal)

    let put
        (columns: Collections.Generic.SortedDictionary<string, 'T[]>)
        (blank: 'T)
        (name: string)
        (row: int)
        (value: 'T)
        : unit =
        if not (columns.ContainsKey name) then
            columns[name] <- Array.create rows.Length blank

        columns[name][row] <- value

    for row, entries in Array.indexed rows do
        for entry in entries do
            match entry with
            | Number(name, value) -> put numbers nan name row value
            | Note(name, text) -> put notes "" name row text

    Table.ofColumns
        [
            for column in numbers -> column.Key, Numbers column.Value
            for column in notes -> column.Key, Texts column.Value
        ]
