namespace Copula.Model

open Copula.Model.LogScale

/// An Archimedean generator and its inverse: C(u, v) = Inverse (Phi u + Phi v).
[<NoEquality; NoComparison>]
type Generator =
    {
        /// φ(u): decreasing and convex, with φ(1) = 0 and φ(0) = ∞.
        Phi: Formula -> Formula
        /// The inverse of φ.
        Inverse: Formula -> Formula
    }

/// A generator on the log scale, where it stays finite under strong dependence.
[<NoEquality; NoComparison>]
type LogGenerator =
    {
        /// From log u to log φ(u).
        LogPhi: Formula -> Formula
        /// From log s to the log of φ's inverse at s.
        LogInverse: Formula -> Formula
    }

/// Ways to make one generator from another.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module LogGenerator =
    /// φ(u)^δ, for δ ≥ 1.
    let outerPower (delta: Formula) (generator: LogGenerator) : LogGenerator =
        {
            LogPhi = fun logU -> delta * generator.LogPhi logU
            LogInverse = fun logS -> generator.LogInverse(logS / delta)
        }

    /// φ(u^γ), for 0 < γ ≤ 1.
    let innerPower (gamma: Formula) (generator: LogGenerator) : LogGenerator =
        {
            LogPhi = fun logU -> generator.LogPhi(gamma * logU)
            LogInverse = fun logS -> generator.LogInverse logS / gamma
        }

/// A copula's log probabilities, as functions of log u and log v.
[<NoEquality; NoComparison>]
type LogProbabilities =
    {
        /// Pr(U ≤ u, V ≤ v).
        Below: Formula -> Formula -> Formula
        /// Pr(U ≤ u, V > v), which u − C(u, v) would lose under strong dependence.
        Across: Formula -> Formula -> Formula
        /// Pr(V ≤ v | U = u).
        BelowGiven: Formula -> Formula -> Formula
        /// Pr(V > v | U = u).
        AboveGiven: Formula -> Formula -> Formula
        /// The density.
        Density: Formula -> Formula -> Formula
    }

/// What follows from a generator, as functions of log v.
[<NoEquality; NoComparison>]
type internal Derived =
    {
        Generator: LogGenerator
        /// log |φ′(v)|.
        LogSlope: Formula -> Formula
        /// log (−v φ″(v) / φ′(v)), Oakes's cross ratio.
        LogCrossRatio: Formula -> Formula
        /// log (−φ(v) / φ′(v)) = log (K(v) − v).
        LogLambda: Formula -> Formula
    }

module internal Shapes =
    let private x = Formula.Variable -1
    let private y = Formula.Variable -2

    let private ofOne (body: Formula) (at: Formula) : Formula =
        Formula.substitute [| x |] [| at |] body

    let private ofTwo (body: Formula) (u: Formula) (v: Formula) : Formula =
        Formula.substitute [| x; y |] [| u; v |] body

    let derive (generator: LogGenerator) : Derived =
        let logPhi = generator.LogPhi x
        let logSlope = Calculus.logSlope x -x (exp logPhi)

        {
            Generator = generator
            LogSlope = ofOne logSlope
            LogCrossRatio = ofOne (Calculus.logSlope x (Formula.constant 0.0) logSlope)
            LogLambda = ofOne (-(Calculus.logSlope x -x logPhi))
        }

    /// With w = C(u, v): ∂C/∂u = φ′(u)/φ′(w), and the density is crossRatio(w) ∂C/∂u ∂C/∂v / w.
    let archimedean (derived: Derived) : LogProbabilities =
        let phi = derived.Generator.LogPhi

        let below (u: Formula) (v: Formula) : Formula =
            derived.Generator.LogInverse(logAddExp (phi u) (phi v)) |> atMost u |> atMost v

        let belowGiven (u: Formula) (v: Formula) : Formula =
            derived.LogSlope u - derived.LogSlope(below u v)

        // Where φ(v) is tiny beside φ(u), log u − log w is lost to rounding. The midpoint rule gives it instead,
        // from the step in log φ.
        let complement (rate: Formula -> Formula) (direct: Formula) (u: Formula) (v: Formula) : Formula =
            let logRatio, middle = phi v - phi u, 0.5 * (u + below u v)
            let logGap = logSoftplus logRatio + derived.LogLambda middle - middle
            Formula.ifNegative (logRatio + 12.0) (logCdfOfLogHazard (logGap + rate middle)) (log1mExp direct)

        {
            Below = below
            Across = fun u v -> u + complement (fun _ -> Formula.constant 0.0) (below u v - u) u v
            BelowGiven = belowGiven
            AboveGiven = fun u v -> complement derived.LogCrossRatio (belowGiven u v) u v
            Density = fun u v -> derived.LogCrossRatio(below u v) + belowGiven u v + belowGiven v u - below u v
        }

    /// Everything from log C alone, by differentiation.
    let ofLogCdf (below: Formula -> Formula -> Formula) : LogProbabilities =
        let logCdf = below x y
        let given = logCdf - x + log (Calculus.derivative x logCdf)

        {
            Below = ofTwo logCdf
            Across = ofTwo (logSubtractExp x logCdf)
            BelowGiven = ofTwo given
            AboveGiven = ofTwo (log1mExp given)
            Density = ofTwo (given - y + log (Calculus.derivative y given))
        }
