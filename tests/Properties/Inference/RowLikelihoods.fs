/// Likelihoods that a user writes, and what follows from them.
module Copula.Properties.RowLikelihoods

open Xunit
open Copula.Model

let private exponential =
    { Settings.defaults with
        Margins = Some Margin.exponential
    }

let private positive name start = Parameter.above name 0.0, start

/// Exponential times, whose estimate and sandwich have closed forms.
let private times = [| 0.3; 1.1; 0.7; 2.9; 0.2; 1.6; 0.9; 4.2; 0.5; 1.3 |]

let private frameOf (columns: (string * float[]) list) = Table.toFrame (Table.ofNumbers columns)

let private ofRate =
    frameOf [ "t", times ]
    |> Likelihood.ofRows [ positive "rate" 3.0 ] (fun p row -> log p["rate"] - p["rate"] * row["t"])
    |> ok

[<Theory; InlineData "survival"; InlineData "cdf"; InlineData "cdf-survival">]
let ``a pair's likelihood from the public pieces is the built-in one`` (orientation: string) =
    let family = ok (Family.ofName $"frank:{orientation}")
    let pairs = simulate Family.gumbel 0.4 150 0.3 5

    let fit =
        Fit.run
            { Settings.defaults with
                Margins = Some Margin.weibull
            }
            family
            pairs
        |> ok

    let term (p: Map<string, Formula>) (row: RowFormulas) =
        let margin k = [| p[$"shape{k}"]; p[$"scale{k}"] |]

        let hazard k =
            Margin.cumulativeHazard Margin.weibull (margin k) row[$"time{k}"]

        let seen k = row[$"status{k}"], exp -(hazard k)

        let density k =
            row[$"status{k}"] * Margin.logDensity Margin.weibull (margin k) row[$"time{k}"]

        Family.logMass family [| p["theta"] |] (seen 1) (seen 2) + density 1 + density 2

    let parameters =
        (Parameter.real "theta", 1.0)
        :: [ for name in [ "shape1"; "scale1"; "shape2"; "scale2" ] -> positive name 1.0 ]

    let top =
        Pairs.toFrame pairs
        |> Likelihood.ofRows parameters term
        |> ok
        |> Likelihood.maximize
        |> ok

    near 1e-8 fit.LogLikelihood top.LogLikelihood
    near 1e-4 (snd fit.Parameters.Head).Value top.Parameters["theta"]

[<Fact>]
let ``an exponential rate has its textbook estimate and sandwich`` () =
    let mean = Array.average times
    let rate = (ofRate |> Likelihood.equation |> Equation.solve |> ok).Estimates["rate"]
    near 1e-6 (1.0 / mean) rate.Value
    near 1e-5 (sqrt (times |> Array.sumBy (fun t -> pown (t - mean) 2)) / 10.0 / mean / mean) rate.StandardError.Value

[<Fact>]
let ``the bootstrap of a mean has the spread of its resamples, through a renaming too`` () =
    let mean = Array.average times
    let exact = sqrt (times |> Array.sumBy (fun t -> pown (t - mean) 2)) / 10.0
    let frame, start = frameOf [ "t", times ], [ positive "mean" 1.0 ]

    for equation in
        [
            frame
            |> Equation.ofRows start (fun p row -> [ row.GetAs<float> "t" - p["mean"] ])
            |> ok
            frame
            |> Likelihood.ofRows start (fun p row -> -log p["mean"] - row["t"] / p["mean"])
            |> ok
            |> Likelihood.equation
        ] do
        let root =
            equation |> Equation.rename "mean" "mu" |> Equation.bootstrap 1L 2000 |> ok
        // Three Monte Carlo errors of a spread from 2,000 replicates are 5%.
        near 0.05 1.0 (root.Estimates["mu"].StandardError.Value / exact)

[<Fact>]
let ``a bootstrap of a built-in likelihood keeps what was fixed, and counts replicates on a bound`` () =
    let likelihood =
        simulate Family.clayton 0.05 60 0.0 2
        |> Likelihood.make exponential Family.clayton
        |> ok

    let root =
        likelihood
        |> Likelihood.fix "first.scale" 1.0
        |> Likelihood.equation
        |> Equation.bootstrap 1L 99
        |> ok

    Assert.Equal<string>([ "second.scale"; "theta" ], root.Estimates.Keys)
    Assert.Equal(Some 0.0, root.Estimates["theta"].Lower)
    Assert.DoesNotContain(root.Warnings, _.Contains("failed"))

