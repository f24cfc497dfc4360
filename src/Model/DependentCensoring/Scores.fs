/// The score statistics of Saïd, Ghazzali and Rivest, sections 3 and 4. Each is a sum of terms ∫ H (dN − dμ), where N
/// counts one outcome, dμ = Y λ̂ dt is its expected count, and H is the slope of its log crude hazard at independence.
module internal Copula.Model.Scores

open System

type Score =
    {
        Value: float
        Variance: float
        /// The part of the value that comes from tied times.
        FromTies: float
    }

    /// NaN where the fitted margins leave the score no freedom.
    member this.Statistic: float =
        if this.Variance > 1e-12 then
            this.Value / sqrt this.Variance
        else
            nan

    /// The statistic less the part that comes from tied times.
    member this.Untied: float =
        { this with
            Value = this.Value - this.FromTies
        }
            .Statistic

/// A shape beyond this is one that has run off, as when the only event comes last.
let logShapeLimit: float = 7.0

/// The maximum likelihood margin of one outcome, with the others as independent censoring, if there is one.
let fitMargin (hasShape: bool) (counts: float[]) (timeline: Timeline) : Weibull option =
    let margin = if hasShape then Margin.weibull else Margin.exponential
    let size, total = timeline.Count, Array.sum counts

    // Each time is a weighted member for those with the outcome, and another for the rest. The search stops
    // within a share of a standard error, so the weights are scaled to a million outcomes: the scores need the exact root.
    let weights =
        Array.append counts (Array.map2 (-) timeline.Leaving counts)
        |> Array.map ((*) (1e6 / total))

    let rows = Vectors.indicesWhere weights.Length (fun i -> weights[i] > 0.0)

    let times =
        Times.Censored(Vectors.tabulate rows.Length (fun k -> timeline.Times[rows[k] % size]), fun k -> rows[k] < size)

    let mean =
        Times.Censored([| Vectors.dot timeline.Times timeline.Leaving / total |], fun _ -> true)

    let reported (top: Maximum) : Weibull =
        {
            Shape = if hasShape then exp top.Point.Dense[0] else 1.0
            Scale = exp (Array.last top.Point.Dense)
        }

    if total = 0.0 || (hasShape && total = Array.last counts) then
        None
    else
        MarginData.make "the time" times Covariates.none rows ""
        |> MarginData.weighted (Some weights)
        |> FirstStage.maximum margin margin.Parametric.Value mean
        |> Option.map reported
        |> Option.filter (fun fitted -> abs (log fitted.Shape) < logShapeLimit - 0.01 && Double.IsNormal fitted.Scale)

/// A measure on the time axis, as weighted points, with log π̂ at each.
[<NoEquality; NoComparison>]
type private Points =
    {
        LogTimes: float[]
        Weights: float[]
        LogRemaining: float[]
    }

/// dN. Tied outcomes share the π̂ from before their time, unless they are taken one at a time.
let private observed (isOneAtATime: bool) (counts: float[]) (logRemaining: float[]) (timeline: Timeline) : Points =
    let rows = Vectors.indicesWhere timeline.Count (fun j -> counts[j] > 0.0)

    if isOneAtATime then
        let each =
            rows
            |> Array.collect (fun j -> Array.init (int counts[j]) (fun before -> j, float before))

        {
            LogTimes = each |> Array.map (fun (j, _) -> timeline.LogTimes[j])
            Weights = Array.create each.Length 1.0
            LogRemaining =
                each
                |> Array.map (fun (j, before) -> logRemaining[j] + log (1.0 - before / timeline.AtRisk[j]))
        }
    else
        {
            LogTimes = Vectors.gather rows timeline.LogTimes
            Weights = Vectors.gather rows counts
            LogRemaining = Vectors.gather rows logRemaining
        }

let private fromZero = Quadrature.tanhSinh 6
let private narrow = Quadrature.gaussLegendre 2
let private wide = Quadrature.gaussLegendre 4

