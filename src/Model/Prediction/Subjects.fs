namespace Copula.Model

/// The covariates of the pairs that a prediction is for.
[<NoEquality; NoComparison>]
type internal Subjects =
    {
        Count: int
        /// Each member's covariates: those of two, and of any more that are given.
        Members: Covariates[]
        Dependence: Covariates
        /// The user's columns from which they came.
        Used: (string * Column) list
    }

    /// One row's values for each member, and for the dependence.
    member this.Values(row: int) : MemberValues[] * float list =
        let columns (covariates: Covariates) : float list =
            [ for column in covariates.Columns -> column[row] ]

        this.Members
        |> Array.map (fun covariates ->
            {
                MemberValues.Columns = columns covariates
                Stratum = covariates.Strata |> Option.fold (fun _ strata -> strata.Of[row]) 0
            }),
        columns this.Dependence

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Subjects =
    /// The rows, with a constant column for each value that is set.
    let private tableOf (options: PredictionOptions) : Table =
        let rows =
            options.Rows
            |> Option.defaultValue
                { Table.ofColumns [] with
                    RowNumbers = [| 1 |]
                }

        if rows.RowNumbers.Length = 0 then
            Fail.badInput "The table of covariates has no rows."

        (rows, options.Set)
        ||> List.fold (fun table (name, value) ->
            if Table.has name table then
                Fail.badInput $"The covariate '{name}' is given twice."

            { table with
                Available = Array.append table.Available [| name |]
                Columns = Array.append table.Columns [| name, Texts(Array.create table.RowNumbers.Length value) |]
            })

    let private variables (covariates: SavedCovariates) : Terms.Variable list =
        Terms.variables (Terms.parse covariates.Coding.Formula)

    /// Each formula, and the member whose values it takes: the members' own, and then the dependence for each.
    let private formulas (model: SavedModel) (options: PredictionOptions) : (SavedCovariates * int) list =
        let members = [ 0 .. max 1 options.Given.Length ]

        [ for m in members -> model.Members[min m 1].Covariates, m ]
        @ [ for m in members -> model.Dependence, m ]

    let uses (model: SavedModel) (name: string) : bool =
        let isFor (variable: Terms.Variable) : bool =
            let whole, column = name.Trim(), variable.Column.Trim()

            whole.StartsWith(column, System.StringComparison.OrdinalIgnoreCase)
            && String.forall System.Char.IsAsciiDigit (whole.Substring column.Length)

        formulas model PredictionOptions.defaults
        |> List.exists (fst >> variables >> List.exists isFor)

    /// The names of the columns in use. Nothing is assumed for a covariate that has no value.
    let private requireNames (model: SavedModel) (options: PredictionOptions) (table: Table) : string list =
        let needs =
            [
                for covariates, index in formulas model options do
                    for variable in variables covariates ->
                        variable.Column, Covariates.nameIn table $"{index + 1}" variable, index
            ]

        let used = needs |> List.choose (fun (_, name, _) -> name) |> List.distinct
        let all = needs |> List.map (fun (column, _, _) -> column) |> List.distinct

        for name, _ in options.Set do
            if all.IsEmpty then
                Fail.badInput $"`Set` gives '{name}', but the model has no covariates."
            elif not (List.exists (Table.sameName name) used) then
                Fail.badInput
                    $"`Set` gives '{name}', which is not used. The covariates are {Text.some all}. Give each once for both members, or with a 1 and a 2 after its name."

        let missing =
            [
                for column, name, index in needs do
                    if name.IsNone then
                        if Table.has $"{column}{if index = 0 then 2 else 1}" table then
                            $"{column}{index + 1}"
                        else
                            column
            ]

        if not missing.IsEmpty then
            Fail.badInput
                $"The model needs a value for {Text.some (List.distinct missing)}. Give each with `Set` NAME=VALUE or as a column of `Rows`; NAME1 and NAME2 give each member its own."

        used

    let read (model: SavedModel) (options: PredictionOptions) : Subjects =
        let table = tableOf options
        let count = table.RowNumbers.Length

        let used =
            [
                for name in requireNames model options table -> name, Table.find "" name table
            ]

        for name, column in used do
            for row in Vectors.indicesWhere count (Cells.isMissing column) do
                Fail.badInput $"Row {table.RowNumbers[row]}: the covariate '{name}' has no value."

        let build (covariates: SavedCovariates, index: int) : Covariates =
            let source (variable: Terms.Variable) : Table * string * Column =
                let name = (Covariates.nameIn table $"{index + 1}" variable).Value
                table, name, Table.find "" name table

            Covariates.buildWithStrata covariates.Coding source

        let members, dependence =
            formulas model options
            |> List.map build
            |> Array.ofList
            |> Array.splitAt (1 + max 1 options.Given.Length)

        for index, other in Array.indexed dependence do
            if other.Columns <> dependence[0].Columns then
                let cells (variable: Terms.Variable) (index: int) : string[] =
                    let name = (Covariates.nameIn table $"{index + 1}" variable).Value
                    Array.init count (Cells.text (Table.find "" name table))

                let differing =
                    Terms.variables (Terms.parse model.Dependence.Coding.Formula)
                    |> List.find (fun variable -> cells variable 0 <> cells variable index)

                Fail.badInput
                    $"'{differing.Column}' is in the dependence formula, so it must be the same for both members."

        {
            Count = count
            Members = members
            Dependence = dependence[0]
            Used = used
        }
