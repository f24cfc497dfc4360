/// Intervals, delayed entry, varying dependence and sequential times, on data from a plain Clayton sampler.
module Copula.Properties.Designs

open Xunit
open Copula.Model

/// A draw from Clayton's copula, by its closed-form conditional quantile.
let private clayton theta (random: RandomStream) =
    let u, w = random.Uniform(), random.Uniform()
    u, (1.0 + u ** -theta * (w ** (-theta / (1.0 + theta)) - 1.0)) ** (-1.0 / theta)

/// Two unit exponential times whose survival functions have that copula.
let private lives theta random =
    clayton theta random |> fun (u, v) -> -(log u), -(log v)

let private between (visits: float list) time =
    0.0 :: List.filter ((>) time) visits |> List.max, infinity :: List.filter ((<=) time) visits |> List.min

let private until limit time =
    if time <= limit then time, time else limit, infinity

/// Each row is the two members' intervals, and their entry times.
let private build design count (row: RandomStream -> ((float * float) * float) list) =
    let random = RandomStream(1L, 0L)
    let rows = Array.init count (fun _ -> row random)

    let times m =
        let ends, entry = rows |> Array.map (List.item m) |> Array.unzip
        Times(Array.map fst ends, Array.map snd ends, Some entry |> Option.filter (Array.exists ((<) 0.0)))

    Pairs.Of((Designs.find design).Scheme, times 0, times 1)

let private schedule (random: RandomStream) =
    [
        for k in 1 .. 3 + random.Index 4 -> 0.3 * (float k + 0.6 * random.Uniform() - 0.3)
    ]

let private seenAt (visits: RandomStream -> float list) count =
    build Parallel count (fun random ->
        let (a, b), visited = lives 2.0 random, visits random
        [ between visited a, 0.0; between visited b, 0.0 ])

/// Couples who are enrolled only if both are alive, and are then followed together.
let private enrolled (observe: RandomStream -> float -> float * float) count =
    let rec row (random: RandomStream) =
        let (a, b), first, second = lives 2.0 random, random.Uniform(), random.Uniform()
        let see = observe random

        if a > first && b > second then
            [
                for time, entry in [ a, first; b, second ] ->
                    see (time - entry) |> fun (l, r) -> (entry + l, entry + r), entry
            ]
        else
            row random

    build Parallel count row

let private forAWhile (random: RandomStream) = until (0.5 + random.Uniform())

let private using margin =
    { Settings.defaults with
        Margins = Some margin
        Bootstrap = 30
    }

let private fit settings pairs =
    ok (Fit.run settings Family.clayton pairs)

let private theta (result: FitResult) = snd result.Parameters.Head

/// Within three and a half standard errors, which must themselves be under a fifth of the truth.
let private recovers (truth: float) (estimate: Estimate) =
    Assert.InRange(estimate.StandardError.Value, 0.0, 0.2 * abs truth)
    Assert.InRange((estimate.Value - truth) / estimate.StandardError.Value, -3.5, 3.5)

let private retime (change: Times -> Times) (pairs: Pairs) =
    pairs.WithTimes(change pairs.First.Times, change pairs.Second.Times)

[<Fact>]
let ``entry at zero changes nothing`` () =
    let pairs = seenAt schedule 100
    let plain = fit (using Margin.weibull) pairs

    for entry in [ 0.0; 1e-12 ] do
        let entered =
            pairs
            |> retime (fun times -> Times(Array.map (max entry) times.Left, times.Right, Some(Array.create 100 entry)))
            |> fit (using Margin.weibull)

        near 1e-8 plain.LogLikelihood entered.LogLikelihood
        near 1e-5 (theta plain).Value (theta entered).Value

[<Theory>]
[<InlineData("weibull", false)>]
[<InlineData("weibull", true)>]
[<InlineData("piecewise", false)>]
[<InlineData("km", true)>]
let ``intervals give back their parameter`` (margin: string) (isTwoStage: bool) =
    let method =
        if isTwoStage then
            Method.TwoStage
        else
            Method.MaximumLikelihood

    recovers
        2.0
        (theta (
            fit
                { using (ok (Margin.ofName margin)) with
                    Method = Some method
                }
                (seenAt schedule 1500)
        ))

