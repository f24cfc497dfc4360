/// What the cells of a column mean: numbers, times and statuses. NaN stands for a missing value.
module internal Copula.Model.Cells

open System
open System.Globalization

let private trueWords = [ "1"; "true"; "yes"; "t"; "y" ]
let private falseWords = [ "0"; "false"; "no"; "f"; "n" ]

let private isZeroOrOne (x: float) : bool = x = 0.0 || x = 1.0 || Double.IsNaN x

let tryNumber (text: string) : float option =
    match Double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture) with
    | true, number -> Some number
    | _ when Table.sameName text "Inf" || Table.sameName text "+Inf" -> Some infinity
    | _ -> None

let isMissing (column: Column) (row: int) : bool =
    match column with
    | Numbers numbers -> Double.IsNaN numbers[row]
    | Texts texts -> Table.isMissing texts[row]

let text (column: Column) (row: int) : string =
    match column with
    | Numbers numbers -> numbers[row].ToString("R", CultureInfo.InvariantCulture)
    | Texts texts -> texts[row].Trim()

/// Remembers the test's answer for the first few distinct texts, which are all that a status or a factor has.
let private memoised (column: Column) (test: int -> bool) : int -> bool =
    match column with
    | Numbers _ -> test
    | Texts texts ->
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
    | Texts texts ->
        memoised column (fun row ->
            not (isNull texts[row])
            && (Table.sameName wanted texts[row]
                || (number.IsSome && tryNumber texts[row] = number)))

/// The distinct values that are not missing, as they first appear. It stops after `limit` of them.
let distinct (limit: int) (count: int) (column: Column) : string[] =
    let differsFromLast (row: int) : bool =
        match column with
        | Numbers numbers -> row = 0 || numbers[row] <> numbers[row - 1]
        | Texts texts -> row = 0 || texts[row] <> texts[row - 1]

    let present =
        Vectors.indicesWhere count (fun row -> differsFromLast row && not (isMissing column row))

    match column with
    | Numbers numbers -> present |> Seq.distinctBy (fun row -> numbers[row])
    | Texts texts -> present |> Seq.distinctBy (fun row -> texts[row].Trim().ToUpperInvariant())
    |> Seq.truncate limit
    |> Seq.map (text column)
    |> Array.ofSeq

let listValues (count: int) (column: Column) : string =
    let values = distinct 11 count column

    (values |> Array.truncate 10 |> Array.map Table.shorten |> String.concat ", ")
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
            " It looks like a date or a time of day: subtract the start of follow-up to get a duration."
        else
            " Correct it, or leave the cell blank if the value is missing."

    Fail.badInput $"Row {table.RowNumbers[row]}: '{Table.shorten cell}' in column '{name}' is not a number.{hint}"

/// The numbers, and which of them end in a plus sign (12+), the mark of a censored time.
let private markedNumbers (table: Table) (name: string) (column: Column) : float[] * bool[] option =
    match column with
    | Numbers numbers -> numbers, None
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
                $"Row {table.RowNumbers[row]}: column '{name}' holds {Text.number values[row]}, but a time cannot be negative. If it stands for a missing value, leave the cell blank."
        elif values[row] > 1e150 && not (mayBeInfinite && Double.IsInfinity values[row]) then
            Fail.badInput
                $"Row {table.RowNumbers[row]}: column '{name}' holds {text column row}, but a time must be finite. Give the last time seen, as censored."

    values, marks

/// 1 for an event and 0 for a censored time. `event` is the value that means an event, where the user gave one.
let statuses (table: Table) (name: string) (event: string option) (column: Column) : float[] =
    let count = table.RowNumbers.Length

    let isAmong (words: string list) : int -> bool =
        let tests = words |> List.map (fun word -> matches word column)
        memoised column (fun row -> tests |> List.exists (fun test -> test row))

    let coded (isEvent: int -> bool) : float[] =
        Vectors.tabulate count (fun row ->
            if isMissing column row then nan
            elif isEvent row then 1.0
            else 0.0)

    match event, column with
    | None, Numbers numbers when Array.forall isZeroOrOne numbers -> numbers
    | None, _ ->
        let isKnown = isAmong (trueWords @ falseWords)

        match
            Seq.init count id
            |> Seq.tryFind (fun row -> not (isMissing column row || isKnown row))
        with
        | Some row ->
            Fail.badInput
                $"Row {table.RowNumbers[row]}: the status '{Table.shorten (text column row)}' in column '{name}' is not 0/1, true/false or yes/no. The column holds {listValues count column}. Say which value means that the event was observed with `Event`."
        | None -> coded (isAmong trueWords)
    | Some value, _ ->
        let result = coded (matches value column)

        if (distinct 3 count column).Length > (if Array.contains 1.0 result then 2 else 1) then
            Fail.badInput
                $"Column '{name}' holds {listValues count column}, but with `Event = {value}` it must hold that value and at most one other, which means censored."

        result

/// A warning for a status column whose name suggests that 1 means censored.
let directionWarning (name: string) (event: string option) : string option =
    let letters = String.filter Char.IsLetter (name.ToLowerInvariant())

    let has (part: string) : bool =
        letters.Contains(part, StringComparison.Ordinal)

    if
        event.IsNone
        && List.exists has [ "cens"; "zens"; "cnsr"; "alive"; "surviv"; "eventfree"; "lost" ]
        && not (List.exists has [ "uncens"; "notcens"; "noncens"; "unzens" ])
    then
        Some
            $"Column '{name}' was read with 1, true or yes as an observed event, but its name suggests the opposite. If so, add `Event = 0` (or false, or no); if not, `Event = 1` silences this warning."
    else
        None
