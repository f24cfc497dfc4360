/// Which families can join more than two members, and at which parameters.
module internal Copula.Model.Dimension

open System.Runtime.CompilerServices

let private parts = ConditionalWeakTable<Family, Family>()
let private wholes = ConditionalWeakTable<Family, Family>()

/// The family without the negative dependence that its first parameter gives on one side of independence.
let private cut (family: Family) : Family =
    match family.Independence with
    | Some theta when family.Size > 0 && theta[0] > family.Lower[0] && theta[0] < family.Upper[0] ->
        let first, above =
            family.Spec.Parameters[0], theta[0] + 0.1 * min 1.0 (family.Upper[0] - theta[0])

        let positive =
            if Measures.tau family (Array.updateAt 0 above theta) > 0.0 then
                { first with Lower = theta[0] }
            else
                { first with Upper = theta[0] }

        let part =
            Family
                { family.Spec with
                    Parameters = Array.updateAt 0 positive family.Spec.Parameters
                    Starts = family.Spec.Starts.Remove first.Name
                }

        wholes.AddOrUpdate(part, family)
        part
    | _ -> family

let private turnedAs (family: Family) (other: Family) : Family =
    family.Orientation |> Option.fold (fun _ -> other.Turned) other

/// The part of a family whose dependence is positive. It is made once, so that its kernels are kept.
let positivePart (family: Family) : Family =
    parts.GetValue(family.Unturned, cut) |> turnedAs family

/// The family that this one is the positive part of, or else itself.
let whole (family: Family) : Family =
    match wholes.TryGetValue family.Unturned with
    | true, found -> turnedAs family found
    | _ -> family

/// Why the family cannot join this many members at any parameters.
let obstacle (members: int) (family: Family) : string option =
    if members > 2 && not family.IsArchimedean then
        Some $"The {family.Name} family joins only two members. More need an Archimedean family, such as clayton, gumbel, frank or joe."
    else
        None

let private requireGenerator (members: int) (family: Family) : unit = obstacle members family |> Option.iter Fail.badInput

/// The family as it is fitted to this many members. Many members cannot all be negatively dependent.
let fitted (members: int) (family: Family) : Family =
    requireGenerator members family
    if members > 2 then positivePart family else family

/// Fails unless the family is a copula of this many members at these parameters, and can be computed there.
let require (members: int) (family: Family) (theta: float[]) : unit =
    requireGenerator members family

    if members > 2 && family.Independence <> Some theta then
        for fault in Option.toList (HighDerivatives.fault family theta members) do
            let values =
                Seq.map2
                    (fun (parameter: Parameter) value -> $"{parameter.Name} = {Text.rounded value}")
                    family.Parameters
                    theta

            Fail.badInput
                $"""The {family.Name} family cannot join {members} members at {String.concat ", " values}: {fault}."""
