/// Turnbull's (1976) nonparametric maximum likelihood estimate from interval-censored times. It is found by
/// alternating his self-consistency step with a convex minorant step (Wellner and Zhan 1997).
module internal Copula.Model.Turnbull

open System

/// The estimate has its mass in cells: intervals (start, end] from a left end of the data to the next right end.
[<NoEquality; NoComparison>]
type Estimate =
    {
        Starts: float[]
        Ends: float[]
        /// Entry k is the mass of the first k cells.
        Cdf: float[]
        /// For each member, how many cells lie before its interval, and how many before or in it.
        Before: int[]
        Through: int[]
    }

    /// The mass of a member's interval.
    member this.MassOf(i: int) : float =
        this.Cdf[this.Through[i]] - this.Cdf[this.Before[i]]

    /// The cells that have mass.
    member this.Support: int[] =
        Vectors.indicesWhere this.Ends.Length (fun k -> this.Cdf[k + 1] - this.Cdf[k] > 1e-10)

/// The cells, with equal masses.
let private cells (data: Times) : Estimate =
    let lefts = data.OpenLeft()

    let sorted, rights = Array.sort lefts, Array.sort data.Right
    let below = rights |> Array.map (Sorting.countBelow sorted)

    let closing =
        Vectors.indicesWhere rights.Length (fun k -> k = 0 || below[k] > below[k - 1])

    let ends = Vectors.gather closing rights

    {
        Starts = closing |> Array.map (fun k -> sorted[below[k] - 1])
        Ends = ends
        Cdf = Vectors.tabulate (ends.Length + 1) (fun k -> float k / float ends.Length)
        Before = lefts |> Array.map (Sorting.countAtMost ends)
        Through = data.Right |> Array.map (Sorting.countAtMost ends)
    }

let private logLikelihood (estimate: Estimate) : float =
    let mutable total = 0.0

    for i in 0 .. estimate.Before.Length - 1 do
        total <- total + log (estimate.MassOf i)

    total

/// The log-likelihood's slope in each value of the cdf, and minus its second derivative.
let private derivatives (estimate: Estimate) : float[] * float[] =
    let slopes, curvatures =
        Array.zeroCreate<float> estimate.Cdf.Length, Array.zeroCreate<float> estimate.Cdf.Length

    for i in 0 .. estimate.Before.Length - 1 do
        let inverse, low, high =
            1.0 / estimate.MassOf i, estimate.Before[i], estimate.Through[i]

        slopes[low] <- slopes[low] - inverse
        slopes[high] <- slopes[high] + inverse
        curvatures[low] <- curvatures[low] + inverse * inverse
        curvatures[high] <- curvatures[high] + inverse * inverse

    slopes, curvatures

/// The weighted least-squares increasing fit, by pooling adjacent violators.
let private isotonic (values: float[]) (weights: float[]) : float[] =
    let means, totals, sizes =
        Array.copy values, Array.copy weights, Array.zeroCreate<int> values.Length

    let mutable top = -1

    for k in 0 .. values.Length - 1 do
        top <- top + 1
        means[top] <- values[k]
        totals[top] <- weights[k]
        sizes[top] <- 1

        while top > 0 && means[top - 1] > means[top] do
            let total = totals[top - 1] + totals[top]
            means[top - 1] <- (totals[top - 1] * means[top - 1] + totals[top] * means[top]) / total
            totals[top - 1] <- total
            sizes[top - 1] <- sizes[top - 1] + sizes[top]
            top <- top - 1

    Array.init (top + 1) (fun block -> Array.create sizes[block] means[block])
    |> Array.concat

/// Newton's step with the diagonal of the Hessian, kept increasing, and halved until the likelihood does not fall.
let private minorantStep (estimate: Estimate) : Estimate =
    let (slopes, curvatures), cdf, last =
        derivatives estimate, estimate.Cdf, estimate.Ends.Length

    let inner =
        isotonic
            (Vectors.tabulate (last - 1) (fun k -> cdf[k + 1] + slopes[k + 1] / curvatures[k + 1]))
            curvatures[1 .. last - 1]

    let toward (share: float) : Estimate =
        { estimate with
            Cdf =
                Vectors.tabulate cdf.Length (fun k ->
                    if k = 0 || k = last then
                        cdf[k]
                    else
                        (1.0 - share) * cdf[k] + share * Math.Clamp(inner[k - 1], 0.0, 1.0))
        }

    let floor = logLikelihood estimate

    Seq.init 8 (fun halvings -> toward (pown 0.5 halvings))
    |> Seq.tryFind (fun next -> logLikelihood next >= floor)
    |> Option.defaultValue estimate

/// The self-consistency step, and the most by which it multiplied a cell's mass. At the maximum that is 1.
let private consistencyStep (estimate: Estimate) : Estimate * float =
    let slopes, cdf = fst (derivatives estimate), estimate.Cdf
    let next = Array.zeroCreate<float> cdf.Length
    let mutable factor = 0.0
    let mutable largest = 0.0

    for k in 0 .. cdf.Length - 2 do
        factor <- factor - slopes[k] / float estimate.Before.Length
        largest <- max largest factor
        next[k + 1] <- next[k] + factor * (cdf[k + 1] - cdf[k])

    { estimate with
        Cdf = next |> Array.map (fun value -> value / Array.last next)
    },
    largest

let fit (data: Times) : Estimate =
    let rec climb (iteration: int) (estimate: Estimate) : Estimate =
        match consistencyStep estimate with
        | next, largest when largest < 1.0 + (if iteration < 500 then 1e-7 else 1e-5) -> next
        | next, _ when iteration < 20_000 -> climb (iteration + 1) (minorantStep next)
        | _ -> Fail.noEstimate "Turnbull's estimate did not converge. Use `Margins = piecewise`."

    climb 0 (cells data)

/// The time at which the cumulative hazard reaches a value; ∞ past the last visit. So that draws have no more ties
/// than the data, a cell's mass is spread evenly between the midpoints to its neighbours.
let inverse (estimate: Estimate) : float -> float =
    let support = estimate.Support

    let starts, ends =
        Vectors.gather support estimate.Starts, Vectors.gather support estimate.Ends

    let levels = Array.append (Vectors.gather support estimate.Cdf) [| 1.0 |]

    let edges =
        Vectors.tabulate levels.Length (fun k ->
            if k = 0 then max 0.0 starts[0]
            elif k = support.Length then ends[k - 1]
            else 0.5 * (ends[k - 1] + starts[k]))

    fun hazard ->
        let level = -Special.expm1(-hazard)
        let k = Math.Clamp(Sorting.countBelow levels level - 1, 0, support.Length - 1)

        edges[k]
        + (edges[k + 1] - edges[k]) * (level - levels[k]) / (levels[k + 1] - levels[k])
