/// The likelihood (2.5) and the pseudo-likelihood (2.7) of Saïd, Ghazzali and Rivest, for any Archimedean family.
/// A point holds the log shape and log scale of the event's margin, the same for dropout, and the copula's parameters.
module internal Copula.Model.DropoutLikelihood

/// Where the copula's first parameter is in a point. The later ones are held fixed.
let thetaIndex: int = 4

let requireArchimedean (family: Family) : unit =
    if not family.IsArchimedean then
        Fail.badInput $"Dependent censoring needs an Archimedean family, and {family.Name} is not one."

/// The log cumulative hazard of margin 0 or 1.
let logCumulativeHazard (p: Formula[]) (margin: int) (logT: Formula) : Formula =
    exp p[2 * margin] * (logT - p[2 * margin + 1])

/// log ψ(u), where ψ(u) = −u φ′(u). By Proposition 2.1 the crude hazard is the net hazard times ψ(S)/ψ(π).
let logPsi (derived: Derived) (logU: Formula) : Formula = logU + derived.LogSlope logU

/// Sums `term` over the rows: the value, then the gradient and the Hessian's lower triangle in the point's first five
/// entries. `term` takes the columns, the copula's parameters and the `inner` formulas.
let private sumOf
    (family: Family)
    (inner: Formula[] -> Formula[] -> Formula list)
    (term: Formula[] -> Formula[] -> Formula[] -> Formula)
    (columns: float[][])
    (point: float[])
    : float[] =
    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        let parts = Array.ofList (inner x p @ List.ofArray p[thetaIndex..thetaIndex])
        let holders = Array.init parts.Length (fun k -> Formula.Variable(-10 - k))

        let theta =
            p[thetaIndex..]
            |> Array.mapi (fun k parameter -> if k = 0 then Array.last holders else parameter)

        Calculus.secondOrder p[..thetaIndex] holders parts (term x theta holders)

    family.Kernels.Sum(build, columns, point)

/// (2.5), without the factors of administrative censoring, which hold none of the parameters.
let parametric (family: Family) (timeline: Timeline) : float[] -> float[] =
    let inner (x: Formula[]) (p: Formula[]) : Formula list =
        [ logCumulativeHazard p 0 x[0]; logCumulativeHazard p 1 x[0]; p[0]; p[2] ]

    let term (x: Formula[]) (theta: Formula[]) (parts: Formula[]) : Formula =
        let derived = family.Derived theta
        let logPi = (family.Spec.Shape false theta).Below -(exp parts[0]) -(exp parts[1])

        let logCrude (margin: int) : Formula =
            parts[2 + margin] + parts[margin] - x[0] + logPsi derived -(exp parts[margin])
            - logPsi derived logPi

        x[1] * logCrude 0 + x[2] * logCrude 1 + x[3] * logPi

    sumOf family inner term [| timeline.LogTimes; timeline.Events; timeline.Dropouts; timeline.Leaving |]

/// Whether φ′(1) = 0, as for Gumbel and Joe. Then (2.8) would divide by zero until the first patient leaves.
let private isFlatAtOne (family: Family) : bool =
    let fall (p: Formula[]) : Formula[] =
        let slope = (family.Derived p[2..]).LogSlope
        [| slope p[0] - slope p[1] |]

    let typical = family.Spec.Parameters |> Array.map (Parameter.spread >> List.head)
    family.Kernels.At(fall, Array.append [| -1e-6; -1e-12 |] typical)[0] > 0.01

/// (2.7). Between two times π̂ is constant, and the integral of λ ψ(S) is the rise in φ(S).
/// With `spreadsTies` an event's term is its mean over the places in its tie, without which ties pass for strong dependence.
let semiparametric (spreadsTies: bool) (family: Family) (timeline: Timeline) : float[] -> float[] =
    let highest =
        if isFlatAtOne family then
            -0.5 / timeline.Patients
        else
            -1e-14

    let column () : ResizeArray<float> = ResizeArray<float> timeline.Count
    let rows = ResizeArray<int> timeline.Count
    let events, atRisk, seen = column (), column (), column ()

    // A time has a row for each run of its tie. The first of them carries the integral.
    for j in 0 .. timeline.Count - 1 do
        let first = rows.Count

        let add (share: float) (logPi: float) : unit =
            atRisk.Add(if rows.Count = first then timeline.AtRisk[j] else 0.0)
            events.Add(share * timeline.Events[j])
            seen.Add(min highest logPi)
            rows.Add j

        if spreadsTies && timeline.Events[j] > 0.0 then
            timeline.RunsWithinTie(j, add)
        else
            add 1.0 timeline.LogRemaining[j]

    let byRow (value: int -> float) : float[] =
        Vectors.tabulate rows.Count (fun i -> value rows[i])

    let inner (x: Formula[]) (p: Formula[]) : Formula list =
        [ logCumulativeHazard p 0 x[0]; logCumulativeHazard p 0 x[1]; p[0] ]

    let term (x: Formula[]) (theta: Formula[]) (parts: Formula[]) : Formula =
        let derived = family.Derived theta
        let divisor = logPsi derived x[2]

        let level (k: int) : Formula =
            exp (derived.Generator.LogPhi -(exp parts[k]) - divisor)

        x[3]
        * (parts[2] + parts[0] - x[0] + logPsi derived -(exp parts[0])
           - logPsi derived x[6])
        - x[4] * (level 0 - x[5] * level 1)

    sumOf
        family
        inner
        term
        [|
            byRow (fun j -> timeline.LogTimes[j])
            byRow (fun j -> timeline.LogTimes[max 0 (j - 1)])
            byRow (fun j -> min highest timeline.LogRemaining[j])
            events.ToArray()
            atRisk.ToArray()
            byRow (fun j -> if j = 0 then 0.0 else 1.0)
            seen.ToArray()
        |]
