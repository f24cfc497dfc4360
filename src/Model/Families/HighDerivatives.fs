/// The derivatives of ψ, a generator's inverse, of any order. A cluster with d events needs the d-th.
/// Where the couplings have one sign nothing cancels: up to order 1,000, log |ψ⁽ᵈ⁾| agrees with 60-digit arithmetic to 1e-9,
/// and its two derivatives in θ to 1e-8.
module internal Copula.Model.HighDerivatives

open System
open System.Collections.Concurrent
open System.Runtime.CompilerServices

/// A derivative whose relative error may be above this is not given.
let private tolerance = 1e-7

let private logS = Formula.Variable -10

/// A family's ψ, and its system for each way in which the conditions in it can fall.
[<Sealed>]
type private Systems(family: Family) =
    let theta = Array.init family.Size (fun k -> Formula.Variable(-11 - k))
    let psi = exp ((family.Spec.Generator.Value theta).LogInverse logS)
    let conditions = SlopeSystem.conditions psi
    let systems = ConcurrentDictionary<string, SlopeSystem>()

    member _.Conditions: Formula[] = conditions

    member _.At(x: Formula, p: Formula[]) : Formula -> Formula =
        Formula.substitute (Array.append [| logS |] theta) (Array.append [| x |] p)

    member _.For(signs: string) : SlopeSystem =
        let isNegative (condition: Formula) : bool =
            signs[Array.IndexOf(conditions, condition)] = '-'

        systems.GetOrAdd(signs, fun _ -> SlopeSystem.derive logS isNegative psi)

let private known = ConditionalWeakTable<Family, Systems>()

/// The rows, grouped by the signs of ψ's conditions.
let private byBranch (family: Family) (systems: Systems) (theta: Sampling.Theta) (at: float[]) : (string * int[])[] =
    let all = Vectors.indicesWhere at.Length (fun _ -> true)

    if systems.Conditions.Length = 0 then
        [| "", all |]
    else
        let build (x: Formula[]) (p: Formula[]) : Formula[] =
            Array.map (systems.At(x[0], p)) systems.Conditions

        let split (groups: (string * int[])[]) (values: float[]) : (string * int[])[] =
            [|
                for signs, rows in groups do
                    let negative, others = rows |> Array.partition (fun row -> values[row] < 0.0)

                    yield!
                        [ signs + "-", negative; signs + "+", others ]
                        |> List.filter (fun (_, some) -> some.Length > 0)
            |]

        Sampling.map family build [| at |] theta |> Array.fold split [| "", all |]

/// With ψ expanded at s − unit × h: each coupling's weight, then the log of the factor taken out of ψ, all with
/// their channels; and last the log of the unit, which is chosen so that no exp V overflows.
let private weights (system: SlopeSystem) (at: Formula -> Formula) (unknowns: Formula[]) : Formula[] =
    let exponents, logUnit = Array.map at system.Exponents, Formula.Variable -9

    let outermost, inner =
        system.Couplings |> Array.partition (fun c -> c.Target = exponents.Length)

    let slopes = Array.map Calculus.derivative unknowns

    let largest (couplings: Coupling[]) : Formula =
        couplings
        |> Array.map (fun c -> exponents[c.Source])
        |> Array.reduce (fun a b -> Formula.ifNegative (a - b) b a)

    let logFactor = largest outermost

    let chosen =
        if inner.Length = 0 then
            Formula.constant 0.0
        else
            -(largest inner)

    let weight (c: Coupling) : Formula =
        -(at c.Factor)
        * exp (
            exponents[c.Source]
            + (if c.Target = exponents.Length then -logFactor else logUnit)
        )

    [|
        for f in Array.append (Array.map weight system.Couplings) [| logFactor |] do
            f
            yield! slopes |> Array.map (fun d -> d f)

            for a in 0 .. slopes.Length - 1 do
                for b in 0..a do
                    slopes[b](slopes[a] f)
        logUnit
    |]
    |> Array.map (Formula.substitute [| logUnit |] [| chosen |])

let logFactorials: Lazy<float[]> =
    lazy Array.init 2048 MathNet.Numerics.SpecialFunctions.FactorialLn

