/// From the outcomes of a cell's samples to rates, biases and their Monte Carlo errors.
module internal Copula.Model.Summaries

open System
open MathNet.Numerics.Statistics

/// The rows of several tables. A column that a table lacks is missing in its rows.
type private Outcomes(tables: Table list) =
    let join (name: string) (blank: 'T) (cells: Column -> 'T[] option) : 'T[] =
        tables
        |> Seq.map (fun table ->
            table.Columns
            |> Array.tryPick (fun (heading, column) -> if heading = name then cells column else None)
            |> Option.defaultWith (fun () -> Array.create table.RowNumbers.Length blank))
        |> Array.concat

    member _.Count: int = tables |> List.sumBy _.RowNumbers.Length

    member _.Has(name: string) : bool =
        tables |> List.exists (_.Columns >> Array.exists (fst >> (=) name))

    member _.Numbers(name: string) : float[] =
        join name nan (function
            | Numbers numbers -> Some numbers
            | _ -> None)

    /// The notes that are not blank.
    member _.Notes(name: string) : string[] =
        join name "" (function
            | Texts texts -> Some texts
            | _ -> None)
        |> Array.filter ((<>) "")

let private finite (x: float) : float option =
    if Double.IsFinite x then Some x else None

let private present (values: float[]) : float[] =
    values |> Array.filter (Double.IsNaN >> not)

/// The share that hold, and its binomial error.
let private share (holds: bool[]) : float option * float option =
    let count = float holds.Length
    let rate = float (Array.filter id holds).Length / count
    finite rate, finite (sqrt (rate * (1.0 - rate) / count))

/// An interval holds a truth that it misses by no more than the slack.
let private estimate (outcomes: Outcomes) (slack: float) (label: string) (truth: float) : EstimateSummary =
    let values =
        outcomes.Numbers(Heading.estimate label) |> Array.filter Double.IsFinite

    let count = float values.Length

    let mean, spread =
        ArrayStatistics.Mean values, ArrayStatistics.StandardDeviation values

    let fourth = ArrayStatistics.Mean(values |> Array.map (fun x -> pown (x - mean) 4))

    let covers =
        (present (outcomes.Numbers(Heading.lower label)), present (outcomes.Numbers(Heading.upper label)))
        ||> Array.map2 (fun lower upper -> lower <= truth + slack && truth - slack <= upper)

    let isWarned =
        Array.zip (outcomes.Numbers(Heading.lower label)) (outcomes.Numbers Heading.warned)
        |> Array.choose (fun (lower, warned) -> if Double.IsNaN lower then None else Some(warned = 1.0))

    // The variance of a variance, from the fourth moment: estimates are often far from normal.
    let ofVariance = (fourth - pown spread 4 * (count - 3.0) / (count - 1.0)) / count

    {
        Truth = truth
        Samples = values.Length
        Failed = outcomes.Count - values.Length
        Bias = finite (mean - truth)
        BiasError = finite (spread / sqrt count)
        StandardDeviation = finite spread
        StandardDeviationError =
            finite (
                if spread = 0.0 then
                    0.0
                else
                    sqrt ofVariance / (2.0 * spread)
            )
        Intervals = covers.Length
        Coverage = fst (share covers)
        CoverageError = snd (share covers)
        UnwarnedMisses = fst (share (Array.map2 (fun holds warned -> not (holds || warned)) covers isWarned))
    }

/// The p-values of a test or of the verdict, with their ranks among the replicates at warp speed.
type private Evidence = float[] * WarpSpeed.Ranked option

let private rejection (alpha: float) ((pValues, ranked): Evidence) : float option * float option =
    match share (present pValues |> Array.map (fun value -> value <= alpha)), ranked with
    | (Some rate, _), Some ranks -> Some rate, finite (WarpSpeed.standardError alpha ranks)
    | binomial, _ -> binomial

let private test (alpha: float) (outcomes: Outcomes) (name: string) (evidence: Evidence) : TestSummary =
    let statistics =
        outcomes.Numbers(Heading.statistic name) |> Array.filter Double.IsFinite

    let samples = (present (fst evidence)).Length
    let rate, error = rejection alpha evidence

    {
        RejectionRate = rate
        StandardError = error
        Samples = samples
        Failed = outcomes.Count - samples - outcomes.Notes(Heading.leftOut name).Length
        FailedReplicates = int (Array.sum (present (outcomes.Numbers(Heading.failedReplicates name))))
        Mean = finite (ArrayStatistics.Mean statistics)
        StandardDeviation = finite (ArrayStatistics.StandardDeviation statistics)
    }

let private commonest (notes: string[]) : string =
    notes |> Array.countBy id |> Array.maxBy snd |> fst

let private isTwoSided (test: Test) : bool =
    (TestCatalogue.procedureOf test).Tail = Both

let private failureWarning (outcomes: Outcomes) (what: string) (subject: string) : string list =
    [
        match outcomes.Notes(Heading.failure subject) with
        | [||] -> ()
        | causes ->
            $"The {what} failed on {causes.Length} of {outcomes.Count} samples, and its figures rest on the others. The commonest cause: {commonest causes}"
    ]

