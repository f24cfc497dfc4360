namespace Copula.Model

/// What is known of one member on the copula's scale, as logs of probabilities.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Side =
    | Whole
    | At of Formula
    | Below of Formula
    | Above of Formula
    /// From the first to the second, taken as a difference of the mass below.
    | BetweenFromBelow of Formula * Formula
    /// The same, as a difference of the mass above: that is the smaller mass when the other member lies lower.
    | BetweenFromAbove of Formula * Formula
    /// From the first for a width so small that a difference would cancel, so it is integrated.
    | Narrow of Formula * Formula

module internal Mass =
    open Copula.Model.LogScale

    /// The log probability of a point, line or rectangle, with a density in u or v for each side that is a point.
    /// This is the copula's whole part in the likelihood, whatever the censoring and the orientation.
    let logOf (family: Family) (theta: Formula[]) : Side -> Side -> Formula =
        let shapes =
            [| lazy (family.Spec.Shape false theta); lazy (family.Spec.Shape true theta) |]

        let rec mass (order: int) (first: Side) (second: Side) : Formula =
            let shape = shapes[order]
            let withFirst (side: Side) : Formula = mass order side second
            let swapped () : Formula = mass (1 - order) second first

            match first, second with
            | Side.Narrow(start, width), _ ->
                // Two-point Gauss-Legendre in log u.
                let node (offset: float) : Formula =
                    let x = start + width * (0.5 + offset / sqrt 12.0)
                    x + withFirst (Side.At x)

                log (0.5 * width) + logAddExp (node -1.0) (node 1.0)
            | _, Side.Narrow _ -> swapped ()
            | Side.BetweenFromBelow(a, b), _ -> logSubtractExp (withFirst (Side.Below b)) (withFirst (Side.Below a))
            | Side.BetweenFromAbove(a, b), _ -> logSubtractExp (withFirst (Side.Above a)) (withFirst (Side.Above b))
            | (Side.Whole | Side.At _), Side.Whole -> Formula.constant 0.0
            | Side.Below u, Side.Whole -> u
            | Side.Above u, Side.Whole -> log1mExp u
            | Side.At u, Side.At v -> shape.Value.Density u v
            | Side.At u, Side.Below v -> shape.Value.BelowGiven u v
            | Side.At u, Side.Above v -> shape.Value.AboveGiven u v
            | Side.Below u, Side.Below v -> shape.Value.Below u v
            | Side.Below u, Side.Above v -> shape.Value.Across u v
            | Side.Above u, Side.Above v when family.Spec.IsRadiallySymmetric ->
                shape.Value.Below (log1mExp u) (log1mExp v)
            | Side.Above u, Side.Above v ->
                // Subtract from the smaller of the two margins.
                Formula.ifNegative
                    (u - v)
                    (logSubtractExp (log1mExp v) (shape.Value.Across u v))
                    (logSubtractExp (log1mExp u) (shapes[1 - order].Value.Across v u))
            | _ -> swapped ()

        mass 0

    /// The same for a likelihood, which is evaluated often. A mass that is a difference is the plain sum over its
    /// corners, in a third of the operations, unless that would lose more than seven digits.
    let inLikelihood (family: Family) (theta: Formula[]) (first: Side) (second: Side) : Formula =
        let ends (side: Side) : (float * Side) list =
            match side with
            | Side.Above u -> [ 1.0, Side.Whole; -1.0, Side.Below u ]
            | Side.BetweenFromBelow(a, b)
            | Side.BetweenFromAbove(a, b) -> [ 1.0, Side.Below b; -1.0, Side.Below a ]
            | _ -> [ 1.0, side ]

        let mass, corners = logOf family theta, List.allPairs (ends first) (ends second)

        if
            corners.Length = 1
            || [ first; second ] |> List.exists (fun side -> side.IsWhole || side.IsNarrow)
        then
            mass first second
        else
            let parts = [ for (a, u), (b, v) in corners -> a * b * exp (mass u v) ]
            let sum = List.reduce (+) parts
            Linear.shortcut (sum - 1e-7 * parts.Head) (log sum) (mass first second)
