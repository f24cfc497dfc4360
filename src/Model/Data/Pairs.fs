/// Pairs from frames, tables and arrays.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Pairs

open System
open Copula.Model.Observations
open Copula.Model.Pairing

let private checkLayout (columns: Columns) : unit =
    let isNamed (suffix: string) : bool =
        not (Columns.ofMember suffix columns).Named.IsEmpty

    if columns.Id.IsSome && (isNamed "1" || isNamed "2") then
        Fail.badInput
            "`Id` means one row a member, so use `Time`, `Status`, `Left`, `Right` and `Entry` without a 1 or 2."
    elif columns.Id.IsNone && (isNamed "" || columns.Member.IsSome) then
        Fail.badInput
            "`Time`, `Status`, `Left`, `Right`, `Entry` and `Member` need `Id`. With one row a pair use `Time1`, `Time2` and so on."
    elif columns.First.IsSome && columns.Member.IsNone then
        Fail.badInput "`First` needs `Member`, the column that holds that value."

    columns.ZeroTimes.Validate()

/// One member's values for each pair.
let private byPair (rows: int[]) (observed: Observed) : Observed =
    // Left and Right are our own arrays, so they need no copy if all are kept in order. Entry may be the caller's.
    let isAll =
        rows.Length = observed.Left.Length
        && Array.isEmpty (Vectors.indicesWhere rows.Length (fun pair -> rows[pair] <> pair))

    let pick (values: float[]) : float[] =
        if isAll then values else Vectors.gather rows values

    { observed with
        Left = pick observed.Left
        Right = pick observed.Right
        Entry = observed.Entry |> Option.map (Vectors.gather rows)
        ClaimsEvent = fun pair -> observed.ClaimsEvent rows[pair]
    }

/// After a censored first time nothing is known of the second: it becomes (0, ∞).
let private settleSequence (describe: int seq -> string) (first: Observed) (second: Observed) : unit =
    for pair in 0 .. first.Left.Length - 1 do
        if Double.IsInfinity first.Right[pair] && not (Double.IsNaN first.Left[pair]) then
            if second.ClaimsEvent pair || second.Left[pair] > 0.0 then
                let what =
                    if second.ClaimsEvent pair then
                        "is an event"
                    else
                        $"is {Text.number second.Left[pair]}"

                Fail.badInput
                    $"In {describe [ pair ]} the first time is censored but the second {what}. In a sequential design the second time starts at the first event, so it must be blank, or zero and censored."

            second.Left[pair] <- 0.0
            second.Right[pair] <- infinity

let private columnOf (table: Table) (suffix: string) (variable: Terms.Variable) : string * Column =
    let name = defaultArg (Covariates.nameIn table suffix variable) variable.Column
    name, Table.find "Correct the formula." name table

let private withCovariates (columns: Columns) (tables: Table[]) (suffixes: string[]) (pairs: Pairs) : Pairs =
    let source (m: int) : Covariates.Source =
        fun variable ->
            let name, column = columnOf tables[m] suffixes[m] variable
            tables[m], name, column

    let formulas = Columns.formulas columns

    let build (formula: string) (m: int) : Covariates =
        let isCommon = formulas[0] = formulas[1] || formula = formulas[2]

        Covariates.build
            (Covariates.coding formula (if isCommon then [ source 0; source 1 ] else [ source m ]))
            (source m)

    let dependence = build formulas[2] 0

    for name, own, other in Array.zip3 dependence.Names dependence.Columns (build formulas[2] 1).Columns do
        for pair in
            Vectors.indicesWhere own.Length (fun pair -> own[pair] <> other[pair])
            |> Array.truncate 1 do
            let rows =
                tables
                |> Array.map (fun table -> string table.RowNumbers[pair])
                |> Array.distinct
                |> String.concat " and "

            Fail.badInput
                $"Row {rows}: '{name}' differs between the two members, but `Dependence` takes only covariates of the pair."

    let first, second = build formulas[0] 0, build formulas[1] 1

    { pairs with
        First = { pairs.First with Covariates = first }
        Second =
            { pairs.Second with
                Covariates = second
            }
        Dependence = dependence
        Notes =
            pairs.Notes
            @ List.distinct (List.collect Covariates.doubtfulLevels [ first.Coding; second.Coding; dependence.Coding ])
    }

