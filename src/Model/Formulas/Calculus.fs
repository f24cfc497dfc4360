/// Exact derivatives of formulas.
module internal Copula.Model.Calculus

open System.Collections.Generic
open Copula.Model.Formula

let private zero = constant 0.0
let private one = constant 1.0

let private ofCall (d: Formula -> Formula) (f: Formula) : Formula =
    match f.Definition.Partials, f.Definition.Evaluation with
    | Some partials, _ ->
        let inner = Array.map d f.Arguments

        if inner |> Array.forall (fun part -> part.Is 0.0) then
            zero
        else
            Array.map2 (*) (partials f.Arguments f) inner |> Array.reduce (+)
    | None, Expansion expand -> d (expand f.Arguments)
    | None, Routine _ -> invalidOp $"{f.Definition.Name} has no derivative."

/// The derivative in the variable x. The function remembers its work, so apply it to many formulas.
let derivative (x: Formula) : Formula -> Formula =
    memoizedIn x.Variables (fun _ -> zero) (fun d f ->
        let args = f.Arguments

        match f.Operation with
        | Operation.Constant -> zero
        | Operation.Variable -> if f.Equals x then one else zero
        | Operation.Add -> d args[0] + d args[1]
        | Operation.Subtract -> d args[0] - d args[1]
        | Operation.Multiply -> d args[0] * args[1] + args[0] * d args[1]
        | Operation.Negate -> -(d args[0])
        | Operation.Reciprocal -> -(d args[0] * f * f)
        | Operation.Exp -> d args[0] * f
        | Operation.Expm1 -> d args[0] * exp args[0]
        | Operation.Log -> d args[0] / args[0]
        | Operation.Log1p -> d args[0] / (1.0 + args[0])
        | Operation.Sqrt -> d args[0] * (0.5 / f)
        | Operation.Abs -> ifNegative args[0] (-(d args[0])) (d args[0])
        | Operation.Select -> ifNegative args[0] (d args[1]) (d args[2])
        | _ -> ofCall d f)

/// A weighted sum in which like terms are collected, so that they cancel exactly and not in floating point.
type Terms(varies: Formula -> bool) =
    let order = List<Formula>()
    let weights = Dictionary<Formula, Formula>()

    member this.Add(weight: Formula, f: Formula) : unit =
        let args = f.Arguments

        match f.Operation with
        | Operation.Add
        | Operation.Subtract ->
            this.Add(weight, args[0])
            this.Add((if f.Operation = Operation.Add then weight else -weight), args[1])
        | Operation.Negate -> this.Add(-weight, args[0])
        | Operation.Multiply when varies args[0] <> varies args[1] ->
            let factor, rest =
                if varies args[0] then
                    args[1], args[0]
                else
                    args[0], args[1]

            this.Add(weight * factor, rest)
        | _ when weights.TryAdd(f, weight) -> order.Add f
        | _ -> weights[f] <- weights[f] + weight

    /// Adds weight × log |f|.
    member this.AddLog(weight: Formula, f: Formula) : unit =
        match f.Operation with
        | Operation.Negate
        | Operation.Multiply -> f.Arguments |> Array.iter (fun factor -> this.AddLog(weight, factor))
        | Operation.Reciprocal -> this.AddLog(-weight, f.Arguments[0])
        | Operation.Exp -> this.Add(weight, f.Arguments[0])
        | _ -> this.Add(weight, log (abs f))

    member _.Weighted: (Formula * Formula) seq = order |> Seq.map (fun f -> weights[f], f)

    member _.Sum() : Formula =
        order |> Seq.fold (fun sum f -> sum + weights[f] * f) zero

/// log |df/dx| + offset. Where f is a chain of monotone functions the chain rule is a sum of logs,
/// which stays finite long after the derivative itself has overflowed.
let logSlope (x: Formula) (offset: Formula) (f: Formula) : Formula =
    let varies = holds x.Equals
    let terms = Terms varies

    let rec follow (f: Formula) : unit =
        let args = f.Arguments

        match f.Operation, Array.filter varies args with
        | Operation.Variable, _ when f.Equals x -> ()
        | (Operation.Add | Operation.Subtract | Operation.Negate), [| inner |] -> follow inner
        | Operation.Multiply, [| inner |] ->
            terms.AddLog(one, if varies args[0] then args[1] else args[0])
            follow inner
        | Operation.Reciprocal, [| inner |] ->
            terms.AddLog(constant -2.0, inner)
            follow inner
        | (Operation.Exp | Operation.Expm1), [| inner |] -> through inner inner
        | (Operation.Log | Operation.Log1p), [| inner |] -> through -f inner
        | Operation.Call, _ when f.Definition.LogSlope.IsSome && varies args[0] ->
            through (f.Definition.LogSlope.Value args f) args[0]
        | _ -> terms.AddLog(one, derivative x f)

    and through (slope: Formula) (inner: Formula) : unit =
        terms.Add(one, slope)
        follow inner

    terms.Add(one, offset)
    follow f
    terms.Sum()

/// The value, the gradient and the Hessian's lower triangle (row by row) of `outer`, where each of
/// `placeholders` stands for its `inner` formula. Differentiating the two layers apart keeps the result small.
let secondOrder (variables: Formula[]) (placeholders: Formula[]) (inner: Formula[]) (outer: Formula) : Formula[] =
    let byVariable = Array.map derivative variables
    let byPlaceholder = Array.map derivative placeholders
    let jacobian = byVariable |> Array.map (fun d -> Array.map d inner)
    let fill = substitute placeholders inner

    let active =
        [| 0 .. inner.Length - 1 |]
        |> Array.filter (fun i -> jacobian |> Array.exists (fun row -> not (row[i].Is 0.0)))

    let sum (term: int -> Formula) : Formula =
        active |> Array.fold (fun total i -> total + term i) zero

    let first (i: int) : Formula = byPlaceholder[i] outer

    let second (i: int) (j: int) : Formula =
        fill (byPlaceholder[min i j](first (max i j)))

    [|
        fill outer
        for row in jacobian do
            sum (fun i -> fill (first i) * row[i])
        for a in 0 .. variables.Length - 1 do
            for b in 0..a do
                sum (fun i ->
                    sum (fun j -> second i j * jacobian[a][j]) * jacobian[b][i]
                    + fill (first i) * byVariable[b](jacobian[a][i]))
    |]
