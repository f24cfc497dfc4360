namespace Copula.Model

#nowarn "9"

open System
open System.Collections.Concurrent
open Microsoft.FSharp.NativeInterop

/// A tape that is compiled once it has run on so many rows that compiling would have paid for itself.
[<Sealed>]
type private Tiered(interpreted: Tape) =
    let mutable current = interpreted
    let mutable rowsLeft = 300_000
    let mutable claims = 0

    // Threads may miscount, which only changes when the tape gets faster. One compiles it, and the others go on.
    member _.ForRows(count: int) : Tape =
        if rowsLeft > 0 then
            // Choosing a step costs about as much as 16 rows of it.
            rowsLeft <- rowsLeft - count - 16
        elif claims = 0 && Threading.Interlocked.Increment &claims = 1 then
            current <- Machine.compile interpreted

        current

/// The tapes of some formulas. A choice that is the same in every row gets a tape for each branch.
[<Sealed>]
type private Branches(isColumn: int -> bool, isLinear: bool, written: Formula[]) =
    let choices = Choices(isColumn, Array.map (Tapes.expand ()) written)
    let conditions, outputs = choices.Conditions, written.Length
    let chooser = Tapes.compile (fun _ -> false) false conditions
    let tapes = ConcurrentDictionary<int, Lazy<Tiered>>()

    let compile (signs: int) : Tiered =
        Tiered(Tapes.compile isColumn isLinear (choices.Settled signs))

    let only = lazy (compile 0)

    let chosen (scalars: float[]) : Tiered =
        let values =
            Span<float>(NativePtr.stackalloc<float> 32 |> NativePtr.toVoidPtr, conditions.Length)

        Machine.runScalar chooser scalars values
        let mutable signs = 0

        for i in 0 .. values.Length - 1 do
            if values[i] < 0.0 then
                signs <- signs ||| (1 <<< i)

        match tapes.TryGetValue signs with
        | true, tape -> tape.Value
        | _ -> tapes.GetOrAdd(signs, (fun key -> lazy (compile key))).Value

    member _.OutputCount: int = outputs

    member _.For(scalars: float[], rows: int) : Tape =
        (if conditions.Length = 0 then only.Value else chosen scalars).ForRows rows

/// The formulas `derive written`, ready to run. Variable i is read from `columns[i]` if `isColumn i`, and else from
/// `scalars[i]`. Rows run on the linear scale, and a block with one out of its range runs again as written.
/// Threads can share a kernel.
[<Sealed>]
type internal Kernel(isColumn: int -> bool, written: Formula[], derive: Formula[] -> Formula[]) =
    let asWritten = lazy (Branches(isColumn, false, derive written))

    let first =
        lazy
            let rewrite = Linear.rewrite ()
            let linear = Array.map rewrite written

            if linear = written then
                asWritten.Value
            else
                Branches(isColumn, true, derive linear |> Array.map rewrite)

    let run (scalars: float[]) (columns: float[][]) (count: int) (rows: float[][]) (totals: float[]) : unit =
        let tape = first.Value.For(scalars, count)
        Array.Clear totals
        let mutable start = Machine.run tape scalars columns 0 count rows totals

        while start < count do
            let last = min count (start + Tapes.Block)
            start <- Machine.run (asWritten.Value.For(scalars, last - start)) scalars columns start last rows totals

            if start < count then
                start <- Machine.run tape scalars columns start count rows totals

    new(isColumn: int -> bool, formulas: Formula[]) = Kernel(isColumn, formulas, id)

    member _.OutputCount: int = first.Value.OutputCount

    /// Each output for each row.
    member this.Run(scalars: float[], columns: float[][], count: int) : float[][] =
        let outputs = Array.zeroCreate<float[]> this.OutputCount

        for k in 0 .. outputs.Length - 1 do
            outputs[k] <- GC.AllocateUninitializedArray<float> count

        run scalars columns count outputs Array.empty
        outputs

    /// The same in the thread's workspace, so the columns may be longer, and hold only until its next use.
    member this.RunInWorkspace(scalars: float[], columns: float[][], count: int) : float[][] =
        let outputs = Workspace.columns this.OutputCount count
        run scalars columns count outputs Array.empty
        outputs

    /// Stores each output's sum over the rows, and allocates nothing.
    member _.Sum(scalars: float[], columns: float[][], count: int, totals: float[]) : unit =
        run scalars columns count Array.empty totals

    /// The outputs of a kernel that has no columns.
    member _.At(scalars: float[]) : float[] =
        let outputs = Array.zeroCreate<float> asWritten.Value.OutputCount
        Machine.runScalar (asWritten.Value.For(scalars, 0)) scalars (Span outputs)
        outputs
