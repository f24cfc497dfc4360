namespace Copula.Model

open System
open System.Collections.Generic
open System.Globalization

/// The cells of one column.
[<NoEquality; NoComparison>]
type Column =
    /// NaN is a missing value.
    | Numbers of numbers: float[]
    /// Missing values are those of `Table.isMissing`. Numbers use a decimal point.
    | Texts of texts: string[]
    /// Each row's code and its name, as an enum has them: a factor in the order of its codes. NaN is a missing value.
    | Labelled of codes: float[] * labels: string[]

/// Columns from the values of a frame, and from texts.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Column =
    let isMissingText (text: string) : bool =
        match text.AsSpan().Trim() with
        | cell when cell.IsEmpty -> true
        // Stata and SAS have the missing values ".", ".a" to ".z" and "._".
        | cell when cell[0] = '.' ->
            cell.Length = 1
            || (cell.Length = 2 && (Char.IsAsciiLetter cell[1] || cell[1] = '_'))
        | cell when cell.Length <= 6 && "Nn#<(\\".Contains cell[0] ->
            match cell.ToString().ToUpperInvariant() with
            | "NA"
            | "NAN"
            | "NAT"
            | "N/A"
            | "#N/A"
            | "<NA>"
            | "NULL"
            | "<NULL>"
            | "(NULL)"
            | "#NULL!"
            | "\\N" -> true
            | _ -> false
        | _ -> false

    let length (column: Column) : int =
        match column with
        | Numbers numbers
        | Labelled(numbers, _) -> numbers.Length
        | Texts texts -> texts.Length

    let take (rows: int[]) (column: Column) : Column =
        match column with
        | Numbers numbers -> Numbers(Vectors.gather rows numbers)
        | Texts texts -> Texts(Array.map (Array.get texts) rows)
        | Labelled(codes, labels) -> Labelled(Vectors.gather rows codes, Array.map (Array.get labels) rows)

    /// Numbers, if every text is one or is missing. Texts that would become one number, as the ids 7 and 007, stay texts.
    let ofTexts (texts: string[]) : Column =
        let spellings, numbers = Dictionary<float, string>(), Array.create texts.Length nan

        let isRead (row: int) : bool =
            isMissingText texts[row]
            || (Double.TryParse(texts[row], NumberStyles.Float, CultureInfo.InvariantCulture, &numbers[row])
                && (spellings.TryAdd(numbers[row], texts[row])
                    || spellings[numbers[row]] = texts[row]))

        if Seq.forall isRead (Seq.init texts.Length id) then
            Numbers numbers
        else
            Texts texts

    /// The value inside an option, or null if there is none. A Nullable is already so once it is boxed.
    let rec private unwrap (cell: obj) : obj =
        let read (name: string) : obj =
            cell.GetType().GetProperty(name).GetValue cell

        if isNull cell || not (cell.GetType().IsGenericType) then
            cell
        else
            match cell.GetType().GetGenericTypeDefinition() with
            | wrapper when wrapper = typedefof<option<_>> -> unwrap (read "Value")
            | wrapper when wrapper = typedefof<voption<_>> ->
                if unbox (read "IsSome") then
                    unwrap (read "Value")
                else
                    null
            | _ -> cell

    /// None for a value that is no number, or that a float could not keep apart from its neighbours, as a long id.
    let private numberOf (cell: obj) : float option =
        let largestExact = 9007199254740992m

        match cell with
        | null -> Some nan
        | :? float as number -> Some number
        | :? TimeSpan as duration -> Some duration.TotalDays
        | :? int64
        | :? uint64
        | :? decimal when abs (Convert.ToDecimal cell) > largestExact -> None
        | _ ->
            // Deedle infers a column of 0 and 1 as bool, so that is a number too.
            match Convert.GetTypeCode cell with
            | code when code = TypeCode.Boolean || (code >= TypeCode.SByte && code <= TypeCode.Decimal) ->
                Some(Convert.ToDouble(cell, CultureInfo.InvariantCulture))
            | _ -> None

    let private textOf (cell: obj) : string =
        let dated (date: DateTime) : string =
            let hasTime = date.TimeOfDay <> TimeSpan.Zero

            date.ToString(
                (if hasTime then
                     "yyyy-MM-dd HH:mm:ss.FFFFFFF"
                 else
                     "yyyy-MM-dd"),
                CultureInfo.InvariantCulture
            )

        match cell with
        | null -> ""
        | :? DateTime as date -> dated date
        | :? DateTimeOffset as moment -> dated moment.UtcDateTime
        | :? DateOnly as date -> dated (date.ToDateTime TimeOnly.MinValue)
        | other -> Convert.ToString(other, CultureInfo.InvariantCulture)

    /// An enum is a factor, an option is its value or missing, a TimeSpan is a number of days, and a date is its ISO text.
    let ofValues (values: obj[]) : Column =
        let cells = Array.map unwrap values
        let numbers = Array.choose numberOf cells

        if numbers.Length < cells.Length then
            Texts(Array.map textOf cells)
        elif cells |> Array.exists (fun cell -> cell :? Enum) then
            Labelled(numbers, Array.map textOf cells)
        else
            Numbers numbers
