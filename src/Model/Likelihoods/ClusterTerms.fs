/// The terms of clusters. One with d events contributes |ψ⁽ᵈ⁾(s)| Π |φ′(S)| f over its events, where s = Σ φ(S) over all
/// its members (Prenen, Braekers and Duchateau 2017). With x = log s and G(x) = log |ψ⁽ᵈ⁾(s)|, the derivatives are those
/// of a sum over the members, log |φ′ f| + G′ φ/s with G′ and s held, and of one remainder for each cluster.
module internal Copula.Model.ClusterTerms

open System

/// Members whose terms have one formula.
[<NoEquality; NoComparison>]
type private Members =
    {
        Clusters: int[]
        IsEvent: bool
        Sources: Source[]
        /// Its code is what is known of the members, and its formulas are their log survival and log density.
        Form: RowForm
    }

/// Members with a family. The sources end with its parameters.
[<NoEquality; NoComparison>]
type private Bound =
    {
        Members: Members
        Sources: Source[]
        /// log φ and its slopes in the active sources, which include the plug-ins if asked.
        LogPhi: bool -> Kernel * int[]
        /// The sum over the members. It reads x and G′ after the sources.
        Sum: bool -> Kernel * int[]
    }

let private blocksOf (placement: Placement) (clusterOf: int[]) : Members[] =
    [|
        for knowledge in [ Knowledge.Exact; Knowledge.After ] do
            for slots in
                Vectors.indicesWhere clusterOf.Length (fun slot -> placement.Knowledge[slot] = knowledge)
                |> Array.chunkBySize Blocks.largest do
                let inputs, isEvent = Inputs(), (knowledge = Knowledge.Exact)
                let placed = placement.Place inputs slots
                let logSurvival = placed.Position true End.Left

                let logDensity =
                    if isEvent then
                        placed.LogDensity()
                    else
                        Formula.constant 0.0

                {
                    Clusters = slots |> Array.map (fun slot -> clusterOf[slot])
                    IsEvent = isEvent
                    Sources = inputs.Sources
                    Form = RowForm(int knowledge, [| logSurvival; logDensity |], inputs.Sources)
                }
    |]

let private compile (family: Family) (form: RowForm) (hasLink: bool) (isSum: bool) (withPlugIns: bool) : Kernel =
    let sources = CopulaSources.withForm form hasLink family
    let active = Sources.active withPlugIns sources
    let unknowns = Array.map Formula.Variable active
    let theta = CopulaSources.parameters form.Sources.Length hasLink family
    let inner = Array.append form.Formulas theta
    let held = Array.init inner.Length (fun i -> Formula.Variable(-10 - i))
    let derived = family.Derived held[2..]
    let logPhi = derived.Generator.LogPhi held[0]

    let isColumn (i: int) : bool =
        i >= sources.Length || Sources.isColumn sources[i]

    if isSum then
        let x, slope = Formula.Variable sources.Length, Formula.Variable(sources.Length + 1)

        let ofEvent =
            if form.Code = int Knowledge.Exact then
                derived.LogSlope held[0] + held[1]
            else
                Formula.constant 0.0

        Kernel(
            isColumn,
            Array.append [| ofEvent + slope * exp (logPhi - x) |] inner,
            fun f -> Calculus.secondOrder unknowns held f[1..] f[0]
        )
    else
        Kernel(
            isColumn,
            Array.append [| logPhi |] inner,
            fun f -> (Calculus.secondOrder unknowns held f[1..] f[0])[.. active.Length]
        )

let private bind (first: int) (dependence: float[][]) (family: Family) (members: Members) : Bound =
    let sources =
        Array.append members.Sources (CopulaSources.ofUnits first dependence family members.Clusters)

    let kernel (isSum: bool) (withPlugIns: bool) : Kernel * int[] =
        let form, hasLink = members.Form, dependence.Length > 0
        family.Kernels.Get(fun () -> compile family form hasLink isSum withPlugIns), Sources.active withPlugIns sources

    let both (isSum: bool) : bool -> Kernel * int[] =
        let usual = kernel isSum false
        fun withPlugIns -> if withPlugIns then kernel isSum true else usual

    {
        Members = members
        Sources = sources
        LogPhi = both false
        Sum = both true
    }

