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
            let source =
                if this.Replicates = 0 then
                    "asymptotic"
                else
                    $"{this.Replicates} replicates, {this.FailedReplicates} failed"

            Summary.concat
                [
                    this.Fit.Heading
                    Summary.table
                        [ $"The {TestCatalogue.nameOf this.Test} test of {this.Fit.Family}"; source ]
                        [
                            for name, value in ("statistic", this.Statistic) :: ("p-value", this.PValue) :: this.Details ->
                                [ name; Summary.number value ]
                        ]
                    Summary.warnings (this.Fit.Warnings @ this.Warnings)
                ]
