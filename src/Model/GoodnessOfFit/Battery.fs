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
    let draw = Replicates.refitted nullModel
    fun random -> evaluate entries (FittedSample(draw random, random, form))

/// The same fit with the pairs sorted. A replicate keeps each pair's covariates and follow-up, so without this the
/// order of the rows would decide which random numbers a pair gets.
let sorted (solution: Solution) : Solution =
    let pairs = solution.Pairs

    // A cluster's key is the mean of its members'.
    let ofUnits (values: float[]) : float[] =
        Vectors.tabulate pairs.Count (fun unit ->
            Vectors.gather (pairs.MembersOf unit) values |> Array.sort |> Array.average)

    let keys =
        [
            for one in pairs.Members do
                yield! List.map ofUnits [ one.Times.Left; one.Times.Right ]
                yield! Option.toList one.Times.Entry
                yield! Array.map ofUnits one.Covariates.Columns
                for strata in Option.toList one.Covariates.Strata -> ofUnits (Array.map float strata.Of)
            yield! pairs.Dependence.Columns
            yield! Option.toList pairs.Weights
        ]

    let byKey (key: float[]) (rows: int[]) : int[] =
        Sorting.order (Vectors.gather rows key) |> Array.map (Array.get rows)

    Bootstrap.refit solution (pairs.Take(List.foldBack byKey keys (Array.init pairs.Count id)))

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

/// Computes each test of each family on the observed data. Given then the name of its stage, it runs them on replicates
/// from the null model. A test that fails on the observed data, or on more than half of the replicates, is an Error.
let prepare
    (form: SampleForm)
    (entries: (Test * Family)[])
    (nullModel: Solution)
    : string -> Result<Outcome, Problem>[] =
    let values = statistics form entries nullModel
    let live = Vectors.indicesWhere entries.Length (fun k -> values[k].IsOk)

    let draw =
        if live.Length = 0 then
            None
        else
            Some(replicate form (live |> Array.map (Array.get entries)) (sorted nullModel))

    let outcome
        (replicates: Result<Result<float, Problem>[], Problem>[])
        (k: int)
        (value: float)
        : Result<Outcome, Problem> =
        let test, family = entries[k]
        let column = Array.IndexOf(live, k)
        let own = replicates |> Array.map (Result.bind (fun values -> values[column]))
        let failures = Bootstrap.failures own |> Array.ofSeq

        if 2 * failures.Length > own.Length then
            Error(
                NoEstimate $"It failed on {failures.Length} of {own.Length} bootstrap replicates. {failures[0].Message}"
            )
        else
            Ok
                {
                    Test = test
                    Sample = (observed form nullModel).Testing family
                    Observed = value
                    Replicates = own
                }

    fun stage ->
        let replicates =
            draw |> Option.fold (fun _ -> Bootstrap.run nullModel.Plan.Settings stage) [||]

        values |> Array.mapi (fun k -> Result.bind (outcome replicates k))

/// Where simulation found a test off its level (docs/calibration.md). The texts name no family, so a check shows each once.
let private levelWarnings (fit: FitResult) (outcome: Outcome) : string list =
    let sample, complete = outcome.Sample, fit.Pairs.Counts.BothObserved

    [
        if not (TestCatalogue.procedureOf outcome.Test).IsLikelihoodRatio then
            if sample.IsCensored && complete < 35 then
                $"With both events seen in only {complete} pairs, the p-values of single tests other than embedding are rough: in simulations they rejected a true family 2%% to 8%% of the time at the 5%% level. The combined p-value kept its level."

            if sample.Form.IsTied.Value then
                "With so many tied times, single tests other than embedding can be conservative: in simulations they rejected a true family as little as 2% of the time at the 5% level."
        if
            outcome.Test = Test.Concordance
            && sample.IsCensored
            && complete < 100
            && fit.Tau.Value > 0.6
        then
            "Under strong dependence in a small censored sample the concordance test is conservative: in simulations it rejected a true family 3% of the time at the 5% level."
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
