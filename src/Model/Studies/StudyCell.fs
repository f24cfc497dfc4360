namespace Copula.Model

/// One cell of a study: how its samples are drawn, and how each is analysed. Start from `Study.cell`.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type StudyCell =
    {
        /// The copula that the samples come from.
        Truth: Copula
        /// How they are drawn and observed.
        Scenario: Scenario
        /// The family that is fitted and tested.
        NullFamily: Family
        /// The fit, the tests, the seed and the threads. With no Orientation the fit takes the scenario's; with
        /// no Tests, every test of fit that applies is run.
        Settings: Settings
        /// The number of samples.
        Samples: int
        /// Whether to draw one replicate a sample and pool them (Giacomini, Politis and White 2013).
        WarpSpeed: bool
        /// Points (t1, t2) at which to estimate Pr(T2 > t2 | T1 ≤ t1). An infinite t1 gives Pr(T2 > t2).
        At: (float * float) list
        /// Whether to test the true theta by its likelihood ratio, against χ² with one degree of freedom.
        TrueTheta: bool
    }

    member internal this.Tests: Test list =
        List.distinct (defaultArg this.Settings.Tests (Test.usual |> List.except [ Test.Independence ]))

    member internal this.TrueJoins: Orientation =
        Designs.orientationOf this.Scenario this.Truth.Family

    member internal this.Joins: Orientation =
        this.NullFamily.Orientation
        |> Option.orElse this.Settings.Orientation
        |> Option.defaultValue this.TrueJoins

    /// Whether the fitted family holds the true copula.
    member internal this.IsNullTrue: bool =
        this.NullFamily.Unturned = this.Truth.Family.Unturned
        && this.Joins = this.TrueJoins

/// How often one test rejected.
[<RequireQualifiedAccess>]
type TestSummary =
    {
        /// The share of rejections among the samples that gave a p-value.
        RejectionRate: float option
        /// Its Monte Carlo error.
        StandardError: float option
        /// The samples that gave a p-value.
        Samples: int
        /// The samples on which the fit or the test failed.
        Failed: int
        /// The bootstrap replicates that failed, over all the samples.
        FailedReplicates: int
        /// The mean of the statistic's finite values.
        Mean: float option
        /// Their standard deviation.
        StandardDeviation: float option
    }

/// How well one quantity was estimated. Each error is a Monte Carlo error.
[<RequireQualifiedAccess>]
type EstimateSummary =
    {
        /// The true value.
        Truth: float
        /// The samples that gave an estimate.
        Samples: int
        /// The samples that gave none.
        Failed: int
        /// The mean estimate less the truth.
        Bias: float option
        /// The error of the bias.
        BiasError: float option
        /// The standard deviation of the estimates.
        StandardDeviation: float option
        /// The error of the standard deviation.
        StandardDeviationError: float option
        /// The samples that gave an interval.
        Intervals: int
        /// The share of those intervals that hold the truth.
        Coverage: float option
        /// The error of the coverage.
        CoverageError: float option
        /// The share of the intervals that miss the truth in a fit with no warning about its estimates.
        UnwarnedMisses: float option
    }

