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
            |> Array.tryPick (fun (own, column) -> if own = name then cells column else None)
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

let private estimate (outcomes: Outcomes) (estimand: Estimands.Estimand) : EstimateSummary =
    let truth, label = estimand.TrueValue, estimand.Label

    let values =
        outcomes.Numbers(Heading.estimate label) |> Array.filter Double.IsFinite

    let count = float values.Length

    let mean, spread =
        ArrayStatistics.Mean values, ArrayStatistics.StandardDeviation values

    let fourth = ArrayStatistics.Mean(values |> Array.map (fun x -> pown (x - mean) 4))

    let covers =
        (present (outcomes.Numbers(Heading.lower label)), present (outcomes.Numbers(Heading.upper label)))
        ||> Array.map2 (fun lower upper -> lower <= truth + 1e-9 && truth - 1e-9 <= upper)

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
    | (Some rate, _), Some own -> Some rate, finite (WarpSpeed.standardError alpha own)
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

let private warnings (outcomes: Outcomes) (result: CellResult) : string list =
    let cell, alpha = result.Cell, result.Cell.Settings.Alpha

    let replicates =
        if cell.WarpSpeed then
            outcomes.Count - 1
        else
            cell.Settings.Bootstrap

    [
        for subject in Heading.fit :: List.map fst result.Rejections do
            let causes = outcomes.Notes(Heading.failure subject)
            let what = if subject = Heading.fit then subject else subject + " test"

            if causes.Length > 0 then
                $"The {what} failed on {causes.Length} of {outcomes.Count} samples, and its figures rest on the others. The commonest cause: {commonest causes}"
        for name, own in result.Rejections do
            if own.FailedReplicates > 0 then
                $"""The {name} test failed on {Text.count own.FailedReplicates "replicate"}."""
        for name, own in result.Estimates do
            if own.Failed > result.FailedFits then
                $"""{name} has no finite estimate in {Text.count (own.Failed - result.FailedFits) "fitted sample"}."""

            if (own.Intervals > 0 || name = "tau") && own.Intervals < own.Samples then
                $"""{name} has no interval in {Text.count (own.Samples - own.Intervals) "sample"}; its coverage leaves them out."""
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

    let evidence (own: Test) : Evidence =
        let name = Test.name own

        if cell.WarpSpeed then
            (outcomes.Numbers(Heading.statistic name), outcomes.Numbers(Heading.replicate name))
            ||> WarpSpeed.rank (TestCatalogue.procedureOf own).Tail
            |> pooled
        else
            saved name

    let wasRun (name: string) : bool =
        (present (outcomes.Numbers(Heading.statistic name))).Length > 0
        || outcomes.Notes(Heading.failure name).Length > 0

    let run =
        cell.Tests
        |> List.filter (Test.name >> wasRun)
        |> List.map (fun own -> own, evidence own)

    let named =
        [
            for own, found in run -> Test.name own, found
            if cell.TrueTheta then
                yield Heading.trueTheta, saved Heading.trueTheta
        ]

    let ofFit =
        [
            for own, (_, ranked) in run do
                if own <> Test.Independence && ranked.IsSome then
                    let saved = present (outcomes.Numbers(Heading.weight (Test.name own)))
                    defaultArg (Array.tryHead saved) (TestCatalogue.procedureOf own).Weight, ranked.Value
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
            Rejections = [ for name, found in named -> name, test alpha outcomes name found ]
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
                        if outcomes.Has(Heading.estimate estimand.Label) || not (outcomes.Has(Heading.estimate "tau")) then
                            estimand.Label, estimate outcomes estimand
                ]
            Warnings = []
        }

    { result with
        CellResult.Warnings = warnings outcomes result
    }
