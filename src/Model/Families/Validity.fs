/// Checks that parameters, and the formulas of a user's family, make a copula.
module internal Copula.Model.Validity

open System

let private points = [| 0.05; 0.2; 0.4; 0.6; 0.8; 0.95 |]

/// Each output must not be negative at any row; the messages say what is wrong if it is. A value that has
/// overflowed proves nothing.
let private firstFault
    (family: Family)
    (faults: string list)
    (margins: Formula[] -> Formula[] -> Formula[])
    (columns: float[][])
    (theta: float[])
    : string option =
    family.Kernels.Map(margins, columns, theta)
    |> Seq.zip faults
    |> Seq.tryFind (fun (_, values) -> values |> Array.exists (fun x -> Double.IsFinite x && x < -1e-6))
    |> Option.map fst

/// Tau integrates over the whole square, so it finds formulas that overflow near an edge.
let private orOverflow (family: Family) (fault: float[] -> string option) (theta: float[]) : string option =
    match fault theta with
    | None when not (Double.IsFinite(Measures.tau family theta)) ->
        let safer =
            if family.IsArchimedean then
                "archimedeanOnLogScale"
            else
                "ofLogProbabilities"

        Some $"its formulas overflow; write it with Family.{safer}"
    | other -> other

let private ofGenerator (family: Family) : float[] -> string option =
    let margins (x: Formula[]) (p: Formula[]) : Formula[] =
        let derived = family.Derived p
        let logPhi = derived.Generator.LogPhi x[0]

        [|
            -(abs (derived.Generator.LogInverse logPhi - x[0]))
            -(Calculus.derivative x[0] logPhi)
            -(Calculus.derivative x[0] (derived.LogSlope x[0]))
            1e-3 - exp (derived.LogLambda(Formula.constant -1e-7))
        |]

    let faults =
        [
            "Inverse does not undo Phi"
            "Phi is not decreasing"
            "Phi is not convex"
            "Phi is not 0 at 1"
        ]

    firstFault family faults margins [| Array.map log points |] |> orOverflow family

let private ofProbabilities (family: Family) : float[] -> string option =
    let margins (x: Formula[]) (p: Formula[]) : Formula[] =
        let shape, u, v = family.Spec.Shape false p, log x[0], log x[1]
        let cdf (u: Formula) (v: Formula) : Formula = exp (shape.Below u v)
        let nearOne = Formula.constant -1e-9
        let given = exp (shape.BelowGiven u v)
        let apart (a: Formula) (b: Formula) : Formula = -(abs (a - b)) / (1.0 + abs b)

        [|
            apart (cdf u nearOne) x[0] + apart (cdf nearOne v) x[1]
            apart (exp ((family.Spec.Shape true p).Below v u)) (cdf u v)
            Calculus.derivative x[0] (Calculus.derivative x[1] (cdf u v))
            apart (exp (shape.Across u v)) (x[0] - cdf u v)
            apart given (Calculus.derivative x[0] (cdf u v))
            apart (exp (shape.AboveGiven u v)) (1.0 - given)
            apart (exp (Mass.logOf family p (Side.Above u) (Side.Above v))) (1.0 - x[0] - x[1] + cdf u v)
            if family.Spec.HasDensity then
                apart (exp (shape.Density u v)) (Calculus.derivative x[1] given)
        |]

    let faults =
        [
            "its margins are not uniform"
            "it changes when its members are swapped; give that copula to Family.withMembersSwapped"
            "its density is negative"
            "Across is not u less Below"
            "BelowGiven is not the slope of Below"
            "AboveGiven is not 1 less BelowGiven"
            "it is not radially symmetric"
            "Density is not the slope of BelowGiven"
        ]

    // Off both diagonals, where a copula without a density may have a kink.
    let us, vs = Array.allPairs points (points |> Array.map ((+) 0.01)) |> Array.unzip
    firstFault family faults margins [| us; vs |] |> orOverflow family

/// Why the family's formulas are no copula at these values.
let fault (family: Family) : float[] -> string option =
    if family.IsArchimedean then
        ofGenerator family
    else
        ofProbabilities family

let describeRange (family: Family) (k: int) : string =
    let parameter = family.Spec.Parameters[k]

    [
        if Double.IsFinite parameter.Lower then
            (if family.Least[k] = parameter.Lower then
                 "at least "
             else
                 "above ")
            + Text.number parameter.Lower
        if Double.IsFinite parameter.Upper then
            (if family.Greatest[k] = parameter.Upper then
                 "at most "
             else
                 "below ")
            + Text.number parameter.Upper
        else
            "finite"
    ]
    |> String.concat " and "

/// Fails unless the values give a copula of this family.
let require (family: Family) (theta: float[]) : unit =
    let names = family.Parameters |> List.map _.Name

    if theta.Length <> family.Size then
        let wanted =
            if names.IsEmpty then
                "no parameters"
            else
                String.concat " and " names

        Fail.badInput $"""The {family.Name} family takes {wanted}, but got {Text.count theta.Length "value"}."""

    for k, parameter in List.indexed family.Parameters do
        let isInside = theta[k] > parameter.Lower && theta[k] < parameter.Upper

        if not (isInside || theta[k] = family.Least[k] || theta[k] = family.Greatest[k]) then
            Fail.badInput
                $"The {family.Name} family's {parameter.Name} must be {describeRange family k}, not {Text.number theta[k]}."

    let reason =
        family.Spec.Constraint theta
        |> Option.orElseWith (fun () -> if family.Spec.IsChecked then fault family theta else None)

    for fault in Option.toList reason do
        let values =
            List.map2 (fun name value -> $"{name} = {Text.number value}") names (List.ofArray theta)

        Fail.badInput $"""The {family.Name} family cannot be used at {String.concat ", " values}: {fault}."""
