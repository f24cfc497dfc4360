/// The rows and cells of a table that count, before any are paired.
module internal Copula.Model.Selection

/// Makes the user's codes missing, so that no condition takes them for values, and then keeps the rows asked for.
let rows (columns: Columns) (table: Table) : Table =
    let isUsed = Fail.unwrap (Columns.uses columns)

    let isMeasured (name: string) : bool =
        isUsed name
        && not (List.exists (Table.sameName name) (List.choose id [ columns.Id; columns.Member ]))

    let chosen =
        table
        |> MissingCodes.apply columns.Missing isUsed columns.Id
        |> Conditions.apply columns.Where columns.DateOrder
        |> Members.choose columns

    Table.warn (MissingCodes.warnings isMeasured chosen) chosen
