/// Counts and sampling weights of pairs or clusters.
module internal Copula.Model.UnitWeights

open System

/// Counts may stand for this many members in all.
let private mostMembers = 2e7

let private valuesOf (field: string) (name: string) (table: Table) : float[] =
    Table.find $"Correct `{field}`." name table |> Cells.numbers table name

let private named (columns: Columns) : (string * string) list =
    [
        for field, name in [ "Counts", columns.Counts; "Weights", columns.Weights ] do
            if name.IsSome then
                field, name.Value
    ]

let private requireValid (columns: Columns) (table: Table) (field: string) (name: string) (values: float[]) : unit =
    let noun = if field = "Counts" then "count" else "weight"

    for row in 0 .. values.Length - 1 do
        let refuse (fault: string) : unit =
            Fail.badInput $"Row {table.RowNumbers[row]}: the {noun} in '{name}' {fault}."

        if Double.IsNaN values[row] then
            refuse "is missing"
        elif not (values[row] >= 0.0 && values[row] < infinity) then
            refuse $"is {Text.number values[row]}, but it must be finite and cannot be negative"
        elif field = "Counts" && values[row] <> floor values[row] then
            refuse $"is {Text.number values[row]}, which is no whole number. For sampling weights use `Weights`"

    for id in Option.toList columns.Id do
        let ids = Table.find "Correct `Id`." id table
        let group = Pairing.groups (Cells.isMissing ids >> not) ids
        let first = Array.create values.Length -1

        for row in Vectors.indicesWhere values.Length (fun row -> group[row] >= 0) do
            if first[group[row]] < 0 then
                first[group[row]] <- row
            elif values[row] <> values[first[group[row]]] then
                let other = first[group[row]]

                Fail.badInput
                    $"Row {table.RowNumbers[row]}: the {noun} in '{name}' is {Text.number values[row]}, but it is {Text.number values[other]} in row {table.RowNumbers[other]} of the same id, {Cells.excerpt ids row}. An id has one {noun}."

/// Checks every row, and leaves out those that count for nothing.
let rows (columns: Columns) (table: Table) : Table =
    (table, named columns)
    ||> List.fold (fun table (field, name) ->
        let values = valuesOf field name table
        requireValid columns table field name values

        match Vectors.indicesWhere values.Length (fun row -> values[row] = 0.0) with
        | [||] -> table
        | zeros when zeros.Length = values.Length -> Fail.badInput $"Every value of '{name}' is zero."
        | zeros ->
            Table.take (Vectors.indicesWhere values.Length (fun row -> values[row] > 0.0)) table
            |> Table.warn
                [
                    $"""Left out {Text.count zeros.Length "row"} where '{name}' is zero: row {Table.listRows zeros table}."""
                ])

/// Gives each unit the weight, and as many copies as the count, that stand in its row of the table. The weights are
/// scaled to a mean of 1, so that the log-likelihood is on the scale of the sample.
let apply (columns: Columns) (table: Table) (unitRows: int[]) (pairs: Pairs) : Pairs =
    let ofUnits (field: string) (name: string) : float[] =
        Vectors.gather unitRows (valuesOf field name table)

    let repeat (units: Pairs) (name: string) : Pairs =
        let counts = ofUnits "Counts" name

        let members =
            Seq.init units.Count (fun i -> counts[i] * float (units.SizeOf i)) |> Seq.sum

        if members > mostMembers then
            Fail.badInput
                $"The counts in '{name}' stand for {Text.number members} members, and the limit is {Text.number mostMembers}. As `Weights` they give nearly the same estimates."

        units.Take(counts |> Array.mapi (fun i count -> Array.create (int count) i) |> Array.concat)

    let scaled (weights: float[]) : float[] =
        let largest = Array.max weights
        let shares = weights |> Array.map (fun weight -> weight / largest)
        shares |> Array.map ((*) (1.0 / Vectors.mean shares))

    let whole =
        Option.fold
            repeat
            { pairs with
                Weights = columns.Weights |> Option.map (ofUnits "Weights")
            }
            columns.Counts

    { whole with
        Weights = whole.Weights |> Option.map scaled
    }
