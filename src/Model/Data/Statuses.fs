/// What a status column says: which times are events.
module internal Copula.Model.Statuses

open System

let private lettersOf (name: string) : string =
    String.filter Char.IsLetter (name.ToLowerInvariant())

let private suggestsCensoring (name: string) : bool =
    let has (part: string) : bool =
        (lettersOf name).Contains(part, StringComparison.Ordinal)

    List.exists has [ "cens"; "zens"; "cnsr"; "alive"; "surviv"; "eventfree"; "lost" ]
    && not (List.exists has [ "uncens"; "notcens"; "noncens"; "unzens" ])

/// Whether a column's name is a usual one for the status of the member with this suffix.
let isUsualName (suffix: string) (name: string) : bool =
    String.filter Char.IsDigit name = suffix
    && List.contains (lettersOf name) [ "status"; "event"; "delta"; "observed"; "cens"; "censor"; "censored"; "cnsr" ]

/// 1 for an event, 0 for a censored time and NaN for a missing value, and warnings about how they were read.
/// `events` are the values that mean an event, where the user gave any.
let read (table: Table) (name: string) (events: string list) (column: Column) : float[] * string list =
    let count = table.RowNumbers.Length

    let coded (isEvent: int -> bool) : float[] =
        Vectors.tabulate count (fun row ->
            if Cells.isMissing column row then nan
            elif isEvent row then 1.0
            else 0.0)

    let direction =
        [
            if suggestsCensoring name then
                $"Column '{name}' was read with 1, true or yes as an observed event, but its name suggests the opposite. If so, set `Event = 0` (or false, or no); if not, `Event = 1` silences this warning."
        ]

    match events, column with
    | [], Numbers numbers when Array.forall Cells.isZeroOrOne numbers -> numbers, direction
    | [], _ ->
        let trueWords, falseWords =
            [ "1"; "true"; "yes"; "t"; "y" ], [ "0"; "false"; "no"; "f"; "n" ]

        let isKnown = Cells.isAmong (trueWords @ falseWords) column

        match
            Seq.init count id
            |> Seq.tryFind (fun row -> not (Cells.isMissing column row || isKnown row))
        with
        | Some row ->
            Fail.badInput
                $"Row {table.RowNumbers[row]}: the status '{Cells.excerpt column row}' in column '{name}' is not 0/1, true/false or yes/no. The column holds {Cells.listValues count column}. Say which values mean that the event was observed with `Event`."
        | None -> coded (Cells.isAmong trueWords column), direction
    | _ ->
        let statuses = coded (Cells.isAmong events column)

        let others =
            Column.take (Vectors.indicesWhere count (fun row -> statuses[row] = 0.0)) column

        let kinds = (Cells.distinct 2 (Column.length others) others).Length

        if kinds > 1 && not (Array.contains 1.0 statuses) then
            Fail.badInput
                $"Column '{name}' holds {Cells.listValues count column}, but none of these is what `Event` names: {Text.some events}."

        // A misspelt or forgotten event would pass for censoring.
        statuses,
        [
            if kinds > 1 || (kinds = 1 && events.Length > 1) then
                $"These values of '{name}' were read as censored: {Cells.countValues others}."
        ]
