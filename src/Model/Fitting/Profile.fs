/// The profile likelihood of the copula's first parameter. Near an end of its range the likelihood is far from a
/// parabola on any scale, so Wald's interval is too short on one side; the likelihood ratio keeps its level.
module internal Copula.Model.Profile

open System

/// The best fit from this start with the parameters at these indices held as they start.
let holding (held: int[]) (start: float[]) (solution: Solution) : Newton.Maximum<Point> =
    let fix (bounds: float[]) : float[] =
        bounds
        |> Array.mapi (fun i bound -> if Array.contains i held then start[i] else bound)

    JumpSystem.maximize
        solution.Setup.JumpStarts
        solution.Terms
        (fix solution.Lower)
        (fix solution.Upper)
        { solution.Point with Dense = start }

/// The same fit with its intercept at these centred covariates, which start with the intercept's 1.
let centredAt (covariates: float[]) (solution: Solution) : Solution =
    if solution.HasLink then
        let setup =
            { solution.Setup with
                Dependence =
                    solution.Setup.Dependence
                    |> Array.mapi (fun k -> Array.map (fun x -> if k = 0 then x else x - covariates[k]))
            }

        { solution with
            Setup = setup
            Terms = setup.Terms solution.Family
            Solution.Point.Dense =
                Array.updateAt setup.CopulaOffset (Vectors.dot covariates solution.Working) solution.Point.Dense
        }
    else
        solution

/// The best fit with the first parameter at this value; with a link, where the covariates are zero. A link is flat
/// toward its ends, so the search starts both from the fitted slopes and from none.
let at (theta: float) (solution: Solution) : Solution =
    let offset, parameter =
        solution.Setup.CopulaOffset, solution.Family.Spec.Parameters[0]

    let starts =
        if solution.HasLink then
            let inside = Math.Clamp(theta, parameter.Lower + 1e-9, parameter.Upper - 1e-9)

            let sloped =
                Array.updateAt offset (Parameter.toPredictor parameter inside) solution.Point.Dense

            let level = Array.copy sloped
            Array.fill level (offset + 1) (solution.Setup.Dependence.Length - 1) 0.0
            [ level; sloped ]
        else
            [ Array.updateAt offset theta solution.Point.Dense ]

    let best =
        starts
        |> List.map (fun start -> holding [| offset |] start solution)
        |> List.maxBy (fun found -> if Double.IsNaN found.Value then -infinity else found.Value)

    { solution with
        Point = best.Point
        Value = best.Value
        Converged = best.Converged
    }

/// The copula's parameters at the two ends of the interval; a first parameter that the data do not limit is infinite.
/// `guess` is about half its width. In two stages the ratio is scaled for the first (Rao and Scott 1984).
let limits (level: float) (guess: float) (solution: Solution) : float[] * float[] =
    let family, estimate = solution.Family, solution.Theta[0]

    let scale =
        Covariance.inflation solution [| Quantity.Dense solution.Setup.CopulaOffset |]

    let known =
        Collections.Generic.Dictionary<float, Solution>(dict [ estimate, solution ])

    let fitAt (theta: float) : Solution =
        if not (known.ContainsKey theta) then
            known[theta] <- at theta solution

        known[theta]

    // The root of the ratio is nearly straight, so few steps are needed. Within 0.001 of its target is on it.
    let excess (theta: float) : float =
        let ratio = 2.0 * (solution.Value - (fitAt theta).Value) / scale
        let gap = sqrt (max 0.0 ratio) - Special.criticalValue level

        if Double.IsNaN gap then 10.0
        elif abs gap < 1e-3 then 0.0
        else gap

    let rec walk (steps: int) (inside: float) (step: float) : float[] =
        let next = Math.Clamp(inside + step, family.Lower[0], family.Upper[0])

        let endingAt (theta: float) (from: float) : float[] =
            Array.updateAt 0 theta (fitAt from).Theta

        if excess next >= 0.0 then
            let root =
                Roots.between (min inside next) (max inside next) excess
                |> Option.defaultValue next

            endingAt root root
        elif next = family.Lower[0] || next = family.Upper[0] then
            endingAt next next
        elif steps = 0 then
            endingAt (step * infinity) next
        else
            walk (steps - 1) next (3.0 * step)

    walk 8 estimate -guess, walk 8 estimate guess