/// dμ, by quadrature between the times, where Y and π̂ are constant. `steepest` is the largest shape in the integrand.
let private expected (margin: Weibull) (steepest: float) (logRemaining: float[]) (timeline: Timeline) : Points =
    let ends, size = timeline.LogTimes, 3 * timeline.Count + 64

    let logTimes, widths, rows =
        ResizeArray<float> size, ResizeArray<float> size, ResizeArray<int> size

    // Up to the first time the variable is the cumulative hazard, and after it log t.
    for k in 0 .. fromZero.Nodes.Length - 1 do
        logTimes.Add(ends[0] + log fromZero.Nodes[k] / margin.Shape)
        widths.Add(fromZero.Weights[k] / fromZero.Nodes[k])
        rows.Add 0

    for j in 1 .. timeline.Count - 1 do
        let span = ends[j] - ends[j - 1]
        let rule = if span * steepest < 0.02 then narrow else wide
        let panels = min 1000 (1 + int (span * steepest / 0.25))
        let width = span / float panels

        for panel in 0 .. panels - 1 do
            for k in 0 .. rule.Nodes.Length - 1 do
                logTimes.Add(ends[j - 1] + width * (float panel + rule.Nodes[k]))
                widths.Add(margin.Shape * width * rule.Weights[k])
                rows.Add j

    let nodes = logTimes.ToArray()
    let hazard = margin.CumulativeHazard nodes

    {
        LogTimes = nodes
        Weights = Vectors.tabulate nodes.Length (fun i -> timeline.AtRisk[rows[i]] * hazard[i] * widths[i])
        LogRemaining = Vectors.gather (rows.ToArray()) logRemaining
    }

/// ∫ H², less what the margin's own scores explain: 1 and, with a shape, log t.
let private residualSquare (hasShape: bool) (points: Points) (h: float[]) : float =
    let weights = points.Weights
    let total = Vectors.sum (ReadOnlySpan weights)

    let meanH, meanLog =
        Vectors.dot weights h / total, Vectors.dot weights points.LogTimes / total

    let mutable hh = 0.0
    let mutable hz = 0.0
    let mutable zz = 0.0

    for i in 0 .. h.Length - 1 do
        let centred, z = h[i] - meanH, points.LogTimes[i] - meanLog
        hh <- hh + weights[i] * centred * centred
        hz <- hz + weights[i] * centred * z
        zz <- zz + weights[i] * z * z

    if hasShape && zz > 0.0 then hh - hz * hz / zz else hh

/// One outcome's term for Clayton and for Ali-Mikhail-Haq, whose H are log π − log S and π − S: (4.9) and (4.10).
/// `logRemaining` gives log π from the points and the outcome's own cumulative hazard.
let private term
    (hasShape: bool)
    (isEmpirical: bool)
    (margin: Weibull)
    (logRemaining: Points -> float[] -> float[])
    (seen: Points, due: Points)
    : Score[] =
    let slopes (points: Points) : float[][] =
        let hazard = margin.CumulativeHazard points.LogTimes
        let logPi = logRemaining points hazard

        let pi, survival =
            Elementwise.exp logPi, Elementwise.exp (Vectors.tabulate hazard.Length (fun i -> -hazard[i]))

        [|
            Vectors.tabulate hazard.Length (fun i -> logPi[i] + hazard[i])
            Vectors.tabulate hazard.Length (fun i -> pi[i] - survival[i])
        |]

    (slopes seen, slopes due)
    ||> Array.map2 (fun atSeen atDue ->
        {
            Value = Vectors.dot seen.Weights atSeen - Vectors.dot due.Weights atDue
            FromTies = 0.0
            Variance =
                if isEmpirical then
                    residualSquare hasShape seen atSeen
                else
                    residualSquare hasShape due atDue
        })

