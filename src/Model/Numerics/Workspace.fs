/// Columns that a thread uses again and again, for numbers that are summed as soon as they are made.
module internal Copula.Model.Workspace

let private kept = new System.Threading.ThreadLocal<float[][]>(fun () -> [||])

/// At least this many columns of at least this many rows, with whatever they last held.
let columns (count: int) (rows: int) : float[][] =
    let held = kept.Value

    if held.Length >= max 1 count && held[0].Length >= rows then
        held
    else
        let length = if held.Length = 0 then rows else max rows held[0].Length
        kept.Value <- Array.init (max count held.Length) (fun _ -> Array.zeroCreate<float> length)
        kept.Value
