namespace Copula.Model

open System
open System.Collections.Generic
open System.Reflection
open System.Reflection.Emit
open System.Runtime.CompilerServices

/// The steps that are one vector instruction, each named as its code. Interpreted and compiled tapes both
/// call these, so they agree to the last bit.
[<AbstractClass; Sealed>]
type internal Arithmetic<'V, 'L when 'L :> ILanes<'V>> =
    static member Add(a: 'V, b: 'V) : 'V = 'L.Add(a, b)
    static member Subtract(a: 'V, b: 'V) : 'V = 'L.Subtract(a, b)
    static member Multiply(a: 'V, b: 'V) : 'V = 'L.Multiply(a, b)
    static member MultiplyAdd(a: 'V, b: 'V, c: 'V) : 'V = 'L.MultiplyAdd(a, b, c)
    static member MultiplySubtract(a: 'V, b: 'V, c: 'V) : 'V = 'L.MultiplyAdd(a, b, 'L.Negate c)
    static member SubtractProduct(a: 'V, b: 'V, c: 'V) : 'V = 'L.MultiplyAdd('L.Negate a, b, c)
    static member Negate(a: 'V) : 'V = 'L.Negate a
    static member Reciprocal(a: 'V) : 'V = 'L.Divide('L.Of 1.0, a)
    static member Sqrt(a: 'V) : 'V = 'L.Sqrt a
    static member Abs(a: 'V) : 'V = 'L.Abs a
    static member Select(a: 'V, b: 'V, c: 'V) : 'V = 'L.IfLess(a, 'L.Of 0.0, b, c)

/// Compiles each run of arithmetic in a tape to one loop, whose values stay in the processor's registers.
module internal Fusion =
    /// The JIT stops inlining in a method with very many locals.
    let private longestRun = 48

    let private operands (step: Step) : int[] =
        Array.take step.Arity [| step.A; step.B; step.C |]

    /// A loop over the bytes of a block. Its arguments are the first register's address and the number of bytes.
    let private emit<'V> (methods: MethodInfo[]) (run: Step[]) (isLive: bool[]) : Action<nativeint, nativeint> =
        let method =
            DynamicMethod("Run", typeof<Void>, [| typeof<obj>; typeof<nativeint>; typeof<nativeint> |], true)

        let il = method.GetILGenerator()
        let values, again = Dictionary<int, LocalBuilder>(), il.DefineLabel()

        let address (register: int) : unit =
            il.Emit OpCodes.Ldarg_1
            il.Emit(OpCodes.Ldc_I4, register * Tapes.Block * sizeof<float>)
            il.Emit OpCodes.Add

        let advance (argument: int16) (bytes: int) : unit =
            il.Emit(OpCodes.Ldarg, argument)
            il.Emit(OpCodes.Ldc_I4, bytes)
            il.Emit OpCodes.Add
            il.Emit(OpCodes.Starg, argument)

        il.MarkLabel again

        for step in run do
            for register in operands step do
                if values.ContainsKey register then
                    il.Emit(OpCodes.Ldloc, values[register])
                else
                    address register
                    il.Emit(OpCodes.Ldobj, typeof<'V>)

            il.Emit(OpCodes.Call, methods[int step.Code])
            values[step.Target] <- il.DeclareLocal typeof<'V>
            il.Emit(OpCodes.Stloc, values[step.Target])

        for register in values.Keys |> Seq.filter (Array.get isLive) do
            address register
            il.Emit(OpCodes.Ldloc, values[register])
            il.Emit(OpCodes.Stobj, typeof<'V>)

        advance 1s (Unsafe.SizeOf<'V>())
        advance 2s -(Unsafe.SizeOf<'V>())
        il.Emit OpCodes.Ldarg_2
        il.Emit OpCodes.Ldc_I4_0
        il.Emit(OpCodes.Bgt, again)
        il.Emit OpCodes.Ret
        method.CreateDelegate<Action<nativeint, nativeint>> null

    /// The same tape, with each run of two or more arithmetic steps as one step.
    let compile<'V, 'L when 'L :> ILanes<'V>> (tape: Tape) : Tape =
        let methods =
            Enum.GetNames<Code>()
            |> Array.map (fun name ->
                typeof<Arithmetic<'V, 'L>>.GetMethod(name, BindingFlags.Static ||| BindingFlags.NonPublic))

        let all, loops, steps = tape.EachRow, List(), Stack<Step>()

        // Going backward, these are the registers that are read later, before they are written again.
        let isLive = Array.zeroCreate<bool> tape.RowRegisters

        for register in Array.append tape.Outputs [| tape.Strain |] do
            if register >= 0 then
                isLive[register] <- true

        let mutable last = all.Length

        while last > 0 do
            let mutable first = last

            while first > max 0 (last - longestRun)
                  && not (isNull methods[int all[first - 1].Code]) do
                first <- first - 1

            let run = all[min first (last - 1) .. last - 1]

            if run.Length = 1 then
                steps.Push run[0]
            else
                steps.Push
                    { run[0] with
                        Code = Code.Fused
                        Index = loops.Count
                    }

                loops.Add(emit<'V> methods run isLive)

            for step in Array.rev run do
                isLive[step.Target] <- false

                for register in operands step do
                    isLive[register] <- true

            last <- last - run.Length

        { tape with
            EachRow = steps.ToArray()
            Loops = loops.ToArray()
        }