[<Fact>]
let ``mistakes in a row's formula are named`` () =
    let message columns term =
        match
            frameOf columns
            |> Likelihood.ofRows [ positive "rate" 1.0 ] term
            |> Result.bind Likelihood.maximize
        with
        | Error problem -> problem.Message
        | Ok top -> String.concat " " top.Warnings

    Assert.Contains("'time'", message [ "t", times ] (fun p row -> p["rate"] * row["time"]))
    Assert.Contains("parameters are rate", message [ "t", times ] (fun p row -> p["mean"] * row["t"]))
    Assert.Contains("Row 1 has no value of 't'", message [ "t", [| 1.0; nan |] ] (fun p row -> p["rate"] * row["t"]))
    Assert.Contains("row 1", message [ "t", [| 1.0; 0.0 |] ] (fun p row -> log (p["rate"] * row["t"])))
    Assert.Contains("rate ran off", message [ "t", times ] (fun p row -> sqrt p["rate"] * row["t"]))
    Assert.Contains("flat in rate", message [ "t", times ] (fun p row -> -row["t"] / p["rate"]))

[<Fact>]
let ``a function of a fit has the delta method's error`` () =
    let fit =
        simulate Family.clayton 0.4 200 0.2 3
        |> Fit.run exponential Family.clayton
        |> ok

    let theta = snd fit.Parameters.Head

    near
        1e-6
        (theta.StandardError.Value / theta.Value)
        (fit |> Fit.derive (fun p -> log p["theta"]) |> ok).StandardError.Value

    Assert.True((fit |> Fit.derive (fun p -> p["delta"])).IsError)

/// Each start has no slope. The maxima are where m², m⁴ or ab is the times' mean, or 1 + s² their mean square.
[<Fact>]
let ``a search that starts at a minimum or a saddle reaches the maximum`` () =
    let reaches expected ranges (quantity: Map<string, float> -> float) term =
        let top =
            frameOf [ "t", times ]
            |> Likelihood.ofRows [ for range in ranges -> range, 0.0 ] term
            |> Result.bind Likelihood.maximize
            |> ok

        near 1e-5 expected (quantity top.Parameters)

    let mean, m = Array.average times, [ Parameter.real "m" ]

    let loss (row: RowFormulas) (centre: Formula) =
        -((row["t"] - centre) * (row["t"] - centre))

    reaches mean m (fun p -> pown p["m"] 2) (fun p row -> loss row (p["m"] * p["m"]))
    reaches mean m (fun p -> pown p["m"] 4) (fun p row -> loss row (p["m"] * p["m"] * p["m"] * p["m"]))
    reaches mean (Parameter.real "b" :: m) (fun p -> p["m"] * p["b"]) (fun p row -> loss row (p["m"] * p["b"]))

    reaches (times |> Array.averageBy (fun t -> t * t)) m (fun p -> 1.0 + pown p["m"] 2) (fun p row ->
        let variance = 1.0 + p["m"] * p["m"]
        -(log variance) - row["t"] * row["t"] / variance)

[<Fact>]
let ``a bootstrap gives no limit that the data do not determine`` () =
    let resample parameters term columns =
        frameOf columns
        |> Likelihood.ofRows parameters term
        |> Result.bind (Likelihood.equation >> Equation.bootstrap 1L 199)
        |> ok

    let product =
        [ "t", times ]
        |> resample [ positive "a" 1.0; positive "b" 2.0 ] (fun p row ->
            log (p["a"] * p["b"]) - p["a"] * p["b"] * row["t"])

    Assert.True(product.Estimates.Values |> Seq.forall _.Lower.IsNone)
    Assert.Contains("do not determine every parameter", String.concat " " product.Warnings)

    // A share e⁻² of the replicates miss both events, which is far more than the 2.5% beyond a limit.
    let rare =
        [ "d", Array.init 40 (fun i -> if i < 2 then 1.0 else 0.0) ]
        |> resample [ Parameter.real "a", 0.0 ] (fun p row -> row["d"] * p["a"] - exp p["a"])

    let estimate = rare.Estimates["a"]
    Assert.True(estimate.StandardError.IsNone && estimate.Lower.IsNone && estimate.Upper.IsSome)
    Assert.Contains("'a' ran off in", String.concat " " rare.Warnings)

/// Where its weight is 0 or 1, one of its other parameters drops out.
let private mixture =
    Family.ofCdf
        "mixture"
        [
            Parameter.above "theta" 0.0
            Parameter.above "delta" 1.0
            Parameter.between "w" 0.0 1.0
        ]
        (fun p u v ->
            p[2] * (u ** -p[0] + v ** -p[0] - 1.0) ** (-1.0 / p[0])
            + (1.0 - p[2]) * exp -(((-log u) ** p[1] + (-log v) ** p[1]) ** (1.0 / p[1])))

[<Fact>]
let ``a mixture's maximum is not below either part's, and a fit and its likelihood agree on it`` () =
    for seed in 1..30 do
        let pairs = simulate Family.usual[seed % 3] 0.3 150 0.5 seed

        let top family =
            (Fit.run Settings.defaults family pairs |> ok).LogLikelihood

        let whole = top mixture
        Assert.True(whole > max (top Family.clayton) (top Family.gumbel) - 1e-5, $"Sample {seed}")

        near
            1e-5
            whole
            (Likelihood.make Settings.defaults mixture pairs
             |> ok
             |> Likelihood.maximize
             |> ok)
                .LogLikelihood
