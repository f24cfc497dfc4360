/// Likelihoods as values, against fits, differences and a likelihood written out by hand.
module Copula.Properties.Likelihoods

open Xunit
open Deedle
open Copula.Model

/// Pairs with a covariate far from zero, so that a baseline at zero is far from the one that a fit works with.
let private frame seed count =
    let pairs = simulate Family.clayton 0.4 count 0.25 seed |> Pairs.toFrame
    pairs.AddColumn("x", [ for i in 1..count -> 5.0 + float (i * 7 % 5) / 2.0 ])
    pairs.AddColumn("z", [ for i in 1..count -> float (i % 2) ])
    pairs

let private read covariates dependence rows =
    rows
    |> Pairs.ofFrame
        { Columns.defaults with
            Covariates = covariates
            Dependence = dependence
        }
    |> ok

let private settings margin method =
    { Settings.defaults with
        Margins = Margin.ofName margin |> ok |> Some
        Method = Some method
    }

let private weibull = settings "weibull" Method.MaximumLikelihood
let private top likelihood = Likelihood.maximize likelihood |> ok

let private names likelihood =
    Likelihood.parameters likelihood |> ok |> List.map _.Name

let private entry (a: string) (b: string) (matrix: Frame<string, string>) = matrix.GetColumn<float>(a).[b]

let private column (name: string) (rows: Frame<obj, string>) =
    Array.ofSeq (rows.GetColumn<float> name).ValuesAll

