/// Integrals with a shape ν, such as the t's degrees of freedom, as formulas. Their derivatives in the shape have no
/// closed form, so they are summed with the value.
module internal Copula.Model.Integrals

open System
open Copula.Model.Formula

/// An integral, and its first and second derivatives in ν.
type Integrals = (struct (float * float * float))

let private zero = constant 0.0

/// A tape asks for an integral and for each derivative in separate steps, so each thread keeps its latest results.
[<Sealed>]
type private Recent(integral: Func<float, float, float, Integrals>) =
    let slots =
        new Threading.ThreadLocal<float[]>(fun () -> Array.create (6 * 1024) nan)

    member _.Get(order: int, h: float, t: float, shape: float) : float =
        let known = slots.Value

        let at =
            6
            * int ((BitConverter.DoubleToUInt64Bits(h + 0.618 * t) * 0x9E3779B97F4A7C15UL) >>> 54)

        if not (known[at] = h && known[at + 1] = t && known[at + 2] = shape) then
            let struct (value, first, second) = integral.Invoke(h, t, shape)
            known[at] <- h
            known[at + 1] <- t
            known[at + 2] <- shape
            known[at + 3] <- value
            known[at + 4] <- first
            known[at + 5] <- second

        known[at + 3 + order]

/// An integral in a formula, where it has two derivatives in its last argument, ν, and no others.
/// A row whose argument number `masked` is 0 has the value 0, and costs nothing.
let inFormulas (name: string) (masked: int) (integral: float -> float -> float -> Integrals) : Formula[] -> Formula =
    let recent = Recent(Func<_, _, _, _> integral)

    let rec call (order: int) (args: Formula[]) : Formula =
        let value (h: float) (t: float) (shape: float) : float =
            if (if masked = 0 then h else t) = 0.0 then
                0.0
            else
                recent.Get(order, h, t, shape)

        let definition =
            routine $"{name} {order}" value (fun args _ -> [| zero; zero; call (order + 1) args |])

        Formula.Call(
            (if order < 2 then
                 definition
             else
                 { definition with Partials = None }),
            args
        )

    call 0

/// A function whose first argument is ν, and its derivatives of each order in ν. Those come from `value`; the
/// derivatives in the other arguments are `slopes`, of the arguments and the function's own value.
let withSlopes
    (name: string)
    (count: int)
    (value: Formula[] -> Formula)
    (slopes: Formula[] -> Formula -> Formula list)
    : int -> Formula[] -> Formula =
    let variables = Array.init count (fun i -> Formula.Variable(-1000 - i))
    let definitions = Collections.Concurrent.ConcurrentDictionary<int, Definition>()

    let inShape (order: int) (f: Formula) : Formula =
        List.fold (fun f _ -> Calculus.derivative variables[0] f) f [ 1..order ]

    let rec call (order: int) (args: Formula[]) : Formula =
        Formula.Call(definitions.GetOrAdd(order, definition), args)

    and definition (order: int) : Definition =
        let expansion = lazy (inShape order (value variables))

        let others = lazy (slopes variables (call 0 variables) |> List.map (inShape order))

        { define $"{name} {order}" (fun args -> substitute variables args expansion.Value) with
            Partials =
                Some(fun args _ ->
                    Array.ofList (call (order + 1) args :: List.map (substitute variables args) others.Value))
        }

    call
