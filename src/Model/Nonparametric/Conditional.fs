namespace Copula.Model

open System

/// Which members of a pair are right-censored.
[<RequireQualifiedAccess>]
type Censored =
    /// T1 > c1 and T2 = t2.
    | First
    /// T1 = t1 and T2 > c2.
    | Second
    /// T1 > c1 and T2 > c2.
    | Both

/// The distribution of U = φ(S1)/φ(S) and V = S(T1, T2) given a censored pair, when an Archimedean family's C joins
/// the survival functions (Wang 2010). `survival` is the two margins' survival at the pair's recorded times.
module Conditional =
    let private requireValid (s1: float, s2: float) (u: float) (v: float) (copula: Copula) : unit =
        if not copula.Of.IsArchimedean then
            Fail.badInput $"U and V need a generator, and the {copula.Of.Name} family has none."

        for s in [ s1; s2 ] do
            if not (s > 0.0 && s <= 1.0) then
                Fail.badInput $"A survival probability must be above 0 and at most 1, not {Text.number s}."

        for x in [ u; v ] do
            if not (x >= 0.0 && x <= 1.0) then
                Fail.badInput $"U and V are from 0 to 1, not {Text.number x}."

    /// Pr(U ≤ u, V ≤ v), by Theorem 3.
    let jointCdf
        (censored: Censored)
        (survival: float * float)
        (u: float)
        (v: float)
        (copula: Copula)
        : Result<float, Problem> =
        Fail.catch (fun () ->
            requireValid survival u v copula

            let at (formula: Derived -> Formula -> Formula) (x: float) : float =
                let family = copula.Of

                let build (x: Formula[]) : Formula[] =
                    [| formula (family.Derived x[1..]) x[0] |]

                copula.Of.Kernels.At(build, Array.append [| x |] copula.Theta)[0]

            let logPhi (s: float) : float =
                at _.Generator.LogPhi (min (log s) -1e-100)

            // With t = φ(V), the pair says that U t ≥ a and (1 − U) t ≥ b. These four are logs.
            let a, b = logPhi (fst survival), logPhi (snd survival)
            let corner = Special.logAddExp a b
            let from = if v = 0.0 then infinity else max corner (logPhi v)

            // The inverse generator p and the size of its slope at exp t, each over its value at the corner.
            let logInverse (t: float) : float =
                min -1e-100 (at _.Generator.LogInverse t)

            let logSlope (t: float) : float = -(at _.LogSlope (logInverse t))

            let relative (logOf: float -> float) (t: float) : float =
                if t = infinity || logInverse t < -700.0 then
                    0.0
                else
                    exp (logOf t - logOf corner)

            // ∫ p″(t) (share × t − offset) over the t beyond `from` where that is positive, over p at the corner.
            let ramp (share: float) (offset: float) : float =
                let kink = offset - log share

                if kink >= from then
                    share * relative logInverse kink
                else
                    share * relative logInverse from
                    + exp (
                        logSlope from + Special.log1mExp (kink - from) + log share + from
                        - logInverse corner
                    )

            let value =
                match censored with
                | _ when from = infinity -> 0.0
                | Censored.Second -> relative logSlope (max from (a - log u))
                | Censored.First -> relative logSlope from - relative logSlope (max from (b - Special.log1p -u))
                | Censored.Both when b - Special.log1p -u > from -> ramp 1.0 corner - ramp (1.0 - u) b
                | Censored.Both -> ramp u a

            if Double.IsNaN value then
                Fail.noEstimate $"The {copula.Of.Name} generator has no value this far out."

            Math.Clamp(value, 0.0, 1.0))

    /// Pr(V ≤ v), by Corollary 1.
    let cdfOfV (censored: Censored) (survival: float * float) (v: float) (copula: Copula) : Result<float, Problem> =
        jointCdf censored survival 1.0 v copula

    /// Pr(U ≤ u), by Corollary 2.
    let cdfOfU (censored: Censored) (survival: float * float) (u: float) (copula: Copula) : Result<float, Problem> =
        jointCdf censored survival u 1.0 copula
