/// The built-in families, and the ways to define one.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Copula.Model.Family

open Copula.Model.Families

/// φ(u) = u^−θ − 1, θ ≥ 0. Dependence is strongest in the lower tail.
let clayton: Family = Clayton.family

/// φ(u) = (−log u)^θ, θ ≥ 1. Dependence is strongest in the upper tail.
let gumbel: Family = Gumbel.family

/// Any θ, negative for negative dependence. It has no tail dependence.
let frank: Family = Frank.family

/// φ(u) = −log (1 − (1 − u)^θ), θ ≥ 1. Its upper tail is heavier than Gumbel's.
let joe: Family = Joe.family

/// Ali-Mikhail-Haq, −1 ≤ θ ≤ 1. Tau runs only from −0.18 to ⅓.
let amh: Family = AliMikhailHaq.family

/// The family called "log": φ(u) = (1 − log u)^θ − 1, θ ≥ 1.
let logCopula: Family = LogCopula.family

/// The inverse Gaussian frailty with variance θ ≥ 0. Tau stays below ½.
let inverseGaussian: Family = InverseGaussian.family

/// φ(u) = (u^−θ − 1)^δ, θ ≥ 0, δ ≥ 1. It is Clayton at δ = 1 and Gumbel at θ = 0.
let bb1: Family = Bb1.family

/// Genest, Ghoudi and Rivest's three-parameter family: θ > 0, δ ≥ 1, 0 < γ < 1.
let ggr: Family = GenestGhoudiRivest.family

/// Galambos's extreme-value family, θ > 0.
let galambos: Family = Galambos.family

/// The copula of a normal pair with correlation θ.
let gaussian: Family = Gaussian.family

/// Plackett's family with odds ratio θ > 0.
let plackett: Family = Plackett.family

/// A mixture of the Fréchet bounds and independence. It has no density, so it cannot be fitted.
let frechet: Family = Frechet.family

/// C(u, v) = u v.
let independence: Family = Independence.family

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
        ggr
        galambos
        gaussian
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
    let spec = Specs.archimedean name parameters generator

    Family
        { spec with
            Constraint = Validity.ofGenerator (Family spec)
        }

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
    let shape (isSwapped: bool) (theta: Formula[]) : Shape =
        Shapes.ofLogCdf (fun u v ->
            let first, second = if isSwapped then v, u else u, v
            LogScale.stabilize (log (cdf theta (exp first) (exp second))))

    let spec =
        { Specs.exchangeable name parameters (shape false) with
            Shape = shape
        }

    Family
        { spec with
            Constraint = Validity.ofCdf (Family spec)
        }

/// Each parameter's name and its range in words, such as "at least 1 and finite".
let ranges (family: Family) : (string * string) list =
    family.Parameters
    |> List.mapi (fun k parameter -> parameter.Name, Validity.describeRange family k)
