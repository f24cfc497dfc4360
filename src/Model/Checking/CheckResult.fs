namespace Copula.Model

/// What a check found for one family.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type FamilyResult =
    {
        /// The fit.
        Fit: FitResult
        /// The tests that ran.
        Tests: TestResult list
        /// The tests that did not, and why.
        LeftOut: (Test * string) list
        /// The tests of fit combined, and calibrated on the same replicates. None if none ran.
        PValue: float option
        /// Whether that p-value is at most alpha.
        Rejected: bool
    }

    member internal this.Display: string = Summary.text this

    /// The p-value of each test.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            Summary.concat
                [
                    Summary.table
                        [ $"Tests of {this.Fit.Family}"; "Statistic"; "p-value" ]
                        [
                            for test in this.Tests ->
                                [
                                    TestCatalogue.nameOf test.Test
                                    Summary.number test.Statistic
                                    Summary.number test.PValue
                                ]
                            yield [ "combined"; "-"; Summary.optional this.PValue ]
                        ]
                    Summary.ofLines
                        [
                            for test, reason in this.LeftOut -> $"Left out {TestCatalogue.nameOf test}: {reason}."
                        ]
                    Summary.warnings this.Fit.Warnings
                ]

/// Whether the best family fits better than another that was not rejected (Chen and Fan 2005).
[<NoEquality; NoComparison>]
type Comparison =
    {
        /// The other family.
        Family: Family
        /// Its AIC less the best family's.
        AicDifference: float
        /// The best family's log-likelihood less this one's, over its standard error.
        Statistic: float
        /// The two-sided p-value of the two being equally close to the truth.
        PValue: float
    }

/// The times between which `Answer.WithinFollowUp` watches each member. Both are event-free at the start.
[<RequireQualifiedAccess>]
type RiskWindow =
    {
        /// Zero, or with delayed entry the first member's median entry.
        FirstFrom: float
        /// The time by which the first member has had its event, or has not.
        FirstBy: float
        /// The same as FirstFrom for the second member. Where its event ends follow-up for the first, this is FirstBy.
        SecondFrom: float
        /// The time up to which the second member's risk is taken.
        SecondBy: float
    }

/// How strong the dependence is, allowing for not knowing the family.
[<RequireQualifiedAccess; NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Answer =
    {
        /// Kendall's tau under the leading family, with an interval that spans the plausible ones.
        Tau: Estimate
        /// The families that the data cannot rule out, the leading one first. If all are rejected, the nearest.
        Plausible: Family list
        /// Whether tau rests on times that follow-up does not cover.
        Extrapolated: bool
        /// The second member's risk of its event if the first has had its own, over that risk if it has not.
        WithinFollowUp: Estimate option
        /// The times of that ratio.
        Window: RiskWindow option
        /// With a dependence formula, tau at each of its levels, spanning the plausible families likewise.
        Levels: (string * Estimate) list
        /// The effects of the covariates. One that rests on the copula spans the plausible families too.
        Ratios: Ratios list
    }

    /// The hazard ratios, by "first", "second" or "earlier" and then by name.
    member this.HazardRatios: Map<string, Map<string, Estimate>> = Ratios.byTime true this.Ratios

    /// The same for margins without proportional hazards, whose coefficients give ratios of times.
    member this.TimeRatios: Map<string, Map<string, Estimate>> = Ratios.byTime false this.Ratios

    member internal this.Display: string = Summary.text this

    /// Tau, and the risk ratio within follow-up.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let rows =
                ((if this.Extrapolated then "tau, extrapolated" else "tau"), this.Tau)
                :: [ for label, own in this.Levels -> $"tau where {label}", own ]
                @ [
                    for own in Option.toList this.WithinFollowUp -> "risk ratio within follow-up", own
                ]

            Summary.table
                [ $"Under {Text.some (Seq.map string this.Plausible)}"; "Estimate"; "Interval" ]
                [
                    for name, own in rows -> [ name; Summary.number own.Value; EstimateTable.interval own ]
                ]

/// The test of a parametric margin against a spline.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type MarginTestResult =
    {
        /// The member, or "both members" for a shared margin.
        Member: string
        /// The margin under test.
        Margin: Margin
        /// Twice the log-likelihood that the spline gains.
        Statistic: float
        /// From replicates of the leading fit.
        PValue: float
        /// How many of them failed, and so did not count.
        FailedReplicates: int
    }

    /// Those that reject, with the level shared among the tests.
    static member internal Failing
        (alpha: float, replicates: int, tests: MarginTestResult list)
        : MarginTestResult list =
        let level =
            max (alpha / float tests.Length) (min alpha (1.0 / float (replicates + 1)))

        tests |> List.filter (fun test -> test.PValue <= level)

/// A family that a check fitted, whether or not it went on to test it.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type SearchedFamily =
    {
        /// The family.
        Family: Family
        /// Akaike's criterion.
        Aic: float
        /// Kendall's tau of the two times.
        Tau: float
    }

/// The best of the families named, or of the usual four, under one structure of recurrent gaps.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type StructureFit =
    {
        /// How the copula joins the gaps.
        Structure: Structure
        /// The family with the lowest AIC.
        Family: Family
        /// Its AIC.
        Aic: float
        /// Kendall's tau of neighbouring gaps.
        Tau: float
    }

/// Which family describes the dependence, how strong that is, and whether the family fits.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type CheckResult =
    {
        /// The families that were tested, by ascending AIC: those named, or the usual four and the leaders of the search.
        Families: FamilyResult list
        /// The families that could not be fitted, and why.
        Failures: (Family * string) list
        /// The lowest AIC among the families not rejected, but one that the search brought in needs a clear lead. None if
        /// all are rejected, or far less likely than a family that was fitted.
        Best: FamilyResult option
        /// The best family against each other one not rejected, the next best first.
        Comparisons: Comparison list
        /// The strength of the dependence. It exists even if every family is rejected.
        Answer: Answer
        /// The tests of the parametric margins.
        MarginTests: MarginTestResult list
        /// Every family that was fitted, by ascending AIC.
        Search: SearchedFamily list
        /// Recurrent gaps: each structure, by ascending AIC.
        Structures: StructureFit list
        /// The answer in plain words, one sentence an item.
        Verdict: string list
        /// What the user should know before relying on the verdict.
        Warnings: string list
    }

    member internal this.Display: string = Summary.text this

    /// The families and the verdict.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let first = this.Families.Head.Fit

            let row (own: FamilyResult) : string list =
                let isBest =
                    this.Best |> Option.exists (fun best -> best.Fit.Family = own.Fit.Family)

                [
                    own.Fit.Family.Name
                    Summary.number own.Fit.Tau.Value
                    EstimateTable.interval own.Fit.Tau
                    Summary.decimals 1 own.Fit.Aic
                    Summary.optional own.PValue
                    if own.Rejected then "rejected"
                    elif isBest then "best"
                    else ""
                ]

            Summary.concat
                [
                    first.Heading
                    Summary.table
                        [
                            "Family"
                            "Tau"
                            $"{Summary.percent first.Settings.Level} interval"
                            "AIC"
                            "p-value"
                            ""
                        ]
                        (List.map row this.Families)
                    Summary.ofValue this.Answer
                    Summary.table
                        [ "Test of the margin"; "Statistic"; "p-value" ]
                        [
                            for own in this.MarginTests ->
                                [
                                    $"{own.Margin}: {own.Member}"
                                    Summary.number own.Statistic
                                    Summary.number own.PValue
                                ]
                        ]
                    Summary.ofLines this.Verdict
                    Summary.warnings this.Warnings
                ]
