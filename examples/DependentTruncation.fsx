// Dependent truncation, which the library has no design for: a pair is seen only if its entry X comes before its event Y, and
// a copula joins the two. The likelihood is written from public pieces, and a study checks its intervals.
// Run with: dotnet fsi examples/DependentTruncation.fsx
#load "Setup.fsx"

open Deedle
open Copula.Model

let ok result =
    result
    |> Result.defaultWith (fun (problem: Problem) -> failwith problem.Message)

let positive name start = Parameter.above name 0.0, start

/// The density of a pair, over the chance that a pair is seen. Both times are exponential.
let term (p: Map<string, Formula>) (row: RowFormulas) =
    let event, censored = Formula.constant 1.0, Formula.constant 0.0

    let survival mean time =
        exp -(Margin.cumulativeHazard Margin.exponential [| p[mean] |] time)

    let logDensity mean time =
        Margin.logDensity Margin.exponential [| p[mean] |] time

    let logMass = Family.logMass Family.clayton [| p["theta"] |]

    // Pr(Y > X) is the mean of Pr(Y > x | X = x) over the entry's survival probability w.
    let seen =
        Formula.integral (fun w _ ->
            exp (logMass (event, Formula.constant w) (censored, survival "event" (-p["entry"] * log w))))

    logMass (event, survival "entry" row["time1"]) (event, survival "event" row["time2"])
    + logDensity "entry" row["time1"]
    + logDensity "event" row["time2"]
    - log seen

let draw seed =
    let scenario =
        { Simulation.defaults with
            Pairs = 400
            SecondMargin = Some(ok (TrueMargin.create [ 2.0 ] Margin.exponential))
        }

    Copula.create [ 1.0 ] Family.clayton
    |> Result.bind (Simulation.run scenario seed)
    |> ok
    |> Pairs.toFrame
    |> Frame.filterRowValues (fun row -> row.GetAs<float> "time1" < row.GetAs<float> "time2")

let estimate frame =
    frame
    |> Likelihood.ofRows [ positive "theta" 0.5; positive "entry" 1.0; positive "event" 1.0 ] term
    |> Result.bind (Likelihood.equation >> Equation.solve)
    |> Result.map _.Estimates

let study =
    Study.ofEstimator Execution.defaults 1L 300 [ "theta", 1.0; "entry", 1.0; "event", 2.0 ] draw estimate
    |> ok

printfn $"{study}"

for name, summary in study.Estimates do
    if abs (summary.Coverage.Value - 0.95) > 3.0 * summary.CoverageError.Value then
        failwith $"The intervals for {name} do not hold their level."
