namespace Copula.Model

open System.Collections.Generic
open System.Globalization

/// The independent units of several samples. Units of one key are one unit.
module internal Units =
    /// A resample repeats its units, and is numbered afresh.
    let ofPairs (pairs: Pairs) : UnitKey[] =
        let keys = Array.init pairs.Count pairs.Key

        if HashSet(keys).Count = keys.Length then
            keys
        else
            Array.init keys.Length (fun i -> UnitKey.Row(i + 1))

    /// The distinct keys, and the place among them of each sample's units.
    let merge (samples: UnitKey[] list) : UnitKey[] * int[] list =
        let keys = Array.distinct (Array.concat samples)

        if keys |> Array.exists _.IsId && keys |> Array.exists _.IsRow then
            Fail.badInput
                "Some of the parts know their units by an id and others by their rows, so it cannot be told which are the same. Give each an `Id`."

        let places = keys |> Seq.mapi (fun place key -> key, place) |> dict
        keys, samples |> List.map (Array.map (fun key -> places[key]))

    /// One row a unit. Ids are integers if they all can be, and else text.
    let frame (keys: UnitKey[]) (columns: (string * float[]) seq) : Deedle.Frame<obj, string> =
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

        Frames.keyed
            (if integers.Length = keys.Length then
                 integers
             else
                 Array.map asText keys)
            columns
