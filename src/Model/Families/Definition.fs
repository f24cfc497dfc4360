namespace Copula.Model

open System

/// The larger family in which the embedding test places a family.
type internal Enlargement =
    /// φ(u^γ)^δ.
    | BothPowers
    /// φ(u)^δ, where γ would only rescale a parameter.
    | OuterPower
    /// bb1, with this family's parameter as its δ.
    | AsDeltaOfBb1
    /// bb1, with this family at its corner.
    | AsCornerOfBb1
    | NoEnlargement

/// All that a family's file says about it. The functions take the parameters.
[<NoEquality; NoComparison>]
type internal FamilySpec =
    {
        Name: string
        Parameters: Parameter[]
        /// The shape with its members in order (false) or swapped (true).
        Shape: bool -> Formula[] -> Shape
        Generator: (Formula[] -> LogGenerator) option
        HasDensity: bool
        /// Closed forms, which override the integrals and limits.
        Tau: (Formula[] -> Formula) option
        Tails: (float[] -> float * float) option
        /// Why parameters that are each in range are not valid together.
        Constraint: float[] -> string option
        Enlargement: Enlargement
    }

/// A family of copulas. The built-in ones and the ways to define one are in the Family module.
[<Sealed>]
type Family private (spec: FamilySpec, turn: (Family * Orientation) option) =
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

        kernels.At("probe", atPoints, theta)

    let limit (k: int) (bound: float) (inward: float) : float =
        if Double.IsInfinity bound then
            -inward * far
        elif
            not spec.HasDensity
            || probe (Array.updateAt k bound typical) |> Array.forall Double.IsFinite
        then
            bound
        else
            bound + inward * 1e-7

    let lower =
        lazy (spec.Parameters |> Array.mapi (fun k parameter -> limit k parameter.Lower 1.0))

    let upper =
        lazy (spec.Parameters |> Array.mapi (fun k parameter -> limit k parameter.Upper -1.0))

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

    let mutable larger: Family option = None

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

    /// The family's name.
    override _.ToString() : string = spec.Name

    member internal _.Spec: FamilySpec = spec
    member internal _.Size: int = spec.Parameters.Length
    member internal _.Kernels: KernelStore = kernels

    /// The ends of the search: a bound itself where the formulas hold there, else just inside it.
    member internal _.Lower: float[] = lower.Value

    member internal _.Upper: float[] = upper.Value

    /// The parameters that give independence, if any do.
    member internal _.Independence: float[] option = independence.Value

    member internal _.Derived(theta: Formula[]) : Derived =
        Shapes.derive (spec.Generator.Value theta)

    /// The enlarged family, built once so that its kernels are kept.
    member internal _.Larger(build: unit -> Family) : Family =
        lock kernels (fun () ->
            if larger.IsNone then
                larger <- Some(build ())

            larger.Value)

module internal Specs =
    let exchangeable (name: string) (parameters: Parameter list) (shape: Formula[] -> Shape) : FamilySpec =
        {
            Name = name
            Parameters = Array.ofList parameters
            Shape = fun _ -> shape
            Generator = None
            HasDensity = true
            Tau = None
            Tails = None
            Constraint = fun _ -> None
            Enlargement = NoEnlargement
        }

    let archimedean (name: string) (parameters: Parameter list) (generator: Formula[] -> LogGenerator) : FamilySpec =
        { exchangeable name parameters (generator >> Shapes.derive >> Shapes.archimedean) with
            Generator = Some generator
            Enlargement = BothPowers
        }

    /// φ(u)^δ.
    let outerPower (delta: Formula) (generator: LogGenerator) : LogGenerator =
        {
            LogPhi = fun logU -> delta * generator.LogPhi logU
            LogInverse = fun logS -> generator.LogInverse(logS / delta)
        }

    /// φ(u^γ).
    let innerPower (gamma: Formula) (generator: LogGenerator) : LogGenerator =
        {
            LogPhi = fun logU -> generator.LogPhi(gamma * logU)
            LogInverse = fun logS -> generator.LogInverse logS / gamma
        }
