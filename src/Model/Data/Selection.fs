/// The rows and cells of a table that count, before any are paired.
module internal Copula.Model.Selection

/// A warning if the conditions take some members from an id and leave it others.
let private splitIds (columns: Columns) (before: Table) (after: Table) : Table =
    match columns.Id with
    | Some id when after.RowNumbers.Length < before.RowNumbers.Length ->
        let sizes (table: Table) : (string * int)[] =
            let texts (field: string) (name: string) : int -> string =
                let column = Table.find $"Correct `{field}`." name table

                fun row ->
                    if Cells.isMissing column row then
                        ""
                    else
                        Cells.text column row

            let label = texts "Id" id

            let memberOf =
                match columns.Member with
                | Some name -> texts "Member" name
                | None -> string<int>

            Array.init table.RowNumbers.Length (fun row -> label row, memberOf row)
            |> Array.distinct
            |> Array.countBy fst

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
    let isUsed = Columns.reads columns

    let isMeasured (name: string) : bool =
        isUsed name
        && not (List.exists (Table.sameName name) (List.choose id [ columns.Id; columns.Member ]))

    let choosing, others =
        columns.Where
        |> List.partition (fun condition ->
            Conditions.columns [ condition ]
            |> List.exists (fun name -> Option.exists (Table.sameName name) columns.Member))

    Conditions.requireRows table
    let keep = Conditions.keep columns.Id columns.DateOrder
    let coded = MissingCodes.apply columns.Missing isUsed columns.Id table
    let members = List.fold keep coded choosing |> Members.choose columns

    let chosen =
        List.fold (Adtte.meeting columns.Member keep) members others
        |> splitIds columns members

    Adtte.check isUsed columns.Member (columns.Design = Recurrent) chosen

    for formula in Columns.formulas columns do
        Covariates.requireSharedStrata formula columns.Id chosen

    chosen
    |> Table.warn
        [
            for id in Option.toList columns.Id do
                yield! Conditions.lostIds id "none of the chosen members" coded members
            yield! MissingCodes.warnings isMeasured chosen
        ]
