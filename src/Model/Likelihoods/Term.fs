namespace Copula.Model

/// The log-likelihood with its gradient and minus its Hessian. The part between jumps is kept sparse.
[<NoEquality; NoComparison>]
type internal Derivatives =
    {
        Value: float
        Gradient: Point
        Information: float[][]
        /// Between each parameter and the jumps.
        Border: float[][]
        Diagonal: float[]
        /// Between jump j and jump j + 1.
        OffDiagonal: float[]
        /// The other entries between jumps, as rows, columns and values. Each stands for its mirror image too.
        Scattered: (int[] * int[] * float[]) list
    }

/// A part of a log-likelihood. A unit is what is sampled: a pair, a person or a cluster.
[<NoEquality; NoComparison>]
type internal Term =
    {
        /// Adds its value and derivatives at a point. The arrays are changed in place.
        AddTo: Point -> Derivatives -> Derivatives
        /// At a point, adds each unit's log-likelihood to the first array, and to the others its slope along each direction.
        AddByUnit: Point -> Point[] -> float[] -> float[][] -> unit
        /// Adds the derivatives that `Term.plugInSlopes` gives.
        AddPlugInSlopes: Point -> Point option[] -> float[][][] -> unit
    }

/// Every design, orientation, margin and kind of censoring gives a list of terms, and these are their sums.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Term =
    let derivatives (terms: Term[]) (point: Point) : Derivatives =
        let size, jumps = point.Dense.Length, point.Jumps.Length

        let empty =
            {
                Value = 0.0
                Gradient =
                    {
                        Dense = Array.zeroCreate size
                        Jumps = Array.zeroCreate jumps
                    }
                Information = Dense.zeros size size
                Border = Dense.zeros size jumps
                Diagonal = Array.zeroCreate jumps
                OffDiagonal = Array.zeroCreate jumps
                Scattered = []
            }

        Array.fold (fun sums term -> term.AddTo point sums) empty terms

    /// Each unit's log-likelihood, and for each direction each unit's slope along it.
    let byUnit (units: int) (terms: Term[]) (point: Point) (directions: Point[]) : float[] * float[][] =
        let logs, slopes =
            Array.zeroCreate<float> units, Dense.zeros directions.Length units

        for term in terms do
            term.AddByUnit point directions logs slopes

        logs, slopes

    /// For each of these parameters, each unit's score.
    let scores (units: int) (terms: Term[]) (point: Point) (parameters: int[]) : float[][] =
        let along (i: int) : Point =
            {
                Dense = Dense.unit point.Dense.Length i
                Jumps = [||]
            }

        snd (byUnit units terms point (Array.map along parameters))

    /// Derivatives in each plugged-in survival estimate, by direction, margin and estimate: of the log-likelihood for
    /// None, and of its slope along a direction for Some. `sizes` are the margins' numbers of estimates.
    let plugInSlopes (sizes: int[]) (terms: Term[]) (point: Point) (directions: Point option[]) : float[][][] =
        let slopes =
            directions |> Array.map (fun _ -> sizes |> Array.map Array.zeroCreate<float>)

        for term in terms do
            term.AddPlugInSlopes point directions slopes

        slopes

    /// Several terms as one.
    let sum (terms: Term[]) : Term =
        {
            AddTo = fun point sums -> Array.fold (fun total term -> term.AddTo point total) sums terms
            AddByUnit = fun point directions logs slopes -> terms |> Array.iter (fun term -> term.AddByUnit point directions logs slopes)
            AddPlugInSlopes = fun point directions slopes -> terms |> Array.iter (fun term -> term.AddPlugInSlopes point directions slopes)
        }

    /// The same terms. In a large sample their derivatives are summed in eight parts, which threads share; the parts and
    /// their order are fixed, so the sums are too. Each part would need its own arrays for any jumps, so those stay whole.
    let shared (execution: Execution) (units: int) (terms: Term[]) : Term[] =
        let addTo (point: Point) (sums: Derivatives) : Derivatives =
            if point.Jumps.Length > 0 then
                (sum terms).AddTo point sums
            else
                let parts =
                    Array.splitInto 8 terms
                    |> Execution.parts execution (fun some -> derivatives some point)

                for part in parts do
                    Vectors.addScaled 1.0 part.Gradient.Dense sums.Gradient.Dense
                    Array.iter2 (Vectors.addScaled 1.0) part.Information sums.Information

                { sums with
                    Value = sums.Value + Array.sumBy _.Value parts
                }

        if units < 10_000 || terms.Length < 2 then
            terms
        else
            [| { sum terms with AddTo = addTo } |]

    /// A term that belongs to no unit, such as a penalty.
    let ofParameters (addTo: Point -> Derivatives -> Derivatives) : Term =
        {
            AddTo = addTo
            AddByUnit = fun _ _ _ _ -> ()
            AddPlugInSlopes = fun _ _ _ -> ()
        }

    /// Keeps a margin's hazard positive, and adds its constant. A restrained sum under 0.005 costs the cube of its
    /// shortfall, so a fit that is clear of that is not changed at all.
    let ofMargin (model: MarginModel) : Term =
        let stiffness = 1e6 * float model.Data.Times.Count

        let restrain (point: Point) (sums: Derivatives) (weights: float[]) : float =
            let shortfall = 0.005 - Vectors.dot weights point.Dense[model.Offset ..]

            for j in 0 .. (if shortfall > 0.0 then weights.Length - 1 else -1) do
                let i = model.Offset + j
                sums.Gradient.Dense[i] <- sums.Gradient.Dense[i] + 3.0 * stiffness * shortfall * shortfall * weights[j]

                for k in 0 .. weights.Length - 1 do
                    sums.Information[i][model.Offset + k] <-
                        sums.Information[i][model.Offset + k]
                        + 6.0 * stiffness * shortfall * weights[j] * weights[k]

            stiffness * pown (max 0.0 shortfall) 3

        ofParameters (fun point sums ->
            { sums with
                Value = sums.Value + model.Constant - Array.sumBy (restrain point sums) model.Restraints
            })
