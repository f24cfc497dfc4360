/// Plackett (1965): every quadrant split has the odds ratio θ > 0.
module internal Copula.Model.Families.Plackett

open Copula.Model
open Copula.Model.LogScale

/// A probability and its complement, each accurate when small.
type private Split =
    { Log: Formula; P: Formula; Q: Formula }

let private split (logP: Formula) : Split =
    {
        Log = logP
        P = exp logP
        Q = -(Formula.expm1 logP)
    }

let private mirror (s: Split) : Split =
    {
        Log = log1mExp s.Log
        P = s.Q
        Q = s.P
    }

let private shape (theta: Formula) : LogProbabilities =
    // The discriminant of the quadratic for C, as a sum of squares: T² + 4θ v (1 − v).
    let tilt (k: Formula) (u: Split) (v: Split) : Formula = v.Q - u.P + k * (u.P - v.P)

    let root (k: Formula) (u: Split) (v: Split) : Formula =
        sqrt (tilt k u v ** 2.0 + 4.0 * k * v.P * v.Q)

    let below (k: Formula) (u: Split) (v: Split) : Formula =
        let s, r = v.Q - u.P + k * (u.P + v.P), root k u v
        Formula.ifNegative s (log ((r - s) / (2.0 * (1.0 - k)))) (u.Log + v.Log + log (2.0 * k / (s + r)))

    let given (k: Formula) (u: Split) (v: Split) : Formula =
        let t, r = tilt k u v, root k u v
        Formula.ifNegative t (log ((r - t) / (2.0 * r))) (v.Log + log (2.0 * k * v.Q / (r * (r + t))))

    let density (u: Split) (v: Split) : Formula =
        log (theta * (u.P * v.P + u.Q * v.Q + theta * (u.P * v.Q + u.Q * v.P)))
        - 3.0 * log (root theta u v)

    // Mirroring one member inverts the odds ratio.
    {
        Below = fun u v -> below theta (split u) (split v)
        Across = fun u v -> below (1.0 / theta) (split u) (mirror (split v))
        BelowGiven = fun u v -> given theta (split u) (split v)
        AboveGiven = fun u v -> given (1.0 / theta) (split u) (mirror (split v))
        Density = fun u v -> density (split u) (split v)
    }

let family: Family =
    Family.ofLogProbabilities "plackett" [ Parameter.above "theta" 0.0 ] (fun p -> shape p[0])
    |> Family.withTails (fun _ -> 0.0, 0.0)
