namespace Copula.Model

/// A function of some of a point's parameters, to second order.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Expansion =
    {
        Value: float
        /// The parameters that it depends on. One may occur twice.
        Indices: int[]
        Slopes: float[]
        /// Empty if it is linear.
        Curvature: float[][]
    }

/// How the point of some terms follows from a larger one.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Reparametrisation =
    {
        /// Each of the terms' parameters, from the larger point's.
        Parameters: float[] -> Expansion[]
        /// Where the terms' jumps start among the larger point's, and how many they are.
        JumpOffset: int
        JumpCount: int
        /// The place of each of the terms' units.
        Units: int[]
        Weight: float
    }

/// Terms as functions of other parameters.
module internal ChainRule =
    let linear (indices: int[]) (slopes: float[]) (x: float[]) : Expansion =
        {
            Value = Vectors.dot slopes (Vectors.gather indices x)
            Indices = indices
            Slopes = slopes
            Curvature = [||]
        }

    let parameter (index: int) : float[] -> Expansion = linear [| index |] [| 1.0 |]

    let constant (value: float) : Expansion =
        { linear [||] [||] [||] with
            Value = value
        }

    /// The outputs of `build parameters constants`, with exact derivatives in the parameters at `indices`.
    let ofFormulas
        (store: KernelStore)
        (build: Formula[] -> Formula[] -> Formula[])
        (indices: int[])
        (constants: float[])
        (x: float[])
        : Expansion[] =
        let size = indices.Length

        let derive (variables: Formula[]) : Formula[] =
            let unknowns, rest = Array.splitAt size variables
            let by = Array.map Calculus.derivative unknowns

            [|
                for y in build unknowns rest do
                    y
                    yield! by |> Array.map (fun d -> d y)

                    for a in by do
                        yield! by |> Array.map (fun b -> b (a y))
            |]

        store.At(derive, Array.append (Vectors.gather indices x) constants)
        |> Array.chunkBySize (1 + size + size * size)
        |> Array.map (fun outputs ->
            {
                Value = outputs[0]
                Indices = indices
                Slopes = outputs[1..size]
                Curvature = Array.chunkBySize (max 1 size) outputs[size + 1 ..]
            })

    /// Adds factor × a function's derivatives.
    let addExpansion (factor: float) (f: Expansion) (sums: Derivatives) : unit =
        for a, i in Array.indexed f.Indices do
            sums.Gradient.Dense[i] <- sums.Gradient.Dense[i] + factor * f.Slopes[a]

            for b in 0 .. f.Curvature.Length - 1 do
                let j = f.Indices[b]
                sums.Information[i][j] <- sums.Information[i][j] - factor * f.Curvature[a][b]

    /// The terms' point.
    let inner (embedding: Reparametrisation) (point: Point) : Point =
        {
            Dense = embedding.Parameters point.Dense |> Array.map _.Value
            Jumps = Array.sub point.Jumps embedding.JumpOffset embedding.JumpCount
        }

    let private addTo (embedding: Reparametrisation) (terms: Term[]) (point: Point) (sums: Derivatives) : Derivatives =
        let weight, offset = embedding.Weight, embedding.JumpOffset

        let part, parameters =
            Term.derivatives terms (inner embedding point), embedding.Parameters point.Dense

        let addJumps (factor: float) (values: float[]) (target: float[]) : unit =
            for j in 0 .. values.Length - 1 do
                target[offset + j] <- target[offset + j] + factor * values[j]

        for k, f in Array.indexed parameters do
            addExpansion (weight * part.Gradient.Dense[k]) f sums

            for i, slope in Array.zip f.Indices f.Slopes do
                addJumps (weight * slope) part.Border[k] sums.Border[i]

                for l, g in Array.indexed parameters do
                    for b, j in Array.indexed g.Indices do
                        sums.Information[i][j] <-
                            sums.Information[i][j] + weight * slope * part.Information[k][l] * g.Slopes[b]

        addJumps weight part.Gradient.Jumps sums.Gradient.Jumps
        addJumps weight part.Diagonal sums.Diagonal
        addJumps weight part.OffDiagonal sums.OffDiagonal

        { sums with
            Value = sums.Value + weight * part.Value
            Scattered =
                [
                    for rows, columns, values in part.Scattered ->
                        Array.map ((+) offset) rows, Array.map ((+) offset) columns, Array.map ((*) weight) values
                ]
                @ sums.Scattered
        }

    let private addByUnit
        (embedding: Reparametrisation)
        (terms: Term[])
        (point: Point)
        (directions: Point[])
        (logs: float[])
        (slopes: float[][])
        : unit =
        let parameters = embedding.Parameters point.Dense

        let along (direction: Point) : Point =
            {
                Dense =
                    parameters
                    |> Array.map (fun f -> Vectors.dot f.Slopes (Vectors.gather f.Indices direction.Dense))
                Jumps = Array.sub direction.Jumps embedding.JumpOffset embedding.JumpCount
            }

        let add (values: float[]) (target: float[]) : unit =
            embedding.Units
            |> Array.iteri (fun i place -> target[place] <- target[place] + embedding.Weight * values[i])

        let partLogs, partSlopes =
            Term.byUnit embedding.Units.Length terms (inner embedding point) (Array.map along directions)

        add partLogs logs
        Array.iter2 add partSlopes slopes

    /// The sum of the terms, as one term of the larger point. Its directions must have their jumps written out.
    let through (embedding: Reparametrisation) (terms: Term[]) : Term =
        { Term.ofParameters (addTo embedding terms) with
            AddByUnit = addByUnit embedding terms
        }
