namespace Copula.Model

open System

/// How a linear predictor η = x′β changes a margin.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type CovariateEffect =
    /// The hazard is multiplied by exp η.
    | Proportional
    /// The same, where that gives another member of the family: the function takes the parameters and η to that
    /// member's. The fit can then centre the covariates, which keeps it well conditioned.
    | ProportionalWithin of shift: (Formula[] -> Formula -> Formula[])
    /// The time is multiplied by exp η, through the last parameter, which is a scale.
    | Accelerated

/// A parametric margin, written once as its log cumulative hazard. The density and every derivative are derived.
[<NoEquality; NoComparison>]
type HazardFormula =
    {
        /// The parameters, in the order in which the functions take them.
        Parameters: Parameter list
        /// Those that are pure numbers. Past exp ±12 on its link, a shape has taken the margin to one of its limits.
        Shapes: Parameter list
        /// From the parameters and log t.
        LogCumulativeHazard: Formula[] -> Formula -> Formula
        /// How covariates act.
        Effect: CovariateEffect
        /// Parameters to start from, given the time at risk for each event and the times' geometric mean.
        /// With None, several are tried.
        Start: (float -> float -> float list) option
    }

/// Margins from formulas.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module HazardFormula =
    let internal toWorking (parameter: Parameter) (value: Formula) : Formula =
        match Double.IsFinite parameter.Lower, Double.IsFinite parameter.Upper with
        | true, true -> log ((value - parameter.Lower) / (parameter.Upper - value))
        | true, false -> log (value - parameter.Lower)
        | false, true -> -log(parameter.Upper - value)
        | false, false -> value

    /// A parameter may be a pure number, a time or a rate. One at a time, each takes the value that fits best.
    let private search (evaluate: float[] -> float[] -> float[] -> float[][]) (size: int) (times: Times) : float[] =
        let middles = Distribution.middles times
        let rows = Vectors.indicesWhere times.Count (fun i -> middles[i] > 0.0)

        let logTimes, logMean =
            Elementwise.log (Vectors.gather rows middles), log (Distribution.meanTime times)

        let fit (working: float[]) : float =
            let outputs = evaluate working logTimes (Array.zeroCreate rows.Length)

            let term (k: int) : float =
                (if times.IsEvent rows[k] then
                     outputs[0][k] + log outputs[1].[k]
                 else
                     0.0)
                - exp outputs[0].[k]

            Array.sum (Vectors.tabulate rows.Length term)
            |> fun total -> if Double.IsFinite total then total else -infinity

        let values = [ 0.0; logMean; -logMean; 1.0; -1.0; exp -logMean ]

        (Array.zeroCreate size, List.concat (List.replicate 3 [ 0 .. size - 1 ]))
        ||> List.fold (fun best k -> best :: [ for value in values -> Array.updateAt k value best ] |> List.maxBy fit)

    /// Refuses a cumulative hazard that is not 0 at time 0, or that falls within the times, at all of these points.
    let private requireHazard
        (name: string)
        (evaluate: float[] -> float[] -> float[] -> float[][])
        (points: float[] list)
        (times: Times)
        : unit =
        // The log time stands for time 0.
        let startsAboveZero (working: float[]) : bool =
            exp (evaluate working [| -1e12 |] [| 0.0 |] |> Array.head |> Array.head) > 1e-9

        if
            points
            |> List.forall (fun working -> Distribution.falls (evaluate working) times)
        then
            Fail.badInput
                $"The cumulative hazard of the margin '{name}' falls with time, so its survival would rise. Give minus the log of the survival."
        elif List.forall startsAboveZero points then
            Fail.badInput
                $"The cumulative hazard of the margin '{name}' is not 0 at time 0, so its survival would not start at 1."

    let private distribution (name: string) (formula: HazardFormula) : Distribution =
        let parameters, kernels = Array.ofList formula.Parameters, KernelStore()
        let reported = Array.map2 Parameter.ofPredictor parameters

        let shift =
            match formula.Effect with
            | CovariateEffect.Proportional -> None
            | CovariateEffect.ProportionalWithin shift ->
                Some(fun (p: Formula[]) (eta: Formula) -> Array.map2 toWorking parameters (shift (reported p) eta))
            | CovariateEffect.Accelerated -> Some(fun p eta -> Array.updateAt (p.Length - 1) (Array.last p + eta) p)

        let logHazard (p: Formula[]) (eta: Formula) (logT: Formula) : Formula =
            match shift with
            | Some move -> formula.LogCumulativeHazard (reported (move p eta)) logT
            | None -> formula.LogCumulativeHazard (reported p) logT + eta

        let place (inputs: Inputs) (offset: int) (eta: Formula) (times: float[]) : AtTimes =
            let p = Array.init parameters.Length (fun k -> inputs.Add(Source.Free(offset + k)))
            let logT, x = inputs.Add(Source.Known(Elementwise.log times)), Formula.Variable -1

            {
                LogCumulativeHazard = logHazard p eta logT
                LogDensity =
                    fun () ->
                        let hazard = exp (logHazard p eta x)
                        Calculus.logSlope x -x hazard - hazard |> Formula.substitute [| x |] [| logT |]
            }

        let evaluate (working: float[]) (logTimes: float[]) (etas: float[]) : float[][] =
            let build (x: Formula[]) (p: Formula[]) : Formula[] =
                let value = logHazard p x[1] x[0]
                [| value; Calculus.derivative x[0] value |]

            kernels.Map(build, [| logTimes; etas |], working)

        let slopes (working: float[]) (time: float) (eta: float) : float[] =
            let build (x: Formula[]) : Formula[] =
                let value = logHazard x[2..] x[1] x[0]

                x
                |> Array.mapi (fun k by -> if k = 0 then value else Calculus.derivative by value)

            kernels.At(build, Array.append [| log time; eta |] working)

        let starts (times: Times) : float[] =
            match formula.Start with
            | None ->
                let best = search evaluate parameters.Length times
                requireHazard name evaluate [ best; Array.zeroCreate best.Length ] times
                best
            | Some start ->
                start (Distribution.meanTime times) (Distribution.geometricMean times)
                |> Array.ofList
                |> Array.map2 Parameter.toPredictor parameters

        let unknown (place: Place) (parameter: Parameter) (start: float) : Unknown =
            let limit =
                if List.contains parameter formula.Shapes then
                    12.0
                else
                    infinity

            { Unknown.Linked(place, parameter, start) with
                Lower = -limit
                Upper = limit
            }

        {
            Parameters = parameters
            IsLinked = true
            Unknowns = fun place -> starts >> Array.map2 (unknown place) parameters
            Formula = Some formula.LogCumulativeHazard
            Knots = [||]
            HasBreaks = false
            Restraints = [||]
            Shift = shift
            Place = place
            Evaluate = evaluate
            Slopes = slopes
            Kernels = kernels
        }

    /// The margin with this formula.
    let margin (name: string) (formula: HazardFormula) : Margin =
        let guarded (p: Formula[]) (logT: Formula) : Formula =
            Fail.naming $"The margin '{name}'" (fun parameters -> formula.LogCumulativeHazard parameters logT) p

        let smooth =
            distribution
                name
                { formula with
                    LogCumulativeHazard = guarded
                }

        Margin(
            name,
            MarginKind.Smooth
                {
                    Candidates = None
                    At = fun _ -> smooth
                },
            not formula.Effect.IsAccelerated
        )

    /// The formula of a margin with these positive shapes and a scale, from the shapes and z = log (t/scale).
    let accelerated (shapes: string list) (logHazard: Formula[] -> Formula -> Formula) : HazardFormula =
        {
            Parameters = [ for name in shapes @ [ "scale" ] -> Parameter.above name 0.0 ]
            Shapes = [ for name in shapes -> Parameter.above name 0.0 ]
            LogCumulativeHazard = fun p logT -> logHazard p (logT - log (Array.last p))
            Effect = CovariateEffect.Accelerated
            Start = Some(fun _ typical -> List.replicate shapes.Length 1.0 @ [ typical ])
        }
