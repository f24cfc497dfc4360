/// The built-in families, and the ways to define one.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Family

open Copula.Model.Families

/// φ(u) = u^−θ − 1, θ ≥ 0. Dependence is strongest in the lower tail.
let clayton: Family = Family.unchecked Clayton.family

/// φ(u) = (−log u)^θ, θ ≥ 1. Dependence is strongest in the upper tail.
let gumbel: Family = Family.unchecked Gumbel.family

/// Any θ, negative for negative dependence. It has no tail dependence.
let frank: Family = Family.unchecked Frank.family

/// φ(u) = −log (1 − (1 − u)^θ), θ ≥ 1. Its upper tail is heavier than Gumbel's.
let joe: Family = Family.unchecked Joe.family

/// Ali-Mikhail-Haq, −1 ≤ θ ≤ 1. Tau runs only from −0.18 to ⅓.
let amh: Family = Family.unchecked AliMikhailHaq.family

/// The family called "log": φ(u) = (1 − log u)^θ − 1, θ ≥ 1.
let logCopula: Family = Family.unchecked LogCopula.family

/// The inverse Gaussian frailty with variance θ ≥ 0. Tau stays below ½.
let inverseGaussian: Family = Family.unchecked InverseGaussian.family

/// φ(u) = (u^−θ − 1)^δ, θ ≥ 0, δ ≥ 1. It is Clayton at δ = 1 and Gumbel at θ = 0.
let bb1: Family = Family.unchecked Bb1.family

/// φ(u) = (−log (1 − (1 − u)^θ))^δ, θ ≥ 1, δ ≥ 1. It is Joe at δ = 1 and Gumbel at θ = 1.
let bb6: Family = Family.unchecked Bb6.family

/// φ(u) = (1 − (1 − u)^θ)^−δ − 1, θ ≥ 1, δ ≥ 0. θ sets the upper tail and δ the lower.
let bb7: Family = Family.unchecked Bb7.family

/// φ(u) = −log ((1 − (1 − δu)^θ)/(1 − (1 − δ)^θ)), θ ≥ 1, 0 < δ ≤ 1. It runs from Frank to Joe.
let bb8: Family = Family.unchecked Bb8.family

/// Genest, Ghoudi and Rivest's three-parameter family: θ > 0, δ ≥ 1, 0 < γ < 1.
let ggr: Family = Family.unchecked GenestGhoudiRivest.family

/// Galambos's extreme-value family, θ > 0.
let galambos: Family = Family.unchecked Galambos.family

/// Hüsler and Reiss's extreme-value family, θ > 0.
let huslerReiss: Family = Family.unchecked HuslerReiss.family

/// Tawn's extreme-value family: θ ≥ 1, and weights δ and γ up to 1 for the two members. It is not symmetric in them.
let tawn: Family = Family.unchecked Tawn.family

/// The copula of a normal pair with correlation θ.
let gaussian: Family = Family.unchecked Gaussian.family

/// The family called "t": the copula of a t pair with correlation θ and δ ≥ ½ degrees of freedom.
let studentT: Family = Family.unchecked StudentT.family

/// Farlie-Gumbel-Morgenstern: C(u, v) = u v (1 + θ (1 − u)(1 − v)), −1 ≤ θ ≤ 1. Tau stays within ±2/9.
let fgm: Family = Family.unchecked FarlieGumbelMorgenstern.family

/// Plackett's family with odds ratio θ > 0.
let plackett: Family = Family.unchecked Plackett.family

/// A mixture of the Fréchet bounds and independence. It has no density, so it cannot be fitted.
let frechet: Family = Family.unchecked Frechet.family

/// C(u, v) = u v.
let independence: Family = Family.unchecked Independence.family

/// Every built-in family.
let all: Family list =
    [
        clayton
        gumbel
        frank
        joe
        amh
        logCopula
        inverseGaussian
        bb1
        bb6
        bb7
        bb8
        ggr
        galambos
        huslerReiss
        tawn
        gaussian
        studentT
        fgm
        plackett
        frechet
        independence
    ]

