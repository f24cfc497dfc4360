/// Product kernels on a grid over the unit square.
module internal Copula.Model.Smoothing

/// The number of cells along a side.
[<Literal>]
let Cells = 32

let middles: float[] = Array.init Cells (fun k -> (float k + 0.5) / float Cells)

/// Every pair of the values, row by row.
let square (values: float[]) : float[] * float[] =
    Array.allPairs values values |> Array.unzip

/// The mean over the sample of kernel(a, u) × kernel(b, v), at each (a, b) of `square at`.
let mean (kernel: float -> float -> float) (at: float[]) (u: float[], v: float[]) : float[] =
    let weights (values: float[]) : float[][] =
        at |> Array.map (fun a -> Array.map (kernel a) values)

    Array.allPairs (weights u) (weights v)
    |> Array.map (fun (first, second) -> Vectors.dot first second / float u.Length)
