/// The rows and cells of a table that count, before any are paired.
module internal Copula.Model.Selection

/// A warning if the conditions split ids other than by choosing among their members.
let private splitIds (columns: Columns) (before: Table) (after: Table) : Table =
    let choosesMembers =
        Conditions.columns columns.Where
        |> List.exists (fun name -> Option.exists (Table.sameName name) columns.Member)

    match columns.Id with
    | Some id when after.RowNumbers.Length < before.RowNumbers.Length && not choosesMembers ->
        let sizes (table: Table) : (string * int)[] =
            Array.init table.RowNumbers.Length (Cells.text (Table.find "Correct `Id`." id table))
            |> Array.countBy Operators.id

        let whole = dict (sizes before)

        match
            [
                for label, size in sizes after do
                    if size < whole[label] then
                        Table.shorten label
            ]
        with
        | [] -> after
        | split ->
            after
            |> Table.warn
                [
                    $"""`Where` keeps only some rows of {Text.count split.Length "id"} ({Text.some split}), and those are taken as all that they have. Of successive times, the first that is kept counts as the first unless `Member` says otherwise."""
                ]
    | _ -> after

/// Makes the user's codes missing, so that no condition takes them for values, and then keeps the rows asked for.
let rows (columns: Columns) (table: Table) : Table =
    let isUsed = Fail.unwrap (Columns.uses columns)

    let isMeasured (name: string) : bool =
        isUsed name
        && not (List.exists (Table.sameName name) (List.choose id [ columns.Id; columns.Member ]))

    let coded = MissingCodes.apply columns.Missing isUsed columns.Id table

    let chosen =
        Conditions.apply columns.Where columns.DateOrder coded
        |> splitIds columns coded
        |> Members.choose columns

    Table.warn (MissingCodes.warnings isMeasured chosen) chosen
