namespace Copula.Model

/// One value for each approach. It is None, with a warning, where it does not exist.
type ByApproach<'T> =
    {
        /// With a parametric margin for the event and another for dropout.
        Parametric: 'T option
        /// With a parametric margin for the event alone.
        Semiparametric: 'T option
    }

    /// Those that there are, under their names.
    member internal this.Named: (string * 'T) list =
        [
            for name, own in [ "parametric", this.Parametric; "semiparametric", this.Semiparametric ] do
                for value in Option.toList own -> name, value
        ]

/// A score test of independent dropout.
type ScoreTest =
    {
        /// The slope of the log-likelihood in the copula's parameter, at independence.
        Score: float
        /// The score over its standard error.
        Statistic: float
        /// The part of the statistic that comes from tied times. The p-value is that of the rest.
        TieBias: float
        /// The statistic less its tie bias: the z whose p-value is given.
        TestedStatistic: float
        /// The mean of the tested statistic over the replicates, where dropout is independent. It need not be near 0.
        /// None for an asymptotic p-value.
        ReplicateMean: float option
        /// The p-value.
        PValue: float
        /// Where the p-value comes from.
        Reference: Reference
        /// The number of bootstrap replicates drawn; 0 for an asymptotic p-value.
        Replicates: int
        /// How many of them failed, and so did not count.
        FailedReplicates: int
        /// The statistic, less its tie bias, on each replicate that did not fail.
        ReplicateStatistics: float list
    }

/// The four score tests.
type ScoreTests =
    {
        /// Against Clayton's family.
        Clayton: ByApproach<ScoreTest>
        /// Against Ali-Mikhail-Haq's family, and equally against Frank's.
        Amh: ByApproach<ScoreTest>
        /// What the user should know before relying on the tests.
        Warnings: string list
    }

/// An estimate of the dependence between the event and dropout. Only the assumed margins identify it.
type DependenceEstimate =
    {
        /// Kendall's tau.
        Tau: Estimate
        /// The family's first parameter.
        Theta: Estimate
        /// The time to the event.
        Event: Weibull
        /// The time to dropout; None in the semiparametric approach.
        Dropout: Weibull option
        /// The maximum of the log-likelihood or the log pseudo-likelihood.
        LogLikelihood: float
        /// Whether the estimate is at an end of the family's range, or at a tau of ±0.95, where the search ends.
        AtBoundary: bool
    }

/// The chance of being free of the event, under one assumed dependence.
[<NoEquality; NoComparison>]
type SurvivalCurve =
    {
        /// The assumed Kendall's tau.
        Tau: float
        /// The first time at which the curve is at most ½, if there is one.
        Median: float option
        /// The first time at which the band's lower limit is at most ½.
        MedianLower: float option
        /// The first time at which the band's upper limit is at most ½.
        MedianUpper: float option
        /// The curve at each of the times.
        Survival: float list
        /// The pointwise band's lower limit; empty without a bootstrap.
        Lower: float list
        /// The pointwise band's upper limit; empty without a bootstrap.
        Upper: float list
    }

/// Survival curves over a range of assumed dependence. They assume no form for the margins.
[<NoEquality; NoComparison>]
type Sensitivity =
    {
        /// The event times and the last time. Of more than 2,000 distinct times, a selection.
        Times: float list
        /// The curve if dropout is independent.
        KaplanMeier: SurvivalCurve
        /// The copula-graphic curve for each assumed tau.
        Curves: SurvivalCurve list
    }

/// Whether dropout is related to the event, and how much that would matter.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type CensoringResult =
    {
        /// The settings, with the taus and times that were used.
        Settings: CensoringOptions
        /// The patients that were used.
        Data: OutcomeCounts
        /// The name of the column of times.
        TimeName: string
        /// What the tests found, in plain words.
        Verdict: string list
        /// The tests of independent dropout.
        Tests: ScoreTests
        /// The dependence, by maximum likelihood and by maximum pseudo-likelihood.
        Estimates: ByApproach<DependenceEstimate>
        /// The hazards under the parametric estimate; empty if there is none.
        Hazards: Hazards list
        /// The survival curves.
        Sensitivity: Sensitivity
        /// What the user should know before relying on the result, the tests' warnings included.
        Warnings: string list
    }

    member internal this.Display: string = Summary.text this

    /// The tests, and the median at each assumed tau.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let median (name: string) (curve: SurvivalCurve) : string list =
                [
                    name
                    Summary.optional curve.Median
                    $"{Summary.optional curve.MedianLower} to {Summary.optional curve.MedianUpper}"
                ]

            Summary.concat
                [
                    Summary.ofLines this.Verdict
                    Summary.table
                        [ "Score test"; "Tested z"; "p-value" ]
                        [
                            for family, tests in [ "clayton", this.Tests.Clayton; "amh", this.Tests.Amh ] do
                                for name, test in tests.Named ->
                                    [
                                        $"{family}, {name}"
                                        Summary.number test.TestedStatistic
                                        Summary.number test.PValue
                                    ]
                        ]
                    Summary.table
                        [ "Assumed"; "Median"; $"{Summary.percent this.Settings.Level} interval" ]
                        (median "Kaplan-Meier" this.Sensitivity.KaplanMeier
                         :: [
                             for curve in this.Sensitivity.Curves -> median $"tau {Summary.decimals 2 curve.Tau}" curve
                         ])
                    Summary.warnings this.Warnings
                ]
