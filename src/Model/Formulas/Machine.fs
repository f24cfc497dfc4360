/// Runs a tape on blocks of rows. Each step is one short vector loop over the block, so the cost of choosing
/// the step is shared by its rows, no step waits on the one before, and a tape can run before it is compiled.
module internal Copula.Model.Machine

// Registers are raw, aligned stack memory.
#nowarn "9"

open System
open System.Runtime.CompilerServices
open Microsoft.FSharp.NativeInterop
open Copula.Model.Tapes

let inline private register (memory: nativeint) (index: int) : nativeint = memory + nativeint (index * Block * 8)

let inline private numbers (address: nativeint) (count: int) : Span<float> = Span<float>(address.ToPointer(), count)

let inline private read<'V> (address: nativeint) : 'V = Unsafe.Read<'V>(address.ToPointer())

let inline private each<'V>
    (target: nativeint)
    (bytes: nativeint)
    ([<InlineIfLambda>] compute: nativeint -> 'V)
    : unit =
    let mutable i = 0n

    while i < bytes do
        Unsafe.Write<'V>((target + i).ToPointer(), compute i)
        i <- i + nativeint (Unsafe.SizeOf<'V>())

[<MethodImpl(MethodImplOptions.NoInlining)>]
let private exponential<'V, 'L when 'L :> ILanes<'V>>
    (target: nativeint)
    (a: nativeint)
    (bytes: nativeint)
    (less: float)
    : unit =
    let subtracted = 'L.Of less
    each<'V> target bytes (fun i -> VectorMath.expMinus<'V, 'L> subtracted (read (a + i)))

[<MethodImpl(MethodImplOptions.NoInlining)>]
let private logarithm<'V, 'L when 'L :> ILanes<'V>> (target: nativeint) (a: nativeint) (bytes: nativeint) : unit =
    each<'V> target bytes (fun i -> VectorMath.logPlus<'V, 'L> ('L.Of 0.0) (read (a + i)))

[<MethodImpl(MethodImplOptions.NoInlining)>]
let private logarithmOfOnePlus<'V, 'L when 'L :> ILanes<'V>>
    (target: nativeint)
    (a: nativeint)
    (bytes: nativeint)
    : unit =
    each<'V> target bytes (fun i -> VectorMath.log1p<'V, 'L>(read (a + i)))

let private callRoutine
    (routine: Func<float, float, float, float>)
    (step: Step)
    (memory: nativeint)
    (count: int)
    : unit =
    let target = numbers (register memory step.Target) count

    for i in 0 .. count - 1 do
        let at = memory + nativeint (8 * i)
        target[i] <- routine.Invoke(read (register at step.A), read (register at step.B), read (register at step.C))

[<MethodImpl(MethodImplOptions.NoInlining)>]
let private load (column: float[]) (start: int) (count: int) (target: nativeint) : unit =
    ReadOnlySpan(column, start, count).CopyTo(numbers target count)

/// Runs every step on `count` rows from `start`. Lanes past the count hold leftovers that nothing reads.
let runBlock<'V, 'L when 'L :> ILanes<'V>>
    (tape: Tape)
    (memory: nativeint)
    (columns: float[][])
    (start: int)
    (count: int)
    : unit =
    let bytes = nativeint (count * 8)
    let steps = tape.EachRow

    for s in 0 .. steps.Length - 1 do
        let step = &steps[s]
        let target = register memory step.Target
        let a, b, c = register memory step.A, register memory step.B, register memory step.C

        match step.Code with
        | Code.Load -> load columns[step.Index] start count target
        | Code.Add -> each<'V> target bytes (fun i -> Arithmetic<'V, 'L>.Add(read (a + i), read (b + i)))
        | Code.Subtract -> each<'V> target bytes (fun i -> Arithmetic<'V, 'L>.Subtract(read (a + i), read (b + i)))
        | Code.Multiply -> each<'V> target bytes (fun i -> Arithmetic<'V, 'L>.Multiply(read (a + i), read (b + i)))
        | Code.MultiplyAdd ->
            each<'V> target bytes (fun i -> Arithmetic<'V, 'L>.MultiplyAdd(read (a + i), read (b + i), read (c + i)))
        | Code.MultiplySubtract ->
            each<'V> target bytes (fun i ->
                Arithmetic<'V, 'L>.MultiplySubtract(read (a + i), read (b + i), read (c + i)))
        | Code.SubtractProduct ->
            each<'V> target bytes (fun i ->
                Arithmetic<'V, 'L>.SubtractProduct(read (a + i), read (b + i), read (c + i)))
        | Code.Negate -> each<'V> target bytes (fun i -> Arithmetic<'V, 'L>.Negate(read (a + i)))
        | Code.Reciprocal -> each<'V> target bytes (fun i -> Arithmetic<'V, 'L>.Reciprocal(read (a + i)))
        | Code.Sqrt -> each<'V> target bytes (fun i -> Arithmetic<'V, 'L>.Sqrt(read (a + i)))
        | Code.Abs -> each<'V> target bytes (fun i -> Arithmetic<'V, 'L>.Abs(read (a + i)))
        | Code.Select ->
            each<'V> target bytes (fun i -> Arithmetic<'V, 'L>.Select(read (a + i), read (b + i), read (c + i)))
        | Code.Exp -> exponential<'V, 'L> target a bytes 0.0
        | Code.Expm1 -> exponential<'V, 'L> target a bytes 1.0
        | Code.Log -> logarithm<'V, 'L> target a bytes
        | Code.Log1p -> logarithmOfOnePlus<'V, 'L> target a bytes
        | Code.Fused -> tape.Loops[step.Index].Invoke(memory, bytes)
        | _ -> callRoutine tape.Routines[step.Index] step memory count

