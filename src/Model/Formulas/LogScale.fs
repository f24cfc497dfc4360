/// Functions that keep a formula finite and accurate where its textbook form would overflow or cancel.
module Copula.Model.LogScale

open Copula.Model.Formula

/// A monotone function of one argument, given by its linear form, its value and the log of its slope at (x, value).
let private monotone
    (name: string)
    (sign: float)
    (linear: Formula -> Formula)
    (value: Formula -> Formula)
    (logSlope: Formula -> Formula -> Formula)
    (x: Formula)
    : Formula =
    let definition =
        { define name (fun args -> value args[0]) with
            Partials = Some(fun args self -> [| sign * exp (logSlope args[0] self) |])
            LogSlope = Some(fun args self -> logSlope args[0] self)
            Linear = Some(fun args -> linear args[0])
        }

    Formula.Call(definition, [| x |])

let internal polynomial (coefficients: float list) (x: Formula) : Formula =
    List.foldBack (fun (c: float) (rest: Formula) -> c + x * rest) coefficients (constant 0.0)

let private larger (a: Formula) (b: Formula) : Formula = ifNegative (a - b) b a

/// Below this log, 1 + x is 1 in double precision.
let private negligible = -37.0

/// An increasing function that is x itself for negligible x, where its own form would underflow.
let private nearIdentity
    (name: string)
    (form: Formula -> Formula)
    (logSlope: Formula -> Formula -> Formula)
    (x: Formula)
    : Formula =
    monotone name 1.0 form (fun x -> ifNegative (x - negligible) x (form x)) logSlope x

/// `plain`, computed as the equal formula `stable`. The plain form supplies the slope.
let evaluatedAs (stable: Formula) (plain: Formula) : Formula =
    let definition =
        { define "evaluatedAs" (fun args -> args[1]) with
            LogSlope = Some(fun args self -> args[0] - self)
        }

    Formula.Call(definition, [| plain; stable |])

/// x, where rounding may have pushed it past a limit that it cannot pass. The derivatives are those of x.
let atMost (limit: Formula) (x: Formula) : Formula =
    let definition =
        { define "atMost" (fun args -> ifNegative (args[1] - args[0]) args[1] args[0]) with
            Partials = Some(fun _ _ -> [| constant 1.0; constant 0.0 |])
            // A moving limit would hide x from the rewriting, and only ever removes a rounding error.
            Linear = if limit.IsConstant then None else Some Array.head
        }

    Formula.Call(definition, [| x; limit |])

/// log (exp a + exp b).
let logAddExp (a: Formula) (b: Formula) : Formula =
    let definition =
        { define "logAddExp" (fun args -> larger args[0] args[1] + log1p (exp -(abs (args[0] - args[1])))) with
            Partials = Some(fun args self -> args |> Array.map (fun x -> exp (x - self)))
            Linear = Some(fun args -> log (exp args[0] + exp args[1]))
        }

    Formula.Call(definition, [| a; b |])

/// log (c exp a + exp b), for c ≥ 0. Unlike logAddExp (log c + a) b, it has derivatives at c = 0.
let logAddScaled (c: Formula) (a: Formula) (b: Formula) : Formula =
    let definition =
        { define "logAddScaled" (fun args -> ifNegative -args[0] (logAddExp (log args[0] + args[1]) args[2]) args[2]) with
            Partials =
                Some(fun args self -> [| exp (args[1] - self); args[0] * exp (args[1] - self); exp (args[2] - self) |])
            Linear = Some(fun args -> log (args[0] * exp args[1] + exp args[2]))
        }

    Formula.Call(definition, [| c; a; b |])

/// log (1 + exp x).
let softplus (x: Formula) : Formula =
    x
    |> monotone "softplus" 1.0 (exp >> log1p) (fun x -> larger x (constant 0.0) + log1p (exp -(abs x))) (-)

/// log (1 − exp x), for x < 0.
let log1mExp (x: Formula) : Formula =
    x
    |> monotone "log1mExp" -1.0 Linear.log1mExp (fun x -> ifNegative (x + 0.7) (log1p -(exp x)) (log -(expm1 x))) (-)

/// log (exp x − 1), for x > 0.
let logExpm1 (x: Formula) : Formula =
    x |> monotone "logExpm1" 1.0 (expm1 >> log) (fun x -> x + log -(expm1 -x)) (-)

/// log (exp a − exp b), for a > b.
let logSubtractExp (a: Formula) (b: Formula) : Formula = a + log1mExp (b - a)

/// log (log (1 + exp x)).
let logSoftplus (x: Formula) : Formula =
    x
    |> nearIdentity "logSoftplus" (softplus >> log) (fun x self -> x - softplus x - self)

/// log (−log (1 − exp x)): the log cumulative hazard at which the log cdf is x.
let logHazardOfLogCdf (x: Formula) : Formula =
    x
    |> nearIdentity "logHazardOfLogCdf" (log1mExp >> (~-) >> log) (fun x self -> x - log1mExp x - self)

/// log (1 − exp (−exp x)): the log cdf at which the log cumulative hazard is x.
let logCdfOfLogHazard (x: Formula) : Formula =
    x
    |> nearIdentity "logCdfOfLogHazard" (exp >> (~-) >> log1mExp) (fun x self -> x - exp x - self)

/// Takes log (−log p) to log (−log (1 − p)). It is its own inverse.
let logLogComplement (x: Formula) : Formula =
    let form (x: Formula) : Formula = log -(logCdfOfLogHazard x)

    let value (x: Formula) : Formula =
        ifNegative (-(exp x) - negligible) -(exp x) (form x)

    x
    |> monotone "logLogComplement" -1.0 form value (fun x self -> x - exp x - logCdfOfLogHazard x - self)

