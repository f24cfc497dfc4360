/// From the rows of a table to pairs, for any design of two times.
module internal Copula.Model.PairAssembly

open System
open Copula.Model.Observations
open Copula.Model.Pairing

/// What a design says of its rows.
[<NoEquality; NoComparison>]
type RowRules =
    {
        /// Whether the second time starts at the first event, so that a first row without a second is a whole record.
        IsSuccessive: bool
        /// Checks the two members' times, and may change them in place. It is given a way to name pairs.
        Settle: (int seq -> string) -> Observed -> Observed -> unit
    }

let sideBySide: RowRules =
    {
        IsSuccessive = false
        Settle = fun _ _ _ -> ()
    }

let checkLayout (columns: Columns) : unit =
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

/// The second member of a pair with only a first row has not started: it is censored at zero.
let private unstarted (isLone: int -> bool) (observed: Observed) : Observed =
    { observed with
        Left = observed.Left |> Array.mapi (fun pair time -> if isLone pair then 0.0 else time)
        Right =
            observed.Right
            |> Array.mapi (fun pair time -> if isLone pair then infinity else time)
        ClaimsEvent = fun pair -> not (isLone pair) && observed.ClaimsEvent pair
    }

let private columnOf (table: Table) (suffix: string) (variable: Terms.Variable) : string * Column =
    let name = defaultArg (Covariates.nameIn table suffix variable) variable.Column
    name, Table.find "Correct the formula." name table

/// The tables hold the two members' rows, and then those of the second's covariates.
let private withCovariates (columns: Columns) (tables: Table[]) (suffixes: string[]) (pairs: Pairs) : Pairs =
    let source (m: int) : Covariates.Source =
        fun variable ->
            let name, column = columnOf tables[m] suffixes[min m 1] variable
            tables[m], name, column

    let formulas = Columns.formulas columns

    let build (formula: string) (m: int) : Covariates =
        let isCommon = formulas[0] = formulas[1] || formula = formulas[2]

        Covariates.build
            (Covariates.coding
                formula
                (if isCommon then
                     [ source 0; source (if formula = formulas[2] then 1 else 2) ]
                 else
                     [ source m ]))
            (source m)

    let dependence = build formulas[2] 0

    for name, own, other in Array.zip3 dependence.Names dependence.Columns (build formulas[2] 1).Columns do
        for pair in
            Vectors.indicesWhere own.Length (fun pair -> own[pair] <> other[pair])
            |> Array.truncate 1 do
            let rows =
                tables[..1]
                |> Array.map (fun table -> string table.RowNumbers[pair])
                |> Array.distinct
                |> String.concat " and "

            Fail.badInput
                $"Row {rows}: '{name}' differs between the two members, but `Dependence` takes only covariates of the pair."

    let first, second = build formulas[0] 0, build formulas[1] 2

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

/// The row of each second member's covariates. A time that never started adds nothing to the likelihood, so its
/// covariates may be missing. It then borrows those of the last pair that has them, for use in replicates.
let private secondCovariateRows
    (columns: Columns)
    (table: Table)
    (suffix: string)
    (rows: int[])
    (second: Observed)
    : int[] =
    let needed =
        Terms.variables (Terms.parse (Columns.formulas columns).[1])
        |> List.map (columnOf table suffix >> snd)

    let isWhole (row: int) : bool =
        needed |> List.forall (fun column -> not (Cells.isMissing column row))

    let choose (lender: int) (pair: int) : int * int =
        if isWhole rows[pair] then
            rows[pair], rows[pair]
        elif second.Left[pair] = 0.0 && second.Right[pair] = infinity then
            lender, lender
        else
            rows[pair], lender

    match Array.tryFind isWhole rows with
    | Some lender -> Array.mapFold choose lender [| 0 .. rows.Length - 1 |] |> fst
    | None -> rows

/// Whether a pair lacks a value that is in use. The rows are the two members', and then those of the second's covariates.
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
                for own, formula in [ rows[2 * m], formulas[m]; rows[m], formulas[2] ] do
                    for variable in Terms.variables (Terms.parse formula) do
                        own, snd (columnOf table suffixes[m] variable)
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

let read (scheme: Scheme) (rules: RowRules) (columns: Columns) (table: Table) : Pairs =
    let paired =
        match columns.Id with
        | Some name -> byId rules.IsSuccessive columns name table
        | None -> oneRowEach table

    let suffixes = if columns.Id.IsSome then [| ""; "" |] else [| "1"; "2" |]

    let observed =
        Array.distinct suffixes
        |> Array.map (fun suffix ->
            Observations.read table columns rules.IsSuccessive (Columns.ofMember suffix columns))

    let rows = [| paired.FirstRows; paired.SecondRows |]

    let isLone (pair: int) : bool =
        columns.Id.IsSome && rows[0][pair] = rows[1][pair]

    let members =
        [|
            byPair rows[0] observed[0]
            byPair rows[1] (Array.last observed)
            |> if rules.IsSuccessive then unstarted isLone else id
        |]

    let describe (pairs: int seq) : string =
        $"{paired.Noun} {Text.some (Seq.map paired.Label pairs)}"

    rules.Settle describe members[0] members[1]

    let sources =
        Array.append
            rows
            [|
                (if rules.IsSuccessive then
                     secondCovariateRows columns table suffixes[1] rows[1] members[1]
                 else
                     rows[1])
            |]

    let isIncomplete = incompleteness columns table suffixes sources members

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
        sources |> Array.map (fun own -> kept |> Array.map (fun pair -> own[pair]))

    let names =
        memberNames
            columns
            table
            [|
                keptRows[0]
                kept |> Array.filter (isLone >> not) |> Array.map (Array.get rows[1])
            |]
            members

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

    let plain = Pairs.Of(scheme, times[0], times[1])

    { plain with
        First = { plain.First with Name = names[0] }
        Second = { plain.Second with Name = names[1] }
        Describe = Seq.map (fun pair -> kept[pair]) >> describe
        Key =
            fun pair ->
                if columns.Id.IsSome then
                    UnitKey.Id(paired.Label kept[pair])
                else
                    UnitKey.Row table.RowNumbers[keptRows[0][pair]]
        Notes = notes
    }
    |> if Columns.formulas columns |> Array.forall String.IsNullOrEmpty then
           id
       else
           withCovariates columns (keptRows |> Array.map (fun own -> Table.take own table)) suffixes