let private estimateWarnings
    (failedFits: int)
    (needsInterval: bool)
    (name: string)
    (summary: EstimateSummary)
    : string list =
    [
        if summary.Failed > failedFits then
            $"""{name} has no finite estimate in {Text.count (summary.Failed - failedFits) "fitted sample"}."""
        if (summary.Intervals > 0 || needsInterval) && summary.Intervals < summary.Samples then
            $"""{name} has no interval in {Text.count (summary.Samples - summary.Intervals) "sample"}; its coverage leaves them out."""
    ]

let private warnings (outcomes: Outcomes) (result: CellResult) : string list =
    let cell, alpha = result.Cell, result.Cell.Settings.Alpha

    let replicates =
        if cell.WarpSpeed then
            outcomes.Count - 1
        else
            (Settings.counted cell.Settings).Bootstrap

    [
        yield! failureWarning outcomes "fit" Heading.fit
        for name, _ in result.Rejections do
            yield! failureWarning outcomes $"{name} test" name
        for name, summary in result.Rejections do
            if summary.FailedReplicates > 0 then
                $"""The {name} test failed on {Text.count summary.FailedReplicates "replicate"}."""
        for name, summary in result.Estimates do
            yield! estimateWarnings result.FailedFits (name = "tau") name summary
        if not cell.Tests.IsEmpty && cell.Settings.Reference = Reference.Bootstrap then
            if 1.0 / float (replicates + 1) > alpha then
                $"There are too few replicates for a p-value to reach {Text.number alpha}, so nothing can be rejected."
            elif 2.0 / float (replicates + 1) > alpha && List.exists isTwoSided cell.Tests then
                $"There are too few replicates for a two-sided p-value to reach {Text.number alpha}, so those tests cannot reject."
        elif result.Rejections.Length > 1 then
            "There is no combined verdict, because that needs the bootstrap reference."
    ]

let cell (cell: StudyCell) (tables: Table list) : CellResult =
    let outcomes, alpha = Outcomes tables, cell.Settings.Alpha

    let saved (name: string) : Evidence =
        outcomes.Numbers(Heading.pValue name), None

    let pooled (ranked: WarpSpeed.Ranked) : Evidence = ranked.OfSamples, Some ranked

    let evidence (test: Test) : Evidence =
        let name = Test.name test

        if cell.WarpSpeed then
            (outcomes.Numbers(Heading.statistic name), outcomes.Numbers(Heading.replicate name))
            ||> WarpSpeed.rank (TestCatalogue.procedureOf test).Tail
            |> pooled
        else
            saved name

    let wasRun (name: string) : bool =
        (present (outcomes.Numbers(Heading.statistic name))).Length > 0
        || outcomes.Notes(Heading.failure name).Length > 0

    let run =
        cell.Tests
        |> List.filter (Test.name >> wasRun)
        |> List.map (fun test -> test, evidence test)

    let named =
        [
            for test, pValues in run -> Test.name test, pValues
            if cell.TrueTheta then
                yield Heading.trueTheta, saved Heading.trueTheta
        ]

    let ofFit =
        [
            for test, (_, ranked) in run do
                if test <> Test.Independence && ranked.IsSome then
                    let saved = present (outcomes.Numbers(Heading.weight (Test.name test)))
                    defaultArg (Array.tryHead saved) (TestCatalogue.procedureOf test).Weight, ranked.Value
        ]

    let rate, error =
        match named, ofFit with
        | [ _, only ], _ -> only
        | _, [] -> saved Heading.verdict
        | _ -> pooled (WarpSpeed.combine ofFit)
        |> rejection alpha

    let result: CellResult =
        {
            Cell = cell
            FailedFits = outcomes.Notes(Heading.failure Heading.fit).Length
            Censored = ArrayStatistics.Mean(outcomes.Numbers Heading.censored)
            RejectionRate = rate
            StandardError = error
            Rejections = [ for name, pValues in named -> name, test alpha outcomes name pValues ]
            LeftOut =
                [
                    for name in List.map Test.name cell.Tests do
                        let reasons = outcomes.Notes(Heading.leftOut name)

                        if reasons.Length > 0 then
                            name, commonest reasons
                ]
            Estimates =
                [
                    for estimand in Estimands.all cell do
                        // An earlier release did not estimate all that this one does.
                        if
                            outcomes.Has(Heading.estimate estimand.Label)
                            || not (outcomes.Has(Heading.estimate "tau"))
                        then
                            estimand.Label, estimate outcomes 1e-9 estimand.Label estimand.TrueValue
                ]
            Warnings = []
        }

    { result with
        CellResult.Warnings = warnings outcomes result
    }

/// The outcomes of a user's estimator, which gives no warnings of its own.
let estimator (truths: (string * float) list) (table: Table) : EstimatorResult =
    let outcomes = Outcomes [ table ]
    let failed = outcomes.Notes(Heading.failure Heading.fit).Length

    let estimates =
        [
            for name, truth in truths ->
                name,
                { estimate outcomes 0.0 name truth with
                    UnwarnedMisses = None
                }
        ]

    {
        Samples = outcomes.Count
        Failed = failed
        Estimates = estimates
        Warnings =
            [
                yield! failureWarning outcomes "estimator" Heading.fit
                for name, summary in estimates do
                    yield! estimateWarnings failed false name summary
            ]
    }
