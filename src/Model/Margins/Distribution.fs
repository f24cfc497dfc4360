namespace Copula.Model

open System

/// A distribution's formulas at some times.
[<NoEquality; NoComparison>]
type internal AtTimes =
    {
        LogCumulativeHazard: Formula
        LogDensity: unit -> Formula
    }

/// A continuous distribution of times, with its knots chosen. Its functions take the working parameters.
[<NoEquality; NoComparison>]
type internal Distribution =
    {
        /// As they are reported.
        Parameters: Parameter[]
        /// Whether a working parameter is the link of the reported one, such as its log, and not the parameter itself.
        IsLinked: bool
        /// Its rows of the table of parameters, with starts that suit these times.
        Unknowns: Place -> Times -> Unknown[]
        /// The log cumulative hazard from the reported parameters and log t, if it has no knots.
        Formula: (Formula[] -> Formula -> Formula) option
        Knots: float[]
        /// Whether the hazard jumps at the knots.
        HasBreaks: bool
        /// Weights whose products with the working parameters must be positive if the hazard is to be.
        Restraints: float[][]
        /// The working parameters of a member with this linear predictor, where the family holds that member.
        Shift: (Formula[] -> Formula -> Formula[]) option
        /// The formulas for a likelihood, given where the working parameters start, the predictor and the times.
        Place: Inputs -> int -> Formula -> float[] -> AtTimes
        /// The log cumulative hazard at each log time and predictor, and its slope in log t.
        Evaluate: float[] -> float[] -> float[] -> float[][]
        /// The log cumulative hazard at one time and predictor; then its slopes in the predictor and the parameters.
        Slopes: float[] -> float -> float -> float[]
        Kernels: KernelStore
    }

    /// The reported parameters, from the working ones.
    member this.Reported: Formula[] -> Formula[] =
        let ranges = this.Parameters

        if this.IsLinked then
            Array.map2 Parameter.ofPredictor ranges
        else
            id

    /// From linear predictors and cumulative hazards to the times that reach them; ∞ where none does.
    member this.Inverse(working: float[]) : float[] -> float[] -> float[] =
        let solve (etas: float[]) (targets: float[]) (starts: float[]) : float[] =
            let excess (logTimes: float[]) : float[][] =
                let outputs = this.Evaluate working logTimes etas
                Vectors.addScaled -1.0 targets outputs[0]
                outputs

            Roots.solveEach excess (Array.create etas.Length -340.0) (Array.create etas.Length 340.0) starts

        // The log times at log hazards from −12 to 4, in quarters, give each search its start.
        let table =
            solve (Array.zeroCreate 65) (Vectors.tabulate 65 (fun k -> 0.25 * float k - 12.0)) (Array.zeroCreate 65)

        fun etas hazards ->
            let targets = Elementwise.log hazards

            let start (i: int) : float =
                let place = Math.Clamp(4.0 * (targets[i] - etas[i] + 12.0), 0.0, 63.999)
                let k = int place
                table[k] + (place - float k) * (table[k + 1] - table[k])

            solve etas targets (Vectors.tabulate hazards.Length start)
            |> Array.map (fun logTime -> if logTime > 339.0 then infinity else exp logTime)

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Distribution =
    /// Each time, or the middle of its interval.
    let middles (times: Times) : float[] =
        Vectors.tabulate times.Count (fun i ->
            if times.IsEvent i then
                0.5 * (times.Left[i] + times.Right[i])
            else
                times.Left[i])

    /// The time at risk for each event.
    let meanTime (times: Times) : float =
        let before = times.Entry |> Option.fold (fun _ entry -> Array.sum entry) 0.0
        (Array.sum (middles times) - before) / float times.Events

    let geometricMean (times: Times) : float =
        middles times
        |> Array.filter (fun t -> t > 0.0)
        |> Elementwise.log
        |> Vectors.mean
        |> exp

    /// Whether a cumulative hazard falls, at one of the times or between two of them. `evaluate` is a distribution's,
    /// at some working parameters.
    let falls (evaluate: float[] -> float[] -> float[][]) (times: Times) : bool =
        let tolerance, positive =
            1e-6, middles times |> Array.filter (fun time -> time > 0.0)

        let logTimes = Elementwise.log (Vectors.gather (Sorting.order positive) positive)
        let outputs = evaluate logTimes (Array.zeroCreate logTimes.Length)
        let hazards, logSlopes = Elementwise.exp outputs[0], outputs[1]

        // A formula such as log (1 + t) is known only to an absolute error near time 0.
        let fallsTo (i: int) : bool =
            hazards[i] < (1.0 - tolerance) * hazards[i - 1] - 1e-9

        logSlopes |> Array.exists (fun slope -> slope < -tolerance)
        || Seq.exists fallsTo (seq { 1 .. hazards.Length - 1 })
