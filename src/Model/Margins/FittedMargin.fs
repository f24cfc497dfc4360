namespace Copula.Model

/// A fitted distribution for a member whose covariates are at their means.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Baseline =
    | Smooth of Distribution * working: float[]
    /// Entry k of the cumulative hazard is its value after k of the times, so it starts with 0. It may end in ∞.
    | Steps of times: float[] * cumulativeHazard: float[]

/// One margin with its estimates filled in. With a cure fraction it describes the susceptible.
[<NoEquality; NoComparison>]
type internal FittedMargin =
    {
        Baseline: Baseline
        Coefficients: float[]
        /// The covariates' means.
        Centres: float[]
        /// The share who can have the event; 1 without a cure fraction.
        Susceptible: float
    }

    /// The linear predictor of each of `count` members.
    member this.Predictors(count: int, columns: float[][]) : float[] =
        let etas, centre =
            Vectors.combine count this.Coefficients 0 columns, Vectors.dot this.Coefficients this.Centres

        Vectors.tabulate count (fun i -> etas[i] - centre)

    /// The cumulative hazard at each time and linear predictor. Steps are right-continuous.
    member this.CumulativeHazard(times: float[], etas: float[]) : float[] =
        match this.Baseline with
        | Baseline.Smooth(distribution, working) ->
            let logs = (distribution.Evaluate working (Array.map log times) etas)[0]
            Vectors.tabulate times.Length (fun i -> if times[i] = 0.0 then 0.0 else exp logs[i])
        | Baseline.Steps(eventTimes, hazard) ->
            Vectors.tabulate times.Length (fun i -> hazard[Sorting.countAtMost eventTimes times[i]] * exp etas[i])
