/// Cox's (1972) regression with Efron's (1977) ties, and the influences behind Lin and Wei's (1989) robust errors.
module internal Copula.Model.Cox

open Copula.Model.Vectors

/// The partial likelihood at one β. Efron treats d tied events as d steps, in which a share l/d of the tied members
/// has left the risk set; arrays "by step" have one entry for each event. With sampling weights each of those
/// steps has the tied members' mean weight, as in R's coxph.
[<NoEquality; NoComparison>]
type private State =
    {
        Value: float
        RelativeRisk: float[]
        /// By step: its weight over the total risk.
        Jumps: float[]
        /// For each covariate, by step: its mean over the risk set.
        Means: float[][]
        /// The same, times the step's weight.
        WeightedMeans: float[][]
    }

/// By step, the sum of the weights over Efron's risk set.
let private efronTotals (risk: RiskSets) (weights: float[]) : float[] =
    let atRisk = RiskSets.totals risk weights

    if risk.Count = risk.Data.Events && risk.Starts.Length = 1 then
        atRisk
    else
        let tied, result =
            RiskSets.eventTotals risk weights, Array.zeroCreate<float> risk.Data.Events

        let mutable step = 0

        for j in 0 .. risk.Count - 1 do
            for l in 0 .. risk.Events[j] - 1 do
                result[step] <- atRisk[j] - float l / float risk.Events[j] * tied[j]
                step <- step + 1

        result

/// Running sums of a quantity by step: through each event time, and the same for a member whose event is then.
let private accumulate (risk: RiskSets) (byStep: float[]) : float[] * float[] =
    let whole, atEvent =
        Array.zeroCreate<float>(risk.Count + 1), Array.zeroCreate<float>(risk.Count + 1)

    let mutable step = 0

    for j in 0 .. risk.Count - 1 do
        whole[j + 1] <- if risk.IsRestart j then 0.0 else whole[j]
        atEvent[j + 1] <- whole[j + 1]

        for l in 0 .. risk.Events[j] - 1 do
            whole[j + 1] <- whole[j + 1] + byStep[step]
            atEvent[j + 1] <- atEvent[j + 1] + byStep[step] * (1.0 - float l / float risk.Events[j])
            step <- step + 1

    whole, atEvent

/// For each member, its relative risk times the sum over the steps that it is at risk for.
let private exposure (risk: RiskSets) (state: State) (byStep: float[]) : float[] =
    let whole, atEvent = accumulate risk byStep

    tabulate risk.Data.Count (fun i ->
        state.RelativeRisk[i]
        * (if risk.Data.IsEvent i then atEvent else whole)[risk.Step[i]])

let private times (x: float[]) (y: float[]) : float[] =
    tabulate x.Length (fun i -> x[i] * y[i])

/// Multiplies a quantity by step by each step's weight.
let private stepWeighted (risk: RiskSets) : float[] -> float[] =
    if risk.Weights.Length = 0 then
        id
    else
        (risk.Events, RiskSets.eventWeights risk)
        ||> Array.map2 (fun count total -> Array.create count (total / float count))
        |> Array.concat
        |> times

let private evaluate
    (risk: RiskSets)
    (weighted: float[] -> float[])
    (columns: float[][])
    (eventTotals: float[])
    (beta: float[])
    : State =
    let relativeRisk = combine risk.Data.Count beta 0 columns |> Elementwise.exp
    let weightedRisk = risk.Weighted relativeRisk
    let totals = efronTotals risk weightedRisk
    let inverses = tabulate totals.Length (fun step -> 1.0 / totals[step])

    let means =
        columns
        |> Array.map (fun x -> times inverses (efronTotals risk (times weightedRisk x)))

    {
        Value =
            dot beta eventTotals
            - sum (System.ReadOnlySpan(weighted (Elementwise.log totals)))
        RelativeRisk = relativeRisk
        Jumps = weighted inverses
        Means = means
        WeightedMeans = Array.map weighted means
    }

let private information (risk: RiskSets) (columns: float[][]) (state: State) : float[][] =
    let expected = risk.Weighted(exposure risk state state.Jumps)

    (columns, state.WeightedMeans)
    ||> Array.map2 (fun x mean ->
        let weighted = times expected x
        tabulate columns.Length (fun k -> dot weighted columns[k] - dot mean state.Means[k]))

/// The information of the partial likelihood at these coefficients.
let informationAt (columns: float[][]) (risk: RiskSets) (beta: float[]) : float[][] =
    information risk columns (evaluate risk (stepWeighted risk) columns (Array.zeroCreate beta.Length) beta)

