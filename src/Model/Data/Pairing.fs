/// Which rows of a table are used, and which of them form each pair.
module internal Copula.Model.Pairing

open System.Collections.Generic

/// The row of each pair's first and second member, and a name for the pair in messages.
[<NoEquality; NoComparison>]
type Paired =
    {
        FirstRows: int[]
        SecondRows: int[]
        /// For a lone row that is given as both of a pair's, whether it is the first member's.
        IsFirst: int -> bool
        /// "row" or "id".
        Noun: string
        Label: int -> string
        Warnings: string list
    }

let oneRowEach (table: Table) : Paired =
    let rows = Array.init table.RowNumbers.Length id

    {
        FirstRows = rows
        SecondRows = rows
        IsFirst = fun _ -> true
        Noun = "row"
        Label = fun pair -> string table.RowNumbers[pair]
        Warnings = []
    }

/// Numbers the distinct ids in order of first appearance; −1 for a row that is left out.
let groups (isUsable: int -> bool) (ids: Column) : int[] =
    let number (keys: 'Key[]) : int[] =
        let known = Dictionary<'Key, int>(keys.Length / 2)

        keys
        |> Array.mapi (fun row key ->
            if not (isUsable row) then -1
            elif known.TryAdd(key, known.Count) then known.Count - 1
            else known[key])

    match ids with
    | Numbers numbers
    | Labelled(numbers, _) -> number numbers
    | Texts texts ->
        texts
        |> Array.map (fun text -> if isNull text then "" else text.Trim())
        |> number

/// Each row's place among the members. With `First`, its rows come before all others.
let private placesOf (columns: Columns) (table: Table) (name: string, column: Column) : float[] =
    match columns.First with
    | Some value ->
        let isFirst = Cells.matches value column
        Vectors.tabulate table.RowNumbers.Length (fun row -> if isFirst row then 0.0 else 1.0)
    | None -> Members.places columns table name

/// If `keepsLoneFirst`, a first row without a second is a pair, and is given as both of its rows. If singletons
/// are kept, so is any lone row.
let byId (keepsLoneFirst: bool) (columns: Columns) (idName: string) (table: Table) : Paired =
    let ids = Table.find "Correct `Id`." idName table

    let members =
        columns.Member
        |> Option.map (fun name -> name, Table.find "Correct `Member`." name table)

    let isUsable (row: int) : bool =
        not (
            Cells.isMissing ids row
            || members |> Option.exists (fun (_, column) -> Cells.isMissing column row)
        )

    let group = groups isUsable ids

    let first, second =
        Array.create (Array.max group + 1) -1, Array.create (Array.max group + 1) -1

    for row in Vectors.indicesWhere group.Length (fun row -> group[row] >= 0) do
        let g = group[row]

        if first[g] < 0 then
            first[g] <- row
        elif second[g] < 0 then
            second[g] <- row
        else
            let rows = Vectors.indicesWhere group.Length (fun other -> group[other] = g)

            Fail.badInput
                $"Id {Cells.excerpt ids row} has {rows.Length} rows ({Table.listRows rows table}), but a pair has two. For any number of members use `Design = clusters`, and for successive gaps `Design = recurrent`. Or correct the ids, or choose two members with `Member`, `First` and `Second`."

    let places = members |> Option.map (placesOf columns table)

    // A lone row is a first row if it has the first of the member column's values.
    let isFirst =
        match places with
        | None -> fun _ -> true
        | Some place when columns.First.IsSome -> fun row -> place[row] = 0.0
        | Some place ->
            let least =
                first
                |> Array.append second
                |> Array.fold (fun least row -> if row < 0 then least else min least place[row]) infinity

            fun row -> place[row] = least

    let isKept (row: int) : bool =
        columns.Singletons = Some Singletons.Keep || (keepsLoneFirst && isFirst row)

    for g in Vectors.indicesWhere first.Length (fun g -> second[g] < 0 && isKept first[g]) do
        second[g] <- first[g]

    let complete, single =
        [| 0 .. first.Length - 1 |] |> Array.partition (fun g -> second[g] >= 0)

    let unusable = Vectors.indicesWhere group.Length (fun row -> group[row] < 0)

    let isReversed (a: int) (b: int) : bool =
        match members, places with
        | Some(name, column), Some place when place[a] = place[b] ->
            let cause =
                match columns.First with
                | Some value ->
                    $"exactly one must have {name} = {value}, but they have {Cells.excerpt column a} and {Cells.excerpt column b}"
                | None -> $"both have {name} = {Cells.excerpt column a}"

            Fail.badInput
                $"Rows {table.RowNumbers[a]} and {table.RowNumbers[b]} (id {Cells.excerpt ids a}) cannot be put in order: {cause}."
        | _, Some place -> place[a] > place[b]
        | _ -> false

    let reversed =
        complete
        |> Array.map (fun g -> first[g] <> second[g] && isReversed first[g] second[g])

    let rows (usual: int[]) (other: int[]) : int[] =
        complete
        |> Array.mapi (fun pair g -> if reversed[pair] then other[g] else usual[g])

    if complete |> Array.forall (fun g -> first[g] = second[g]) then
        Fail.badInput $"There are no pairs: no value of '{idName}' is on two rows."

    {
        FirstRows = rows first second
        SecondRows = rows second first
        IsFirst = isFirst
        Noun = "id"
        Label = fun pair -> Cells.excerpt ids first[complete[pair]]
        Warnings =
            [
                if unusable.Length > 0 then
                    $"""Left out {Text.count unusable.Length "row"} with a missing id or member: row {Table.listRows unusable table}."""
                if single.Length > 0 then
                    let labels = single |> Seq.map (fun g -> Cells.excerpt ids first[g])

                    let advice =
                        if
                            members.IsSome
                            && single.Length >= 5
                            && single |> Array.forall (Array.get first >> isFirst)
                        then
                            " All are first members. If the second time starts at the first event, set `Design = sequential`, which keeps them."
                        else
                            ""

                    $"""Left out {Text.count single.Length "member"} without a partner: id {Text.some labels}.{advice}"""
            ]
    }
