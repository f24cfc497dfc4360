namespace Copula.Model

open System

/// All that the constructors were told about a family. The functions take the parameters.
[<NoEquality; NoComparison>]
type internal FamilySpec =
    {
        Name: string
        Parameters: Parameter[]
        /// The probabilities with the members in order (false) or swapped (true).
        Shape: bool -> Formula[] -> LogProbabilities
        Generator: (Formula[] -> LogGenerator) option
        HasDensity: bool
        /// Whether (1 − U, 1 − V) has the same copula.
        IsRadiallySymmetric: bool
        /// Closed forms, which override the integrals, limits and roots.
        Tau: (Formula[] -> Formula) option
        Rho: (Formula[] -> Formula) option
        Tails: (float[] -> float * float) option
        OppositeTails: (float[] -> float * float) option
        Quantile: (Formula[] -> Formula -> Formula -> Formula) option
        /// Why parameters that are each in range are not valid together.
        Constraint: float[] -> string option
        /// Whether the formulas are tested for being a copula wherever they are used.
        IsChecked: bool
        /// Where a fit looks for some of the parameters, by name.
        Search: Map<string, float * float>
        /// Where a fit starts them.
        Starts: Map<string, float list>
        Larger: LargerFamily
    }

/// Where the embedding test gets its larger family.
and [<RequireQualifiedAccess; NoEquality; NoComparison>] internal LargerFamily =
    | FromGenerator
    /// With the values of its extra parameters that give the smaller one.
    | Named of Family * (string * float) list
    | Absent

/// A family of copulas. The built-in ones and the ways to define one are in the Family module.
and [<Sealed>] Family private (spec: FamilySpec, turn: (Family * Orientation) option) =
    /// An infinite range is searched this far, which is past tau = 0.999 in every built-in family.
    static let far = 1e7

    let kernels =
        turn |> Option.fold (fun _ (unturned, _) -> unturned.Kernels) (KernelStore())

    let turned = Collections.Concurrent.ConcurrentDictionary<Orientation, Family>()
    let typical = spec.Parameters |> Array.map (Parameter.spread >> List.head)

    let probe (theta: float[]) : float[] =
        let atPoints (variables: Formula[]) : Formula[] =
            let shape = spec.Shape false variables

            [|
                for u, v in [ 0.3, 0.6; 0.85, 0.7 ] do
                    let excess =
                        shape.Below (Formula.constant (log u)) (Formula.constant (log v)) - log (u * v)

                    excess
                    yield! variables |> Array.map (fun variable -> Calculus.derivative variable excess)
            |]

        kernels.At(atPoints, theta)

    let search (k: int) : (float * float) option =
        spec.Search.TryFind spec.Parameters[k].Name

    // An end that no fit reaches needs only values, and no derivatives.
    let limit (k: int) (bound: float) (inward: float) : float =
        let isSearched =
            search k |> Option.forall (fun (low, high) -> bound >= low && bound <= high)

        let holds (outputs: float[]) : bool =
            outputs
            |> Array.truncate (if isSearched then outputs.Length else 1)
            |> Array.forall Double.IsFinite

        if Double.IsInfinity bound then
            -inward * far
        elif
            not spec.HasDensity
            || probe (Array.updateAt k bound typical)
               |> Array.chunkBySize (typical.Length + 1)
               |> Array.forall holds
        then
            bound
        else
            bound + inward * 1e-7

    let least =
        lazy (spec.Parameters |> Array.mapi (fun k parameter -> limit k parameter.Lower 1.0))

    let greatest =
        lazy (spec.Parameters |> Array.mapi (fun k parameter -> limit k parameter.Upper -1.0))

    let searched (ends: Lazy<float[]>) : Lazy<float[]> =
        lazy
            ends.Value
            |> Array.mapi (fun k bound -> search k |> Option.fold (fun x (low, high) -> Math.Clamp(x, low, high)) bound)

    let lower, upper = searched least, searched greatest

    let independence =
        lazy
            let candidates (k: int) : float list =
                [ lower.Value[k]; 0.0; 1.0; upper.Value[k] ]
                |> List.filter (fun value -> value >= lower.Value[k] && value <= upper.Value[k] && abs value < far)

            let isIndependent (theta: float[]) : bool =
                probe theta
                |> Array.chunkBySize (theta.Length + 1)
                |> Array.forall (fun outputs -> abs outputs[0] < 1e-7)

            ([ [||] ], [ 0 .. typical.Length - 1 ])
            ||> List.fold (fun starts k ->
                [
                    for start in starts do
                        for value in candidates k -> Array.append start [| value |]
                ])
            |> List.tryFind isIndependent

    internal new(spec: FamilySpec) = Family(spec, None)

    /// What a turned family, such as gumbel:cdf, joins. Any other leaves that to the settings.
    member _.Orientation: Orientation option = Option.map snd turn

    /// The family without an orientation of its own.
    member this.Unturned: Family = turn |> Option.fold (fun _ -> fst) this

    /// The family with an orientation of its own, which its name then ends in: gumbel:cdf.
    member this.Turned(orientation: Orientation) : Family =
        if turn.IsSome then
            this.Unturned.Turned orientation
        else
            let name = $"{spec.Name}:{orientation.Name}"
            turned.GetOrAdd(orientation, fun _ -> Family({ spec with Name = name }, Some(this, orientation)))

    /// The family's name.
    member _.Name: string = spec.Name

    /// The parameters, in the order in which values are given.
    member _.Parameters: Parameter list = List.ofArray spec.Parameters

    /// Whether the family has a generator.
    member _.IsArchimedean: bool = spec.Generator.IsSome

    /// Whether the family has a density, and so can be fitted.
    member _.HasDensity: bool = spec.HasDensity

    /// The family's name.
    override _.ToString() : string = spec.Name

    member internal _.Spec: FamilySpec = spec
    member internal _.Size: int = spec.Parameters.Length
    member internal _.Kernels: KernelStore = kernels

    /// Values well inside the parameters' ranges.
    member internal _.Typical: float[] = typical

    /// The points from which a fit may start.
    member internal _.Starts: float[] list =
        ([ [||] ], spec.Parameters)
        ||> Array.fold (fun grid parameter ->
            let values =
                defaultArg (spec.Starts.TryFind parameter.Name) (Parameter.spread parameter)

            [
                for start in grid do
                    for value in values -> Array.append start [| value |]
            ])

    /// The ends of the ranges: a bound itself where the formulas hold there, else just inside it.
    member internal _.Least: float[] = least.Value

    member internal _.Greatest: float[] = greatest.Value

    /// The ends of a fit's search, which may stop short of the ranges' ends.
    member internal _.Lower: float[] = lower.Value

    member internal _.Upper: float[] = upper.Value

    /// The parameters that give independence, if any do.
    member internal _.Independence: float[] option = independence.Value

    member internal _.Derived(theta: Formula[]) : Derived =
        Shapes.derive (spec.Generator.Value theta)
