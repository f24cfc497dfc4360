/// Estimating equations and their sandwiches, against closed forms and the jackknife of whole fits.
module Copula.Properties.Equations

open Xunit
open Deedle
open Copula.Model

let private solved equation = Equation.solve equation |> ok

let private error name (root: EquationRoot) =
    root.Estimates[name].StandardError.Value

let private jackknife (estimate: Pairs -> float) (pairs: Pairs) =
    let n = pairs.Count

    let values =
        Array.init n (fun i -> estimate (pairs.Take(Array.removeAt i [| 0 .. n - 1 |])))

    let mean = Array.average values
    sqrt (float (n - 1) * Array.averageBy (fun value -> (value - mean) ** 2.0) values)

let private refused (words: string) (result: Result<'T, Problem>) =
    match result with
    | Ok _ -> Assert.Fail $"Expected a refusal with: {words}"
    | Result.Error problem -> Assert.Contains(words, problem.Message)

let private values = [ 1.0; 2.0; 4.0; 7.0; 11.0; 17.0 ]

let private rows =
    Frame.ofColumns
        [
            "y", Series.ofValues values
            "id", Series.ofValues [ 1.0; 1.0; 2.0; 2.0; 3.0; 3.0 ]
        ]

let private ofMean (p: Map<string, float>) (row: ObjectSeries<string>) = [ row?y - p["mean"] ]

let private mean =
    rows |> Equation.ofRows [ Parameter.real "mean", 0.0 ] ofMean |> ok

[<Fact>]
let ``A stack of the mean and the variance has the moments' sandwich`` () =
    let variance =
        rows
        |> Equation.ofRows [ Parameter.above "variance" 0.0, 1.0 ] (fun p row ->
            [ (row?y - p["mean"]) ** 2.0 / p["variance"] - 1.0 ])
        |> ok

    let root = solved (Equation.stack [ variance; mean ])

    let moment k =
        values |> List.averageBy (fun y -> pown (y - 7.0) k)

    near 1e-9 7.0 root.Parameters["mean"]
    near 1e-9 (moment 2) root.Parameters["variance"]
    near 1e-5 (sqrt (moment 2 / 6.0)) (error "mean" root)
    near 1e-5 (sqrt ((moment 4 - moment 2 ** 2.0) / 6.0)) (error "variance" root)
    near 1e-5 (moment 3 / 6.0) (root.Covariance.GetColumn<float>("mean").["variance"])

[<Fact>]
let ``Rows of one id are one unit`` () =
    let byId =
        rows |> Equation.ofRowsById "id" [ Parameter.real "mean", 0.0 ] ofMean |> ok

    near 1e-6 (sqrt (11.0 * 11.0 + 3.0 * 3.0 + 14.0 * 14.0) / 6.0) (error "mean" (solved byId))

    Equation.stack [ byId; Equation.rename "mean" "other" mean ]
    |> Equation.solve
    |> refused "by an id and others by their rows"

[<Theory>]
[<InlineData("km", false)>]
[<InlineData("weibull", false)>]
[<InlineData("km", true)>]
[<Trait("Speed", "Slow")>]
let ``A score equation's sandwich is near the jackknife of the whole fit`` (margin: string) (isJoint: bool) =
    // The family is wrong, so the information alone would not do.
    let pairs = simulate Family.frank 0.6 300 0.2 1

    let settings =
        { Settings.defaults with
            Margins = Margin.ofName margin |> ok |> Some
            Method =
                Some(
                    if isJoint then
                        Method.MaximumLikelihood
                    else
                        Method.TwoStage
                )
        }

    let theta sample =
        (Setup.prepare (Plan.make settings sample) sample
         |> Estimation.solve None Family.clayton)
            .Theta[0]

    let root =
        Likelihood.make settings Family.clayton pairs
        |> ok
        |> Likelihood.equation
        |> solved

    near 1e-5 (theta pairs) root.Parameters["theta"]
    near 0.1 1.0 (error "theta" root / jackknife theta pairs)

[<Fact>]
let ``Two stages are a stack of the margins' equations and the copula's`` () =
    let pairs = simulate Family.clayton 0.5 100 0.2 2

    let joint =
        { Settings.defaults with
            Margins = Some Margin.weibull
        }

    let equation settings family =
        Likelihood.make settings family pairs |> ok |> Likelihood.equation

    let margins = equation joint Family.independence
    let given = Equation.parameters margins |> ok |> List.map _.Name

    let stacked =
        Equation.stack [ margins; equation joint Family.clayton |> Equation.given given ]
        |> solved

    let staged =
        equation
            { joint with
                Method = Some Method.TwoStage
            }
            Family.clayton
        |> solved

    near 1e-5 staged.Parameters["theta"] stacked.Parameters["theta"]
    near 1e-5 (error "theta" staged) (error "theta" stacked)

[<Fact>]
let ``Counting a sample twice, or by a weight, leaves its sandwich`` () =
    let one =
        simulate Family.clayton 0.5 60 0.2 3
        |> Likelihood.make Settings.defaults Family.clayton
        |> ok

    let ofLikelihood = Likelihood.equation >> solved >> error "theta"
    near 1e-5 (ofLikelihood one) (ofLikelihood (Likelihood.sum [ one; Likelihood.weight 3.0 one ]))

[<Theory>]
[<InlineData("clayton")>]
[<InlineData("gumbel")>]
[<InlineData("frank")>]
let ``The built-in weights, written out, give the built-in estimates`` (name: string) =
    let family = Family.ofName name |> ok
    let pairs = simulate family 0.4 60 0.3 4

    let likelihood (corner: Corner) =
        corner.LogCrossRatioSlope * (corner.CrossRatio + 1.0)
        / (corner.AtRisk - 1.0 + corner.CrossRatio)

    for weighting, weight in [ Weighting.Weighted, likelihood; Weighting.Unweighted, (fun _ -> -2.0) ] do
        let builtIn = Concordance.estimate Settings.defaults weighting family pairs |> ok

        near
            1e-6
            builtIn.Parameters.Head
            (Equation.concordance weight family pairs |> Result.bind Equation.root |> ok).["theta"]

[<Fact>]
let ``Stacked concordance equations give the error of their difference`` () =
    let pairs = simulate Family.gumbel 0.4 150 0.2 5

    let equation weighting =
        Equation.ofWeighting Settings.defaults weighting Family.gumbel pairs |> ok

    let estimate weighting sample =
        (Concordance.estimate Settings.defaults weighting Family.gumbel sample |> ok).Parameters.Head

    let root =
        Equation.stack
            [
                equation Weighting.Weighted
                equation Weighting.Unweighted |> Equation.rename "theta" "plain"
            ]
        |> solved

    let between = root.Covariance.GetColumn<float>("theta").["plain"]

    let ofDifference =
        sqrt (error "theta" root ** 2.0 + error "plain" root ** 2.0 - 2.0 * between)

    near 0.1 1.0 (error "plain" root / jackknife (estimate Weighting.Unweighted) pairs)

    near
        0.1
        1.0
        (ofDifference
         / jackknife (fun sample -> estimate Weighting.Weighted sample - estimate Weighting.Unweighted sample) pairs)

[<Fact>]
let ``A turned family's concordance estimate is in its own orientation`` () =
    let pairs = simulate Family.gumbel 0.4 60 0.0 6

    let estimate settings family =
        Concordance.estimate settings Weighting.Weighted family pairs |> ok

    let turned = estimate Settings.defaults (Family.gumbel.Turned Orientation.Cdf)

    let asked =
        estimate
            { Settings.defaults with
                Orientation = Some Orientation.Cdf
            }
            Family.gumbel

    Assert.Equal((Orientation.Cdf, asked.Parameters.Head), (turned.Orientation, turned.Parameters.Head))

[<Fact>]
let ``An estimate at an end of its range has no standard error`` () =
    let root =
        simulate Family.frank -0.4 60 0.0 7
        |> Likelihood.make Settings.defaults Family.clayton
        |> ok
        |> Likelihood.equation
        |> solved

    Assert.Equal((0.0, None), (root.Parameters["theta"], root.Estimates["theta"].StandardError))
    Assert.Contains("end of its range", root.Warnings.Head)

[<Fact>]
let ``Mistakes are named`` () =
    let ofTerms terms =
        rows
        |> Equation.ofRows [ Parameter.real "a", 1.5 ] terms
        |> Result.bind Equation.solve

    Equation.stack [ mean; mean ]
    |> Equation.solve
    |> refused "Two equations determine 'mean'"

    Equation.given [ "mean" ] mean
    |> Equation.solve
    |> refused "no equation determines it"

    ofTerms (fun _ _ -> [ 1.0; 2.0 ]) |> refused "2 numbers for 1 parameter"
    ofTerms (fun p _ -> [ p["b"] ]) |> refused "The parameters are a"

    ofTerms (fun p row -> [ (if row?y < p["a"] then 0.5 else -0.5) ])
    |> refused "smooth"

    ofTerms (fun p _ -> [ 1.0 + p["a"] * p["a"] ]) |> refused "The equation for a"

    Equation.concordance (fun _ -> 0.0) Family.clayton seven
    |> Result.bind Equation.root
    |> refused "not all zero"
