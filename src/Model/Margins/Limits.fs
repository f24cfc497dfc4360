namespace Copula.Model

open System

/// Intervals are symmetric on a scale where an estimate is near normal, and are cut to its range.
module internal Limits =
    let plain (value: float) (reach: float) : float * float = value - reach, value + reach

    let logarithmic (value: float) (reach: float) : float * float =
        value * exp (-reach / value), value * exp (reach / value)

    let within (lower: float) (upper: float) (low: float, high: float) : float * float = max lower low, min upper high

    /// Fisher's z.
    let ofCorrelation (value: float) (reach: float) : float * float =
        let z, spread = Math.Atanh value, reach / (1.0 - value * value)
        tanh (z - spread), tanh (z + spread)

    /// Symmetric in the link of a parameter's range.
    let onLink (parameter: Parameter) (value: float) (reach: float) : float * float =
        let lower, upper = parameter.Lower, parameter.Upper

        match Double.IsFinite lower, Double.IsFinite upper with
        | true, true ->
            let middle, half = 0.5 * (upper + lower), 0.5 * (upper - lower)
            let low, high = ofCorrelation ((value - middle) / half) (reach / half)
            middle + half * low, middle + half * high
        | true, false ->
            logarithmic (value - lower) reach
            |> fun (low, high) -> lower + low, lower + high
        | false, true ->
            logarithmic (upper - value) reach
            |> fun (low, high) -> upper - high, upper - low
        | false, false -> plain value reach

    /// For Clayton this is Fisher's z of tau, and for the other families it is close to that.
    let ofParameter (family: Family) (k: int) (value: float) (reach: float) : float * float =
        let parameter = family.Spec.Parameters[k]
        let isClosed = family.Lower[k] = parameter.Lower

        match Double.IsFinite parameter.Lower, Double.IsFinite parameter.Upper with
        | true, false ->
            let origin = if isClosed then parameter.Lower - 1.0 else parameter.Lower
            let low, high = logarithmic (value - origin) reach
            low + origin, high + origin
        | true, true when not isClosed && value > family.Lower[k] && value < family.Upper[k] ->
            onLink parameter value reach
        | false, false ->
            let z, spread = Math.Asinh(value / 7.0), reach / sqrt (49.0 + value * value)
            7.0 * sinh (z - spread), 7.0 * sinh (z + spread)
        | _ -> plain value reach
        |> within family.Lower[k] family.Upper[k]
