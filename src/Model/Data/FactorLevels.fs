/// The order of a factor's levels, of which the first is the reference.
module internal Copula.Model.FactorLevels

open System

/// The words before a level's first number, that number, and the side of it on which the level lies. So 2 comes
/// before 10, "<50" before "50-59", "3+" after 2, and "stage 2" before "stage 10".
let sortKey (level: string) : string * float * int * string =
    let upper = level.ToUpperInvariant()

    match Cells.tryNumber level, Seq.tryFindIndex Char.IsAsciiDigit upper with
    | Some number, _ -> "", number, 0, upper
    | _, None -> upper, -infinity, 0, upper
    | _, Some start ->
        let digits =
            upper.Substring start
            |> Seq.takeWhile (fun letter -> Char.IsAsciiDigit letter || letter = '.')
            |> Array.ofSeq

        let before = upper.Substring(0, start)
        let words = before.TrimEnd(' ', '<', '>', '=', '≤', '≥', '(', '[')
        let number = defaultArg (Cells.tryNumber (String digits)) infinity

        let side =
            if before.AsSpan().ContainsAny('<', '≤') then -1
            elif before.AsSpan().ContainsAny('>', '≥') then 2
            else 1

        match words.TrimStart('(', '[', '<', '>', '=') with
        | "-" -> "", -number, side, upper
        | _ -> words, number, side, upper

/// Whether these few values are numbers and groups of numbers, as 0, 1, 2 and 3+ are. Many numbers beside a "<5" are
/// measurements with a limit of detection.
let areNumbered (values: string list) : bool =
    let isGroup (value: string) : bool =
        String.exists Char.IsAsciiDigit value
        && String.forall (fun letter -> Char.IsAsciiDigit letter || " +-–<>=≤≥.".Contains letter) value

    values.Length <= 10
    && List.forall isGroup values
    && List.exists (Cells.tryNumber >> Option.isNone) values
