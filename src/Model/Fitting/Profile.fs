/// The profile likelihood of the copula's first parameter. Near an end of its range the likelihood is far from a
/// parabola on any scale, so Wald's interval is too short on one side; the likelihood ratio keeps its level.
module internal Copula.Model.Profile

open System

/// The same fit with its intercept at these centred covariates, which start with the intercept's 1.
let centredAt (covariates: float[]) (solution: Solution) : Solution =
    if solution.HasLink then
        let setup =
            { solution.Setup with
                Dependence =
                    solution.Setup.Dependence
                    |> Array.mapi (fun k -> Array.map (fun x -> if k = 0 then x else x - covariates[k]))
            }

        { solution.With(Array.updateAt 0 (Vectors.dot covariates solution.Working) solution.Working) with
            Setup = setup
            Likelihood = setup.Likelihood solution.Family
        }
    else
        solution

/// The best fit with the first parameter at this value; with a link, where the covariates are zero. A link is flat
/// toward its ends, where a search stays, so one that `mayBeStuck` also starts without slopes.
let private from (mayBeStuck: bool) (theta: float) (solution: Solution) : Solution =
    let first, range = solution.OfCopula[0], solution.Family.Spec.Parameters[0]

    let working =
        if solution.HasLink then
            Parameter.toPredictor range (Math.Clamp(theta, range.Lower + 1e-9, range.Upper - 1e-9))
        else
            theta

    let level (i: int) (x: float) : float = if solution.Unknowns[i].Place.IsDependence then 0.0 else x

    [
        solution.Point
        if solution.HasLink && mayBeStuck then
            { solution.Point with Dense = Array.mapi level solution.Point.Dense }
    ]
    |> List.map (Maximiser.holding [ first, working ] solution.Likelihood)
    |> List.maxBy (fun top -> if Double.IsNaN top.Value then -infinity else top.Value)
    |> solution.At

/// The best fit with the first parameter at this value; with a link, where the covariates are zero.
let at (theta: float) (solution: Solution) : Solution = from true theta solution

/// The copula's parameters at the two ends of the interval; a first parameter that the data do not limit is infinite.
/// `reach` is half the width of Wald's interval, or NaN. In two stages the ratio is scaled for the first (Rao and
/// Scott 1984).
let limits (level: float) (reach: float) (solution: Solution) : float[] * float[] =
    let family, estimate, z =
        solution.Family, solution.Theta[0], Special.criticalValue level

    let scale =
        Covariance.inflation solution solution.OfCopula[..0]

    let size = 1.0 + abs estimate

    // Steps are taken in asinh θ, so that a limit can be found many powers of ten below a large estimate.
    let guess =
        (if reach < 0.5 * size then
             max reach (0.05 * size)
         else
             0.5 * size)
        / Double.Hypot(1.0, estimate)

    let mayBeStuck =
        solution.HasLink
        && (Double.IsNaN reach
            || Vectors.combine solution.Pairs.Count solution.Working 0 solution.Setup.Dependence
               |> fun etas ->
                   Array.max etas - Array.min etas > 2.0
                   || reach > min (estimate - family.Lower[0]) (family.Upper[0] - estimate))

    let limit (direction: float) (bound: float) : float[] =
        let far = Math.Clamp(bound, -2e3 * size, 2e3 * size)

        let furthest, last =
            abs (Math.Asinh far - Math.Asinh estimate) / guess, ref solution

        let thetaAt (steps: float) : float =
            Math.Clamp(sinh (Math.Asinh estimate + direction * guess * steps), family.Lower[0], family.Upper[0])

        // The root of the ratio is nearly straight, so few steps are needed. Within 0.001 of its target is on it.
        let room (steps: float) : float =
            let held = from mayBeStuck (thetaAt steps) last.Value
            let gap = z - sqrt (max 0.0 (2.0 * (solution.Value - held.Value) / scale))

            if gap > -1.0 && not held.Ending.IsFailed then
                last.Value <- held

            if not (gap > -10.0) then -10.0
            elif abs gap < 1e-3 then 0.0
            else gap

        let steps =
            Crossing.find false 0.0 furthest { At = 0.0; Value = z; Slope = -z } room

        let theta = if steps < furthest - 1e-6 then thetaAt steps else bound

        Array.updateAt 0 theta last.Value.Theta

    limit -1.0 family.Lower[0], limit 1.0 family.Upper[0]
