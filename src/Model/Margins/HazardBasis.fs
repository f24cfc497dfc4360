namespace Copula.Model

/// A margin whose cumulative hazard, or its log, is a weighted sum of known functions of time.
[<NoEquality; NoComparison>]
type HazardBasis =
    {
        /// The weights, one for each function.
        Parameters: Parameter list
        /// Whether the sum is the log of the cumulative hazard. Its first function is then the constant 1.
        IsLogarithmic: bool
        /// Each function at these times.
        Values: float[] -> float[][]
        /// Each function's slope at these times: in log t if the sum is a log, and else in t.
        Slopes: float[] -> float[][]
        /// The weights that give a constant hazard of this rate.
        OfRate: float -> float list
    }

/// Margins from bases. Covariates multiply their hazards.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module HazardBasis =
    /// The times at which the slope of a log cumulative hazard is kept positive.
    let private watched (knots: float[]) : float[] =
        [|
            for a, b in Array.pairwise knots do
                for k in 0..15 -> a * (b / a) ** (float k / 16.0)
            yield! Option.toList (Array.tryLast knots)
        |]

    let private distribution (kernels: KernelStore) (knots: float[]) (basis: HazardBasis) : Distribution =
        let parameters, isLog = Array.ofList basis.Parameters, basis.IsLogarithmic

        let unknown (place: Place) (parameter: Parameter) (start: float) : Unknown =
            { Unknown.Of(place, parameter, start) with
                // A hazard of exactly zero has no log.
                Lower = if parameter.Lower = 0.0 then 1e-9 * start else parameter.Lower
                Limits = Limits.onLink parameter
            }

        let place (inputs: Inputs) (offset: int) (eta: Formula) (times: float[]) : AtTimes =
            let sum (columns: float[] -> float[][]) : Formula =
                inputs.Add(Source.Linear(offset, columns times))

            let logHazard = (if isLog then sum basis.Values else log (sum basis.Values)) + eta

            {
                LogCumulativeHazard = logHazard
                LogDensity =
                    fun () ->
                        log (sum basis.Slopes) - exp logHazard
                        + (if isLog then
                               logHazard - inputs.Add(Source.Known(Elementwise.log times))
                           else
                               eta)
            }

        let evaluate (working: float[]) (logTimes: float[]) (etas: float[]) : float[][] =
            let times = Elementwise.exp logTimes

            let sum (columns: float[] -> float[][]) : float[] =
                Vectors.combine times.Length working 0 (columns times)

            let values, slopes = sum basis.Values, sum basis.Slopes

            if isLog then
                [| Array.map2 (+) values etas; slopes |]
            else
                [|
                    Array.map2 (+) (Elementwise.log values) etas
                    Vectors.tabulate times.Length (fun i -> times[i] * slopes[i] / values[i])
                |]

        let slopes (working: float[]) (time: float) (eta: float) : float[] =
            let values = basis.Values [| time |] |> Array.map Array.head
            let sum = Vectors.dot working values

            if isLog then
                Array.append [| sum + eta; 1.0 |] values
            else
                Array.append [| log sum + eta; 1.0 |] (values |> Array.map (fun value -> value / sum))

        let shift (p: Formula[]) (eta: Formula) : Formula[] =
            if isLog then
                Array.updateAt 0 (p[0] + eta) p
            else
                p |> Array.map ((*) (exp eta))

        {
            Parameters = parameters
            IsLinked = false
            Unknowns =
                fun place times ->
                    Array.map2 (unknown place) parameters (Array.ofList (basis.OfRate(1.0 / Distribution.meanTime times)))
            Formula = None
            Knots = knots
            HasBreaks = not isLog
            Restraints =
                if isLog && knots.Length > 0 then
                    Array.transpose (basis.Slopes(watched knots))
                else
                    [||]
            Shift = Some shift
            Place = place
            Evaluate = evaluate
            Slopes = slopes
            Kernels = kernels
        }

    /// The margin with this basis for each set of knots. `candidates` takes the events, each as the two ends of the
    /// time that it lies in, and the last time seen; it gives the sets to choose among. Akaike's criterion chooses,
    /// and a bootstrap keeps the choice.
    let margin
        (name: string)
        (candidates: (float * float)[] -> float -> float list list)
        (basis: float list -> HazardBasis)
        : Margin =
        let kernels = KernelStore()

        let ofTimes (times: Times) : float[] list =
            let events =
                Vectors.indicesWhere times.Count times.IsEvent
                |> Array.map (fun i -> times.Left[i], times.Right[i])

            candidates events (Array.max (times.LastSeen())) |> List.map Array.ofList

        let smooth =
            {
                Candidates = Some ofTimes
                At = fun knots -> distribution kernels knots (basis (List.ofArray knots))
            }

        Margin(name, MarginKind.Smooth smooth, true)
