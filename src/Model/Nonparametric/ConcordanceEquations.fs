/// The estimating equations of Emura, Lin and Wang (2010, 8a, 8b and 11a) for a generator with one parameter.
/// With cross ratio c at a corner, two pairs there are concordant with probability c/(c + 1).
module internal Copula.Model.ConcordanceEquations

open Copula.Model.LogScale

/// The joint survival function is kept this far below 1, where a cross ratio can be infinite.
let private nearOne = Formula.constant -1e-12

/// The log cross ratio at log S, and its derivative in the parameter with S held.
let private logCrossRatio (family: Family) (p: Formula[]) (logS: Formula) : Formula * Formula =
    let held = Formula.Variable -3
    let value = (family.Derived p).LogCrossRatio held
    let fill = Formula.substitute [| held |] [| atMost nearOne logS |]
    fill value, fill (Calculus.derivative p[0] value)

/// The unweighted term and the weighted one, then their expected slopes with S held, and then S, the cross
/// ratio and the slope of its log.
let private terms (family: Family) (isModel: bool) (x: Formula[]) (p: Formula[]) : Formula[] =
    let atRisk, concordant, discordant = x[2], x[3], x[4]

    let logS =
        if isModel then
            (family.Spec.Generator.Value p).LogInverse(logAddExp x[0] x[1])
        else
            log (x[0] + 1e-12)

    let logRatio, rate = logCrossRatio family p logS
    let ratio = exp logRatio

    let excess, share, weight =
        concordant - discordant * ratio, 1.0 / (ratio + 1.0), rate / (atRisk - 1.0 + ratio)

    let fall = -(concordant + discordant) * rate * ratio * share

    [|
        excess * share
        excess * weight
        fall * share
        fall * weight
        exp logS
        ratio
        rate
    |]

let private kernelOf (family: Family) (isModel: bool) (count: int) : Kernel =
    family.Kernels.Get(fun () ->
        let variables = Array.init 6 Formula.Variable
        Kernel((fun i -> i < 5), Array.truncate count (terms family isModel variables variables[5..])))

let private logPhi (family: Family) (theta: float[]) (logs: float[]) : float[] =
    family.Kernels.Map(
        (fun x p -> [| (family.Spec.Generator.Value p).LogPhi(atMost nearOne x[0]) |]),
        [| logs |],
        theta
    )[0]

