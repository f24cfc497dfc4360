namespace Copula.Model

/// The slopes of one quantity in a saved model's estimates, as they are added up.
[<Sealed>]
type internal Gradient(covariance: float[][]) =
    let places, sizes = ResizeArray<float>(), ResizeArray<float>()

    member val Slopes: float[] = Array.zeroCreate covariance.Length

    /// Between two knots a step curve strays from the line that joins them. That is taken as a Brownian bridge on the
    /// clock of the curve's variance, independent of all else. A place is the later knot plus the share of the way to it.
    member _.AddBridge(place: float, size: float) : unit =
        places.Add place
        sizes.Add size

    member this.Variance() : float =
        let slopes = this.Slopes
        let used = Vectors.indicesWhere slopes.Length (fun i -> slopes[i] <> 0.0)
        let sorted, sized = places.ToArray(), sizes.ToArray()
        System.Array.Sort(sorted, sized)
        let mutable total = 0.0
        let mutable earlier = 0.0

        // Bridges at shares s ≤ t between the same knots have the covariance s(1 − t).
        for k in 0 .. sorted.Length - 1 do
            let share = sorted[k] - floor sorted[k]

            if k > 0 && floor sorted[k] > floor sorted[k - 1] then
                earlier <- 0.0

            total <- total + sized[k] * (1.0 - share) * (2.0 * earlier + sized[k] * share)
            earlier <- earlier + sized[k] * share

        for a in used do
            let row = covariance[a]

            for b in used do
                total <- total + slopes[a] * slopes[b] * row[b]

        total

/// Numbers that depend on a saved model's estimates. One number stands for as many as it is combined with.
[<NoEquality; NoComparison>]
type internal Varying =
    {
        Values: float[]
        /// Adds the slopes of their sum with these weights.
        AddSlopes: float[] -> Gradient -> unit
    }

    member this.Value: float = this.Values[0]

    member this.Item
        with get (i: int): float = this.Values[if this.Values.Length = 1 then 0 else i]

/// The chain rule, taken backward.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Varying =
    let constant (value: float) : Varying =
        {
            Values = [| value |]
            AddSlopes = fun _ _ -> ()
        }

    /// Values with their slopes in each part, one for each value.
    let ofParts (values: float[]) (parts: (float[] * Varying) list) : Varying =
        let add (weights: float[]) (gradient: Gradient) : unit =
            for slopes, part in parts do
                let passed = Array.zeroCreate<float> part.Values.Length

                for i in 0 .. weights.Length - 1 do
                    if weights[i] <> 0.0 && slopes[i] <> 0.0 then
                        let k = if passed.Length = 1 then 0 else i
                        passed[k] <- passed[k] + weights[i] * slopes[i]

                part.AddSlopes passed gradient

        { Values = values; AddSlopes = add }

    /// `f` gives a value and its slopes in the two arguments at an index.
    let inline combine
        ([<InlineIfLambda>] f: int -> float -> float -> struct (float * float * float))
        (a: Varying)
        (b: Varying)
        : Varying =
        let columns = Dense.zeros 3 (max a.Values.Length b.Values.Length)

        for i in 0 .. columns[0].Length - 1 do
            let struct (value, onA, onB) = f i a[i] b[i]
            columns[0][i] <- value
            columns[1][i] <- onA
            columns[2][i] <- onB

        ofParts columns[0] [ columns[1], a; columns[2], b ]

    let add (a: Varying) (b: Varying) : Varying =
        combine (fun _ x y -> struct (x + y, 1.0, 1.0)) a b

    let subtract (a: Varying) (b: Varying) : Varying =
        combine (fun _ x y -> struct (x - y, 1.0, -1.0)) a b

    let exp (a: Varying) : Varying =
        let values = Vectors.tabulate a.Values.Length (fun i -> exp a.Values[i])
        ofParts values [ values, a ]

    /// Rounding may leave a sum of masses just under zero, which is taken as zero.
    let log (a: Varying) : Varying =
        ofParts (a.Values |> Array.map (max 0.0 >> log)) [ a.Values |> Array.map ((/) 1.0), a ]

    /// log (exp a − exp b).
    let logSubtract (a: Varying) (b: Varying) : Varying =
        (a, b)
        ||> combine (fun _ x y ->
            if y = -infinity then
                struct (x, 1.0, 0.0)
            else
                let gap = min (y - x) 0.0
                let odds = 1.0 / Special.expm1 -gap
                struct (x + Special.log1mExp gap, 1.0 + odds, -odds))

    let dot (weights: float[]) (a: Varying) : Varying =
        {
            Values = [| Vectors.dot weights a.Values |]
            AddSlopes = fun outer -> a.AddSlopes(Vectors.tabulate weights.Length (fun i -> outer[0] * weights[i]))
        }

    let scale (factor: float) (a: Varying) : Varying =
        combine (fun _ x y -> struct (x * y, y, x)) (constant factor) a
