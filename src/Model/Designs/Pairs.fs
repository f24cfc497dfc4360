/// Pairs from frames, tables and arrays.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Pairs

open System

/// The pairs in a table.
let ofTable (columns: Columns) (table: Table) : Result<Pairs, Problem> =
    Fail.catch (fun () ->
        PairAssembly.checkLayout columns
        table |> Selection.rows columns |> Designs.read columns)

/// The pairs in a frame. Scores and residuals keep its row keys, or with an `Id` the ids.
let ofFrame (columns: Columns) (frame: Deedle.Frame<'Row, string>) : Result<Pairs, Problem> =
    let rows = frame.RowIndex

    let inFrame (key: UnitKey) : UnitKey =
        match key with
        | UnitKey.Row(:? int as number) -> UnitKey.Row(rows.KeyAt(rows.AddressAt(int64 (number - 1))))
        | _ -> key

    Columns.uses columns
    |> Result.bind (fun isUsed -> ofTable columns (Table.ofSomeColumns isUsed frame))
    |> Result.map (fun pairs ->
        { pairs with
            Key = pairs.Key >> inFrame
        })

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
