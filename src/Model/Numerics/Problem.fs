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
        if x < 0.001 then "p < 0.001" else "p = " + x.ToString("G2", CultureInfo.InvariantCulture)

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
