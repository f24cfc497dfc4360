namespace Copula.Model

/// Some estimating functions, one for each of the parameters that they determine. Each is a sum over units.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal EquationBlock =
    {
        Parameters: Unknown[]
        /// Those among them that other equations determine. Their functions are left out.
        Given: Set<string>
        Units: UnitKey[]
        /// The values of its parameters to start from.
        Start: Lazy<float[]>
        /// Whether the start is its root, whatever the other equations' parameters are.
        IsSolved: bool
        /// Whether each of them has no estimate there, and is only where a search stopped.
        RanOff: Lazy<bool[]>
        /// The functions, at the values of all the parameters in a stack.
        Value: Map<string, float> -> float[]
        /// Each function's slope in each of its own parameters, if it has no others. Without it, differences are taken.
        Slopes: (Map<string, float> -> float[][]) option
        /// Each group's influence on each function, given the number of groups and each unit's group.
        Influence: Map<string, float> -> int -> int[] -> float[][]
        /// Whether each group costs an evaluation, so that a large sample should have few.
        IsJackknifed: bool
        /// Why there are no standard errors.
        WhyNoErrors: string option
        Warnings: Lazy<string list>
        /// The same with each unit taken this many times.
        Resampled: (UnitKey -> int) -> EquationBlock
    }

    /// The places of the parameters that it determines.
    member this.Determined: int[] =
        Vectors.indicesWhere this.Parameters.Length (fun k -> not (this.Given.Contains this.Parameters[k].Name))

/// Estimating equations, as many as their parameters. See the Equation module.
[<Sealed; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Equation internal (blocks: Result<EquationBlock list, Problem>) =
    member internal _.Blocks: EquationBlock list = Fail.unwrap blocks
    member internal this.Display: string = Summary.text this

    /// Its parameters.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member _.Summary: Summary =
            match blocks with
            | Ok valid ->
                let names =
                    [
                        for block in valid do
                            for k in block.Determined -> block.Parameters[k].Name
                    ]

                Summary.ofLines [ $"An estimating equation for {Text.some names}." ]
            | Error problem -> Summary.ofLines [ $"An equation with a mistake: {problem.Message}" ]

/// What likelihoods and equations ask of the names and values that they are given.
module internal Named =
    let private listed (parameters: Unknown seq) : string =
        if Seq.isEmpty parameters then
            "It has none."
        else
            $"""It has {parameters |> Seq.map _.Name |> String.concat ", "}."""

    /// `subject` is "likelihood" or "equation".
    let find (subject: string) (name: string) (parameters: Unknown seq) : Unknown =
        parameters
        |> Seq.tryFind (fun parameter -> parameter.Name = name)
        |> Option.defaultWith (fun () ->
            Fail.badInput $"The {subject} has no free parameter '{name}'. {listed parameters}")

    let inRange (parameter: Unknown) (value: float) : float =
        let lower, upper = parameter.Unlinked.Lower, parameter.Unlinked.Upper

        if
            not (
                value >= lower
                && value <= upper
                && System.Double.IsFinite(parameter.Working value)
            )
        then
            Fail.badInput
                $"'{parameter.Name}' cannot be {Text.number value}: its range is from {Text.number lower} to {Text.number upper}."

        value

    /// The parameters' values, in their order. Values of other names are not used.
    let values (given: Map<string, float>) (parameters: Unknown[]) : float[] =
        parameters
        |> Array.map (fun parameter ->
            match given.TryFind parameter.Name with
            | Some value -> inRange parameter value
            | None ->
                Fail.badInput
                    $"""There is no value for '{parameter.Name}'. Give one for each of {parameters |> Seq.map _.Name |> String.concat ", "}.""")

    /// Sums the units' values by group.
    let byGroup (groups: int) (groupOf: int[]) (values: float[]) : float[] =
        let sums = Array.zeroCreate<float> groups
        groupOf |> Array.iteri (fun i group -> sums[group] <- sums[group] + values[i])
        sums
