/// The rules of CDISC's table of times to events: one unit of time, and one row for each subject and end point.
module internal Copula.Model.Adtte

open System
open System.Text.RegularExpressions

/// ADaM's names for what tells two records of one end point apart: flags, readers, categories and periods.
let private isQualifier (name: string) : bool =
    let upper = name.Trim().ToUpperInvariant()

    upper.EndsWith("FL", StringComparison.Ordinal)
    || [ "PARQ"; "PARCAT"; "EVAL"; "READER"; "APERIOD"; "AVISIT" ]
       |> List.exists (fun (part: string) -> upper.Contains(part, StringComparison.Ordinal))

/// Whether the rules need this column, beside those that a layout uses.
let needs (isUsed: string -> bool) (name: string) : bool =
    (isUsed "AVAL" || isUsed "CNSR")
    && (isQualifier name
        || List.exists (Table.sameName name) [ "USUBJID"; "PARAMCD"; "PARAM"; "AVALU" ])

/// Each row's text, blank where it is missing or the table has no such column.
let private texts (name: string) (table: Table) : string[] =
    match table.Columns |> Array.tryFind (fst >> Table.sameName name) with
    | Some(_, column) ->
        Array.init table.RowNumbers.Length (fun row ->
            if Cells.isMissing column row then
                ""
            else
                Cells.text column row)
    | None -> Array.create table.RowNumbers.Length ""

let private endPoints (table: Table) : string[] =
    texts "PARAMCD" table |> Array.map _.ToUpperInvariant()

let private isTable (table: Table) : bool =
    [ "USUBJID"; "PARAMCD" ]
    |> List.forall (fun name -> table.Columns |> Array.exists (fst >> Table.sameName name))

/// The rows that meet the conditions. Where the members are two end points, a column that is blank throughout one of
/// them, as the reader of scans is for survival, chooses only among the rows of the other.
let meeting
    (members: string option)
    (meets: Table -> string * string -> Table)
    (table: Table)
    (condition: string * string)
    : Table =
    match
        members,
        Conditions.columns [ condition ]
        |> List.tryFind (fun name -> Table.has name table)
    with
    | Some parameter, Some name when isTable table && parameter.Trim().ToUpperInvariant().StartsWith "PARAM" ->
        let codes, cells = endPoints table, texts name table

        match
            Vectors.indicesWhere codes.Length (fun row -> codes[row] <> "")
            |> Array.groupBy (Array.get codes)
            |> Array.partition (snd >> Array.forall (fun row -> cells[row] = ""))
        with
        | [| blank, spared |], [| _ |] ->
            let tested = Vectors.indicesWhere codes.Length (fun row -> codes[row] <> blank)
            let met = meets (Table.take tested table) condition
            let numbers = Set.ofArray met.RowNumbers

            let kept =
                tested |> Array.filter (fun row -> numbers.Contains table.RowNumbers[row])

            { Table.take (Array.sort (Array.append spared kept)) table with
                Warnings = met.Warnings
            }
            |> Table.warn
                [
                    $"'{name}' is blank in every row of {Table.shorten blank}, so `Where` kept all of those."
                ]
        | _ -> meets table condition
    | _ -> meets table condition

/// The unit is AVALU, or else the one that PARAM names, as in "Overall survival (months)", "PFS in days" or "OS, weeks".
let private requireOneUnit (isUsed: string -> bool) (table: Table) : unit =
    let unitOf (stated: string) (label: string) : string =
        if stated <> "" || label = "" then
            stated
        else
            Regex
                .Match(
                    label,
                    @"(?i)(?<=\((in )?)(hour|day|week|month|year)s?(?=\))|(?<=\bin |, |\[)(hour|day|week|month|year)s\b(?! *\d)"
                )
                .Value

    let units =
        (if isUsed "AVAL" then
             Array.zip3 (texts "AVALU" table) (texts "PARAM" table) (endPoints table)
         else
             [||])
        |> Array.distinct
        |> Array.map (fun (stated, label, code) -> unitOf stated label, code)
        |> Array.filter (fst >> (<>) "")

    if (units |> Array.distinctBy (fun (name, _) -> name.ToUpperInvariant().TrimEnd 'S')).Length > 1 then
        let listed =
            units
            |> Seq.map (fun (name, code) -> Table.shorten (if code = "" then name else $"{code} in {name}"))

        Fail.badInput
            $"""The times are not all in one unit: {if Table.has "AVALU" table then "AVALU" else "PARAM"} has {Text.some (Seq.distinct listed)}. Convert AVAL to one unit, or count days between the dates with `Time = ADT` and `Origin = STARTDT`."""

