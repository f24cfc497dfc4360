namespace Copula.Model

/// Where the trials and their arms are in a table, and how they are analysed. Start from `Surrogate.options`.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type SurrogateOptions =
    {
        /// The column that names each patient's trial or centre.
        Trial: string
        /// The column that names the patient's arm. It has two values.
        Arm: string
        /// The value of the control arm. By default the lower number, or a name such as placebo or control.
        Control: string option
        /// The families among which the patient-level copula is chosen. With none, it is not fitted.
        Families: Family list
        /// The confidence level of intervals.
        Level: float
        /// Threads, progress and cancellation.
        Execution: Execution
    }

/// The patients of many trials. Each member's covariates are the number of the trial, from 0, and 1 for the treated.
[<NoEquality; NoComparison>]
type internal TrialRows =
    {
        /// In the order of the table.
        Trials: string[]
        /// The control arm first.
        Arms: string list
        /// The times as they were recorded.
        Recorded: Pairs
        /// The same patients in a design, with or without a composite first time.
        Under: Design -> bool -> Pairs
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal TrialRows =
    /// The layout, with the trial and the arm among the columns that it reads.
    let layout (options: SurrogateOptions) (columns: Columns) : Columns =
        Require.none
            [
                Columns.formulas columns |> Array.exists ((<>) "") || columns.Weights.IsSome,
                "Surrogacy compares randomised arms as they are, so it takes no `Covariates`, `Dependence` or `Weights`."
                not (List.contains columns.Design [ Automatic; Parallel; SemiCompeting ]),
                "Surrogacy needs two times from one origin: `Design = parallel` or `Design = semi-competing`."
                [ options.Trial; options.Arm ]
                |> List.exists (fun name -> name.Trim() = "" || name.Contains '`'),
                "`Trial` and `Arm` each need the name of a column."
                Table.sameName options.Trial options.Arm, "`Trial` and `Arm` must be different columns."
            ]

        { columns with
            Covariates = Some $"`{options.Trial}` + `{options.Arm}`"
        }

    /// The labels in a column, whatever their case, in their order; and each row's place among them.
    let private coded (table: Table) (column: Column) : string[] * float[] =
        let labels = ResizeArray<string>()

        let places =
            System.Collections.Generic.Dictionary<string, int>(System.StringComparer.OrdinalIgnoreCase)

        let code (row: int) : float =
            if Cells.isMissing column row then
                nan
            else
                let label = (Cells.text column row).Trim()

                if places.TryAdd(label, labels.Count) then
                    labels.Add label

                float places[label]

        let codes = Array.init table.RowNumbers.Length code
        labels.ToArray(), codes

    /// The arms, with the control first. Taking the wrong one would turn every hazard ratio over, so words are not sorted.
    let private ordered (options: SurrogateOptions) (arms: string list) : string list =
        let shown = Text.some (List.map Table.shorten arms)
        let usual = [ "placebo"; "control"; "standard"; "observation"; "false"; "no" ]

        let isControl (arm: string) : bool =
            match options.Control with
            | Some wanted -> Cells.matches wanted (Texts [| arm |]) 0
            | None -> usual |> List.exists (Table.sameName arm)

        match List.partition isControl arms with
        | _ when arms.Length > 2 ->
            Fail.badInput $"'{options.Arm}' has more than two arms: {shown}. Choose two with `Where`."
        | _ when arms.Length < 2 -> arms
        | [ control ], others -> control :: others
        | _ when options.Control.IsNone && arms |> List.forall (Cells.tryNumber >> Option.isSome) ->
            List.sortBy Cells.tryNumber arms
        | _ -> Fail.badInput $"Set `Control` to the control arm. The arms in '{options.Arm}' are {shown}."

    let read (options: SurrogateOptions) (columns: Columns) (whole: Table) : TrialRows =
        let named = layout options columns
        PairAssembly.checkLayout columns
        let table = whole |> Selection.rows named |> UnitWeights.rows named

        let trials, trialCodes =
            coded table (Table.find "Correct `Trial`." options.Trial table)

        let labels, armCodes = coded table (Table.find "Correct `Arm`." options.Arm table)
        let arms = ordered options (List.ofArray labels)

        let treated =
            armCodes
            |> Array.map (fun code -> if List.ofArray labels = arms then code else 1.0 - code)

        let withCodes =
            { table with
                Columns = Array.append table.Columns [| "(trial)", Numbers trialCodes; "(treated)", Numbers treated |]
            }

        let under (design: Design) (isComposite: bool) : Pairs =
            Designs.read
                { columns with
                    Covariates = Some "`(trial)` + `(treated)`"
                    Design = design
                    Composite = isComposite
                }
                withCodes

        let pairs = under Parallel false
        let first, second = pairs.First.Covariates.Columns, pairs.Second.Covariates.Columns

        let split =
            Vectors.indicesWhere pairs.Count (fun i -> first[0][i] <> second[0][i] || first[1][i] <> second[1][i])

        if pairs.HasIntervals || pairs.HasEntry then
            Fail.badInput "Surrogacy needs exact or right-censored times without delayed entry."
        elif split.Length > 0 then
            Fail.badInput $"The two rows of {pairs.Describe split} are in different trials or arms."

        {
            Trials = trials
            Arms = arms
            Recorded = pairs
            Under = under
        }
