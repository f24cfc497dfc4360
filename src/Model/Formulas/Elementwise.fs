/// exp and log of whole arrays, as vector code.
module internal Copula.Model.Elementwise

let private kernels = KernelStore()

/// Applies a formula to each number.
let map (f: Formula -> Formula) (x: float[]) : float[] =
    kernels.Map((fun x _ -> [| f x[0] |]), [| x |], [||])[0]

let private ofColumn (f: Formula -> Formula) : float[] -> float[] =
    let kernel = Kernel((fun _ -> true), [| f (Formula.Variable 0) |])
    fun x -> kernel.Run(Array.empty, [| x |], x.Length)[0]

let exp: float[] -> float[] = ofColumn Formula.Exp

let log: float[] -> float[] = ofColumn Formula.Log