[<Fact>]
let ``delayed entry gives back the parameters, and ignoring it does not`` () =
    let pairs = enrolled forAWhile 3000
    let right = fit (using Margin.exponential) pairs
    recovers 2.0 (theta right)
    recovers 1.0 (snd right.Margins[0].Parameters.Head)

    let wrong =
        pairs
        |> retime (fun times -> Times(times.Left, times.Right, None))
        |> fit (using Margin.exponential)

    Assert.True((snd wrong.Margins[0].Parameters.Head).Lower.Value > 1.5)

[<Fact>]
let ``varying dependence gives back its coefficients, also in replicates`` () =
    let random = RandomStream(1L, 0L)
    let x = Array.init 2000 (fun _ -> random.Uniform())

    let a, b =
        x
        |> Array.map (fun covariate -> lives (exp (1.5 * covariate - 0.7)) random)
        |> Array.unzip

    let pairs =
        Table.ofNumbers [ "time1", a; "time2", b; "x", x ]
        |> Pairs.ofTable
            { Columns.defaults with
                Status1 = Some "none"
                Status2 = Some "none"
                Dependence = Some "x"
            }
        |> ok

    for margin in [ Margin.kaplanMeier; Margin.weibull ] do
        let result = fit (using margin) pairs
        List.iter2 recovers [ -0.7; 1.5 ] (List.map snd result.Dependence)

        let replicate =
            Fit.describe (Bootstrap.refit result.Model.Solution (Bootstrap.sampler result.Model.Solution random))

        List.iter2 recovers (result.Dependence |> List.map (snd >> _.Value)) (List.map snd replicate.Dependence)

let private replicate margin (pairs: Pairs) =
    Bootstrap.sampler
        (Setup.prepare (Plan.make (using margin) pairs) pairs |> Fit.solve Family.clayton)
        (RandomStream(1L, 1L))

let private design name count =
    match name with
    | "visits" -> seenAt schedule count
    | "common visits" -> seenAt (fun random -> [ 0.25 .. 0.25 .. 0.25 * float (3 + random.Index 4) ]) count
    | "one visit" -> seenAt (fun random -> [ 2.0 * random.Uniform() ]) count
    | "some exact" ->
        build Parallel count (fun random ->
            let (a, b), visited = lives 2.0 random, schedule random

            [
                for time in [ a; b ] ->
                    (if random.Uniform() < 0.5 then
                         until (List.last visited) time
                     else
                         between visited time),
                    0.0
            ])
    | "entry" -> enrolled forAWhile count
    | _ -> enrolled (schedule >> between) count

[<Theory>]
[<InlineData("visits", "weibull")>]
[<InlineData("visits", "km")>]
[<InlineData("common visits", "weibull")>]
[<InlineData("one visit", "weibull")>]
[<InlineData("some exact", "weibull")>]
[<InlineData("entry", "weibull")>]
[<InlineData("entry and visits", "piecewise")>]
let ``replicates keep the visits and entry times, and look like the data`` (name: string) (margin: string) =
    let pairs, fitted = design name 3000, ok (Margin.ofName margin)
    let drawn = replicate fitted pairs

    for seen, again in Array.zip (pairs.Members |> Array.map _.Times) (drawn.Members |> Array.map _.Times) do
        Assert.Equal(seen.Entry, again.Entry)

        for i in 0 .. pairs.Count - 1 do
            Assert.True(again.Left[i] >= (seen.Entry |> Option.fold (fun _ entry -> entry[i]) 0.0))

            // No interval has a known visit inside it, and nobody is followed past a known last visit.
            for visit in [ seen.Left[i]; seen.Right[i] ] do
                Assert.False(
                    not (seen.IsExact i)
                    && again.Left[i] + 1e-9 < visit
                    && visit < again.Right[i] - 1e-9
                )

            Assert.False(seen.IsCensored i && again.Left[i] > seen.Left[i] + 1e-9)

        let width (times: Times) =
            Array.map2 (-) times.Right times.Left
            |> Array.filter ((>) infinity)
            |> Array.average

        near 0.04 (float seen.Events / 3000.0) (float again.Events / 3000.0)
        Assert.InRange(width again, 0.85 * width seen, 1.15 * width seen)

    recovers (theta (fit (using fitted) pairs)).Value (theta (fit (using Margin.weibull) drawn))

