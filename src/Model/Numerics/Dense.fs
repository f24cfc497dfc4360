/// Small symmetric matrices, as arrays of rows. Math.NET's factorisation throws on a matrix that is not
/// positive definite, which Newton's method meets routinely, and costs more to set up than these take to solve.
module internal Copula.Model.Dense

let zeros (rows: int) (columns: int) : float[][] =
    Array.init rows (fun _ -> Array.zeroCreate columns)

let unit (size: int) (index: int) : float[] =
    Vectors.tabulate size (fun i -> if i = index then 1.0 else 0.0)

let select (indices: int[]) (matrix: float[][]) : float[][] =
    indices |> Array.map (fun i -> Vectors.gather indices matrix[i])

let multiply (matrix: float[][]) (x: float[]) : float[] =
    Vectors.tabulate matrix.Length (fun i -> Vectors.dot matrix[i] x)

/// x′ M x.
let quadratic (matrix: float[][]) (x: float[]) : float = Vectors.dot x (multiply matrix x)

/// The Cholesky factor, or None unless the matrix is positive definite with room to spare for rounding.
let cholesky (matrix: float[][]) : float[][] option =
    let factor = zeros matrix.Length matrix.Length
    let mutable isDefinite = true

    for i in 0 .. matrix.Length - 1 do
        for j in 0..i do
            let mutable rest = matrix[i][j]

            for k in 0 .. j - 1 do
                rest <- rest - factor[i][k] * factor[j][k]

            if i = j then
                isDefinite <- isDefinite && rest > 1e-11 * abs (matrix[i][i])

            factor[i][j] <- if i = j then sqrt rest else rest / factor[j][j]

    if isDefinite then Some factor else None

/// Solves M x = b, given M's Cholesky factor.
let solve (factor: float[][]) (b: float[]) : float[] =
    let x = Vectors.copy b

    for i in 0 .. x.Length - 1 do
        for k in 0 .. i - 1 do
            x[i] <- x[i] - factor[i][k] * x[k]

        x[i] <- x[i] / factor[i][i]

    for i in x.Length - 1 .. -1 .. 0 do
        for k in i + 1 .. x.Length - 1 do
            x[i] <- x[i] - factor[k][i] * x[k]

        x[i] <- x[i] / factor[i][i]

    x

let inverse (matrix: float[][]) : float[][] option =
    cholesky matrix
    |> Option.map (fun factor -> Array.init matrix.Length (unit matrix.Length >> solve factor))

/// The matrix with this share of another's diagonal added to its own.
let ridged (share: float) (other: float[][]) (matrix: float[][]) : float[][] =
    matrix
    |> Array.mapi (fun i row -> Array.updateAt i (row[i] + share * (abs (other[i][i]) + 1e-100)) row)

/// A ridge that lets a singular information be inverted. What the data determine keeps its variance; the rest gets a
/// vast one.
let leastRidge: float = 1e-9

let inverseDespiteFlats (matrix: float[][]) : float[][] option =
    inverse matrix
    |> Option.orElseWith (fun () -> inverse (ridged leastRidge matrix matrix))

/// Places values at the indices of an array of zeros.
let spread (size: int) (indices: int[]) (values: float[]) : float[] =
    let result = Array.zeroCreate size
    indices |> Array.iteri (fun k i -> result[i] <- values[k])
    result
