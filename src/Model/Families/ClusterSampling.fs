/// Draws any number of members from an Archimedean copula. Their φ(u) are a total split uniformly at random, and the
/// total has Pr(R > r) = Σ rᵏ |ψ⁽ᵏ⁾(r)|/k! over k below their number (McNeil and Nešlehová 2009). Members that follow
/// n others, whose φ(u) sum to s, have ψ⁽ⁿ⁾(s + r)/ψ⁽ⁿ⁾(s) in place of ψ(r).
module internal Copula.Model.ClusterSampling

open System
open MathNet.Numerics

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

/// The log of each cluster's total, at the point where the chance of a larger one is as given.
let private totals (family: Family) (theta: Sampling.Theta) (drawn: Drawn) (sizes: int[]) (chances: float[]) : float[] =
    let count, orders = sizes.Length, Array.map2 (+) drawn.Members sizes

    let logPhi (logU: int -> float) : float[] =
        HighDerivatives.logPhi family theta (Vectors.tabulate count logU)

    let given =
        HighDerivatives.logs family theta (drawn.LogTotal |> Array.map (max -1e300)) drawn.Members
        |> Array.mapi (fun i value -> if drawn.Members[i] = 0 then 0.0 else value)

    // On the scale log (−log p) the equation is nearly straight.
    let equation (logR: float[]) : float[][] =
        let logs =
            HighDerivatives.logsUpTo family theta (Array.map2 Special.logAddExp drawn.LogTotal logR) orders

        let values, slopes = Array.zeroCreate count, Array.zeroCreate count

        for i in 0 .. count - 1 do
            let term (k: int) : float =
                exp (
                    logs[i][drawn.Members[i] + k] - given[i] + float k * logR[i]
                    - SpecialFunctions.FactorialLn k
                )

            let mutable sum = 0.0

            for k in 0 .. sizes[i] - 1 do
                sum <- sum + term k

            if Double.IsNaN sum then
                Fail.noEstimate
                    $"The {family.Name} family cannot be drawn accurately for a cluster of {orders[i]} at these parameters."

            let hazard = max 1e-300 -(log sum)
            values[i] <- log hazard - log -(log chances[i])
            slopes[i] <- float sizes[i] * term sizes[i] / (sum * hazard)

        [| values; slopes |]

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

/// log u of `sizes[i]` more members of each cluster i, cluster after cluster; and what has been drawn with them.
let extend
    (family: Family)
    (theta: Sampling.Theta)
    (drawn: Drawn)
    (sizes: int[])
    (random: RandomStream)
    : float[] * Drawn =
    let logR = totals family theta drawn sizes (random.Uniforms sizes.Length)
    let logPhi = random.Uniforms(Array.sum sizes) |> Elementwise.log
    let shifts = Array.zeroCreate<float> logPhi.Length
    let mutable first = 0

    for i in 0 .. sizes.Length - 1 do
        Array.fill shifts first sizes[i] (logR[i] - log -(Vectors.sum (ReadOnlySpan(logPhi, first, sizes[i]))))
        first <- first + sizes[i]

    let byMember =
        { theta with
            FirstByRow = theta.FirstByRow |> Option.map (Array.map2 Array.create sizes >> Array.concat)
        }

    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        [|
            (family.Spec.Generator.Value p).LogInverse(log -x[0] + x[1])
            |> LogScale.atMost (Formula.constant -1e-16)
        |]

    (Sampling.map family "cluster's members" build [| logPhi; shifts |] byMember)[0],
    {
        Members = Array.map2 (+) drawn.Members sizes
        LogTotal = Array.map2 Special.logAddExp drawn.LogTotal logR
    }

/// log u of the members of clusters of these sizes, cluster after cluster.
let draw (family: Family) (theta: Sampling.Theta) (sizes: int[]) (random: RandomStream) : float[] =
    fst (extend family theta (nothing sizes.Length) sizes random)
