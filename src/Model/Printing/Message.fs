/// A message names an option by its field in backticks, with or without a value. A front end can spell that its own way.
module Copula.Model.Message

open System
open System.Text.RegularExpressions

let private reference = @"`(?<field>[A-Z]\w*)(?: = (?<value>[^`]*))?`"
let private quotation = @"(?<!\w)'[^']*'"

/// The message with each option as `spelling` writes it, given the field and the value or "". A null leaves it as it
/// is. The user's text stays too: what stands in single quotes, and each of `names`.
let spell (spelling: Func<string, string, string>) (names: string seq) (message: string) : string =
    let respell (part: Match) : string =
        match part.Groups["field"] with
        | field when field.Success ->
            defaultArg (Option.ofObj (spelling.Invoke(field.Value, part.Groups["value"].Value))) part.Value
        | _ -> part.Value

    if message.Contains '`' then
        let lookalikes = names |> Seq.filter (fun name -> Regex.IsMatch(name, reference))

        Regex.Replace(
            message,
            String.concat "|" [ yield! Seq.map Regex.Escape lookalikes; quotation; reference ],
            respell
        )
    else
        message
