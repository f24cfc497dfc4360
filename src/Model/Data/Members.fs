/// With one row a member: choosing two members from many, their order, and signs that the members are mixed.
module internal Copula.Model.Members

/// The rows of the first and the second member. Those without a member stay, so that pairing reports them.
let choose (columns: Columns) (table: Table) : Table =
    match columns.Member, columns.First, columns.Second with
    | _, _, None -> table
    | Some name, Some first, Some second ->
        let count, column =
            table.RowNumbers.Length, Table.find "Correct `Member`." name table

        for field, value in [ "First", first; "Second", second ] do
            if not (Cells.occurs value column) then
                Fail.badInput
                    $"No row has {name} = {value}, which `{field}` names. The column holds {Cells.listValues count column}."

        if Table.sameName first second then
            Fail.badInput "`First` and `Second` must name different members."

        let isChosen = Cells.isAmong [ first; second ] column
        Table.take (Vectors.indicesWhere count (fun row -> isChosen row || Cells.isMissing column row)) table
    | _ -> Fail.badInput "`Second` needs `Member`, the column that holds that value, and `First`."

/// Each row's place in the order of the member column: numbers and dates by their value, and texts as a factor's levels.
/// NaN is a missing value.
let places (columns: Columns) (table: Table) (name: string) : float[] =
    match Table.find "Correct `Member`." name table with
    | Numbers numbers
    | Labelled(numbers, _) -> numbers
    | Texts texts ->
        Dates.tryColumn table columns.DateOrder name texts
        |> Option.defaultWith (fun () ->
            let place =
                Array.distinct texts
                |> Array.filter (Table.isMissing >> not)
                |> Array.groupBy (fun text -> FactorLevels.sortKey (text.Trim()))
                |> Array.sortBy fst
                |> Seq.mapi (fun k (_, spellings) -> spellings |> Seq.map (fun text -> text, float k))
                |> Seq.concat
                |> dict

            texts
            |> Array.map (fun text -> if Table.isMissing text then nan else place[text]))

/// So many pairs fall in one order by chance less than once in a hundred samples.
let private fewestSorted: int = 8

/// Warnings that a pair's first row is not always the same kind of member. The rows and times are each pair's.
let warnings (columns: Columns) (table: Table) (rows: int[][]) (first: float[], second: float[]) : string list =
    // A first row without a second stands for both.
    let isWhole (pair: int) : bool = rows[0][pair] <> rows[1][pair]

    match columns.Id, columns.Member with
    | None, _ -> []
    | _, Some name ->
        let seconds =
            Vectors.indicesWhere first.Length isWhole |> Array.map (Array.get rows[1])

        let column = Table.find "" name table |> Column.take (Array.append rows[0] seconds)

        [
            if (Cells.distinct 3 (Column.length column) column).Length > 2 then
                $"Column '{name}' has more than two values, so the pairs do not all have the same two members: {Cells.countValues column}. Choose two with `First` and `Second`."
        ]
    | _, None ->
        let count (isIn: int -> bool) : int =
            (Vectors.indicesWhere first.Length (fun pair -> isWhole pair && isIn pair)).Length

        let rising, falling =
            count (fun i -> first[i] < second[i]), count (fun i -> first[i] > second[i])

        [
            if min rising falling = 0 && max rising falling >= fewestSorted then
                let which = if rising > 0 then "shorter" else "longer"

                $"The first row of every id has the {which} time. If the rows were sorted by time, the members are mixed and the dependence is overstated: set `Member` to the column that tells them apart."
        ]
