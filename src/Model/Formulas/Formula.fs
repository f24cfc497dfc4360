namespace Copula.Model

open System

type internal Operation =
    | Constant = 0
    | Variable = 1
    | Add = 2
    | Subtract = 3
    | Multiply = 4
    | Negate = 5
    | Reciprocal = 6
    | Exp = 7
    | Expm1 = 8
    | Log = 9
    | Log1p = 10
    | Sqrt = 11
    | Abs = 12
    /// The second argument where the first is negative, else the third.
    | Select = 13
    | Call = 14

/// How a named function gets its value.
[<NoEquality; NoComparison>]
type internal Evaluation =
    /// From simpler operations, as vector code.
    | Expansion of (Formula[] -> Formula)
    /// One row at a time, from up to three arguments.
    | Routine of Func<float, float, float, float>

/// A named function of formulas. The rules take the arguments and the function's own value.
and [<NoEquality; NoComparison>] internal Definition =
    {
        Name: string
        Evaluation: Evaluation
        /// The derivative in each argument. Without it, the expansion is differentiated.
        Partials: (Formula[] -> Formula -> Formula[]) option
        /// The log of the size of the derivative in the first argument.
        LogSlope: (Formula[] -> Formula -> Formula) option
        /// A shorter form that is as accurate, where it does not overflow or underflow.
        Linear: (Formula[] -> Formula) option
    }