/// Whether a pair lacks a value that is in use.
let private incompleteness
    (columns: Columns)
    (table: Table)
    (suffixes: string[])
    (rows: int[][])
    (members: Observed[])
    : int -> bool =
    let formulas = Columns.formulas columns

    let needed =
        [|
            for m in 0..1 do
                for variable in Terms.variables (Terms.parse formulas[m] @ Terms.parse formulas[2]) do
                    rows[m], snd (columnOf table suffixes[m] variable)
        |]

    fun pair ->
        Double.IsNaN(members[0].Left[pair] + members[1].Left[pair])
        || (needed.Length > 0
            && needed |> Array.exists (fun (rows, column) -> Cells.isMissing column rows[pair]))

let private timesOf (zeroTimes: ZeroTimes) (kept: int[]) (observed: Observed) : Times =
    let own = byPair kept observed

    match zeroTimes with
    | ZeroTimes.Replace time ->
        for pair in Vectors.indicesWhere kept.Length (fun pair -> own.Right[pair] = 0.0) do
            own.Left[pair] <- time
            own.Right[pair] <- time
    | _ -> ()

    Times(own.Left, own.Right, own.Entry |> Option.filter (Array.exists (fun entry -> entry > 0.0)))

let private memberNames (columns: Columns) (table: Table) (rows: int[][]) (members: Observed[]) : string[] =
    let named (m: int) (name: string) : string =
        let alone =
            { table with
                Columns = [| name, Table.find "" name table |]
            }

        match Cells.distinct 2 rows[m].Length (snd (Table.take rows[m] alone).Columns[0]) with
        | [| value |] -> $"{name} {value}"
        | _ -> $"member {m + 1}"

    members
    |> Array.mapi (fun m observed ->
        match columns.Id, columns.Member with
        | None, _ -> observed.Name
        | _, Some name -> $"{observed.Name} ({named m name})"
        | _, None -> $"{observed.Name} (member {m + 1})")

let private assemble (columns: Columns) (table: Table) : Pairs =
    let paired =
        match columns.Id with
        | Some name -> byId columns name table
        | None -> oneRowEach table

    let suffixes = if columns.Id.IsSome then [| ""; "" |] else [| "1"; "2" |]

    let observed =
        Array.distinct suffixes
        |> Array.map (fun suffix -> read table columns (Columns.ofMember suffix columns))

    let rows = [| paired.FirstRows; paired.SecondRows |]
    let members = [| byPair rows[0] observed[0]; byPair rows[1] (Array.last observed) |]

    let describe (pairs: int seq) : string =
        $"{paired.Noun} {Text.some (Seq.map paired.Label pairs)}"

    if columns.Design = Sequential then
        settleSequence describe members[0] members[1]

    let isIncomplete = incompleteness columns table suffixes rows members

    let hasZero (pair: int) : bool =
        not (isIncomplete pair)
        && (members[0].Right[pair] = 0.0 || members[1].Right[pair] = 0.0)

    let incomplete, zeros =
        Vectors.indicesWhere rows[0].Length isIncomplete, Vectors.indicesWhere rows[0].Length hasZero

    let dropsZeros = columns.ZeroTimes = ZeroTimes.Drop

    let kept =
        Vectors.indicesWhere rows[0].Length (fun pair -> not (isIncomplete pair || (dropsZeros && hasZero pair)))

    if kept.Length = 0 then
        let empty =
            table.Columns
            |> Array.filter (fun (_, column) -> Array.isEmpty (Cells.distinct 1 table.RowNumbers.Length column))
            |> Array.map (fun (name, _) -> $" Column '{name}' has no values.")

        Fail.badInput
            $"There are no pairs left: each has a missing value in a column in use, or was dropped.{String.Concat empty}"

    let raw = members |> Array.map (timesOf columns.ZeroTimes kept)

    NearTies.merge
        [|
            for times in raw do
                yield! [ times.Left; times.Right ] @ Option.toList times.Entry
        |]

    let times =
        raw |> Array.map (fun times -> Times(times.Left, times.Right, times.Entry))

    let keptRows =
        rows |> Array.map (fun own -> kept |> Array.map (fun pair -> own[pair]))

    let names = memberNames columns table keptRows members

    let notes =
        [
            yield! table.Warnings
            yield! observed |> Seq.collect _.Warnings
            yield! paired.Warnings
            yield! Members.warnings columns table keptRows (times[0].Left, times[1].Left)
            if incomplete.Length > 0 then
                $"""Left out {Text.count incomplete.Length "pair"} with a missing value: {describe incomplete}."""
            match columns.ZeroTimes with
            | ZeroTimes.Drop when zeros.Length > 0 ->
                $"""Left out {Text.count zeros.Length "pair"} with an event at time zero: {describe zeros}."""
            | ZeroTimes.Replace time when zeros.Length > 0 ->
                $"""Moved events at time zero to {Text.number time} in {Text.count zeros.Length "pair"}: {describe zeros}."""
            | _ -> ()
        ]

    let plain = Pairs.Of(columns.Design, times[0], times[1])

    { plain with
        First = { plain.First with Name = names[0] }
        Second = { plain.Second with Name = names[1] }
        Describe = Seq.map (fun pair -> kept[pair]) >> describe
        Notes = notes
    }
    |> if Columns.formulas columns |> Array.forall String.IsNullOrEmpty then
           id
       else
           withCovariates columns (keptRows |> Array.map (fun own -> Table.take own table)) suffixes