/// The equations of one sample. S at a corner is the family's copula of the margins, or else Dabrowska's estimate.
[<Sealed>]
type Equations(family: Family, isModel: bool, joint: Joint) =
    let blocks = if isModel then joint.Corners else joint.CornersWithSurvival

    // Each margin at its event times: halfway down the step, or, as published, just before it.
    let logMargins =
        [|
            for fit in [ joint.Ranks.First; joint.Ranks.Second ] ->
                Elementwise.log (
                    if joint.IsPublished then
                        fit.Survival
                    else
                        (Ranks.halfway fit)[1..]
                )
        |]



    /// Gives `visit` the kernel of the first `count` terms, its scalars, and each block with its columns.
    let sweep (count: int) (theta: float) (visit: Kernel -> float[] -> Corners -> float[][] -> unit) : unit =
        let kernel = kernelOf family isModel count

        let phis =
            if isModel then
                Array.map (logPhi family [| theta |]) logMargins
            else
                [||]

        let scalars = [| 0.0; 0.0; 0.0; 0.0; 0.0; theta |]

        for block in blocks do
            let place (m: int) (steps: int[]) : float[] =
                if isModel then
                    let margin = phis[m]
                    Vectors.tabulate block.Count (fun at -> margin[steps[at] - 1])
                else
                    block.Survival

            visit
                kernel
                scalars
                block
                [|
                    place 0 block.First
                    place 1 block.Second
                    block.AtRisk
                    block.Concordant
                    block.Discordant
                |]

    let sums (count: int) (theta: float) : float[] =
        let totals, ofBlock = Array.zeroCreate<float> count, Array.zeroCreate<float> count

        sweep count theta (fun kernel scalars block columns ->
            kernel.Sum(scalars, columns, block.Count, ofBlock)
            Vectors.addScaled 1.0 ofBlock totals)

        totals

    /// The direction in which dependence grows, a start near the guess, and the root from there of an equation that
    /// falls in that direction, given its value and slope at the start.
    let search (guess: float) : float * float * (bool -> float -> float -> (float -> float) -> float) =
        if Seq.isEmpty blocks then
            Fail.noEstimate "No two pairs can be ordered in both members."

        let direction = Crossing.direction family
        let lower, upper = Crossing.range family direction
        let margin = min 0.2 (0.1 * (upper - lower))
        let at = System.Math.Clamp(direction * guess, lower + margin, upper - margin)

        let root (mayTurn: bool) (value: float) (slope: float) (equation: float -> float) : float =
            direction
            * Crossing.find
                mayTurn
                lower
                upper
                {
                    At = at
                    Value = value
                    Slope = slope
                }
                (fun t -> equation (direction * t))

        direction, direction * at, root

    member _.Unweighted(theta: float) : float = (sums 1 theta)[0]
    member _.Weighted(theta: float) : float = (sums 4 theta)[1]

    /// The weighted and the unweighted estimates, searched for from a guess. Each is the root with the strongest
    /// dependence, or the end of the range if there is none.
    member this.Solve(guess: float) : float * float =
        let direction, start, root = search guess
        let first = sums 4 start

        root true (direction * first[1]) first[3] (fun theta -> direction * this.Weighted theta),
        root false first[0] (direction * first[2]) this.Unweighted

    /// The equation with any weight, and its expected slope with S held.
    member _.With(weight: Corner -> float, theta: float) : float * float =
        let margins, totals =
            Array.map Elementwise.exp logMargins, Array.zeroCreate<float> 2

        sweep 7 theta (fun kernel scalars block columns ->
            let outputs = kernel.Run(scalars, columns, block.Count)

            let ofCorner (at: int) : float =
                weight
                    {
                        AtRisk = block.AtRisk[at]
                        Pairs = joint.Ranks.Count
                        FirstSurvival = margins[0][block.First[at] - 1]
                        SecondSurvival = margins[1][block.Second[at] - 1]
                        Survival = outputs[4][at]
                        CrossRatio = outputs[5][at]
                        LogCrossRatioSlope = outputs[6][at]
                    }

            let weights = Vectors.tabulate block.Count ofCorner
            Vectors.addScaled 1.0 [| Vectors.dot weights outputs[0]; Vectors.dot weights outputs[2] |] totals)

        totals[0], totals[1]

    /// Its root, as in Solve. The weights may be negative, so the slope tells which way the equation runs.
    member this.SolveWith(weight: Corner -> float, guess: float) : float =
        let direction, start, root = search guess
        let value, slope = this.With(weight, start)

        if not (abs slope > 0.0 && abs slope < infinity) then
            Fail.noEstimate "The concordance equation's weights must be finite, and not all zero."

        let sign = if direction * slope < 0.0 then 1.0 else -1.0
        root true (sign * value) (sign * direction * slope) (fun theta -> sign * fst (this.With(weight, theta)))

/// The variance of the weighted estimate less the unweighted one for uncensored pairs, by Theorem 1, where S is the
/// share at risk. The paper's A_L lacks the factor 1/S of its weight.
let analyticVariance (family: Family) (theta: float) (joint: Joint) : float =
    let n = joint.Ranks.Count

    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        let logRatio, rate = logCrossRatio family p (log (x[0] / (x[1] + 1.0)))
        let ratio = exp logRatio
        let chance = ratio / (ratio + 1.0)

        [|
            chance
            rate * chance / (ratio + 1.0)
            rate * (ratio + 1.0) / (x[0] - 1.0 + ratio)
        |]

    let sizes = Vectors.tabulate (n + 1) (fun size -> float (max 2 size))

    let outputs =
        family.Kernels.Map(build, [| sizes; Array.create (n + 1) (float n) |], [| theta |])

    let chances, weights = outputs[0], outputs[2]

    let slopes =
        CrossRatios.byRiskSet joint
        ||> Array.map3 (fun slope a b -> slope * (a + b)) outputs[1]

    let unweighted, weighted = Array.sum slopes, Vectors.dot slopes weights

    let scores (outcome: float) : float[] =
        Vectors.tabulate (n + 1) (fun size -> (weights[size] / weighted - 1.0 / unweighted) * (outcome - chances[size]))

    Corners.variance joint.IsPublished (scores 1.0) (scores 0.0) joint.Ranks
