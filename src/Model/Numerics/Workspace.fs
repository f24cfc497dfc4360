/// Columns that a thread uses again and again, for numbers that are summed as soon as they are made.
module internal Copula.Model.Workspace

let private kept = new System.Threading.ThreadLocal<float[][]>(fun () -> [||])

/// At least this many columns of at least this many rows, with whatever they last held.
let columns (count: int) (rows: int) : float[][] =
    let own = kept.Value

    if own.Length >= max 1 count && own[0].Length >= rows then
        own
    else
        let length = if own.Length = 0 then rows else max rows own[0].Length
        kept.Value <- Array.init (max count own.Length) (fun _ -> Array.zeroCreate<float> length)
        kept.Value
