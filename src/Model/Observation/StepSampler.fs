namespace Copula.Model

open System

/// Draws times from a step curve. Drawing the steps themselves would give far more ties than the data have,
/// so a step with one event is spread between the midpoints to its neighbours, and only tied steps stay points.
[<Sealed>]
type internal StepSampler(risk: RiskSets, cumulativeHazard: float[]) =
    let times, count = risk.EventTimes, risk.Count

    // Cox's curve ends above zero even if the last time is an event. No such mass is seen in the data.
    let hazard =
        if risk.EndsInEvent then
            Array.updateAt count infinity cumulativeHazard
        else
            cumulativeHazard

    let edge (j: int) (neighbour: int) : float =
        if risk.Events[j] > 1 || count = 1 then
            times[j]
        elif neighbour < 0 then
            max (0.5 * times[0]) (1.5 * times[0] - 0.5 * times[1])
        elif neighbour = count then
            times[j]
            + (if risk.EndsInEvent then
                   0.5 * (times[j] - times[j - 1])
               else
                   0.0)
        else
            0.5 * (times[j] + times[neighbour])

    let starts = Vectors.tabulate count (fun j -> edge j (j - 1))
    let widths = Vectors.tabulate count (fun j -> edge j (j + 1) - starts[j])

    // A guide table (Chen and Asau 1974): the step at the start of each cell, on a scale that is about uniform.
    let cells = float (4 * count + 1)

    let guide =
        Array.init (int cells + 1) (fun k ->
            Math.Max(0, Sorting.countAtMost hazard ((float k - 1e-6) / (cells - float k + 1e-6)) - 1))

    /// The time at which the cumulative hazard reaches a value; ∞ if it never does.
    member _.TimeAt(value: float) : float =
        let mutable j = guide[int (cells - cells / (1.0 + value))]

        while j < count && hazard[j + 1] <= value do
            j <- j + 1

        if j >= count then
            infinity
        elif Double.IsFinite hazard[j + 1] then
            starts[j] + widths[j] * (value - hazard[j]) / (hazard[j + 1] - hazard[j])
        else
            starts[j] + widths[j] * (1.0 - exp (hazard[j] - value))

    /// The cumulative hazard just before a time.
    member _.HazardBefore(time: float) : float = hazard[Sorting.countBelow times time]
