namespace Copula.Model

/// Where two pairs can be ordered: at the earlier of their times in each member. A concordance equation's weight is a
/// function of it. A member whose cdf the copula joins has its cdf in place of its survival.
[<Struct; RequireQualifiedAccess; NoEquality; NoComparison>]
type Corner =
    {
        /// The number of pairs that are at risk in both members.
        AtRisk: float
        /// The number of pairs in the sample.
        Pairs: int
        /// The first member's Kaplan-Meier curve.
        FirstSurvival: float
        /// The second member's.
        SecondSurvival: float
        /// The joint survival function.
        Survival: float
        /// The family's cross ratio c there. The two pairs are concordant with probability c/(c + 1).
        CrossRatio: float
        /// The derivative of log c in the parameter, with the joint survival function held.
        LogCrossRatioSlope: float
    }
