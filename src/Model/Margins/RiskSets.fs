namespace Copula.Model

/// The distinct event times of right-censored data. An event precedes a censoring at the same time.
/// Strata follow one another, and between two stands a time of −∞ with no events, at which every curve starts afresh.
[<NoEquality; NoComparison>]
type internal RiskSets =
    {
        Data: Times
        EventTimes: float[]
        Events: int[]
        /// How many have a time at or after each event time.
        AtRisk: int[]
        /// For each member, how many event times are at or before its time.
        Step: int[]
        /// Each member's sampling weight, which is positive; empty if there are none.
        Weights: float[]
        /// The step at which each stratum's curve starts.
        Starts: int[]
    }

    member this.Count: int = this.EventTimes.Length

    /// Whether entry j stands between two strata.
    member this.IsRestart(j: int) : bool = this.Events[j] = 0

    member this.WeightOf(i: int) : float =
        if this.Weights.Length = 0 then 1.0 else this.Weights[i]

    /// Each member's value times its weight.
    member this.Weighted(values: float[]) : float[] =
        if this.Weights.Length = 0 then
            values
        else
            Vectors.tabulate values.Length (fun i -> values[i] * this.Weights[i])

    /// The first and last step of a stratum's curve.
    member this.StepsOf(stratum: int) : int * int =
        this.Starts[stratum],
        (if stratum + 1 < this.Starts.Length then
             this.Starts[stratum + 1] - 1
         else
             this.Count)

    /// Whether the last time of all is an event, so that a curve falls to zero.
    member this.EndsInEvent: bool =
        this.Count > 0 && this.AtRisk[this.Count - 1] = this.Events[this.Count - 1]

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal RiskSets =
    let ofTimes (data: Times) : RiskSets =
        let order, times = data.Order, data.Left

        let eventTimes, events, atRisk =
            Array.zeroCreate data.Events, Array.zeroCreate data.Events, Array.zeroCreate data.Events

        let step = Array.zeroCreate data.Count
        let mutable count = 0
        let mutable start = 0

        while start < order.Length do
            let time = times[order[start]]
            let mutable next = start
            let mutable tied = 0

            while next < order.Length && times[order[next]] = time do
                tied <- tied + Vectors.oneIf (data.IsEvent order[next])
                next <- next + 1

            if tied > 0 then
                eventTimes[count] <- time
                events[count] <- tied
                atRisk[count] <- order.Length - start
                count <- count + 1

            for k in start .. next - 1 do
                step[order[k]] <- count

            start <- next

        let used (values: 'T[]) : 'T[] =
            if count = values.Length then
                values
            else
                Array.sub values 0 count

        {
            Data = data
            EventTimes = used eventTimes
            Events = used events
            AtRisk = used atRisk
            Step = step
            Weights = [||]
            Starts = [| 0 |]
        }

    /// A risk set for each stratum, given as the members that it has.
    let stratified (strata: int[][]) (data: Times) : RiskSets =
        let parts = strata |> Array.map (data.Take >> ofTimes)
        let starts = parts |> Array.scan (fun start part -> start + part.Count + 1) 0
        let step = Array.zeroCreate data.Count

        for stratum, members in Array.indexed strata do
            members
            |> Array.iteri (fun k i -> step[i] <- starts[stratum] + parts[stratum].Step[k])

        let joined (between: 'T) (values: RiskSets -> 'T[]) : 'T[] =
            parts |> Array.collect (values >> Array.append [| between |]) |> Array.tail

        {
            Data = data
            EventTimes = joined -infinity _.EventTimes
            Events = joined 0 _.Events
            AtRisk = joined 0 _.AtRisk
            Step = step
            Weights = [||]
            Starts = Array.take strata.Length starts
        }

    /// For each event time, the sum of the values of those whose event it is.
    let eventTotals (risk: RiskSets) (values: float[]) : float[] =
        let sums = Array.zeroCreate<float> risk.Count

        for i in 0 .. values.Length - 1 do
            if risk.Data.IsEvent i then
                sums[risk.Step[i] - 1] <- sums[risk.Step[i] - 1] + values[i]

        sums

    /// For each event time, the weight of its events.
    let eventWeights (risk: RiskSets) : float[] =
        if risk.Weights.Length = 0 then
            Vectors.tabulate risk.Count (fun j -> float risk.Events[j])
        else
            eventTotals risk risk.Weights

    /// For each event time, the sum of the weights of those at risk.
    let totals (risk: RiskSets) (weights: float[]) : float[] =
        let sums = Array.zeroCreate<float> risk.Count

        for i in 0 .. weights.Length - 1 do
            if risk.Step[i] > 0 then
                sums[risk.Step[i] - 1] <- sums[risk.Step[i] - 1] + weights[i]

        for j in risk.Count - 2 .. -1 .. 0 do
            if not (risk.IsRestart(j + 1)) then
                sums[j] <- sums[j] + sums[j + 1]

        sums

/// A step-function margin fitted under working independence. Index k of a curve is its value after k event times.
[<NoEquality; NoComparison>]
type internal StepFit =
    {
        Risk: RiskSets
        /// The baseline survival curve, which starts at 1.
        Survival: float[]
        /// Minus its log.
        CumulativeHazard: Lazy<float[]>
        Coefficients: float[]
        /// The centred covariates.
        Columns: float[][]
        /// exp(x′β) for each member; empty without covariates.
        RelativeRisk: float[]
        /// The partial likelihood's information about the coefficients.
        Information: Lazy<float[][]>
        /// Each member's influence on Σ a[k] CumulativeHazard[k] + Σ b[k] Coefficients[k], given a and b.
        /// It includes the member's weight.
        Influence: float[] -> float[] -> float[]
    }

    member this.RiskOf(i: int) : float =
        if this.RelativeRisk.Length = 0 then
            1.0
        else
            this.RelativeRisk[i]

    /// A stratum's event times, and its cumulative hazard before them and after each.
    member this.CurveOf(stratum: int) : float[] * float[] =
        let first, last = this.Risk.StepsOf stratum
        this.Risk.EventTimes[first .. last - 1], this.CumulativeHazard.Value[first..last]

    /// Member i's survival after k event times.
    member this.SurvivalOf(i: int, k: int) : float =
        if this.RelativeRisk.Length = 0 then
            this.Survival[k]
        else
            exp (-this.CumulativeHazard.Value[k] * this.RelativeRisk[i])

module internal Martingale =
    /// For each member, Σ_k weights[k] ∫ up to event time k of dM / denominator, where dM = dN − risk × hazard.
    /// Summing the weights from the right makes this linear in the sample size.
    let integral
        (risk: RiskSets)
        (relativeRisk: int -> float)
        (hazard: float[])
        (denominator: float[])
        (weights: float[])
        : float[] =
        let atEvent, compensator =
            Array.zeroCreate<float>(risk.Count + 1), Array.zeroCreate<float>(risk.Count + 1)

        let mutable later = 0.0

        for k in risk.Count .. -1 .. 1 do
            later <- if risk.IsRestart(k - 1) then 0.0 else later + weights[k]

            atEvent[k] <-
                if denominator[k - 1] > 0.0 then
                    later / denominator[k - 1]
                else
                    0.0

        for k in 1 .. risk.Count do
            if not (risk.IsRestart(k - 1)) then
                compensator[k] <- compensator[k - 1] + atEvent[k] * hazard[k - 1]

        Vectors.tabulate risk.Data.Count (fun i ->
            let k = risk.Step[i]

            (if risk.Data.IsEvent i then atEvent[k] else 0.0)
            - relativeRisk i * compensator[k])
        |> risk.Weighted
