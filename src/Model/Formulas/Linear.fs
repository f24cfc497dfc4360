/// Rewrites a formula from the log scale to the linear one, where it takes a third of the operations.
/// The two agree to rounding as long as nothing overflows or underflows, which `strain` measures.
module internal Copula.Model.Linear

open Copula.Model.Formula

let private one = constant 1.0

/// log q from q and p = 1 − q, each to full precision. Where p is small it restores what rounding 1 − p lost.
let private complement: Definition =
    let value (p: Formula) (q: Formula) : Formula =
        let rounded = 1.0 - p

        log (ifNegative (p - 0.5) rounded q)
        + ifNegative (p - 0.5) ((1.0 - rounded - p) / q) (constant 0.0)

    { define "logOfComplement" (fun args -> value args[0] args[1]) with
        Partials = Some(fun args _ -> [| constant 0.0; 1.0 / args[1] |])
    }

/// log (1 − exp x).
let log1mExp (x: Formula) : Formula =
    Formula.Call(complement, [| exp x; -(expm1 x) |])

/// Zero, or infinite where its argument is negative, which puts the row out of range.
let private guard: Definition =
    { define "guard" (fun args -> ifNegative args[0] (constant infinity) (constant 0.0)) with
        Partials = Some(fun _ _ -> [| constant 0.0 |])
    }

/// `careful`, except that the linear scale takes the equal formula `quick` in blocks where no `room` is negative.
let shortcut (room: Formula) (quick: Formula) (careful: Formula) : Formula =
    let definition =
        { define "shortcut" (fun args -> args[0]) with
            Linear = Some(fun args -> args[1] + Formula.Call(guard, [| args[2] |]))
        }

    Formula.Call(definition, [| careful; quick; room |])

let private isComplement (f: Formula) : bool =
    f.Operation = Operation.Call && f.Definition.Name = complement.Name

/// exp f − 1, if f is a log that has it at hand.
let private excess (f: Formula) : Formula option =
    if f.Operation = Operation.Log1p then Some f.Arguments[0]
    elif isComplement f then Some -f.Arguments[0]
    else None

// The linter misses the recursive call inside the inner function.
// fsharplint:disable UnneededRecKeyword

/// The exp of a sum, with each log in it taken out as a factor.
let rec private exponential (x: Formula) : Formula =
    let rec antilog (f: Formula) : Formula option =
        match f.Operation with
        | Operation.Log -> Some f.Arguments[0]
        | Operation.Log1p -> Some(1.0 + f.Arguments[0])
        | Operation.Call when isComplement f -> Some f.Arguments[1]
        | Operation.Select when f.Arguments[1..] |> Array.exists (antilog >> Option.isSome) ->
            Some(ifNegative f.Arguments[0] (exponential f.Arguments[1]) (exponential f.Arguments[2]))
        | _ -> None

    let terms = Calculus.Terms(fun f -> not f.IsConstant)
    terms.Add(one, x)

    let take (product: Formula, rest: Formula) (weight: Formula, f: Formula) : Formula * Formula =
        match antilog f with
        | Some factor when weight.Is 1.0 -> product * factor, rest
        | Some factor when weight.Is -1.0 -> product / factor, rest
        | _ -> product, rest + weight * f

    match Seq.fold take (one, constant 0.0) terms.Weighted with
    | product, _ when product.Is 1.0 -> exp x
    | product, rest -> product * exp rest

let rec private exponentialLessOne (x: Formula) : Formula =
    match x.Operation, excess x with
    | _, Some less -> less
    | Operation.Negate, _ when (excess x.Arguments[0]).IsSome -> -(exponentialLessOne -x * exponential x)
    | _ -> expm1 x

let private logarithm (x: Formula) : Formula =
    match x.Operation, x.Arguments with
    | Operation.Add, [| a; b |] when a.Is 1.0 || b.Is 1.0 -> log1p (if a.Is 1.0 then b else a)
    | _ -> log x

/// The linear form. The function remembers its work, so apply it to many formulas.
let rewrite () : Formula -> Formula =
    memoized (fun visit f ->
        match f.Operation with
        | Operation.Exp -> exponential (visit f.Arguments[0])
        | Operation.Expm1 -> exponentialLessOne (visit f.Arguments[0])
        | Operation.Log -> logarithm (visit f.Arguments[0])
        | Operation.Call ->
            match f.Definition.Linear, f.Definition.Partials, f.Definition.Evaluation with
            | Some form, _, _
            | None, None, Expansion form -> visit (form f.Arguments)
            | _ -> rebuild visit f
        | _ -> rebuild visit f)

/// Under 1 in a row where no exp among the parts leaves 1e±44, nothing is divided by less than 1e-44,
/// and the outputs are finite. Products of a few such numbers stay far inside the range of a double.
let strain (parts: Formula[]) (outputs: Formula[]) : Formula =
    let squares (limit: float) (values: Formula seq) : Formula =
        Seq.fold (fun (sum: Formula) (x: Formula) -> sum + x * x) (constant 0.0) (Seq.distinct values)
        / (limit * limit)

    let those (operations: Operation list) : Formula[] =
        parts |> Array.filter (fun f -> List.contains f.Operation operations)

    squares 100.0 (those [ Operation.Exp; Operation.Expm1 ] |> Array.map _.Arguments[0])
    + squares 1e44 (Array.append (those [ Operation.Reciprocal ]) outputs)
