/// The gamma functions and the generalised gamma margin. The reference values are mpmath's, at 60 digits.
module Copula.Properties.GammaFunctions

open System
open System.IO
open Xunit
open MathNet.Numerics.Distributions
open Copula.Model

let private variables = Array.init 2 Formula.Variable

/// The value, the gradient and the Hessian's lower triangle at (a, x), with a as a scalar and as a column.
let private derivatives (f: Formula -> Formula -> Formula) =
    let written = [| f variables[0] variables[1] |]

    let derive (formulas: Formula[]) =
        let byA, byX = Calculus.derivative variables[0], Calculus.derivative variables[1]
        let value = formulas[0]

        [|
            value
            byA value
            byX value
            byA (byA value)
            byX (byA value)
            byX (byX value)
        |]

    let kernels =
        [ Kernel((=) 1, written, derive); Kernel((fun _ -> true), written, derive) ]

    fun a x ->
        [
            for kernel in kernels -> kernel.Run([| a; x |], [| [| a |]; [| x |] |], 1) |> Array.map Array.head
        ]

let private references name =
    [
        for line in File.ReadLines(Path.Combine(__SOURCE_DIRECTORY__, "incomplete-gamma.csv")) do
            let cells = line.Split ','

            if cells[0] = name then
                Array.map float cells[1..]
    ]

let private formula name : Formula -> Formula -> Formula =
    match name with
    | "gamma" -> fun a _ -> Formula.logGamma a
    | "lower" -> IncompleteGamma.logLower
    | "upper" -> IncompleteGamma.logUpper
    | _ -> fun q w -> Formula.Call(Margins.GeneralisedGamma.logHazard, [| w; q |])

[<Theory; InlineData "gamma"; InlineData "lower"; InlineData "upper"; InlineData "hazard">]
let ``values and two derivatives are those of high-precision arithmetic`` name =
    let evaluate = derivatives (formula name)
    Assert.NotEmpty(references name)

    for row in references name do
        for actual in evaluate row[0] row[1] do
            near 1e-13 row[2] actual[0]
            Array.iter2 (near 1e-9) row[3..] actual[1..]

            // The log of a probability near 1 keeps its digits too.
            if name = "lower" || name = "upper" then
                Assert.True(abs (actual[0] - row[2]) <= 1e-11 * abs row[2], $"At {row[0]}, {row[1]}: {actual[0]}.")

[<Fact>]
let ``the tails have values and no slopes at the ends of the axis`` () =
    for shape in [ 0.5; 500.0 ] do
        for x, whole, empty in [ 0.0, "upper", "lower"; infinity, "lower", "upper" ] do
            for actual in derivatives (formula whole) shape x do
                Assert.Equal<float[]>(Array.zeroCreate 6, actual)

            for actual in derivatives (formula empty) shape x do
                Assert.Equal(-infinity, actual[0])

[<Fact>]
let ``a shape that is not positive gives no number`` () =
    for name, shape in List.allPairs [ "gamma"; "lower"; "upper" ] [ 0.0; -0.5; nan ] do
        for actual in derivatives (formula name) shape 1.0 do
            Assert.True(Double.IsNaN actual[0], $"{name} at {shape}")

let private draw (parameters: float list) count seed =
    let scenario =
        { Simulation.defaults with
            Pairs = count
            Censoring = 0.25
            Margins = ok (TrueMargin.create parameters Margin.generalisedGamma)
        }

    Copula.ofTau 0.4 [] Family.clayton
    |> Result.bind (Simulation.run scenario seed)
    |> ok

let private fit margin family pairs =
    Fit.run
        { Settings.defaults with
            Margins = Some margin
        }
        family
        pairs

let private survival (p: float[]) t =
    let shape = p[1] ** -2.0
    let lower = Gamma.CDF(shape, 1.0, shape * (t / p[2]) ** (p[1] / p[0]))
    if p[1] > 0.0 then 1.0 - lower else lower

