namespace Copula.Model

/// Formulas with choices that are the same in every row, such as a series near independence. They are kept as numbers until
/// the choices are known: as objects, those of a search would be most of the garbage collector's work.
[<Sealed>]
type internal Choices(isColumn: int -> bool, formulas: Formula[]) =
    let graph = Graph()
    let outputs = Array.map graph.Add formulas
    let parts, arguments, varies = graph.Parts, graph.Arguments, graph.Varying isColumn

    // Without rows there is nothing to save, and every set of choices would cost a tape, so there are none.
    let conditions =
        Vectors.indicesWhere (if Array.contains true varies then parts.Length else 0) (fun i ->
            parts[i].Operation = Operation.Select && not varies[arguments[i].[0]])
        |> Array.map (fun i -> arguments[i][0])
        |> Array.distinct
        |> Array.truncate 30

    let operations = Array.zeroCreate<Operation> parts.Length

    let starts, operands =
        Array.zeroCreate<int>(parts.Length + 1), Array.concat arguments

    /// Each constant and variable, and the definition of each call.
    let named = System.Collections.Generic.Dictionary<int, obj>()

    do
        for i in 0 .. parts.Length - 1 do
            operations[i] <- parts[i].Operation
            starts[i + 1] <- starts[i] + arguments[i].Length

            if operations[i] = Operation.Call then
                named[i] <- parts[i].Definition
            elif arguments[i].Length = 0 then
                named[i] <- parts[i]

    /// What decides each choice, by being negative or not.
    member val Conditions: Formula[] = conditions |> Array.map (Array.get parts)

    /// The formulas with each choice made. Bit k of the signs is set if condition k is negative.
    member _.Settled(signs: int) : Formula[] =
        let built = Array.zeroCreate<Formula> operations.Length

        let rec build (i: int) : Formula =
            if obj.ReferenceEquals(built[i], null) then
                let first, count = starts[i], starts[i + 1] - starts[i]

                let choice =
                    if operations[i] = Operation.Select then
                        System.Array.IndexOf(conditions, operands[first])
                    else
                        -1

                built[i] <-
                    if choice >= 0 then
                        build operands[first + 2 - ((signs >>> choice) &&& 1)]
                    elif count = 0 && operations[i] <> Operation.Call then
                        unbox named[i]
                    else
                        let inner = Array.zeroCreate<Formula> count

                        for k in 0 .. count - 1 do
                            inner[k] <- build operands[first + k]

                        if operations[i] = Operation.Call then
                            Formula.Call(unbox named[i], inner)
                        else
                            Formula.apply operations[i] inner

            built[i]

        Array.map build outputs
