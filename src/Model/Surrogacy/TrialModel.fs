/// The trials' true effects are bivariate normal, and each is seen with its known error (van Houwelingen, Arends and
/// Stijnen 2002). The covariance D of the true effects is fitted by restricted maximum likelihood.
module internal Copula.Model.TrialModel

[<NoEquality; NoComparison>]
type Fitted =
    {
        /// Over the two standard deviations and the correlation.
        Likelihood: Objective
        Top: Maximum
        /// D.
        Between: float[][]
        Mean: float[]
        MeanCovariance: float[][]
        /// That of D's three entries.
        BetweenCovariance: float[][]
    }

    /// Whether both effects differ between trials.
    member this.Varies: bool = min this.Between.[0].[0] this.Between.[1].[1] >= 1e-6

/// The regression of the second effect on the first.
[<NoEquality; NoComparison>]
type Line =
    {
        Slope: float
        SlopeError: float
        /// The second effect at a value of the first, and the standard deviation of that prediction.
        At: float -> float * float
    }

let private kernels = KernelStore()

/// The three parameters come first, and then each trial's two effects and three entries of its errors.
let private restricted (x: Formula[]) : Formula[] =
    let terms (trial: Formula[]) : Formula[] =
        let a, b = trial[0], trial[1]

        let aa, ab, bb =
            x[0] * x[0] + trial[2], x[0] * x[1] * x[2] + trial[3], x[1] * x[1] + trial[4]

        let size = aa * bb - ab * ab
        let onA, onB = (bb * a - ab * b) / size, (aa * b - ab * a) / size
        [| bb / size; -ab / size; aa / size; onA; onB; log size + a * onA + b * onB |]

    let sums =
        Array.chunkBySize 5 x[3..] |> Array.map terms |> Array.reduce (Array.map2 (+))

    let aa, ab, bb, onA, onB = sums[0], sums[1], sums[2], sums[3], sums[4]
    let size = aa * bb - ab * ab
    let explained = (bb * onA * onA - 2.0 * ab * onA * onB + aa * onB * onB) / size
    let placeholder = Formula.Variable -10
    Calculus.secondOrder x[..2] [| placeholder |] [| explained - sums[5] - log size |] (0.5 * placeholder)

let private product (left: float[][]) (right: float[][]) : float[][] =
    left |> Array.map (fun row -> Vectors.combine 2 row 0 right)

let private plus: float[][] -> float[][] -> float[][] = Array.map2 (Array.map2 (+))

let private trace (factors: float[][] list) : float =
    let whole = List.reduce product factors
    whole[0][0] + whole[1][1]

let private inverse (matrix: float[][]) : float[][] =
    Dense.inverseDespiteFlats matrix
    |> Option.defaultWith (fun () -> Fail.noEstimate "The trials do not determine how their effects vary.")

/// The expected information about D's entries: half the trace of P E P E′, with P = W − W X V X′ W.
let private information (weights: float[][][]) (meanCovariance: float[][]) : float[][] =
    let entries =
        [|
            [| [| 1.0; 0.0 |]; [| 0.0; 0.0 |] |]
            [| [| 0.0; 1.0 |]; [| 1.0; 0.0 |] |]
            [| [| 0.0; 0.0 |]; [| 0.0; 1.0 |] |]
        |]

    let spread =
        entries
        |> Array.map (fun entry -> weights |> Array.map (fun w -> product (product w entry) w))

    let totals = spread |> Array.map (Array.reduce plus)

    let entry (j: int) (k: int) : float =
        let crossed =
            Array.map2 (fun part w -> trace [ meanCovariance; part; entries[k]; w ]) spread[j] weights

        0.5
        * (trace [ totals[j]; entries[k] ]
           + trace [ meanCovariance; totals[j]; meanCovariance; totals[k] ])
        - Array.sum crossed

    Array.init 3 (entry >> Array.init 3)