let private logPhis (point: Point) (withPlugIns: bool) (block: Bound) : Source[] * float[][] =
    let kernel, active = block.LogPhi withPlugIns
    let count = block.Members.Clusters.Length
    let scalars, columns = Sources.arguments point count block.Sources
    Array.map (Array.get block.Sources) active, kernel.Run(scalars, columns, count)

/// exp (log φ − the cluster's own number), for each member.
let private shares (block: Bound) (logPhi: float[]) (ofCluster: float[]) : float[] =
    let clusters = block.Members.Clusters
    Elementwise.exp (Vectors.tabulate logPhi.Length (fun j -> logPhi[j] - ofCluster[clusters[j]]))

/// Each cluster's x, and its gradient in the parameters. A cluster of which nothing is known has x = 0.
let private totals (count: int) (blocks: Bound[]) (point: Point) : float[] * float[][] =
    let outputs = Array.map (logPhis point false) blocks
    let largest, sums = Vectors.filled count -infinity, Array.zeroCreate<float> count
    let gradient = Dense.zeros point.Dense.Length count

    for block, (_, values) in Array.zip blocks outputs do
        let clusters, logPhi = block.Members.Clusters, values[0]

        for j in 0 .. clusters.Length - 1 do
            largest[clusters[j]] <- Math.Max(largest[clusters[j]], logPhi[j])

    for block, (sources, values) in Array.zip blocks outputs do
        let clusters, memberShares = block.Members.Clusters, shares block values[0] largest
        KernelTerms.scatter 1.0 clusters memberShares sums

        for a in 0 .. sources.Length - 1 do
            let slope = KernelTerms.weighted values[1 + a] memberShares

            for i, weights in KernelTerms.loadings sources[a] do
                KernelTerms.scatter 1.0 clusters (KernelTerms.weighted slope weights) gradient[i]

    let inverses =
        Vectors.tabulate count (fun i -> if sums[i] = 0.0 then 0.0 else 1.0 / sums[i])

    Vectors.tabulate count (fun i -> if sums[i] = 0.0 then 0.0 else largest[i] + log sums[i]),
    gradient |> Array.map (fun column -> KernelTerms.weighted column inverses)

/// The likelihood at one point, in its two parts.
[<NoEquality; NoComparison>]
type private Evaluated =
    {
        LogTotals: float[]
        Sums: Term[]
        /// The remainder's sources, x and then the parameters, and its outputs in them as a kernel would give them.
        Sources: Source[]
        Remainder: float[][]
    }

/// G's derivatives in the first parameter's predictor, from those in the parameter.
let private throughLink (link: float[][]) (size: int) (outputs: float[][]) : unit =
    let scale (column: int) : unit =
        outputs[column] <- KernelTerms.weighted outputs[column] link[1]

    let diagonal = KernelTerms.second size 1 1

    for other in 0 .. size - 1 do
        scale (KernelTerms.second size 1 other)

    scale diagonal
    Vectors.addScaled 1.0 (KernelTerms.weighted outputs[2] link[2]) outputs[diagonal]
    scale 2

/// At a bound such as Gumbel's θ = 1 the slope can be 1e200, which no step can follow. Such a point is no maximum,
/// and is given no value, so that a search stops short of it.
let private isCliff (family: Family) (theta: float[]) (members: int) (gradient: float[]) : bool =
    Seq.init family.Size id
    |> Seq.exists (fun k ->
        (theta[k] = family.Lower[k] && gradient[k] > 1e7 + 1e3 * float members)
        || (theta[k] = family.Upper[k] && gradient[k] < -1e7 - 1e3 * float members))

