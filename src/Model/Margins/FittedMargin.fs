namespace Copula.Model

/// A fitted distribution for a member whose covariates are at their means.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Baseline =
    | Smooth of Distribution * working: float[]
    /// Entry k of the cumulative hazard is its value after k of the times, so it starts with 0. It may end in ∞.
    | Steps of times: float[] * cumulativeHazard: float[]
    /// The same for each stratum.
    | Stratified of (float[] * float[])[]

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
        | Baseline.Stratified _ -> Fail.badInput "It needs one baseline for all, which a margin with strata lacks."

    /// The margin of one stratum.
    member this.Within(stratum: int) : FittedMargin =
        match this.Baseline with
        | Baseline.Stratified curves ->
            { this with
                Baseline = Baseline.Steps curves[stratum]
            }
        | _ -> this

    /// The cumulative hazard of each of some members at its own time, given its covariates and its stratum.
    member this.HazardsOf(times: float[], covariates: Covariates) : float[] =
        let etas = this.Predictors(times.Length, covariates.Columns)

        match covariates.Strata with
        | None -> this.CumulativeHazard(times, etas)
        | Some strata ->
            let hazards = Array.zeroCreate times.Length

            for stratum, rows in Array.indexed strata.Rows do
                this.Within(stratum).CumulativeHazard(Vectors.gather rows times, Vectors.gather rows etas)
                |> Array.iteri (fun k hazard -> hazards[rows[k]] <- hazard)

            hazards
