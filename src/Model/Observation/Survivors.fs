/// Draws from a copula given that both members are event-free at entry. Both are found by inversion, so a pair
/// that was unlikely to reach its entry costs no more than any other.
module internal Copula.Model.Survivors

open Copula.Model.LogScale

/// The cumulative hazards at which each member's event happens, given that they exceed those `reached` at entry.
let hazards
    (family: Family)
    (theta: Sampling.Theta)
    (orientation: Orientation)
    (reached: float[][])
    (random: RandomStream)
    : float[][] =
    let count = reached[0].Length

    // A formula has no value on the very edge of the unit square.
    let entry = reached |> Array.map (Array.map (fun hazard -> log (max hazard 1e-14)))

    let position (m: int) (logHazard: Formula) : Formula =
        Placement.position (orientation.UsesSurvival m) logHazard

    let after (m: int) (logHazard: Formula) : Side =
        (if orientation.UsesSurvival m then
             Side.Below
         else
             Side.Above) (
            position m logHazard
        )

    let map (build: Formula[] -> Formula[] -> Formula[]) (columns: float[][]) : float[][] =
        Sampling.map family build columns theta

    // Minus log Pr(T1 > t, T2 > entry) must grow from its value at entry by an exponential amount.
    let excess (x: Formula[]) (p: Formula[]) : Formula[] =
        let value = -(Mass.logOf family p (after 0 x[0]) (after 1 x[1])) - x[2]
        [| value; Calculus.derivative x[0] value |]

    let amounts = random.Uniforms count |> Array.map (fun u -> -(log u))

    let atEntry = (map excess [| entry[0]; entry[1]; Array.zeroCreate count |])[0]

    let targets = Array.map2 (+) atEntry amounts

    let first =
        Roots.solveEach
            (fun y -> map excess [| y; entry[1]; targets |])
            entry[0]
            (targets |> Array.map (fun target -> log (target + 1e-6)))
            (Array.map2 (fun y amount -> log (exp y + amount)) entry[0] amounts)

    let conditional (x: Formula[]) (p: Formula[]) : Formula[] =
        let logU = position 0 x[0]

        let logLater =
            atMost (Formula.constant 0.0) (Mass.logOf family p (Side.At logU) (after 1 x[1]))
            + log x[2]

        [|
            logU
            (if orientation.UsesSurvival 1 then
                 logLater
             else
                 log1mExp logLater)
        |]

    let given = map conditional [| first; entry[1]; random.Uniforms count |]

    let second =
        Sampling.conditionalQuantile family theta given[0] given[1]
        |> Array.map (fun logV ->
            if orientation.UsesSurvival 1 then
                -logV
            else
                -(log -(Special.expm1 logV)))

    [| Array.map exp first; second |]
