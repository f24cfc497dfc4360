namespace Copula.Model

open System

/// The root of an estimating equation, with standard errors from the sandwich or the bootstrap.
[<Sealed; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type EquationRoot
    internal
    (source: string, estimates: (string * Estimate) list, covariance: float[][], level: float, warnings: string list) =
    /// The root.
    member val Parameters: Map<string, float> = Map [ for name, estimate in estimates -> name, estimate.Value ]

    /// The same with standard errors and intervals.
    member val Estimates: Map<string, Estimate> = Map estimates

    /// Their covariance. An entry is missing where a parameter has no standard error.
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
                    Summary.ofLines [ $"A root, with {source} standard errors." ]
                    EstimateTable.make "Parameter" level estimates
                    Summary.warnings warnings
                ]

/// Estimating equations as values: from `Likelihood.equation`, from concordance, or from a function of a row. A
/// mistake in composing them is the Error of whatever next evaluates them.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Equation =
    let private single (block: unit -> EquationBlock) : Result<Equation, Problem> =
        Fail.catch (fun () -> Equation(Ok [ block () ]))

    // The linter misses the recursive calls inside the records.
    // fsharplint:disable UnneededRecKeyword

    /// `value` and `root` take one sample's corners. The units' influences are the jackknife's, which follows the
    /// estimated margins and the sizes of the risk sets too.
    let rec private ofCorners
        (settings: Settings)
        (family: Family)
        (pairs: Pairs)
        (value: ConcordanceEquations.Equations -> float -> float)
        (root: ConcordanceEquations.Equations -> float)
        : EquationBlock =
        let whole = Concordance.ofPairs settings family pairs

        let parameter = (CopulaSources.unknowns [||] family)[0]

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
            RanOff = lazy [| false |]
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
            Resampled =
                fun counts ->
                    ofCorners settings family (pairs.Take(Units.repeated counts (Units.ofPairs pairs))) value root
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
            ofCorners
                settings
                family
                pairs
                (fun equations theta -> fst (equations.With(weight, theta)))
                (fun equations -> equations.SolveWith(weight, Concordance.guess family)))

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

    let rec private ofUnits
        (keys: UnitKey[])
        (drawn: int[])
        (parameters: (Parameter * float) list)
        (terms: Map<string, float> -> Deedle.ObjectSeries<string> -> float list)
        (frame: Deedle.Frame<'Row, string>)
        : EquationBlock =
        let units, places = Units.merge [ Array.map (Array.get keys) drawn ]
        let rows = Array.ofSeq frame.Rows.Values

        let named =
            [| for range, _ in parameters -> Unknown.Of(Place.Parameter, range, nan) |]

        let start =
            [|
                for range, value in parameters -> Named.inRange (Unknown.Of(Place.Parameter, range, nan)) value
            |]

        if parameters.IsEmpty || units.Length < 2 then
            Fail.badInput "An equation needs at least one parameter and two units."

        let columns (values: Map<string, float>) : float[][] =
            let ofRow (i: int) : float[] =
                let numbers = Array.ofList (terms values rows[i])

                if numbers.Length <> named.Length then
                    Fail.badInput
                        $"""Row {frame.GetRowKeyAt i} gives {Text.count numbers.Length "number"} for {Text.count named.Length "parameter"}. It must give one for each."""

                numbers

            try
                Fail.asking "The function of a row" values.Keys (fun () -> Array.transpose (Array.map ofRow drawn))
            with :? Deedle.MissingValueException as failure ->
                Fail.badInput $"The function of a row asked for a value that is missing. {failure.Message}"

        {
            Parameters = named
            Given = Set.empty
            Units = units
            Start = lazy start
            IsSolved = false
            RanOff = lazy (Array.create named.Length false)
            Value = columns >> Array.map Array.sum
            Slopes = None
            Influence =
                fun values groups groupOf ->
                    columns values
                    |> Array.map (Named.byGroup groups (places.Head |> Array.map (Array.get groupOf)))
            IsJackknifed = false
            WhyNoErrors = None
            Warnings = lazy []
            Resampled = fun counts -> ofUnits keys (Units.repeated counts keys) parameters terms frame
        }

    /// Σ terms(parameters, row) = 0 over a frame's rows, which are independent. Each parameter comes with a value to
    /// start from, and `terms` gives one number for each. It must be smooth in them, and may read those of any
    /// equation that it is stacked with.
    let ofRows
        (parameters: (Parameter * float) list)
        (terms: Map<string, float> -> Deedle.ObjectSeries<string> -> float list)
        (frame: Deedle.Frame<'Row, string>)
        : Result<Equation, Problem> =
        single (fun () -> ofUnits (Units.ofFrame frame) (Array.init frame.RowCount id) parameters terms frame)

    /// The same where the rows that share a value in the `id` column are one unit, as the members of a pair are.
    let ofRowsById
        (id: string)
        (parameters: (Parameter * float) list)
        (terms: Map<string, float> -> Deedle.ObjectSeries<string> -> float list)
        (frame: Deedle.Frame<'Row, string>)
        : Result<Equation, Problem> =
        single (fun () -> ofUnits (Units.ofIds id frame) [| 0 .. frame.RowCount - 1 |] parameters terms frame)

    let private compose (blocks: unit -> EquationBlock list) : Equation =
        Equation(
            Fail.catch (fun () ->
                let checkedBlocks = blocks ()
                EquationStack checkedBlocks |> ignore
                checkedBlocks)
        )

    /// The equations together. Units of one key are one unit, so the sandwich holds the covariances between them.
    let stack (equations: Equation list) : Equation =
        compose (fun () ->
            if equations.IsEmpty then
                Fail.badInput "A stack needs at least one equation."

            let blocks = equations |> List.collect _.Blocks
            Units.requireComparable (blocks |> List.map _.Units)
            blocks)

    /// Gives a parameter a new name, as when two estimates of it are to be stacked and compared.
    let rename (name: string) (newName: string) (equation: Equation) : Equation =
        let renamed (current: string) : string =
            if current = name then newName else current

        let asBefore (values: Map<string, float>) : Map<string, float> =
            values.TryFind newName
            |> Option.fold (fun known value -> known.Add(name, value)) values

        let rec change (block: EquationBlock) : EquationBlock =
            { block with
                Parameters =
                    [|
                        for parameter in block.Parameters ->
                            { parameter with
                                Name = renamed parameter.Name
                            }
                    |]
                Given = Set.map renamed block.Given
                Value = asBefore >> block.Value
                Slopes = block.Slopes |> Option.map ((>>) asBefore)
                Influence = asBefore >> block.Influence
                Resampled = block.Resampled >> change
            }

        compose (fun () ->
            let all = equation.Blocks |> Seq.collect _.Parameters
            Named.find "equation" name all |> ignore

            if newName <> name && all |> Seq.exists (fun parameter -> parameter.Name = newName) then
                Fail.badInput $"The equation already has a parameter '{newName}'."

            List.map change equation.Blocks)

    /// Leaves out the functions of these parameters, so that another equation in a stack determines them.
    let given (names: string list) (equation: Equation) : Equation =
        compose (fun () ->
            let known = (EquationStack equation.Blocks).Parameters
            let given = set [ for name in names -> (Named.find "equation" name known).Name ]

            let rec change (block: EquationBlock) : EquationBlock =
                { block with
                    Given = block.Given + Set.intersect given (set (block.Parameters |> Array.map _.Name))
                    Resampled = block.Resampled >> change
                }

            List.map change equation.Blocks)

    /// The parameters that it determines, and their ranges.
    let parameters (equation: Equation) : Result<Parameter list, Problem> =
        Fail.catch (fun () ->
            [
                for parameter in (EquationStack equation.Blocks).Parameters ->
                    Parameter.between parameter.Name parameter.Lower parameter.Upper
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

    let private undetermined = "the equations do not determine every parameter"

    /// What is doubtful in a root, wherever its errors come from. `whyNoErrors` says why it has none at all, and `onBound`
    /// what becomes of a parameter at an end of its range.
    let private doubts
        (onBound: string)
        (equation: Equation)
        (stack: EquationStack)
        (root: float[])
        (whyNoErrors: string option)
        : string list =
        [
            yield! equation.Blocks |> List.collect _.Warnings.Value |> List.distinct
            for reason in Option.toList whyNoErrors do
                $"There are no standard errors: {reason}."
            for i, parameter in Array.indexed stack.Parameters do
                if parameter.IsOnBound root[i] then
                    $"'{parameter.Name}' is at an end of its range, where its equation is not solved. {onBound}"
        ]

    /// The root, with sandwich standard errors and intervals at this level.
    let solveAt (level: float) (equation: Equation) : Result<EquationRoot, Problem> =
        Fail.catch (fun () ->
            Require.probability "`Level`" level
            let stack = EquationStack equation.Blocks

            let root, obstacle =
                stack.Root(), List.tryPick (fun (block: EquationBlock) -> block.WhyNoErrors) equation.Blocks

            let sandwich = if obstacle.IsNone then stack.Covariance root else None

            let ranOff = stack.RanOff

            let covariance =
                defaultArg sandwich (Array.create root.Length (Array.create root.Length nan))
                |> Array.mapi (fun i -> Array.mapi (fun j entry -> if ranOff[i] || ranOff[j] then nan else entry))

            let estimate (i: int) (parameter: Unknown) : string * Estimate =
                parameter.Name,
                Reporting.estimate
                    level
                    covariance
                    {
                        Place = Place.Parameter
                        Name = parameter.Name
                        Value = root[i]
                        Gradient = Dense.unit root.Length i
                        Limits = parameter.Limits root[i]
                    }

            let whyNoErrors =
                if sandwich.IsNone then
                    Some(defaultArg obstacle undetermined)
                else
                    None

            let warnings =
                [
                    yield!
                        doubts
                            "It has no standard error, and the others take it as known."
                            equation
                            stack
                            root
                            whyNoErrors
                    for i, parameter in Array.indexed stack.Parameters do
                        if
                            sandwich.IsSome
                            && not (parameter.IsOnBound root[i] || ranOff[i])
                            && not (covariance[i][i] > 0.0 && Double.IsFinite(covariance[i][i]))
                        then
                            $"'{parameter.Name}' has no standard error, because its equation does not vary or is not finite."
                ]

            EquationRoot("sandwich", List.ofArray (Array.mapi estimate stack.Parameters), covariance, level, warnings))

    /// The root, with sandwich standard errors and 95% intervals.
    let solve (equation: Equation) : Result<EquationRoot, Problem> =
        solveAt Settings.defaults.Level equation

    /// Each parameter's values in the replicates, and warnings about them. One that ran off in a replicate is put at that
    /// end of its range: leaving the replicate out would shorten its interval.
    let private resampled (settings: Settings) (equation: Equation) (root: float[]) : float[][] * string list =
        let units = fst (Units.merge (equation.Blocks |> List.map _.Units))
        let places = units |> Seq.mapi (fun place key -> key, place) |> dict
        let parameters = (EquationStack equation.Blocks).Parameters

        let replicate (random: RandomStream) : (float * bool)[] =
            let counts = Array.zeroCreate<int> units.Length

            for _ in units do
                let drawn = random.Index units.Length
                counts[drawn] <- counts[drawn] + 1

            let stack =
                EquationStack
                    [
                        for block in equation.Blocks -> block.Resampled(fun key -> counts[places[key]])
                    ]

            Array.zip (stack.Root()) stack.RanOff

        let results = Bootstrap.run settings "bootstrap" replicate
        let usable = Array.choose Result.toOption results

        let failed =
            Bootstrap.failureWarning "The root" results.Length (Bootstrap.failures results)

        if 2 * usable.Length < results.Length then
            Fail.noEstimate failed.Value

        let columns = Array.transpose usable

        let placed (i: int) (value: float, ranOff: bool) : float =
            if not ranOff then value
            elif value < root[i] then parameters[i].Lower
            else parameters[i].Upper

        columns |> Array.mapi (placed >> Array.map),
        [
            yield! Option.toList failed
            for parameter, column in Array.zip parameters columns do
                let count = (Array.filter snd column).Length

                if count > 0 then
                    $"'{parameter.Name}' ran off in {count} of {results.Length} bootstrap replicates, as when a level is drawn without events. They count as the end of its range, so it may lack a standard error or a limit."
        ]

    /// The root, with standard errors and percentile intervals from resampling the units. Each replicate estimates everything
    /// again, any first stage too. Of the settings it uses Bootstrap, Seed, Level and Execution. Several threads call a
    /// function of a row at once.
    let bootstrapWith (settings: Settings) (equation: Equation) : Result<EquationRoot, Problem> =
        Fail.catch (fun () ->
            Require.probability "`Level`" settings.Level
            Require.replicates settings.Bootstrap
            let stack = EquationStack equation.Blocks

            let root, ranOff = stack.Root(), stack.RanOff

            let whyNoErrors =
                if Array.contains false ranOff && stack.Determines root then
                    None
                else
                    Some undetermined

            let drawn, warnings =
                if whyNoErrors.IsNone then
                    resampled settings equation root
                else
                    Array.create root.Length [||], []

            let columns =
                drawn |> Array.mapi (fun i column -> if ranOff[i] then [||] else column)

            let covariance (a: float[]) (b: float[]) : float =
                if a.Length = b.Length then
                    MathNet.Numerics.Statistics.ArrayStatistics.Covariance(a, b)
                else
                    nan

            EquationRoot(
                "bootstrap",
                [
                    for i, parameter in Array.indexed stack.Parameters ->
                        parameter.Name, Bootstrap.estimate settings.Level root[i] columns[i]
                ],
                [| for a in columns -> Array.map (covariance a) columns |],
                settings.Level,
                doubts "Its interval is only a rough guide." equation stack root whyNoErrors
                @ warnings
            ))

    /// The same from this seed and this many replicates, with 95% intervals.
    let bootstrap (seed: int64) (replicates: int) (equation: Equation) : Result<EquationRoot, Problem> =
        bootstrapWith
            { Settings.defaults with
                Seed = seed
                Bootstrap = replicates
            }
            equation
