namespace Copula.Model

open System

/// The numeric columns of a frame's row, as formulas.
[<Sealed>]
type RowFormulas internal (column: string -> Formula) =
    /// The row's value in this column.
    member _.Item
        with get (name: string): Formula = column name

/// A likelihood that a user writes as a formula of one row.
module internal RowLikelihood =
    /// The last kernel, with its formula and its number of parameters. A study asks for the same one again and again.
    let private latest: ((Formula * int) * Kernel) option ref = ref None

    /// The kernel of a row's term, and the columns that it reads after the parameters.
    let private compile
        (names: string[])
        (term: Map<string, Formula> -> RowFormulas -> Formula)
        (frame: Deedle.Frame<'Row, string>)
        : Kernel * float[][] =
        let table, used = Table.ofFrame frame, ResizeArray<string>()

        let column (name: string) : Formula =
            if not (used.Contains name) then
                used.Add name

            Formula.Variable(names.Length + used.IndexOf name)

        let numbers (name: string) : float[] =
            let values =
                Cells.numbers table name (Table.find "Correct the likelihood's formula." name table)

            for row in Array.tryFindIndex Double.IsNaN values |> Option.toList do
                Fail.badInput
                    $"Row {frame.GetRowKeyAt row} has no value of '{name}'. Fill it in, or leave the row out of the frame."

            values

        let variables, whole =
            Array.init names.Length Formula.Variable, Formula.Variable -10

        let written =
            Fail.asking "The likelihood" names (fun () -> term (Map(Array.zip names variables)) (RowFormulas column))

        let kernel =
            match latest.Value with
            | Some(key, kernel) when key = (written, names.Length) -> kernel
            | _ ->
                Kernel(
                    (fun i -> i >= names.Length),
                    [| written |],
                    fun f -> Calculus.secondOrder variables [| whole |] f whole
                )

        latest.Value <- Some((written, names.Length), kernel)

        kernel, Array.map numbers (used.ToArray())

    /// A parameter is searched as it stands if the likelihood has a value at an end of its range, so that the estimate can
    /// lie there; and else on its link.
    let private unknown (hasValue: float -> bool) (range: Parameter) (start: float) : Unknown =
        let inset (bound: float) (inward: float) : float =
            if Double.IsFinite bound && not (hasValue bound) then
                bound + inward * 1e-7
            else
                bound

        if
            [ range.Lower; range.Upper ]
            |> List.exists (fun bound -> Double.IsFinite bound && hasValue bound)
        then
            { Unknown.Of(Place.Parameter, range, start) with
                Lower = inset range.Lower 1.0
                Upper = inset range.Upper -1.0
            }
        else
            Unknown.Linked(Place.Parameter, range, Parameter.toPredictor range start)

    let part
        (keys: UnitKey[])
        (parameters: (Parameter * float) list)
        (term: Map<string, Formula> -> RowFormulas -> Formula)
        (frame: Deedle.Frame<'Row, string>)
        : LikelihoodPart =
        let ranges, start = Array.unzip (Array.ofList parameters)
        let names, (units, places) = ranges |> Array.map _.Name, Units.merge [ keys ]

        if
            names.Length = 0
            || (Array.distinct names).Length < names.Length
            || keys.Length = 0
        then
            Fail.badInput
                "A likelihood needs at least one row and one parameter, and no two parameters of the same name."

        for range, value in parameters do
            Named.inRange (Unknown.Of(Place.Parameter, range, value)) value |> ignore

        let kernel, columns = compile names term frame
        let free = Array.init names.Length Source.Free

        let sources (rows: int[]) : Source[] =
            Array.append free (columns |> Array.map (Vectors.gather rows >> Source.Known))

        let firstFault (values: float[]) : int option =
            let scalars, known =
                Sources.arguments { Dense = values; Jumps = [||] } keys.Length (sources (Array.init keys.Length id))

            kernel.Run(scalars, known, keys.Length)
            |> Array.tryPick (Array.tryFindIndex (Double.IsFinite >> not))

        for row in Option.toList (firstFault start) do
            Fail.badInput
                $"At the starting values, the log-likelihood of row {frame.GetRowKeyAt row} or a slope of it is not finite. Start elsewhere, or guard the formula with `Formula.ifNegative`."

        let unknowns =
            ranges
            |> Array.mapi (fun k range ->
                unknown (fun bound -> (firstFault (Array.updateAt k bound start)).IsNone) range start[k])

        let rec ofRows (rows: int[]) : LikelihoodPart =
            let ofChunk (chunk: int[]) : Term =
                KernelTerms.toTerm
                    {
                        Units = chunk |> Array.map (Array.get places.Head)
                        Sign = 1.0
                        Weights = None
                        Sources = sources chunk
                        Kernel = fun _ -> kernel, Array.init names.Length id
                    }

            {
                Parameters = unknowns
                Weight = 1.0
                Units = units
                Term = Term.sum (Array.chunkBySize Blocks.largest rows |> Array.map ofChunk)
                FirstStage = None
                JumpStarts = []
                Starts = [ lazy { Dense = start; Jumps = [||] } ]
                Require = fun _ _ -> ()
                NeedsBootstrap = false
                Resampled = fun counts -> ofRows (Units.repeated counts keys)
                Warnings = []
            }

        ofRows (Array.init keys.Length id)