/// (3.1) for Clayton and for Ali-Mikhail-Haq, with the at-risk variance.
let private parametric (hasShape: bool) (event: Weibull) (dropout: Weibull) (timeline: Timeline) : Score[] =
    let part (counts: float[]) (margin: Weibull) (other: Weibull) : Score[] =
        let logRemaining (points: Points) (hazard: float[]) : float[] =
            let others = other.CumulativeHazard points.LogTimes
            Vectors.tabulate hazard.Length (fun i -> -hazard[i] - others[i])

        (observed false counts timeline.LogRemaining timeline,
         expected margin (max margin.Shape other.Shape) timeline.LogRemaining timeline)
        |> term hasShape false margin logRemaining

    (part timeline.Events event dropout, part timeline.Dropouts dropout event)
    ||> Array.map2 (fun a b ->
        {
            Value = a.Value + b.Value
            Variance = a.Variance + b.Variance
            FromTies = 0.0
        })

/// (4.1) for Clayton and for Ali-Mikhail-Haq. The published variance, (4.11), sums over the events.
let private semiparametric (hasShape: bool) (isPublished: bool) (event: Weibull) (timeline: Timeline) : Score[] =
    // π̂ from before a tie is too high for its events, and the excess in z grows as √n.
    let fromTies (scale: float -> float) : float =
        Vectors.indicesWhere timeline.Count (fun j ->
            not isPublished && timeline.Events[j] > 0.0 && timeline.Leaving[j] > 1.0)
        |> Array.sumBy (fun j ->
            timeline.Events[j]
            * (scale timeline.LogRemaining[j] - timeline.MeanWithinTie(j, scale)))

    (observed isPublished timeline.Events timeline.LogRemaining timeline,
     expected event event.Shape timeline.LogRemaining timeline)
    |> term hasShape isPublished event (fun points _ -> points.LogRemaining)
    |> Array.map2 (fun scale score -> { score with FromTies = fromTies scale }) [| id; exp |]

/// The paper's section 7: the parametric score (3.1) at Kaplan-Meier's curve of dropout. Dropout's own term then
/// vanishes, since its hazard is the observed one. In the event's, π is that curve times the fitted margin, so H is free
/// of the error in the event's own Kaplan-Meier curve, which biases the semiparametric score.
let full (hasShape: bool) (timeline: Timeline) : Score[] option =
    let logStaying =
        KaplanMeier.logOfCounts timeline.Dropouts (fun j -> timeline.AtRisk[j] - timeline.Events[j])

    fitMargin hasShape timeline.Events timeline
    |> Option.map (fun event ->
        (observed false timeline.Events logStaying timeline, expected event event.Shape logStaying timeline)
        |> term hasShape false event (fun points hazard -> Array.map2 (-) points.LogRemaining hazard))

/// The variance that the error in π̂ gives each semiparametric score by itself, by Greenwood's formula. The score's mean
/// under independence is of the order of its root, however many patients there are.
let noise (timeline: Timeline) : float[] =
    let sums = Array.zeroCreate<float> 2
    let mutable greenwood = 0.0

    for j in 0 .. timeline.Count - 1 do
        let events, atRisk = timeline.Events[j], timeline.AtRisk[j]
        let exits = events + timeline.Dropouts[j]
        sums[0] <- sums[0] + events * greenwood
        sums[1] <- sums[1] + events * greenwood * exp (2.0 * timeline.LogRemaining[j])
        greenwood <- greenwood + exits / (atRisk * (atRisk - exits))

    sums

/// One approach's scores for the two families, or None if a margin cannot be fitted.
let ofTimeline (hasShape: bool) (isPublished: bool) (isParametric: bool) (timeline: Timeline) : Score[] option =
    let events, dropouts = Array.sum timeline.Events, Array.sum timeline.Dropouts

    match fitMargin hasShape timeline.Events timeline with
    | Some event when isParametric ->
        let n = timeline.Patients

        let published (score: Score) (variance: float) : Score =
            if isPublished then
                { score with Variance = n * variance }
            else
                score

        fitMargin hasShape timeline.Dropouts timeline
        |> Option.map (fun dropout ->
            (parametric hasShape event dropout timeline, Efficiency.parametric hasShape (events / n) (dropouts / n))
            ||> Array.map2 published)
    | Some event when dropouts > 0.0 -> Some(semiparametric hasShape isPublished event timeline)
    | _ -> None
