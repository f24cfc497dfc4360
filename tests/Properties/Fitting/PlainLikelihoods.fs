/// Fits beside Clayton likelihoods that are written out from their definitions.
module Copula.Properties.PlainLikelihoods

open System
open Xunit
open Copula.Model

let private cdf theta (u: float) (v: float) =
    if min u v <= 0.0 then
        0.0
    else
        (u ** -theta + v ** -theta - 1.0) ** (-1.0 / theta)

let private givenFirst theta u v = (cdf theta u v / u) ** (theta + 1.0)

let private density theta u v =
    (1.0 + theta) * (u * v) ** (-theta - 1.0) * cdf theta u v ** (2.0 * theta + 1.0)

/// Golden-section search.
let private argMax (lower: float) (upper: float) (f: float -> float) =
    let narrow (a, b) _ =
        let c, d = b - 0.618034 * (b - a), a + 0.618034 * (b - a)
        if f c > f d then a, d else c, b

    List.fold narrow (lower, upper) [ 1..45 ] |> fst

let private draw (scenario: Scenario) tau seed =
    Copula.ofTau tau [] Family.clayton
    |> Result.bind (Simulation.run scenario seed)
    |> ok

let private scenario =
    { Simulation.defaults with
        Pairs = 150
        Censoring = 0.2
    }

let private fitWith margin pairs =
    ok (
        Fit.run
            { Settings.defaults with
                Margins = margin
            }
            Family.clayton
            pairs
    )

let private theta (fit: FitResult) = (snd fit.Parameters.Head).Value

/// Kaplan and Meier's product over the event times that pass.
let private product (times: Times) (passes: float -> bool) =
    let rows = [ 0 .. times.Count - 1 ]
    let count (holds: int -> bool) = float (List.filter holds rows).Length

    [
        for i in rows do
            if times.IsEvent i && passes times.Left[i] then
                times.Left[i]
    ]
    |> List.distinct
    |> List.fold
        (fun s t ->
            s
            * (1.0 - count (fun i -> times.Right[i] = t) / count (fun i -> times.Left[i] >= t)))
        1.0

/// The curve just before each time and just after it; for a censored time, after it and zero.
let private steps (times: Times) =
    Array.init times.Count (fun i ->
        let after = product times (fun t -> t <= times.Left[i])

        if times.IsEvent i then
            product times (fun t -> t < times.Left[i]), after
        else
            after, 0.0)

let private rectangle theta (a, b) (c, d) =
    cdf theta a c - cdf theta a d - cdf theta b c + cdf theta b d

/// The times that round to this one. None rounds to zero.
let private roundedFrom step time =
    (if time < 1.5 * step then 0.0 else time - 0.5 * step), time + 0.5 * step

[<Fact>]
let ``a continuous margin takes a rounded event as its step, at its mean density`` () =
    let pairs = draw { scenario with Rounding = Some 0.3 } 0.4 1L
    let fit = fitWith (Some Margin.exponential) pairs

    let side m i =
        let times, scale =
            pairs.Members[m].Times, (snd fit.Margins[m].Parameters.Head).Value

        let start, finish = roundedFrom 0.3 times.Left[i]

        if times.IsEvent i then
            (exp (-start / scale), exp (-finish / scale)), finish - start
        else
            (exp (-times.Left[i] / scale), 0.0), 1.0

    let term i =
        let (first, width), (second, height) = side 0 i, side 1 i
        log (rectangle (theta fit) first second / (width * height))

    near 1e-8 (List.sumBy term [ 0 .. pairs.Count - 1 ]) fit.LogLikelihood

/// The tolerance is about two standard errors of what the rounding loses.
[<Fact>]
let ``members that share a margin keep their own rounding`` () =
    let exact =
        draw
            { scenario with
                Pairs = 1000
                Censoring = 0.0
            }
            0.6
            1L

    let rounded = exact.First.Times.Left |> Array.map (fun time -> floor time + 0.5)

    let tau pairs =
        (ok (
            Fit.run
                { Settings.defaults with
                    Margins = Some Margin.weibull
                    SharedMargins = true
                }
                Family.clayton
                pairs
        ))
            .Tau.Value

    near 0.03 (tau exact) (tau (exact.WithTimes(Times(rounded, rounded, None), exact.Second.Times)))

[<Theory; InlineData("exponential"); InlineData("weibull"); InlineData("spline")>]
let ``the cured may be followed until the survival of the others underflows`` (name: string) =
    let pairs =
        draw
            { scenario with
                Design = Sequential
                Susceptible = 0.7
            }
            0.4
            1L

    let fitAfter (stretch: float) =
        let first = pairs.First.Times

        let times =
            first.Left
            |> Array.mapi (fun i time ->
                if first.IsEvent i || time < 3.0 then
                    time
                else
                    stretch * time)

        Fit.run
            { Settings.defaults with
                Margins = Margin.all |> List.tryFind (fun margin -> margin.Name = name)
                Cure = true
            }
            Family.clayton
            (pairs.WithTimes(Times.Censored(times, first.IsEvent), pairs.Second.Times))
        |> ok

    // Survival is under 1e-20 at the shorter follow-up already, so the longer one adds nothing.
    near 1e-6 (fitAfter 50.0).LogLikelihood (fitAfter 5000.0).LogLikelihood