/// Each covariate's score residuals, times the members' weights.
let private residuals (risk: RiskSets) (columns: float[][]) (state: State) : float[][] =
    let expected = exposure risk state state.Jumps

    (columns, state.Means)
    ||> Array.map2 (fun x mean ->
        let centre, meanTotals =
            exposure risk state (times mean state.Jumps), fst (accumulate risk mean)

        tabulate x.Length (fun i ->
            let k = risk.Step[i]

            let ofEvent =
                if risk.Data.IsEvent i then
                    x[i] - (meanTotals[k] - meanTotals[k - 1]) / float risk.Events[k - 1]
                else
                    0.0

            ofEvent - x[i] * expected[i] + centre[i])
        |> risk.Weighted)

let private inOrder (start: float[]) (columns: float[][]) (risk: RiskSets) : StepFit =
    let data, weighted = risk.Data, stepWeighted risk

    let isEvent =
        tabulate data.Count (fun i -> if data.IsEvent i then risk.WeightOf i else 0.0)

    let eventTotals = columns |> Array.map (dot isEvent)
    let size = columns.Length

    let latest = ref None

    let stateAt (beta: float[]) : State =
        match latest.Value with
        | Some(point, state) when point = beta -> state
        | _ ->
            latest.Value <- Some(beta, evaluate risk weighted columns eventTotals beta)
            snd latest.Value.Value

    let objective (beta: float[]) : float * Lazy<Newton.Local<float[]>> =
        let state = stateAt beta

        let score =
            tabulate size (fun k -> eventTotals[k] - sum (System.ReadOnlySpan state.WeightedMeans[k]))

        state.Value, Newton.plain beta score (information risk columns state)

    let maximum =
        Newton.maximize objective (Array.create size -infinity) (Array.create size infinity) start

    if not maximum.Converged then
        Fail.noEstimate
            "The Cox regression did not converge. A covariate may separate the early events from the late ones."

    let state = stateAt maximum.Point
    let cumulative = fst (accumulate risk state.Jumps)
    let curvature = lazy (information risk columns state)
    let inverse = lazy (Dense.inverseDespiteFlats curvature.Value)
    let scores = lazy (residuals risk columns state)

    let drift =
        lazy
            (state.Means
             |> Array.map (fun mean -> fst (accumulate risk (times mean state.Jumps))))

    let influence (weights: float[]) (onCoefficients: float[]) : float[] =
        let hazard = tabulate risk.Count (fun j -> cumulative[j + 1] - cumulative[j])
        let events = RiskSets.eventWeights risk
        let denominator = tabulate risk.Count (fun j -> events[j] / hazard[j])

        let result =
            Martingale.integral risk (fun i -> state.RelativeRisk[i]) hazard denominator weights

        let total = tabulate size (fun k -> onCoefficients[k] - dot weights drift.Value[k])

        match inverse.Value with
        | Some matrix -> addScaled 1.0 (combine data.Count (Dense.multiply matrix total) 0 scores.Value) result
        | None -> Array.fill result 0 result.Length nan

        result

    {
        Risk = risk
        Survival = tabulate cumulative.Length (fun k -> -cumulative[k]) |> Elementwise.exp
        CumulativeHazard = Lazy<float[]>.CreateFromValue cumulative
        Coefficients = maximum.Point
        Columns = columns
        RelativeRisk = if size = 0 then [||] else state.RelativeRisk
        Information = curvature
        Influence = influence
    }

/// The columns must be centred. The members are put in the order of their steps, so that each pass over the risk sets
/// reads memory in order.
let private from (start: float[] option) (columns: float[][]) (risk: RiskSets) : StepFit =
    let order =
        if risk.Starts.Length = 1 then
            risk.Data.Order
        else
            Sorting.order (Array.map float risk.Step)

    let back (values: float[]) : float[] = Dense.spread values.Length order values

    let sorted =
        inOrder
            (defaultArg start (Array.zeroCreate columns.Length))
            (Array.map (gather order) columns)
            { risk with
                Data = risk.Data.Take order
                Step = Array.map (Array.get risk.Step) order
                Weights =
                    if risk.Weights.Length = 0 then
                        [||]
                    else
                        gather order risk.Weights
            }

    { sorted with
        Risk = risk
        Columns = columns
        RelativeRisk =
            if columns.Length = 0 then
                [||]
            else
                back sorted.RelativeRisk
        Influence = fun weights -> sorted.Influence weights >> back
    }

/// A sixteenth of a large sample gives a start that halves the passes over all of it.
let ofRiskSets (columns: float[][]) (risk: RiskSets) : StepFit =
    let start =
        if columns.Length > 0 && risk.Data.Events > 20_000 && risk.Starts.Length = 1 then
            let rows = Array.init (risk.Data.Count / 16) (fun k -> risk.Data.Order[16 * k])

            Fail.catch (fun () -> from None (Array.map (gather rows) columns) (RiskSets.ofTimes (risk.Data.Take rows)))
            |> Result.toOption
            |> Option.map _.Coefficients
            |> Option.filter (Array.forall2 (fun x beta -> beta * beta * dot x x < float x.Length) columns)
        else
            None

    from start columns risk

let fit (columns: float[][]) (data: Times) : StepFit =
    ofRiskSets columns (RiskSets.ofTimes data)