/// One row's series, while it is being read.
[<Struct; NoEquality; NoComparison>]
type private Expansion =
    {
        Series: Taylor
        Lane: int
        /// The columns that `weights` gave, and the row's place in them.
        Columns: float[][]
        Place: int
        Channels: int
        /// The same series from weights that are off by a rounding error, where terms of both signs were summed.
        Shaken: Taylor voption
    }

    member this.Slope(channel: int, k: int) : float =
        this.Series.Slope(this.Lane, channel, k)

    member this.LogFactor(channel: int) : float =
        this.Columns[this.Columns.Length - 1 - this.Channels + channel][this.Place]

    member this.LogUnit: float =
        this.Columns[this.Columns.Length - 1][this.Place]
        + this.Series.LogUnit this.Lane

    member this.IsAccurate(k: int) : bool =
        let value = this.Slope(0, k)

        abs value > 1e-290
        && abs value < infinity
        && Double.IsFinite(this.LogFactor 0)
        && match this.Shaken with
           | ValueNone -> true
           | ValueSome other ->
               let units = float k * (this.Series.LogUnit this.Lane - other.LogUnit this.Lane)
               abs (other.Slope(this.Lane, 0, k) / value * exp units - 1.0) < tolerance

    /// log |ψ⁽ᵏ⁾| for k ≥ 1, or NaN if it has the wrong sign or is not accurate.
    member this.Log(k: int) : float =
        if this.IsAccurate k then
            this.LogFactor 0 + log (this.Slope(0, k)) + logFactorials.Value[k - 1]
            - float (k - 1) * this.LogUnit
            - this.Series.LogUnit this.Lane
        else
            nan

/// Reads each row's series, taken `beyond` its order. `unknowns` is 0, or the number of parameters.
let private expand
    (family: Family)
    (unknowns: int)
    (theta: Sampling.Theta)
    (at: float[])
    (orders: int[])
    (beyond: int)
    (read: int -> Expansion -> unit)
    : unit =
    let systems = known.GetValue(family, fun _ -> Systems family)
    let channels = (unknowns + 1) * (unknowns + 2) / 2

    let run (signs: string) (rows: int[]) : unit =
        let system = systems.For signs

        let build (x: Formula[]) (p: Formula[]) : Formula[] =
            weights system (systems.At(x[0], p)) (Array.take unknowns p)

        let columns =
            Sampling.map family build [| Vectors.gather rows at |] (theta.Take rows)

        let highest = orders[Array.last rows] + beyond

        let series, other =
            Taylor(system, unknowns, highest), lazy Taylor(system, 0, highest)

        let values = Array.init system.Couplings.Length (fun c -> columns[c * channels])

        let isMixed =
            not (values |> Array.forall (Array.forall (fun weight -> weight >= 0.0)))

        let shaken =
            lazy
                (values
                 |> Array.mapi (fun c column -> column |> Array.map (fun x -> x * (1.0 + 2e-15 * cos (2.4 * float c)))))

        let places = Vectors.indicesWhere rows.Length (fun _ -> true)

        for first in 0 .. Taylor.Lanes .. rows.Length - 1 do
            let count = min Taylor.Lanes (rows.Length - first)
            let order = orders[rows[first + count - 1]] + beyond
            series.Expand(columns, ReadOnlySpan(places, first, count), orders[rows[first]], order)

            if isMixed then
                other.Value.Expand(shaken.Value, ReadOnlySpan(places, first, count), order, order)

            for lane in 0 .. count - 1 do
                read
                    rows[first + lane]
                    {
                        Series = series
                        Lane = lane
                        Columns = columns
                        Place = first + lane
                        Channels = channels
                        Shaken = if isMixed then ValueSome other.Value else ValueNone
                    }

    // Rows of like order share a vector, and a batch of them keeps the weights in the cache.
    for signs, rows in byBranch family systems theta at do
        Sorting.order (Vectors.tabulate rows.Length (fun i -> float orders[rows[i]]))
        |> Array.map (fun i -> rows[i])
        |> Array.filter (fun row -> orders[row] > 0)
        |> Array.chunkBySize 4096
        |> Array.iter (run signs)

let private logPsi (family: Family) (theta: Sampling.Theta) (at: float[]) : float[] =
    (Sampling.map family (fun x p -> [| (family.Spec.Generator.Value p).LogInverse x[0] |]) [| at |] theta)[0]

/// log |ψ⁽ᵈ⁾(s)| for each row's log s and order d. It is NaN where ψ⁽ᵈ⁾ has the wrong sign or cannot be computed.
let logs (family: Family) (theta: Sampling.Theta) (at: float[]) (orders: int[]) : float[] =
    let result = logPsi family theta at
    expand family 0 theta at orders 0 (fun row series -> result[row] <- series.Log orders[row])
    result