/// The families that a check compares unless told otherwise.
let usual: Family list = [ clayton; gumbel; frank; joe ]

/// The family with an orientation of its own, which its name then ends in: gumbel:cdf.
let turned (orientation: Orientation) (family: Family) : Family = family.Turned orientation

/// The family of this name among these, or one of them turned.
let internal among (families: Family list) (name: string) : Result<Family, Problem> =
    families
    |> Seq.collect (fun family ->
        family
        :: List.map family.Turned (if name.Contains ':' then Orientation.All else []))
    |> Seq.tryFind (fun family -> Table.sameName family.Name name)
    |> Option.map Ok
    |> Option.defaultWith (fun () ->
        let names = families |> List.map _.Name |> String.concat ", "

        Error(
            BadInput
                $"There is no family '{name}'. The families are: {names}. A name may end in :survival, :cdf, :cdf-survival or :survival-cdf."
        ))

/// The built-in family of this name, which may end in an orientation: gumbel:cdf.
let ofName (name: string) : Result<Family, Problem> = among all name

/// An Archimedean family with any number of parameters, from its generator on the log scale (see LogScale).
let archimedeanOnLogScale (name: string) (parameters: Parameter list) (generator: Formula[] -> LogGenerator) : Family =
    Family.archimedeanOnLogScale name parameters generator

/// An Archimedean family with any number of parameters, from its generator and the inverse.
let archimedeanWith (name: string) (parameters: Parameter list) (generator: Formula[] -> Generator) : Family =
    let onLogScale (f: Formula -> Formula) (logX: Formula) : Formula =
        let x = Formula.Variable -3
        log (f (exp x)) |> LogScale.stabilize |> Formula.substitute [| x |] [| logX |]

    archimedeanOnLogScale name parameters (fun theta ->
        let plain = generator theta

        {
            LogPhi = onLogScale plain.Phi
            LogInverse = onLogScale plain.Inverse
        })

/// A one-parameter Archimedean family, from its generator and the inverse. Everything else is derived.
let archimedean (name: string) (parameter: Parameter) (generator: Formula -> Generator) : Family =
    archimedeanWith name [ parameter ] (fun theta -> generator theta[0])

/// A family from its distribution function, which takes the parameters, u and v.
let ofCdf (name: string) (parameters: Parameter list) (cdf: Formula[] -> Formula -> Formula -> Formula) : Family =
    let shape (isSwapped: bool) (theta: Formula[]) : LogProbabilities =
        Shapes.ofLogCdf (fun u v ->
            let first, second = if isSwapped then v, u else u, v
            LogScale.stabilize (log (cdf theta (exp first) (exp second))))

    Family.ofLogProbabilities name parameters (shape false)
    |> Family.withMembersSwapped (shape true)

/// A family from its log probabilities, each written so that it stays accurate. It is taken to be symmetric in its
/// members, unless `withMembersSwapped` follows.
let ofLogProbabilities
    (name: string)
    (parameters: Parameter list)
    (probabilities: Formula[] -> LogProbabilities)
    : Family =
    Family.ofLogProbabilities name parameters probabilities

/// For a family that is not symmetric in its members: the log probabilities of (V, U).
let withMembersSwapped (swapped: Formula[] -> LogProbabilities) (family: Family) : Family =
    Family.withMembersSwapped swapped family

/// Says that (1 − U, 1 − V) has the same copula, so that the mass above a point needs no subtraction.
let withRadialSymmetry (family: Family) : Family = Family.withRadialSymmetry family

/// Closed forms in place of the probabilities that follow from a generator.
let withLogProbabilities (probabilities: Formula[] -> LogProbabilities) (family: Family) : Family =
    Family.withLogProbabilities probabilities family

/// Kendall's tau in closed form, in place of an integral.
let withTau (tau: Formula[] -> Formula) (family: Family) : Family = Family.withTau tau family

/// Spearman's rho in closed form, in place of an integral.
let withRho (rho: Formula[] -> Formula) (family: Family) : Family = Family.withRho rho family

