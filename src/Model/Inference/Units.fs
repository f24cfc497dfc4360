namespace Copula.Model

open System.Collections.Generic
open System.Globalization

/// The independent units of several samples. Units of one key are one unit.
module internal Units =
    /// Counts and resamples repeat a unit. Each further copy is a unit of its own, as "17 (2)".
    let ofPairs (pairs: Pairs) : UnitKey[] =
        let copies = Dictionary<UnitKey, int>()

        Array.init pairs.Count (fun i ->
            let key = pairs.Key i
            copies[key] <- copies.GetValueOrDefault key + 1

            match key, copies[key] with
            | _, 1 -> key
            | UnitKey.Row row, copy -> UnitKey.Row $"{row} ({copy})"
            | UnitKey.Id text, copy -> UnitKey.Id $"{text} ({copy})")

    /// The place of each key, as many times as its unit is drawn.
    let repeated (counts: UnitKey -> int) (keys: UnitKey[]) : int[] =
        keys |> Array.mapi (fun place key -> Array.create (counts key) place) |> Array.concat

    /// The distinct keys, and the place among them of each sample's units.
    let merge (samples: UnitKey[] list) : UnitKey[] * int[] list =
        let keys = Array.distinct (Array.concat samples)

        if keys |> Array.exists _.IsId && keys |> Array.exists _.IsRow then
            Fail.badInput
                "Some of the parts know their units by an id and others by their rows, so it cannot be told which are the same. Give each an `Id`."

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