[<Fact>]
let ``heavily tied events are whole steps`` () =
    let pairs = draw { scenario with Rounding = Some 0.3 } 0.5 1L

    // A time censored at a step is halfway down it, unless it is the last time of all.
    let placed (times: Times) =
        let all = steps times

        let place i =
            match
                Seq.init times.Count id
                |> Seq.tryFind (fun j -> times.IsEvent j && times.Left[j] = times.Left[i])
            with
            | Some j when times.IsCensored i && times.Left[i] < Array.max times.Left ->
                0.5 * (fst all[j] + snd all[j]), 0.0
            | _ -> all[i]

        Array.init times.Count place

    let first, second = placed pairs.First.Times, placed pairs.Second.Times

    let plain theta =
        Array.map2 (rectangle theta) first second |> Array.sumBy log

    near 1e-5 (argMax 0.1 10.0 plain) (theta (fitWith None pairs))

/// Her (4.23) with a parametric second margin, whose parameters are taken from the fit.
[<Theory; InlineData(0.02, false); InlineData(0.4, true)>]
let ``the first of two sequential times is halfway up its step, or all of it`` (rounding: float) (isWhole: bool) =
    let pairs =
        draw
            { scenario with
                Design = Sequential
                Rounding = Some rounding
            }
            0.4
            2L

    let settings =
        { Settings.defaults with
            Margins = Some Margin.kaplanMeier
            SecondMargin = Some Margin.exponential
        }

    let fit = ok (Fit.run settings Family.clayton pairs)
    let scale, second = (snd fit.Margins[1].Parameters.Head).Value, pairs.Second.Times

    let term theta i (before, after) =
        let low, high, v = 1.0 - before, 1.0 - after, 1.0 - exp (-second.Left[i] / scale)

        match pairs.First.Times.IsEvent i, isWhole, second.IsEvent i with
        | false, _, _ -> 1.0
        | _, false, true -> density theta (0.5 * (low + high)) v
        | _, false, false -> 1.0 - givenFirst theta (0.5 * (low + high)) v
        | _, true, true ->
            let cdfAt time = 1.0 - exp (-time / scale)
            let start, finish = roundedFrom rounding second.Left[i]
            rectangle theta (high, low) (cdfAt finish, cdfAt start)
        | _, true, false -> high - low - cdf theta high v + cdf theta low v

    let first = steps pairs.First.Times
    near 1e-4 (argMax 0.1 10.0 (fun theta -> Array.mapi (term theta) first |> Array.sumBy log)) (theta fit)

/// Of two pairs with their corner in a cell, the concordant have one in the cell and one beyond it.
[<Theory; InlineData(0.0); InlineData(0.3)>]
let ``tau is inverted on the grid of heavily tied times`` (censoring: float) =
    let pairs =
        draw
            { scenario with
                Pairs = 80
                Censoring = censoring
                Rounding = Some 0.4
            }
            0.5
            3L

    let x, y = pairs.First.Times, pairs.Second.Times
    let first, second = steps x, steps y

    let precedes (times: Times) i j =
        times.IsEvent i
        && (times.Left[i] < times.Left[j]
            || (times.Left[i] = times.Left[j] && times.IsCensored j))

    let orderable =
        List.allPairs [ 0..79 ] [ 0..79 ]
        |> List.filter (fun (i, j) -> precedes x i j && (precedes y i j || precedes y j i))

    let excess theta (i, j) =
        let isConcordant = precedes y i j
        let a, b = first[i], second[(if isConcordant then i else j)]
        let agreeing = rectangle theta a b * cdf theta (snd a) (snd b)
        let opposed = rectangle theta a (snd b, 0.0) * rectangle theta (snd a, 0.0) b
        (if isConcordant then 1.0 else 0.0) - agreeing / (agreeing + opposed)

    let settings =
        { Settings.defaults with
            Method = Some Method.TauInversion
            Bootstrap = 9
        }

    near
        1e-4
        (argMax 0.1 10.0 (fun theta -> -abs(List.sumBy (excess theta) orderable)))
        (theta (ok (Fit.run settings Family.clayton pairs)))

/// The likelihood of uncensored pairs with exponential margins, with both rates found by turns.
[<Fact>]
let ``an interval that reaches a bound is the profile likelihood's`` () =
    let pairs =
        draw
            { scenario with
                Pairs = 60
                Censoring = 0.0
            }
            0.001
            4L

    let fit = fitWith (Some Margin.exponential) pairs

    let plain theta a b =
        Array.zip pairs.First.Times.Left pairs.Second.Times.Left
        |> Array.sumBy (fun (s, t) -> log (a * b * density theta (exp (-a * s)) (exp (-b * t))) - a * s - b * t)

    let profile theta =
        let turn (_, b) _ =
            let a = argMax 0.3 3.0 (fun a -> plain theta a b)
            a, argMax 0.3 3.0 (plain theta a)

        List.fold turn (1.0, 1.0) [ 1..20 ] ||> plain theta

    let estimate = snd fit.Parameters.Head
    Assert.Equal(Some 0.0, estimate.Lower)
    near 2e-3 3.841459 (2.0 * (fit.LogLikelihood - profile estimate.Upper.Value))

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
    let own =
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
        fitWith (Some(Margin.splineWith (if own.OneVisit then 1 else 2))) (draw own 0.4 5L)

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

    let knots (own: FitResult) =
        own.Margins |> List.map (fun margin -> margin.Knots @ margin.Cuts)

    let solution, random = fit.Model.Solution, RandomStream(1L, 1L)

    Assert.True((knots fit).Head.Length > 2)

    for replicate in [ Bootstrap.fromPairs solution random; Bootstrap.refit solution (Bootstrap.sampler solution random) ] do
        Assert.Equal<float list list>(knots fit, knots (Fit.describe replicate))
        Assert.NotEqual<float list list>(knots fit, knots (fitWith fit.Settings.Margins replicate.Pairs))
