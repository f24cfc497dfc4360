/// Royston and Parmar (2002): log H is a natural cubic spline in log t. With no interior knot it is the Weibull.
module internal Copula.Model.Margins.Spline

open Copula.Model

let private mostKnots = 20

/// The first and the last event, and `interior` quantiles between them on the log scale. An interval counts as its
/// middle. Quantiles that fall on one tied time give one knot.
let private knots (events: (float * float)[]) : int -> float list =
    let logs =
        events
        |> Array.map (fun (left, right) -> log (0.5 * (left + right)))
        |> Array.sort

    fun interior ->
        [
            for k in 0 .. interior + 1 -> exp (Sorting.quantile logs (float k / float (interior + 1)))
        ]
        |> List.distinct

let private basis (knots: float list) : HazardBasis =
    let logs = knots |> List.map log |> Array.ofList
    let interior = logs[1 .. logs.Length - 2]

    let bends (power: float -> float) (x: float[]) : float[][] =
        let least, greatest = logs[0], Array.last logs

        [|
            for knot in interior ->
                let share = (greatest - knot) / (greatest - least)

                Vectors.tabulate x.Length (fun i ->
                    power (max 0.0 (x[i] - knot))
                    - share * power (max 0.0 (x[i] - least))
                    - (1.0 - share) * power (max 0.0 (x[i] - greatest)))
        |]

    let constant (value: float) (times: float[]) : float[] = Vectors.filled times.Length value

    {
        Parameters = [ for k in 0 .. interior.Length + 1 -> Parameter.real $"gamma{k}" ]
        IsLogarithmic = true
        Values =
            fun times ->
                let x = Elementwise.log times
                Array.append [| constant 1.0 times; x |] (bends (fun d -> d * d * d) x)
        Slopes =
            fun times ->
                Array.append
                    [| constant 0.0 times; constant 1.0 times |]
                    (bends (fun d -> 3.0 * d * d) (Elementwise.log times))
        OfRate = fun rate -> log rate :: 1.0 :: List.replicate interior.Length 0.0
    }

/// Up to one interior knot for fifteen events, and at most five.
let margin: Margin =
    HazardBasis.margin
        "spline"
        (fun events _ -> List.map (knots events) [ 0 .. min 5 (events.Length / 15) ] |> List.distinct)
        basis

/// The spline with this many interior knots, or as many as the events' distinct times leave room for.
let upTo (most: int) : Margin =
    let candidates (events: (float * float)[]) (_: float) : float list list =
        let at = knots events
        [ at ([ max 0 (min most (events.Length - 2)) .. -1 .. 0 ] |> List.find (fun interior -> interior = 0 || (at interior).Length = interior + 2)) ]

    HazardBasis.margin "spline" candidates basis

let withKnots (interior: int) : Margin =
    let candidates (events: (float * float)[]) (_: float) : float list list =
        if interior < 0 || interior > mostKnots then
            Fail.badInput $"`Knots` must be from 0 to {mostKnots}, not {interior}."

        let own = knots events interior

        if interior > 0 && (own.Length < interior + 2 || events.Length < interior + 2) then
            Fail.badInput
                $"The events have too few distinct times for {interior} interior knots. Lower `Knots`, or leave it out."

        [ own ]

    HazardBasis.margin "spline" candidates basis
