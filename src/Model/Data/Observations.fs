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

/// Finds a column of times by its name, and gives it as durations. The first argument is advice if it is not there.
type private Durations = string -> string -> Column

let private saysUncensored (table: Table) (statusName: string) : bool =
    Table.sameName statusName "none" && not (Table.has statusName table)

let private rightCensored
    (table: Table)
    (durations: Durations)
    (events: string list)
    (layout: Columns.OfMember)
    : Observed =
    let timeName = defaultArg layout.TimeColumn ("time" + layout.Suffix)
    let statusName = defaultArg layout.StatusColumn ("status" + layout.Suffix)

    let layoutAdvice =
        if layout.Suffix = "" then
            ""
        else
            ", or use `Id` if each member has its own row"

    let column =
        durations $"Name the column of times with `Time{layout.Suffix}`{layoutAdvice}." timeName

    let times, marks = Cells.times table timeName false column

    let hasStatus =
        not (saysUncensored table statusName)
        && (marks.IsNone || layout.StatusColumn.IsSome || Table.has statusName table)

    let statuses, warnings =
        if hasStatus then
            Table.find
                $"Name the status column with `Status{layout.Suffix}`, or say `Status{layout.Suffix} = none` if nothing is censored."
                statusName
                table
            |> Statuses.read table statusName events
        else
            Vectors.tabulate times.Length (fun row -> if marks.IsSome && marks.Value[row] then 0.0 else 1.0), []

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
        Warnings = warnings
    }

let private unmarked
    (table: Table)
    (durations: Durations)
    (field: string)
    (mayBeInfinite: bool)
    (name: string)
    : float[] =
    let column = durations $"Correct `{field}`." name

    match Cells.times table name mayBeInfinite column with
    | times, None -> times
    | _ -> Cells.numbers table name column

/// Warnings for a column that looks like a status, and tells rows apart that their right ends do not.
let private unusedStatuses (table: Table) (layout: Columns.OfMember) (right: float[]) : string list =
    let values (isClosed: bool) (column: Column) : string[] =
        let rows =
            Vectors.indicesWhere right.Length (fun row -> Double.IsFinite right[row] = isClosed)

        Cells.distinct 10 rows.Length (Column.take rows column)

    [
        for name, column in table.Columns do
            if
                Statuses.isUsualName layout.Suffix name
                && not (List.exists (Table.sameName name) layout.Named)
            then
                let closed, opened = values true column, values false column

                if
                    closed.Length > 1
                    && (opened.Length = 0
                        || opened |> Array.exists (fun value -> Array.contains value closed))
                then
                    $"Column '{name}' was not used, so every row with a right end is an event. If it marks some as censored, set `Status{layout.Suffix} = {name}`; if not, `Status{layout.Suffix} = none` silences this warning."
    ]

/// With a status, a censored row ends at its left end, whatever its right end holds. An event needs both.
let private withStatus
    (table: Table)
    (events: string list)
    (layout: Columns.OfMember)
    (left: float[], right: float[])
    (name: string)
    : float[] * float[] * string list =
    let statuses, warnings =
        Table.find $"Correct `Status{layout.Suffix}`." name table
        |> Statuses.read table name events

    let rowsWhere = Vectors.indicesWhere left.Length

    let overruled =
        rowsWhere (fun row ->
            statuses[row] = 0.0
            && Double.IsFinite right[row]
            && not (right[row] <= left[row]))

    for row in rowsWhere (fun row -> statuses[row] = 1.0 && Double.IsInfinity right[row]) do
        Fail.badInput
            $"Row {table.RowNumbers[row]}: '{name}' says that there was an event, but its interval has no end."

    for row in overruled |> Array.filter (fun row -> Double.IsNaN left[row]) do
        Fail.badInput
            $"Row {table.RowNumbers[row]} is censored, so '{layout.LeftColumn.Value}' must give the last time at which it was event-free, but it is blank."

    let isUnknown (row: int) : bool =
        Double.IsNaN statuses[row] || (statuses[row] = 1.0 && Double.IsNaN right[row])

    Vectors.tabulate left.Length (fun row -> if isUnknown row then nan else left[row]),
    Vectors.tabulate left.Length (fun row -> if statuses[row] = 1.0 then right[row] else nan),
    [
        yield! warnings
        if overruled.Length > 0 then
            $"""In {Text.count overruled.Length "censored row"}, follow-up was taken to end at '{layout.LeftColumn.Value}', and the later '{layout.RightColumn.Value}' was not used."""
    ]

