/// Draws from a copula, by inverting the second member's conditional distribution.
module internal Copula.Model.Sampling

open Copula.Model.LogScale

/// The parameters: one value for all rows, or the first parameter by row.
[<NoEquality; NoComparison>]
type Theta =
    {
        Values: float[]
        FirstByRow: float[] option
    }

    member this.Take(rows: int[]) : Theta =
        { this with
            FirstByRow = this.FirstByRow |> Option.map (Vectors.gather rows)
        }

let uniform (values: float[]) : Theta = { Values = values; FirstByRow = None }

/// `KernelStore.Map` over a family whose first parameter may differ by row.
let map (family: Family) (build: Formula[] -> Formula[] -> Formula[]) (columns: float[][]) (theta: Theta) : float[][] =
    match theta.FirstByRow with
    | None -> family.Kernels.Map(build, columns, theta.Values)
    | Some first ->
        let byRow (x: Formula[]) (p: Formula[]) : Formula[] =
            build x (Array.updateAt 0 (Array.last x) p)

        family.Kernels.Map(byRow, Array.append columns [| first |], theta.Values)

/// Solves an increasing equation in y = log (−log p) for each row; `equation` takes y, then the columns.
let private solve
    (family: Family)
    (equation: Formula[] -> Formula[] -> Formula)
    (columns: float[][])
    (theta: Theta)
    (lower: float[])
    (start: float[])
    : float[] =
    let withSlope (x: Formula[]) (p: Formula[]) : Formula[] =
        let value = equation x p
        [| value; Calculus.derivative x[0] value |]

    Roots.solveEach
        (fun y -> map family withSlope (Array.append [| y |] columns) theta)
        lower
        (Vectors.filled start.Length 7.5)
        start

/// For a generator the unknown is c = C(u, v), from φ′(c) = φ′(u)/w; then φ(v) = φ(c) − φ(u).
/// The start is Newton's first step in log c, which is exact for Clayton.
let private archimedean (family: Family) (theta: Theta) (logU: float[]) (logW: float[]) : float[] =
    let prepare (x: Formula[]) (p: Formula[]) : Formula[] =
        let derived = family.Derived p
        let start = log (-x[0] - x[1] * exp -(derived.LogCrossRatio x[0]))

        [|
            derived.LogSlope x[0] - x[1]
            log -x[0]
            atMost (Formula.constant 7.0) start
        |]

    let finish (x: Formula[]) (p: Formula[]) : Formula[] =
        let generator = family.Spec.Generator.Value p
        let logPhi = generator.LogPhi -(exp x[0])
        let logRatio = atMost (Formula.constant -1e-16) (generator.LogPhi x[1] - logPhi)

        [|
            atMost (Formula.constant -1e-16) (generator.LogInverse(logPhi + log1mExp logRatio))
        |]

    let prepared = map family prepare [| logU; logW |] theta

    let equation (x: Formula[]) (p: Formula[]) : Formula =
        (family.Derived p).LogSlope -(exp x[0]) - x[1]

    let y = solve family equation [| prepared[0] |] theta prepared[1] prepared[2]

    (map family finish [| y; logU |] theta)[0]

/// log v such that Pr(V ≤ v | U = u) = w.
let conditionalQuantile (family: Family) (theta: Theta) (logU: float[]) (logW: float[]) : float[] =
    match family.Spec.Quantile with
    | Some closed -> (map family (fun x p -> [| closed p x[0] x[1] |]) [| logU; logW |] theta)[0]
    | None when family.IsArchimedean -> archimedean family theta logU logW
    | None ->
        let equation (x: Formula[]) (p: Formula[]) : Formula =
            x[2] - Mass.logOf family p (Side.At x[1]) (Side.Below -(exp x[0]))

        Array.map (fun x -> log -x) logU
        |> solve family equation [| logU; logW |] theta (Array.create logU.Length -40.0)
        |> Array.map (fun y -> -(exp y))

/// log u and log v of `count` draws.
let draw (family: Family) (theta: Theta) (count: int) (random: RandomStream) : float[][] =
    let logU = Elementwise.log (random.Uniforms count)

    [|
        logU
        conditionalQuantile family theta logU (Elementwise.log (random.Uniforms count))
    |]
