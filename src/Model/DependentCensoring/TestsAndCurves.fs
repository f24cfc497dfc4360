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
            for name, result in [ "parametric", this.Parametric; "semiparametric", this.Semiparametric ] do
                for value in Option.toList result -> name, value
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
        /// The full score against Clayton's family, at Kaplan-Meier's curve of dropout. It is no part of the verdict.
        FullClayton: ScoreTest option
        /// The same against Ali-Mikhail-Haq's family.
        FullAmh: ScoreTest option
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
        /// Whether tau has an interval that covers less than half of the range searched. If not, it says next to nothing.
        IsInformative: bool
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
