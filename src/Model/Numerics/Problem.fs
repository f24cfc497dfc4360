namespace Copula.Model

open System.Globalization

/// Why there is no answer. The message names the cause and, where there is one, the way out.
type Problem =
    /// The data or the settings are wrong.
    | BadInput of cause: string
    /// The input is valid, but no trustworthy estimate could be reached.
    | NoEstimate of cause: string

    /// The message for the user.
    member this.Message: string =
        match this with
        | BadInput cause
        | NoEstimate cause -> cause

/// Carries a problem up to the nearest public function, which returns it as an Error.
type internal ProblemException(problem: Problem) =
    inherit exn(problem.Message)
    member _.Problem: Problem = problem

module internal Fail =
    let badInput (cause: string) : 'T =
        raise (ProblemException(BadInput cause))

    let noEstimate (cause: string) : 'T =
        raise (ProblemException(NoEstimate cause))

    let catch (compute: unit -> 'T) : Result<'T, Problem> =
        try
            Ok(compute ())
        with :? ProblemException as failure ->
            Error failure.Problem

    /// Runs a user's function, such as that of "The margin 'mine'", and names it if a look-up in it fails.
    let naming (subject: string) (run: 'A -> 'B) (argument: 'A) : 'B =
        try
            run argument
        with
        | :? System.Collections.Generic.KeyNotFoundException
        | :? System.IndexOutOfRangeException as failure ->
            badInput $"{subject} asked for a name or an index that is not there. {failure.Message}"

    /// Runs a user's function that looks parameters up by name.
    let asking (subject: string) (names: string seq) (run: unit -> 'T) : 'T =
        try
            run ()
        with :? System.Collections.Generic.KeyNotFoundException as failure ->
            badInput
                $"""{subject} asked for a name that is not there. The parameters are {String.concat ", " names}. {failure.Message}"""

    let unwrap (result: Result<'T, Problem>) : 'T =
        match result with
        | Ok value -> value
        | Error problem -> raise (ProblemException problem)

/// Pieces of messages.
module internal Text =
    let number (x: float) : string =
        x.ToString("G10", CultureInfo.InvariantCulture)

    let rounded (x: float) : string =
        x.ToString("G3", CultureInfo.InvariantCulture)

    let twoDecimals (x: float) : string =
        (System.Math.Round(x, 2) + 0.0).ToString("0.00", CultureInfo.InvariantCulture)

    let pValue (x: float) : string =
        if x < 0.001 then
            "p < 0.001"
        else
            "p = " + x.ToString("G2", CultureInfo.InvariantCulture)

    /// A p-value from this many replicates, or none, to the digits that they support: "0.6", or "≤0.05" if none was as extreme.
    let drawn (replicates: int) (x: float) : string =
        let places =
            if replicates = 0 || replicates >= 999 then 3
            elif x < 0.01 then 3
            elif replicates >= 99 || x < 0.15 then 2
            else 1

        // A small one is rounded up, so that it never seems to reject where it does not.
        let shown =
            if x < 0.15 && places < 3 || x < 0.01 && replicates > 0 then
                System.Math.Ceiling(x * pown 10.0 places - 1e-9) / pown 10.0 places
            else
                x

        if x < 0.001 then
            "<0.001"
        else
            (if replicates > 0 && x * float (replicates + 1) < 1.001 then
                 "≤"
             else
                 "")
            + shown.ToString($"F{places}", CultureInfo.InvariantCulture)

    /// The same in a sentence: "p = 0.6".
    let pValueFrom (replicates: int) (x: float) : string =
        match drawn replicates x with
        | _ when replicates = 0 || replicates >= 999 -> pValue x
        | shown when shown.StartsWith '≤' -> "p ≤ " + shown.Substring 1
        | shown -> "p = " + shown

    /// "1 row", "2 rows".
    let count (n: int) (noun: string) : string =
        if n = 1 then $"1 {noun}" else $"{n} {noun}s"

    /// The first ten items, and how many more there are.
    let some (items: string seq) : string =
        let all = Array.ofSeq items
        let shown = all |> Array.truncate 10 |> String.concat ", "

        if all.Length > 10 then
            $"{shown} and {all.Length - 10} more"
        else
            shown
