namespace Copula.Model

open System
open System.Text.Json

/// A value in a saved fit, with its path for messages. Every way to read it fails if it is of another kind.
[<Sealed>]
type internal JsonField(path: string, element: JsonElement) =
    member _.Damaged(fault: string) : 'T =
        Fail.badInput $"The saved fit is damaged: {path} {fault}. Save it again with 'copula fit --json'."

    member this.Require(holds: bool, fault: string) : unit =
        if not holds then
            this.Damaged fault

    member _.IsNull: bool = element.ValueKind = JsonValueKind.Null

    member private _.Below(name: string) : string =
        if path = "" then name else $"{path}.{name}"

    member this.Fields: (string * JsonField) list =
        this.Require(element.ValueKind = JsonValueKind.Object, "must be an object")

        [
            for property in element.EnumerateObject() ->
                property.Name, JsonField(this.Below property.Name, property.Value)
        ]

    member this.TryGet(name: string) : JsonField option =
        this.Fields |> List.tryFind (fst >> (=) name) |> Option.map snd

    member this.Item
        with get (name: string): JsonField =
            this.TryGet name
            |> Option.defaultWith (fun () -> JsonField(this.Below name, element).Damaged "is missing")

    member this.Items: JsonField[] =
        this.Require(element.ValueKind = JsonValueKind.Array, "must be a list")

        element.EnumerateArray()
        |> Seq.mapi (fun k item -> JsonField($"{path}[{k}]", item))
        |> Array.ofSeq

    /// The items, of which there must be this many.
    member this.Exactly(count: int) : JsonField[] =
        let items = this.Items
        this.Require(items.Length = count, $"""must have {Text.count count "item"}, not {items.Length}""")
        items

    member this.Text: string =
        this.Require(element.ValueKind = JsonValueKind.String, "must be text")
        element.GetString()

    member this.Flag: bool =
        this.Require(
            element.ValueKind = JsonValueKind.True
            || element.ValueKind = JsonValueKind.False,
            "must be true or false"
        )

        element.GetBoolean()

    member this.Number: float =
        this.Require(
            element.ValueKind = JsonValueKind.Number && Double.IsFinite(element.GetDouble()),
            "must be a number"
        )

        element.GetDouble()

    member this.Time: float =
        this.Require(this.Number >= 0.0, "cannot be negative")
        this.Number

    member this.Optional(read: JsonField -> 'T) : 'T option =
        if this.IsNull then None else Some(read this)

    member this.Choice(choices: (string * 'T) list) : 'T =
        match choices |> List.tryFind (fst >> (=) this.Text) with
        | Some(_, value) -> value
        | None -> this.Damaged $"""must be one of {choices |> List.map fst |> String.concat ", "}"""
