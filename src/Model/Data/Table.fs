namespace Copula.Model

open System
open System.Globalization
open Deedle

/// The cells of one column.
[<NoEquality; NoComparison>]
type Column =
    /// NaN is a missing value.
    | Numbers of numbers: float[]
    /// Blank, NA, NaN and "." are missing values. Numbers use a decimal point.
    | Texts of texts: string[]

/// Named columns of equal length: a frame's cells, copied once.
[<NoEquality; NoComparison>]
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

/// Tables from and to Deedle frames.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Table =
    let private textOf (value: obj) : string =
        match value with
        | :? DateTime as date -> date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
        | other -> Convert.ToString(other, CultureInfo.InvariantCulture)

    let private columnOf (cells: obj option[]) : Column =
        // Deedle infers a column of 0 and 1 as bool, so that is a number too.
        let isNumber (cell: obj) : bool =
            let code = Convert.GetTypeCode cell
            code = TypeCode.Boolean || (code >= TypeCode.SByte && code <= TypeCode.Decimal)

        if cells |> Array.forall (Option.forall isNumber) then
            Numbers(
                cells
                |> Array.map (Option.fold (fun _ cell -> Convert.ToDouble(cell, CultureInfo.InvariantCulture)) nan)
            )
        else
            Texts(cells |> Array.map (Option.fold (fun _ cell -> textOf cell) ""))

    /// The columns of a frame whose names pass the test. Its rows are numbered from 1.
    let internal ofSomeColumns (isWanted: string -> bool) (frame: Frame<'Row, string>) : Table =
        let names = Array.ofSeq frame.ColumnKeys

        let cells (name: string) : obj option[] =
            frame.GetColumn<obj> name
            |> Series.observationsAll
            |> Seq.map snd
            |> Array.ofSeq

        {
            Available = names
            Columns =
                names
                |> Array.filter isWanted
                |> Array.map (fun name -> name, columnOf (cells name))
            RowNumbers = Array.init frame.RowCount ((+) 1)
            Warnings = []
        }

    /// A frame's cells. Its rows are numbered from 1.
    let ofFrame (frame: Frame<'Row, string>) : Table = ofSomeColumns (fun _ -> true) frame

    /// A table of these columns, with rows numbered from 1.
    let ofColumns (columns: (string * Column) list) : Table =
        let length (column: Column) : int =
            match column with
            | Numbers numbers -> numbers.Length
            | Texts texts -> texts.Length

        let rows =
            columns |> List.tryHead |> Option.fold (fun _ (_, column) -> length column) 0

        if columns |> List.exists (fun (_, column) -> length column <> rows) then
            invalidArg (nameof columns) "The columns differ in length."

        {
            Available = columns |> List.map fst |> Array.ofList
            Columns = Array.ofList columns
            RowNumbers = Array.init rows ((+) 1)
            Warnings = []
        }

    /// The table as a frame.
    let toFrame (table: Table) : Frame<int, string> =
        let series (column: Column) : ISeries<int> =
            match column with
            | Numbers numbers -> Series.ofValues numbers
            | Texts texts -> Series.ofValues texts

        Frame(Array.map fst table.Columns, table.Columns |> Array.map (snd >> series))

    let internal ofNumbers (columns: (string * float[]) list) : Table =
        columns |> List.map (fun (name, numbers) -> name, Numbers numbers) |> ofColumns

    let internal take (rows: int[]) (table: Table) : Table =
        let pick (cells: 'T[]) : 'T[] =
            rows |> Array.map (fun row -> cells[row])

        let cut (name: string, column: Column) : string * Column =
            match column with
            | Numbers numbers -> name, Numbers(Vectors.gather rows numbers)
            | Texts texts -> name, Texts(pick texts)

        { table with
            Columns = Array.map cut table.Columns
            RowNumbers = pick table.RowNumbers
        }

    /// The numbers of some rows, for a message: "3, 17".
    let internal listRows (rows: int[]) (table: Table) : string =
        Text.some (rows |> Seq.map (fun row -> string table.RowNumbers[row]))

    /// Names match whatever their case and the spaces around them.
    let internal sameName (a: string) (b: string) : bool =
        String.Equals(a.Trim(), b.Trim(), StringComparison.OrdinalIgnoreCase)

    /// Whether a text stands for a missing value: blank, NA, NaN, ".", N/A or #N/A, in any case.
    let isMissing (text: string) : bool =
        String.IsNullOrWhiteSpace text
        || (match text.AsSpan().Trim().[0] with
            | 'N'
            | 'n'
            | '.'
            | '#' -> List.exists (sameName text) [ "NA"; "NaN"; "."; "N/A"; "#N/A" ]
            | _ -> false)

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

    /// A cell or a name, cut to a length that suits a message.
    let internal shorten (text: string) : string =
        if text.Length > 60 then
            text.Substring(0, 60) + "…"
        else
            text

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