/// The same for every order from 0 to the row's own.
let logsUpTo (family: Family) (theta: Sampling.Theta) (at: float[]) (orders: int[]) : float[][] =
    let result =
        logPsi family theta at
        |> Array.mapi (fun row value -> Array.create (orders[row] + 1) value)

    expand family 0 theta at orders 0 (fun row series ->
        for k in 1 .. orders[row] do
            result[row][k] <- series.Log k)

    result

/// Columns of log |ψ⁽ᵈ⁾(s)|, its gradient, and its Hessian's lower triangle, in log s and then the parameters.
let secondOrder (family: Family) (theta: Sampling.Theta) (at: float[]) (orders: int[]) : float[][] =
    let size = family.Size
    let result = Dense.zeros ((size + 2) * (size + 3) / 2) at.Length
    let second (a: int) (b: int) : float[] = result[size + 2 + a * (a + 1) / 2 + b]
    let plain = Vectors.indicesWhere at.Length (fun row -> orders[row] = 0)

    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        let unknowns = Array.append [| x[0] |] p
        let held = Formula.Variable -9
        Calculus.secondOrder unknowns [| held |] [| (family.Spec.Generator.Value p).LogInverse x[0] |] held

    if plain.Length > 0 then
        Sampling.map family build [| Vectors.gather plain at |] (theta.Take plain)
        |> Array.iteri (fun column -> Array.iteri (fun i value -> result[column][plain[i]] <- value))

    // The derivatives in s are the next two orders.
    expand family size theta at orders 2 (fun row series ->
        let d = orders[row]
        let inverse, reach = 1.0 / series.Slope(0, d), exp (at[row] - series.LogUnit)
        let toNext = reach * float d * inverse
        let next = toNext * series.Slope(0, d + 1)
        result[0][row] <- series.Log d
        result[1][row] <- -next
        (second 0 0)[row] <- toNext * series.Slope(0, d + 2) * reach * float (d + 1) - next * (next + 1.0)

        for a in 1..size do
            let slope = series.Slope(a, d) * inverse
            result[1 + a][row] <- slope + series.LogFactor a
            (second a 0)[row] <- next * slope - toNext * series.Slope(a, d + 1)

            for b in 1..a do
                let ab = size + a * (a - 1) / 2 + b

                (second a b)[row] <-
                    (series.Slope(ab, d) - slope * series.Slope(b, d)) * inverse
                    + series.LogFactor ab)

    result

/// log φ(u) for each log u.
let logPhi (family: Family) (theta: Sampling.Theta) (logU: float[]) : float[] =
    (Sampling.map family (fun x p -> [| (family.Spec.Generator.Value p).LogPhi x[0] |]) [| logU |] theta)[0]

/// Why the family cannot join this many members at these parameters. It is a copula of n members if ψ's derivatives
/// alternate in sign up to the n-th (McNeil and Nešlehová 2009), which is checked from u = 1e-9 to 1 − 1e-6.
let fault (family: Family) (theta: float[]) (members: int) : string option =
    let uniform = Sampling.uniform theta

    let at =
        [|
            -1e-6
            -1e-4
            -0.01
            -0.05
            -0.15
            -0.4
            -0.7
            -1.2
            -2.0
            -4.0
            -8.0
            -20.0
        |]
        |> logPhi family uniform
        |> Array.collect (fun single -> [| single; single + log (float members) |])
        |> Array.filter Double.IsFinite

    let wrong, inaccurate = ref Int32.MaxValue, ref Int32.MaxValue

    expand family 0 uniform at (Array.create at.Length members) 0 (fun _ series ->
        match seq { 1..members } |> Seq.tryFind (fun k -> Double.IsNaN(series.Log k)) with
        // Where the formula itself overflows, that proves nothing.
        | Some _ when not (Double.IsFinite(series.LogFactor 0)) -> ()
        | Some k when series.IsAccurate k -> wrong.Value <- min wrong.Value k
        | Some k -> inaccurate.Value <- min inaccurate.Value k
        | None -> ())

    if wrong.Value <= members then
        Some
            $"it is no copula of more than {wrong.Value - 1} members, because derivative {wrong.Value} of its generator's inverse has the wrong sign"
    elif inaccurate.Value <= members then
        Some
            $"its generator's inverse cannot be differentiated accurately more than {inaccurate.Value - 1} times, because terms of opposite sign cancel"
    else
        None
