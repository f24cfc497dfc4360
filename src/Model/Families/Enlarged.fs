/// The larger family in which the embedding test places a given one.
module internal Copula.Model.Enlarged

open System
open Copula.Model.Families

[<NoEquality; NoComparison>]
type Larger =
    {
        /// Its parameters are the given family's, then the extra ones.
        Family: Family
        /// The values of the extra parameters that give back the given family.
        Null: float[]
        /// The names and values to report, from the parameters' values.
        Report: float[] -> (string * float) list
    }

/// One more parameter for any generator.
[<NoEquality; NoComparison>]
type private Extension =
    {
        Parameter: Parameter
        /// The parameter's name, if the family has taken the usual one.
        Alias: string
        Null: float
        Apply: Formula -> LogGenerator -> LogGenerator
    }

let private outerPower: Extension =
    {
        Parameter = Parameter.above "delta" 1.0
        Alias = "outerPower"
        Null = 1.0
        Apply = LogGenerator.outerPower
    }

/// Only γ ≤ 1 keeps every generator convex (Nelsen 2006, Theorem 4.5.1). Small γ leads toward Clayton.
let private innerPower: Extension =
    {
        Parameter = Parameter.between "gamma" 0.05 1.0
        Alias = "innerPower"
        Null = 1.0
        Apply = LogGenerator.innerPower
    }

/// The inner power leaves a power of −log u as it is. There Clayton's generator takes the place of −log u: that is bb1.
let private lowerTail: Extension =
    let apply (theta: Formula) (inner: LogGenerator) : LogGenerator =
        {
            LogPhi = fun logU -> inner.LogPhi -(exp ((Clayton.generator theta).LogPhi logU))
            LogInverse = fun logS -> (Clayton.generator theta).LogInverse(log -(inner.LogInverse logS))
        }

    {
        Parameter = Parameter.above "theta" 0.0
        Alias = "claytonTheta"
        Null = 0.0
        Apply = apply
    }

let private logPoints =
    [| 0.05; 0.15; 0.3; 0.45; 0.6; 0.7; 0.8; 0.9; 0.97 |] |> Array.map log

/// How log (K(v) − v), which determines the copula, moves at some points: with each of the family's parameters, and
/// then with the outer and the inner power.
let private tangents (family: Family) : float[][] =
    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        let lambda = (family.Derived p).LogLambda x[0]

        // The outer power divides K(v) − v by δ; the inner takes (K(v) − v)/v at v^γ, and divides it by γ.
        [|
            for parameter in p do
                Calculus.derivative parameter lambda
            Formula.constant 1.0
            x[0] * (Calculus.derivative x[0] lambda - 1.0) - 1.0
        |]

    family.Kernels.Map(build, [| logPoints |], family.Typical)

/// For each vector, whether it points outside the span of those before it.
let private areNew (vectors: float[][]) : bool[] =
    let step (basis: float[] list) (vector: float[]) : bool * float[] list =
        let rest = Array.copy vector

        for unit in basis do
            Vectors.addScaled -(Vectors.dot unit rest) unit rest

        match sqrt (Vectors.dot rest rest) with
        | size when size < 1e-7 -> false, basis
        | size -> true, (rest |> Array.map (fun x -> x / size)) :: basis

    vectors |> Array.mapFold step [] |> fst

/// A power that only moves the family's own parameters adds nothing to test, and would leave a ridge to climb.
/// That is found numerically, so a family that a user retypes gets the test of the built-in one. With 100 pairs, a tau of 0.4
/// and 40% censoring, both Gumbels rejected 89% of 400 Clayton samples, and both Claytons 96% of Gumbel's.
let private ofGenerator
    (hasInnerPower: bool)
    (family: Family)
    (generator: Formula[] -> LogGenerator)
    : Result<Larger, string> =
    let size, tangents = family.Size, tangents family
    let isNew = areNew tangents

    let extensions =
        [
            if not (areNew tangents[size + 1 ..]).[0] then
                lowerTail
            if isNew[size] then
                outerPower
            if hasInnerPower && isNew[size + 1] then
                innerPower
        ]

    let parameters =
        family.Parameters
        @ [
            for { Parameter = extra; Alias = alias } in extensions ->
                if family.Parameters |> List.exists (fun parameter -> parameter.Name = extra.Name) then
                    { extra with Name = alias }
                else
                    extra
        ]

    // The outer power is applied last.
    let extended (p: Formula[]) : LogGenerator =
        List.indexed extensions
        |> List.sortBy (fun (_, extension) -> extension.Alias = outerPower.Alias)
        |> List.fold (fun soFar (k, extension) -> extension.Apply p[size + k] soFar) (generator p[.. size - 1])

    if extensions.IsEmpty then
        Error $"{family.Name} already holds the powers of its generator, so there is no larger family"
    else
        Ok
            {
                Family = Family.archimedeanOnLogScale $"powers of {family.Name}" parameters extended
                Null = extensions |> List.map _.Null |> Array.ofList
                Report = List.ofArray >> List.zip (parameters |> List.map _.Name)
            }

