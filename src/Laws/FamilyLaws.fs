/// What every family of copulas must obey, in every orientation.
module Copula.Laws.FamilyLaws

open FsCheck
open FsCheck.FSharp
open Copula.Model
open Copula.Laws.Law

let private ok (result: Result<'T, Problem>) : 'T =
    result |> Result.defaultWith (fun problem -> invalidOp problem.Message)

let private slope (f: float -> float) (x: float) : float = (f (x + 1e-6) - f (x - 1e-6)) / 2e-6

let private correlation (x: float[]) (y: float[]) : float =
    MathNet.Numerics.Statistics.Correlation.Pearson(x, y)

let private marginsAreUniform (copula: Copula) (u: float, v: float) : string list =
    near 1e-3 "Pr(V ≤ 0 | U = u)" 0.0 (Copula.cdfGivenFirst u 1e-12 copula)
    @ near 1e-3 "Pr(V ≤ 1 | U = u)" 1.0 (Copula.cdfGivenFirst u (1.0 - 1e-12) copula)
    @ near 1e-3 "Pr(U ≤ 0 | V = v)" 0.0 (Copula.cdfGivenSecond 1e-12 v copula)
    @ near 1e-3 "Pr(U ≤ 1 | V = v)" 1.0 (Copula.cdfGivenSecond (1.0 - 1e-12) v copula)

let private rectanglesHaveMass (copula: Copula) ((a: float, b: float), (c: float, d: float)) : string list =
    let at (u: float) (v: float) : float = Copula.cdf u v copula
    atLeast "The mass" 0.0 (float (sign (c - a) * sign (d - b)) * (at c d - at a d - at c b + at a b))

let private orientationsReflect (copula: Copula) (u: float, v: float) : string list =
    let at (way: Orientation) (u: float) (v: float) : float =
        Copula.cdf u v (Copula.oriented way copula)

    let own = at Orientation.Cdf

    near 1e-9 "The survival copula" (u + v - 1.0 + own (1.0 - u) (1.0 - v)) (at Orientation.Survival u v)
    @ near 1e-9 "The cdf-survival copula" (u - own u (1.0 - v)) (at Orientation.CdfSurvival u v)
    @ near 1e-9 "The survival-cdf copula" (v - own (1.0 - u) v) (at Orientation.SurvivalCdf u v)

let private slopesAgree (copula: Copula) (u: float, v: float) : string list =
    let density = exp (Copula.logDensity u v copula).Value

    near 1e-4 "Pr(V ≤ v | U = u)" (slope (fun x -> Copula.cdf x v copula) u) (Copula.cdfGivenFirst u v copula)
    @ near 1e-4 "Pr(U ≤ u | V = v)" (slope (fun y -> Copula.cdf u y copula) v) (Copula.cdfGivenSecond u v copula)
    @ near 1e-4 "The density" (slope (fun y -> Copula.cdfGivenFirst u y copula) v) density

let private vectorsAgree (copula: Copula) (u: float, v: float) : string list =
    let last (many: float[] -> float[] -> Copula -> float[]) : float =
        Array.last (many (Array.create 70 u) (Array.create 70 v) copula)

    near 1e-9 "The cdf" (Copula.cdf u v copula) (last Copula.cdfs)
    @ near 1e-9 "Pr(V ≤ v | U = u)" (Copula.cdfGivenFirst u v copula) (last Copula.cdfsGivenFirst)
    @ (Copula.logDensity u v copula
       |> Option.fold (fun _ own -> near 1e-7 "The log density" own (last Copula.logDensities)) [])

let private generatorGivesCdf (copula: Copula) (u: float, v: float) : string list =
    let phi (x: float) : float = (Copula.generator x copula).Value

    let inverse (s: float) : float =
        (Copula.inverseGenerator s copula).Value

    near 1e-9 "The inverse at φ(u)" u (inverse (phi u))
    @ near
        1e-9
        "The inverse at φ(u) + φ(v)"
        (Copula.cdf u v (Copula.oriented Orientation.Cdf copula))
        (inverse (phi u + phi v))

let private kendallRises (copula: Copula) (v: float, w: float) : string list =
    let k (x: float) : float =
        (Copula.kendallDistribution x copula).Value

    atLeast "K(v)" v (k v)
    @ atLeast "K at the larger point" (k (min v w)) (k (max v w))
    @ near 1e-5 "The slope of K" ((k v - v) / v * (Copula.crossRatio v copula).Value) (slope k v)

let private tauInverts (copula: Copula) : string list =
    let own = Copula.oriented Orientation.Cdf copula
    let tau, (lower, upper) = Copula.tau own, Copula.tails copula

    (match Copula.ofTau tau (List.skip (min 1 own.Parameters.Length) own.Parameters) own.Family with
     | Ok found -> near 1e-6 "The tau of the copula found" tau (Copula.tau (Copula.oriented Orientation.Cdf found))
     | Error problem -> [ problem.Message ])
    // Daniels (1950).
    @ atLeast "1 − |3τ − 2ρ|" 0.0 (1.0 + 1e-6 - abs (3.0 * tau - 2.0 * Copula.rho own))
    @ near 0.5 "The lower tail" 0.5 lower
    @ near 0.5 "The upper tail" 0.5 upper

let private count = 10_000

/// Four and a half standard errors of a correlation.
let private noise = 4.5 / sqrt (float count)

let private draw (count: int) (copula: Copula) : float[] * float[] =
    let table =
        Table.ofFrame (ok (Copula.sample (int64 (hash copula.Parameters)) count copula))

    let column (k: int) : float[] =
        match snd table.Columns[k] with
        | Numbers values -> values
        | _ -> invalidOp "Draws are numbers."

    column 0, column 1

let private drawsAgree (copula: Copula) : string list =
    let u, v = draw count copula
    let events = Array.create count true

    let tau =
        ok (
            Pairs.ofArrays Parallel (u, events) (v, events)
            |> Result.bind (Nonparametric.tau TauEstimator.Oakes)
        )

    near (0.3 * noise) "The mean of the second member" 0.5 (Array.average v)
    @ near noise "The draws' rho" (Copula.rho copula) (correlation u v)
    @ near noise "The draws' tau" (Copula.tau copula) tau

/// Genest and Rivest (1993): φ(U)/(φ(U) + φ(V)) is independent of C(U, V).
let private sharesAreUncorrelated (copula: Copula) : string list =
    let own = Copula.oriented Orientation.Cdf copula
    let u, v = draw count own

    let share (a: float) (b: float) : float =
        1.0 / (1.0 + (Copula.generator b own).Value / (Copula.generator a own).Value)

    near noise "The correlation" 0.0 (correlation (Array.map2 share u v) (Copula.cdfs u v own))

/// Exponential times, each in turn exact, right-censored, left-censored and within an interval.
let private observe (kind: int) (u: float) : float * float =
    let time = -(log (1.0 - u))
    let visit = 0.5 * floor (2.0 * time)

    match kind % 4 with
    | 1 when time > 0.7 -> 0.7, infinity
    | 2 when time < 0.7 -> 0.0, 0.7
    | 3 -> visit, visit + 0.5
    | _ -> time, time

let private likelihoodIsMass (copula: Copula) : string list option =
    let first, second =
        draw 96 copula
        ||> Array.mapi2 (fun i u v -> observe i u, observe (i / 4) v)
        |> Array.unzip

    let table =
        Table.ofColumns
            [
                for name, ends in [ "1", first; "2", second ] do
                    "left" + name, Numbers(Array.map fst ends)

                    "right" + name,
                    Numbers(ends |> Array.map (fun (_, right) -> if right = infinity then nan else right))
            ]

    let columns =
        { Columns.defaults with
            Design = Parallel
            Left1 = Some "left1"
            Right1 = Some "right1"
            Left2 = Some "left2"
            Right2 = Some "right2"
        }

    let settings =
        { Settings.defaults with
            Margins = Some Margin.exponential
            Orientation = Some copula.Orientation
        }

    let expected (fit: FitResult) : float =
        let fitted, scales =
            Fit.copula fit, fit.Margins |> List.map (fun margin -> (snd margin.Parameters.Head).Value)

        // A member's ends on the copula's scale, with their signs, or its one point with its density.
        let ends (scale: float) (left: float, right: float) : (float * float) list =
            let cdf (time: float) : float = 1.0 - exp (-time / scale)

            if left = right then
                [ cdf left, exp (-left / scale) / scale ]
            else
                [ cdf right, 1.0; cdf left, -1.0 ]

        let logMass (a: (float * float) list) (b: (float * float) list) : float =
            let at (u: float) (v: float) : float =
                match a.Length, b.Length with
                | 1, 1 -> exp (Copula.logDensity u v fitted).Value
                | 1, _ -> Copula.cdfGivenFirst u v fitted
                | _, 1 -> Copula.cdfGivenSecond u v fitted
                | _ -> Copula.cdf u v fitted

            log (List.allPairs a b |> List.sumBy (fun ((u, p), (v, q)) -> p * q * at u v))

        Array.map2 (fun x y -> logMass (ends scales[0] x) (ends scales[1] y)) first second
        |> Array.sum

    match ok (Pairs.ofTable columns table) |> Fit.run settings copula.Family with
    | Ok fit -> Some(near 1e-7 "The log-likelihood" (expected fit) fit.LogLikelihood)
    | Error(NoEstimate _) -> None
    | Error problem -> Some [ problem.Message ]

/// A submodel holds one parameter at an end of its range. The sample is small, so that the maximum is often on an edge.
let private topsSubmodels (copula: Copula) : string list option =
    let pairs = ok (Simulation.run { Simulation.defaults with Pairs = 80; Censoring = 0.3 } 1L copula)
    let settings = { Settings.defaults with Orientation = Some copula.Orientation }

    Fit.run settings copula.Family pairs
    |> Result.toOption
    |> Option.map (fun fit ->
        let likelihood = ok (Likelihood.make settings copula.Family pairs)

        [
            for searched, range in List.zip (ok (Likelihood.parameters likelihood)) copula.Family.Parameters do
                for bound in List.filter (fun bound -> bound = range.Lower || bound = range.Upper) [ searched.Lower; searched.Upper ] do
                    match likelihood |> Likelihood.fix range.Name bound |> Likelihood.maximize with
                    | Ok top -> yield! atLeast $"Beside {range.Name} = {bound}, the maximum" (top.LogLikelihood - 1e-4) fit.LogLikelihood
                    | Error _ -> ()
        ])

/// The laws that apply to the family. A counterexample is its parameters, an orientation and the points.
[<CompiledName "All">]
let all (family: Family) : Law[] =
    let bare, parameters =
        Family.unchecked family.Unturned, Generators.parameters family

    let copulas = Arb.zip (parameters, Generators.orientation)

    let make (values: float list, way: Orientation) : Copula =
        ok (Copula.create values bare) |> Copula.oriented way

    let at (points: Arbitrary<'T>) (name: string) (faults: Copula -> 'T -> string list) : Law =
        ofFaults $"{family.Name}: {name}" 30 (Arb.zip (copulas, points)) (fun (own, point) ->
            Some(faults (make own) point))

    let whole (cases: int) (name: string) (faults: Copula -> string list option) : Law =
        ofFaults $"{family.Name}: {name}" cases copulas (make >> faults)

    let refusal (values: float list) : string list option =
        match Copula.create values family with
        | Ok _ -> Some []
        | Error problem -> Some [ problem.Message ]

    [|
        ofFaults $"{family.Name}: the formulas make a copula" 10 parameters refusal
        at Generators.point "the margins are uniform" marginsAreUniform
        at (Arb.zip (Generators.point, Generators.point)) "no rectangle has a negative mass" rectanglesHaveMass
        at Generators.point "an orientation reflects the copula" orientationsReflect
        at Generators.point "vector code equals scalar code" vectorsAgree
        whole 2 "tau can be inverted, and rho and the tails are in range" (tauInverts >> Some)
        whole 2 "draws have the family's tau and rho" (drawsAgree >> Some)
        if family.HasDensity then
            at Generators.point "the conditional distributions and the density are slopes of the cdf" slopesAgree
            whole 3 "the likelihood under each kind of censoring is the copula's mass" likelihoodIsMass
        if family.HasDensity && family.Parameters.Length > 1 then
            whole 3 "the maximum is not below that of any submodel" topsSubmodels
        if family.IsArchimedean then
            at Generators.point "the generator and its inverse give the cdf" generatorGivesCdf
            at Generators.point "K(v) rises, is at least v, and has the cross ratio's slope" kendallRises
            whole 1 "U and V of Wang's test have rho = 0" (sharesAreUncorrelated >> Some)
    |]
