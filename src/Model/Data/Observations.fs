/// One member's times, from its columns in a table.
module internal Copula.Model.Observations

open System

/// As in Times, for every row of the table. Left is NaN where a value is missing.
[<NoEquality; NoComparison>]
type Observed =
    {
        Name: string
        Left: float[]
        Right: float[]
        Entry: float[] option
        /// Whether the status says "event", even if the time is missing.
        ClaimsEvent: int -> bool
        Warnings: string list
    }

let private rightCensored (table: Table) (event: string option) (own: Columns.OfMember) : Observed =
    let timeName = defaultArg own.TimeColumn ("time" + own.Suffix)
    let statusName = defaultArg own.StatusColumn ("status" + own.Suffix)

    let layoutAdvice =
        if own.Suffix = "" then
            ""
        else
            ", or use `Id` if each member has its own row"

    let column =
        Table.find $"Name the column of times with `Time{own.Suffix}`{layoutAdvice}." timeName table

    let times, marks = Cells.times table timeName false column

    let isUncensored =
        Table.sameName statusName "none" && not (Table.has statusName table)

    let hasStatus =
        not isUncensored
        && (marks.IsNone || own.StatusColumn.IsSome || Table.has statusName table)

    let statuses =
        if hasStatus then
            Table.find
                $"Name the status column with `Status{own.Suffix}`, or say `Status{own.Suffix} = none` if nothing is censored."
                statusName
                table
            |> Cells.statuses table statusName event
        else
            Vectors.tabulate times.Length (fun row -> if marks.IsSome && marks.Value[row] then 0.0 else 1.0)

    for row in 0 .. (if marks.IsSome then times.Length - 1 else -1) do
        if marks.Value[row] && statuses[row] = 1.0 then
            Fail.badInput
                $"Row {table.RowNumbers[row]}: '{Cells.text column row}' in column '{timeName}' is marked as censored, but '{statusName}' says that it is an event."

    {
        Name = timeName
        Left = Vectors.tabulate times.Length (fun row -> if Double.IsNaN statuses[row] then nan else times[row])
        Right = Vectors.tabulate times.Length (fun row -> if statuses[row] = 1.0 then times[row] else infinity)
        Entry = None
        ClaimsEvent = fun row -> statuses[row] = 1.0
        Warnings =
            if hasStatus then
                Option.toList (Cells.directionWarning statusName event)
            else
                []
    }

let private unmarked (table: Table) (option: string) (mayBeInfinite: bool) (name: string) : float[] =
    let column = Table.find $"Correct {option}." name table

    match Cells.times table name mayBeInfinite column with
    | times, None -> times
    | _ -> Cells.numbers table name column

let private intervalCensored (table: Table) (suffix: string) (leftName: string) (rightName: string) : Observed =
    let left, right =
        unmarked table $"`Left{suffix}`" false leftName, unmarked table $"`Right{suffix}`" true rightName

    for row in 0 .. left.Length - 1 do
        if left[row] - right[row] > NearTies.tolerance * left[row] then
            Fail.badInput
                $"Row {table.RowNumbers[row]}: the interval is reversed: '{leftName}' is {Text.number left[row]} and '{rightName}' is {Text.number right[row]}."

    {
        Name = leftName
        Left =
            Vectors.tabulate left.Length (fun row ->
                if Double.IsNaN left[row] && Double.IsFinite right[row] then
                    0.0
                else
                    left[row])
        Right = right |> Array.map (fun time -> if Double.IsNaN time then infinity else time)
        Entry = None
        ClaimsEvent = fun row -> Double.IsFinite right[row]
        Warnings = []
    }

/// An interval that began before entry is cut at entry, since the member was event-free then.
let private withEntry (table: Table) (suffix: string) (observed: Observed) (name: string) : Observed =
    let entry = unmarked table $"`Entry{suffix}`" false name

    for row in 0 .. entry.Length - 1 do
        let left, right = observed.Left[row], observed.Right[row]
        let exit = if Double.IsInfinity right then left else right

        if
            entry[row] - exit > NearTies.tolerance * exit
            || (left < right && right <= entry[row])
        then
            Fail.badInput
                $"Row {table.RowNumbers[row]}: the exit at {Text.number exit} is before the entry at {Text.number entry[row]} in column '{name}'. Both must be on the same time scale."

    { observed with
        Left = Array.map2 (fun (a: float) (b: float) -> Math.Max(a, b)) observed.Left entry
        Entry = Some entry
    }

let read (table: Table) (event: string option) (own: Columns.OfMember) : Observed =
    let s = own.Suffix

    let observed =
        match own.LeftColumn, own.RightColumn with
        | None, None -> rightCensored table event own
        | Some left, Some right when own.TimeColumn.IsNone && own.StatusColumn.IsNone ->
            intervalCensored table s left right
        | _ ->
            Fail.badInput
                $"Give both `Left{s}` and `Right{s}` for intervals, or `Time{s}` and `Status{s}`, but not a mixture."

    own.EntryColumn |> Option.fold (withEntry table s) observed
