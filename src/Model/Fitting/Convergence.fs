/// Newton's method also stops where a likelihood is flat, or rises by ever less toward perfect dependence. Neither is
/// an estimate. Only a fit that is reported is examined: a replicate that ends so still counts in its bootstrap.
module internal Copula.Model.Convergence

/// A loss of log-likelihood that is nothing.
let private negligible = 1e-3

/// Whether the information pins each of the copula's parameters to within ten times its size.
let private isCurved (solution: Solution) : bool =
    let point = solution.Point

    let free =
        Vectors.indicesWhere point.Dense.Length (fun i ->
            solution.Lower[i] < solution.Upper[i] && not (solution.IsOnBound i))

    let local =
        Term.derivatives solution.Terms point
        |> JumpSystem.profile solution.Setup.JumpStarts point

    let isPinned (inverse: float[][]) (k: int, i: int) : bool =
        i < solution.Setup.CopulaOffset
        || sqrt (inverse[k][k]) < 10.0 * (1.0 + abs point.Dense[i])

    Array.contains solution.Setup.CopulaOffset free
    && Dense.inverse (Dense.select free local.Information)
       |> Option.exists (fun inverse -> Array.indexed free |> Array.forall (isPinned inverse))

let private loss (solution: Solution) (theta: float) : float =
    solution.Value - (Profile.at theta solution).Value

/// Whether the margins can do as well with each of a few copulas that span the family.
let private isFlat (solution: Solution) : bool =
    let isAsGood (theta: float list) : bool =
        let withRest (all: float[]) : float[] =
            Array.append all[.. all.Length - theta.Length] (Array.ofList theta.Tail)

        let held =
            { solution with
                Solution.Point.Dense = withRest solution.Point.Dense
                Lower = withRest solution.Lower
                Upper = withRest solution.Upper
            }

        abs (loss held theta.Head) < negligible

    solution.Family.Parameters
    |> List.map Parameter.spread
    |> List.transpose
    |> List.forall isAsGood

/// Whether the likelihood is as high three quarters of the way on to a tau of ±1. Very near there it is too steep in the
/// margins to be climbed, and the sign is that it hardly falls on the way back.
let private risesToPerfect (solution: Solution) (tau: float) : bool =
    let family, rest = solution.Family, solution.Theta[1..]

    let lossAt (gap: float) : float =
        let target = float (sign tau) * (1.0 - gap * (1.0 - abs tau))
        let theta = Measures.nearestTheta family rest target

        if abs (Measures.tau family (Array.append [| theta |] rest) - target) < 1e-6 then
            loss solution theta
        else
            infinity

    abs tau > 0.5
    && (lossAt 0.25 < negligible || (abs tau > 0.999 && lossAt 2.0 < 0.5))

let private rises (tau: int) : string = $"it rises all the way to tau = {tau}."

/// The tau of ±1 that a failed fit was heading for.
let heading (problem: Problem) : float option =
    [ -1; 1 ]
    |> List.tryFind (fun tau -> problem.Message.Contains(rises tau))
    |> Option.map float

/// A formula of one's own can be a cumulative hazard where the search starts, and none where it ends. The likelihood has
/// the size of its slope, so it would not show that.
let private requireRising (solution: Solution) (part: MarginModel) : unit =
    match (part.Fitted solution.Point).Baseline with
    | Baseline.Smooth(distribution, working) when distribution.IsLinked ->
        let times =
            Distribution.middles part.Data.Times |> Array.filter (fun time -> time > 0.0)

        let slopes =
            (distribution.Evaluate working (Elementwise.log times) (Array.zeroCreate times.Length))[1]

        if slopes |> Array.exists (fun slope -> slope < -1e-6) then
            Fail.noEstimate
                $"At the estimate, the cumulative hazard of the margin '{part.Margin.Name}' falls with time. Narrow its parameters' ranges so that it cannot."
    | _ -> ()

let require (solution: Solution) : unit =
    let family = solution.Family
    Array.iter (requireRising solution) solution.Setup.Margins

    if family.Size > 0 && solution.Plan.Method <> Method.TauInversion then
        let tau = Measures.tau family solution.Theta

        if abs tau > 0.95 || not (isCurved solution) then
            if isFlat solution then
                Fail.noEstimate
                    $"The data say nothing about the dependence: the {family.Name} likelihood is the same whatever its parameter. Too few events may have been seen, or their intervals may all overlap."
            elif risesToPerfect solution tau then
                Fail.noEstimate
                    $"The {family.Name} likelihood has no maximum: {rises (sign (solution.Plan.Orientation.Sign * tau))} Nothing in the data rules out perfect dependence, as when few pairs have both events, or one event ends the follow-up of the other."
