/// Kendall's tau, Spearman's rho and tail dependence of a family at given parameters.
module internal Copula.Model.Measures

open System

let private line = lazy (Quadrature.tanhSinh 24)

/// log u, log v and weights over the unit square, cut along both diagonals, where strong dependence gathers.
let private square =
    lazy
        let rule = Quadrature.tanhSinh 12

        let over (cuts: float list) : (float * float) list =
            [
                for a, b in List.pairwise cuts do
                    for node, weight in Array.zip rule.Nodes rule.Weights do
                        if (b - a) * weight > 1e-13 then
                            a + (b - a) * node, (b - a) * weight
            ]

        [|
            for u, outer in over [ 0.0; 0.5; 1.0 ] do
                for v, inner in over [ 0.0; min u (1.0 - u); max u (1.0 - u); 1.0 ] do
                    if outer * inner > 1e-14 && max u v < 1.0 then
                        [| log u; log v; outer * inner |]
        |]
        |> Array.transpose

/// log u, log v and weights along log u + log v = −1, cut at the diagonal.
let private rays =
    lazy
        [|
            for node, weight in Array.zip line.Value.Nodes line.Value.Weights do
                [| -0.5 * node; 0.5 * node - 1.0; 0.5 * weight |]
                [| 0.5 * node - 1.0; -0.5 * node; 0.5 * weight |]
        |]
        |> Array.transpose

let private withGradient (theta: Formula[]) (f: Formula) : Formula[] =
    Array.append [| f |] (theta |> Array.map (fun parameter -> Calculus.derivative parameter f))

/// Whether C(u^t, v^t) = C(u, v)^t, as for the limit of maxima.
let isExtremeValue (family: Family) (theta: float[]) : bool =
    let excess (x: Formula[]) (p: Formula[]) : Formula[] =
        let below = (family.Spec.Shape false p).Below
        [| below (3.0 * x[0]) (3.0 * x[1]) - 3.0 * below x[0] x[1] |]

    family.Kernels.Map(excess, [| [| -0.2; -0.9; -0.5 |]; [| -0.7; -0.3; -0.6 |] |], theta)[0]
    |> Array.forall (fun x -> abs x < 1e-12)

/// Tau from its integral, and then its gradient: 1 + 4∫λ for a generator (Genest and MacKay 1986),
/// and else 1 − 4∬ ∂C/∂u ∂C/∂v. For an extreme-value family that is known along each ray in (log u, log v).
let integratedTau (family: Family) (theta: float[]) : float[] =
    let sums =
        if family.IsArchimedean then
            let integrand (x: Formula[]) (p: Formula[]) : Formula[] =
                withGradient p (x[1] * exp ((family.Derived p).LogLambda(log x[0])))

            family.Kernels.Sum(integrand, [| line.Value.Nodes; line.Value.Weights |], theta)
        else
            let byRay = isExtremeValue family family.Typical && isExtremeValue family theta

            let integrand (x: Formula[]) (p: Formula[]) : Formula[] =
                let mass = Mass.logOf family p

                let slopes =
                    mass (Side.At x[0]) (Side.Below x[1]) + mass (Side.Below x[0]) (Side.At x[1])

                let below = mass (Side.Below x[0]) (Side.Below x[1])

                withGradient
                    p
                    (x[2]
                     * (if byRay then
                            exp (slopes - 1.0 - 2.0 * below) / (2.0 * below) ** 2.0
                        else
                            exp slopes))

            family.Kernels.Sum(integrand, (if byRay then rays.Value else square.Value), theta)

    sums |> Array.mapi (fun i sum -> (if i = 0 then 1.0 else 0.0) - 4.0 * sum)

/// Tau, and then its gradient.
let tauWithGradient (family: Family) (theta: float[]) : float[] =
    match family.Spec.Tau with
    | Some closed -> family.Kernels.At((fun p -> withGradient p (closed p)), theta)
    | None ->
        let values = integratedTau family theta

        if abs values[0] < 1e-11 then
            Array.updateAt 0 0.0 values
        else
            values

let tau (family: Family) (theta: float[]) : float = (tauWithGradient family theta)[0]

/// 12∬ (C − u v).
let integratedRho (family: Family) (theta: float[]) : float =
    let integrand (x: Formula[]) (p: Formula[]) : Formula[] =
        [|
            x[2]
            * (exp (Mass.logOf family p (Side.Below x[0]) (Side.Below x[1]))
               - exp (x[0] + x[1]))
        |]

    12.0 * family.Kernels.Sum(integrand, square.Value, theta)[0]

let rho (family: Family) (theta: float[]) : float =
    let value =
        match family.Spec.Rho with
        | Some closed -> family.Kernels.At((fun p -> [| closed p |]), theta)[0]
        | None -> integratedRho family theta

    if abs value < 1e-11 then
        0.0
    else
        Math.Clamp(value, -1.0, 1.0)

