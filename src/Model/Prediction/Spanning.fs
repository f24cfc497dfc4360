/// Intervals: from a standard error, over the plausible families, and out to a landmark estimate.
module internal Copula.Model.Spanning

open System

let estimate (value: float) (error: float) (lower: float, upper: float) : Estimate =
    let known (x: float) : float option = if Double.IsNaN x then None else Some x

    {
        Value = value
        StandardError = known error
        Lower = known lower
        Upper = known upper
    }

/// `f` of a value whose interval is symmetric, given the normal quantile z of the level. `slope` is that of f.
let symmetric
    (z: float)
    (f: float -> float, slope: float -> float)
    (law: FittedLaw)
    (quantity: Varying)
    : Estimate option =
    let value, error = quantity.Value, law.StandardError quantity
    let usable = if error > 0.0 && Double.IsFinite error then error else nan

    if Double.IsFinite value then
        Some(estimate (f value) (slope value * usable) (f (value - z * usable), f (value + z * usable)))
    else
        None

/// A probability from its log, times a `total`. Intervals are symmetric in log(−log p), as Kalbfleisch and Prentice's
/// are for Kaplan-Meier. `isFact` allows a 0 or 1 no error.
let probability (z: float) (total: float) (isFact: bool) (law: FittedLaw) (quantity: Varying) : Estimate option =
    let logP, error = min quantity.Value 0.0, law.StandardError quantity
    let value = total * exp logP

    if Double.IsNaN logP then
        None
    elif isFact && (logP > -1e-12 || logP = -infinity) then
        Some(estimate value 0.0 (value, value))
    elif logP < -1e-14 && error > 0.0 && Double.IsFinite(logP + error) then
        let stretch = exp (z * error / -logP)
        Some(estimate value (value * error) (total * exp (logP * stretch), total * exp (logP / stretch)))
    else
        Some(estimate value nan (nan, nan))

let private toward (start: float) (share: float) (limit: float) : float =
    if share = 0.0 || limit = start then
        start
    else
        start + share * (limit - start)

/// An estimate with these limits, and the standard error that would give an interval of that width.
let between (z: float) (value: float) (lower: float, upper: float) : Estimate =
    estimate value (0.5 * (upper - lower) / z) (lower, upper)

/// The leader's estimate, with an interval that spans the others and that share of each one's interval.
let families (z: float) (leader: Estimate) (others: (Estimate * float) list) : Estimate =
    let all = (leader, 1.0) :: others

    let limit (pick: Estimate -> float option) (outer: float list -> float) : float =
        if all |> List.forall (fst >> pick >> Option.isNone) then
            nan
        else
            outer
                [
                    for one, share in all -> toward one.Value share (defaultArg (pick one) one.Value)
                ]

    between z leader.Value (limit _.Lower List.min, limit _.Upper List.max)

/// The interval takes in the whole of the landmark's when the estimates are this many of its standard errors apart.
/// Always doing so would make it half as wide again where the family is right.
let private fullReach = 1.25

/// The model's estimate, with its interval stretched toward the landmark's as far as they disagree; and whether each
/// estimate is outside the other's interval.
let withLandmark (z: float) (model: Estimate) (landmark: Estimate) : Estimate * bool =
    let limits (one: Estimate) : float * float =
        defaultArg one.Lower one.Value, defaultArg one.Upper one.Value

    let (lower, upper), (least, greatest) = limits model, limits landmark
    let gap = landmark.Value - model.Value
    let halfWidths = gap / (landmark.Value - if gap > 0.0 then least else greatest)

    let share =
        if Double.IsNaN halfWidths then
            1.0
        else
            min 1.0 (z * abs halfWidths / fullReach)

    if gap = 0.0 || Double.IsNaN gap || Double.IsInfinity model.Value then
        model, false
    else
        (if gap > 0.0 then
             between z model.Value (lower, max upper (toward upper share greatest))
         else
             between z model.Value (min lower (toward lower share least), upper)),
        (model.Value < least || model.Value > greatest)
        && (landmark.Value < lower || landmark.Value > upper)