/// The terms of clusters whose members fill one margin. The members are grouped once, for any family.
let ofMargin (model: MarginModel) (clusters: Pairs) (start: Point) : float[][] -> Family -> Term[] =
    let count, first = clusters.Count, start.Dense.Length
    let members, all = blocksOf model.Placement model.Data.PairOf, Array.init count id
    let events, weights = Array.zeroCreate<int> count, Array.zeroCreate<float> count

    for block in members do
        for cluster in block.Clusters do
            events[cluster] <- events[cluster] + Vectors.oneIf block.IsEvent

            weights[cluster] <-
                if clusters.Weights.IsSome then
                    clusters.Weights.Value[cluster]
                else
                    1.0

    fun dependence family ->
        let blocks = Array.map (bind first dependence family) members

        let parameters, size =
            CopulaSources.ofUnits first dependence family all, family.Size + 1

        let evaluate (point: Point) : Evaluated =
            let logTotals, gradient = totals count blocks point
            let values, columns = Sources.arguments point count parameters

            let link =
                if parameters |> Array.exists _.IsLinear then
                    Some(CopulaSources.link family columns[0])
                else
                    None

            let theta: Sampling.Theta =
                {
                    Values = values
                    FirstByRow = link |> Option.map Array.head
                }

            let outputs = HighDerivatives.secondOrder family theta logTotals events
            link |> Option.iter (fun linkSlopes -> throughLink linkSlopes size outputs)
            let slopes = outputs[1]
            Vectors.addScaled -1.0 slopes outputs[0]
            Vectors.addScaled -1.0 slopes outputs[KernelTerms.second size 0 0]
            outputs[1] <- Array.zeroCreate count

            let sum (block: Bound) : Term =
                let units = block.Members.Clusters

                KernelTerms.toTerm
                    {
                        Units = units
                        Sign = 1.0
                        Weights = clusters.Weights |> Option.map (Vectors.gather units)
                        Sources =
                            Array.append
                                block.Sources
                                (Array.map (Vectors.gather units >> Source.Known) [| logTotals; slopes |])
                        Kernel = block.Sum
                    }

            {
                LogTotals = logTotals
                Sums = Array.map sum blocks
                Sources = Array.append [| Source.Linear(0, gradient) |] parameters
                Remainder = outputs |> Array.map (fun column -> KernelTerms.weighted column weights)
            }

        let addTo (point: Point) (before: Derivatives) : Derivatives =
            let evaluated = evaluate point

            let sums =
                (KernelTerms.addOutputs 1.0 evaluated.Remainder[0].Length evaluated.Sources evaluated.Remainder before,
                 evaluated.Sums)
                ||> Array.fold (fun sums term -> term.AddTo point sums)

            let last = point.Dense.Length - family.Size

            if isCliff family point.Dense[last..] model.Data.Times.Count sums.Gradient.Dense[last..] then
                { sums with Value = nan }
            else
                sums

        let addByUnit (point: Point) (directions: Point[]) (logs: float[]) (slopes: float[][]) : unit =
            let evaluated = evaluate point
            KernelTerms.addOutputsByUnit 1.0 all evaluated.Sources evaluated.Remainder directions logs slopes

            for term in evaluated.Sums do
                term.AddByUnit point directions logs slopes

        // A plug-in moves the remainder's slope through x alone.
        let addPlugInSlopes (point: Point) (directions: Point option[]) (slopes: float[][][]) : unit =
            if model.PlugIn.IsSome then
                let evaluated = evaluate point

                let onX =
                    directions
                    |> Array.map (Option.map (KernelTerms.secondAlong evaluated.Sources evaluated.Remainder 0))

                for block, term in Array.zip blocks evaluated.Sums do
                    term.AddPlugInSlopes point directions slopes
                    let sources, values = logPhis point true block
                    let memberShares = shares block values[0] evaluated.LogTotals

                    for k in Vectors.indicesWhere onX.Length (fun k -> onX[k].IsSome) do
                        let byLogPhi =
                            KernelTerms.weighted memberShares (Vectors.gather block.Members.Clusters onX[k].Value)

                        for a in 0 .. sources.Length - 1 do
                            KernelTerms.addToPlugIn sources[a] (KernelTerms.weighted values[1 + a] byLogPhi) slopes[k]

        [|
            {
                AddTo = addTo
                AddByUnit = addByUnit
                AddPlugInSlopes = addPlugInSlopes
            }
        |]
