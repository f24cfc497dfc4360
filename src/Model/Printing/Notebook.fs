namespace Copula.Model

open System
open System.IO
open Deedle

// .NET Interactive finds these three by the names of the attribute and of their members, so nothing here refers to it.

[<Sealed>]
type internal SummaryFormatter(mimeType: string, render: Summary -> string) =
    member _.MimeType: string = mimeType

    member _.Format(value: obj, writer: TextWriter) : bool =
        writer.Write(render (value :?> ISummarised).Summary)
        true

[<Sealed>]
type internal SummaryFormatters() =
    member _.CreateTypeFormatters() : obj seq =
        [
            SummaryFormatter("text/html", _.ToHtml())
            SummaryFormatter("text/plain", string)
        ]

/// Makes a notebook show a value's summary.
[<Sealed; AttributeUsage(AttributeTargets.Class)>]
type internal TypeFormatterSourceAttribute() =
    inherit Attribute()
    member _.TypeFormatterSourceType: Type = typeof<SummaryFormatters>
    member _.PreferredMimeTypes: string[] = [| "text/html"; "text/plain" |]

/// A frame that a notebook shows as a table. It would show a plain one as the tree of its properties, in megabytes.
[<Sealed; TypeFormatterSource>]
type internal ShownFrame<'Row when 'Row: equality>(names: string[], columns: ISeries<'Row>[]) =
    inherit Frame<'Row, string>(names, columns)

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
        ShownFrame(names, values |> Array.map (fun own -> Series(keys, own) :> ISeries<'Row>))

    /// A symmetric matrix whose rows and columns have these names.
    let square (names: string[]) (matrix: float[][]) : Frame<string, string> = keyed names (Array.zip names matrix)
