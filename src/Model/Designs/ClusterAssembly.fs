/// From the rows of a table to clusters, for any design with any number of times to an id.
module internal Copula.Model.ClusterAssembly

open System
open Copula.Model.Observations

/// The most members that a cluster may have. The work for one grows with the square of its events.
let largest: int = 1000

/// What a design says of its rows.
[<NoEquality; NoComparison>]
type RowRules =
    {
        /// Reads each row's time.
        Times: Columns -> Table -> Observed
        /// Puts one id's rows in order and checks them. It is given the id.
        Settle: Columns -> Table -> Observed -> string -> int[] -> int[]
        /// Whether a row with a missing value takes the rest of its id with it.
        IsWhole: bool
        /// What the user should know of the times, once they are read. It is given each id's rows, in order.
        Doubts: Columns -> Table -> int[][] -> Pairs -> string list
    }

/// The table holds the members' rows, cluster after cluster.
let private withCovariates (columns: Columns) (table: Table) (clusters: Pairs) : Pairs =
    let source (variable: Terms.Variable) : Table * string * Column =
        table, variable.Column, Table.find "Correct the formula." variable.Column table

    let coding (formula: string option) : Coding =
        Covariates.coding (defaultArg formula "") [ source ]

    let covariates = Covariates.buildWithStrata (coding columns.Covariates) source
    let dependence = Covariates.build (coding columns.Dependence) source
    let starts, clusterOf = clusters.ClusterStarts.Value, clusters.UnitOfMembers()

    for column in dependence.Columns do
        for i in Vectors.indicesWhere column.Length (fun i -> column[i] <> column[starts[clusterOf[i]]]) do
            let _, name, _ =
                Terms.variables (Terms.parse dependence.Coding.Formula)
                |> List.map source
                |> List.find (fun (_, _, cells) -> Cells.text cells i <> Cells.text cells starts[clusterOf[i]])

            Fail.badInput
                $"Rows {table.RowNumbers[starts[clusterOf[i]]]} and {table.RowNumbers[i]}: '{name}' differs within {clusters.Describe [ clusterOf[i] ]}, but `Dependence` takes only covariates of the whole cluster."

    { clusters.WithMembers(
          { clusters.First with
              Covariates = covariates
          },
          starts
      ) with
        Dependence = dependence.Take starts[.. starts.Length - 2]
        Notes =
            clusters.Notes
            @ List.distinct (List.collect Covariates.doubtfulLevels [ covariates.Coding; dependence.Coding ])
    }

let private timesOf (zeroTimes: ZeroTimes) (rows: int[]) (observed: Observed) : Times =
    let left, right =
        Vectors.gather rows observed.Left, Vectors.gather rows observed.Right

    match zeroTimes with
    | ZeroTimes.Replace time ->
        for i in Vectors.indicesWhere rows.Length (fun i -> right[i] = 0.0) do
            left[i] <- time
            right[i] <- time
    | _ -> ()

    NearTies.merge [| left; right |]
    Times(left, right, None)

