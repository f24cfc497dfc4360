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

    /// How many replicates its tests of fit drew.
    member this.Replicates: int =
        this.Tests
        |> List.tryFind (fun test -> test.Test <> Test.Independence)
        |> Option.fold (fun _ test -> test.Replicates) 0

    member internal this.ShownPValue: string =
        this.PValue |> Option.fold (fun _ -> Text.drawn this.Replicates) "-"

    member internal this.Display: string = Summary.text this

    /// The p-value of each test.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let row (test: TestResult) : string list =
                [
                    TestCatalogue.nameOf test.Test
                    Summary.number test.Statistic
                    Text.drawn test.Replicates test.PValue
                    string test.Replicates
                ]

            Summary.concat
                [
                    Summary.table
                        [ $"Tests of {this.Fit.Family}"; "Statistic"; "p-value"; "Replicates" ]
                        (List.map row this.Tests
                         @ [ [ "combined"; "-"; this.ShownPValue; string this.Replicates ] ])
                    Summary.items
                        "Tests left out:"
                        [
                            for test, reason in this.LeftOut -> $"{TestCatalogue.nameOf test}: {reason}."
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
        /// Semi-competing times: the correlations of the earlier time with the second, spanning those families likewise.
        Observed: ObservedDependence option
        /// The families that the data cannot rule out, the leading one first. If all are rejected, the nearest.
        Plausible: Family list
        /// Their fits under the model behind this answer, each with the share of its interval that counts.
        Fits: (FitResult * float) list
        /// Whether tau rests on times that follow-up does not cover.
        Extrapolated: bool
        /// The second member's risk of its event if the first has had one, over that risk if it has not.
        WithinFollowUp: Estimate option
        /// The times of that ratio.
        Window: RiskWindow option
        /// With a dependence formula, tau at each of its levels, spanning the plausible families likewise.
        Levels: (string * Estimate) list
        /// The effects of the covariates. One that rests on the copula spans the plausible families too.
        Ratios: Ratios list
        /// If it comes from a larger model than was asked for, the sentences of a methods paragraph that describe that one.
        Methods: string list
    }

    /// The hazard ratios, by "first", "second" or "earlier" and then by name.
    member this.HazardRatios: Map<string, Map<string, Estimate>> =
        Ratios.byTime true this.Ratios

    /// The same for margins without proportional hazards, whose coefficients give ratios of times.
    member this.TimeRatios: Map<string, Map<string, Estimate>> =
        Ratios.byTime false this.Ratios

    /// The risk ratio in a sentence, if there is one.
    member internal this.Risk(fit: FitResult) : string list =
        let during (from: float) (by: float) : string =
            if from > 0.0 then
                $"between {Summary.digits 3 from} and {Summary.digits 3 by}"
            else
                $"by time {Summary.digits 3 by}"

        let times (x: float) : string =
            if x < 0.01 then "under 0.01" else Summary.digits 2 x

        let first, second = fit.Wording.Related

        match this.WithinFollowUp, this.Window with
        | Some ratio, Some window ->
            [
                $"Within follow-up, if {first} ends in an event {during window.FirstFrom window.FirstBy}, the risk that {second} does so {during window.SecondFrom window.SecondBy} is multiplied by {Findings.withInterval fit.Settings.Level times ratio}."
            ]
        | _ -> []

    member internal this.Dependence(intervalHeading: string) : Summary =
        EstimateTable.ofIntervals
            "Allowing for the family"
            intervalHeading
            [
                for observed in Option.toList this.Observed do
                    "observed tau", observed.Tau
                    "observed rho", observed.Rho
                (if this.Extrapolated then "tau, extrapolated" else "tau"), this.Tau
                for label, tau in this.Levels do
                    $"tau where {label}", tau
                for ratio in Option.toList this.WithinFollowUp do
                    "risk ratio within follow-up", ratio
            ]

    member internal this.Display: string = Summary.text this

    /// The effects, tau, and the risk ratio within follow-up.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            Summary.concat
                [
                    FitTables.ratios "Interval" this.Ratios
                    this.Dependence "Interval"
                    Summary.line $"The intervals span {Text.some (Seq.map string this.Plausible)}."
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
        /// How many were drawn.
        Replicates: int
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

    member private this.FamilyTable(intervalHeading: string) : Summary =
        let standing (family: FamilyResult) : string =
            if family.Rejected then
                "rejected"
            elif this.Best |> Option.exists (fun best -> best.Fit.Family = family.Fit.Family) then
                "best"
            elif family.PValue.IsNone then
                "untested"
            else
                "possible"

        Summary.columns
            this.Families
            [
                "Family", _.Fit.Family.Name
                "Tau", _.Fit.Tau.Value >> Summary.decimals 2
                intervalHeading, _.Fit.Tau >> EstimateTable.limits (Summary.decimals 2)
                "AIC", _.Fit.Aic >> Summary.decimals 1
                "p-value", _.ShownPValue
                "Replicates", _.Replicates >> string
                "Verdict", standing
            ]

    member private this.Notes(fit: FitResult) : string list =
        let ran = this.Families |> List.collect _.Tests |> List.map _.Test

        let leftOut =
            this.Families |> List.collect _.LeftOut |> List.map fst |> List.except ran

        let ofFit, tested =
            List.except [ Test.Independence ] ran, this.Families |> List.map _.Fit.Family

        let others =
            this.Search
            |> List.filter (fun other -> not (List.contains other.Family tested))

        let names: Test list -> string = List.map TestCatalogue.nameOf >> String.concat ", "

        [
            yield! fit.LatentNote
            if not fit.Dependence.IsEmpty then
                "Tau is at the covariates' means."
            if not ofFit.IsEmpty then
                $"Each p-value combines these tests: {names ofFit}."
            if
                this.Families
                |> List.exists (fun family -> family.PValue.IsSome && family.Replicates < fit.Settings.Bootstrap)
            then
                "Replicates stopped once the verdict was settled; name their number to get more digits."
            if not leftOut.IsEmpty then
                $"Not usable here: {names leftOut}."
            for nearest in List.truncate 1 others do
                $"{others.Length} more families were fitted; the nearest is {nearest.Family} (AIC {Summary.decimals 1 nearest.Aic})."
        ]

    member internal this.Display: string = Summary.text this

    /// The verdict and the families.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            // A turned family has an orientation that is no setting of the check.
            let fit = (this.Families |> List.minBy _.Fit.Family.Orientation.IsSome).Fit

            let heading, leader =
                EstimateTable.intervalHeading fit.Settings.Level, defaultArg this.Best this.Families.Head

            let details () : Summary =
                Summary.concat
                    [
                        Summary.items
                            "What the families mean here:"
                            [ for family in this.Families -> $"{family.Fit.Family} {family.Fit.Shape}." ]
                        this.Answer.Dependence heading
                        Summary.paragraph (
                            $"These intervals span {Summary.list (Seq.map string this.Answer.Plausible)}."
                            :: this.Answer.Risk fit
                        )
                        yield! leader.Fit.Tables
                    ]

            Summary.concat
                [
                    Summary.verdict this.Verdict this.Warnings
                    FitTables.ratios heading this.Answer.Ratios
                    fit.DataSection
                    Summary.section
                        "Estimates"
                        [
                            this.FamilyTable heading
                            Summary.paragraph (this.Notes fit)
                            Summary.detail details
                        ]
                ]
