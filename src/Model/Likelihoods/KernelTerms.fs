namespace Copula.Model

/// Rows whose parts in the log-likelihood are one formula of their sources.
[<NoEquality; NoComparison>]
type internal KernelTerm =
    {
        /// Each row's unit.
        Units: int[]
        Sign: float
        /// Each row's sampling weight.
        Weights: float[] option
        Sources: Source[]
        /// The kernel, and the sources that it differentiates in: the unknowns, and if asked the plug-ins too.
        Kernel: bool -> Kernel * int[]
    }

/// The chain rule from a kernel's outputs to the unknowns.
module internal KernelTerms =
    /// Where the second derivative in active sources a and b stands among a kernel's outputs.
    let second (count: int) (a: int) (b: int) : int =
        1 + count + max a b * (max a b + 1) / 2 + min a b

    /// A source depends on `width` parameters from its `offset` on.
    let private width (source: Source) : int =
        match source with
        | Source.Free _ -> 1
        | Source.Linear(_, columns) -> columns.Length
        | _ -> 0

    let private offset (source: Source) : int =
        match source with
        | Source.Free first
        | Source.Linear(first, _) -> first
        | _ -> 0

    /// The weights of its parameter number k, which are null for all ones.
    let private loading (source: Source) (k: int) : float[] =
        match source with
        | Source.Linear(_, columns) -> columns[k]
        | _ -> null

    /// Each of those parameters with its weights.
    let loadings (source: Source) : (int * float[])[] =
        Array.init (width source) (fun k -> offset source + k, loading source k)

    let weighted (values: float[]) (weights: float[]) : float[] =
        if isNull weights then
            values
        else
            Vectors.tabulate values.Length (fun i -> values[i] * weights[i])

    /// Σ values × x × y over `count` rows, where null is all ones.
    let private total (count: int) (values: float[]) (x: float[]) (y: float[]) : float =
        if isNull x && isNull y then
            Vectors.sum (System.ReadOnlySpan(values, 0, count))
        elif isNull x then
            Vectors.dot y values
        elif isNull y then
            Vectors.dot x values
        else
            Vectors.tripleDot x y values

    let scatter (factor: float) (indices: int[]) (values: float[]) (target: float[]) : unit =
        for i in 0 .. indices.Length - 1 do
            target[indices[i]] <- target[indices[i]] + factor * values[i]

    let private run (point: Point) (withPlugIns: bool) (term: KernelTerm) : Source[] * float[][] =
        let kernel, active = term.Kernel withPlugIns
        let scalars, columns = Sources.arguments point term.Units.Length term.Sources
        let values = kernel.Run(scalars, columns, term.Units.Length)

        active |> Array.map (fun i -> term.Sources[i]),
        term.Weights
        |> Option.fold (fun unweighted weights -> Array.map (fun column -> weighted column weights) unweighted) values

    /// Adds the entries on or next to the diagonal, and returns the rest.
    let private addBetweenJumps
        (sums: Derivatives)
        (factor: float)
        (rows: int[])
        (columns: int[])
        (values: float[])
        : (int[] * int[] * float[]) list =
        let far = Vectors.indicesWhere rows.Length (fun i -> abs (rows[i] - columns[i]) > 1)

        for i in 0 .. rows.Length - 1 do
            let low = min rows[i] columns[i]

            match abs (rows[i] - columns[i]) with
            | 0 -> sums.Diagonal[low] <- sums.Diagonal[low] + 2.0 * factor * values[i]
            | 1 -> sums.OffDiagonal[low] <- sums.OffDiagonal[low] + factor * values[i]
            | _ -> ()

        let pick (indices: int[]) : int[] =
            if far.Length = indices.Length then
                indices
            else
                far |> Array.map (fun i -> indices[i])

        if far.Length = 0 then
            []
        else
            [
                pick rows, pick columns, Vectors.tabulate far.Length (fun i -> factor * values[far[i]])
            ]

    /// Adds factor × (x y′ + y x′) × values to the information, for the loadings x and y of two sources.
    let private addSecond
        (sums: Derivatives)
        (factor: float)
        (count: int)
        (a: Source)
        (b: Source)
        (values: float[])
        : (int[] * int[] * float[]) list =
        match a, b with
        | Source.Jump rows, Source.Jump columns -> addBetweenJumps sums factor rows columns values
        | Source.Jump indices, other
        | other, Source.Jump indices ->
            for k in 0 .. width other - 1 do
                let weights, border = loading other k, sums.Border[offset other + k]

                for i in 0 .. count - 1 do
                    let value = if isNull weights then values[i] else values[i] * weights[i]
                    border[indices[i]] <- border[indices[i]] + factor * value

            []
        | _ ->
            let isSame, first, second, others =
                obj.ReferenceEquals(a, b), offset a, offset b, width b

            for k in 0 .. width a - 1 do
                let x = loading a k

                for l in 0 .. (if isSame then k else others - 1) do
                    let i, j = first + k, second + l

                    let entry =
                        (if isSame && l < k then 2.0 else 1.0)
                        * factor
                        * total count values x (loading b l)

                    sums.Information[i][j] <- sums.Information[i][j] + entry
                    sums.Information[j][i] <- sums.Information[j][i] + entry

            []

    /// Adds the values of `count` rows, and their first and second derivatives in these sources.
    let addOutputs
        (sign: float)
        (count: int)
        (sources: Source[])
        (values: float[][])
        (sums: Derivatives)
        : Derivatives =
        let mutable scattered = sums.Scattered

        for a in 0 .. sources.Length - 1 do
            match sources[a] with
            | Source.Jump indices -> scatter sign indices values[1 + a] sums.Gradient.Jumps
            | source ->
                for k in 0 .. width source - 1 do
                    let i = offset source + k

                    sums.Gradient.Dense[i] <-
                        sums.Gradient.Dense[i]
                        + sign * total count values[1 + a] (loading source k) null

            for b in 0..a do
                let factor = if a = b then -0.5 * sign else -sign

                scattered <-
                    addSecond sums factor count sources[a] sources[b] values[second sources.Length a b]
                    @ scattered

        { sums with
            Value = sums.Value + sign * total count values[0] null null
            Scattered = scattered
        }

    /// If every unknown is the same in all rows, the kernel sums them itself, and the sums stand as one row.
    let private addTo (term: KernelTerm) : Point -> Derivatives -> Derivatives =
        let (kernel, active), count = term.Kernel false, term.Units.Length
        let sources = active |> Array.map (Array.get term.Sources)
        let isSummed = term.Weights.IsNone && sources |> Array.forall _.IsFree

        fun point sums ->
            let scalars, columns = Sources.arguments point count term.Sources

            if isSummed then
                let totals = Array.zeroCreate<float> kernel.OutputCount
                kernel.Sum(scalars, columns, count, totals)
                let row = Workspace.columns totals.Length 1

                for k in 0 .. totals.Length - 1 do
                    row[k][0] <- totals[k]

                addOutputs term.Sign 1 sources row sums
            else
                let values = kernel.RunInWorkspace(scalars, columns, count)

                for weights in Option.toList term.Weights do
                    for k in 0 .. kernel.OutputCount - 1 do
                        for i in 0 .. count - 1 do
                            values[k][i] <- values[k][i] * weights[i]

                addOutputs term.Sign count sources values sums

    /// Adds factor × values × how far a source moves along a direction. A direction without jumps leaves them be.
    let private addAlong
        (direction: Point)
        (source: Source)
        (factor: float)
        (values: float[])
        (add: float -> float[] -> unit)
        : unit =
        match source with
        | Source.Jump indices when direction.Jumps.Length > 0 ->
            add factor (weighted values (Vectors.gather indices direction.Jumps))
        | _ ->
            for i, weights in loadings source do
                if direction.Dense[i] <> 0.0 then
                    add (factor * direction.Dense[i]) (weighted values weights)

    /// Adds each row's value to its unit's, and its slope along each direction.
    let addOutputsByUnit
        (sign: float)
        (units: int[])
        (sources: Source[])
        (values: float[][])
        (directions: Point[])
        (logs: float[])
        (slopes: float[][])
        : unit =
        scatter sign units values[0] logs

        for k in 0 .. directions.Length - 1 do
            for a in 0 .. sources.Length - 1 do
                addAlong directions[k] sources[a] sign values[1 + a] (fun factor column ->
                    scatter factor units column slopes[k])

    /// How each row's derivative in source a changes along a direction.
    let secondAlong (sources: Source[]) (values: float[][]) (a: int) (direction: Point) : float[] =
        let slope = Array.zeroCreate<float> values[0].Length

        for b in 0 .. sources.Length - 1 do
            addAlong direction sources[b] 1.0 values[second sources.Length a b] (fun factor column ->
                Vectors.addScaled factor column slope)

        slope

    /// If the source is a plug-in, adds rows' slopes in it to the slopes in its margin's survival estimates.
    let addToPlugIn (source: Source) (byLog: float[]) (slopes: float[][]) : unit =
        match source with
        | Source.PlugIn(logs, margin, points, isSurvival) ->
            let inverse = Elementwise.map (fun x -> exp -x) logs
            scatter (if isSurvival then 1.0 else -1.0) points (weighted byLog inverse) slopes[margin]
        | _ -> ()

    let private addPlugInSlopes
        (term: KernelTerm)
        (point: Point)
        (directions: Point option[])
        (slopes: float[][][])
        : unit =
        if term.Sources |> Array.exists _.IsPlugIn then
            let sources, values = run point true term

            for a in Vectors.indicesWhere sources.Length (fun a -> sources[a].IsPlugIn) do
                for k in 0 .. directions.Length - 1 do
                    let byLog =
                        directions[k]
                        |> Option.fold (fun _ -> secondAlong sources values a) values[1 + a]

                    addToPlugIn sources[a] byLog slopes[k]

    let toTerm (term: KernelTerm) : Term =
        {
            AddTo = addTo term
            AddByUnit = fun point -> run point false term ||> addOutputsByUnit term.Sign term.Units
            AddPlugInSlopes = addPlugInSlopes term
        }
