/// exp and log of whole arrays, as vector code.
module internal Copula.Model.Elementwise

let private kernels = KernelStore()

/// Applies a formula, which the key must identify, to each number.
let map (key: string) (f: Formula -> Formula) (x: float[]) : float[] =
    kernels.Map(struct (key, f.GetType()), (fun x _ -> [| f x[0] |]), [| x |], [||])[0]

let exp (x: float[]) : float[] = map "exp" Formula.Exp x

let log (x: float[]) : float[] = map "log" Formula.Log x
