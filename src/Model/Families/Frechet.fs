/// Fréchet (1958): a share θ of the upper bound, a share δ of the lower bound, and independence for the rest.
/// Its mass on the diagonals leaves it without a density.
module internal Copula.Model.Families.Frechet

open Copula.Model
open Copula.Model.LogScale

let private shape (theta: Formula) (delta: Formula) : LogProbabilities =
    let zero, one = Formula.constant 0.0, Formula.constant 1.0

    // Mirroring the second member swaps the two bounds.
    let below (upper: Formula) (lower: Formula) (u: Formula) (v: Formula) : Formula =
        let overlap = exp u + Formula.expm1 v

        log (
            (1.0 - upper - lower) * exp (u + v)
            + upper * exp (Formula.ifNegative (u - v) u v)
            + lower * Formula.ifNegative overlap zero overlap
        )

    let given (upper: Formula) (lower: Formula) (u: Formula) (v: Formula) : Formula =
        log (
            (1.0 - upper - lower) * exp v
            + upper * Formula.ifNegative (v - u) zero one
            + lower * Formula.ifNegative (exp u + Formula.expm1 v) zero one
        )

    {
        Below = below theta delta
        Across = fun u v -> below delta theta u (log1mExp v)
        BelowGiven = given theta delta
        AboveGiven = fun u v -> log -(Formula.expm1 (given theta delta u v))
        Density = fun _ _ -> Formula.constant nan
    }

let family: Family =
    let parameters =
        [ Parameter.between "theta" 0.0 1.0; Parameter.between "delta" 0.0 1.0 ]

    let fault (p: float[]) : string option =
        if p[0] + p[1] > 1.0 then
            Some $"theta + delta must be at most 1, not {Text.number (p[0] + p[1])}"
        else
            None

    Family.ofLogProbabilities "frechet" parameters (fun p -> shape p[0] p[1])
    |> Family.withoutDensity
    |> Family.withConstraint fault
    |> Family.withTau (fun p -> (p[0] - p[1]) * (p[0] + p[1] + 2.0) / 3.0)
    |> Family.withTails (fun p -> p[0], p[0])
    |> Family.withOppositeTails (fun p -> p[1], p[1])