/// The conditions on this column that leave no record twice and keep most. An end point without the value keeps all its values.
let private remedies (members: string option) (records: Table -> 'Key[]) (table: Table) (name: string) : string list =
    let codes, cells = endPoints table, texts name table

    let valuesBeside (value: string) : string list =
        Array.zip codes cells
        |> Array.distinct
        |> Array.groupBy fst
        |> Seq.map (snd >> Array.map snd)
        |> Seq.filter (Array.contains value >> not)
        |> Seq.concat
        |> Seq.filter ((<>) "")
        |> Seq.distinct
        |> List.ofSeq

    // The condition will be pasted into a shell.
    let isPlain (text: string) : bool =
        text
        |> String.forall (fun letter -> Char.IsLetterOrDigit letter || " _-.()/".Contains letter)

    [
        for value in cells |> Seq.except [ ""; "N" ] |> Seq.truncate 10 do
            let values = value :: valuesBeside value
            let listed = String.concat "," values

            if List.forall isPlain (name :: values) then
                let kept =
                    records (meeting members (Conditions.keep None None) table (name + " in", listed))

                if
                    (Array.distinct kept).Length = kept.Length
                    && 2 * kept.Length > (Array.distinct (records table)).Length
                then
                    match values with
                    | [ _ ] when String.forall Char.IsLetterOrDigit (name + value) -> $"`Where = {name}={value}`"
                    | _ -> $"`Where = \"{name} in {listed}\"`"
    ]

/// A second record would count as another patient, or be paired with the first.
let private requireOneRecord (members: string option) (otherwise: string) (table: Table) : unit =
    let records (table: Table) : (string * string * string)[] =
        Array.zip3 (texts "USUBJID" table) (endPoints table) (texts (defaultArg members "USUBJID") table)

    let keys = records table

    let repeated =
        Array.init keys.Length id
        |> Array.groupBy (Array.get keys)
        |> Array.filter (fun ((subject, code, _), rows) -> rows.Length > 1 && subject <> "" && code <> "")

    for (subject, code, _), rows in Array.truncate 1 repeated do
        let differing =
            [
                for name, _ in table.Columns do
                    if
                        isQualifier name
                        && (rows |> Array.distinctBy (Array.get (texts name table))).Length > 1
                    then
                        name
            ]

        let advice =
            match differing, differing |> List.collect (remedies members records table) with
            | [], _ -> "Remove the extra rows, or choose among them with `Where`."
            | _, [] -> $"They differ in {Text.some differing}. Choose among them with `Where`."
            | _, ways ->
                $"""They differ in {Text.some differing}. Choose with {String.concat " or " (List.truncate 4 ways)}."""

        Fail.badInput
            $"""USUBJID {Table.shorten subject} has {rows.Length} rows of {Table.shorten code} ({Table.listRows rows table}), but a subject has one for each end point. {advice}{otherwise}"""

let private applies (isUsed: string -> bool) (table: Table) : bool = needs isUsed "USUBJID" && isTable table

/// Checks the rows that were chosen for pairs or clusters. Successive gaps may repeat an end point.
let check (isUsed: string -> bool) (members: string option) (mayRepeat: bool) (table: Table) : unit =
    requireOneUnit isUsed table

    if applies isUsed table && not mayRepeat then
        let otherwise =
            if members.IsNone then
                " If they are to be joined, as two eyes are, set `Member` to the column that tells them apart."
            else
                ""

        requireOneRecord members otherwise table

/// The chosen rows of a table, for an analysis of one end point. A warning counts the subjects who have no row of it.
let oneEndPoint (isUsed: string -> bool) (whole: Table) (chosen: Table) : Table =
    match
        (if applies isUsed chosen then
             endPoints chosen |> Array.except [ "" ]
         else
             [||])
    with
    | [||] ->
        requireOneUnit isUsed chosen
        chosen
    | [| code |] ->
        requireOneUnit isUsed chosen
        requireOneRecord None "" chosen
        let codes = endPoints whole

        let having =
            Table.take (Vectors.indicesWhere codes.Length (fun row -> codes[row] = code)) whole

        Table.warn (Conditions.lostIds "USUBJID" $"no row of {Table.shorten code}" whole having) chosen
    | codes ->
        let usual =
            codes |> Array.minBy (fun code -> code <> "PFS" && code <> "OS", code = "DOR")

        Fail.badInput
            $"This is a CDISC ADTTE table with several parameters ({Text.some (Seq.map Table.shorten codes)}), so a patient has several rows. Choose one, as with `Where = PARAMCD={Table.shorten usual}`."
