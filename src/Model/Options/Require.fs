/// Checks of options that several calculations share.
module internal Copula.Model.Require

let private maximumReplicates = 1_000_000

let replicates (count: int) : unit =
    if count < 1 || count > maximumReplicates then
        Fail.badInput $"`Bootstrap` must be from 1 to {maximumReplicates}, not {count}."

let probability (option: string) (value: float) : unit =
    if not (value > 0.0 && value < 1.0) then
        Fail.badInput $"{option} must be between 0 and 1, not {Text.number value}."

/// Refuses the first fault that holds.
let none (faults: (bool * string) list) : unit =
    faults |> List.tryFind fst |> Option.iter (snd >> Fail.badInput)

/// A turned family must agree with an orientation that is given beside it.
let oneOrientation (given: Orientation option) (family: Family) : unit =
    if given.IsSome && family.Orientation.IsSome && given <> family.Orientation then
        Fail.badInput
            $"{family.Name} has its own orientation, which is not `Orientation = {given.Value.Name}`. Give only one."
