/// What the cells of a column mean: values, numbers and times. NaN stands for a missing value.
module internal Copula.Model.Cells

open System
open System.Globalization

let isZeroOrOne (x: float) : bool = x = 0.0 || x = 1.0 || Double.IsNaN x

let tryNumber (text: string) : float option =
    match Double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture) with
    | true, number -> Some number
    | _ when Table.sameName text "Inf" || Table.sameName text "+Inf" -> Some infinity
    | _ -> None

let isMissing (column: Column) (row: int) : bool =
    match column with
    | Numbers numbers
    | Labelled(numbers, _) -> Double.IsNaN numbers[row]
    | Texts texts -> Table.isMissing texts[row]

let text (column: Column) (row: int) : string =
    match column with
    | Numbers numbers -> numbers[row].ToString("R", CultureInfo.InvariantCulture)
    | Texts texts
    | Labelled(_, texts) -> texts[row].Trim()

/// A cell as a message shows it.
let excerpt (column: Column) (row: int) : string = Table.shorten (text column row)

/// Remembers the test's answer for the first few distinct texts, which are all that a status or a factor has.
let private memoised (column: Column) (test: int -> bool) : int -> bool =
    match column with
    | Numbers _ -> test
    | Texts texts
    | Labelled(_, texts) ->
        let known = Collections.Generic.Dictionary<string, bool>()

        fun row ->
            if isNull texts[row] then
                test row
            else
                match known.TryGetValue texts[row] with
                | true, answer -> answer
                | _ ->
                    let answer = test row

                    if known.Count < 1000 then
                        known[texts[row]] <- answer

                    answer

/// Whether a cell holds the value that the user typed: the same number, or the same text in any case.
/// A frame keeps true and false as 1 and 0, so in a column of only those the words match them.
let matches (wanted: string) (column: Column) : int -> bool =
    let number = tryNumber wanted

    match column with
    | Numbers numbers ->
        let value =
            match number, wanted.Trim().ToLowerInvariant() with
            | Some value, _ -> value
            | _, ("true" | "yes") when Array.forall isZeroOrOne numbers -> 1.0
            | _, ("false" | "no") when Array.forall isZeroOrOne numbers -> 0.0
            | _ -> nan

        fun row -> numbers[row] = value
    | Labelled(codes, labels) -> fun row -> Some codes[row] = number || Table.sameName wanted labels[row]
    | Texts texts ->
        memoised column (fun row ->
            not (isNull texts[row])
            && (Table.sameName wanted texts[row]
                || (number.IsSome && tryNumber texts[row] = number)))

/// As `matches`, but labels are told apart as they are written: 7 from 007, and 1.1 from 1.10. Ids are labels, and so
/// are digits that were kept as text.
let matchesLabel (isId: bool) (wanted: string) (column: Column) : int -> bool =
    let isDigits (text: string) : bool =
        Table.isMissing text || String.forall Char.IsAsciiDigit (text.Trim())

    match column with
    | Texts texts when isId || Array.forall isDigits texts ->
        let isSpelt (comparison: StringComparison) (row: int) : bool =
            texts[row].AsSpan().Trim().Equals(wanted.AsSpan().Trim(), comparison)

        if Seq.exists (isSpelt StringComparison.Ordinal) (Seq.init texts.Length id) then
            isSpelt StringComparison.Ordinal
        elif isId || wanted.Length > 15 then
            isSpelt StringComparison.OrdinalIgnoreCase
        else
            matches wanted column
    | _ -> matches wanted column

let isAmong (values: string list) (column: Column) : int -> bool =
    match values |> List.map (fun value -> matches value column) with
    | [ test ] -> test
    | tests -> memoised column (fun row -> tests |> List.exists (fun test -> test row))

let occurs (value: string) (column: Column) : bool =
    Seq.init (Column.length column) id |> Seq.exists (matches value column)

