namespace Copula.Model

/// The result of one test of one family.
[<NoEquality; NoComparison>]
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