/// log ((exp y − 1) / y). Its first two derivatives are 0/0 at y = 0, so each has a series there.
let private logExprel (y: Formula) : Formula =
    let withDerivative (name: string) (value: Formula -> Formula) (next: Formula -> Formula) (y: Formula) : Formula =
        let definition =
            { define name (fun args -> value args[0]) with
                Partials = Some(fun args _ -> [| next args[0] |])
            }

        Formula.Call(definition, [| y |])

    let away (y: Formula) : Formula = -(abs y + 1e-300)

    let second (y: Formula) : Formula =
        let series =
            polynomial [ 1.0 / 12.0; -1.0 / 240.0; 1.0 / 6048.0; -1.0 / 172800.0 ] (y * y)

        let inverse = 1.0 / expm1 (away y)
        ifNegative (abs y - 0.05) series ((1.0 / away y) ** 2.0 - inverse * (inverse + 1.0))

    let first (y: Formula) : Formula =
        let series =
            0.5
            + y
              * polynomial [ 1.0 / 12.0; -1.0 / 720.0; 1.0 / 30240.0; -1.0 / 1209600.0 ] (y * y)

        let mirrored = 1.0 / away y - 1.0 / expm1 (away y)
        ifNegative (abs y - 0.05) series (ifNegative y (1.0 - mirrored) mirrored)

    let value (y: Formula) : Formula =
        larger y (constant 0.0) + log (expm1 (away y) / away y)

    y |> withDerivative "logExprel" value (withDerivative "logExprel'" first second)

// The linter misses the recursive call inside the record.
// fsharplint:disable UnneededRecKeyword

/// log ((exp (k x) − 1) / k) from log x. At k = 0 it is log x.
let rec logBoxCox (k: Formula) (logX: Formula) : Formula =
    let value (args: Formula[]) : Formula =
        args[0] + logExprel (args[1] * exp args[0])

    // The second derivative in k loses a share 1e-16/k² of its digits.
    let linear (args: Formula[]) : Formula =
        ifNegative (abs args[1] - 1e-2) (value args) (log (expm1 (args[1] * exp args[0]) / args[1]))

    let definition =
        { define "logBoxCox" value with
            Linear = Some linear
            LogSlope = Some(fun args _ -> args[0] - logBoxCox -args[1] args[0])
        }

    Formula.Call(definition, [| logX; k |])

/// log (1 + y) / y, for |y| < 0.01.
let internal log1pRatio (y: Formula) : Formula =
    polynomial [ for i in 1..8 -> (if i % 2 = 1 then 1.0 else -1.0) / float i ] y

/// log (1 + k x) / k from log x, for k ≥ 0. At k = 0 it is x.
let inverseBoxCox (k: Formula) (logX: Formula) : Formula =
    let value (args: Formula[]) : Formula =
        let x, k = exp args[0], args[1]
        let direct = softplus (args[0] + log k) / k
        ifNegative (k - 1e-3) (ifNegative (k * x - 0.01) (x * log1pRatio (k * x)) direct) direct

    let definition =
        { define "inverseBoxCox" value with
            LogSlope = Some(fun args self -> args[0] - args[1] * self)
        }

    Formula.Call(definition, [| logX; k |])

let private (|Node|_|) (operation: Operation) (f: Formula) : Formula list option =
    if f.Operation = operation then
        Some(List.ofArray f.Arguments)
    else
        None

let private (|OnePlus|_|) (f: Formula) : Formula option =
    match f with
    | Node Operation.Add [ a; b ] when a.Is 1.0 -> Some b
    | Node Operation.Add [ a; b ] when b.Is 1.0 -> Some a
    | Node Operation.Subtract [ a; b ] when a.Is 1.0 -> Some -b
    | _ -> None

let rec private factors (f: Formula) : Formula list =
    match f with
    | Node Operation.Multiply both -> List.collect factors both
    | _ -> [ f ]

let private isPositive (f: Formula) : bool =
    f.Operation = Operation.Exp || (f.IsConstant && f.Number > 0.0)

let rec private stableLog (f: Formula) : Formula =
    match f with
    | OnePlus(Node Operation.Exp [ x ]) -> softplus x
    | OnePlus x -> log1p x
    | Node Operation.Add [ Node Operation.Exp [ x ]; other ]
    | Node Operation.Add [ other; Node Operation.Exp [ x ] ] when isPositive other -> logAddExp x (log other)
    | Node Operation.Subtract [ Node Operation.Exp [ x ]; other ] when isPositive other ->
        logExpm1 (x - log other) + log other
    | Node Operation.Expm1 [ x ] -> logExpm1 x
    | Node Operation.Negate [ Node Operation.Expm1 [ x ] ] -> log1mExp x
    | Node Operation.Multiply _ ->
        match factors f |> List.partition (fun factor -> factor.Operation = Operation.Exp) with
        | [], _ -> log f
        | exponentials, rest ->
            List.fold (+) (stableLog (List.fold (*) (constant 1.0) rest)) (List.map log exponentials)
    | _ -> log f

/// Rewrites the forms that lose accuracy, such as exp x − 1 and log (1 + x), in a formula written plainly.
let internal stabilize (formula: Formula) : Formula =
    formula
    |> memoized (fun visit f ->
        match rebuild visit f with
        | Node Operation.Subtract [ Node Operation.Exp [ x ]; b ] when b.Is 1.0 -> expm1 x
        | Node Operation.Subtract [ a; Node Operation.Exp [ x ] ] when a.Is 1.0 -> -(expm1 x)
        | Node Operation.Log [ x ] -> stableLog x
        | other -> other)
