/// Kaplan-Meier, Cox, Turnbull and semiparametric maximum likelihood: tiny cases with ties, and plain versions.
module Copula.Properties.StepMargins

open Xunit
open FsCheck
open Copula.Model
open Copula.Laws

let private full =
    { Settings.defaults with
        Method = Some Method.MaximumLikelihood
    }

let private survival (margin: FittedMargin) (times: float[]) =
    margin.CumulativeHazard(times, Array.zeroCreate times.Length)
    |> Array.map (fun hazard -> exp -hazard)

let private allNear tolerance (expected: float seq) (actual: float seq) =
    List.iter2 (near tolerance) (List.ofSeq expected) (List.ofSeq actual)

[<Fact>]
let ``Kaplan-Meier and Greenwood by hand`` () =
    // The member censored at 2 is at risk there: 1 of 7, 2 of 6, 1 of 3 and 1 of 1 have their event.
    let fit = KaplanMeier.fit seven.First.Times
    allNear 1e-12 [ 1.0; 6.0 / 7.0; 4.0 / 7.0; 8.0 / 21.0; 0.0 ] fit.Survival
    let influence = fit.Influence (Dense.unit 5 3) [||]
    near 1e-12 (1.0 / 42.0 + 2.0 / 24.0 + 1.0 / 6.0) (Vectors.dot influence influence)

[<Fact>]
let ``Cox with Efron's ties by hand`` () =
    // With r = exp β the risk sets weigh 4r + 3, then 3r + 3 and 2.5r + 2.5 for the tie, then r + 2, then 1.
    let score r =
        2.0 - 4.0 * r / (4.0 * r + 3.0) - 2.0 * r / (r + 1.0) - r / (r + 2.0)

    let r = (Roots.between 0.1 10.0 score).Value
    let fit = Cox.fit [| [| 1.0; 1.0; 0.0; 1.0; 0.0; 1.0; 0.0 |] |] seven.First.Times
    near 1e-6 (log r) fit.Coefficients[0]

    [
        1.0 / (4.0 * r + 3.0)
        1.0 / (3.0 * r + 3.0) + 1.0 / (2.5 * r + 2.5)
        1.0 / (r + 2.0)
        1.0
    ]
    |> List.scan (+) 0.0
    |> allNear 1e-6 fit.CumulativeHazard.Value

[<Fact>]
let ``semiparametric maximum likelihood of a 2 × 2 table by hand`` () =
    // Each member has its event at 1 or is censored there. Three unknowns fit the table 3, 1, 2, 4 exactly,
    // Plackett's parameter is the odds ratio, and its error is Woolf's.
    let cells =
        [ 3, (true, true); 1, (true, false); 2, (false, true); 4, (false, false) ]

    let first, second =
        cells |> List.collect ((<||) List.replicate) |> Array.ofList |> Array.unzip

    let ones = Array.create 10 1.0

    let fit =
        Pairs.ofArrays Parallel (ones, first) (ones, second)
        |> Result.bind (Fit.run full Family.plackett)
        |> ok

    let theta = snd fit.Parameters.Head

    near 1e-5 6.0 theta.Value
    near 1e-4 (6.0 * sqrt (1.0 / 3.0 + 1.0 + 0.5 + 0.25)) theta.StandardError.Value
    near 1e-8 (cells |> List.sumBy (fun (count, _) -> float count * log (float count / 10.0))) fit.LogLikelihood

[<Fact>]
let ``semiparametric maximum likelihood of seven tied pairs is the top of the plain likelihood`` () =
    // The unknowns are theta, S1 after times 1, 2 and 4, and S2 after 1, 2 and 3. Both curves end at 0.
    let plain (x: float[]) =
        let clayton u v =
            if u = 0.0 || v = 0.0 then
                0.0
            else
                (u ** -x[0] + v ** -x[0] - 1.0) ** (-1.0 / x[0])

        let s1, s2 = [| 1.0; x[1]; x[2]; x[3]; 0.0 |], [| 1.0; x[4]; x[5]; x[6]; 0.0 |]

        [
            0, 1, 1, 2
            1, 2, 0, 1
            1, 2, 2, 3
            2, 4, 2, 3
            2, 3, 3, 4
            3, 4, 3, 4
            3, 4, 3, 4
        ]
        |> List.sumBy (fun (a, b, c, d) ->
            log (
                clayton s1[a] s2[c] - clayton s1[b] s2[c] - clayton s1[a] s2[d]
                + clayton s1[b] s2[d]
            ))

    let solution = (ok (Fit.run full Family.clayton seven)).Model.Solution

    let top =
        Array.concat
            [
                solution.Theta
                survival (solution.Margin 0) [| 1.0; 2.0; 4.0 |]
                survival (solution.Margin 1) [| 1.0; 2.0; 3.0 |]
            ]

    near 1e-7 (plain top) solution.Value

    for k in 0..6 do
        for factor in [ 0.999; 1.001 ] do
            Assert.True(plain (Array.updateAt k (factor * top[k]) top) < solution.Value)

