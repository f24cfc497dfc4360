/// Pieces that a researcher writes: their keys, their scales and their mistakes.
module Copula.Properties.Mistakes

open Xunit
open Deedle
open Copula.Model

let private refused (words: string) (result: Result<'T, Problem>) =
    match result with
    | Ok _ -> Assert.Fail $"Expected a refusal with: {words}"
    | Result.Error problem -> Assert.Contains(words, problem.Message)

let private text =
    "time1,status1,time2,status2,x,e\n1,1,2,1,0,0.5\n2,1,1,1,1,0.2\n4,1,9,1,1,0.1\n7,1,3,1,0,0.6\n11,1,8,1,1,2\n17,1,6,1,0,3"

let private pairs = Pairs.ofCsv Columns.defaults text |> ok

let private using margin =
    { Settings.defaults with
        Margins = Some margin
        Bootstrap = 19
    }

[<Fact>]
let ``Pairs and a frame from one text have the same units`` () =
    let score =
        Likelihood.make (using Margin.exponential) Family.independence pairs
        |> ok
        |> Likelihood.equation

    // Without censoring the exponential's scale is the mean, so their gap is 0 in every sample.
    let terms (p: Map<string, float>) (row: ObjectSeries<string>) =
        [ row?time1 - p["mean"]; p["mean"] - p["first.scale"] - p["gap"] ]

    let moments =
        Frame.ReadCsvString text
        |> Equation.ofRows [ Parameter.real "mean", 1.0; Parameter.real "gap", 0.0 ] terms
        |> ok

    let root = Equation.stack [ score; moments ] |> Equation.solve |> ok
    near 1e-8 0.0 (root.Covariance.GetColumn<float>("gap").["gap"])

[<Fact>]
let ``Simulated pairs have the keys of their frame`` () =
    let fit =
        simulate Family.clayton 0.4 20 0.0 1
        |> Fit.run (using Margin.exponential) Family.independence
        |> ok

    Assert.Equal<obj list>(List.init 20 box, List.ofSeq (Residuals.coxSnell fit |> ok).RowKeys)

[<Theory>]
[<InlineData(1.0)>]
[<InlineData(1e7)>]
[<InlineData(1e9)>]
[<InlineData(1e14)>]
let ``A root and its error do not depend on the parameter's unit`` (unit: float) =
    // With q = exp(−r × unit), q + q² = 3/4 at q = 1/2. The terms are ±1/8, and the slope is −(q + 2q²) = −1.
    let root =
        Frame.ofColumns [ "x", Series.ofValues [ unit; 2.0 * unit ] ]
        |> Equation.ofRows [ Parameter.real "r", 0.0 ] (fun p row -> [ exp (-p["r"] * row?x) - 0.375 ])
        |> Result.bind Equation.solve
        |> ok

    near 1e-6 (log 2.0) (unit * root.Parameters["r"])
    near 1e-5 (sqrt 2.0 / 8.0) (unit * root.Estimates["r"].StandardError.Value)

[<Fact>]
let ``A function that is no cumulative hazard is refused`` () =
    let fit hazard =
        Fit.run (using (Margin.ofCumulativeHazard "mine" [ Parameter.above "a" 0.0 ] hazard)) Family.frank pairs

    fit (fun p t -> exp (-t / p[0])) |> refused "'mine' falls with time"
    fit (fun p t -> p[0] / t) |> refused "'mine' falls with time"

    fit (fun p t -> p[0] * Formula.ifNegative (t - 5.0) t (0.01 * t))
    |> refused "'mine' falls with time"

    fit (fun p t -> 1.0 + p[0] * t) |> refused "'mine' is not 0 at time 0"
    fit (fun p t -> p[1] * t) |> refused "The margin 'mine' asked for"

/// The one long time draws b below −1/50, where a t exp(b t) falls.
[<Fact>]
let ``A cumulative hazard that falls only at its estimate is refused`` () =
    let margin =
        Margin.ofCumulativeHazard "mine" [ Parameter.above "a" 0.0; Parameter.real "b" ] (fun p t ->
            p[0] * t * exp (p[1] * t))

    let times = [| for k in 1..30 -> if k = 30 then 50.0 else 0.05 * float k |]
    let one = times, times |> Array.map ((>) 50.0)

    Pairs.ofArrays Parallel one one
    |> Result.bind (Fit.run (using margin) Family.independence)
    |> refused "At the estimate, the cumulative hazard of the margin 'mine' falls"

[<Fact>]
let ``A margin of one's own with a power of time is accepted`` () =
    let margin =
        Margin.ofCumulativeHazard "mine" [ Parameter.above "shape" 0.0; Parameter.above "scale" 0.0 ] (fun p t ->
            (t / p[1]) ** p[0])

    let top chosen =
        (Fit.run (using chosen) Family.independence pairs |> ok).LogLikelihood

    near 1e-6 (top Margin.weibull) (top margin)

[<Fact>]
let ``Sequential times have no Cox-Snell residuals`` () =
    Pairs.ofCsv
        { Columns.defaults with
            Design = Sequential
        }
        text
    |> Result.bind (Fit.run (using Margin.exponential) Family.frank)
    |> ok
    |> Residuals.coxSnell
    |> refused "Use Rosenblatt's transform"

[<Fact>]
let ``A parameter cannot be tied to a fixed one`` () =
    Likelihood.make (using Margin.weibull) Family.independence pairs
    |> ok
    |> Likelihood.fix "first.shape" 1.0
    |> Likelihood.rename "second.shape" "first.shape"
    |> Likelihood.maximize
    |> refused "Rename first"

[<Fact>]
let ``A sample's residuals do not drop its entry times`` () =
    let statistic =
        Statistic.upper "mine" (fun sample -> Ok(float sample.Residuals.Count))

    Pairs.ofCsv
        { Columns.defaults with
            Covariates = Some "x"
            Entry1 = Some "e"
            Entry2 = Some "e"
        }
        text
    |> Result.bind (Test.run (using Margin.exponential) (Test.Of statistic) Family.frank)
    |> refused "`Residuals` need"

[<Fact>]
let ``A statistic that asks for a wrong name is named`` () =
    let test = Test.Of(Statistic.upper "mine" (fun _ -> Ok(Map.find "theta" Map.empty)))

    let settings =
        { using Margin.exponential with
            Tests = Some [ test ]
        }

    let sample = simulate Family.frank 0.4 30 0.0 1

    Test.run settings test Family.frank sample
    |> refused "The statistic 'mine' asked for"

    let check = Check.run settings [ Family.frank ] sample |> ok
    Assert.Contains("The statistic 'mine' asked for", snd check.Families.Head.LeftOut.Head)

[<Fact>]
let ``A frame's text is its table`` () =
    Assert.Contains("status2", (Pairs.toFrame pairs).ToString())
