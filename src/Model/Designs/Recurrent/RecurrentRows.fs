/// The rows of recurrent gaps: one a gap, given by its length or by its start and stop.
module internal Copula.Model.RecurrentRows

open System
open Copula.Model.Observations

/// With start and stop columns, the gaps' lengths; their starts stay as the entry.
let private times (columns: Columns) (table: Table) : Observed =
    if columns.Singletons = Some Singletons.Drop then
        Fail.badInput
            "`Singletons = drop` would leave out those who had no event, which biases the margin and the dependence of recurrent gaps."

    match columns.Start, columns.Stop with
    | None, None -> Observations.read table columns true (Columns.ofMember "" columns)
    | Some start, Some stop when columns.Time.IsNone ->
        let read (field: string) (name: string) (status: string option) : Observed =
            Table.find $"Correct `{field}`." name table |> ignore

            Observations.read
                table
                columns
                false
                { Columns.ofMember "" columns with
                    TimeColumn = Some name
                    StatusColumn = status
                }

        let starts, stops =
            (read "Start" start (Some "none")).Left, read "Stop" stop columns.Status

        for row in Vectors.indicesWhere starts.Length (fun row -> stops.Left[row] < starts[row]) do
            Fail.badInput
                $"Row {table.RowNumbers[row]}: '{stop}' is {Text.number stops.Left[row]}, which is before '{start}', {Text.number starts[row]}."

        let lengths = Array.map2 (-) stops.Left starts

        { stops with
            Name = "gap"
            Left = lengths
            Right =
                lengths
                |> Array.mapi (fun row gap -> if stops.Right[row] < infinity then gap else infinity)
            Entry = Some starts
        }
    | _ -> Fail.badInput "Give both `Start` and `Stop`, or the gaps' lengths with `Time`, but not a mixture."

/// One id's rows in the order of the member column, or else of their starts, or else as they stand.
let private settle (columns: Columns) (table: Table) (observed: Observed) : string -> int[] -> int[] =
    let members =
        columns.Member
        |> Option.map (fun name -> name, Members.places columns table name)

    let inOrder (id: string) (rows: int[]) : int[] =
        match members, observed.Entry with
        | Some(name, places), _ ->
            let key (row: int) : float =
                if Double.IsNaN places[row] then
                    Fail.badInput
                        $"Row {table.RowNumbers[row]}: '{name}' is missing, so the gaps of id {id} cannot be put in order."

                places[row]

            let sorted = Array.sortBy key rows

            for a, b in Array.pairwise sorted |> Array.filter (fun (a, b) -> key a = key b) do
                let column = Table.find "" name table

                Fail.badInput
                    $"Rows {Table.listRows (Array.sort [| a; b |]) table} (id {id}) cannot be put in order: both have {name} = {Cells.excerpt column a}."

            sorted
        | None, Some starts -> rows |> Array.sortBy (fun row -> starts[row], observed.Left[row], row)
        | None, None -> rows

    fun id rows ->
        let sorted = inOrder id rows

        for earlier, later in Array.pairwise sorted do
            let place = $"Row {table.RowNumbers[earlier]} (id {id})"

            if observed.Right[earlier] = infinity then
                let advice =
                    if members.IsNone && observed.Entry.IsNone then
                        " If the rows are out of order, set `Member` to the column that orders them."
                    else
                        " If one gap is split over rows, join them."

                Fail.badInput
                    $"{place} is censored, but the gap in row {table.RowNumbers[later]} follows it. Only an id's last gap can be censored.{advice}"

            for starts in Option.toList observed.Entry do
                let stop = starts[earlier] + observed.Left[earlier]

                if stop - starts[later] > 1e-9 * stop then
                    Fail.badInput
                        $"{place} stops at {Text.number stop}, but the next gap, in row {table.RowNumbers[later]}, starts at {Text.number starts[later]}. Gaps cannot overlap."

        sorted

/// The ids that skip a number, if the member column counts the gaps: small whole numbers, not days or years.
let private skipping (column: Column) (rows: int[][]) : int[] =
    let numbers =
        rows
        |> Array.map (Array.map (fun row -> defaultArg (Cells.tryNumber (Cells.text column row)) nan))

    let steps = numbers |> Array.map (Array.pairwise >> Array.map (fun (a, b) -> b - a))
    let all, most = Array.concat steps, rows |> Array.map Array.length |> Array.max

    let isCount =
        numbers |> Array.forall (Array.forall Double.IsInteger)
        && (numbers
            |> Array.forall (fun ofPerson -> Array.last ofPerson <= float (2 * most + 1))
            || 2 * (Array.filter ((=) 1.0) all).Length > all.Length)

    Vectors.indicesWhere rows.Length (fun i -> isCount && steps[i] |> Array.exists (fun step -> step > 1.0))

/// Follow-up ends during a gap, so an id's last is censored unless the study stops at some number of events. Some files
/// keep that row only for those without any event.
let private lacksLastGaps (gaps: Pairs) : string option =
    let times, starts, most =
        gaps.First.Times, gaps.ClusterStarts.Value, gaps.LargestSize

    let unfinished =
        Vectors.indicesWhere gaps.Count (fun i -> gaps.SizeOf i < most && times.IsEvent starts[i])

    let ended = unfinished |> Array.filter (fun i -> times.IsEvent(starts[i + 1] - 1))

    if ended.Length >= 5 && 2 * ended.Length > unfinished.Length then
        Some
            $"For {ended.Length} of {gaps.Count} ids the last row is an event, so the censored last gaps seem to have been left out of the file. Without them the gaps look too short, and tau and the effects are wrong. Add a censored row from each id's last event to the end of its follow-up."
    else
        None

/// A gap may be missing between two others. Times since entry, given as gaps, never fall within an id.
let private doubts (columns: Columns) (table: Table) (rows: int[][]) (gaps: Pairs) : string list =
    let times, ids = gaps.First.Times, gaps.UnitOfMembers()
    let later = Vectors.indicesWhere times.Count (fun j -> j > 0 && ids[j] = ids[j - 1])

    [
        yield! Option.toList (lacksLastGaps gaps)
        for name in Option.toList columns.Member do
            match skipping (Table.find "" name table) rows with
            | [||] -> ()
            | some ->
                $"'{name}' skips a number in {gaps.Describe some}, so a gap seems to be missing. The gaps on either side are taken as neighbours, which biases tau under `Structure = serial`, and the missing gap's part in ending follow-up is ignored. Restore it, or keep only the gaps before it."
        if
            later.Length >= 10
            && later |> Array.forall (fun j -> times.Left[j] >= times.Left[j - 1])
        then
            $"Within every id, '{gaps.First.Name}' never falls from one row to the next. If it is the time since entry and not the gap since the last event, the results are wrong: use `Start` and `Stop`."
    ]

let rules: ClusterAssembly.RowRules =
    {
        Times = times
        Settle = settle
        IsWhole = true
        Doubts = doubts
    }
