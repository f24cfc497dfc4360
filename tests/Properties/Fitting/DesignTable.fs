/// The manual's table of options is the one that the designs declare.
module Copula.Properties.DesignTable

open System
open System.IO
open System.Text.RegularExpressions
open Xunit
open Copula.Model

let private flag (field: string) (value: string) : string =
    let name = Regex.Replace(field, "(?<=.)[A-Z]", "-$0").ToLowerInvariant()
    "`" + $"--{name} {value}".TrimEnd() + "`"

let private row (cells: string list) : string = "| " + String.concat " | " cells + " |"

let private declared () : string list =
    let options =
        Designs.all |> List.collect _.Takes |> List.map _.Name |> List.distinct

    let mark (option: string) (rules: DesignRules) : string =
        if rules.Takes |> List.exists (fun feature -> feature.Name = option) then
            "✓"
        else
            ""

    [
        row ("Option" :: List.map (fun (rules: DesignRules) -> rules.Scheme.Name) Designs.all)
        "|" + String.replicate (1 + Designs.all.Length) "---|"
        for option in options do
            row (
                Message.spell (Func<_, _, _> flag) [] option
                :: List.map (mark option) Designs.all
            )
    ]

[<Fact>]
let ``The manual shows which options each design takes`` () : unit =
    let shown =
        File.ReadLines(Path.Combine(__SOURCE_DIRECTORY__, "../../../docs/command-line.md"))
        |> Seq.skipWhile ((<>) "## Which design takes what")
        |> Seq.skipWhile (fun line -> not (line.StartsWith '|'))
        |> Seq.takeWhile _.StartsWith('|')
        |> List.ofSeq

    let table = declared ()
    Assert.True((shown = table), "The table in docs/command-line.md should be:\n" + String.concat "\n" table)
