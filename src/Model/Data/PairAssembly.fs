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

/// A member that a pair lacks, or a second time that has not started, is censored at zero.
let private unstarted (isLone: int -> bool) (observed: Observed) : Observed =
    { observed with
        Left = observed.Left |> Array.mapi (fun pair time -> if isLone pair then 0.0 else time)
        Right =
            observed.Right
            |> Array.mapi (fun pair time -> if isLone pair then infinity else time)
        Entry =
            observed.Entry
            |> Option.map (Array.mapi (fun pair time -> if isLone pair then 0.0 else time))
        ClaimsEvent = fun pair -> not (isLone pair) && observed.ClaimsEvent pair
    }

let private columnOf (table: Table) (suffix: string) (variable: Terms.Variable) : string * Column =
    let name = defaultArg (Covariates.nameIn table suffix variable) variable.Column
    name, Table.find "Correct the formula." name table

/// The tables hold the two members' rows, and then those of the first's and the second's covariates.
let private withCovariates (columns: Columns) (tables: Table[]) (suffixes: string[]) (pairs: Pairs) : Pairs =
    let source (m: int) : Covariates.Source =
        fun variable ->
            let name, column = columnOf tables[m] suffixes[m % 2] variable
            tables[m], name, column

    let formulas = Columns.formulas columns

    let build (formula: string) (m: int) : Covariates =
        let isCommon = formulas[0] = formulas[1] || m < 2

        let coding =
            Covariates.coding
                formula
                (if isCommon then
                     [ source (m - m % 2); source (m - m % 2 + 1) ]
                 else
                     [ source m ])

        (if m < 2 then
             Covariates.build
         else
             Covariates.buildWithStrata)
            coding
            (source m)

    let dependence = build formulas[2] 0

    for name, ofFirst, ofSecond in Array.zip3 dependence.Names dependence.Columns (build formulas[2] 1).Columns do
        for pair in
            Vectors.indicesWhere ofFirst.Length (fun pair -> ofFirst[pair] <> ofSecond[pair])
            |> Array.truncate 1 do
            let rows =
                tables[..1]
                |> Array.map (fun table -> string table.RowNumbers[pair])
                |> Array.distinct
                |> String.concat " and "

            Fail.badInput
                $"Row {rows}: '{name}' differs between the two members, but `Dependence` takes only covariates of the pair."

    let first, second = build formulas[0] 2, build formulas[1] 3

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

let private neededBy (table: Table) (suffix: string) (formula: string) : Column list =
    Terms.variables (Terms.parse formula) |> List.map (columnOf table suffix >> snd)

let rec private isWhole (needed: Column list) (row: int) : bool =
    match needed with
    | [] -> true
    | column :: others -> not (Cells.isMissing column row) && isWhole others row

/// The row of each member's covariates. A time of which nothing is known adds nothing to the likelihood, so its
/// covariates may be missing. It then borrows those of the last pair that has them, for use in replicates.
let private covariateRows (needed: Column list) (rows: int[]) (observed: Observed) : int[] =
    let choose (lender: int) (pair: int) : int * int =
        if isWhole needed rows[pair] then
            rows[pair], rows[pair]
        elif observed.Left[pair] = 0.0 && observed.Right[pair] = infinity then
            lender, lender
        else
            rows[pair], lender

    match Array.tryFind (isWhole needed) rows with
    | Some lender when not (Array.forall (isWhole needed) rows) ->
        Array.mapFold choose lender [| 0 .. rows.Length - 1 |] |> fst
    | _ -> rows

/// For each pair, the member that it lacks, for want of a row or of a value, or else −1.
let private absentMembers (paired: Paired) (isLone: int -> bool) (isLacking: int -> int -> bool) : int[] =
    Array.init paired.FirstRows.Length (fun pair ->
        if isLone pair then
            Vectors.oneIf (paired.IsFirst paired.FirstRows[pair])
        elif isLacking 0 pair = isLacking 1 pair then
            -1
        else
            Vectors.oneIf (isLacking 1 pair))

let private timesOf (zeroTimes: ZeroTimes) (kept: int[]) (observed: Observed) : Times =
    let ends = byPair kept observed

    match zeroTimes with
    | ZeroTimes.Replace time ->
        for pair in Vectors.indicesWhere kept.Length (fun pair -> ends.Right[pair] = 0.0) do
            ends.Left[pair] <- time
            ends.Right[pair] <- time
    | _ -> ()

    Times(ends.Left, ends.Right, ends.Entry |> Option.filter (Array.exists (fun entry -> entry > 0.0)))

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

    let formulas = Columns.formulas columns
    let needed = Array.init 2 (fun m -> neededBy table suffixes[m] formulas[m])

    let ofDependence =
        suffixes |> Array.map (fun suffix -> neededBy table suffix formulas[2])

    let given = [| byPair rows[0] observed[0]; byPair rows[1] (Array.last observed) |]

    let absent =
        if columns.Singletons = Some Singletons.Keep then
            Some(
                absentMembers paired isLone (fun m pair ->
                    Double.IsNaN given[m].Left[pair] || not (isWhole needed[m] rows[m].[pair]))
            )
        else
            None

    let members =
        match absent with
        | Some lacking -> given |> Array.mapi (fun m -> unstarted (fun pair -> lacking[pair] = m))
        | None when rules.IsSuccessive -> [| given[0]; unstarted isLone given[1] |]
        | None -> given

    let describe (pairs: int seq) : string =
        $"{paired.Noun} {Text.some (Seq.map paired.Label pairs)}"

    rules.Settle describe members[0] members[1]

    // The two members' rows, and then those of their covariates.
    let sources =
        Array.init 2 (fun m ->
            if absent.IsSome || (rules.IsSuccessive && m = 1) then
                covariateRows needed[m] rows[m] members[m]
            else
                rows[m])
        |> Array.append rows

    let isUsable (m: int) (pair: int) : bool =
        not (Double.IsNaN members[m].Left[pair])
        && isWhole needed[m] sources[2 + m].[pair]
        && isWhole ofDependence[m] rows[m].[pair]

    let isIncomplete (pair: int) : bool =
        not (isUsable 0 pair && isUsable 1 pair)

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
        sources
        |> Array.map (fun source -> kept |> Array.map (fun pair -> source[pair]))

    let having (m: int) : int[] =
        kept
        |> Array.filter (fun pair ->
            absent
            |> Option.fold (fun _ lacking -> lacking[pair] <> m) (m = 0 || not (isLone pair)))
        |> Array.map (Array.get rows[m])

    let names = memberNames columns table (Array.init 2 having) members

    let lone =
        absent
        |> Option.fold (fun _ lacking -> kept |> Array.filter (fun pair -> lacking[pair] >= 0)) [||]

    let notes =
        [
            yield! table.Warnings
            yield! observed |> Seq.collect _.Warnings
            yield! paired.Warnings
            yield! Members.warnings columns table keptRows (times[0].Left, times[1].Left)
            if lone.Length > 0 then
                $"""Kept {Text.count lone.Length "member"} without a partner, each counted as a pair whose other time is censored: {describe lone}."""
            if columns.Member.IsNone && Array.exists isLone lone then
                "Each lone row is taken as a first member. If the two margins differ, set `Member` to the column that tells them apart."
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
        Absent =
            if lone.Length > 0 then
                Some(Array.map (Array.get absent.Value) kept)
            else
                None
        Notes = notes
    }
    |> if Columns.formulas columns |> Array.forall String.IsNullOrEmpty then
           id
       else
           withCovariates columns (keptRows |> Array.map (fun source -> Table.take source table)) suffixes
    |> UnitWeights.apply columns table keptRows[0]