let fit (trials: TrialEffects[]) : Fitted =
    let data =
        trials
        |> Array.collect (fun trial -> Array.concat [ trial.Effects; trial.Errors[0]; trial.Errors[1][1..] ])

    let deviation (name: string) (m: int) : Unknown =
        let effects = trials |> Array.map _.Effects[m]
        let start = MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation effects
        Unknown.Of(Place.Parameter, Parameter.above name 0.0, start + 0.01)

    let likelihood =
        Objective.OfSums(
            [|
                deviation "first" 0
                deviation "second" 1
                Unknown.Of(Place.Parameter, Parameter.between "correlation" -1.0 1.0, 0.0)
            |],
            fun point -> kernels.At(restricted, Array.append point data)
        )

    let start = likelihood.Start

    let top =
        [
            for share, correlation in [ 0.7, 0.5; 0.3, 0.9; 0.3, -0.9 ] ->
                { start with
                    Dense = [| share * start.Dense[0]; share * start.Dense[1]; correlation |]
                }
        ]
        |> Maximiser.search true likelihood

    if not top.IsReached then
        Fail.noEstimate $"The model of the trials' effects did not converge{Maximiser.runaway likelihood top}."

    let x = top.Point.Dense

    let between =
        [|
            [| x[0] * x[0]; x[0] * x[1] * x[2] |]
            [| x[0] * x[1] * x[2]; x[1] * x[1] |]
        |]

    let weights = trials |> Array.map (_.Errors >> plus between >> inverse)
    let meanCovariance = inverse (Array.reduce plus weights)

    {
        Likelihood = likelihood
        Top = top
        Between = between
        Mean =
            Array.map2 (fun w (trial: TrialEffects) -> Dense.multiply w trial.Effects) weights trials
            |> Array.reduce (Array.map2 (+))
            |> Dense.multiply meanCovariance
        MeanCovariance = meanCovariance
        BetweenCovariance = inverse (information weights meanCovariance)
    }

/// The squared correlation, with the limits of its profile likelihood.
let r2 (level: float) (model: Fitted) : Estimate =
    let correlation, z = model.Top.Point.Dense[2], Special.criticalValue level

    let room (held: float) : float =
        let tops =
            [ model.Top.Point; model.Likelihood.Start ]
            |> List.map (Maximiser.holding [ 2, held ] model.Likelihood)

        List.max [ for top in tops -> top.Value ] - model.Top.Value + 0.5 * z * z

    let limit (bound: float) : float =
        if room bound >= 0.0 then
            bound
        else
            Roots.between (min bound correlation) (max bound correlation) room
            |> Option.defaultWith (fun () ->
                Fail.noEstimate "The profile likelihood of the trials' correlation has no limit.")

    let low, high = limit -1.0, limit 1.0

    { Reporting.bare (correlation * correlation) with
        Lower =
            Some(
                if low * high <= 0.0 then
                    0.0
                else
                    min (low * low) (high * high)
            )
        Upper = Some(max (low * low) (high * high))
    }

/// The line for effects that are seen with these errors; with none, for true effects. The residual variance is raised
/// by its standard error, without which the limits cover too seldom.
let line (errors: float[][]) (model: Fitted) : Line =
    let total = plus model.Between errors
    let slope = total[0][1] / total[0][0]

    let slopeError =
        sqrt (Dense.quadratic model.BetweenCovariance [| -slope; 1.0; 0.0 |])
        / total[0][0]

    let variance =
        total[1][1] - slope * total[0][1]
        + sqrt (Dense.quadratic model.BetweenCovariance [| slope * slope; -2.0 * slope; 1.0 |])
        + Dense.quadratic model.MeanCovariance [| -slope; 1.0 |]

    {
        Slope = slope
        SlopeError = slopeError
        At =
            fun first ->
                let distance = first - model.Mean[0]
                model.Mean[1] + slope * distance, sqrt (variance + pown (distance * slopeError) 2)
    }

/// The hazard ratio for the first time below which the upper limit of the prediction is a benefit (Burzykowski and
/// Buyse 2006). There is none unless the slope is clearly positive.
let threshold (level: float) (line: Line) : float option =
    let z = Special.criticalValue level

    if line.Slope > z * line.SlopeError then
        Roots.between -50.0 50.0 (line.At >> fun (second, spread) -> second + z * spread)
        |> Option.map exp
    else
        None

/// The R² of the estimates as they stand, weighted by the numbers of patients. None if either does not vary.
let weightedR2 (trials: TrialEffects[]) : float option =
    let sizes = trials |> Array.map (fun trial -> float trial.Rows.Length)

    let scaled (m: int) : float[] =
        let effects = trials |> Array.map _.Effects[m]
        let mean = Vectors.dot sizes effects / Array.sum sizes
        Array.map2 (fun size effect -> sqrt size * (effect - mean)) sizes effects

    let first, second = scaled 0, scaled 1
    let spread = Vectors.dot first first * Vectors.dot second second

    Some(pown (Vectors.dot first second) 2 / spread)
    |> Option.filter (fun _ -> spread > 1e-20)