/// Tail dependence in the corner where each member is low or high: the limit of the slope of the corner's mass, taken
/// as far out as the formulas stay finite. A slope whose log falls no more slowly with each step outward tends to 0,
/// however large it still is.
let limitingTail (family: Family) (theta: float[]) (isFirstHigh: bool) (isSecondHigh: bool) : float =
    let slope (x: Formula[]) (p: Formula[]) : Formula[] =
        let at (isHigh: bool) : Formula = if isHigh then -(exp -x[0]) else -x[0]
        let u, v = at isFirstHigh, at isSecondHigh

        let share (isHigh: bool) (logBelow: Formula) : Formula =
            if isHigh then 1.0 - exp logBelow else exp logBelow

        [|
            share isSecondHigh (Mass.logOf family p (Side.At u) (Side.Below v))
            + share isFirstHigh (Mass.logOf family p (Side.Below u) (Side.At v))
        |]

    let limit (depth: float) : float option =
        let depths = Array.init 8 (fun k -> depth * 1.3 ** float (k - 7))

        let slopes = family.Kernels.Map(slope, [| depths |], theta)[0]

        let falls = Array.pairwise slopes |> Array.map (fun (a, b) -> log (a / b))

        // Rounding error would not fall so evenly.
        let isFading =
            falls[0] > 0.0
            && Array.pairwise falls |> Array.forall (fun (a, b) -> b > 0.99 * a && b < 1.8 * a)

        if not (Array.forall Double.IsFinite slopes) then
            None
        elif isFading then
            Some 0.0
        else
            Some(Math.Clamp(Math.Round(Array.last slopes, 7), 0.0, 1.0) + 0.0)

    (if isFirstHigh || isSecondHigh then
         [ 230.0; 20.0 ]
     else
         [ 1e5; 690.0; 100.0; 20.0 ])
    |> List.tryPick limit
    |> Option.defaultValue nan

/// Where both members are low, and where both are high.
let tails (family: Family) (theta: float[]) : float * float =
    match family.Spec.Tails with
    | Some closed -> closed theta
    | None -> limitingTail family theta false false, limitingTail family theta true true

/// Where the first member is low and the second high, and the reverse.
let oppositeTails (family: Family) (theta: float[]) : float * float =
    match family.Spec.OppositeTails with
    | Some closed -> closed theta
    | None -> limitingTail family theta false true, limitingTail family theta true false

/// Values of the first parameter across its range, each with its tau, which need not be monotone. Those at which
/// a generator written plainly overflows are left out.
let private ladder (family: Family) (rest: float[]) : (float * float) list =
    let lower, upper = family.Least[0], family.Greatest[0]
    let origin = Math.Clamp(0.0, lower, upper)

    [ lower; upper ]
    @ [
        for k in -12 .. 20 do
            for sign in [ -1.0; 1.0 ] -> origin + sign * 2.0 ** (float k / 2.0)
    ]
    |> List.filter (fun first -> first >= lower && first <= upper)
    |> List.sort
    |> List.map (fun first -> first, tau family (Array.append [| first |] rest))
    |> List.filter (snd >> Double.IsFinite)

/// The least and the greatest tau that the first parameter reaches, with the others at `rest`.
let tauRange (family: Family) (rest: float[]) : float * float =
    match
        (if family.Size = 0 then
             [ 0.0 ]
         else
             List.map snd (ladder family rest))
    with
    | [] -> nan, nan
    | taus -> List.min taus, List.max taus

/// Whether tau moves one way with the first parameter. That of ggr rises and falls.
let isMonotone (family: Family) (rest: float[]) : bool =
    let steps =
        [
            for (_, left), (_, right) in List.pairwise (ladder family rest) -> right - left
        ]

    List.min steps > -1e-6 || List.max steps < 1e-6

/// The first parameter that gives this tau, or the end of the range that comes nearest.
let nearestTheta (family: Family) (rest: float[]) (target: float) : float =
    let excess (first: float) : float =
        tau family (Array.append [| first |] rest) - target

    let lower, upper = family.Least[0], family.Greatest[0]
    let start = List.head (Parameter.spread family.Spec.Parameters[0])
    let slope = (tauWithGradient family (Array.append [| start |] rest))[1]
    let direction = if excess start * slope > 0.0 then -1.0 else 1.0

    let rec bracket (near: float) (atNear: float) (step: float) : float =
        let next = Math.Clamp(near + direction * step, lower, upper)
        let atNext = excess next

        if not (Double.IsFinite atNext) then
            near
        elif abs atNext < 1e-13 then
            next
        elif atNear * atNext <= 0.0 then
            Roots.between (min near next) (max near next) excess |> Option.defaultValue next
        elif next = lower || next = upper then
            next
        else
            bracket next atNext (3.0 * step)

    match family.Independence with
    | Some independent when target = 0.0 && independent[1..] = rest -> independent[0]
    | _ ->
        // The walk finds the root where tau is monotone, and the ladder where it is not.
        let walked = bracket start (excess start) 1.0

        if abs (excess walked) < 1e-9 then
            walked
        else
            List.pairwise (ladder family rest)
            |> List.tryFind (fun ((_, left), (_, right)) -> (left - target) * (right - target) < 0.0)
            |> Option.bind (fun ((left, _), (right, _)) -> Roots.between left right excess)
            |> Option.defaultValue walked
