/// Probabilities of a spherical normal or t pair, as integrals along the edges of a region (Owen 1956; Craig 1991).
/// The pair lies beyond the squared distance q with probability S(q) = exp (−q/2) for the normal, whose `degrees` are
/// ∞, and S(q) = (1 + q)^(−ν/2) for the t over √ν. The quadratures run as vector code over their nodes.
/// The joint cdf agrees with high-precision arithmetic to ten digits.
module internal Copula.Model.Spherical

open System
open System.Numerics
open System.Runtime.CompilerServices
open Copula.Model.Formula
open Copula.Model.Integrals

/// Sums over the nodes of weight × (S(q) − less), and of its derivatives in ν.
[<Struct; NoEquality; NoComparison>]
type private Sums =
    val mutable Value: Vector<float>
    val mutable First: Vector<float>
    val mutable Second: Vector<float>

    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    member this.Add(degrees: float, less: float, weight: Vector<float>, q: Vector<float>) : unit =
        let isNormal = degrees = infinity

        let slope =
            (if isNormal then
                 q
             else
                 VectorMath.log1p<Vector<float>, Portable> q)
            * -0.5

        let value =
            VectorMath.expMinus<Vector<float>, Portable>
                (Vector.Create less)
                (if isNormal then slope else slope * degrees)

        let first = weight * (value + Vector.Create less) * slope
        this.Value <- this.Value + weight * value
        this.First <- this.First + first
        this.Second <- this.Second + first * slope

    member this.Times(factor: float) : Integrals =
        factor * Vector.Sum this.Value, factor * Vector.Sum this.First, factor * Vector.Sum this.Second

/// A rule for an even function over (0, 1): half of Gauss's rule over (−1, 1).
let private halfGauss (count: int) : Lazy<Quadrature.Rule> =
    lazy
        let whole = Quadrature.gaussLegendre (2 * count)

        {
            Nodes = whole.Nodes[count..] |> Array.map (fun x -> 2.0 * x - 1.0)
            Weights = whole.Weights[count..] |> Array.map ((*) 2.0)
        }

let private byDistance = [| halfGauss 8; halfGauss 16; halfGauss 32 |]

/// A rule over (0, ∞): the trapezoid in k, where the node is exp (k − exp (−k) + stretch × exp k) (Takahasi and
/// Mori 1974). Only a tail that falls as a power wants the stretch.
let private outward (perUnit: float) (stretch: float) : Lazy<Quadrature.Rule> =
    lazy
        let steps = Array.init 56 (fun i -> float i / perUnit - 3.3)
        let node (k: float) : float = exp (k - exp -k + stretch * exp k)

        {
            Nodes = Array.map node steps
            Weights =
                steps
                |> Array.map (fun k -> node k * (1.0 + exp -k + stretch * exp k) / perUnit)
        }

let private forLightTail, private forHeavyTail = outward 6.0 0.0, outward 5.0 0.05

/// ∫ S(q) ds, or ∫ (S(q) − 1)/q ds, with q = h² + s², from 0 to t. It has 12 digits where that end is near the origin.
let private toCorner (isTriangle: bool) (h: float) (t: float) (degrees: float) : Sums =
    let corner = h * h + t * t
    let isNormal = degrees = infinity

    let size =
        if isNormal then (if corner < 9.0 then 0 else 1)
        elif corner < 0.6 && degrees * corner < 9.0 then 0
        elif corner < 2.5 then 1
        else 2

    let rule = byDistance[size].Value
    let mutable sums = Sums()
    let mutable i = 0

    while i < rule.Nodes.Length do
        let s, weight = Vector<float>(rule.Nodes, i) * t, Vector<float>(rule.Weights, i)
        let q = s * s + Vector.Create(h * h + 1e-300)

        if isTriangle then
            sums.Add(degrees, 1.0, weight / q, q)
        else
            sums.Add(degrees, 0.0, weight, q)

        i <- i + Vector<float>.Count

    sums

/// ∫ S(h² + s²) ds from 0 to t.
let line (h: float) (t: float) (degrees: float) : Integrals = (toCorner false h t degrees).Times t

/// 2π times the probability of the right triangle with legs h, from the origin, and t.
let private triangle (h: float) (t: float) (degrees: float) : Integrals =
    (toCorner true h t degrees).Times(-h * t)

