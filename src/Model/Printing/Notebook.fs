namespace Copula.Model

open System
open System.ComponentModel
open System.IO
open Deedle

// .NET Interactive finds these three by the names of the attribute and of their members, so nothing here refers to it.
// It sees only public members, and F# gives an internal type none.

/// For .NET Interactive: writes a summary in one format.
[<Sealed; EditorBrowsable(EditorBrowsableState.Never)>]
type SummaryFormatter internal (mimeType: string, render: Summary -> string) =
    /// The format.
    member _.MimeType: string = mimeType

    /// What it can write.
    member _.Type: Type = typeof<ISummarised>

    /// Writes a value's summary.
    member _.Format(value: obj, writer: TextWriter) : bool =
        writer.Write(render (value :?> ISummarised).Summary)
        true

/// For .NET Interactive: the formats of summaries.
[<Sealed; EditorBrowsable(EditorBrowsableState.Never)>]
type SummaryFormatters
    /// The notebook makes one.
    () =
    /// HTML and plain text.
    member _.CreateTypeFormatters() : obj seq =
        [
            SummaryFormatter("text/html", _.ToHtml())
            SummaryFormatter("text/plain", string)
        ]

/// For .NET Interactive: shows the summary of a value that has one.
[<Sealed; AttributeUsage(AttributeTargets.Class); EditorBrowsable(EditorBrowsableState.Never)>]
type TypeFormatterSourceAttribute internal () =
    inherit Attribute()

    /// Where the formatters come from.
    member _.FormatterSourceType: Type = typeof<SummaryFormatters>

    /// The formats, the best first.
    member _.PreferredMimeTypes: string[] = [| "text/html"; "text/plain" |]

/// A frame that a script or a notebook shows as a table. They show a plain one as the tree of its properties.
[<Sealed; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type internal ShownFrame<'Row when 'Row: equality>(names: string[], columns: ISeries<'Row>[]) =
    inherit Frame<'Row, string>(names, columns)

    /// F# Interactive indents only the first line, which would shift the header.
    member this.Display: string = "\n" + Summary.text this

    override this.ToString() : string = Summary.text this

    interface ISummarised with
        member this.Summary: Summary =
            let row (i: int) : string list =
                let cells = this.GetRowAt<obj> i

                Summary.cell (box (this.GetRowKeyAt i))
                :: [
                    for name in this.ColumnKeys -> Summary.cell (cells.TryGet name).ValueOrDefault
                ]

            Summary.ofRows ("" :: List.ofSeq this.ColumnKeys) this.RowCount row

module internal Frames =
    /// Columns of numbers, with these keys for their rows.
    let keyed (keys: 'Row[]) (columns: (string * float[]) seq) : Frame<'Row, string> =
        let names, values = Array.unzip (Array.ofSeq columns)
        ShownFrame(names, values |> Array.map (fun column -> Series(keys, column) :> ISeries<'Row>))

    /// A symmetric matrix whose rows and columns have these names.
    let square (names: string[]) (matrix: float[][]) : Frame<string, string> = keyed names (Array.zip names matrix)