/// The lower and the upper tail dependence in closed form, in place of numerical limits.
let withTails (tails: float[] -> float * float) (family: Family) : Family = Family.withTails tails family

/// The same where the first member is low and the second high, and then the reverse.
let withOppositeTails (tails: float[] -> float * float) (family: Family) : Family =
    Family.withOppositeTails tails family

/// From the parameters, log u and log w to the log v at which Pr(V ≤ v | U = u) = w. Draws then need no search.
let withConditionalQuantile (quantile: Formula[] -> Formula -> Formula -> Formula) (family: Family) : Family =
    Family.withConditionalQuantile quantile family

/// Says why values that are each in range are not valid together.
let withConstraint (fault: float[] -> string option) (family: Family) : Family = Family.withConstraint fault family

/// For a family with mass on a curve. It can be evaluated and simulated, but not fitted.
let withoutDensity (family: Family) : Family = Family.withoutDensity family

/// Keeps a fit's search for the named parameter within part of its range, where the likelihood may have no maximum.
let searchedWithin (name: string) (lower: float) (upper: float) (family: Family) : Family =
    Family.searchedWithin name lower upper family

/// Starts a fit from the likeliest of these values of the named parameter, in place of three that span its range.
let startedAt (name: string) (values: float list) (family: Family) : Family = Family.startedAt name values family

/// Names the larger family of the embedding test. With the parameters in `held` at those values, which may be ∞,
/// its other parameters are this family's, in order. Without this, it is made from the generator's powers.
let withLarger (larger: Family) (held: (string * float) list) (family: Family) : Family =
    Family.withLarger larger held family

/// Leaves the family without an embedding test.
let withoutLarger (family: Family) : Family = Family.withoutLarger family

/// Skips the test that the formulas make a copula, which otherwise runs for each copula made and each fit.
let unchecked (family: Family) : Family = Family.unchecked family

/// The generator on the log scale, to build other families from; None unless the family is Archimedean.
let logGenerator (family: Family) : (Formula[] -> LogGenerator) option = family.Spec.Generator

/// The generator and its inverse; None unless the family is Archimedean. `Copula.generator` gives its values.
let generator (family: Family) : (Formula[] -> Generator) option =
    logGenerator family
    |> Option.map (fun generator theta ->
        {
            Phi = log >> (generator theta).LogPhi >> exp
            Inverse = log >> (generator theta).LogInverse >> exp
        })

/// Whether C(u^t, v^t) = C(u, v)^t, as for the limit of maxima.
let isExtremeValue (family: Family) : bool =
    Measures.isExtremeValue family family.Typical

/// Each parameter's name and its range in words, such as "at least 1 and finite".
let ranges (family: Family) : (string * string) list =
    family.Parameters
    |> List.mapi (fun k parameter -> parameter.Name, Validity.describeRange family k)

/// A copula's part in the log-likelihood of a pair, for `Likelihood.ofRows`. Each member is a status and a survival
/// probability. The copula is differentiated in each member whose status is 1; one whose status is 0 is censored. It joins
/// the survival probabilities, unless the family is turned.
let logMass (family: Family) (theta: Formula[]) (first: Formula * Formula) (second: Formula * Formula) : Formula =
    if theta.Length <> family.Size || not family.HasDensity then
        Fail.badInput $"""`Family.logMass` needs a family with a density and its parameters: {family.Name} has {Text.count family.Size "parameter"}, and {theta.Length} were given."""

    let orientation, mass = defaultArg family.Orientation Orientation.Survival, Mass.logOf family.Unturned theta

    let over (m: int) (status: Formula, survival: Formula) (given: Side -> Formula) : Formula =
        let logSurvival = LogScale.stabilize (log survival)

        if orientation.UsesSurvival m then
            Formula.ifNegative (0.5 - status) (given (Side.At logSurvival)) (given (Side.Below logSurvival))
        else
            let logCdf = LogScale.log1mExp logSurvival
            Formula.ifNegative (0.5 - status) (given (Side.At logCdf)) (given (Side.Above logCdf))

    over 0 first (mass >> over 1 second)
