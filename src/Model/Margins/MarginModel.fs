namespace Copula.Model

/// A first-stage step margin whose values are plugged into the copula.
[<NoEquality; NoComparison>]
type internal PlugIn =
    {
        Fit: StepFit
        /// How many survival estimates are plugged in.
        Size: int
        /// Each member's influence on their weighted sum.
        Influence: float[] -> float[]
    }

/// Where a margin stands in a fit.
type internal MarginPlace =
    {
        Index: int
        /// Where its parameters and its jumps start in a point.
        Offset: int
        JumpOffset: int
        IsCoarse: bool
    }

    static member Alone: MarginPlace =
        {
            Index = 0
            Offset = 0
            JumpOffset = 0
            IsCoarse = false
        }

/// One margin's part in a fit. Its parameters are the baseline's, then the coefficients.
[<NoEquality; NoComparison>]
type internal MarginModel =
    {
        Margin: Margin
        Data: MarginData
        Placement: Placement
        /// Where its parameters and its jumps start in a point.
        Offset: int
        JumpOffset: int
        Unknowns: Unknown[]
        JumpStart: float[]
        PlugIn: PlugIn option
        /// Whether it is an estimate that enters the likelihood as if it were the truth.
        IsTakenAsKnown: bool
        Fitted: Point -> FittedMargin
        /// What it adds to the log-likelihood whatever the parameters.
        Constant: float
        /// As in Distribution.
        Restraints: float[][]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal MarginModel =
    let fitted (data: MarginData) (baseline: Baseline) (coefficients: float[]) : FittedMargin =
        {
            Baseline = baseline
            Coefficients = coefficients
            Centres = data.Centres
            Susceptible = 1.0
        }

    /// The table's rows for a margin's coefficients.
    let coefficients (index: int) (data: MarginData) (starts: float[]) : Unknown[] =
        (data.Covariates.Names, starts)
        ||> Array.map2 (fun name start -> Unknown.Of(Place.Coefficient index, Parameter.real name, start))

    /// A continuous margin. Its search starts from a fit to the `typical` times.
    let smooth
        (margin: Margin)
        (distribution: Distribution)
        (centred: MarginData)
        (typical: Times)
        (at: MarginPlace)
        : MarginModel =
        let index, offset = at.Index, at.Offset
        // Centring changes a model whose family does not hold the member at the centre.
        let data =
            if distribution.Shift.IsSome then
                centred
            else
                centred.Uncentred

        let baseline, size =
            distribution.Unknowns (Place.Baseline index) typical, data.Centres.Length

        let place (inputs: Inputs) (slots: int[]) : Placed =
            let eta =
                Placement.predictor inputs (offset + baseline.Length) data.Covariates slots

            let at (which: End) : AtTimes =
                distribution.Place inputs offset eta.Value (Placement.timesAt data.Times slots which)

            let left = lazy (at End.Left)

            {
                Position =
                    fun isSurvival which ->
                        let position =
                            Placement.position
                                isSurvival
                                (if which = End.Left then left.Value else at which).LogCumulativeHazard

                        // Early in a light tail the survival rounds to 1, where a generator's log has no derivatives.
                        if isSurvival && which <> End.Right then
                            position - 1e-100
                        else
                            position
                LogDensity = fun () -> left.Value.LogDensity()
                Share = None
            }

        let estimate (point: Point) : FittedMargin =
            fitted
                data
                (Baseline.Smooth(distribution, Array.sub point.Dense offset baseline.Length))
                (Array.sub point.Dense (offset + baseline.Length) size)

        {
            Margin = margin
            Data = data
            Placement =
                {
                    Knowledge = Placement.knowledge data.Times
                    Entry = data.Times.Entry
                    HasShare = false
                    Place = place
                }
            Offset = offset
            JumpOffset = 0
            Unknowns = Array.append baseline (coefficients index data (Array.zeroCreate size))
            JumpStart = [||]
            PlugIn = None
            IsTakenAsKnown = false
            Fitted = estimate
            Constant = 0.0
            Restraints = distribution.Restraints
        }

    let withoutEntry (data: MarginData) (knowledge: int -> Knowledge) (place: Inputs -> int[] -> Placed) : Placement =
        {
            Knowledge = Array.init data.Times.Count knowledge
            Entry = None
            HasShare = false
            Place = place
        }

    /// A margin that a first stage has settled, so that it has no unknowns and no density of its own.
    let settled
        (margin: Margin)
        (data: MarginData)
        (estimate: unit -> FittedMargin)
        (knowledge: int -> Knowledge)
        (source: int[] -> bool -> End -> Source)
        (plugIn: PlugIn option)
        : MarginModel =
        let place (inputs: Inputs) (slots: int[]) : Placed =
            {
                Position = fun isSurvival which -> inputs.Add(source slots isSurvival which)
                LogDensity = fun () -> Formula.constant 0.0
                Share = None
            }

        {
            Margin = margin
            Data = data
            Placement = withoutEntry data knowledge place
            Offset = 0
            JumpOffset = 0
            Unknowns = [||]
            JumpStart = [||]
            PlugIn = plugIn
            IsTakenAsKnown = plugIn.IsNone
            Fitted = ignore >> estimate
            Constant = 0.0
            Restraints = [||]
        }

    /// A first-stage estimate without an influence function, so that the fit takes its standard errors from the
    /// bootstrap. `cdf` gives a member's distribution function at one of its ends.
    let known
        (margin: Margin)
        (data: MarginData)
        (baseline: Baseline)
        (knowledge: int -> Knowledge)
        (cdf: End -> int -> float)
        : MarginModel =
        let source (slots: int[]) (isSurvival: bool) (which: End) : Source =
            let toLog (p: float) : float =
                if isSurvival then Special.log1p -p else log p

            Source.Known(slots |> Array.map (cdf which >> toLog))

        settled margin data (fun () -> fitted data baseline [||]) knowledge source None
