/// Pairs from frames, tables and arrays.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Pairs

open System

let private rekeyed (change: int -> UnitKey) (pairs: Pairs) : Pairs =
    let key (unit: int) : UnitKey =
        match pairs.Key unit with
        | UnitKey.Row(:? int as row) -> change row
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
        |> rekeyed (fun number -> UnitKey.Row places.Value[number]))

/// The pairs in a frame. Scores and residuals keep its row keys, or with an `Id` the ids.
let ofFrame (columns: Columns) (frame: Deedle.Frame<'Row, string>) : Result<Pairs, Problem> =
    Columns.uses columns
    |> Result.bind (fun isUsed -> ofTable columns (Table.ofSomeColumns isUsed frame))
    |> Result.bind (fun pairs -> Fail.catch (fun () -> rekeyed (Array.get (Units.ofFrame frame)) pairs))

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
        for strata in Option.toList covariates.Strata ->
            "stratum", strata.Of |> Array.map (fun stratum -> float (stratum + 1))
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

let private numberColumns (pairs: Pairs) : (string * float[]) list =
    let units = pairs.UnitOfMembers()

    [
        for starts in Option.toList pairs.ClusterStarts do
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

                column "status" (fun i ->
                    float (Vectors.oneIf (times.IsEvent i || (pairs.IsWrittenComposite && Wedge.endsAtSecond pairs i))))

        yield! covariateColumns pairs
        for weights in Option.toList pairs.Weights do
            "weight", Vectors.gather units weights
    ]

/// One row a pair: time and status columns, or left and right for a member with intervals; entry; the covariates
/// as the model has them, in numbers; and any weight. Clusters have one row a member, with id and member counted from 1.
let toTable (pairs: Pairs) : Table =
    Table.ofNumbers
        [
            if pairs.ClusterStarts.IsSome then
                "id", pairs.UnitOfMembers() |> Array.map (fun unit -> float (unit + 1))
            yield! numberColumns pairs
        ]

/// The columns of `toTable`, in a frame whose rows know their units, so that it can be stacked with the pairs'
/// likelihood. A pair keeps its integer row key. Otherwise the rows are keyed from 0, and a last column, unit, tells
/// which pair or cluster each belongs to. Ids are kept in the column id.
let toFrame (pairs: Pairs) : Deedle.Frame<int, string> =
    let units = pairs.UnitOfMembers() |> Array.map (Array.get (Units.ofPairs pairs))

    let kept =
        units
        |> Array.choose (function
            | UnitKey.Row(:? int as row) -> Some row
            | _ -> None)

    let keepsKeys = kept.Length = units.Length
    let rows = if keepsKeys then kept else Array.init units.Length id
    let series (values: 'T[]) : Deedle.ISeries<int> = Deedle.Series(rows, values)
    let numbers = numberColumns pairs

    let ids () : Deedle.ISeries<int> =
        match Units.shown units with
        | shown when (shown[0] :? int) -> series (shown |> Array.map (unbox<int> >> float))
        | shown -> series (Array.map string shown)

    let rec unused (name: string) : string =
        if List.exists (fst >> Table.sameName name) numbers then
            unused (name + "_")
        else
            name

    let names, columns =
        Array.unzip
            [|
                if units |> Array.exists _.IsId then
                    unused "id", ids ()
                for name, values in numbers do
                    name, series values
                if not keepsKeys then
                    unused "unit", series [| for key in units -> { UnitCell.Key = key } |]
            |]

    ShownFrame(names, columns)