/// The largest difference in log C between the two, at typical parameters.
let private distance (family: Family) (larger: Larger) : float =
    let logCdf (family: Family) (theta: float[]) : float[] =
        let build (x: Formula[]) (p: Formula[]) : Formula[] =
            [| (family.Spec.Shape false p).Below x[0] x[1] |]

        family.Kernels.Map(build, [| logPoints[2..5]; logPoints[3..6] |], theta)[0]

    (logCdf family family.Typical, logCdf larger.Family (Array.append family.Typical larger.Null))
    ||> Array.map2 (fun smaller other -> abs (smaller - other))
    |> Array.reduce max

/// The larger family with its extra parameters last. One that is held at infinity is searched as its reciprocal.
let private ofNamed (family: Family) (named: Family) (held: (string * float) list) : Result<Larger, string> =
    let heldAt (k: int) : float option =
        (Map held).TryFind named.Parameters[k].Name

    let isInverted (k: int) : bool = heldAt k = Some infinity

    let order =
        [| 0 .. named.Size - 1 |] |> Array.sortBy (fun k -> (heldAt k).IsSome, k)

    let parameter (k: int) : Parameter =
        if isInverted k then
            Parameter.between named.Parameters[k].Name (1.0 / named.Upper[k]) (1.0 / named.Lower[k])
        else
            Parameter.between named.Parameters[k].Name named.Lower[k] named.Upper[k]

    let original (invert: 'T -> 'T) (values: 'T[]) : 'T[] =
        Array.init named.Size (fun k -> values[Array.IndexOf(order, k)] |> (if isInverted k then invert else id))

    let shape (isSwapped: bool) (p: Formula[]) : LogProbabilities =
        named.Spec.Shape isSwapped (original (fun x -> 1.0 / x) p)

    let extra = order[family.Size ..]

    let larger: Larger =
        {
            Family =
                Family.ofLogProbabilities
                    named.Name
                    (family.Parameters @ List.map parameter (List.ofArray extra))
                    (shape false)
                |> Family.withMembersSwapped (shape true)
            Null =
                extra
                |> Array.map (fun k ->
                    if isInverted k then
                        1.0 / named.Upper[k]
                    else
                        Math.Clamp((heldAt k).Value, named.Lower[k], named.Upper[k]))
            Report =
                original (fun x -> 1.0 / x)
                >> List.ofArray
                >> List.zip (named.Parameters |> List.map _.Name)
        }

    if distance family larger < (if Array.exists isInverted extra then 1e-3 else 1e-5) then
        Ok larger
    else
        Error $"{named.Name}, at the values that were named, is not {family.Name}"

/// Each is built once, so that its kernels are kept: with the inner power, and without.
let private known =
    Runtime.CompilerServices.ConditionalWeakTable<Family, Lazy<Result<Larger, string>>[]>()

/// The inner power raises ψ to a power, whose derivatives of a higher order than this can be lost to cancellation.
let private mostForInnerPower = 30

/// The larger family of this many members, or why there is none.
let among (members: int) (family: Family) : Result<Larger, string> =
    let build (hasInnerPower: bool) (family: Family) : Result<Larger, string> =
        match family.Spec.Larger, family.Spec.Generator with
        | LargerFamily.Named(named, held), _ -> ofNamed family named held
        | LargerFamily.FromGenerator, Some generator -> ofGenerator hasInnerPower family generator
        | LargerFamily.FromGenerator, None -> Error "it needs an Archimedean family, or one that names a larger family"
        | LargerFamily.Absent, _ -> Error $"{family.Name} has no larger family"

    let both =
        known.GetValue(family.Unturned, (fun unturned -> [| lazy (build true unturned); lazy (build false unturned) |]))

    both[Vectors.oneIf (members > mostForInnerPower)].Value

/// The larger family of pairs.
let find (family: Family) : Result<Larger, string> = among 2 family
