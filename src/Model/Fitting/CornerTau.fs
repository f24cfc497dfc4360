/// Kendall's tau among the pairs in one corner of the plane of times.
module internal Copula.Model.CornerTau

/// Which of a member's times are kept, and their share of its margin.
[<RequireQualifiedAccess>]
type Kept =
    | Earliest of share: float
    | Latest of share: float

    member this.Share: float =
        match this with
        | Earliest share
        | Latest share -> share

let private rule = lazy (Quadrature.tanhSinh 6)

/// Nodes and weights from zero to `last`, in pieces between the cuts.
let private over (last: float) (cuts: float list) : (float * float) list =
    [
        for a, b in
            0.0 :: last :: List.filter (fun cut -> cut < last) cuts
            |> List.sort
            |> List.pairwise do
            for node, weight in Array.zip rule.Value.Nodes rule.Value.Weights do
                if (b - a) * weight > 1e-9 * last then
                    a + (b - a) * node, (b - a) * weight
    ]

/// With x and y the chances measured from the corner, and M(x, y) the mass between there and the corner, tau is
/// 1 − 4∬ ∂M/∂x ∂M/∂y over the square of the whole mass. The rule is cut along the diagonals, where strong dependence
/// gathers.
let tau (family: Family) (theta: float[]) (orientation: Orientation) (first: Kept) (second: Kept) : float =
    let isBelow =
        [|
            first.IsLatest = orientation.UsesSurvival 0
            second.IsLatest = orientation.UsesSurvival 1
        |]

    let a, b = min first.Share (1.0 - 1e-12), min second.Share (1.0 - 1e-12)

    let integrand (x: Formula[]) (p: Formula[]) : Formula[] =
        let position (m: int) (chance: Formula) : Formula =
            if isBelow[m] then log chance else Formula.log1p -chance

        let at (m: int) : Side = Side.At(position m x[m])

        let upTo (m: int) (chance: Formula) : Side =
            (if isBelow[m] then Side.Below else Side.Above) (position m chance)

        let mass = Mass.logOf family p[2..]

        [|
            x[2]
            * exp (
                mass (at 0) (upTo 1 x[1]) + mass (upTo 0 x[0]) (at 1)
                - 2.0 * mass (upTo 0 p[0]) (upTo 1 p[1])
            )
        |]

    let nodes =
        [|
            for x, outer in over a [ min b (1.0 - b); max b (1.0 - b) ] do
                for y, inner in over b [ x; 1.0 - x ] do
                    if outer * inner > 1e-11 * a * b then
                        [| x; y; outer * inner |]
        |]

    let sum =
        family.Kernels.Sum(integrand, Array.transpose nodes, Array.append [| a; b |] theta)

    (if first.IsLatest = second.IsLatest then 1.0 else -1.0) * (1.0 - 4.0 * sum[0])
