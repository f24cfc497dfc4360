/// Wang's (2010) U = φ(S1)/φ(S) and V = S at each pair, drawn from their conditional distribution where the pair is
/// censored. Under an Archimedean copula U is uniform and independent of V.
module internal Copula.Model.Imputation

open System
open Copula.Model.LogScale

/// One completed sample. U is NaN where it is 0/0.
[<NoEquality; NoComparison>]
type Completed =
    {
        /// U of the first member, and of the second.
        U: float[][]
        V: float[]
    }

/// log φ at each probability, with the limits at 0 and 1.
let private logPhi (family: Family) (theta: float[]) (values: float[]) : float[] =
    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        [| (family.Spec.Generator.Value p).LogPhi(log x[0]) |]

    let logs = family.Kernels.Map(build, [| values |], theta)[0]

    for i in 0 .. values.Length - 1 do
        if values[i] >= 1.0 then
            logs[i] <- -infinity
        elif values[i] <= 0.0 then
            logs[i] <- infinity

    logs

/// φ at each member over φ at their pair, from the three logs. It is NaN where it is 0/0.
let private shares: float[][] -> float[] -> float[][] =
    let x = Array.init 3 Formula.Variable

    let kernel =
        Kernel((fun _ -> true), [| for m in 0..1 -> exp (atMost (Formula.constant 0.0) (x[m] - x[2])) |])

    fun members pairs -> kernel.Run(Array.empty, [| members[0]; members[1]; pairs |], pairs.Length)

/// Draws V and log φ(V) by inverting Corollary 1, given log S at each pair and a uniform number. The unknown is
/// log (log S − log V), in which log (−log F) is nearly a straight line.
let inverter (family: Family) (theta: float[]) (isBoth: bool) (logS: float[]) : float[] -> float[][] =
    let map (build: Derived -> Formula[] -> Formula[]) (columns: float[][]) : float[][] =
        family.Kernels.Map((fun x p -> build (family.Derived p) x), columns, theta)

    let level (derived: Derived) : Formula -> Formula =
        if isBoth then
            derived.Generator.LogPhi
        else
            derived.LogSlope

    let atPairs =
        map (fun derived x -> [| level derived x[0]; exp -(derived.LogCrossRatio x[0]) |]) [| logS |]

    let start (_: Derived) (x: Formula[]) : Formula[] =
        let target = -log(x[0])

        let drop =
            if isBoth then
                target + sqrt (1.5 * target * x[1])
            else
                target * x[1]

        [| log target; atMost (Formula.constant 5.0) (log (drop + 1e-13)) |]

    let equation (derived: Derived) (x: Formula[]) : Formula[] =
        let logV = x[1] - exp x[0]
        let rise = level derived logV - x[2]

        let minusLogCdf =
            if isBoth then
                exp x[0]
                - Formula.log1p (-(exp (derived.LogLambda logV - logV)) * Formula.expm1 -rise)
            else
                rise

        let value = log (abs minusLogCdf + 1e-300) - x[3]
        [| value; Calculus.derivative x[0] value |]

    let finish (derived: Derived) (x: Formula[]) : Formula[] =
        [| exp (x[1] - exp x[0]); derived.Generator.LogPhi(x[1] - exp x[0]) |]

    let lower, upper = Vectors.filled logS.Length -32.0, Vectors.filled logS.Length 5.5

    fun uniforms ->
        let starts = map start [| uniforms; atPairs[1] |]

        let roots =
            Roots.solveEach (fun y -> map equation [| y; logS; atPairs[0]; starts[0] |]) lower upper starts[1]

        map finish [| roots; logS |]

/// An order of the pairs and a leading member that depend neither on the order of the rows nor on which member is
/// first, so that the draws don't.
let private canonical (ranks: Ranks) : int[] * int =
    let place (fit: StepFit) (i: int) : float =
        float (2 * fit.Risk.Step[i] + (if fit.Risk.Data.IsEvent i then 0 else 1))

    let sorted (major: StepFit) (minor: StepFit) : int[] * float[] =
        let keys =
            Vectors.tabulate ranks.Count (fun i -> place major i * float (2 * ranks.Count + 2) + place minor i)

        let order = Sorting.order keys
        order, Vectors.gather order keys

    let order, keys = sorted ranks.First ranks.Second
    let swapped, otherKeys = sorted ranks.Second ranks.First

    if Array.compareWith (fun (a: float) b -> a.CompareTo b) keys otherKeys <= 0 then
        order, 0
    else
        swapped, 1

/// log S at these pairs. Where Dabrowska's estimate has fallen to zero, the family's copula of the margins stands in.
let private logSurvival
    (family: Family)
    (theta: float[])
    (phis: float[][])
    (survival: float[])
    (rows: int[])
    : float[] =
    let logs = Elementwise.log (Vectors.gather rows survival)

    let build (x: Formula[]) : Formula[] =
        [| (family.Spec.Generator.Value x[2..]).LogInverse(logAddExp x[0] x[1]) |]

    Vectors.tabulate rows.Length (fun k ->
        let i = rows[k]

        let value =
            if survival[i] > 0.0 then
                logs[k]
            else
                family.Kernels.At(build, Array.append [| phis[0][i]; phis[1][i] |] theta)[0]

        if value > -30.0 then Math.Min(value, -1e-9) else -30.0)

/// The curves are taken just before an event, so that uncensored pairs are counted with ≥; or, if
/// `isRightContinuous`, just after it.
let sampler (family: Family) (theta: float[]) (isRightContinuous: bool) (joint: Joint) : RandomStream -> Completed =
    let ranks = joint.Ranks
    let first, second = ranks.First.Risk, ranks.Second.Risk

    let margins, survival =
        if isRightContinuous then
            [|
                Ranks.survivalAt ranks.First first.Step
                Ranks.survivalAt ranks.Second second.Step
            |],
            joint.At(first.Step, second.Step)
        else
            joint.MarginsAtPairs, joint.AtPairs

    let phis, ofBoth =
        Array.map (logPhi family theta) margins, logPhi family theta survival

    let observed = { U = shares phis ofBoth; V = survival }

    let imputer (order: int[], leader: int) (isBoth: bool) : RandomStream -> Completed -> unit =
        let isWanted (i: int) : bool =
            (first.Data.IsCensored i && second.Data.IsCensored i) = isBoth
            && not (first.Data.IsEvent i && second.Data.IsEvent i)

        let rows = Array.filter isWanted order

        let invert =
            inverter family theta isBoth (logSurvival family theta phis survival rows)

        let rowPhis = Array.map (Vectors.gather rows) phis

        fun random sample ->
            let drawn = invert (random.Uniforms rows.Length)
            let limits = shares rowPhis drawn[1]
            let least, rest = limits[0], limits[1]

            for k in 0 .. rows.Length - 1 do
                let i = rows[k]

                // An event fixes its own share. With none, U is uniform between the two limits (Theorem 4).
                let position =
                    if isBoth then abs (float leader - random.Uniform())
                    elif first.Data.IsEvent i then 0.0
                    else 1.0

                let u = least[k] + position * (1.0 - rest[k] - least[k])
                sample.U[0][i] <- u
                sample.U[1][i] <- 1.0 - u
                sample.V[i] <- drawn[0][k]

    if ranks.IsCensored then
        let imputers = Array.map (imputer (canonical ranks)) [| false; true |]

        fun random ->
            let sample =
                {
                    U = Array.map Vectors.copy observed.U
                    V = Vectors.copy observed.V
                }

            imputers |> Array.iter (fun impute -> impute random sample)
            sample
    else
        fun _ -> observed
