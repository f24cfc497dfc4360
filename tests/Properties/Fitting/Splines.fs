/// Spline margins: their likelihood, their restraint and their knots.
module Copula.Properties.Splines

open Xunit
open Copula.Model
open Copula.Properties.PlainClayton

/// Royston and Parmar's survival function and density, from a fit's knots and these gammas and coefficient.
let private spline (knots: float list) (values: float[]) (x: float) (time: float) =
    let k = List.map log knots

    let logHazard z =
        let cube a = pown (max 0.0 (z - a)) 3

        let bend j =
            let share = (List.last k - k[j]) / (List.last k - k.Head)

            values[j + 1]
            * (cube k[j] - share * cube k.Head - (1.0 - share) * cube (List.last k))

        values[0]
        + values[1] * z
        + List.sumBy bend [ 1 .. k.Length - 2 ]
        + x * Array.last values

    if time = 0.0 then
        1.0, nan
    elif time = infinity then
        0.0, nan
    else
        let hazard = exp (logHazard (log time))
        let slope = (logHazard (log time + 1e-5) - logHazard (log time - 1e-5)) / 2e-5
        exp -hazard, exp -hazard * hazard * slope / time

let private splineLikelihood (fit: FitResult) (all: float[]) =
    let pairs, theta = fit.Pairs, all[0]
    let size = (all.Length - 1) / 2

    let term i =
        let at m =
            spline fit.Margins[m].Knots (Array.sub all (1 + m * size) size) (pairs.First.Covariates.Columns[0][i])

        let x, y = pairs.First.Times, pairs.Second.Times
        let (a, f), (b, g) = at 0 x.Left[i], at 1 y.Left[i]
        let aEnd, bEnd = fst (at 0 x.Right[i]), fst (at 1 y.Right[i])

        match pairs.Design, x.IsExact i, y.IsExact i with
        | Sequential, false, _ -> a
        | Sequential, _, true -> f * g * density theta (1.0 - a) (1.0 - b)
        | Sequential, _, false -> f * (1.0 - givenFirst theta (1.0 - a) (1.0 - b))
        | _, true, true -> f * g * density theta a b
        | _, true, false -> f * (givenFirst theta a b - givenFirst theta a bEnd)
        | _, false, true -> g * (givenFirst theta b a - givenFirst theta b aEnd)
        | _ -> rectangle theta (a, aEnd) (b, bEnd)
        / (x.Entry
           |> Option.fold (fun _ entry -> cdf theta (fst (at 0 entry[i])) (fst (at 1 entry[i]))) 1.0)

    Seq.init pairs.Count (term >> log) |> Seq.sum

[<Theory>]
[<InlineData("right"); InlineData("visits"); InlineData("one visit"); InlineData("entry")>]
[<InlineData("entry and visits"); InlineData("sequential")>]
let ``a spline fit is the maximum of the plain likelihood`` (kind: string) =
    let observed =
        { scenario with
            Pairs = 300
            Margins = ok (TrueMargin.create [ 2.0; 1.0 ] Margin.logLogistic)
            Effect = Some 0.4
            Design = if kind = "sequential" then Sequential else Parallel
            Visits =
                Map [ "visits", 0.8; "one visit", 0.8; "entry and visits", 0.2 ]
                |> Map.tryFind kind
            OneVisit = (kind = "one visit")
            Entry = if kind.Contains "entry" then Some 0.5 else None
        }

    let fit =
        fitWith (Some(Margin.splineWith (if observed.OneVisit then 1 else 2))) (draw observed 0.4 5L)

    let all =
        [|
            yield theta fit
            for margin in fit.Margins do
                for _, estimate in margin.Parameters @ margin.Coefficients -> estimate.Value
        |]

    near 1e-7 (splineLikelihood fit all) fit.LogLikelihood

    for k, step in List.allPairs [ 0 .. all.Length - 1 ] [ -1e-3; 1e-3 ] do
        Assert.True(splineLikelihood fit (Array.updateAt k (all[k] + step) all) < fit.LogLikelihood)

/// Nothing happens between 1 and 30, so an unrestrained spline would let the cumulative hazard fall there.
[<Fact>]
let ``a spline's hazard stays positive across a gap in the events`` () =
    let exact = draw { scenario with Censoring = 0.0 } 0.3 6L

    let gapped (times: Times) =
        Times.Censored(times.Left |> Array.map (fun t -> if t < 1.0 then t else 29.0 + t), fun _ -> true)

    let fit =
        fitWith (Some(Margin.splineWith 4)) (exact.WithTimes(gapped exact.First.Times, gapped exact.Second.Times))

    for margin in fit.Margins do
        let values = [| for _, estimate in margin.Parameters -> estimate.Value |]

        let slopes =
            [
                for k in -700 .. 360 do
                    let time = exp (float k / 100.0)
                    let survival, density = spline margin.Knots (Array.append values [| 0.0 |]) 0.0 time
                    density * time / (survival * -log survival)
            ]

        Assert.InRange(List.min slopes, 0.0, 0.01)

[<Fact>]
let ``a spline's knots are quantiles of the log event times`` () =
    let pairs =
        Pairs.ofArrays
            Parallel
            ([| 1.0; 2.0; 8.0; 9.0; 16.0; 20.0 |], [| true; true; true; false; true; false |])
            ([| 3.0; 1.0; 4.0; 9.0; 5.0; 7.0 |], Array.create 6 true)
        |> ok

    let setup =
        Setup.prepare
            (Plan.make
                { Settings.defaults with
                    Margins = Some(Margin.splineWith 1)
                }
                pairs)
            pairs

    Array.iter2 (near 1e-12) [| 1.0; 4.0; 16.0 |] (setup.Plan.Choices.Value[0].Knots)

[<Theory; InlineData("spline"); InlineData("piecewise")>]
let ``replicates keep the knots or cuts of the data`` (name: string) =
    let pairs =
        draw
            { scenario with
                Margins = ok (TrueMargin.create [ 3.0; 1.0 ] Margin.logLogistic)
            }
            0.4
            7L

    let fit = fitWith (Some(ok (Margin.ofName name))) pairs

    let knots (result: FitResult) =
        result.Margins |> List.map (fun margin -> margin.Knots @ margin.Cuts)

    let solution, random = fit.Model.Solution, RandomStream(1L, 1L)

    Assert.True((knots fit).Head.Length > 2)

    for replicate in
        [
            Bootstrap.fromPairs solution random
            Bootstrap.refit solution (Bootstrap.sampler solution random)
        ] do
        Assert.Equal<float list list>(knots fit, knots (Fit.describe replicate))
        Assert.NotEqual<float list list>(knots fit, knots (fitWith fit.Settings.Margins replicate.Pairs))
