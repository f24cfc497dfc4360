namespace Copula.Model

open System.Collections.Generic
open System.Globalization

/// A frame's cell that says which unit its row belongs to, where the row's key cannot. Its column is known by this type.
[<RequireQualifiedAccess; NoComparison>]
type internal UnitCell =
    {
        Key: UnitKey
    }

    override this.ToString() : string =
        match this.Key with
        | UnitKey.Row row -> string row
        | UnitKey.Id text -> text

/// The independent units of several samples. Units of one key are one unit.
module internal Units =
    /// Counts and resamples repeat a unit. Each further copy is a unit of its own, as "17 (2)". A simulated cluster
    /// has no row, and is known by the id that its table gives it.
    let ofPairs (pairs: Pairs) : UnitKey[] =
        let copies = Dictionary<UnitKey, int>()

        Array.init pairs.Count (fun i ->
            let key =
                match pairs.Key i with
                | UnitKey.Row(:? int as place) when pairs.ClusterStarts.IsSome -> UnitKey.Id(string (place + 1))
                | key -> key

            copies[key] <- copies.GetValueOrDefault key + 1

            match key, copies[key] with
            | _, 1 -> key
            | UnitKey.Row row, copy -> UnitKey.Row $"{row} ({copy})"
            | UnitKey.Id text, copy -> UnitKey.Id $"{text} ({copy})")

    /// The unit of each row: that which `Pairs.toFrame` recorded, or else the row's key.
    let ofFrame (frame: Deedle.Frame<'Row, string>) : UnitKey[] =
        let isOfUnits (_: string, kind: System.Type) : bool = kind = typeof<UnitCell>

        match Seq.zip frame.ColumnKeys frame.ColumnTypes |> Seq.tryFind isOfUnits with
        | None -> [| for key in frame.RowKeys -> UnitKey.Row key |]
        | Some(name, _) ->
            [|
                for row, cell in Deedle.Series.observationsAll (frame.GetColumn<UnitCell> name) ->
                    match cell with
                    | Some unit -> unit.Key
                    | None -> Fail.badInput $"Row {row} has no value of '{name}'."
            |]

    /// The same where a column of ids tells the units.
    let ofIds (id: string) (frame: Deedle.Frame<'Row, string>) : UnitKey[] =
        let ids =
            Table.ofSomeColumns (Table.sameName id) frame |> Table.find "Correct `Id`." id

        Array.init frame.RowCount (fun row ->
            if Cells.isMissing ids row then
                Fail.badInput $"Row {frame.GetRowKeyAt row} has no value of '{id}'."

            UnitKey.Id(Cells.text ids row))

    /// The place of each key, as many times as its unit is drawn.
    let repeated (counts: UnitKey -> int) (keys: UnitKey[]) : int[] =
        keys
        |> Array.mapi (fun place key -> Array.create (counts key) place)
        |> Array.concat

    /// The names of the units that have a second copy.
    let private copied (keys: UnitKey[]) : string[] =
        let second = " (2)"

        keys
        |> Array.choose (function
            | UnitKey.Id text
            | UnitKey.Row(:? string as text) when text.EndsWith(second, System.StringComparison.Ordinal) ->
                Some(text.Remove(text.Length - second.Length))
            | _ -> None)

    /// Refuses samples in which one unit could have two keys, since a sandwich would take it for two units.
    let requireComparable (samples: UnitKey[] list) : unit =
        let kinds (keys: UnitKey[]) : Set<string> =
            keys
            |> Seq.map (function
                | UnitKey.Row row -> row.GetType().Name
                | UnitKey.Id _ -> "")
            |> Seq.distinct
            |> set

        let twice = HashSet(Seq.collect copied samples)

        let lacksCopies (keys: UnitKey[]) : bool =
            Array.isEmpty (copied keys)
            && keys |> Array.exists (fun key -> twice.Contains(string { UnitCell.Key = key }))

        let refuse (cause: string) : unit =
            Fail.badInput
                $"{cause}, so it cannot be told which are the same. Give each an `Id`, or take the rows from the pairs' frame and keep its column 'unit'."

        if
            List.exists (Array.exists (fun (key: UnitKey) -> key.IsId)) samples
            && List.exists (Array.exists (fun (key: UnitKey) -> key.IsRow)) samples
        then
            refuse "Some of the parts know their units by an id and others by their rows"
        elif twice.Count > 0 && List.exists lacksCopies samples then
            Fail.badInput
                "`Counts` repeats the units in some of the parts and not in others. Take the rows from the pairs' frame and keep its column 'unit'."
        elif (samples |> List.distinctBy kinds).Length > 1 then
            refuse "The parts have row keys of different kinds"

    /// The distinct keys, and the place among them of each sample's units.
    let merge (samples: UnitKey[] list) : UnitKey[] * int[] list =
        let keys = Array.distinct (Array.concat samples)
        let places = keys |> Seq.mapi (fun place key -> key, place) |> dict
        keys, samples |> List.map (Array.map (fun key -> places[key]))

    /// The keys as a user sees them. Ids are integers if they all can be, and else text.
    let shown (keys: UnitKey[]) : obj[] =
        let asInteger (key: UnitKey) : obj option =
            match key with
            | UnitKey.Row row -> Some row
            | UnitKey.Id text ->
                match System.Int32.TryParse(text, CultureInfo.InvariantCulture) with
                | true, number when string number = text -> Some(box number)
                | _ -> None

        let asText (key: UnitKey) : obj =
            match key with
            | UnitKey.Row row -> row
            | UnitKey.Id text -> text

        let integers = Array.choose asInteger keys

        if integers.Length = keys.Length then
            integers
        else
            Array.map asText keys

    /// One row a unit.
    let frame (keys: UnitKey[]) (columns: (string * float[]) seq) : Deedle.Frame<obj, string> =
        Frames.keyed (shown keys) columns
