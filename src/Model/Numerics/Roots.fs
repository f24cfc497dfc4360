/// Roots of monotone functions.
module internal Copula.Model.Roots

open System

/// Solves many increasing equations at once, by Newton steps kept inside a shrinking bracket.
/// `evaluate` gives every equation's value and slope at its own x.
let solveEach (evaluate: float[] -> float[][]) (lower: float[]) (upper: float[]) (start: float[]) : float[] =
    let x, low, high = Vectors.copy start, Vectors.copy lower, Vectors.copy upper
    let isDone = Array.zeroCreate<bool> x.Length
    let mutable remaining = x.Length
    let mutable iteration = 0

    while remaining > 0 && iteration < 200 do
        let outputs = evaluate x
        let values, slopes = outputs[0], outputs[1]
        iteration <- iteration + 1

        for i in 0 .. x.Length - 1 do
            if not isDone[i] then
                if values[i] < 0.0 then low[i] <- x[i] else high[i] <- x[i]
                let step = values[i] / slopes[i]
                let next = x[i] - step
                // Where Newton's steps are slow to settle, every other one is a bisection.
                let isUsable =
                    next >= low[i] && next <= high[i] && (iteration < 12 || iteration % 2 = 0)

                x[i] <- if isUsable then next else 0.5 * (low[i] + high[i])

                if
                    (isUsable && abs step * Math.Max(1.0, slopes[i]) < 1e-6)
                    || high[i] - low[i] < 1e-13
                then
                    isDone[i] <- true
                    remaining <- remaining - 1

    x

/// The root of f between two points where its signs differ, by Brent's method. There is none if it meets a NaN.
let between (lower: float) (upper: float) (f: float -> float) : float option =
    let hasGap = ref false

    // A zero ends the search.
    let guarded (x: float) : float =
        let value = f x
        hasGap.Value <- hasGap.Value || Double.IsNaN value

        if hasGap.Value then
            0.0
        else
            Math.Clamp(value, -1e150, 1e150)

    match MathNet.Numerics.RootFinding.Brent.TryFindRoot(Func<float, float> guarded, lower, upper, 1e-13, 200) with
    | _ when hasGap.Value -> None
    | true, root -> Some root
    | _, root when root >= lower && root <= upper && abs (f root) < 1e-9 -> Some root
    | _ -> None
