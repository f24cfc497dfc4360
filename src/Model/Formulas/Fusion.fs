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

    /// The registers that are read after each position, before they are written again.
    let private liveAfter (tape: Tape) : Set<int>[] =
        Array.scanBack
            (fun step live -> Set.remove step.Target live + Set.ofArray (operands step))
            tape.EachRow
            (Set.ofArray tape.Outputs |> Set.add tape.Strain)
        |> Array.tail

    /// A loop over the bytes of a block. Its arguments are the first register's address and the number of bytes.
    let private emit<'V> (methodOf: Code -> MethodInfo) (run: Step[]) (live: Set<int>) : Action<nativeint, nativeint> =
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

            il.Emit(OpCodes.Call, methodOf step.Code)
            values[step.Target] <- il.DeclareLocal typeof<'V>
            il.Emit(OpCodes.Stloc, values[step.Target])

        for register in values.Keys |> Seq.filter live.Contains do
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
        let methodOf (code: Code) : MethodInfo =
            typeof<Arithmetic<'V, 'L>>.GetMethod(string code, BindingFlags.Static ||| BindingFlags.NonPublic)

        let live, loops, steps = liveAfter tape, List(), List<Step>()
        let mutable position = 0

        while position < tape.EachRow.Length do
            let run =
                tape.EachRow[position..]
                |> Array.truncate longestRun
                |> Array.takeWhile (fun step -> not (isNull (methodOf step.Code)))

            if run.Length < 2 then
                steps.Add tape.EachRow[position]
            else
                steps.Add
                    { run[0] with
                        Code = Code.Fused
                        Index = loops.Count
                    }

                loops.Add(emit<'V> methodOf run live[position + run.Length - 1])

            position <- position + max 1 run.Length

        { tape with
            EachRow = steps.ToArray()
            Loops = loops.ToArray()
        }
