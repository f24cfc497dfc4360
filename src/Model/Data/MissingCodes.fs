/// Codes for a missing value, such as -99: those that the user names, and those that the numbers suggest.
module internal Copula.Model.MissingCodes

/// "age=99" is a code of that column alone. A number without a column is no code among ids, where any may occur.
let private codeFor (table: Table) (isId: bool) (name: string) (given: string) : string option =
    match given.Split('=', 2) with
    | [| column; code |] when Table.has column table -> if Table.sameName column name then Some code else None
    | _ when isId && (Cells.tryNumber given).IsSome -> None
    | _ -> Some given

let private blank (isCoded: int -> bool) (column: Column) : Column =
    let without (numbers: float[]) : float[] =
        Vectors.tabulate numbers.Length (fun row -> if isCoded row then nan else numbers[row])

    match column with
    | Numbers numbers -> Numbers(without numbers)
    | Labelled(codes, labels) -> Labelled(without codes, labels)
    | Texts texts -> Column.ofTexts (texts |> Array.mapi (fun row text -> if isCoded row then "" else text))

/// The table with these codes made missing in the columns in use, and a warning that counts them.
let apply (codes: string list) (isUsed: string -> bool) (id: string option) (table: Table) : Table =
    let applyOne (table: Table) (given: string) : Table =
        let columns, counts =
            table.Columns
            |> Array.map (fun (name, column) ->
                let isId = Option.exists (Table.sameName name) id

                match codeFor table isId name given with
                | Some code when isUsed name ->
                    let isCoded = Cells.matchesLabel isId code column

                    match (Vectors.indicesWhere table.RowNumbers.Length isCoded).Length with
                    | 0 -> (name, column), None
                    | count -> (name, blank isCoded column), Some $"{count} in '{name}'"
                | _ -> (name, column), None)
            |> Array.unzip

        { table with Columns = columns }
        |> Table.warn (
            match Array.choose Operators.id counts with
            | [||] -> [ $"No column in use holds '{given}', which `Missing` names." ]
            | counted -> [ $"Read '{given}' as missing: {Text.some counted}." ]
        )

    List.fold applyOne table codes

/// 9, -9, 99, 98, 997, 888, 99.9 and the like.
let private looksLikeCode (x: float) : bool =
    let digits = (Text.number (abs x)).Replace(".", "")

    abs x >= 7.0
    && (x = -7.0
        || x = -8.0
        || String.forall ((=) '9') digits
        || (digits.Length > 1
            && "78".Contains digits[digits.Length - 1]
            && (String.forall ((=) '9') digits[.. digits.Length - 2]
                || String.forall ((=) digits[0]) digits)))

/// The least and the greatest of the numbers strictly between two limits.
let private rangeWithin (lower: float) (upper: float) (numbers: float[]) : float * float =
    let mutable least = infinity
    let mutable greatest = -infinity

    for x in numbers do
        if x > lower && x < upper then
            least <- min least x
            greatest <- max greatest x

    least, greatest

/// Peels values that look like codes off the two ends, and keeps those that lie apart from what is left: by more than
/// half its range, or as the only negative numbers.
let private suspects (numbers: float[]) : float list * (float * float) =
    let rec peel (lower: float) (upper: float) (peeled: float list) : float list * (float * float) =
        let least, greatest = rangeWithin lower upper numbers

        if peeled.Length < 4 && least < 0.0 && looksLikeCode least then
            peel least upper (least :: peeled)
        elif peeled.Length < 4 && greatest > max least 0.0 && looksLikeCode greatest then
            peel lower greatest (greatest :: peeled)
        else
            peeled, (least, greatest)

    let peeled, (least, greatest) = peel -infinity infinity []

    let isApart (x: float) : bool =
        least < greatest
        && (max (least - x) (x - greatest) > 0.5 * (greatest - least)
            || (x < 0.0 && least >= 0.0))

    peeled |> List.filter isApart |> List.sort, (least, greatest)

/// Warnings for a lone -99 or 999 far from the rest of its column.
let warnings (isMeasured: string -> bool) (table: Table) : string list =
    [
        for name, column in table.Columns do
            match column with
            | Numbers numbers when isMeasured name ->
                let codes, (least, greatest) = suspects numbers

                for code in codes do
                    let rows = Vectors.indicesWhere numbers.Length (fun row -> numbers[row] = code)

                    $"Column '{name}' holds {Text.number code} (row {Table.listRows rows table}), far from its other values, {Text.number least} to {Text.number greatest}. If that stands for a missing value, set `Missing = {Text.number code}`."
            | _ -> ()
    ]
