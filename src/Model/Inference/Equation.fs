namespace Copula.Model

open System

/// The root of an estimating equation, with sandwich standard errors.
[<Sealed; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type EquationRoot
    internal (estimates: (string * Estimate) list, covariance: float[][], level: float, warnings: string list) =
    /// The root.
    member val Parameters: Map<string, float> = Map [ for name, estimate in estimates -> name, estimate.Value ]

    /// The same with standard errors and intervals.
    member val Estimates: Map<string, Estimate> = Map estimates

    /// The sandwich. An entry is missing where a parameter has no standard error.
    member _.Covariance: Deedle.Frame<string, string> =
        Frames.square (Array.ofList (List.map fst estimates)) covariance

    /// What the user should know before relying on it.
    member _.Warnings: string list = warnings

    member internal this.Display: string = Summary.text this

    /// The estimates.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member _.Summary: Summary =
            Summary.concat
                [
                    Summary.ofLines [ "A root, with sandwich standard errors." ]
                    EstimateTable.make "Parameter" level estimates
                    Summary.warnings warnings
                ]

/// Estimating equations as values: from `Likelihood.equation`, from concordance, or from a function of a row. A
/// mistake in composing them is the Error of whatever next evaluates them.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Equation =
    let private single (block: unit -> EquationBlock) : Result<Equation, Problem> =
        Fail.catch (fun () -> Equation(Ok [ block () ]))

    /// `value` and `root` take one sample's corners. The units' influences are the jackknife's, which follows the
    /// estimated margins and the sizes of the risk sets too.
    let private ofCorners
        (settings: Settings)
        (family: Family)
        (pairs: Pairs)
        (value: ConcordanceEquations.Equations -> float -> float)
        (root: ConcordanceEquations.Equations -> float)
        : EquationBlock =
        let whole = Concordance.ofPairs settings family pairs

        let parameter =
            { NamedParameter.Of(Parameter.between family.Parameters.Head.Name family.Lower[0] family.Upper[0]) with
                Limits = Limits.ofParameter family 0
            }

        let influence (values: Map<string, float>) (groups: int) (groupOf: int[]) : float[][] =
            let theta = values[parameter.Name]
            let total = value whole theta

            let ofGroup (deleted: int) : float =
                match Vectors.indicesWhere pairs.Count (fun i -> groupOf[i] <> deleted) with
                | rows when rows.Length = pairs.Count -> 0.0
                | rows -> total - value (Concordance.ofPairs settings family (pairs.Take rows)) theta

            [| Execution.map settings.Execution "jackknife" groups ofGroup |]

        {
            Parameters = [| parameter |]
            Given = Set.empty
            Units = Units.ofPairs pairs
            Start = lazy [| Concordance.solve family (fun _ -> root whole) |]
            IsSolved = true
            Value = fun values -> [| value whole values[parameter.Name] |]
            Slopes = None
            Influence = influence
            IsJackknifed = true
            WhyNoErrors = None
            Warnings =
                lazy
                    [
                        yield! pairs.Warnings
                        if pairs.HasCovariates || not pairs.Dependence.IsEmpty then
                            "A concordance equation ignores covariates."
                    ]
        }

    /// Σ weight × (concordance − its probability) over the pairs of pairs that can be ordered (Emura, Lin and Wang
    /// 2010), for a generator with one parameter. Of the settings it uses Orientation, Conventions, JointSurvival
    /// and Execution.
    let concordanceWith
        (settings: Settings)
        (weight: Corner -> float)
        (family: Family)
        (pairs: Pairs)
        : Result<Equation, Problem> =
        single (fun () ->
            ofCorners settings family pairs (fun own theta -> fst (own.With(weight, theta))) (fun own ->
                own.SolveWith(weight, Concordance.guess family)))

    /// The same with the default settings. A weight of 1 gives the unweighted equation.
    let concordance (weight: Corner -> float) (family: Family) (pairs: Pairs) : Result<Equation, Problem> =
        concordanceWith Settings.defaults weight family pairs

    /// The equation that `Concordance.estimate` solves. Its weight is compiled, so it is the faster.
    let ofWeighting
        (settings: Settings)
        (weighting: Weighting)
        (family: Family)
        (pairs: Pairs)
        : Result<Equation, Problem> =
        single (fun () ->
            ofCorners settings family pairs (Concordance.valueOf weighting) (Concordance.rootOf weighting family))

    let private ofUnits
        (keys: UnitKey[])
        (parameters: (Parameter * float) list)
        (terms: Map<string, float> -> Deedle.ObjectSeries<string> -> float list)
        (frame: Deedle.Frame<'Row, string>)
        : EquationBlock =
        let units, places = Units.merge [ keys ]
        let rows = Array.ofSeq frame.Rows.Values
        let named = [| for range, _ in parameters -> NamedParameter.Of range |]

        let start =
            [|
                for range, value in parameters -> Named.inRange (NamedParameter.Of range) value
            |]

        if parameters.IsEmpty || units.Length < 2 then
            Fail.badInput "An equation needs at least one parameter and two units."

        let columns (values: Map<string, float>) : float[][] =
            let ofRow (i: int) (row: Deedle.ObjectSeries<string>) : float[] =
                let own = Array.ofList (terms values row)

                if own.Length <> named.Length then
                    Fail.badInput
                        $"""Row {frame.GetRowKeyAt i} gives {Text.count own.Length "number"} for {Text.count named.Length "parameter"}. It must give one for each."""

                own

            try
                Named.asking "The function of a row" values.Keys (fun () -> Array.transpose (Array.mapi ofRow rows))
            with :? Deedle.MissingValueException as failure ->
                Fail.badInput $"The function of a row asked for a value that is missing. {failure.Message}"

        {
            Parameters = named
            Given = Set.empty
            Units = units
            Start = lazy start
            IsSolved = false
            Value = columns >> Array.map Array.sum
            Slopes = None
            Influence =
                fun values groups groupOf ->
                    columns values
                    |> Array.map (Named.byGroup groups (places.Head |> Array.map (Array.get groupOf)))
            IsJackknifed = false
            WhyNoErrors = None
            Warnings = lazy []
        }

    /// Σ terms(parameters, row) = 0 over a frame's rows, which are independent. Each parameter comes with a value to
    /// start from, and `terms` gives one number for each. It must be smooth in them, and may read those of any
    /// equation that it is stacked with.
    let ofRows
        (parameters: (Parameter * float) list)
        (terms: Map<string, float> -> Deedle.ObjectSeries<string> -> float list)
        (frame: Deedle.Frame<'Row, string>)
        : Result<Equation, Problem> =
        single (fun () -> ofUnits (Units.ofFrame frame) parameters terms frame)

    /// The same where the rows that share a value in the `id` column are one unit, as the members of a pair are.
    let ofRowsById
        (id: string)
        (parameters: (Parameter * float) list)
        (terms: Map<string, float> -> Deedle.ObjectSeries<string> -> float list)
        (frame: Deedle.Frame<'Row, string>)
        : Result<Equation, Problem> =
        single (fun () ->
            let ids =
                Table.ofSomeColumns (Table.sameName id) frame |> Table.find "Correct `Id`." id

            let key (row: int) : UnitKey =
                if Cells.isMissing ids row then
                    Fail.badInput $"Row {frame.GetRowKeyAt row} has no value of '{id}'."

                UnitKey.Id(Cells.text ids row)

            ofUnits (Array.init frame.RowCount key) parameters terms frame)

    let private compose (blocks: unit -> EquationBlock list) : Equation =
        Equation(
            Fail.catch (fun () ->
                let own = blocks ()
                EquationStack own |> ignore
                own)
        )

    /// The equations together. Units of one key are one unit, so the sandwich holds the covariances between them.
    let stack (equations: Equation list) : Equation =
        compose (fun () ->
            if equations.IsEmpty then
                Fail.badInput "A stack needs at least one equation."

            List.collect (fun (own: Equation) -> own.Blocks) equations)

    /// Gives a parameter a new name, as when two estimates of it are to be stacked and compared.
    let rename (name: string) (newName: string) (equation: Equation) : Equation =
        let renamed (own: string) : string = if own = name then newName else own

        let asBefore (values: Map<string, float>) : Map<string, float> =
            values.TryFind newName
            |> Option.fold (fun own value -> own.Add(name, value)) values

        let change (block: EquationBlock) : EquationBlock =
            { block with
                Parameters = [| for own in block.Parameters -> { own with Name = renamed own.Name } |]
                Given = Set.map renamed block.Given
                Value = asBefore >> block.Value
                Slopes = block.Slopes |> Option.map ((>>) asBefore)
                Influence = asBefore >> block.Influence
            }

        compose (fun () ->
            let all = equation.Blocks |> Seq.collect _.Parameters
            Named.find "equation" name all |> ignore

            if newName <> name && all |> Seq.exists (fun own -> own.Name = newName) then
                Fail.badInput $"The equation already has a parameter '{newName}'."

            List.map change equation.Blocks)

    /// Leaves out the functions of these parameters, so that another equation in a stack determines them.
    let given (names: string list) (equation: Equation) : Equation =
        compose (fun () ->
            let known = (EquationStack equation.Blocks).Parameters
            let given = set [ for name in names -> (Named.find "equation" name known).Name ]

            [
                for block in equation.Blocks ->
                    { block with
                        Given =
                            block.Given
                            + Set.intersect
                                given
                                (set (Seq.map (fun (own: NamedParameter) -> own.Name) block.Parameters))
                    }
            ])

    /// The parameters that it determines, and their ranges.
    let parameters (equation: Equation) : Result<Parameter list, Problem> =
        Fail.catch (fun () ->
            [
                for own in (EquationStack equation.Blocks).Parameters -> Parameter.between own.Name own.Lower own.Upper
            ])

    let private byName (stack: EquationStack) (values: float[]) : Map<string, float> =
        Map(Array.zip (stack.Parameters |> Array.map _.Name) values)

    /// The value of each parameter's function.
    let at (values: Map<string, float>) (equation: Equation) : Result<Map<string, float>, Problem> =
        Fail.catch (fun () ->
            let stack = EquationStack equation.Blocks
            byName stack (stack.Value values))

    /// The root alone, which costs much less than its standard errors: for a statistic that is bootstrapped.
    let root (equation: Equation) : Result<Map<string, float>, Problem> =
        Fail.catch (fun () ->
            let stack = EquationStack equation.Blocks
            byName stack (stack.Root()))

    /// The root, with sandwich standard errors and intervals at this level.
    let solveAt (level: float) (equation: Equation) : Result<EquationRoot, Problem> =
        Fail.catch (fun () ->
            Require.probability "`Level`" level
            let stack = EquationStack equation.Blocks

            let root, obstacle =
                stack.Root(), List.tryPick (fun (own: EquationBlock) -> own.WhyNoErrors) equation.Blocks

            let found = if obstacle.IsNone then stack.Covariance root else None

            let covariance =
                defaultArg found (Array.create root.Length (Array.create root.Length nan))

            let estimate (i: int) (own: NamedParameter) : string * Estimate =
                own.Name,
                Reporting.estimate
                    level
                    covariance
                    {
                        Place = Place.Parameter
                        Name = own.Name
                        Value = root[i]
                        Gradient = Dense.unit root.Length i
                        Limits = own.Limits root[i]
                    }

            let warnings =
                [
                    yield! equation.Blocks |> List.collect _.Warnings.Value |> List.distinct
                    if found.IsNone then
                        $"""There are no standard errors: {defaultArg obstacle "the equations do not determine every parameter"}."""
                    for i, own in Array.indexed stack.Parameters do
                        if own.IsOnBound root[i] then
                            $"'{own.Name}' is at an end of its range, where its equation is not solved. It has no standard error, and the others take it as known."
                        elif
                            found.IsSome
                            && not (covariance[i][i] > 0.0 && Double.IsFinite(covariance[i][i]))
                        then
                            $"'{own.Name}' has no standard error, because its equation does not vary or is not finite."
                ]

            EquationRoot(List.ofArray (Array.mapi estimate stack.Parameters), covariance, level, warnings))

    /// The root, with sandwich standard errors and 95% intervals.
    let solve (equation: Equation) : Result<EquationRoot, Problem> =
        solveAt Settings.defaults.Level equation
