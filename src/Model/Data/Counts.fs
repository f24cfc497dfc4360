namespace Copula.Model

/// How many pairs there are, by which of their events were observed.
type Counts =
    {
        /// All the pairs used.
        Pairs: int
        /// Both events were observed, exactly or within an interval.
        BothObserved: int
        /// Only the first member's event was observed.
        FirstOnly: int
        /// Only the second member's event was observed.
        SecondOnly: int
        /// Both members are right-censored.
        Neither: int
    }

/// How many clusters there are, or how many people with recurrent gaps.
[<RequireQualifiedAccess>]
type ClusterCounts =
    {
        /// All the clusters used.
        Clusters: int
        /// Their members, or gaps.
        Members: int
        /// The members whose event was observed.
        Events: int
        /// The members of the smallest cluster.
        Smallest: int
        /// The members of the largest.
        Largest: int
    }
