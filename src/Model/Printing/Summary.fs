namespace Copula.Model

open System
open System.Globalization
open System.Net

[<RequireQualifiedAccess>]
type internal SummaryBlock =
    | Lines of string list
    /// The first row is the header, and the first column names the rows.
    | Rows of string list list

/// A result in a few lines and tables, as a script or a notebook shows it.
[<Sealed>]
type Summary internal (blocks: SummaryBlock list) =
    /// Control characters are shown as escapes, so that text from a file cannot drive a terminal.
    static let printable (text: string) : string =
        text
        |> String.collect (fun letter ->
            match Char.GetUnicodeCategory letter with
            | UnicodeCategory.Control
            | UnicodeCategory.Format
            | UnicodeCategory.LineSeparator
            | UnicodeCategory.ParagraphSeparator -> $"\\u%04x{int letter}"
            | _ -> string letter)

    static let aligned (rows: string list list) : string list =
        let cells = rows |> List.map (List.map printable)
        let widths = List.transpose cells |> List.map (List.map String.length >> List.max)

        let pad (k: int) (width: int) (cell: string) : string =
            if k = 0 then cell.PadRight width else cell.PadLeft width

        [
            for row in cells -> (List.mapi2 pad widths row |> String.concat "  ").TrimEnd()
        ]

    member internal _.Blocks: SummaryBlock list = blocks

    /// As plain text.
    override _.ToString() : string =
        blocks
        |> List.map (function
            | SummaryBlock.Lines lines -> lines |> List.map printable |> String.concat "\n"
            | SummaryBlock.Rows rows -> aligned rows |> String.concat "\n")
        |> String.concat "\n\n"

    /// As a fragment of HTML.
    member _.ToHtml() : string =
        let escape: string -> string = printable >> WebUtility.HtmlEncode

        let row (tag: string) (cells: string list) : string =
            let cell (k: int) (text: string) : string =
                $"""<{tag} style="text-align:{if k = 0 then "left" else "right"}">{escape text}</{tag}>"""

            $"<tr>{String.Concat(List.mapi cell cells)}</tr>"

        blocks
        |> List.map (function
            | SummaryBlock.Lines lines -> $"""<p>{lines |> List.map escape |> String.concat "<br>"}</p>"""
            | SummaryBlock.Rows rows ->
                let body = String.Concat(List.map (row "td") rows.Tail)
                $"""<table><thead>{row "th" rows.Head}</thead><tbody>{body}</tbody></table>""")
        |> String.concat "\n"

/// A value that has a summary. Its ToString gives that as text, and a notebook shows it as HTML.
type ISummarised =
    /// The summary.
    abstract Summary: Summary

/// The pieces of summaries.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Summary =
    let private mostRows = 40

    /// A value's summary.
    let ofValue (value: ISummarised) : Summary = value.Summary

    /// Lines of text.
    let ofLines (lines: string list) : Summary =
        Summary(if lines.IsEmpty then [] else [ SummaryBlock.Lines lines ])

    /// A table. Only its first 40 rows are read and shown.
    let ofRows (header: string list) (count: int) (row: int -> string list) : Summary =
        Summary
            [
                if count > 0 then
                    SummaryBlock.Rows(header :: List.init (min count mostRows) row)
                if count > mostRows then
                    SummaryBlock.Lines [ $"""… and {Text.count (count - mostRows) "more row"}.""" ]
            ]

    /// One after another.
    let concat (parts: Summary list) : Summary = Summary(parts |> List.collect _.Blocks)

    /// Four significant digits, without an exponent for numbers of everyday size. A dash stands for NaN.
    let number (x: float) : string =
        let format =
            if x = 0.0 || not (Double.IsFinite x) then "G"
            elif abs x < 1e-4 || abs x >= 1e7 then "0.###e+0"
            else $"F{Math.Clamp(3 - int (floor (log10 (abs x))), 0, 7)}"

        if Double.IsNaN x then
            "-"
        else
            (x + 0.0).ToString(format, CultureInfo.InvariantCulture)

    let internal text (value: ISummarised) : string = value.Summary.ToString()

    let internal optional (x: float option) : string = number (defaultArg x nan)

    let internal decimals (count: int) (x: float) : string =
        x.ToString($"F{count}", CultureInfo.InvariantCulture)

    let internal percent (share: float) : string = Text.number (100.0 * share) + "%"

    let internal table (header: string list) (rows: string list list) : Summary =
        ofRows header rows.Length (fun i -> rows[i])

    let internal warnings (messages: string list) : Summary =
        ofLines (List.map ((+) "Warning: ") messages)

    /// A cell of a frame.
    let internal cell (value: obj) : string =
        match value with
        | null -> "-"
        | :? float as x when x <> floor x || abs x >= 1e7 -> number x
        | _ -> Convert.ToString(value, CultureInfo.InvariantCulture)