[<Fact>]
let ``under independence the semiparametric margins are Kaplan-Meier's`` () =
    forPairs 25 Generators.censored (fun pairs ->
        let solution = (ok (Fit.run full Family.independence pairs)).Model.Solution

        // The search starts at Kaplan-Meier, so climb back from elsewhere.
        let start =
            { solution.Point with
                Jumps = solution.Point.Jumps |> Array.map (fun hazard -> 2.0 * sqrt hazard)
            }

        let top =
            Maximiser.climb solution.Likelihood start

        for m, one in Array.indexed pairs.Members do
            let times = one.Times

            let productLimit t =
                [ 0 .. times.Count - 1 ]
                |> List.filter (fun i -> times.Right[i] <= t)
                |> List.countBy (fun i -> times.Left[i])
                |> List.fold
                    (fun s (at, events) ->
                        s * (1.0 - float events / float (times.Left |> Array.filter ((<=) at)).Length))
                    1.0

            allNear
                1e-5
                (Array.map productLimit times.Left)
                (survival ({ solution with Point = top.Point }.Margin m) times.Left))

[<Seeded(MaxTest = 5)>]
let ``the sparse solve equals a dense one`` (DoNotSize seed) =
    let solution =
        (ok (Fit.run full Family.frank (simulate Family.frank 0.4 20 0.3 seed))).Model.Solution

    let point = solution.Point
    let all = Array.append point.Dense point.Jumps

    let gradient k step =
        let moved = Array.updateAt k (all[k] + step) all

        let own =
            (Term.derivatives
                solution.Terms
                {
                    Dense = moved[..0]
                    Jumps = moved[1..]
                })
                .Gradient

        Array.append own.Dense own.Jumps

    let information =
        Array.init all.Length (fun k -> Array.map2 (fun a b -> (a - b) / 2e-6) (gradient k -1e-6) (gradient k 1e-6))

    let quantities =
        Array.append [| Quantity.Dense 0 |] (Array.init point.Jumps.Length Quantity.Jump)

    Array.iter2 (allNear 1e-4) (Dense.inverse information).Value (Covariance.matrix solution quantities)

[<Fact>]
let ``a replicate in which one member has no events fails with its cause`` () =
    let published =
        { Settings.defaults with
            Conventions = Conventions.Published
        }

    let replicate = seven.Take [| 4; 6; 4 |]

    match Fail.catch (fun () -> Setup.prepare (Plan.make published seven) replicate) with
    | Error problem -> Assert.Equal(NoEstimate "There are no events in time2.", problem)
    | Ok _ -> Assert.Fail "It was prepared."

let private intervals (ends: (float * float) list) =
    Times(ends |> List.map fst |> Array.ofList, ends |> List.map snd |> Array.ofList, None)

[<Fact>]
let ``Turnbull by hand`` () =
    // The cells are (0, 1], the point 2, and (3, ∞). The likelihood is a (a + b) b² (b + c) c, and the slopes
    // 1/a + 1/(a + b) and 2/b + 1/(a + b) + 1/(b + c) are both 6 if a = c and 6a² − 6a + 1 = 0.
    let estimate =
        Turnbull.fit (intervals [ 0.0, 1.0; 0.0, 2.0; 2.0, 2.0; 1.0, 3.0; 1.0, infinity; 3.0, infinity ])

    let a = 0.5 - sqrt 3.0 / 6.0
    Assert.Equal<float>([| 1.0; 2.0; infinity |], estimate.Ends)
    allNear 1e-6 [ 0.0; a; 1.0 - a; 1.0 ] estimate.Cdf

[<Fact>]
let ``Turnbull is Kaplan-Meier for right-censored times`` () =
    forPairs 25 Generators.censored (fun pairs ->
        let times = pairs.First.Times
        let estimate, curve = Turnbull.fit times, KaplanMeier.fit times
        allNear 1e-6 curve.Survival (estimate.Cdf[.. curve.Risk.Count] |> Array.map ((-) 1.0)))

[<Seeded>]
let ``no shift of mass improves Turnbull's estimate`` (DoNotSize(seed: int)) =
    let random = RandomStream(int64 seed, 0L)

    let ends =
        List.init 80 (fun _ -> random.Uniform() |> fun left -> left, left + 0.3 * random.Uniform())

    let estimate = Turnbull.fit (intervals ends)

    let cdf t =
        estimate.Cdf[(estimate.Ends |> Array.filter (fun own -> own <= t)).Length]

    for _, t in ends do
        let slope =
            ends
            |> List.sumBy (fun (left, right) ->
                if left < t && t <= right then
                    1.0 / (cdf right - cdf left)
                else
                    0.0)

        Assert.InRange(slope, 0.0, 80.001)

[<Fact>]
let ``Turnbull's margins in two stages by hand`` () =
    // One visit at time 1 gives the table 3, 1, 2, 4 again.
    let early, late = (0.0, 1.0), (1.0, infinity)

    let first, second =
        [ 3, (early, early); 1, (early, late); 2, (late, early); 4, (late, late) ]
        |> List.collect ((<||) List.replicate)
        |> List.unzip

    let pairs = Pairs.Of(ParallelDesign.rules.Scheme, intervals first, intervals second)

    let fit =
        ok (
            Fit.run
                { Settings.defaults with
                    Margins = Some Margin.kaplanMeier
                    Bootstrap = 9
                }
                Family.plackett
                pairs
        )

    near 1e-5 6.0 (snd fit.Parameters.Head).Value
    Assert.Equal(Intervals.Bootstrap, fit.Settings.Intervals)
