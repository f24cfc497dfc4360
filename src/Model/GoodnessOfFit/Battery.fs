/// Runs several tests on the same replicates.
module internal Copula.Model.Battery

open System

/// The form of the observed data in a check, which groups the times of a large sample.
let grouping (solution: Solution) : SampleForm =
    SampleForm.ofObserved QuantileGrid.largestExact solution

let private evaluate (entries: (Test * Family)[]) (sample: FittedSample) : Result<float, Problem>[] =
    entries
    |> Array.map (fun (test, family) ->
        Fail.catch (fun () ->
            let value =
                Fail.unwrap ((TestCatalogue.procedureOf test).Value(sample.Testing family))

            if Double.IsNaN value then
                Fail.noEstimate "The statistic has no value on these data."
            else
                value))

let private observed (form: SampleForm) (solution: Solution) : FittedSample =
    FittedSample(solution, Bootstrap.observedStream solution.Plan.Settings, form)

/// Each statistic on the observed data, or why it has none.
let statistics (form: SampleForm) (entries: (Test * Family)[]) (solution: Solution) : Result<float, Problem>[] =
    let finite (value: float) : Result<float, Problem> =
        if Double.IsFinite value then
            Ok value
        else
            Error(
                NoEstimate "The statistic is infinite on these data, as it can be when the estimate is on a boundary."
            )

    evaluate entries (observed form solution) |> Array.map (Result.bind finite)

/// Draws one replicate from the null model, fits it, and gives each statistic, which may be infinite.
let replicate
    (form: SampleForm)
    (entries: (Test * Family)[])
    (nullModel: Solution)
    : RandomStream -> Result<float, Problem>[] =
    let draw = Bootstrap.sampler nullModel >> Bootstrap.refit nullModel
    fun random -> evaluate entries (FittedSample(draw random, random, form))

/// One test on the observed data and on every replicate.
[<NoEquality; NoComparison>]
type Outcome =
    {
        Test: Test
        Sample: FittedSample
        Observed: float
        Replicates: Result<float, Problem>[]
    }

    /// The p-value of the observed data, and then of each replicate.
    member this.PValues: float[] =
        Array.append [| this.Observed |] (this.Replicates |> Array.map (Result.defaultValue nan))
        |> PValues.amongAll (TestCatalogue.procedureOf this.Test).Tail

/// Whether one test's decision is settled.
let isSettled (isHopeless: bool) (outcome: Outcome) : bool =
    let settings = outcome.Sample.Solution.Plan.Settings
    let usable = outcome.Replicates |> Array.filter _.IsOk |> Array.length

    match (TestCatalogue.procedureOf outcome.Test).Tail with
    | Upper -> Stopping.isSettled (settings.Alpha, settings.Bootstrap) isHopeless usable outcome.PValues[0]
    | Both -> Stopping.isSettledEitherWay (settings.Alpha, settings.Bootstrap) usable outcome.PValues[0]

/// Computes each test of each family on the observed data. Given then the name of its stage and a rule for stopping, it runs
/// them on replicates from the null model. A test that fails on the observed data, or on more than half of the replicates, is an Error.
let prepare
    (form: SampleForm)
    (entries: (Test * Family)[])
    (nullModel: Solution)
    : string -> (Outcome list -> bool) -> Result<Outcome, Problem>[] =
    let values = statistics form entries nullModel
    let sample = observed form nullModel
    let live = Vectors.indicesWhere entries.Length (fun k -> values[k].IsOk)

    let draw =
        if live.Length = 0 then
            None
        else
            Some(replicate form (live |> Array.map (Array.get entries)) (Bootstrap.sorted nullModel))

    let outcome
        (replicates: Result<Result<float, Problem>[], Problem>[])
        (k: int)
        (value: float)
        : Result<Outcome, Problem> =
        let test, family = entries[k]
        let column = Array.IndexOf(live, k)
        let outcomes = replicates |> Array.map (Result.bind (fun values -> values[column]))
        let failures = Bootstrap.failures outcomes |> Array.ofSeq

        if 2 * failures.Length > outcomes.Length then
            Error(
                NoEstimate
                    $"It failed on {failures.Length} of {outcomes.Length} bootstrap replicates. {failures[0].Message}"
            )
        else
            Ok
                {
                    Test = test
                    Sample = sample.Testing family
                    Observed = value
                    Replicates = outcomes
                }

    let outcomes (replicates: Result<Result<float, Problem>[], Problem>[]) : Result<Outcome, Problem>[] =
        values |> Array.mapi (fun k -> Result.bind (outcome replicates k))

    fun stage isSettled ->
        let stops = outcomes >> Seq.choose Result.toOption >> List.ofSeq >> isSettled

        draw
        |> Option.fold (fun _ -> Bootstrap.until stops nullModel.Plan.Settings stage) [||]
        |> outcomes

/// Where single tests are off their level (docs/calibration.md). The texts name no family, so a check shows each once.
let private levelWarnings (fit: FitResult) (outcome: Outcome) : string list =
    let sample, complete = outcome.Sample, fit.Pairs.Counts.BothObserved

    [
        if not (TestCatalogue.procedureOf outcome.Test).IsLikelihoodRatio then
            if sample.IsCensored && complete < 35 then
                $"Both events were seen in only {complete} pairs, so the p-values of single tests other than embedding are rough. Rely on the combined p-value of a check."
            elif sample.Form.IsTied.Value then
                "Many times are tied, so the p-values of single tests other than embedding can be too large. Rely on the combined p-value of a check."
    ]

let result (fit: FitResult) (outcome: Outcome) : TestResult =
    let usable = outcome.Replicates |> Array.choose Result.toOption
    let subject = $"{fit.Family.Name}, {TestCatalogue.nameOf outcome.Test} test"

    {
        Test = outcome.Test
        Fit = fit
        Statistic = outcome.Observed
        PValue = outcome.PValues[0]
        Reference = Reference.Bootstrap
        Replicates = outcome.Replicates.Length
        FailedReplicates = outcome.Replicates.Length - usable.Length
        ReplicateStatistics = List.ofArray usable
        Details = (TestCatalogue.procedureOf outcome.Test).Details outcome.Sample
        Warnings =
            Option.toList (
                Bootstrap.failureWarning subject outcome.Replicates.Length (Bootstrap.failures outcome.Replicates)
            )
            @ levelWarnings fit outcome
    }