/// A recorded calculation. It takes the arithmetic operators, `**`, `exp`, `log`, `sqrt` and `abs`,
/// so an ordinary F# function of formulas can be differentiated exactly and run as vector code.
and [<Sealed>] Formula
    private (operation: Operation, arguments: Formula[], number: float, definition: Definition option) =
    static let mix (state: uint64) (value: uint64) (odd: uint64) : uint64 =
        let x = (state ^^^ value) * odd
        let y = (x ^^^ (x >>> 32)) * odd
        y ^^^ (y >>> 29)

    // Two formulas are equal when their 128-bit fingerprints are, so equal parts are shared without a global table.
    let fingerprint (odd: uint64) (part: Formula -> uint64) : uint64 =
        let mutable state =
            mix (mix odd (uint64 operation) odd) (BitConverter.DoubleToUInt64Bits number) odd

        if definition.IsSome then
            for letter in definition.Value.Name do
                state <- mix state (uint64 letter) odd

        for argument in arguments do
            state <- mix state (part argument) odd

        state

    let high = fingerprint 0x9E3779B97F4A7C15UL (fun argument -> argument.High)
    let low = fingerprint 0xD6E8FEB86659FD93UL (fun argument -> argument.Low)

    let variables =
        let mutable bits =
            if operation = Operation.Variable then
                1UL <<< int number
            else
                0UL

        for argument in arguments do
            bits <- bits ||| argument.Variables

        bits

    /// A bit for each variable that it holds, which variables 64 apart share.
    member internal _.Variables: uint64 = variables

    member internal _.High: uint64 = high
    member internal _.Low: uint64 = low
    member internal _.Operation: Operation = operation
    member internal _.Arguments: Formula[] = arguments

    /// A constant's value or a variable's index.
    member internal _.Number: float = number

    member internal _.Definition: Definition = definition.Value
    member internal _.IsConstant: bool = operation = Operation.Constant

    member internal _.Is(value: float) : bool =
        operation = Operation.Constant && number = value

    /// Whether the other is the same calculation.
    override _.Equals(other: obj) : bool =
        match other with
        | :? Formula as formula -> formula.High = high && formula.Low = low
        | _ -> false

    /// A hash of the calculation.
    override _.GetHashCode() : int = int low

    // This spares a dictionary a cast for each comparison.
    interface IEquatable<Formula> with
        member _.Equals(other: Formula) : bool = other.High = high && other.Low = low

    /// A constant.
    static member Of(value: float) : Formula =
        Formula(Operation.Constant, [||], value + 0.0, None)

    static member internal Variable(index: int) : Formula =
        Formula(Operation.Variable, [||], float index, None)

    static member internal Call(definition: Definition, arguments: Formula[]) : Formula =
        Formula(Operation.Call, arguments, 0.0, Some definition)

    static member internal Node(operation: Operation, arguments: Formula[]) : Formula =
        Formula(operation, arguments, 0.0, None)

    static member private Commuting(operation: Operation, a: Formula, b: Formula) : Formula =
        Formula.Node(operation, if a.High < b.High then [| a; b |] else [| b; a |])

    /// The negative.
    static member (~-)(a: Formula) : Formula =
        match a.Operation with
        | Operation.Constant -> Formula.Of -a.Number
        | Operation.Negate -> a.Arguments[0]
        | _ -> Formula.Node(Operation.Negate, [| a |])

    /// The sum.
    static member (+)(a: Formula, b: Formula) : Formula =
        if a.IsConstant && b.IsConstant then
            Formula.Of(a.Number + b.Number)
        elif a.Is 0.0 then
            b
        elif b.Is 0.0 then
            a
        elif b.Operation = Operation.Negate then
            a - b.Arguments[0]
        elif a.Operation = Operation.Negate then
            b - a.Arguments[0]
        else
            Formula.Commuting(Operation.Add, a, b)

    /// The difference.
    static member (-)(a: Formula, b: Formula) : Formula =
        if a.IsConstant && b.IsConstant then
            Formula.Of(a.Number - b.Number)
        elif b.Is 0.0 then
            a
        elif a.Is 0.0 then
            -b
        elif a.Equals b then
            Formula.Of 0.0
        elif b.Operation = Operation.Negate then
            a + b.Arguments[0]
        elif a.Operation = Operation.Negate then
            -(a.Arguments[0] + b)
        else
            Formula.Node(Operation.Subtract, [| a; b |])

    /// The product.
    static member (*)(a: Formula, b: Formula) : Formula =
        if a.Is 0.0 || b.Is 1.0 then
            a
        elif b.Is 0.0 || a.Is 1.0 then
            b
        elif a.IsConstant && b.IsConstant then
            Formula.Of(a.Number * b.Number)
        elif a.Is -1.0 then
            -b
        elif b.Is -1.0 then
            -a
        elif a.Operation = Operation.Negate then
            -(a.Arguments[0] * b)
        elif b.Operation = Operation.Negate then
            -(a * b.Arguments[0])
        else
            Formula.Commuting(Operation.Multiply, a, b)

    /// The quotient.
    static member (/)(a: Formula, b: Formula) : Formula =
        match b.Operation with
        | Operation.Constant -> a * Formula.Of(1.0 / b.Number)
        | Operation.Negate -> -(a / b.Arguments[0])
        | _ -> a * Formula.Node(Operation.Reciprocal, [| b |])

    /// The sum with a number.
    static member (+)(a: float, b: Formula) : Formula = Formula.Of a + b
    /// The sum with a number.
    static member (+)(a: Formula, b: float) : Formula = a + Formula.Of b
    /// The difference from a number.
    static member (-)(a: float, b: Formula) : Formula = Formula.Of a - b
    /// The difference from a number.
    static member (-)(a: Formula, b: float) : Formula = a - Formula.Of b
    /// The product with a number.
    static member (*)(a: float, b: Formula) : Formula = Formula.Of a * b
    /// The product with a number.
    static member (*)(a: Formula, b: float) : Formula = a * Formula.Of b
    /// A number over a formula.
    static member (/)(a: float, b: Formula) : Formula = Formula.Of a / b
    /// A formula over a number.
    static member (/)(a: Formula, b: float) : Formula = a / Formula.Of b

    /// What F#'s `exp` calls.
    static member Exp(a: Formula) : Formula =
        match a.Operation with
        | Operation.Constant -> Formula.Of(exp a.Number)
        | Operation.Log -> a.Arguments[0]
        | _ -> Formula.Node(Operation.Exp, [| a |])

    /// What F#'s `log` calls.
    static member Log(a: Formula) : Formula =
        match a.Operation with
        | Operation.Constant -> Formula.Of(log a.Number)
        | Operation.Exp -> a.Arguments[0]
        | _ -> Formula.Node(Operation.Log, [| a |])

    /// What F#'s `sqrt` calls.
    static member Sqrt(a: Formula) : Formula = Formula.Node(Operation.Sqrt, [| a |])

    /// What F#'s `abs` calls.
    static member Abs(a: Formula) : Formula =
        match a.Operation with
        | Operation.Constant -> Formula.Of(abs a.Number)
        | Operation.Negate -> Formula.Abs a.Arguments[0]
        | _ -> Formula.Node(Operation.Abs, [| a |])

    /// What F#'s `**` calls. The base must be positive.
    static member Pow(a: Formula, b: Formula) : Formula = Formula.Exp(b * Formula.Log a)

    /// What F#'s `**` calls for a fixed power. The base must be positive, except in a square.
    static member Pow(a: Formula, b: float) : Formula =
        if b = 2.0 then a * a else Formula.Exp(b * Formula.Log a)

/// Compares formulas for a dictionary, in half the time of the default comparer.
[<Sealed>]
type internal Fingerprints private () =
    static member val Comparer: Collections.Generic.IEqualityComparer<Formula> = Fingerprints()

    interface Collections.Generic.IEqualityComparer<Formula> with
        member _.Equals(a: Formula, b: Formula) : bool = a.High = b.High && a.Low = b.Low
        member _.GetHashCode(formula: Formula) : int = int formula.Low

