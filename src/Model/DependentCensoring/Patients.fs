namespace Copula.Model

open System

/// Patients from frames, tables, arrays and copulas.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Patients =
    let private nameOf (outcome: PatientOutcome) : string =
        match outcome with
        | PatientOutcome.Event -> "event"
        | PatientOutcome.Dropout -> "dropout"
        | PatientOutcome.Administrative -> "administrative"

    let private outcomesOf (columns: PatientColumns) (table: Table) (column: Column) : PatientOutcome[] =
        let count = table.RowNumbers.Length

        let refuse (cause: string) : unit =
            Fail.badInput
                $"{cause} The values found in column '{columns.Outcome}' are: {Cells.listValues count column}."

        let rowsOf (option: string) (noun: string) (values: string list) : bool[] =
            let isChosen = Array.zeroCreate<bool> count

            if values.IsEmpty then
                refuse $"{option} needs a value."

            for value in values do
                match Vectors.indicesWhere count (Cells.matches value column) with
                | [||] when values.Length = 1 ->
                    refuse $"There are no {noun}: no row has the outcome '{value}' ({option})."
                | [||] -> refuse $"No row has the outcome '{value}' ({option})."
                | rows -> rows |> Array.iter (fun row -> isChosen[row] <- true)

            isChosen

        let isEvent, isDropout =
            rowsOf "`Event`" "events" columns.Event, rowsOf "`Dropout`" "dropouts" columns.Dropout

        Array.init count (fun row ->
            if isEvent[row] && isDropout[row] then
                refuse $"The outcome '{Cells.text column row}' cannot be both `Event` and `Dropout`."

            if isEvent[row] then PatientOutcome.Event
            elif isDropout[row] then PatientOutcome.Dropout
            else PatientOutcome.Administrative)

    /// A misspelt or forgotten outcome would pass for administrative censoring, so several such values draw a warning.
    let private otherValuesWarning (table: Table) (name: string) (rows: int[]) : string list =
        let others = Table.find "" name (Table.take rows table)

        [
            if (Cells.distinct 2 rows.Length others).Length > 1 then
                $"These outcomes were all read as administrative censoring: {Cells.listValues rows.Length others}. If one is an event or a dropout, name it with a further `Event` or `Dropout`."
        ]

    let private covariatesOf (formula: string) (table: Table) : Covariates =
        let source (variable: Terms.Variable) : Table * string * Column =
            table, variable.Column, Table.find "Correct the formula." variable.Column table

        let covariates = Covariates.build (Covariates.coding formula [ source ]) source

        fst (Covariates.centre covariates.Columns)
        |> Covariates.requireFullRank "in the rows used" "Take it out of the formula." covariates.Names

        covariates

    let private mostArms = 6

    /// The arms are in the order of a factor's levels, so that the first is the coefficients' reference too.
    let private armsOf
        (columns: PatientColumns)
        (table: Table)
        (patientsOf: int[] -> Patients)
        : (string * (string * Patients) list) option =
        let count = table.RowNumbers.Length

        let split (name: string) : (string * (string * Patients) list) option =
            let column = Table.find "Correct `Arm`." name table

            match (Cells.distinct (mostArms + 1) count column).Length with
            | levels when levels >= 2 && levels <= mostArms ->
                let arm (level: string) : string * Patients =
                    let patients = patientsOf (Vectors.indicesWhere count (Cells.matches level column))

                    if patients.Timeline.Count = 0 then
                        Fail.badInput $"No one with '{name}' = {level} was followed past time zero."

                    level, patients

                let factor: Terms.Variable =
                    {
                        Column = name
                        Transform =
                            PatientColumns.variables columns
                            |> List.tryFind (fun variable ->
                                variable.Transform.IsReference && Table.sameName name variable.Column)
                            |> Option.fold (fun _ variable -> variable.Transform) Terms.Factor
                        Label = name
                    }

                (Covariates.levelsOf [ fun _ -> table, name, column ] factor).Value
                |> List.map arm
                |> fun arms -> Some(name, arms)
            | _ when columns.Arm.IsSome ->
                Fail.badInput
                    $"`Arm` needs a column with 2 to {mostArms} values, but '{name}' holds: {Cells.listValues count column}."
            | _ -> None

        columns.Arm
        |> Option.orElse (PatientColumns.variables columns |> List.tryHead |> Option.map _.Column)
        |> Option.bind split

    let private chosenOf (table: Table) (name: string, value: string) : string * bool[] =
        let count, column = table.RowNumbers.Length, Table.find "Correct `Only`." name table
        let isChosen = Array.init count (Cells.matches value column)

        if not (Array.contains true isChosen) then
            Fail.badInput
                $"`Only` chooses no one: no patient has '{name}' = {value}. Its values are: {Cells.listValues count column}."

        $"{name} = {value}", isChosen

    let private assemble (columns: PatientColumns) (table: Table) : Patients =
        let count = table.RowNumbers.Length

        let timeColumn =
            let advice = "Name the column of times with `Time`."

            match columns.Origin with
            | None -> Table.find advice columns.Time table
            | Some origin -> Dates.since table columns.DateOrder origin advice columns.Time

        let column =
            Table.find "Name the column of outcomes with `Outcome`." columns.Outcome table

        let times, marks = Cells.times table columns.Time false timeColumn
        let outcomes = outcomesOf columns table column

        for row in Vectors.indicesWhere count (fun row -> marks.IsSome && marks.Value[row] && outcomes[row].IsEvent) do
            Fail.badInput
                $"Row {table.RowNumbers[row]}: '{Cells.text timeColumn row}' is marked as censored, but its outcome is an event."

        let needed =
            [
                for variable in PatientColumns.variables columns ->
                    Table.find "Correct the formula." variable.Column table
                for name in Option.toList columns.Arm -> Table.find "Correct `Arm`." name table
                for name, _ in Option.toList columns.Only -> Table.find "Correct `Only`." name table
            ]

        let isMissing =
            Array.init count (fun row ->
                Double.IsNaN times[row]
                || needed |> List.exists (fun cells -> Cells.isMissing cells row)
                || (outcomes[row].IsAdministrative && Cells.isMissing column row))

        let isZero (row: int) : bool =
            times[row] = 0.0 && not outcomes[row].IsAdministrative

        let missing, zeros =
            Vectors.indicesWhere count (Array.get isMissing), Vectors.indicesWhere count isZero

        let atZero =
            $"""{Text.count zeros.Length "patient"} with an event or a dropout at time zero"""

        columns.ZeroTimes.Validate()

        let replacement, zeroNotes =
            match columns.ZeroTimes with
            | _ when zeros.Length = 0 -> nan, []
            | ZeroTimes.Replace time ->
                time, [ $"Moved {atZero} to {Text.number time}: row {Table.listRows zeros table}." ]
            | ZeroTimes.Drop -> nan, [ $"Left out {atZero}: row {Table.listRows zeros table}." ]
            | ZeroTimes.Keep ->
                Fail.badInput
                    $"A parametric margin has no density for the {atZero}: row {Table.listRows zeros table}. Move such times with `ZeroTimes = X`, or leave them out with `ZeroTimes = drop`."

        let settled =
            Vectors.tabulate count (fun row -> if isZero row then replacement else times[row])

        let kept =
            Vectors.indicesWhere count (fun row -> not (isMissing[row] || Double.IsNaN settled[row]))

        if kept.Length = 0 then
            Fail.badInput "There are no patients left: each has a missing value, or was dropped."

        let keptTimes = Vectors.gather kept settled
        NearTies.merge [| keptTimes |]

        let keptOutcomes = Array.map (Array.get outcomes) kept
        let keptRows = if needed.IsEmpty then table else Table.take kept table
        let covariates = covariatesOf (defaultArg columns.Covariates "") keptRows

        let only = columns.Only |> Option.map (chosenOf keptRows)

        let patientsOf (rows: int[]) : Patients =
            let within =
                only
                |> Option.map (fun (words, isChosen) -> words, Array.map (Array.get isChosen) rows)

            Patients(
                Vectors.gather rows keptTimes,
                Array.map (Array.get keptOutcomes) rows,
                columns.Time,
                [],
                Covariates.none,
                None,
                within
            )

        Patients(
            keptTimes,
            keptOutcomes,
            columns.Time,
            [
                yield! table.Warnings
                yield! MissingCodes.warnings (PatientColumns.reads columns) table
                if missing.Length > 0 then
                    $"""Left out {Text.count missing.Length "patient"} with a missing value: row {Table.listRows missing table}."""
                yield! zeroNotes
                yield! Covariates.doubtfulLevels covariates.Coding
                yield!
                    otherValuesWarning
                        table
                        columns.Outcome
                        (kept |> Array.filter (fun row -> outcomes[row].IsAdministrative))
            ],
            covariates,
            armsOf columns keptRows patientsOf,
            only
        )

    /// The patients in a table.
    let ofTable (columns: PatientColumns) (table: Table) : Result<Patients, Problem> =
        Fail.catch (fun () ->
            Conditions.requireRows table
            let isUsed, id = PatientColumns.reads columns, Some "USUBJID"
            let coded = MissingCodes.apply columns.Missing isUsed id table

            List.fold (Conditions.keep id columns.DateOrder) coded columns.Where
            |> Adtte.oneEndPoint isUsed coded
            |> assemble columns)

    /// The patients in a frame.
    let ofFrame (columns: PatientColumns) (frame: Deedle.Frame<'Row, string>) : Result<Patients, Problem> =
        ofTable columns (Table.ofSomeColumns (PatientColumns.uses columns) frame)

    let private tableOf (times: float[]) (outcomes: PatientOutcome[]) : Table =
        Table.ofColumns
            [
                "time", Numbers(Array.copy times)
                "outcome", Texts(Array.map nameOf outcomes)
            ]

    /// Each patient's time, and what ended it.
    let ofArrays (times: float[]) (outcomes: PatientOutcome[]) : Result<Patients, Problem> =
        if times.Length <> outcomes.Length then
            Error(BadInput $"The arrays must have one length, but have {times.Length} and {outcomes.Length}.")
        else
            ofTable PatientColumns.defaults (tableOf times outcomes)

    /// One row a patient, in the default columns.
    let toTable (patients: Patients) : Table =
        tableOf patients.Times patients.Outcomes

    /// `toTable`, as a frame.
    let toFrame (patients: Patients) : Deedle.Frame<int, string> = Table.toFrame (toTable patients)

    /// One sample, in which the copula joins the survival functions of the event and of dropout.
    /// The same seed gives the same sample.
    let simulate (scenario: DropoutScenario) (seed: int64) (copula: Copula) : Result<Patients, Problem> =
        Fail.catch (fun () ->
            DropoutScenario.validate scenario
            let model, censoring = DropoutScenario.model scenario copula
            let random = RandomStream(seed, 0L)

            let logs =
                Sampling.draw copula.Family (Sampling.uniform copula.Theta) scenario.Patients random

            Array.init scenario.Patients (fun i ->
                let event, dropout =
                    model.Event.TimeAt -(logs[0][i]), model.Dropout.TimeAt -(logs[1][i])

                let limit =
                    min (model.Event.TimeAt(-(log (random.Uniform())) / censoring)) (defaultArg scenario.End infinity)

                if event <= min dropout limit then
                    event, PatientOutcome.Event
                elif dropout <= limit then
                    dropout, PatientOutcome.Dropout
                else
                    limit, PatientOutcome.Administrative)
            |> Array.unzip
            |> fun (times, outcomes) -> Patients(times, outcomes, PatientColumns.defaults.Time))