[<Theory>]
[<InlineData("visits", "weibull")>]
[<InlineData("visits", "km")>]
[<InlineData("entry", "weibull")>]
let ``check keeps the true family and rejects a wrong one`` (name: string) (margin: string) =
    let settings =
        { using (ok (Margin.ofName margin)) with
            Bootstrap = 39
        }

    let pValue family =
        let result = ok (Test.run settings Test.Embedding family (design name 400))
        Assert.Equal(0, result.FailedReplicates)
        result.PValue

    Assert.True(pValue Family.clayton > 0.025)
    Assert.Equal(0.025, pValue Family.gumbel, 1e-12)

[<Fact>]
let ``draws after entry match rejection sampling in every orientation`` () =
    let random, count = RandomStream(1L, 0L), 4000

    for orientation in
        [
            Orientation.Survival
            Orientation.Cdf
            Orientation.CdfSurvival
            Orientation.SurvivalCdf
        ] do
        for entry in [ [| 0.4; 0.9 |]; [| 0.0; 0.7 |]; [| 0.7; 0.0 |] ] do
            let hazard m u =
                -(log (if orientation.UsesSurvival m then u else 1.0 - u))

            let kept =
                Seq.initInfinite (fun _ -> clayton 2.0 random |> fun (u, v) -> [| hazard 0 u; hazard 1 v |])
                |> Seq.filter (Array.forall2 (<) entry)
                |> Seq.take count
                |> Array.transpose

            let drawn =
                Survivors.hazards
                    Family.clayton
                    (Sampling.uniform [| 2.0 |])
                    orientation
                    (Array.map (Array.create count) entry)
                    random

            for a, b in [ 0.5, 0.0; 0.0, 0.5; 0.5, 0.5; 1.5, 0.2; 0.2, 1.5 ] do
                let share (draws: float[][]) =
                    Array.zip draws[0] draws[1]
                    |> Array.averageBy (fun (x, y) -> if x > entry[0] + a && y > entry[1] + b then 1.0 else 0.0)

                near 0.045 (share kept) (share drawn)

/// Unit exponential times in sequence, whose distribution functions have Clayton's copula; 40% are cured.
let private trial count =
    build Sequential count (fun random ->
        let (u, v), followUp = clayton 2.0 random, 3.0 + 6.0 * random.Uniform()

        let start =
            if random.Uniform() < 0.6 then
                -(log (1.0 - u))
            else
                infinity

        let second =
            if start <= followUp then
                until (followUp - start) -(log (1.0 - v))
            else
                0.0, infinity

        [ until followUp start, 0.0; second, 0.0 ])

[<Theory>]
[<InlineData("weibull", false)>]
[<InlineData("piecewise", false)>]
[<InlineData("km", true)>]
[<InlineData("km", false)>]
let ``sequential times give back their parameters`` (margin: string) (isTwoStage: bool) =
    let result =
        trial 1500
        |> fit
            { using (ok (Margin.ofName margin)) with
                Cure = true
                Method =
                    Some(
                        if isTwoStage then
                            Method.TwoStage
                        else
                            Method.MaximumLikelihood
                    )
            }

    recovers 2.0 (theta result)
    near 0.05 0.6 (snd (List.last result.Margins[0].Parameters)).Value

    // Pr(T2 > 1 | T1 ≤ 1) = 1 − C(p, p)/p, where p = 1 − 1/e.
    let p = 1.0 - exp -1.0
    let point = (ok (GapTimes.survival 1.0 [ 1.0 ] result)).Points.Head

    for estimate in [ point.Model; point.LinSunYing; point.LinSunYingMonotone; point.SchaubelCai ] do
        near 0.06 (1.0 - (2.0 / (p * p) - 1.0) ** -0.5 / p) estimate

[<Theory>]
[<InlineData(0.5, false)>]
[<InlineData(2.0, false)>]
[<InlineData(1.0, true)>]
let ``the truncated Clayton model keeps its parameter`` (limit: float) (isPublished: bool) =
    let result =
        trial 2000
        |> fit
            { using Margin.kaplanMeier with
                Truncate = Some limit
                Conventions =
                    if isPublished then
                        Conventions.Published
                    else
                        Conventions.Calibrated
            }

    recovers 2.0 (theta result)
    near 0.04 (0.6 * (1.0 - exp -limit)) (result.Model.Solution.Margin 0).Susceptible

    recovers
        (theta result).Value
        (theta (
            Fit.describe (
                Bootstrap.refit result.Model.Solution (Bootstrap.sampler result.Model.Solution (RandomStream(1L, 1L)))
            )
        ))