/// Operations on formulas that F# has no operator for.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Formula =
    /// A number as a formula.
    let constant (value: float) : Formula = Formula.Of value

    /// exp x − 1, accurate near 0.
    let expm1 (x: Formula) : Formula = Formula.Node(Operation.Expm1, [| x |])

    /// log (1 + x), accurate near 0.
    let log1p (x: Formula) : Formula = Formula.Node(Operation.Log1p, [| x |])

    /// `yes` where x is negative and `no` elsewhere. The branch not taken need not be finite.
    let ifNegative (x: Formula) (yes: Formula) (no: Formula) : Formula =
        if x.IsConstant then (if x.Number < 0.0 then yes else no)
        elif yes.Equals no then yes
        else Formula.Node(Operation.Select, [| x; yes; no |])

    /// The integral over w from 0 to 1 of `integrand w (1 − w)`, which must be smooth except at the ends.
    let integral (integrand: float -> float -> Formula) : Formula =
        let rule = Quadrature.tanhSinh 8

        (rule.Nodes, Array.rev rule.Nodes, rule.Weights)
        |||> Array.map3 (fun w rest weight -> weight * integrand w rest)
        |> Array.reduce (+)

    /// A named function that is its expansion, until rules are added.
    let internal define (name: string) (expand: Formula[] -> Formula) : Definition =
        {
            Name = name
            Evaluation = Expansion expand
            Partials = None
            LogSlope = None
            Linear = None
        }

    /// A function of up to three numbers, with its derivatives from the arguments and its own value.
    let internal routine
        (name: string)
        (value: float -> float -> float -> float)
        (partials: Formula[] -> Formula -> Formula[])
        : Definition =
        {
            Name = name
            Evaluation = Routine(Func<float, float, float, float> value)
            Partials = Some partials
            LogSlope = None
            Linear = None
        }

    // The linter misses the recursive call inside the inner function.
    // fsharplint:disable UnneededRecKeyword

    /// The derivative of log Γ of this order.
    let rec private logGammaOfOrder (order: int) (x: Formula) : Formula =
        let partials (args: Formula[]) (_: Formula) : Formula[] =
            [| logGammaOfOrder (order + 1) args[0] |]

        Formula.Call(routine $"logGamma {order}" (fun x _ _ -> Special.logGamma order x) partials, [| x |])

    /// log Γ(x), for x > 0.
    let logGamma (x: Formula) : Formula = logGammaOfOrder 0 x

    /// An operation other than a call, simplified as its operator would.
    let internal apply (operation: Operation) (arguments: Formula[]) : Formula =
        match operation with
        | Operation.Add -> arguments[0] + arguments[1]
        | Operation.Subtract -> arguments[0] - arguments[1]
        | Operation.Multiply -> arguments[0] * arguments[1]
        | Operation.Negate -> -arguments[0]
        | Operation.Reciprocal -> 1.0 / arguments[0]
        | Operation.Exp -> exp arguments[0]
        | Operation.Log -> log arguments[0]
        | Operation.Abs -> abs arguments[0]
        | Operation.Select -> ifNegative arguments[0] arguments[1] arguments[2]
        | _ -> Formula.Node(operation, arguments)

    /// The same operation on the changed arguments. Most do not change, and then nothing is allocated.
    let internal rebuild (change: Formula -> Formula) (formula: Formula) : Formula =
        let before = formula.Arguments
        let mutable after = before

        for k in 0 .. before.Length - 1 do
            let changed = change before[k]

            if changed.High <> before[k].High || changed.Low <> before[k].Low then
                if obj.ReferenceEquals(after, before) then
                    after <- before.AsSpan().ToArray()

                after[k] <- changed

        if obj.ReferenceEquals(after, before) then
            formula
        elif formula.Operation = Operation.Call then
            Formula.Call(formula.Definition, after)
        else
            apply formula.Operation after

    /// A recursive function over formulas that visits each distinct part once, but for those that hold none of the
    /// variables with these bits: they give `unrelated`.
    let internal memoizedIn
        (bits: uint64)
        (unrelated: Formula -> 'T)
        (step: (Formula -> 'T) -> Formula -> 'T)
        : Formula -> 'T =
        let known = Collections.Generic.Dictionary<Formula, 'T>(Fingerprints.Comparer)
        let step = OptimizedClosures.FSharpFunc<_, _, _>.Adapt step
        let visit = ref unrelated

        visit.Value <-
            fun formula ->
                if bits <> 0UL && formula.Variables &&& bits = 0UL then
                    unrelated formula
                else
                    match known.TryGetValue formula with
                    | true, result -> result
                    | _ ->
                        let result = step.Invoke(visit.Value, formula)
                        known[formula] <- result
                        result

        visit.Value

    /// The same for every part.
    let internal memoized (step: (Formula -> 'T) -> Formula -> 'T) : Formula -> 'T =
        memoizedIn 0UL (fun _ -> Unchecked.defaultof<'T>) step

    /// Replaces each of the variables by its value, all at once.
    let internal substitute (variables: Formula[]) (values: Formula[]) : Formula -> Formula =
        memoizedIn
            (variables |> Array.fold (fun bits variable -> bits ||| variable.Variables) 0UL)
            id
            (fun visit formula ->
                if formula.Operation = Operation.Variable then
                    match Array.IndexOf(variables, formula) with
                    | -1 -> formula
                    | index -> values[index]
                else
                    rebuild visit formula)

    /// Whether a formula holds a variable that passes the test.
    let internal holds (isWanted: Formula -> bool) : Formula -> bool =
        memoized (fun visit formula ->
            if formula.Operation = Operation.Variable then
                isWanted formula
            else
                Array.exists visit formula.Arguments)
