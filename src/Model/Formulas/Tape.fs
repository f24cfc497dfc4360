namespace Copula.Model

open System
open System.Collections.Generic

/// What a step of a tape does: one operation, or a product fused with a sum.
type internal Code =
    | Load = 0
    | Add = 1
    | Subtract = 2
    | Multiply = 3
    | MultiplyAdd = 4
    | MultiplySubtract = 5
    | SubtractProduct = 6
    | Negate = 7
    | Reciprocal = 8
    | Exp = 9
    | Expm1 = 10
    | Log = 11
    | Log1p = 12
    | Sqrt = 13
    | Abs = 14
    | Select = 15
    | Routine = 16
    | Fused = 17

/// Target and A, B and C are registers. The first Arity of these three are read.
/// Index picks the variable to load, or the routine or loop to call.
[<Struct>]
type internal Step =
    {
        Code: Code
        Target: int
        A: int
        B: int
        C: int
        Arity: int
        Index: int
    }

/// Formulas laid out as a straight run of steps over numbered registers.
[<NoEquality; NoComparison>]
type internal Tape =
    {
        /// The first registers hold what is the same in every row: these constants, then the results of `Once`.
        Constants: float[]
        Once: Step[]
        /// Those of the first registers that `EachRow` or the outputs read. Row register i is a copy of `Shared[i]`.
        Shared: int[]
        EachRow: Step[]
        RowRegisters: int
        Outputs: int[]
        /// The register of `Linear.strain`, or −1 for a tape that holds in every range.
        Strain: int
        Routines: Func<float, float, float, float>[]
        Loops: Action<nativeint, nativeint>[]
    }

