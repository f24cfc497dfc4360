/// Pairs from frames, tables and arrays.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Pairs

open System

let private rekeyed (change: int -> obj) (pairs: Pairs) : Pairs =
    let key (unit: int) : UnitKey =
        match pairs.Key unit with
        | UnitKey.Row(:? int as row) -> UnitKey.Row(change row)
        | other -> other

    { pairs with Key = key }

/// The pairs in a table. Without an `Id`, scores and residuals key its rows from 0, as `Table.toFrame` does.
let ofTable (columns: Columns) (table: Table) : Result<Pairs, Problem> =
    let numbers = table.RowNumbers
    let places = lazy (numbers |> Seq.mapi (fun place number -> number, place) |> dict)

    Fail.catch (fun () ->
        PairAssembly.checkLayout columns

        table
        |> Selection.rows columns
        |> UnitWeights.rows columns
        |> Designs.read columns
        |> rekeyed (fun number -> box places.Value[number]))

/// The pairs in a frame. Scores and residuals keep its row keys, or with an `Id` the ids.
let ofFrame (columns: Columns) (frame: Deedle.Frame<'Row, string>) : Result<Pairs, Problem> =
    let rows = frame.RowIndex

    Columns.uses columns
    |> Result.bind (fun isUsed -> ofTable columns (Table.ofSomeColumns isUsed frame))
    |> Result.map (rekeyed (int64 >> rows.AddressAt >> rows.KeyAt >> box))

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

/// A formula's numeric columns, and the number of each row's stratum, counted from 1.
let private named (covariates: Covariates) : (string * float[]) list =
    [
        yield! Array.zip covariates.Names (Array.map Array.copy covariates.Columns)
        for strata in Option.toList covariates.Strata -> "stratum", strata.Of |> Array.map (fun own -> float (own + 1))
    ]

/// A covariate is one column where the members share it, and otherwise one for each, ending in 1 and 2.
let private covariateColumns (pairs: Pairs) : (string * float[]) list =
    let first, second = named pairs.First.Covariates, named pairs.Second.Covariates

    let suffixed (suffix: string) (other: (string * float[]) list) (name: string, values: float[]) : string * float[] =
        (if pairs.Members.Length = 1 || List.contains (name, values) other then
             name
         else
             name + suffix),
        values

    List.map (suffixed "1" second) first
    @ List.map (suffixed "2" first) second
    @ named (pairs.Dependence.Take(pairs.UnitOfMembers()))
    |> List.distinctBy fst

/// One row a pair: time and status columns, or left and right for a member with intervals; entry; the covariates
/// as the model has them, in numbers; and any weight. Clusters have one row a member, with id and member counted from 1.
let toTable (pairs: Pairs) : Table =
    let units = pairs.UnitOfMembers()

    Table.ofNumbers
        [
            for starts in Option.toList pairs.ClusterStarts do
                "id", units |> Array.map (fun unit -> float (unit + 1))
                "member", units |> Array.mapi (fun row unit -> float (row - starts[unit] + 1))

            for m, one in Array.indexed pairs.Members do
                let suffix, times =
                    (if pairs.Members.Length = 1 then "" else string (m + 1)), one.Times

                let column (name: string) (value: int -> float) : string * float[] =
                    name + suffix,
                    Vectors.tabulate times.Count (fun i ->
                        if pairs.Absent.IsSome && pairs.Absent.Value[i] = m then
                            nan
                        else
                            value i)

                if times.Entry.IsSome then
                    column "entry" (Array.get times.Entry.Value)

                if times.HasIntervals then
                    column "left" (Array.get times.Left)
                    column "right" (Array.get times.Right)
                else
                    column "time" (Array.get times.Left)
                    column "status" (fun i -> if times.IsEvent i then 1.0 else 0.0)

            yield! covariateColumns pairs
            for weights in Option.toList pairs.Weights do
                "weight", Vectors.gather units weights
        ]

/// `toTable`, as a frame.
let toFrame (pairs: Pairs) : Deedle.Frame<int, string> = Table.toFrame (toTable pairs)
