namespace Copula.Model

open System
open System.Globalization
open System.Text.RegularExpressions

/// The order of the numbers in a date such as 01/02/03.
[<RequireQualifiedAccess>]
type DateOrder =
    /// 31/01/2020.
    | DayFirst
    /// 01/31/2020.
    | MonthFirst
    /// 20/01/31.
    | YearFirst

/// Dates as numbers of days, with a time of day as a fraction. NaN stands for a missing value.
module internal Dates =
    let private orders () : DateOrder list =
        [ DateOrder.DayFirst; DateOrder.MonthFirst; DateOrder.YearFirst ]

    /// A time of day follows a space, ISO's T or SAS's colon, and may end in AM or PM and a zone.
    let private clockPattern () : Regex =
        Regex(
            @"(?:,? +|T|:)([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))? ?([AP]M)? ?(?:Z|UTC|([+-][0-9]{2}):?([0-9]{2})?)?$",
            RegexOptions.IgnoreCase ||| RegexOptions.RightToLeft
        )

    let private clockTime (clock: Match) : float =
        let part (k: int) : float =
            if clock.Groups[k].Success then
                float clock.Groups[k].Value
            else
                0.0

        let hours =
            match clock.Groups[4].Value.ToUpperInvariant() with
            | "AM" -> part 1 % 12.0
            | "PM" -> part 1 % 12.0 + 12.0
            | _ -> part 1

        let zone = part 5 + Math.CopySign(part 6 / 60.0, part 5)

        if part 1 > 24.0 then
            nan
        else
            (hours - zone + part 2 / 60.0 + part 3 / 3600.0) / 24.0

    /// The runs of digits and of letters, or none if anything but a usual separator lies between them.
    let private partsOf (date: string) : string list =
        let isSeparator (letter: char) : bool = "-/., 年月日".Contains letter

        let rec from (start: int) (parts: string list) : string list =
            if start = date.Length then
                List.rev parts
            elif isSeparator date[start] then
                from (start + 1) parts
            elif not (Char.IsAsciiLetterOrDigit date[start]) || parts.Length = 3 then
                []
            else
                let isAlike =
                    if Char.IsAsciiDigit date[start] then
                        Char.IsAsciiDigit
                    else
                        Char.IsAsciiLetter

                let part = String(date.Substring start |> Seq.takeWhile isAlike |> Array.ofSeq)
                from (start + part.Length) (part :: parts)

        if date.Length > 40 then [] else from 0 []

    /// A year of two digits lies from 1969 to 2068, as in POSIX.
    let private dayNumber (year: string) (month: string) (day: string) : float =
        let whole (text: string) : int =
            if text.Length <= 4 && Char.IsAsciiDigit text[0] then
                int text
            else
                -1

        let named =
            CultureInfo.InvariantCulture.DateTimeFormat.MonthNames
            |> Array.tryFindIndex (fun name ->
                month.Length >= 3 && name.StartsWith(month, StringComparison.OrdinalIgnoreCase))

        let m, d = Option.fold (fun _ index -> index + 1) (whole month) named, whole day

        let y =
            match year.Length, whole year with
            | 2, short when short >= 0 -> short + (if short >= 69 then 1900 else 2000)
            | 4, full -> full
            | _ -> -1

        if y >= 1 && m >= 1 && m <= 12 && d >= 1 && d <= DateTime.DaysInMonth(y, m) then
            float (DateOnly(y, m, d).DayNumber)
        else
            nan

    /// A cell's day in each of the orders; NaN where it is no date.
    let private readings (clockPattern: Regex) (given: DateOrder option) (cell: string) : float[] =
        let clock =
            if cell.Length <= 80 && cell.Contains ':' then
                clockPattern.Match cell
            else
                Match.Empty

        let parts =
            partsOf (
                if clock.Success then
                    cell.Substring(0, clock.Index)
                else
                    cell
            )

        let isName (part: string) : bool = Char.IsAsciiLetter part[0]

        let inOrder (order: DateOrder) : float =
            match parts, order with
            | [ digits ], _ when digits.Length = 8 -> dayNumber digits[..3] digits[4..5] digits[6..]
            | [ a; b; c ], _ when isName a -> dayNumber c a b
            | [ a; b; c ], _ when a.Length = 4 -> dayNumber a b c
            | [ a; b; c ], DateOrder.YearFirst when c.Length < 4 && (given = Some order || not (isName b)) ->
                dayNumber a b c
            | [ a; b; c ], _ when isName b -> dayNumber c b a
            | [ a; b; c ], DateOrder.DayFirst -> dayNumber c b a
            | [ a; b; c ], DateOrder.MonthFirst -> dayNumber c a b
            | _ -> nan

        [|
            for order in orders () -> inOrder order + (if clock.Success then clockTime clock else 0.0)
        |]

    /// One column's days in each of the orders, and the first row that each order cannot read.
    [<NoEquality; NoComparison>]
    type private Candidates =
        {
            Name: string
            Cells: Column
            Days: float[][]
            Unread: int option[]
        }

    let private quote (table: Table) (dates: Candidates) (row: int) : string =
        $"'{Cells.excerpt dates.Cells row}' in row {table.RowNumbers[row]} of column '{dates.Name}'"

    let private candidates
        (table: Table)
        (given: DateOrder option)
        (advice: string)
        (name: string, column: Column)
        : Candidates =
        let count, pattern = table.RowNumbers.Length, clockPattern ()
        let known = Collections.Generic.Dictionary<string, float[]>()

        let read (row: int) : float[] =
            let cell =
                if Cells.isMissing column row then
                    ""
                else
                    Cells.text column row

            if not (known.ContainsKey cell) then
                known[cell] <-
                    if Cells.tryNumber cell = Some infinity then
                        Array.create 3 infinity
                    else
                        readings pattern given cell

                if cell <> "" && Array.forall Double.IsNaN known[cell] then
                    Fail.badInput
                        $"Row {table.RowNumbers[row]}: '{Table.shorten cell}' in column '{name}' is not a date such as 2020-01-31, 31/01/2020 or 31JAN2020.{advice}"

            known[cell]

        let rows = Array.init count read
        let days = Array.init 3 (fun k -> Vectors.tabulate count (fun row -> rows[row][k]))

        let unread (days: float[]) : int option =
            Seq.init count id
            |> Seq.tryFind (fun row -> Double.IsNaN days[row] && not (Cells.isMissing column row))

        {
            Name = name
            Cells = column
            Days = days
            Unread = Array.map unread days
        }

    /// The order that was given; or the only one that reads the column; or the only one that reads all the columns.
    let private settle (table: Table) (given: DateOrder option) (all: Candidates list) (dates: Candidates) : float[] =
        let reads (one: Candidates) (k: int) : bool = one.Unread[k].IsNone
        let possible = List.filter (reads dates) [ 0..2 ]

        let disagreement (ks: int list) : int option =
            Seq.init table.RowNumbers.Length id
            |> Seq.tryFind (fun row ->
                ks
                |> List.exists (fun k -> not (dates.Days[k].[row].Equals(dates.Days[ks.Head][row]))))

        match given |> Option.map (fun order -> List.findIndex ((=) order) (orders ())) with
        | Some k when reads dates k -> dates.Days[k]
        | Some k ->
            Fail.badInput
                $"{quote table dates dates.Unread[k].Value} is not a date in the order that `DateOrder` gives."
        | None when possible.IsEmpty ->
            Fail.badInput
                $"The dates are not all in one order: {quote table dates dates.Unread[0].Value} cannot have its day first, and {quote table dates dates.Unread[1].Value} cannot have its month first. Write them all as in 2020-01-31."
        | None ->
            let common =
                possible |> List.filter (fun k -> all |> List.forall (fun one -> reads one k))

            let left = if common.IsEmpty then possible else common

            match disagreement left with
            | None -> dates.Days[left.Head]
            | Some row ->
                let names = [| "day-first"; "month-first"; "year-first" |]

                let ways =
                    left |> List.map (fun k -> $"`DateOrder = {names[k]}`") |> String.concat " or "

                Fail.badInput
                    $"{quote table dates row} could be more than one date. Set {ways}, or write dates as in 2020-01-31."

    /// The day of a date that has one reading, as 2020-01-31 has.
    let tryDay (text: string) : float option =
        match Array.distinct (readings (clockPattern ()) None (text.Trim())) with
        | [| day |] when not (Double.IsNaN day) -> Some day
        | _ -> None

    /// The days of one column, on the scale of `tryDay`.
    let ofColumn (table: Table) (order: DateOrder option) (name: string) (column: Column) : float[] =
        settle table order [] (candidates table order "" (name, column))

    /// SAS, Stata, R and spreadsheets count days from a day of their own. Larger numbers are digits such as 20200131 or
    /// 202001, and a column within 1900 to 2100 is years.
    let private asDayCounts (column: Column) : float[] option =
        match column with
        | Numbers numbers ->
            let known = numbers |> Array.filter Double.IsFinite

            let areYears =
                known.Length > 0 && known |> Array.forall (fun x -> x >= 1900.0 && x <= 2100.0)

            if areYears || known |> Array.exists (fun x -> abs x >= 1e5) then
                None
            else
                Some numbers
        | _ -> None

    /// Databases write an unknown date as one far in the future, or as the first of their calendar.
    let private refusePlaceholders (table: Table) (dates: Candidates) (days: float[]) : float[] =
        let day (year: int) : float = float (DateOnly(year, 1, 1).DayNumber)

        let areOthersLate =
            days |> Array.forall (fun x -> not (x > day 1900 && x < day 1920))
            && days |> Array.exists (fun x -> x >= day 1920)

        let isPlaceholder (row: int) : bool =
            (days[row] >= day 2900 && Double.IsFinite days[row])
            || (days[row] <= day 1900 && areOthersLate)

        for row in Vectors.indicesWhere days.Length isPlaceholder do
            Fail.badInput
                $"{quote table dates row} is far from the other dates. If it stands for a missing value, set `Missing = {Cells.excerpt dates.Cells row}`; if not, correct it."

        days

    /// The days of a column that may be one of dates: None unless half of its values are. A month with a year counts,
    /// so that it is refused and not sorted as text.
    let tryColumn (table: Table) (order: DateOrder option) (name: string) (texts: string[]) : float[] option =
        let pattern = lazy (clockPattern ())

        let isDate (cell: string) : bool =
            let whole =
                match partsOf cell with
                | [ month; year ] when Char.IsAsciiLetter month[0] || year.Length = 4 -> "1 " + cell
                | _ -> cell

            (Cells.tryNumber cell).IsNone
            && String.exists Char.IsAsciiDigit cell
            && not (Array.forall Double.IsNaN (readings pattern.Value order whole))

        let spellings = Array.distinct texts
        let values = Cells.distinct 1000 spellings.Length (Texts spellings)

        if 2 * (Array.filter isDate values).Length < max 1 values.Length then
            None
        else
            let dates = candidates table order "" (name, Texts texts)
            Some(settle table order [] dates |> refusePlaceholders table dates)

    /// Each row's origin and its date, as days. `advice` ends the message if the column of dates is not there.
    let spans
        (table: Table)
        (order: DateOrder option)
        (origin: string)
        (advice: string)
        (name: string)
        : float[] * float[] =
        let starts, ends =
            Table.find "Correct `Origin`." origin table, Table.find advice name table

        let start, finish =
            match asDayCounts starts, asDayCounts ends with
            | Some start, Some finish -> start, finish
            | _ ->
                let both =
                    [ origin, starts; name, ends ]
                    |> List.map (candidates table order " With `Origin`, every time must be one.")

                let days =
                    both
                    |> List.map (fun dates -> settle table order both dates |> refusePlaceholders table dates)

                days[0], days[1]

        for row in Vectors.indicesWhere start.Length (fun row -> finish[row] < start[row]) do
            Fail.badInput
                $"Row {table.RowNumbers[row]}: '{Cells.excerpt ends row}' in column '{name}' is before its origin, '{Cells.excerpt starts row}' in column '{origin}'. Correct it, and write years with four digits."

        start, finish

    /// The days from each row's origin to its date.
    let since (table: Table) (order: DateOrder option) (origin: string) (advice: string) (name: string) : Column =
        let start, finish = spans table order origin advice name

        // Day numbers near 740,000 hold a time of day to 1e-10, so rounding to a millisecond lets equal durations tie.
        Numbers(Vectors.tabulate start.Length (fun row -> Math.Round((finish[row] - start[row]) * 8.64e7) / 8.64e7))