module internal Tapes =
    /// The rows in a block, and so the numbers in a row register.
    [<Literal>]
    let Block = 64

    /// Expands the named functions. The function remembers its work, so apply it to many formulas.
    let expand () : Formula -> Formula =
        Formula.memoized (fun visit f ->
            match f.Operation with
            | Operation.Call ->
                match f.Definition.Evaluation with
                | Expansion expansion -> visit (expansion f.Arguments)
                | Routine _ -> Formula.rebuild visit f
            | _ -> Formula.rebuild visit f)

    let private plainCode (operation: Operation) : Code =
        match operation with
        | Operation.Variable -> Code.Load
        | Operation.Add -> Code.Add
        | Operation.Subtract -> Code.Subtract
        | Operation.Multiply -> Code.Multiply
        | Operation.Negate -> Code.Negate
        | Operation.Reciprocal -> Code.Reciprocal
        | Operation.Exp -> Code.Exp
        | Operation.Expm1 -> Code.Expm1
        | Operation.Log -> Code.Log
        | Operation.Log1p -> Code.Log1p
        | Operation.Sqrt -> Code.Sqrt
        | Operation.Abs -> Code.Abs
        | Operation.Select -> Code.Select
        | _ -> Code.Routine

    /// The code and operands of each part. A product that only one sum uses is fused into it.
    let private fuse (parts: Formula[]) (arguments: int[][]) (varies: bool[]) (outputs: int[]) : Code[] * int[][] =
        let uses = Array.zeroCreate<int> parts.Length

        for operands in arguments do
            for argument in operands do
                uses[argument] <- uses[argument] + 1

        for output in outputs do
            uses[output] <- 2

        let isFusable (i: int) : bool =
            parts[i].Operation = Operation.Multiply && varies[i] && uses[i] = 1

        let one (i: int) : Code * int[] =
            let operands = arguments[i]

            let fused (code: Code) (k: int) : Code * int[] =
                code, [| arguments[operands[k]].[0]; arguments[operands[k]].[1]; operands[1 - k] |]

            match parts[i].Operation with
            | Operation.Add when isFusable operands[0] -> fused Code.MultiplyAdd 0
            | Operation.Add when isFusable operands[1] -> fused Code.MultiplyAdd 1
            | Operation.Subtract when isFusable operands[0] -> fused Code.MultiplySubtract 0
            | Operation.Subtract when isFusable operands[1] -> fused Code.SubtractProduct 1
            | operation -> plainCode operation, operands

        Array.init parts.Length one |> Array.unzip

    /// The parts that the outputs need, each after its operands.
    let private inOrder (operands: int[][]) (outputs: int[]) : int[] =
        let isPlaced, order = Array.zeroCreate<bool> operands.Length, List<int>()

        let rec place (i: int) : unit =
            if not isPlaced[i] then
                isPlaced[i] <- true

                for operand in operands[i] do
                    place operand

                order.Add i

        Array.iter place outputs
        order.ToArray()

    /// For each of `count` parts, its place among these.
    let private numbered (count: int) (some: int[]) : int[] =
        let places = Array.zeroCreate<int> count
        some |> Array.iteri (fun place i -> places[i] <- place)
        places

    /// Gives each row part a register after the shared ones. A register is reused once its value is dead,
    /// which keeps the working set in the first-level cache.
    let private allocate (operands: int[][]) (shared: int[]) (eachRow: int[]) (outputs: int[]) : int[] * int =
        let registers, lastUse, free =
            numbered operands.Length shared, Array.zeroCreate<int> operands.Length, Stack<int>()

        let mutable count = shared.Length

        for position in 0 .. eachRow.Length - 1 do
            for operand in operands[eachRow[position]] do
                lastUse[operand] <- position

        for i in Array.append shared outputs do
            lastUse[i] <- -1

        for position in 0 .. eachRow.Length - 1 do
            for operand in operands[eachRow[position]] do
                if lastUse[operand] = position then
                    lastUse[operand] <- -1
                    free.Push registers[operand]

            if free.Count = 0 then
                free.Push count
                count <- count + 1

            registers[eachRow[position]] <- free.Pop()

        registers, count

    /// The formulas have been expanded. `isColumn` says whether a variable differs from row to row.
    let compile (isColumn: int -> bool) (isLinear: bool) (formulas: Formula[]) : Tape =
        let graph = Graph()
        let wanted = Array.map graph.Add formulas

        let outputs =
            if isLinear then
                Array.append wanted [| graph.Add(Linear.strain graph.Parts formulas) |]
            else
                wanted

        let parts, varies = graph.Parts, graph.Varying isColumn
        let codes, operands = fuse parts graph.Arguments varies outputs

        let varying, uniform =
            inOrder operands outputs |> Array.partition (fun i -> varies[i])

        // The columns are loaded first, so that they do not break the runs of arithmetic that Fusion joins.
        let eachRow =
            varying |> Array.partition (fun i -> codes[i] = Code.Load) ||> Array.append

        let constants, once = uniform |> Array.partition (fun i -> parts[i].IsConstant)

        let scalars, isRead =
            numbered parts.Length (Array.append constants once), Array.zeroCreate<bool> parts.Length

        for i in Array.append (eachRow |> Array.collect (fun i -> operands[i])) outputs do
            isRead[i] <- true

        let shared = uniform |> Array.filter (fun i -> isRead[i])
        let registers, count = allocate operands shared eachRow outputs
        let routines = List<Func<float, float, float, float>>()

        let step (register: int[]) (i: int) : Step =
            let reads = operands[i]

            let operand (k: int) : int =
                if k < reads.Length then register[reads[k]] else 0

            if codes[i] = Code.Routine then
                match parts[i].Definition.Evaluation with
                | Routine routine -> routines.Add routine
                | Expansion _ -> ()

            {
                Code = codes[i]
                Target = register[i]
                A = operand 0
                B = operand 1
                C = operand 2
                Arity = reads.Length
                Index =
                    if codes[i] = Code.Load then
                        int parts[i].Number
                    else
                        routines.Count - 1
            }

        let onceSteps, rowSteps =
            Array.map (step scalars) once, Array.map (step registers) eachRow

        {
            Constants = constants |> Array.map (fun i -> parts[i].Number)
            Once = onceSteps
            Shared = shared |> Array.map (fun i -> scalars[i])
            EachRow = rowSteps
            RowRegisters = count
            Outputs = wanted |> Array.map (fun i -> registers[i])
            Strain = if isLinear then registers[Array.last outputs] else -1
            Routines = routines.ToArray()
            Loops = [||]
        }

    /// Fills the first registers, in scalar arithmetic.
    let runOnce (tape: Tape) (variables: float[]) (registers: Span<float>) : unit =
        ReadOnlySpan(tape.Constants).CopyTo registers

        for step in tape.Once do
            let a, b, c = registers[step.A], registers[step.B], registers[step.C]

            registers[step.Target] <-
                match step.Code with
                | Code.Load -> variables[step.Index]
                | Code.Add -> a + b
                | Code.Subtract -> a - b
                | Code.Multiply -> a * b
                | Code.Negate -> -a
                | Code.Reciprocal -> 1.0 / a
                | Code.Exp -> exp a
                | Code.Expm1 -> Special.expm1 a
                | Code.Log -> log a
                | Code.Log1p -> Special.log1p a
                | Code.Sqrt -> sqrt a
                | Code.Abs -> abs a
                | Code.Select -> if a < 0.0 then b else c
                | _ -> tape.Routines[step.Index].Invoke(a, b, c)
