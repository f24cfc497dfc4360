namespace Copula.Model

/// A log-likelihood over a table of parameters, and over the jumps of any step margins. It is what the maximiser takes.
[<NoEquality; NoComparison>]
type internal Objective =
    {
        Unknowns: Unknown[]
        Terms: Term[]
        /// Where each margin's run of jumps begins.
        JumpStarts: int list
    }

    /// The places in a point of the parameters for which this holds.
    member this.Where(holds: Unknown -> bool) : int[] =
        Vectors.indicesWhere this.Unknowns.Length (fun i -> holds this.Unknowns[i])

    member this.At(place: Place) : int[] = this.Where(fun unknown -> unknown.Place = place)

    /// The same with these parameters held as they are among these working values.
    member this.Holding(indices: int[], working: float[]) : Objective =
        let unknowns = Array.copy this.Unknowns

        for i in indices do
            unknowns[i] <- { unknowns[i] with Treatment = Treatment.Staged working[i] }

        { this with Unknowns = unknowns }

    /// The start that the table gives, for a likelihood without jumps.
    member this.Start: Point =
        {
            Dense = this.Unknowns |> Array.map _.Start
            Jumps = [||]
        }

    /// A likelihood whose value, gradient and information one function gives, as `Calculus.secondOrder` lays them out.
    static member OfSums(unknowns: Unknown[], sums: float[] -> float[]) : Objective =
        let sources = Array.init unknowns.Length Source.Free

        let addTo (point: Point) : Derivatives -> Derivatives =
            KernelTerms.addOutputs 1.0 1 sources (sums point.Dense |> Array.map Array.singleton)

        {
            Unknowns = unknowns
            Terms = [| Term.ofParameters addTo |]
            JumpStarts = []
        }
