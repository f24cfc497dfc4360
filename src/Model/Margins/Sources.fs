namespace Copula.Model

open System.Collections.Generic

/// The unknowns of a fit: the margins' and the copula's parameters, and the cumulative hazards of step margins.
[<NoEquality; NoComparison>]
type internal Point = { Dense: float[]; Jumps: float[] }

/// Where a variable in a row's formula gets its value. Every source is linear in the unknowns,
/// so the chain rule outside the kernel needs only sums of products.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Source =
    | Known of float[]
    /// The log of a first-stage survival estimate or of its complement, and each row's slot in margin number `part`.
    | PlugIn of logs: float[] * part: int * slots: int[] * isSurvival: bool
    /// One of the parameters.
    | Free of int
    /// Σ Dense[first + k] × columns[k].
    | Linear of first: int * columns: float[][]
    /// One of the jumps for each row.
    | Jump of int[]

/// Collects the sources of a formula's variables.
[<Sealed>]
type internal Inputs() =
    let sources = List<Source>()

    member _.Sources: Source[] = sources.ToArray()

    member _.Add(source: Source) : Formula =
        let same =
            match source with
            | Source.Free index ->
                sources.FindIndex(fun other ->
                    match other with
                    | Source.Free known -> known = index
                    | _ -> false)
            | _ -> -1

        if same < 0 then
            sources.Add source

        Formula.Variable(if same < 0 then sources.Count - 1 else same)

/// All of some rows that a kernel depends on: their formulas, the kinds of their sources, and a code that says how the
/// formulas combine. Rows of equal form share a kernel.
[<Sealed>]
type internal RowForm(code: int, formulas: Formula[], sources: Source[]) =
    let kinds =
        sources
        |> Array.map (function
            | Source.Known _ -> 0, Source.Known null
            | Source.PlugIn _ -> 1, Source.PlugIn(null, 0, null, true)
            | Source.Free _ -> 2, Source.Free 0
            | Source.Linear _
            | Source.Jump _ -> 3, Source.Jump null)

    let fingerprint =
        Formula.Node(
            Operation.Call,
            Array.append
                formulas
                (Array.append [| code |] (Array.map fst kinds)
                 |> Array.map (float >> Formula.constant))
        )

    member _.Code: int = code
    member _.Formulas: Formula[] = formulas

    /// The sources without their data.
    member _.Sources: Source[] = Array.map snd kinds

    member _.Fingerprint: Formula = fingerprint
    override _.GetHashCode() : int = fingerprint.GetHashCode()

    override _.Equals(other: obj) : bool =
        match other with
        | :? RowForm as form -> form.Fingerprint = fingerprint
        | _ -> false

module internal Sources =
    let isColumn (source: Source) : bool = not source.IsFree

    /// The sources that a kernel differentiates in: the unknowns, and if asked the plug-ins too.
    let active (withPlugIns: bool) (sources: Source[]) : int[] =
        Vectors.indicesWhere sources.Length (fun i ->
            not sources[i].IsKnown && (withPlugIns || not sources[i].IsPlugIn))

    /// The scalars and the columns that a kernel reads at a point.
    let arguments (point: Point) (count: int) (sources: Source[]) : float[] * float[][] =
        let scalars, columns =
            Array.zeroCreate<float> sources.Length, Array.zeroCreate<float[]> sources.Length

        for i in 0 .. sources.Length - 1 do
            match sources[i] with
            | Source.Known values
            | Source.PlugIn(values, _, _, _) -> columns[i] <- values
            | Source.Free index -> scalars[i] <- point.Dense[index]
            | Source.Linear(first, weights) -> columns[i] <- Vectors.combine count point.Dense first weights
            | Source.Jump indices -> columns[i] <- Vectors.gather indices point.Jumps

        scalars, columns



    let private kernels = KernelStore()

    /// The values of some formulas at a point, for each of `count` rows.
    let evaluate (point: Point) (count: int) (sources: Source[]) (formulas: Formula[]) : float[][] =
        let form = RowForm(0, formulas, sources)

        let kernel =
            kernels.Get(fun () -> Kernel(Array.get form.Sources >> isColumn, form.Formulas))

        let scalars, columns = arguments point count sources
        kernel.Run(scalars, columns, count)