/// The distinct values that are not missing, as they first appear. It stops after `limit` of them.
let distinct (limit: int) (count: int) (column: Column) : string[] =
    let differsFromLast (row: int) : bool =
        match column with
        | Numbers numbers
        | Labelled(numbers, _) -> row = 0 || numbers[row] <> numbers[row - 1]
        | Texts texts -> row = 0 || texts[row] <> texts[row - 1]

    let present =
        Vectors.indicesWhere count (fun row -> differsFromLast row && not (isMissing column row))

    match column with
    | Numbers numbers
    | Labelled(numbers, _) -> present |> Seq.distinctBy (fun row -> numbers[row])
    | Texts texts -> present |> Seq.distinctBy (fun row -> texts[row].Trim().ToUpperInvariant())
    |> Seq.truncate limit
    |> Seq.map (text column)
    |> Array.ofSeq

let listValues (count: int) (column: Column) : string =
    let values = distinct 11 count column

    (values |> Array.truncate 10 |> Array.map Table.shorten |> String.concat ", ")
    + (if values.Length > 10 then ", …" else "")

/// The first ten values, and how many rows have each: "PFS (38), OS (28)".
let countValues (column: Column) : string =
    let count = Column.length column
    let values = distinct 11 count column

    let counted (value: string) : string =
        $"{Table.shorten value} ({(Vectors.indicesWhere count (matches value column)).Length})"

    (values |> Array.truncate 10 |> Array.map counted |> String.concat ", ")
    + (if values.Length > 10 then ", …" else "")

/// 2020-01-31, 31/1/20, 31-Jan-20, Jan 31, 2020 or 12:30.
let private looksLikeDate (cell: string) : bool =
    let parts =
        cell.Split([| '-'; '/'; '.'; ' '; ',' |], StringSplitOptions.RemoveEmptyEntries)

    let numeric = parts |> Array.filter (fun part -> Char.IsAsciiDigit part[0])

    (parts.Length >= 3
     && numeric.Length >= 2
     && (Char.IsAsciiDigit cell[0] || cell.Contains ", "))
    || (numeric.Length > 0 && cell.Contains ':')
    || fst (
        DateTime.TryParseExact(
            cell,
            [| "d-MMM"; "MMM-yy"; "ddMMMyyyy" |],
            CultureInfo.InvariantCulture,
            DateTimeStyles.None
        )
    )

let private notANumber (table: Table) (name: string) (row: int) (cell: string) : 'T =
    let hint =
        if looksLikeDate cell then
            " It looks like a date or a time of day. For times that are dates, set `Origin` to the column with the start of follow-up."
        else
            " Correct it, or name it with `Missing` if it stands for a missing value."

    Fail.badInput $"Row {table.RowNumbers[row]}: '{Table.shorten cell}' in column '{name}' is not a number.{hint}"

/// The numbers, and which of them end in a plus sign (12+), the mark of a censored time.
let private markedNumbers (table: Table) (name: string) (column: Column) : float[] * bool[] option =
    match column with
    | Numbers numbers
    | Labelled(numbers, _) -> numbers, None
    | Texts texts ->
        let marks =
            texts
            |> Array.map (fun cell -> not (isNull cell) && cell.TrimEnd().EndsWith '+')

        let parse (row: int) (cell: string) : float =
            match
                (if isNull cell then
                     None
                 else
                     tryNumber (if marks[row] then cell.TrimEnd().TrimEnd '+' else cell))
            with
            | Some number -> number
            | None when Table.isMissing cell -> nan
            | None -> notANumber table name row (cell.Trim())

        Array.mapi parse texts, (if Array.contains true marks then Some marks else None)

let numbers (table: Table) (name: string) (column: Column) : float[] =
    match markedNumbers table name column with
    | numbers, None -> numbers
    | _, Some marks ->
        let row = Array.IndexOf(marks, true)
        notANumber table name row (text column row)

/// Times, which cannot be negative, and their censoring marks.
let times (table: Table) (name: string) (mayBeInfinite: bool) (column: Column) : float[] * bool[] option =
    let values, marks = markedNumbers table name column

    for row in 0 .. values.Length - 1 do
        if values[row] < 0.0 then
            Fail.badInput
                $"Row {table.RowNumbers[row]}: column '{name}' holds {Text.number values[row]}, but a time cannot be negative. If it stands for a missing value, set `Missing = {Text.number values[row]}`."
        elif values[row] > 1e150 && not (mayBeInfinite && Double.IsInfinity values[row]) then
            Fail.badInput
                $"Row {table.RowNumbers[row]}: column '{name}' holds {text column row}, but a time must be finite. Give the last time seen, as censored."

    values, marks
