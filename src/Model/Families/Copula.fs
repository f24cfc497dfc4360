namespace Copula.Model

open System

/// One copula: a family at given parameters. As made it is the family's C itself; see `Copula.oriented`.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Copula =
    internal
        {
            Of: Family
            Theta: float[]
            Joins: Orientation
        }

    /// The family.
    member this.Family: Family = this.Of

    /// The parameters' values, in the family's order.
    member this.Parameters: float list = List.ofArray this.Theta

    /// What the family's C joins.
    member this.Orientation: Orientation = this.Joins

    member internal this.Display: string = Summary.text this

    /// The family and its parameters.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let values =
                [
                    for parameter, value in Seq.zip this.Of.Parameters this.Theta ->
                        $", {parameter.Name} {Summary.number value}"
                ]

            Summary.ofLines
                [
                    $"{this.Of.Unturned.Name} copula{String.Concat values}, orientation {this.Joins.Name}"
                ]

/// Values of a copula. Arguments u and v outside [0, 1] raise an ArgumentException.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula =
    /// The family's copula with these parameters.
    let create (parameters: float list) (family: Family) : Result<Copula, Problem> =
        Fail.catch (fun () ->
            Validity.require family (Array.ofList parameters)

            {
                Of = family
                Theta = Array.ofList parameters
                Joins = defaultArg family.Orientation Orientation.Cdf
            })

    /// The copula with this Kendall's tau, found through the first parameter; `others` are the rest.
    let ofTau (tau: float) (others: float list) (family: Family) : Result<Copula, Problem> =
        Fail.catch (fun () ->
            let rest = Array.ofList others

            let first (value: Parameter -> float) : float list =
                family.Parameters |> List.truncate 1 |> List.map value

            if family.Spec.HasDensity || others.Length <> family.Size - 1 then
                Validity.require family (Array.ofList (first (Parameter.spread >> List.head) @ others))

            let theta =
                first (fun _ ->
                    if Double.IsNaN tau then
                        nan
                    else
                        Measures.nearestTheta family rest tau)
                @ others

            if not (abs (Measures.tau family (Array.ofList theta) - tau) < 1e-6) then
                let least, greatest = Measures.tauRange family rest

                Fail.badInput
                    $"The {family.Name} family cannot have tau = {Text.number tau}: it reaches only from {Text.rounded least} to {Text.rounded greatest}."

            Fail.unwrap (create theta family))

    /// The copula of the two times when the family's C joins them this way.
    let oriented (orientation: Orientation) (copula: Copula) : Copula = { copula with Joins = orientation }

    /// Kendall's tau.
    let tau (copula: Copula) : float =
        copula.Joins.Sign * Measures.tau copula.Of copula.Theta + 0.0

    /// Spearman's rho.
    let rho (copula: Copula) : float =
        copula.Joins.Sign * Measures.rho copula.Of copula.Theta + 0.0

    let private requireUnit (name: string) (x: float) : unit =
        if not (x >= 0.0 && x <= 1.0) then
            invalidArg name $"{name} must be from 0 to 1, not {Text.number x}."

    /// exp or log of the mass at (u, v). Each member is a point or the range below. An edge is approached from
    /// two distances, which tells a limit from a divergence.
    let private logMass (isFirstPoint: bool) (isSecondPoint: bool) (u: float) (v: float) (copula: Copula) : float =
        requireUnit "u" u
        requireUnit "v" v

        let isIndependent =
            copula.Of.Spec.HasDensity && copula.Of.Independence = Some copula.Theta

        let family, theta =
            if isIndependent then
                Family.independence, [||]
            else
                copula.Of, copula.Theta

        let joins = copula.Joins

        let side (index: int) (isPoint: bool) (x: Formula) : Side =
            if isPoint then Side.At x
            elif joins.UsesSurvival index then Side.Above x
            else Side.Below x

        let position (index: int) (x: float) (edge: float) : float =
            let logU =
                if copula.Joins.UsesSurvival index then
                    Special.log1p -x
                else
                    log x

            if logU = 0.0 then -(exp edge)
            elif Double.IsInfinity logU then edge
            else logU

        let at (edge: float) : float =
            let build (x: Formula[]) : Formula[] =
                [|
                    Mass.logOf family x[2..] (side 0 isFirstPoint x[0]) (side 1 isSecondPoint x[1])
                |]

            family.Kernels.At(build, Array.append [| position 0 u edge; position 1 v edge |] theta)[0]

        let near, nearer = at -400.0, at -695.0

        if abs (near - nearer) <= 1e-6 || not (Double.IsFinite near) then
            near
        elif not (Double.IsFinite nearer) then
            near
        elif nearer < near then
            -infinity
        elif isFirstPoint && isSecondPoint then
            infinity
        else
            nearer

    /// Pr(U ≤ u, V ≤ v).
    let cdf (u: float) (v: float) (copula: Copula) : float =
        let value = exp (logMass false false u v copula)
        let least = min (max 0.0 (u + v - 1.0)) (min u v)

        if u = 1.0 || v = 1.0 then min u v
        elif Double.IsNaN value && min u v < 1e-15 then least
        else Math.Clamp(value, least, min u v)

    /// Pr(V ≤ v | U = u).
    let cdfGivenFirst (u: float) (v: float) (copula: Copula) : float =
        let value = exp (logMass true false u v copula)
        if v = 0.0 || v = 1.0 then v else min value 1.0

    /// Pr(U ≤ u | V = v).
    let cdfGivenSecond (u: float) (v: float) (copula: Copula) : float =
        let value = exp (logMass false true u v copula)
        if u = 0.0 || u = 1.0 then u else min value 1.0

    /// The log of the density, or None for a family without one. On an edge it is the limit, which may be infinite.
    let logDensity (u: float) (v: float) (copula: Copula) : float option =
        if copula.Of.Spec.HasDensity then
            Some(logMass true true u v copula)
        else
            None

    /// `logMass` at many points, as vector code. An edge is taken as just inside the square.
    let private logMasses
        (isFirstPoint: bool)
        (isSecondPoint: bool)
        (us: float[])
        (vs: float[])
        (copula: Copula)
        : float[] =
        if us.Length <> vs.Length then
            invalidArg (nameof vs) "There must be as many v as u."

        let inside (name: string) (values: float[]) : float[] =
            Vectors.tabulate values.Length (fun i ->
                requireUnit name values[i]
                Math.Clamp(values[i], 1e-30, 1.0 - 1e-16))

        let family, joins = copula.Of, copula.Joins

        let build (x: Formula[]) (theta: Formula[]) : Formula[] =
            let side (index: int) (isPoint: bool) : Side =
                let isSurvival = joins.UsesSurvival index
                let at = if isSurvival then Formula.log1p -x[index] else log x[index]

                if isPoint then Side.At at
                elif isSurvival then Side.Above at
                else Side.Below at

            [| Mass.logOf family theta (side 0 isFirstPoint) (side 1 isSecondPoint) |]

        copula.Of.Kernels.Map(build, [| inside "u" us; inside "v" vs |], copula.Theta)[0]

    /// `cdf` at many points at once, which is much faster.
    let cdfs (us: float[]) (vs: float[]) (copula: Copula) : float[] =
        let values = Elementwise.exp (logMasses false false us vs copula)

        Vectors.tabulate values.Length (fun i ->
            let most = min us[i] vs[i]
            let least = min (max 0.0 (us[i] + vs[i] - 1.0)) most

            if most - least < 1e-15 && Double.IsNaN values[i] then
                least
            else
                Math.Clamp(values[i], least, most))

    /// `cdfGivenFirst` at many points at once.
    let cdfsGivenFirst (us: float[]) (vs: float[]) (copula: Copula) : float[] =
        Elementwise.exp (logMasses true false us vs copula) |> Array.map (min 1.0)

    /// `logDensity` at many points at once; NaN for a family without a density.
    let logDensities (us: float[]) (vs: float[]) (copula: Copula) : float[] = logMasses true true us vs copula

    /// The coefficients of lower and of upper tail dependence.
    let tails (copula: Copula) : float * float =
        let corners =
            if copula.Joins.Sign > 0.0 then
                Measures.tails
            else
                Measures.oppositeTails

        let firstLow, firstHigh = corners copula.Of copula.Theta

        if copula.Joins.UsesSurvival 0 then
            firstHigh, firstLow
        else
            firstLow, firstHigh

    let private ofGenerator (formula: Derived -> Formula -> Formula) (v: float) (copula: Copula) : float option =
        requireUnit "v" v

        let family = copula.Of

        let build (x: Formula[]) : Formula[] =
            [| exp (formula (family.Derived x[1..]) x[0]) |]

        let logV = if v = 0.0 then -695.0 else min (log v) -1e-300

        if copula.Of.IsArchimedean then
            Some(copula.Of.Kernels.At(build, Array.append [| logV |] copula.Theta)[0])
        else
            None

    /// The generator φ(u) of the family's C, as the family scales it; None unless it is Archimedean.
    let generator (u: float) (copula: Copula) : float option =
        requireUnit "u" u

        ofGenerator _.Generator.LogPhi u copula
        |> Option.map (fun phi ->
            if u = 0.0 then infinity
            elif u = 1.0 then 0.0
            else phi)

    /// The inverse of the generator at s ≥ 0; None unless the family is Archimedean.
    let inverseGenerator (s: float) (copula: Copula) : float option =
        if not (s >= 0.0) then
            invalidArg (nameof s) $"s must be at least 0, not {Text.number s}."

        copula.Of.Spec.Generator
        |> Option.map (fun generator ->
            let build (x: Formula[]) : Formula[] =
                [| exp ((generator x[1..]).LogInverse x[0]) |]

            if s = 0.0 then
                1.0
            elif s = infinity then
                0.0
            else
                min 1.0 (copula.Of.Kernels.At(build, Array.append [| log s |] copula.Theta)[0]))

    /// K(v) = Pr(C(U, V) ≤ v) = v − φ(v)/φ′(v) of the family's C; None unless it is Archimedean.
    let kendallDistribution (v: float) (copula: Copula) : float option =
        ofGenerator _.LogLambda v copula
        |> Option.map (fun excess -> if v = 0.0 then 0.0 else min 1.0 (v + excess))

    /// Oakes's cross ratio −v φ″(v)/φ′(v) where the family's C is v; None unless it is Archimedean.
    let crossRatio (v: float) (copula: Copula) : float option = ofGenerator _.LogCrossRatio v copula

    /// Draws as a table with columns u and v.
    let private sampleTable (seed: int64) (count: int) (copula: Copula) : Result<Table, Problem> =
        if count < 1 || count > 100_000_000 then
            Error(BadInput $"The number of draws must be from 1 to 100000000, not {count}.")
        else
            let logs =
                Sampling.draw copula.Of (Sampling.uniform copula.Theta) count (RandomStream(seed, 0L))

            let values (index: int) : float[] =
                logs[index]
                |> Array.map (
                    if copula.Joins.UsesSurvival index then
                        Special.expm1 >> abs
                    else
                        exp
                )

            Ok(Table.ofNumbers [ "u", values 0; "v", values 1 ])

    /// Draws as a frame with columns u and v.
    let sample (seed: int64) (count: int) (copula: Copula) : Result<Deedle.Frame<int, string>, Problem> =
        sampleTable seed count copula |> Result.map Table.toFrame
