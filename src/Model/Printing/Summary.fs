namespace Copula.Model

open System
open System.Globalization

/// A result in a few sentences and tables. The terminal, a script, a notebook and the report all show this one layout.
[<Sealed>]
type Summary internal (blocks: SummaryBlock list) =
    member internal _.Blocks: SummaryBlock list = blocks

    /// Each heading and what stands under it, with the details for which only a report has room. What comes before
    /// the first heading is left out.
    member _.Sections: (string * Summary) list =
        let add (block: SummaryBlock) (body: SummaryBlock list, later: (string * Summary) list) =
            match block with
            | SummaryBlock.Heading heading -> [], (heading, Summary body) :: later
            | SummaryBlock.Detail details -> details.Value @ body, later
            | _ -> block :: body, later

        snd (List.foldBack add blocks ([], []))

    /// The same with these warnings in place of its own: after the verdict, less those that it holds; or else at the end.
    member _.WithWarnings(warnings: string seq) : Summary =
        let others = blocks |> List.filter (_.IsWarnings >> not)

        let place =
            others
            |> List.tryFindIndex _.IsVerdict
            |> Option.fold (fun _ k -> k + 1) others.Length

        match List.ofSeq warnings |> List.except (others |> List.collect _.Sentences) with
        | [] -> Summary others
        | unsaid -> Summary(List.insertAt place (SummaryBlock.Warnings unsaid) others)

    /// The same with each message, and no other text, passed through a function such as `Message.spell`.
    member _.Spelled(spell: Func<string, string>) : Summary =
        let respell (block: SummaryBlock) : SummaryBlock =
            match block with
            | SummaryBlock.Verdict sentences -> SummaryBlock.Verdict(List.map spell.Invoke sentences)
            | SummaryBlock.Items(introduction, items) -> SummaryBlock.Items(introduction, List.map spell.Invoke items)
            | SummaryBlock.Warnings warnings -> SummaryBlock.Warnings(List.map spell.Invoke warnings)
            | _ -> block

        Summary(List.map respell blocks)

    /// As plain text, 80 columns wide.
    override _.ToString() : string = Rendering.text blocks

    /// As a fragment of HTML.
    member _.ToHtml() : string = Rendering.html blocks

/// A value that has a summary. Its ToString gives that as text, and a notebook shows it as HTML.
type ISummarised =
    /// The summary.
    abstract Summary: Summary

/// The pieces of summaries, and the numbers in them. A piece with nothing in it is left out, and NaN is a dash.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Summary =
    let private mostRows = 40

    let private unlessEmpty (make: 'T list -> SummaryBlock) (items: 'T list) : Summary =
        Summary(if items.IsEmpty then [] else [ make items ])

    /// A value's summary.
    let ofValue (value: ISummarised) : Summary = value.Summary

    /// One after another.
    let concat (parts: Summary list) : Summary = Summary(parts |> List.collect _.Blocks)

    /// The same under a heading.
    let section (heading: string) (parts: Summary list) : Summary =
        match (concat parts).Blocks with
        | [] -> Summary []
        | blocks -> Summary(SummaryBlock.Heading heading :: blocks)

    /// Lines of text.
    let ofLines (lines: string list) : Summary = unlessEmpty SummaryBlock.Lines lines

    let internal line (text: string) : Summary = ofLines [ text ]

    /// Sentences that run on.
    let paragraph (sentences: string list) : Summary =
        sentences
        |> unlessEmpty (fun all -> SummaryBlock.Lines [ String.concat " " all ])

    /// A list of messages after its introduction.
    let items (introduction: string) (messages: string list) : Summary =
        messages |> unlessEmpty (fun all -> SummaryBlock.Items(introduction, all))

    let internal warnings (messages: string list) : Summary =
        unlessEmpty SummaryBlock.Warnings messages

    /// The section that opens a result: its answer, and its warnings.
    let verdict (sentences: string list) (cautions: string list) : Summary =
        (section "Verdict" [ unlessEmpty SummaryBlock.Verdict sentences ]).WithWarnings cautions

    /// A whole table.
    let table (header: string list) (rows: string list list) : Summary =
        rows |> unlessEmpty (fun all -> SummaryBlock.Rows(header :: all))

    /// A table. Only its first 40 rows are read and shown.
    let ofRows (header: string list) (count: int) (row: int -> string list) : Summary =
        let more = $"""… and {Text.count (count - mostRows) "more row"}."""

        concat
            [
                table header (List.init (min count mostRows) row)
                ofLines
                    [
                        if count > mostRows then
                            more
                    ]
            ]

    /// A table with a row for each item, from each column's heading and cell.
    let internal columns (rows: 'T list) (columns: (string * ('T -> string)) list) : Summary =
        table (List.map fst columns) [ for row in rows -> [ for _, cell in columns -> cell row ] ]

    /// A part of a section that only a report shows, and so only a report makes.
    let internal detail (make: unit -> Summary) : Summary =
        Summary [ SummaryBlock.Detail(lazy (make ()).Blocks) ]

    /// Text with its control characters as escapes, so that what came from a file cannot drive a terminal.
    let printable (text: string) : string = Rendering.printable text

    /// Text that is only text in HTML and in XML.
    let escape (text: string) : string = Rendering.escape text

    let private formatted (format: string) (x: float) : string =
        if Double.IsNaN x then
            "-"
        else
            (x + 0.0).ToString(format, CultureInfo.InvariantCulture)

    /// A number with this many decimals.
    let decimals (count: int) (x: float) : string =
        formatted $"F{count}" (Math.Round(x, count))

    /// Four significant digits, without an exponent for numbers of everyday size.
    let number (x: float) : string =
        if x = 0.0 || not (Double.IsFinite x) then
            formatted "G" x
        elif abs x < 1e-4 || abs x >= 1e7 then
            formatted "0.###e+0" x
        else
            decimals (Math.Clamp(3 - int (floor (log10 (abs x))), 0, 7)) x

    /// At most this many significant digits, without trailing zeros.
    let digits (count: int) (x: float) : string =
        formatted "G10" (float (x.ToString($"G{count}", CultureInfo.InvariantCulture)))

    /// A share as a percentage.
    let percent (share: float) : string = digits 6 (100.0 * share) + "%"

    /// A p-value in a table.
    let pValue (x: float) : string =
        if x < 0.001 then "<0.001" else decimals 3 x

    /// A p-value from this many replicates, to the digits that they support.
    let drawnPValue (replicates: int) (x: float) : string = Text.drawn replicates x

    /// "a, b and c".
    let list (names: string seq) : string =
        match List.rev (List.ofSeq names) with
        | last :: (_ :: _ as rest) -> String.concat ", " (List.rev rest) + " and " + last
        | few -> String.concat "" few

    let internal text (value: ISummarised) : string = value.Summary.ToString()

    /// A number that may not exist.
    let internal shown (show: float -> string) (x: float option) : string = show (defaultArg x nan)

    let internal optional (x: float option) : string = shown number x

    let internal limits (show: float -> string) (lower: float option) (upper: float option) : string =
        if lower.IsNone && upper.IsNone then
            "-"
        else
            $"{shown show lower} to {shown show upper}"

    /// A cell of a frame.
    let internal cell (value: obj) : string =
        match value with
        | null -> "-"
        | :? float as x when x <> floor x || abs x >= 1e7 -> number x
        | _ -> Convert.ToString(value, CultureInfo.InvariantCulture)
