/// Draws any number of members from an Archimedean copula. Their φ(u) are a total split uniformly at random, and the
/// total has Pr(R > r) = Σ rᵏ |ψ⁽ᵏ⁾(r)|/k! over k below their number (McNeil and Nešlehová 2009). Members that follow
/// n others, whose φ(u) sum to s, have ψ⁽ⁿ⁾(s + r)/ψ⁽ⁿ⁾(s) in place of ψ(r).
module internal Copula.Model.ClusterSampling

open System

/// The members of each cluster that are drawn already.
[<NoEquality; NoComparison>]
type Drawn =
    {
        Members: int[]
        /// The log of the sum of their φ(u).
        LogTotal: float[]
    }

let nothing (clusters: int) : Drawn =
    {
        Members = Array.zeroCreate clusters
        LogTotal = Array.create clusters -infinity
    }

/// log (−log Pr(R > r)) at each cluster's log r, and its slope. On that scale the distribution is nearly straight.
let private logHazards (family: Family) (theta: Sampling.Theta) (drawn: Drawn) (sizes: int[]) : float[] -> float[][] =
    let count, orders = sizes.Length, Array.map2 (+) drawn.Members sizes

    let given =
        HighDerivatives.logs family theta (drawn.LogTotal |> Array.map (max -1e300)) drawn.Members
        |> Array.mapi (fun i value -> if drawn.Members[i] = 0 then 0.0 else value)

    fun logR ->
        let logs =
            HighDerivatives.logsUpTo family theta (Array.map2 Special.logAddExp drawn.LogTotal logR) orders

        let values, slopes = Array.zeroCreate count, Array.zeroCreate count

        for i in 0 .. count - 1 do
            let terms =
                Vectors.tabulate (sizes[i] + 1) (fun k ->
                    logs[i][drawn.Members[i] + k] - given[i] + float k * logR[i]
                    - HighDerivatives.logFactorials.Value[k])
                |> Elementwise.exp

            let sum = Vectors.sum (ReadOnlySpan(terms, 0, sizes[i]))

            if Double.IsNaN sum then
                Fail.noEstimate
                    $"The {family.Name} family cannot be drawn accurately for a cluster of {orders[i]} at these parameters."

            let hazard = max 1e-300 -(log sum)
            values[i] <- log hazard
            slopes[i] <- float sizes[i] * terms[sizes[i]] / (sum * hazard)

        [| values; slopes |]

/// The log of each cluster's total, at the point where the chance of a larger one is as given.
let private totals (family: Family) (theta: Sampling.Theta) (drawn: Drawn) (sizes: int[]) (chances: float[]) : float[] =
    let count, curve = sizes.Length, logHazards family theta drawn sizes

    let logPhi (logU: int -> float) : float[] =
        HighDerivatives.logPhi family theta (Vectors.tabulate count logU)

    let equation (logR: float[]) : float[][] =
        let outputs = curve logR
        Vectors.addScaled -1.0 (chances |> Array.map (log >> (~-) >> log)) outputs[0]
        outputs

    // A first total is at least one member's φ(u), and at most their number times the largest.
    let least =
        logPhi (fun i -> if drawn.Members[i] = 0 then log chances[i] else -1e-16)

    let most = logPhi (fun i -> log (chances[i] / float sizes[i]))

    let bounds (i: int) : float * float * float =
        let logSize, before = log (float sizes[i]), drawn.LogTotal[i]

        if drawn.Members[i] = 0 then
            least[i] - 1e-9, most[i] + logSize + 1e-9, least[i] + logSize
        else
            min least[i] before - 40.0,
            max most[i] before + logSize + 40.0,
            before + logSize - log (float drawn.Members[i])

    let lower, upper, start = Array.init count bounds |> Array.unzip3
    Roots.solveEach equation lower upper start

