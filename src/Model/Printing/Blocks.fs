namespace Copula.Model

open System
open System.Globalization
open System.Text

/// What a summary is made of. Only a verdict, items and warnings are messages, and so can name options.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal SummaryBlock =
    /// Starts a section. Only a report prints it.
    | Heading of string
    | Lines of string list
    | Verdict of sentences: string list
    | Items of introduction: string * messages: string list
    | Warnings of string list
    /// The first row is the header, and the first column names the rows.
    | Rows of string list list
    /// What only a report has room for.
    | Detail of Lazy<SummaryBlock list>

    member this.Sentences: string list =
        match this with
        | Verdict sentences -> sentences
        | _ -> []

/// Blocks as plain text and as HTML.
module internal Rendering =
    let private terminalWidth = 80

    /// The letters that fit across a printed page.
    let private pageWidth = 100

    let private caution = "Before you rely on this:"

    /// The two joiners are part of ordinary spelling in several scripts.
    let private isHidden (rune: Rune) : bool =
        match Rune.GetUnicodeCategory rune with
        | UnicodeCategory.Control
        | UnicodeCategory.LineSeparator
        | UnicodeCategory.ParagraphSeparator -> true
        | UnicodeCategory.Format -> rune.Value <> 0x200c && rune.Value <> 0x200d
        | _ -> rune.Value = 0xfffe || rune.Value = 0xffff

    let printable (text: string) : string =
        let show (rune: Rune) : string =
            if isHidden rune then
                $"\\u%04x{rune.Value}"
            else
                string rune

        text.EnumerateRunes() |> Seq.map show |> String.concat ""

    let escape (text: string) : string =
        (printable text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;")

    /// The room that text takes in a terminal: none for a combining accent, and two for an East Asian letter or an emoji.
    let private room (text: string) : int =
        let ofLetter (letter: char) : int =
            let within (low: char) (high: char) : bool = low <= letter && letter <= high

            match Char.GetUnicodeCategory letter with
            | UnicodeCategory.NonSpacingMark -> 0
            | _ when within '\u2E80' '\uA4CF' || within '\uAC00' '\uD7A3' -> 2
            | _ when within '\uF900' '\uFAFF' || within '\uFF01' '\uFF60' -> 2
            | _ -> 1

        Seq.sumBy ofLetter text

    let private widths (rows: string list list) : int list =
        List.transpose rows |> List.map (List.map room >> List.max)

    /// Columns that do not fit go on in a further table, under the first column again.
    let rec private split (width: int) (rows: string list list) : string list list list =
        let sizes = widths rows
        let edges = List.scan (fun edge size -> edge + 2 + size) sizes.Head sizes.Tail
        let fitting = max 2 (edges |> List.filter (fun edge -> edge <= width)).Length

        if fitting >= sizes.Length then
            [ rows ]
        else
            List.map (List.take fitting) rows
            :: split width (List.map (List.removeManyAt 1 (fitting - 1)) rows)

    let private aligned (rows: string list list) : string list =
        let pad (k: int) (width: int) (cell: string) : string =
            let gap = String(' ', width - room cell)
            if k = 0 then cell + gap else gap + cell

        rows
        |> List.map (List.mapi2 pad (widths rows) >> String.concat "  " >> _.TrimEnd())

    let private wrapped (indent: string) (text: string) : string list =
        let add (lines: string list) (word: string) : string list =
            match lines with
            | [] -> [ word ]
            | line :: earlier when room line + 1 + room word <= terminalWidth -> line + " " + word :: earlier
            | _ -> indent + word :: lines

        (printable text).Split ' ' |> Array.fold add [] |> List.rev

    let text (blocks: SummaryBlock list) : string =
        let rec paragraphs (block: SummaryBlock) : string list list =
            match block with
            | SummaryBlock.Heading _
            | SummaryBlock.Detail _ -> []
            | SummaryBlock.Lines lines -> [ List.collect (wrapped "") lines ]
            | SummaryBlock.Verdict sentences -> [ wrapped "" (String.concat " " sentences) ]
            | SummaryBlock.Items(introduction, items) ->
                [ wrapped "" introduction @ List.collect ((+) "- " >> wrapped "  ") items ]
            | SummaryBlock.Warnings warnings -> paragraphs (SummaryBlock.Items(caution, warnings))
            | SummaryBlock.Rows rows -> rows |> List.map (List.map printable) |> split terminalWidth |> List.map aligned

        blocks
        |> List.collect paragraphs
        |> List.map (String.concat "\n")
        |> String.concat "\n\n"

    /// A notebook has no style sheet of ours, so the alignment is in the tags.
    let private table (rows: string list list) : string =
        let row (scope: string) (tag: string) (cells: string list) : string =
            let rest =
                String.Concat [ for cell in cells.Tail -> "<" + tag + ">" + escape cell + "</" + tag + ">" ]

            $"""<tr><th scope="{scope}" style="text-align:left">{escape cells.Head}</th>{rest}</tr>"""

        let body = rows.Tail |> List.map (row "row" "td") |> String.concat "\n"
        $"""<div class="table"><table style="text-align:right"><thead>{row "col" "th" rows.Head}</thead><tbody>{body}</tbody></table></div>"""

    let html (blocks: SummaryBlock list) : string =
        let rec elements (block: SummaryBlock) : string list =
            match block with
            | SummaryBlock.Heading _
            | SummaryBlock.Detail _ -> []
            | SummaryBlock.Lines lines -> [ $"""<p>{lines |> List.map escape |> String.concat "<br/>"}</p>""" ]
            | SummaryBlock.Verdict sentences -> [ $"""<p class="verdict">{escape (String.concat " " sentences)}</p>""" ]
            | SummaryBlock.Items(introduction, items) ->
                $"<p>{escape introduction}</p><ul>"
                :: [ for item in items -> $"<li>{escape item}</li>" ]
                @ [ "</ul>" ]
            | SummaryBlock.Warnings warnings -> elements (SummaryBlock.Items(caution, warnings))
            | SummaryBlock.Rows rows -> split pageWidth rows |> List.map table

        blocks |> List.collect elements |> String.concat "\n"
