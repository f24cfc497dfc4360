/// The constructors of families. They stand before the built-in families, which use them; Family.fs publishes and
/// documents each under the same name.
module internal Copula.Model.Families.Family

open Copula.Model

let ofLogProbabilities
    (name: string)
    (parameters: Parameter list)
    (probabilities: Formula[] -> LogProbabilities)
    : Family =
    Family
        {
            Name = name
            Parameters = Array.ofList parameters
            Shape = fun _ -> probabilities
            Generator = None
            HasDensity = true
            IsRadiallySymmetric = false
            Tau = None
            Rho = None
            Tails = None
            OppositeTails = None
            Quantile = None
            Constraint = fun _ -> None
            IsChecked = true
            Search = Map.empty
            Starts = Map.empty
            Larger = LargerFamily.FromGenerator
        }

let private changed (change: FamilySpec -> FamilySpec) (family: Family) : Family =
    family.Orientation |> Option.fold _.Turned (Family(change family.Unturned.Spec))

let withLogProbabilities (probabilities: Formula[] -> LogProbabilities) (family: Family) : Family =
    family
    |> changed (fun spec ->
        { spec with
            Shape = fun _ -> probabilities
        })

let withMembersSwapped (swapped: Formula[] -> LogProbabilities) (family: Family) : Family =
    family
    |> changed (fun spec ->
        { spec with
            Shape = fun isSwapped -> if isSwapped then swapped else spec.Shape false
        })

let archimedeanOnLogScale (name: string) (parameters: Parameter list) (generator: Formula[] -> LogGenerator) : Family =
    ofLogProbabilities name parameters (generator >> Shapes.derive >> Shapes.archimedean)
    |> changed (fun spec -> { spec with Generator = Some generator })

let withTau (tau: Formula[] -> Formula) (family: Family) : Family =
    family |> changed (fun spec -> { spec with Tau = Some tau })

let withRho (rho: Formula[] -> Formula) (family: Family) : Family =
    family |> changed (fun spec -> { spec with Rho = Some rho })

let withTails (tails: float[] -> float * float) (family: Family) : Family =
    family |> changed (fun spec -> { spec with Tails = Some tails })

let withOppositeTails (tails: float[] -> float * float) (family: Family) : Family =
    family |> changed (fun spec -> { spec with OppositeTails = Some tails })

let withConditionalQuantile (quantile: Formula[] -> Formula -> Formula -> Formula) (family: Family) : Family =
    family |> changed (fun spec -> { spec with Quantile = Some quantile })

let withConstraint (fault: float[] -> string option) (family: Family) : Family =
    family |> changed (fun spec -> { spec with Constraint = fault })

let withoutDensity (family: Family) : Family =
    family |> changed (fun spec -> { spec with HasDensity = false })

let withRadialSymmetry (family: Family) : Family =
    family |> changed (fun spec -> { spec with IsRadiallySymmetric = true })

let unchecked (family: Family) : Family =
    family |> changed (fun spec -> { spec with IsChecked = false })

let private parameterOf (family: Family) (name: string) : Parameter =
    family.Parameters
    |> List.tryFind (fun parameter -> parameter.Name = name)
    |> Option.defaultWith (fun () -> invalidArg (nameof name) $"The {family.Name} family has no parameter '{name}'.")

let searchedWithin (name: string) (lower: float) (upper: float) (family: Family) : Family =
    let parameter = parameterOf family name

    if not (parameter.Lower <= lower && lower < upper && upper <= parameter.Upper) then
        invalidArg (nameof lower) $"The search for {name} must be an interval within its range."

    family
    |> changed (fun spec ->
        { spec with
            Search = spec.Search.Add(name, (lower, upper))
        })

let startedAt (name: string) (values: float list) (family: Family) : Family =
    let parameter = parameterOf family name

    if
        values.IsEmpty
        || not (values |> List.forall (fun x -> x > parameter.Lower && x < parameter.Upper))
    then
        invalidArg (nameof values) $"The starts for {name} must be inside its range."

    family
    |> changed (fun spec ->
        { spec with
            Starts = spec.Starts.Add(name, values)
        })

let withLarger (larger: Family) (held: (string * float) list) (family: Family) : Family =
    let extra = held |> List.map (fst >> parameterOf larger) |> List.distinct

    if
        held.IsEmpty
        || extra.Length <> held.Length
        || larger.Size <> family.Size + held.Length
    then
        invalidArg
            (nameof held)
            $"""Holding some of {larger.Name}'s parameters, each once, must leave {Text.count family.Size "parameter"} for {family.Name}."""

    family
    |> changed (fun spec ->
        { spec with
            Larger = LargerFamily.Named(larger.Unturned, held)
        })

let withoutLarger (family: Family) : Family =
    family
    |> changed (fun spec ->
        { spec with
            Larger = LargerFamily.Absent
        })