/// The same for the first members of any cluster of one size, read from a table. It is refined until straight lines
/// misplace under a thousandth of the chance, and it ends at chances of 1e-7.
let private tabulated (family: Family) (theta: Sampling.Theta) (size: int) : float -> float =
    let nodesAt (logR: float[]) : (float * float * float)[] =
        let outputs =
            logHazards family theta (nothing logR.Length) (Array.create logR.Length size) logR

        Array.zip3 logR outputs[0] outputs[1]

    let rec refine (rounds: int) (nodes: (float * float * float)[]) : (float * float * float)[] =
        let middles =
            [|
                for (x0, y0, slope0), (x1, y1, slope1) in Array.pairwise nodes do
                    let mass, chord = exp -(exp y0) - exp -(exp y1), (y1 - y0) / (x1 - x0)
                    let bend = min 1.0 ((abs (slope0 - chord) + abs (slope1 - chord)) / chord)

                    if y1 - y0 > 2.0 || mass > 0.1 || mass * bend > 0.004 then
                        0.5 * (x0 + x1)
            |]

        if middles.Length = 0 || rounds = 0 then
            nodes
        else
            refine (rounds - 1) (Array.append nodes (nodesAt middles) |> Array.sortBy (fun (x, _, _) -> x))

    let xs, ys, _ =
        totals family theta (nothing 2) [| size; size |] [| 1.0 - 1e-7; 1e-7 |]
        |> nodesAt
        |> refine 30
        |> Array.unzip3

    fun chance ->
        let y = log -(log chance)
        let k = Math.Clamp(Sorting.countBelow ys y, 1, ys.Length - 1)

        xs[k - 1]
        + (xs[k] - xs[k - 1])
          * Math.Clamp((y - ys[k - 1]) / max 1e-300 (ys[k] - ys[k - 1]), 0.0, 1.0)

/// log u of the members of each cluster, whose total is split at random into `shares` parts, of which `sizes` are kept.
let private split
    (family: Family)
    (theta: Sampling.Theta)
    (logR: float[])
    (shares: int[])
    (sizes: int[])
    (random: RandomStream)
    : float[] =
    let logs = random.Uniforms(Array.sum shares) |> Elementwise.log

    let kept, shifts =
        Array.zeroCreate<float>(Array.sum sizes), Array.zeroCreate<float>(Array.sum sizes)

    let mutable from = 0
    let mutable into = 0

    for i in 0 .. sizes.Length - 1 do
        Array.blit logs from kept into sizes[i]
        Array.fill shifts into sizes[i] (logR[i] - log -(Vectors.sum (ReadOnlySpan(logs, from, shares[i]))))
        from <- from + shares[i]
        into <- into + sizes[i]

    let byMember =
        { theta with
            FirstByRow = theta.FirstByRow |> Option.map (Array.map2 Array.create sizes >> Array.concat)
        }

    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        [|
            (family.Spec.Generator.Value p).LogInverse(log -x[0] + x[1])
            |> LogScale.atMost (Formula.constant -1e-16)
        |]

    (Sampling.map family build [| kept; shifts |] byMember)[0]

/// log u of `sizes[i]` more members of each cluster i, cluster after cluster; and what has been drawn with them.
let extend
    (family: Family)
    (theta: Sampling.Theta)
    (drawn: Drawn)
    (sizes: int[])
    (random: RandomStream)
    : float[] * Drawn =
    let logR = totals family theta drawn sizes (random.Uniforms sizes.Length)

    split family theta logR sizes sizes random,
    {
        Members = Array.map2 (+) drawn.Members sizes
        LogTotal = Array.map2 Special.logAddExp drawn.LogTotal logR
    }

/// log u of the members of clusters of these sizes, cluster after cluster.
let draw (family: Family) (theta: Sampling.Theta) (sizes: int[]) (random: RandomStream) : float[] =
    fst (extend family theta (nothing sizes.Length) sizes random)

/// The same for many samples. Some members of a larger cluster are a cluster too, so one table serves all the sizes within
/// a factor of four, and no sample solves an equation.
let sampler (family: Family) (theta: Sampling.Theta) (sizes: int[]) : RandomStream -> float[] =
    if theta.FirstByRow.IsSome then
        draw family theta sizes
    else
        let largest = Array.max sizes

        let shares =
            sizes
            |> Array.map (fun size -> largest >>> 2 * (Numerics.BitOperations.Log2(uint32 (largest / size)) / 2))

        let bySize =
            dict
                [
                    for size in Array.distinct shares -> size, lazy (tabulated family theta size)
                ]

        let tables = shares |> Array.map (fun size -> bySize[size])

        fun random ->
            let logR =
                Vectors.tabulate sizes.Length (fun i -> tables[i].Value(random.Uniform()))

            split family theta logR shares sizes random