/// What the samples of one cell showed.
[<RequireQualifiedAccess; NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type CellResult =
    {
        /// The cell.
        Cell: StudyCell
        /// The samples to which the null family could not be fitted.
        FailedFits: int
        /// The share of members that were right-censored.
        Censored: float
        /// How often the combined verdict rejected. With one test it is that test's rate.
        RejectionRate: float option
        /// Its Monte Carlo error.
        StandardError: float option
        /// Each test, by its name.
        Rejections: (string * TestSummary) list
        /// The tests that did not apply to some or all of the samples, and why.
        LeftOut: (string * string) list
        /// Each estimated quantity, by its name.
        Estimates: (string * EstimateSummary) list
        /// What failed, and why a number is missing.
        Warnings: string list
    }

    /// What its samples consist of, as in "parallel pairs".
    member this.Units: string =
        (Designs.find this.Cell.Scenario.Design).Scheme.Units this.Cell.Scenario.Structure

    /// The estimates and the tests of some cells, which are numbered from 1.
    static member Summarize(results: CellResult list) : Summary =
        let cells = results |> List.mapi (fun k result -> string (k + 1), result)

        let withError (show: float -> string) (value: float option) (error: float option) : string =
            if value.IsSome then
                $"{show value.Value} ({Summary.shown show error})"
            else
                "-"

        let rate, spread =
            withError ((*) 100.0 >> Summary.decimals 1), withError (Summary.decimals 4)

        let estimates (name: string) : Summary =
            Summary.columns
                [
                    for number, result in cells do
                        for estimate in Option.toList ((Map result.Estimates).TryFind name) -> number, estimate
                ]
                [
                    $"Cell, for {name}", fst
                    "Truth", snd >> _.Truth >> Summary.decimals 3
                    "Bias", fun (_, estimate) -> spread estimate.Bias estimate.BiasError
                    "Std. deviation",
                    fun (_, estimate) -> spread estimate.StandardDeviation estimate.StandardDeviationError
                    "Coverage, %", fun (_, estimate) -> rate estimate.Coverage estimate.CoverageError
                ]

        let tests = results |> List.collect _.Rejections |> List.map fst |> List.distinct
        let estimands = results |> List.collect _.Estimates |> List.map fst |> List.distinct

        let rejections (name: string) (_: string, result: CellResult) : string =
            (Map result.Rejections).TryFind name
            |> Option.fold (fun _ test -> rate test.RejectionRate test.StandardError) "-"

        let rates: (string * (string * CellResult -> string)) list =
            [
                "Cell, % rejected", fst
                if tests.Length > 1 then
                    "verdict", fun (_, result) -> rate result.RejectionRate result.StandardError
                for name in tests do
                    name, rejections name
            ]

        let leftOut =
            [
                for number, result in cells do
                    for test in result.LeftOut -> test, number
            ]
            |> List.groupBy fst
            |> List.map (fun ((name, reason), alike) ->
                $"""{name} in {if alike.Length > 1 then "cells" else "cell"} {Summary.list (List.map snd alike)}: {reason}.""")

        Summary.concat
            [
                Summary.section
                    "Tests"
                    [
                        Summary.columns (if tests.IsEmpty then [] else cells) rates
                        Summary.items "Tests left out of some or all samples:" leftOut
                    ]
                Summary.section "Estimates" (List.map estimates estimands)
            ]

    member internal this.Display: string = Summary.text this

    /// The rates and biases.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let cell = this.Cell

            let opening =
                $"{cell.Samples} samples of {cell.Scenario.Pairs} from the {Copula.oriented cell.TrueJoins cell.Truth}. Fitted: {cell.NullFamily}, with {this.FailedFits} failed fits. Monte Carlo errors are in brackets."

            Summary.concat [ Summary.verdict [ opening ] this.Warnings; CellResult.Summarize [ this ] ]

/// The names of the columns of outcomes. They are saved in study folders, so they never change.
module internal Heading =
    let fit: string = "fit"
    let verdict: string = "verdict"
    let trueTheta: string = "true-theta"
    let censored: string = "censored"
    let warned: string = "warned"
    let estimate (subject: string) : string = subject + ".estimate"
    let lower (subject: string) : string = subject + ".lower"
    let upper (subject: string) : string = subject + ".upper"
    let statistic (subject: string) : string = subject + ".statistic"
    let pValue (subject: string) : string = subject + ".pValue"
    let replicate (subject: string) : string = subject + ".replicate"
    let failedReplicates (subject: string) : string = subject + ".failedReplicates"
    let weight (subject: string) : string = subject + ".weight"
    let failure (subject: string) : string = subject + ".failure"
    let leftOut (subject: string) : string = subject + ".leftOut"
