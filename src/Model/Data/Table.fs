namespace Copula.Model

open System
open System.Globalization
open Deedle

/// Named columns of equal length: a frame's cells, copied once.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Table =
    {
        /// The names of all the source's columns, for messages.
        Available: string[]
        /// The columns that were read.
        Columns: (string * Column)[]
        /// What messages call each row, such as its line in a file.
        RowNumbers: int[]
        /// What was left out or assumed in reading the source.
        Warnings: string list
    }

    member internal this.Display: string = Summary.text this

    /// Its first rows.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let cell (row: int) (column: Column) : string =
                match column with
                | Numbers numbers -> Summary.cell numbers[row]
                | Texts texts
                | Labelled(_, texts) -> Summary.cell texts[row]

            Summary.ofRows ("" :: [ for name, _ in this.Columns -> name ]) this.RowNumbers.Length (fun row ->
                string this.RowNumbers[row]
                :: [ for _, column in this.Columns -> cell row column ])

/// Tables from and to Deedle frames.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Table =
    /// The columns of a frame whose names pass the test. Its rows are numbered from 1.
    let internal ofSomeColumns (isWanted: string -> bool) (frame: Frame<'Row, string>) : Table =
        let names = Array.ofSeq frame.ColumnKeys

        let cells (name: string) : obj[] =
            frame.GetColumn<obj> name
            |> Series.observationsAll
            |> Seq.map (snd >> Option.toObj)
            |> Array.ofSeq

        {
            Available = names
            Columns =
                names
                |> Array.filter isWanted
                |> Array.map (fun name -> name, Column.ofValues (cells name))
            RowNumbers = Array.init frame.RowCount ((+) 1)
            Warnings = []
        }

    /// A frame's cells. Its rows are numbered from 1. An enum is a factor, an option or a Nullable is its value or
    /// missing, and a TimeSpan is a number of days.
    let ofFrame (frame: Frame<'Row, string>) : Table = ofSomeColumns (fun _ -> true) frame

    /// A table of these columns, with rows numbered from 1.
    let ofColumns (columns: (string * Column) list) : Table =
        let rows =
            columns
            |> List.tryHead
            |> Option.fold (fun _ (_, column) -> Column.length column) 0

        if columns |> List.exists (fun (_, column) -> Column.length column <> rows) then
            invalidArg (nameof columns) "The columns differ in length."

        {
            Available = columns |> List.map fst |> Array.ofList
            Columns = Array.ofList columns
            RowNumbers = Array.init rows ((+) 1)
            Warnings = []
        }

    /// The table in a text of CSV with a header and decimal points. No cell's type is guessed from the rows above it,
    /// as by `Frame.ReadCsv`, which blanks a 4.5 that follows a hundred whole numbers. Rows are numbered from 1.
    let ofCsv (text: string) : Result<Table, Problem> =
        try
            let frame =
                Frame.ReadCsvString(text, hasHeaders = true, inferTypes = false, missingValues = [||])

            let table = ofFrame frame

            let typed (name: string, column: Column) : string * Column =
                match column with
                | Texts texts -> name, Column.ofTexts texts
                | other -> name, other

            Ok
                { table with
                    Columns = Array.map typed table.Columns
                }
        with failure when not (failure :? OutOfMemoryException) ->
            Result.Error(BadInput $"The text is not a table of CSV. {failure.Message.Split('\n')[0]}")

    /// The table as a frame.
    let toFrame (table: Table) : Frame<int, string> =
        let series (column: Column) : ISeries<int> =
            match column with
            | Numbers numbers -> Series.ofValues numbers
            | Texts texts
            | Labelled(_, texts) -> Series.ofValues texts

        ShownFrame(Array.map fst table.Columns, table.Columns |> Array.map (snd >> series))

    let internal ofNumbers (columns: (string * float[]) list) : Table =
        columns |> List.map (fun (name, numbers) -> name, Numbers numbers) |> ofColumns

    let internal take (rows: int[]) (table: Table) : Table =
        { table with
            Columns = table.Columns |> Array.map (fun (name, column) -> name, Column.take rows column)
            RowNumbers = Array.map (Array.get table.RowNumbers) rows
        }

    let internal warn (warnings: string list) (table: Table) : Table =
        { table with
            Warnings = table.Warnings @ warnings
        }

    /// The numbers of some rows, for a message: "3, 17".
    let internal listRows (rows: int[]) (table: Table) : string =
        Text.some (rows |> Seq.map (fun row -> string table.RowNumbers[row]))

    /// Names match whatever their case and the spaces around them.
    let internal sameName (a: string) (b: string) : bool =
        String.Equals(a.Trim(), b.Trim(), StringComparison.OrdinalIgnoreCase)

    /// Whether a text stands for a missing value: blank, NA, NaN, NaT, N/A, #N/A, NULL, #NULL!, \N, "." or ".a" to ".z",
    /// in any case; also NA and NULL in angle brackets.
    let isMissing (text: string) : bool = Column.isMissingText text

    let internal has (name: string) (table: Table) : bool =
        table.Available |> Array.exists (sameName name)

    let private editDistance (a: string) (b: string) : int =
        let step (previous: int[]) (letter: char) : int[] =
            (previous[0] + 1, [| 0 .. b.Length - 1 |])
            ||> Array.scan (fun left j ->
                min
                    (min left previous[j + 1] + 1)
                    (previous[j]
                     + if Char.ToLowerInvariant b[j] = Char.ToLowerInvariant letter then
                           0
                       else
                           1))

        Seq.fold step [| 0 .. b.Length |] a |> Array.last

    /// A cell or a name, cut to what suits a message: the start of its first line.
    let internal shorten (text: string) : string =
        let line = text.Substring(0, min text.Length 60).Split([| '\r'; '\n' |]).[0]
        if line.Length < text.Length then line + "…" else text

    /// The message for a column that is not there: the nearest name, and all the names.
    let private describeMissing (name: string) (table: Table) : string =
        let near =
            table.Available
            |> Array.filter (fun other -> abs (other.Length - name.Length) <= 2 && other.Length < 100)

        let suggestion =
            match near |> Array.sortBy (editDistance name) |> Array.tryHead with
            | Some nearest when editDistance name nearest <= min 2 (name.Length / 2) -> $" Did you mean '{nearest}'?"
            | _ -> ""

        let listed =
            table.Available |> Array.truncate 40 |> Array.map shorten |> String.concat ", "

        let more = if table.Available.Length > 40 then ", …" else "."

        let isNumber (text: string) : bool =
            fst (Double.TryParse(text, CultureInfo.InvariantCulture))

        let hints =
            [
                if table.Available |> Array.exists isNumber then
                    " The table needs a header: a row of names above the data."
                if not (Seq.forall Char.IsAscii name || Seq.forall Char.IsAscii listed) then
                    " If these names look garbled, give the file's `Encoding`."
                yield! table.Warnings |> List.map ((+) " ")
            ]

        $"There is no column '{name}'.{suggestion} The columns are: {listed}{more}{String.Concat hints}"

    /// `advice` ends the message if the column is not there.
    let internal find (advice: string) (name: string) (table: Table) : Column =
        let matches = table.Columns |> Array.filter (fst >> sameName name)

        match matches, matches |> Array.filter (fun (other, _) -> other.Trim() = name) with
        | [| _, column |], _
        | _, [| _, column |] -> column
        | [||], _ -> Fail.badInput $"{describeMissing name table} {advice}"
        | _ -> Fail.badInput $"{matches.Length} columns are called '{name}'. Rename all but one."

    /// The columns of these names, in this order and under this spelling.
    let select (names: string list) (table: Table) : Result<Table, Problem> =
        Fail.catch (fun () ->
            { table with
                Columns =
                    [|
                        for name in List.distinct names -> name, find "Correct the name." name table
                    |]
            })