/// The pairs in a table.
let ofTable (columns: Columns) (table: Table) : Result<Pairs, Problem> =
    Fail.catch (fun () ->
        checkLayout columns
        table |> Selection.rows columns |> assemble columns)

/// The pairs in a frame.
let ofFrame (columns: Columns) (frame: Deedle.Frame<'Row, string>) : Result<Pairs, Problem> =
    Columns.uses columns
    |> Result.bind (fun isUsed -> ofTable columns (Table.ofSomeColumns isUsed frame))

/// The pairs in a text of CSV; see `Table.ofCsv`.
let ofCsv (columns: Columns) (text: string) : Result<Pairs, Problem> =
    Table.ofCsv text |> Result.bind (ofTable columns)

/// Right-censored pairs: each member's times, and whether each is an observed event.
let ofArrays (design: Design) (first: float[] * bool[]) (second: float[] * bool[]) : Result<Pairs, Problem> =
    let columns =
        [
            for suffix, (times, events) in [ "1", first; "2", second ] do
                "time" + suffix, times
                "status" + suffix, events |> Array.map (fun isEvent -> if isEvent then 1.0 else 0.0)
        ]

    match columns |> List.map (snd >> Array.length) with
    | lengths when (List.distinct lengths).Length > 1 ->
        Error(BadInput $"""The arrays must have one length, but have {String.Join(", ", lengths)}.""")
    | _ ->
        Table.ofNumbers columns
        |> ofTable
            { Columns.defaults with
                Design = design
            }

/// A covariate is one column where the members share it, and otherwise one for each, ending in 1 and 2.
let private covariateColumns (pairs: Pairs) : (string * float[]) list =
    let named (covariates: Covariates) : (string * float[]) list =
        Array.zip covariates.Names (Array.map Array.copy covariates.Columns)
        |> List.ofArray

    let first, second = named pairs.First.Covariates, named pairs.Second.Covariates

    let suffixed (suffix: string) (other: (string * float[]) list) (name: string, values: float[]) : string * float[] =
        (if List.contains (name, values) other then
             name
         else
             name + suffix),
        values

    List.map (suffixed "1" second) first
    @ List.map (suffixed "2" first) second
    @ named pairs.Dependence
    |> List.distinctBy fst

/// One row a pair: time and status columns, or left and right for a member with intervals; entry; and the covariates
/// as the model has them, in numbers.
let toTable (pairs: Pairs) : Table =
    Table.ofNumbers
        [
            for suffix, times in [ "1", pairs.First.Times; "2", pairs.Second.Times ] do
                if times.Entry.IsSome then
                    "entry" + suffix, Array.copy times.Entry.Value

                if times.HasIntervals then
                    "left" + suffix, Array.copy times.Left
                    "right" + suffix, Array.copy times.Right
                else
                    "time" + suffix, Array.copy times.Left
                    "status" + suffix, Vectors.tabulate times.Count (fun i -> if times.IsEvent i then 1.0 else 0.0)

            yield! covariateColumns pairs
        ]

/// `toTable`, as a frame.
let toFrame (pairs: Pairs) : Deedle.Frame<int, string> = Table.toFrame (toTable pairs)
