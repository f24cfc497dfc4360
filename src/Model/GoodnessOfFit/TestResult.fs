namespace Copula.Model

/// The result of one test of one family.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type TestResult =
    {
        /// The test.
        Test: Test
        /// The fit of the family under test.
        Fit: FitResult
        /// The statistic on the observed data.
        Statistic: float
        /// The p-value.
        PValue: float
        /// Where the p-value comes from.
        Reference: Reference
        /// The number of bootstrap replicates drawn; 0 for an asymptotic p-value.
        Replicates: int
        /// How many of them failed, and so did not count.
        FailedReplicates: int
        /// The statistic on each replicate that did not fail. An information ratio can be infinite there.
        ReplicateStatistics: float list
        /// More about the observed data; what, depends on the test.
        Details: (string * float) list
        /// What the user should know before relying on the test, beyond the fit's warnings.
        Warnings: string list
    }

    member internal this.Display: string = Summary.text this

    /// The statistic and its p-value.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let name, settings = TestCatalogue.nameOf this.Test, this.Fit.Settings

            let replicates =
                $"{this.Replicates} replicates, of which {this.FailedReplicates} failed"

            let source =
                match this.Reference with
                | Reference.Asymptotic -> "large-sample theory"
                | Reference.Bootstrap -> replicates
                | Reference.ScaledChiSquared -> $"a scaled chi-squared fitted to {replicates}"

            let subject =
                if this.Test = Test.Independence then
                    "independence"
                else
                    $"the {this.Fit.Family} copula"

            let finding =
                if this.PValue <= settings.Alpha then
                    "rejects"
                else
                    "does not reject"

            // A fitted curve gives digits that a count of replicates does not.
            let drawn = if this.Reference.IsBootstrap then this.Replicates else 0

            let answer =
                $"At the {Summary.percent settings.Alpha} level the {name} test {finding} {subject} for {this.Fit.Subject} ({Text.pValueFrom drawn this.PValue})."

            let values =
                ("statistic", Summary.number this.Statistic)
                :: ("p-value",
                    if drawn = 0 then
                        Summary.number this.PValue
                    else
                        Text.drawn drawn this.PValue)
                :: [ for name, value in this.Details -> name, Summary.number value ]

            Summary.concat
                [
                    Summary.verdict (this.Fit.Pairs.Doubts @ [ answer ]) (this.Fit.Warnings @ this.Warnings)
                    this.Fit.DataSection
                    Summary.columns values [ $"The {name} test of {this.Fit.Family}", fst; "Value", snd ]
                    Summary.line $"The p-value is from {source}."
                ]
