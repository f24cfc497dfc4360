/// The pieces that plots are made of, and the thinning that keeps them small.
module internal Copula.Model.Layers

open System

let series (label: string) (mark: PlotMark) (role: PlotRole) (x: float[]) (y: float[]) : PlotSeries =
    {
        Label = label
        Mark = mark
        Role = role
        X = x
        Y = y
        Limits = [||]
    }

/// A level line of reference.
let level (label: string) (y: float) (axis: PlotAxis) : PlotSeries =
    series label PlotMark.Line (PlotRole.Guide 1) [| fst axis.Span; snd axis.Span |] [| y; y |]

let axis (quantity: string) (least: float) (greatest: float) : PlotAxis =
    {
        Quantity = quantity
        Span =
            least,
            (if greatest - least > 1e-6 * abs least then
                 greatest
             else
                 least + max 1.0 (abs least))
        IsLogarithmic = false
        Categories = []
    }

let categories (quantity: string) (names: string list) : PlotAxis =
    { axis quantity -0.5 (float names.Length - 0.5) with
        Categories = names
    }

/// An axis that holds `anchor` and every finite value.
let covering (quantity: string) (anchor: float) (values: float seq) : PlotAxis =
    let finite = values |> Seq.filter Double.IsFinite |> Seq.append [ anchor ]
    axis quantity (Seq.min finite) (Seq.max finite)

/// Every y and limit.
let heights (all: PlotSeries list) : float seq =
    all
    |> Seq.collect (fun one -> Array.concat [ one.Y; Array.map fst one.Limits; Array.map snd one.Limits ])

/// Evenly spaced values. Rounding cannot take one past the last, which may be the end of a function's domain.
let evenly (count: int) (first: float) (last: float) : float[] =
    Vectors.tabulate count (fun i -> min last (first + (last - first) * float i / float (count - 1)))

let take (rows: int[]) (one: PlotSeries) : PlotSeries =
    { one with
        X = Vectors.gather rows one.X
        Y = Vectors.gather rows one.Y
        Limits =
            if one.Limits.Length = 0 then
                [||]
            else
                rows |> Array.map (fun row -> one.Limits[row])
    }

/// The most points in a scatter.
let mostPoints: int = 1500

/// At most this many of the rows, and a sentence if those are not all. They are drawn at random, since a file may be
/// in any order.
let chosen (most: int) (seed: int64) (rows: int[]) : int[] * string =
    if rows.Length <= most then
        rows, ""
    else
        let random, shuffled = RandomStream(seed, -1L), Array.copy rows

        for i in 0 .. most - 1 do
            let j = i + random.Index(rows.Length - i)
            let drawn = shuffled[j]
            shuffled[j] <- shuffled[i]
            shuffled[i] <- drawn

        Array.sort shuffled[.. most - 1], $" A random {most} of the {rows.Length} pairs are used."

/// A curve of over 500 points keeps its ends, and each point that has moved by 1/500 of the range of x or of y.
let thinned (one: PlotSeries) : PlotSeries =
    if one.X.Length <= 500 then
        one
    else
        let gap (values: float[]) : float =
            let least, greatest = (covering "" values[0] values).Span
            (greatest - least) / 500.0

        let gapX, gapY, kept = gap one.X, gap one.Y, ResizeArray [ 0 ]

        for i in 1 .. one.X.Length - 1 do
            let last = kept[kept.Count - 1]

            if
                i = one.X.Length - 1
                || abs (one.X[i] - one.X[last]) >= gapX
                || abs (one.Y[i] - one.Y[last]) >= gapY
            then
                kept.Add i

        take (kept.ToArray()) one

/// A survival curve that starts at 1, takes each value at its time, and runs on to `last`.
let survivalSteps (label: string) (role: PlotRole) (last: float) (times: float[]) (values: float[]) : PlotSeries =
    let heights = Array.append [| 1.0 |] values

    series
        label
        PlotMark.Steps
        role
        (Array.concat [ [| 0.0 |]; times; [| Array.fold max last times |] ])
        (Array.append heights [| Array.last heights |])