/// 2π times the probability of the shadow of the ray from (h, t) to (h, ∞), over S at that corner, which is far out.
let shadow (h: float) (t: float) (degrees: float) : Integrals =
    let corner = h * h + t * t

    let rule =
        if degrees < 6.0 then
            forHeavyTail.Value
        else
            forLightTail.Value

    let unit = if degrees = infinity then 1.0 else 1.0 + corner

    let reach =
        if degrees = infinity then
            2.0
        else
            2.0 * unit / (degrees + 2.0)

    let scale = reach / (t + sqrt (t * t + reach))
    let mutable sums = Sums()
    let mutable i = 0

    while i < rule.Nodes.Length do
        let s, before = Vector<float>(rule.Nodes, i) * scale, Vector.Sum sums.Value
        let excess = s * (s + Vector.Create(2.0 * t))
        sums.Add(degrees, 0.0, Vector<float>(rule.Weights, i) / (excess + Vector.Create corner), excess * (1.0 / unit))

        i <-
            if Vector.Sum sums.Value > before * (1.0 + 1e-12) then
                i + Vector<float>.Count
            else
                rule.Nodes.Length

    sums.Times(h * scale)

let private zero = constant 0.0

let private lineOf, private triangleOf, private shadowOf =
    inFormulas "line" 1 line, inFormulas "triangle" 1 triangle, inFormulas "shadow" 0 shadow

/// `line` from the origin, in the rows where `near` is negative.
let lineWhere (near: Formula) (t: Formula) (degrees: Formula) : Formula =
    lineOf [| zero; ifNegative near t zero; degrees |]

/// `shadow`, in the other rows.
let shadowUnless (near: Formula) (h: Formula) (t: Formula) (degrees: Formula) : Formula =
    shadowOf [| ifNegative near zero h; t; degrees |]

/// A corner is near the origin while log S is above this, and for the t while q is under 4.
[<Literal>]
let LeastNearLog = -6.0

/// 2 asin(rho) / π: Kendall's tau of an elliptical pair.
let kendallTau (rho: Formula) : Formula =
    let partials (args: Formula[]) (_: Formula) : Formula[] =
        [| 2.0 / Math.PI / sqrt ((1.0 - args[0]) * (1.0 + args[0])) |]

    Formula.Call(routine "ellipticalTau" (fun rho _ _ -> 2.0 * asin rho / Math.PI) partials, [| rho |])

/// A member of a correlated pair: its value, and the log of its cdf there.
[<NoEquality; NoComparison>]
type Coordinate = { At: Formula; LogCdf: Formula }

/// log Pr(X ≤ x, Y ≤ y). Made spherical, the region is a wedge whose corner has log S = `logSurvival`. A near corner
/// takes two triangles from the wedge at the origin. A far one takes the shadows of the two edges, which keeps
/// relative accuracy in every tail.
let logWedge
    (degrees: Formula)
    (rho: Formula)
    (near: Formula)
    (logSurvival: Formula)
    (x: Coordinate)
    (y: Coordinate)
    : Formula =
    let along (edge: Coordinate) (other: Coordinate) : Formula =
        (other.At - rho * edge.At) / sqrt ((1.0 - rho) * (1.0 + rho))

    let edges (part: Formula -> Formula -> Formula) : Formula =
        (part x.At (along x y) + part y.At (along y x)) / (2.0 * Math.PI)

    let nearMass =
        0.5 * (exp x.LogCdf + exp y.LogCdf) - 0.25 * (1.0 - kendallTau rho)
        + edges (fun h t -> triangleOf [| h; ifNegative near t zero; degrees |])

    let shadows =
        edges (fun h t -> shadowUnless near (ifNegative t -h h) (abs t) degrees)

    let ordered (a: Formula) (b: Formula) : Formula * Formula =
        ifNegative (x.At - y.At) a b, ifNegative (x.At - y.At) b a

    let logLow, logHigh = ordered x.LogCdf y.LogCdf
    let alongLow, alongHigh = ordered (along x y) (along y x)

    // An edge that passes the origin has its half-plane, less the shadow of its other part.
    let fromHalfPlane =
        logLow
        + log1p (
            exp (logSurvival - logLow) * shadows
            - ifNegative alongHigh zero (exp (LogScale.log1mExp logHigh - logLow))
        )

    log (ifNegative near nearMass (ifNegative alongLow shadows (constant 1.0)))
    + ifNegative near zero (ifNegative alongLow logSurvival fromHalfPlane)