let read (scheme: Scheme) (rules: RowRules) (columns: Columns) (table: Table) : Pairs =
    let design = $"`Design = {scheme.Name}`"

    Require.none
        [
            columns.Id.IsNone,
            $"{design} takes one row a member. Set `Id` to the column that says which rows belong together."
            columns.Covariates1.IsSome || columns.Covariates2.IsSome,
            $"With {design} all members share one margin. Use `Covariates`."
            columns.First.IsSome,
            $"`First` and `Second` choose the two members of a pair, so they do not go with {design}."
            columns.Left.IsSome || columns.Right.IsSome || columns.Entry.IsSome,
            $"{design} takes exact or right-censored times, without `Left`, `Right` or `Entry`."
        ]

    let ids = Table.find "Correct `Id`." columns.Id.Value table
    let observed = rules.Times columns table

    let needed =
        [|
            for formula in Columns.formulas columns do
                for variable in Terms.variables (Terms.parse formula) ->
                    Table.find "Correct the formula." variable.Column table
        |]

    let isIncomplete (row: int) : bool =
        Double.IsNaN observed.Left[row]
        || (needed.Length > 0
            && needed |> Array.exists (fun column -> Cells.isMissing column row))

    let isZero (row: int) : bool =
        observed.Right[row] = 0.0 && not (isIncomplete row)

    let withoutZeros: int[] -> int[] =
        if columns.ZeroTimes = ZeroTimes.Drop then
            Array.filter (isZero >> not)
        else
            id

    let group, settle =
        Pairing.groups (Cells.isMissing ids >> not) ids, rules.Settle columns table observed

    let usable =
        Sorting.groups (Array.max group + 1) group
        |> Array.map (fun rows ->
            if not (Array.exists isIncomplete rows) then rows
            elif rules.IsWhole then [||]
            else Array.filter (isIncomplete >> not) rows)

    let fewest = if columns.Singletons = Some Singletons.Drop then 2 else 1
    let label (rows: int[]) : string = Cells.excerpt ids rows[0]

    // The order is settled, and gaps are looked for, while the rows at time zero are still there.
    let ordered =
        usable
        |> Array.filter (fun rows -> (withoutZeros rows).Length >= fewest)
        |> Array.map (fun rows -> settle (label rows) rows)

    let kept = Array.map withoutZeros ordered

    for rows in kept |> Array.filter (fun rows -> rows.Length > largest) do
        Fail.badInput
            $"Id {label rows} has {rows.Length} rows, and the most that one id may have is {largest}. Check that `Id` names the right column, or use a random {largest} of its rows."

    if kept |> Array.forall (fun rows -> rows.Length < 2) then
        Fail.badInput
            $"There are no clusters: no value of '{columns.Id.Value}' is on two rows that have all their values."

    let rows = Array.concat kept
    let leftOut = if rules.IsWhole then "the ids of " else ""

    let about (isWanted: int -> bool) (sentence: string -> string) : string list =
        match Vectors.indicesWhere group.Length isWanted with
        | [||] -> []
        | some ->
            [
                $"""{sentence (Text.count some.Length "row")}: row {Table.listRows some table}."""
            ]

    let notes =
        [
            yield! table.Warnings @ observed.Warnings
            yield! about (fun row -> group[row] < 0) (fun some -> $"Left out {some} with a missing id")
            yield!
                about (fun row -> group[row] >= 0 && isIncomplete row) (fun some ->
                    $"Left out {leftOut}{some} with a missing value")
            match columns.ZeroTimes with
            | ZeroTimes.Drop -> yield! about isZero (fun some -> $"Left out {some} with an event at time zero")
            | ZeroTimes.Replace time ->
                yield! about isZero (fun some -> $"Moved events at time zero to {Text.number time} in {some}")
            | ZeroTimes.Keep -> ()
            match
                usable
                |> Array.map withoutZeros
                |> Array.filter (fun rows -> rows.Length > 0 && rows.Length < fewest)
            with
            | [||] -> ()
            | lone ->
                $"""Left out {Text.count lone.Length "member"} without a partner: id {Text.some (Seq.map label lone)}."""
        ]

    let firstRows = Array.map Array.head kept

    let plain =
        { Pairs.OfClusters(scheme, observed.Name, timesOf columns.ZeroTimes rows observed, Array.map Array.length kept) with
            Describe = fun some -> $"id {Text.some (some |> Seq.map (fun i -> Cells.excerpt ids firstRows[i]))}"
            Key = fun i -> UnitKey.Id(Cells.text ids firstRows[i])
        }

    { plain with
        Notes = notes @ rules.Doubts columns table ordered plain
    }
    |> (if needed.Length = 0 then
            id
        else
            withCovariates columns (Table.take rows table))
    |> UnitWeights.apply columns table firstRows
