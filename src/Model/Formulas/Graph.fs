namespace Copula.Model

open System.Collections.Generic

/// The distinct parts of some formulas, numbered so that each comes after its arguments. Laying out a tape takes
/// several passes, and over numbers they need no hashing.
[<Sealed>]
type internal Graph() =
    let numbers, parts, arguments =
        Dictionary<Formula, int>(Fingerprints.Comparer), List<Formula>(), List<int[]>()

    /// A formula's number. It and its parts are added if they are new.
    member this.Add(formula: Formula) : int =
        match numbers.TryGetValue formula with
        | true, number -> number
        | _ ->
            let operands = Array.zeroCreate<int> formula.Arguments.Length

            for k in 0 .. operands.Length - 1 do
                operands[k] <- this.Add formula.Arguments[k]

            numbers[formula] <- parts.Count
            parts.Add formula
            arguments.Add operands
            parts.Count - 1

    member _.Count: int = parts.Count
    member _.Parts: Formula[] = parts.ToArray()
    member _.Arguments: int[][] = arguments.ToArray()

    /// For each part, whether it holds a variable that is a column.
    member _.Varying(isColumn: int -> bool) : bool[] =
        let varies = Array.zeroCreate<bool> parts.Count

        for i in 0 .. parts.Count - 1 do
            if parts[i].Operation = Operation.Variable then
                varies[i] <- isColumn (int parts[i].Number)

            for argument in arguments[i] do
                varies[i] <- varies[i] || varies[argument]

        varies