let private refused (words: string) (result: Result<'T, Problem>) =
    match result with
    | Ok _ -> Assert.Fail $"Expected a refusal with: {words}"
    | Result.Error problem -> Assert.Contains(words, problem.Message)

[<Fact>]
let ``Values and scores are those of the likelihood written out`` () =
    let rows = frame 1 40
    let shared = { weibull with SharedMargins = true }

    let likelihood =
        read (Some "x") None rows |> Likelihood.make shared Family.clayton |> ok

    let byHand (p: Map<string, float>) i =
        let cell name = rows.GetColumn<float>(name).GetAt i
        let theta, shape = p["theta"], p["shape"]

        let hazard m =
            (cell $"time{m}" / p["scale"]) ** shape * exp (p["x"] * cell "x")

        let ofMember m =
            cell $"status{m}"
            * (theta * hazard m + log (shape * hazard m / cell $"time{m}"))

        let events = cell "status1" + cell "status2"

        ofMember 1 + ofMember 2 + cell "status1" * cell "status2" * log (1.0 + theta)
        - (1.0 / theta + events)
          * log (exp (theta * hazard 1) + exp (theta * hazard 2) - 1.0)

    let p = Map [ "theta", 0.7; "shape", 1.2; "scale", 3.0; "x", 0.15 ]
    near 1e-10 (List.sumBy (byHand p) [ 0..39 ]) (Likelihood.at p likelihood |> ok)

    for name in p.Keys do
        let moved by = byHand (p.Add(name, p[name] + by))

        Likelihood.scores p likelihood
        |> ok
        |> column name
        |> Array.iteri (fun i score -> near 1e-6 ((moved 1e-6 i - moved -1e-6 i) / 2e-6) score)

[<Theory>]
[<InlineData("weibull", true)>]
[<InlineData("lognormal", true)>]
[<InlineData("gompertz", true)>]
[<InlineData("piecewise", true)>]
[<InlineData("spline", true)>]
[<InlineData("cox", true)>]
[<InlineData("cox", false)>]
[<InlineData("weibull", false)>]
let ``The maximum is the fit's, and the derivatives are those of the value`` (margin: string) (isJoint: bool) =
    let pairs = frame 2 80 |> read (Some "x") (Some "z")

    let chosen =
        settings
            margin
            (if isJoint then
                 Method.MaximumLikelihood
             else
                 Method.TwoStage)

    let fit = Fit.run chosen Family.clayton pairs |> ok
    let likelihood = Likelihood.make chosen Family.clayton pairs |> ok
    let maximum = top likelihood
    near 1e-8 fit.LogLikelihood maximum.LogLikelihood

    for name, estimate in fit.Dependence do
        near 1e-4 estimate.Value maximum.Parameters["dependence." + name]

    if isJoint then
        for name, estimate in fit.Margins[1].Parameters @ fit.Margins[1].Coefficients do
            near 1e-4 estimate.Value maximum.Parameters["second." + name]

    // Away from the maximum, where the curvature of the change of parameters counts.
    let p = maximum.Parameters |> Map.map (fun _ value -> 1.02 * value)
    let information = Likelihood.information p likelihood |> ok

    let slope name at =
        Likelihood.scores at likelihood |> ok |> column name |> Array.sum

    for a in names likelihood do
        let step = 1e-4 / sqrt (abs (entry a a information))

        let across f =
            (f (p.Add(a, p[a] + step)) - f (p.Add(a, p[a] - step))) / 2e-4

        near 1e-4 (across (fun at -> Likelihood.at at likelihood |> ok)) (slope a p * step / 1e-4)

        for b in [ a; List.last (names likelihood) ] do
            let scale = sqrt (abs (entry b b information))
            near 2e-3 (-across(slope b) / scale) (entry a b information * step / 1e-4 / scale)

[<Theory>]
[<InlineData("weibull")>]
[<InlineData("cox")>]
let ``A profile's information is the inverse of the fit's variance`` (margin: string) =
    let pairs, chosen =
        frame 3 80 |> read (Some "x") None, settings margin Method.MaximumLikelihood

    let fit = Fit.run chosen Family.frank pairs |> ok
    let whole = Likelihood.make chosen Family.frank pairs |> ok
    let profile = Likelihood.profile [ "theta" ] whole
    let theta = snd fit.Parameters.Head
    let variance = theta.StandardError.Value ** 2.0

    near
        1e-4
        (1.0 / variance)
        (Likelihood.information (Map [ "theta", theta.Value ]) profile
         |> ok
         |> entry "theta" "theta")

    near 1e-9 variance (Fit.covariance fit |> entry "theta" "theta")

    near
        1e-9
        (top (Likelihood.fix "theta" 1.0 whole)).LogLikelihood
        (Likelihood.at (Map [ "theta", 1.0 ]) profile |> ok)

[<Fact>]
let ``A fit by the bootstrap has the covariance of its replicates`` () =
    let chosen =
        { weibull with
            Intervals = Intervals.Bootstrap
            Bootstrap = 29
        }

    let fit = frame 3 60 |> read None None |> Fit.run chosen Family.frank |> ok
    near 1e-9 (fit.Tau.StandardError.Value ** 2.0) (Fit.covariance fit |> entry "tau" "tau")

[<Fact>]
let ``A sum shares parameters by name, and keeps each part's jumps and nuisance`` () =
    let part margin seed =
        frame seed 60
        |> read None None
        |> Likelihood.make (settings margin Method.MaximumLikelihood) Family.frank
        |> ok

    let a, b = part "km" 4, part "km" 5

    let at theta likelihood =
        Likelihood.at (Map [ "theta", theta ]) likelihood |> ok

    near 1e-9 (at 3.0 a + 0.5 * at 3.0 b) (at 3.0 (Likelihood.sum [ a; Likelihood.weight 0.5 b ]))

    let apart = top (Likelihood.sum [ a; Likelihood.rename "theta" "other" b ])
    near 1e-9 ((top a).LogLikelihood + (top b).LogLikelihood) apart.LogLikelihood
    near 1e-4 (top b).Parameters["theta"] apart.Parameters["other"]

    let c, d =
        Likelihood.profile [ "theta" ] (part "weibull" 4), Likelihood.profile [ "theta" ] (part "weibull" 5)

    near 1e-9 (at 3.0 c + at 3.0 d) (at 3.0 (Likelihood.sum [ c; d ]))

[<Fact>]
let ``Tying the members' parameters is sharing their margin`` () =
    let pairs = frame 6 60 |> read None None

    let tied =
        Likelihood.make weibull Family.gumbel pairs
        |> ok
        |> Likelihood.rename "second.shape" "first.shape"
        |> Likelihood.rename "second.scale" "first.scale"

    let fit = Fit.run { weibull with SharedMargins = true } Family.gumbel pairs |> ok
    near 1e-9 fit.LogLikelihood (top tied).LogLikelihood

[<Fact>]
let ``At a penalised maximum the scores sum to the penalty's slope`` () =
    let plain =
        frame 7 60 |> read None None |> Likelihood.make weibull Family.clayton |> ok

    let maximum = top (plain |> Likelihood.penalise (fun p -> 2.0 * p["theta"] ** 2.0))
    let theta = maximum.Parameters["theta"]
    near 1e-9 ((Likelihood.at maximum.Parameters plain |> ok) - 2.0 * theta * theta) maximum.LogLikelihood
    near 1e-5 (4.0 * theta) (Likelihood.scores maximum.Parameters plain |> ok |> column "theta" |> Array.sum)

[<Fact>]
let ``A cure fraction's likelihood is the fit's`` () =
    let scenario =
        { Simulation.defaults with
            Pairs = 300
            Design = Sequential
            Censoring = 0.2
            Susceptible = 0.7
        }

    let pairs =
        Copula.ofTau 0.3 [] Family.frank
        |> Result.bind (Simulation.run scenario 1L)
        |> ok

    let chosen = { weibull with Cure = true }
    let fit = Fit.run chosen Family.frank pairs |> ok
    let maximum = Likelihood.make chosen Family.frank pairs |> ok |> top
    near 1e-9 fit.LogLikelihood maximum.LogLikelihood
    near 1e-5 (snd (List.last fit.Margins[0].Parameters)).Value maximum.Parameters["first.susceptible"]

[<Fact>]
let ``Scores and residuals keep the frame's row keys, less the rows that were left out`` () =
    let rows = frame 8 12 |> Frame.mapRowKeys (sprintf "p%d")

    let pairs =
        rows
        |> Pairs.ofFrame
            { Columns.defaults with
                Where = [ "z", "1" ]
            }
        |> ok

    let expected = [ for i in 0..2..11 -> box $"p{i}" ]
    let chosen = settings "exponential" Method.MaximumLikelihood
    let likelihood = Likelihood.make chosen Family.independence pairs |> ok

    Assert.Equal<obj list>(
        expected,
        List.ofSeq (Likelihood.scores (top likelihood).Parameters likelihood |> ok).RowKeys
    )

    Assert.Equal<obj list>(
        expected,
        List.ofSeq (Fit.run chosen Family.independence pairs |> ok |> Residuals.coxSnell |> ok).RowKeys
    )

[<Theory>]
[<InlineData("semi-competing")>]
[<InlineData("clusters")>]
[<InlineData("recurrent")>]
let ``Every design's likelihood has the fit's maximum, and a sandwich near its error`` (name: string) =
    let design =
        Map
            [
                "semi-competing", SemiCompeting
                "clusters", Design.Clusters
                "recurrent", Recurrent
            ]

    let scenario =
        { Simulation.defaults with
            Pairs = 400
            Design = design[name]
            Censoring = 0.3
        }

    let pairs =
        Copula.ofTau 0.4 [] Family.clayton
        |> Result.bind (Simulation.run scenario 1L)
        |> ok

    let fit = Fit.run Settings.defaults Family.clayton pairs |> ok
    let likelihood = Likelihood.make Settings.defaults Family.clayton pairs |> ok

    let theta, root =
        snd fit.Parameters.Head, Likelihood.equation likelihood |> Equation.solve |> ok

    near 1e-8 fit.LogLikelihood (top likelihood).LogLikelihood
    near 0.2 1.0 (root.Estimates["theta"].StandardError.Value / theta.StandardError.Value)

    if name = "clusters" then
        Assert.Equal(pairs.First.Times.Count, (Residuals.coxSnell fit |> ok).RowCount)
    else
        Residuals.coxSnell fit |> refused "would not be censored unit exponentials"

[<Theory>]
[<InlineData("cox", "x + strata(z)", false)>]
[<InlineData("weibull", "x", true)>]
let ``With sampling weights the fit's error is the equation's sandwich``
    (margin: string)
    (formula: string)
    (isJoint: bool)
    =
    let columns =
        { Columns.defaults with
            Covariates = Some formula
            Weights = Some "x"
        }

    let pairs = frame 10 80 |> Pairs.ofFrame columns |> ok

    let chosen =
        settings
            margin
            (if isJoint then
                 Method.MaximumLikelihood
             else
                 Method.TwoStage)

    let fit = Fit.run chosen Family.frank pairs |> ok

    let root =
        Likelihood.make chosen Family.frank pairs
        |> ok
        |> Likelihood.equation
        |> Equation.solve
        |> ok

    near 1e-4 (snd fit.Parameters.Head).StandardError.Value root.Estimates["theta"].StandardError.Value

[<Fact>]
let ``A coefficient that runs away is flagged`` () =
    let rows = frame 11 60

    rows.AddColumn(
        "none",
        rows.GetColumn<float> "status1"
        |> Series.map (fun i status -> if status = 0.0 && i % 2 = 0 then 1.0 else 0.0)
    )

    let pairs =
        rows
        |> Pairs.ofFrame
            { Columns.defaults with
                Covariates1 = Some "none"
            }
        |> ok

    let root =
        Likelihood.make weibull Family.frank pairs
        |> ok
        |> Likelihood.equation
        |> Equation.solve
        |> ok

    Assert.Contains("flat in first.none", String.concat " " root.Warnings)

[<Fact>]
let ``Mistakes are named`` () =
    let pairs = frame 9 30 |> read None None
    let likelihood = Likelihood.make weibull Family.clayton pairs |> ok
    let p = (top likelihood).Parameters

    likelihood
    |> Likelihood.fix "shape" 1.0
    |> Likelihood.maximize
    |> refused "It has theta, first.shape"

    likelihood
    |> Likelihood.fix "theta" -1.0
    |> Likelihood.maximize
    |> refused "'theta' cannot be -1"

    likelihood
    |> Likelihood.fix "theta" 0.5
    |> Likelihood.at p
    |> refused "'theta' is fixed at 0.5"

    likelihood |> Likelihood.at (p.Remove "theta") |> refused "no value for 'theta'"

    likelihood
    |> Likelihood.at (p.Add("first.scale", 0.0))
    |> refused "'first.scale' cannot be 0"

    likelihood
    |> Likelihood.weight 0.0
    |> Likelihood.maximize
    |> refused "must be positive"

    likelihood
    |> Likelihood.penalise (fun values -> values["rho"])
    |> Likelihood.maximize
    |> refused "The parameters are theta"

    Likelihood.sum [] |> Likelihood.maximize |> refused "at least one"

    Likelihood.make (settings "km" Method.TauInversion) Family.clayton pairs
    |> refused "no likelihood"
