namespace Copula.Model

/// Four estimates of Pr(T2 > Time | T1 ≤ FirstBy).
type GapTimePoint =
    {
        /// The second time.
        Time: float
        /// From the fitted model, averaged over the data's covariates.
        Model: float
        /// Lin, Sun and Ying's (1999) nonparametric estimate, which can rise.
        LinSunYing: float
        /// Its least value so far.
        LinSunYingMonotone: float
        /// Schaubel and Cai's (2004) nonparametric estimate.
        SchaubelCai: float
    }

/// The survival of the second of two sequential times, among those whose first event comes by a given time.
type GapTimeCurve =
    {
        /// The time by which the first event comes.
        FirstBy: float
        /// The longest follow-up less FirstBy. The data identify the curve only before this time.
        Limit: float
        /// The estimates at each second time.
        Points: GapTimePoint list
    }

/// The dependence under one assumed cure fraction.
[<NoEquality; NoComparison>]
type CurePoint =
    {
        /// The share who can have the first event.
        Susceptible: float
        /// The share of those who have had it by the end of follow-up.
        Observed: float
        /// Kendall's tau; None if this fit failed.
        Tau: float option
        /// The copula's parameters; empty if this fit failed.
        Parameters: (string * float) list
    }

/// What a design adds to the report of a fit.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Supplement =
    {
        GapTimes: GapTimeCurve option
        CureSensitivity: CurePoint list
        Warnings: string list
    }

    static member None: Supplement =
        {
            GapTimes = None
            CureSensitivity = []
            Warnings = []
        }