let private intervalCensored
    (table: Table)
    (durations: Durations)
    (events: string list)
    (layout: Columns.OfMember)
    : Observed =
    let leftName, rightName = layout.LeftColumn.Value, layout.RightColumn.Value

    let starts, ends =
        unmarked table durations $"Left{layout.Suffix}" false leftName,
        unmarked table durations $"Right{layout.Suffix}" true rightName

    let left, right, warnings =
        match layout.StatusColumn with
        | None -> starts, ends, unusedStatuses table layout ends
        | Some name when saysUncensored table name -> starts, ends, []
        | Some name -> withStatus table events layout (starts, ends) name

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
        Warnings = warnings
    }

/// An interval that began before entry is cut at entry, since the member was event-free then.
let private withEntry
    (table: Table)
    (durations: Durations)
    (suffix: string)
    (observed: Observed)
    (name: string)
    : Observed =
    let entry = unmarked table durations $"Entry{suffix}" false name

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

/// Refuses gaps that start before the one before them has ended, as they do when each has the date of entry.
let private requireSuccessive
    (table: Table)
    (origin: string)
    (pairs: (int * (float * float) * (float * float)) seq)
    : unit =
    for row, (_, earlierEnd), (start, finish) in pairs do
        if start < earlierEnd && not (Double.IsNaN finish) then
            Fail.badInput
                $"Row {table.RowNumbers[row]}: by '{origin}' this time starts before the one before it has ended, but each gap starts at the event before it. Set `Origin` to a column with the date on which each gap starts, or with one row a pair to the date of entry alone."

/// The column at whose date a member's time starts. A gap starts at the event before it.
let private originOf
    (table: Table)
    (columns: Columns)
    (isGap: bool)
    (layout: Columns.OfMember)
    (origin: string)
    : string =
    let first = Columns.ofMember "1" columns

    let spans (start: string) (one: Columns.OfMember) : (float * float)[] =
        defaultArg (Option.orElse one.LeftColumn one.TimeColumn) ("time" + one.Suffix)
        |> Dates.spans table columns.DateOrder start $"Name the column of times with `Time{one.Suffix}`."
        ||> Array.zip

    match columns.Id with
    | Some id when isGap ->
        let ids, days = Table.find "" id table, spans origin layout

        Vectors.indicesWhere days.Length (fun row -> not (Cells.isMissing ids row || Double.IsNaN(fst days[row])))
        |> Seq.groupBy (Cells.text ids)
        |> Seq.collect (snd >> Seq.sortBy (Array.get days) >> Seq.pairwise)
        |> Seq.map (fun (earlier, row) -> row, days[earlier], days[row])
        |> requireSuccessive table origin

        origin
    | _ when not (Table.has origin table) && Table.has (origin + layout.Suffix) table ->
        if isGap && layout.Suffix = "2" then
            Seq.zip3 (Seq.initInfinite Operators.id) (spans (origin + "1") first) (spans (origin + "2") layout)
            |> requireSuccessive table (origin + "2")

        origin + layout.Suffix
    | _ when isGap && layout.Suffix = "2" && first.LeftColumn.IsNone -> defaultArg first.TimeColumn "time1"
    | _ -> origin

/// `isGap` says whether each time but the first starts at the event before it.
let read (table: Table) (columns: Columns) (isGap: bool) (layout: Columns.OfMember) : Observed =
    let s, events = layout.Suffix, Option.toList columns.Event @ columns.Events

    let durations: Durations =
        match columns.Origin with
        | None -> fun advice name -> Table.find advice name table
        | Some origin -> Dates.since table columns.DateOrder (originOf table columns isGap layout origin)

    let observed =
        match layout.LeftColumn, layout.RightColumn with
        | None, None -> rightCensored table durations events layout
        | Some _, Some _ when layout.TimeColumn.IsNone -> intervalCensored table durations events layout
        | _ -> Fail.badInput $"Give both `Left{s}` and `Right{s}` for intervals, or `Time{s}`, but not a mixture."

    match layout.EntryColumn, table.Columns |> Array.tryFind (fst >> Table.sameName ("entry" + s)) with
    | Some name, _ -> withEntry table durations s observed name
    | None, Some(name, Numbers _) when columns.Origin.IsNone && not (List.exists (Table.sameName name) layout.Named) ->
        { observed with
            Warnings =
                observed.Warnings
                @ [
                    $"Column '{name}' was not used as a time of entry. If members were only followed from then on, set `Entry{s} = {name}`."
                ]
        }
    | _ -> observed