[<Theory; InlineData(0.5, -1.0); InlineData(1.5, 0.0); InlineData(0.05, 0.5); InlineData(1.0, 2.0)>]
let ``the generalised gamma recovers its parameters, with the likelihood of its textbook form`` (sigma, q) =
    let pairs = draw [ sigma; q; 30.0 ] 2000 1L
    let joint = fit Margin.generalisedGamma Family.clayton pairs |> ok

    for margin in joint.Margins do
        for (_, estimate), truth in List.zip margin.Parameters [ sigma; q; 30.0 ] do
            Assert.InRange((estimate.Value - truth) / estimate.StandardError.Value, -4.0, 4.0)

    let logLikelihood (margin: MarginResult) (one: Member) =
        let p = [| for _, estimate in margin.Parameters -> estimate.Value |]
        let shape = p[1] ** -2.0

        let term i t =
            let x = shape * (t / p[2]) ** (p[1] / p[0])

            if one.Times.IsEvent i then
                Gamma.PDFLn(shape, 1.0, x) + log (x * abs p[1] / (p[0] * t))
            else
                log (survival p t)

        Array.mapi term one.Times.Left |> Array.sum

    let alone = fit Margin.generalisedGamma Family.independence pairs |> ok
    near 1e-7 (List.map2 logLikelihood alone.Margins (List.ofArray pairs.Members) |> List.sum) alone.LogLikelihood

    for submodel in [ Margin.weibull; Margin.logNormal ] do
        Assert.True(
            (ok (fit submodel Family.independence pairs)).LogLikelihood
            <= alone.LogLikelihood + 1e-6
        )

[<Fact>]
let ``a time censored so early that its survival rounds to 1 changes no fit`` () =
    let pairs = draw [ 0.5; 0.0; 30.0 ] 100 1L

    let withFirstCensoredAt time =
        let side (one: Member) =
            one.Times.Left, Array.init 100 one.Times.IsEvent

        let times, events = side pairs.First

        Pairs.ofArrays Parallel (Array.updateAt 0 time times, Array.updateAt 0 false events) (side pairs.Second)
        |> ok

    for margin, family in
        List.allPairs
            [ Margin.logNormal; Margin.generalisedGamma ]
            [ Family.clayton; Family.gumbel; Family.frank; Family.gaussian ] do
        let maximum time =
            (ok (fit margin family (withFirstCensoredAt time))).LogLikelihood

        near 1e-8 (maximum 0.0) (maximum 1e-20)

[<Theory; InlineData(-1.0); InlineData(0.7)>]
let ``a saved generalised gamma predicts its textbook survival`` q =
    let fitted =
        fit Margin.generalisedGamma Family.clayton (draw [ 0.8; q; 30.0 ] 300 2L) |> ok

    let saved = SavedFit.ofFit fitted |> SavedFit.toJson |> SavedFit.ofJson [] |> ok

    let p, times =
        [| for _, estimate in fitted.Margins.Head.Parameters -> estimate.Value |], [ 1e-30; 5.0; 30.0; 90.0 ]

    let options =
        { PredictionOptions.defaults with
            At = [ for time in times -> time, time ]
            Probabilities = [ Probability.First ]
        }

    for time, prediction in List.zip times (ok (Prediction.run options saved)).Predictions do
        near 1e-9 (survival p time) prediction.Value.Value.Value

[<Fact>]
let ``a gamma margin can be written from the incomplete gamma`` () =
    let gamma =
        Margin.ofCumulativeHazard "gamma" [ Parameter.above "shape" 0.0; Parameter.above "scale" 0.0 ] (fun p t ->
            -(IncompleteGamma.logUpper p[0] (t / p[1])))

    // With q = sigma = 1/2 the shape is 4, and the scale a quarter of the mean.
    let fitted = fit gamma Family.clayton (draw [ 0.5; 0.5; 30.0 ] 2000 3L) |> ok

    for (_, estimate), truth in List.zip fitted.Margins.Head.Parameters [ 4.0; 7.5 ] do
        Assert.InRange((estimate.Value - truth) / estimate.StandardError.Value, -4.0, 4.0)