let private runWidest (tape: Tape) (memory: nativeint) (columns: float[][]) (start: int) (count: int) : unit =
    if Runtime.Intrinsics.Vector512.IsHardwareAccelerated then
        runBlock<Runtime.Intrinsics.Vector512<float>, Wide> tape memory columns start count
    else
        runBlock<Numerics.Vector<float>, Portable> tape memory columns start count

/// The tape with its arithmetic compiled, where the runtime can compile.
let compile (tape: Tape) : Tape =
    if not RuntimeFeature.IsDynamicCodeCompiled then
        tape
    elif Runtime.Intrinsics.Vector512.IsHardwareAccelerated then
        Fusion.compile<Runtime.Intrinsics.Vector512<float>, Wide> tape
    else
        Fusion.compile<Numerics.Vector<float>, Portable> tape

/// Evaluates the rows from `first` to before `last`. Output k is stored in `rows[k]` if `rows` has any, and else added
/// to `totals[k]`. It stops at a block with a row that is out of the tape's range, and gives the first row not done.
/// Nothing is allocated on the heap.
[<SkipLocalsInit>]
let run
    (tape: Tape)
    (scalars: float[])
    (columns: float[][])
    (first: int)
    (last: int)
    (rows: float[][])
    (totals: float[])
    : int =
    let uniformCount = tape.Constants.Length + tape.Once.Length

    let raw =
        NativePtr.stackalloc<float>((tape.RowRegisters + 1) * Block + uniformCount)
        |> NativePtr.toNativeInt

    let memory = (raw + 63n) &&& ~~~63n
    let uniform = numbers (register memory tape.RowRegisters) uniformCount
    runOnce tape scalars uniform

    for i in 0 .. tape.Shared.Length - 1 do
        (numbers (register memory i) (min Block (last - first + 8))).Fill uniform[tape.Shared[i]]

    let mutable start = first
    let mutable isInRange = true

    while isInRange && start < last do
        let size = min Block (last - start)
        runWidest tape memory columns start size

        if tape.Strain >= 0 then
            isInRange <- Vectors.allBelow 1.0 (ReadOnlySpan<float>((register memory tape.Strain).ToPointer(), size))

        if isInRange then
            for k in 0 .. tape.Outputs.Length - 1 do
                let output =
                    ReadOnlySpan<float>((register memory tape.Outputs[k]).ToPointer(), size)

                if rows.Length > 0 then
                    output.CopyTo(Span(rows[k], start, size))
                else
                    totals[k] <- totals[k] + Vectors.sum output

            start <- start + size

    start

/// The outputs of a tape that has no rows, in scalar arithmetic.
let runScalar (tape: Tape) (scalars: float[]) (outputs: Span<float>) : unit =
    let count = tape.Constants.Length + tape.Once.Length

    let uniform =
        numbers (NativePtr.stackalloc<float>(count + 1) |> NativePtr.toNativeInt) count

    runOnce tape scalars uniform

    for k in 0 .. tape.Outputs.Length - 1 do
        outputs[k] <- uniform[tape.Shared[tape.Outputs[k]]]
