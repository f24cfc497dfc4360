/// The rows that `Where` keeps. A condition is a column and a value, and the column's name may end in an operator.
module internal Copula.Model.Conditions

open System

/// The ways to read a name such as "age>=", as a column and an operator. A column of that very name comes first.
let private readings (key: string) : (string * string) list =
    let trimmed = key.TrimEnd()

    [
        key, "="
        for operator in [ "="; "!="; "<="; ">="; "<"; ">"; " in" ] do
            if trimmed.EndsWith(operator, StringComparison.OrdinalIgnoreCase) then
                trimmed.Substring(0, trimmed.Length - operator.Length).Trim(), operator
    ]

/// The names of the columns that these conditions may test.
let columns (conditions: (string * string) list) : string list =
    conditions |> List.collect (fst >> readings) |> List.map fst

/// A list may have the brackets and quotes of SQL: ('PFS', 'OS').
let private items (list: string) : string list =
    let inside (opening: char, closing: char) (text: string) : string =
        let bare = text.Trim()

        if bare.Length >= 2 && bare.StartsWith opening && bare.EndsWith closing then
            bare[1 .. bare.Length - 2]
        else
            bare

    [
        for item in (inside ('(', ')') list).Split ',' -> item |> inside ('\'', '\'') |> inside ('"', '"')
    ]

/// A column of numbers is compared with a number, and one of dates with a date.
let private comparable
    (table: Table)
    (order: DateOrder option)
    (name: string)
    (column: Column)
    (value: string)
    : float[] * float =
    match Cells.tryNumber value, Dates.tryDay value with
    | Some limit, _ when not (Double.IsNaN limit) -> Cells.numbers table name column, limit
    // A date without a time of day stands for the whole day.
    | _, Some limit when not (value.Contains ':') -> Dates.ofColumn table order name column |> Array.map floor, limit
    | _, Some limit -> Dates.ofColumn table order name column, limit
    | _ ->
        Fail.badInput $"`Where` compares '{name}' with '{value}', which is not a number or a date such as 2020-01-31."

/// The rows that meet a condition. `id` names the column of ids.
let keep (id: string option) (order: DateOrder option) (table: Table) (key: string, value: string) : Table =
    let count = table.RowNumbers.Length

    let name, operator =
        readings key
        |> List.tryFind (fun (name, _) -> Table.has name table)
        |> Option.defaultValue (List.last (readings key))

    let column = Table.find "Correct `Where`." name table

    let compared (holds: float -> float -> bool) : int -> bool =
        let numbers, limit = comparable table order name column value
        fun row -> holds numbers[row] limit

    let isId = Option.exists (Table.sameName name) id

    let named =
        match operator with
        | " in" -> items value
        | "="
        | "!=" -> [ value ]
        | _ -> []
        |> List.map (fun one -> one, Cells.matchesLabel isId one column)

    let isNamed (row: int) : bool =
        named |> List.exists (fun (_, test) -> test row)

    let isKept =
        match operator with
        | "<" -> compared (<)
        | "<=" -> compared (<=)
        | ">" -> compared (>)
        | ">=" -> compared (>=)
        | "!=" -> fun row -> not (isNamed row || Cells.isMissing column row)
        | _ -> isNamed

    match Vectors.indicesWhere count isKept with
    | [||] ->
        Fail.badInput
            $"`Where` keeps no rows: none has {name} {operator.Trim()} {value}. The column holds {Cells.listValues count column}."
    | rows ->
        let unknown =
            Vectors.indicesWhere count (fun row -> Cells.isMissing column row && not (isKept row))

        Table.take rows table
        |> Table.warn
            [
                for one, test in named |> List.filter (fst >> Table.isMissing >> not) do
                    let isAlike = Cells.matches one column

                    if Array.isEmpty (Vectors.indicesWhere count test) then
                        $"No row has {name} = {one}, which `Where` names. The column holds {Cells.listValues count column}."
                    elif column.IsTexts && not isId then
                        for row in
                            Vectors.indicesWhere count (fun row -> isAlike row && not (test row))
                            |> Array.truncate 1 do
                            $"`Where` takes {Cells.excerpt column row} and {one} as two values of '{name}'."
                if unknown.Length > 0 then
                    $"""Left out {Text.count unknown.Length "row"} with a missing value of '{name}', which `Where` tests: row {Table.listRows unknown table}."""
            ]

let requireRows (table: Table) : unit =
    if table.RowNumbers.Length = 0 then
        Fail.badInput "There are no data rows under the header."

/// A warning that counts the ids which lost all their rows, and says what they lack.
let lostIds (id: string) (lack: string) (before: Table) (after: Table) : string list =
    let labels (table: Table) : string[] =
        let ids = Table.find "Correct `Id`." id table

        Vectors.indicesWhere table.RowNumbers.Length (Cells.isMissing ids >> not)
        |> Array.map (Cells.text ids)

    [
        if after.RowNumbers.Length < before.RowNumbers.Length then
            match Array.except (labels after) (labels before) with
            | [||] -> ()
            | lost ->
                $"""Left out {Text.count lost.Length "id"} with {lack}: {Text.some (Seq.map Table.shorten lost)}."""
    ]
