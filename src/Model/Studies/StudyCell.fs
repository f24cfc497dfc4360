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

    member internal this.Display: string = Summary.text this

    /// The rates and biases.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let cell = this.Cell

            let withError (scale: float) (decimals: int) (value: float option) (error: float option) : string =
                let show (x: float option) : string =
                    x |> Option.fold (fun _ own -> Summary.decimals decimals (scale * own)) "-"

                if value.IsSome then $"{show value} ({show error})" else "-"

            Summary.concat
                [
                    Summary.ofLines
                        [
                            $"{cell.Samples} samples of {cell.Scenario.Pairs} from the {Copula.oriented cell.TrueJoins cell.Truth}."
                            $"Fitted: {cell.NullFamily}, with {this.FailedFits} failed fits. Monte Carlo errors are in brackets."
                        ]
                    Summary.table
                        [ "Test"; "Rejections, %" ]
                        [
                            if this.Rejections.Length > 1 then
                                yield [ "verdict"; withError 100.0 1 this.RejectionRate this.StandardError ]
                            for name, own in this.Rejections ->
                                [ name; withError 100.0 1 own.RejectionRate own.StandardError ]
                        ]
                    Summary.table
                        [ "Estimate"; "Truth"; "Bias"; "Coverage, %" ]
                        [
                            for name, own in this.Estimates ->
                                [
                                    name
                                    Summary.number own.Truth
                                    withError 1.0 4 own.Bias own.BiasError
                                    withError 100.0 1 own.Coverage own.CoverageError
                                ]
                        ]
                    Summary.ofLines [ for name, reason in this.LeftOut -> $"Left out {name}: {reason}." ]
                    Summary.warnings this.Warnings
                ]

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
