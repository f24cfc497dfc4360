/// The tests and estimators outside the verdict, against plain versions written from Yilmaz (2009), 1.5 and 4.1.
module Copula.Properties.FurtherTests

open System
open Xunit
open MathNet.Numerics
open Copula.Model
open Copula.Laws

let private count test items =
    float (List.length (List.filter test items))

/// The statistic, and the fitted family's own C.
let private run name family (sample: Sample) =
    let fitted =
        Setup.prepare (Plan.make Settings.defaults sample.Pairs) sample.Pairs
        |> Fit.solve family
        |> FittedSample.Observed

    ok ((TestCatalogue.procedureOf (ok (Test.ofName name))).Value fitted), Copula.oriented Orientation.Cdf fitted.Copula

/// Average ranks over n + 1, from the latest time to the earliest.
let private ranks (sample: Sample) =
    let rank times (time: Time) =
        (count (fun t -> t.At > time.At) times
         + 0.5 * (count (fun t -> t.At = time.At) times + 1.0))
        / float (times.Length + 1)

    let xs, ys = List.unzip sample.Rows
    [ for x, y in sample.Rows -> rank xs x, rank ys y ]

let private matches tolerance name plain =
    holds 4 Generators.uncensored (fun sample ->
        // A sample may shrink to one that has no fit.
        for family in
            [ Family.gumbel; Family.gaussian ]
            |> List.filter (fun family -> (Fit.run Settings.defaults family sample.Pairs).IsOk) do
            let value, copula = run name family sample
            near tolerance (plain copula (ranks sample) (float sample.Rows.Length)) value)

let private transformed copula points =
    [ for u, v in points -> u, Copula.cdfGivenFirst u v copula ]

[<Fact>]
let ``Sn(C) sums the squared distance from independence at the transformed pairs`` () =
    matches 1e-9 "rosenblatt-c" (fun copula points n ->
        let e = transformed copula points

        e
        |> List.sumBy (fun (a, b) -> (count (fun (c, d) -> c <= a && d <= b) e / n - a * b) ** 2.0))

[<Fact>]
let ``breymann is the Anderson-Darling statistic of the summed squared scores`` () =
    matches 1e-7 "breymann" (fun copula points n ->
        let z p =
            Distributions.Normal.InvCDF(0.0, 1.0, p)

        let p =
            [
                for a, b in transformed copula points ->
                    max 1e-15 (Distributions.ChiSquared.CDF(2.0, z a ** 2.0 + z b ** 2.0))
            ]
            |> List.sort

        -n
        - List.sum (List.mapi2 (fun i low high -> float (2 * i + 1) * (log low + log (1.0 - high))) p (List.rev p))
          / n)

let private grid values = List.allPairs values values
let private middles = grid [ for k in 0.0 .. 31.0 -> (k + 0.5) / 32.0 ]

let private normalKernel h (a, b) (u, v) =
    Distributions.Normal.PDF(u, h, a) * Distributions.Normal.PDF(v, h, b)

[<Fact>]
let ``fermanian's statistics compare kernel estimates of the density`` () =
    let bandwidth n = n ** (-1.0 / 6.0) / sqrt 12.0

    matches 1e-7 "fermanian-points" (fun copula points n ->
        let term (a, b) =
            let density = exp (Copula.logDensity a b copula).Value

            if density < 0.5 then
                0.0
            else
                (List.averageBy (normalKernel (bandwidth n) (a, b)) points - density) ** 2.0
                / density ** 2.0

        n * bandwidth n ** 2.0 / (1.0 / (4.0 * Math.PI))
        * List.sumBy term (grid [ for k in 1.0 .. 9.0 -> k / 10.0 ]))

    matches 1e-7 "fermanian" (fun copula points n ->
        let mass (u, v) =
            let at s t =
                Copula.cdf (u + s / 64.0) (v + t / 64.0) copula

            at 1.0 1.0 - at 1.0 -1.0 - at -1.0 1.0 + at -1.0 -1.0

        let h = bandwidth n
        let masses = [ for cell in middles -> cell, mass cell ]

        let gap at =
            List.averageBy (normalKernel h at) points
            - (masses |> List.sumBy (fun (cell, mass) -> mass * normalKernel h at cell))

        n * h * (middles |> List.averageBy (fun at -> gap at ** 2.0)))

[<Fact>]
let ``chen-huang integrates the local linear estimate's squared distance`` () =
    matches 1e-9 "chen-huang" (fun copula points n ->
        let h = n ** (-1.0 / 3.0)

        let integral f a b =
            Integration.GaussLegendreRule.Integrate(Func<float, float>(fun t -> f t * 0.75 * (1.0 - t * t)), a, b, 4)

        let step at u =
            let low, high = max -1.0 ((at - 1.0) / h), min 1.0 (at / h)
            let a l = integral (fun t -> pown t l) low high
            let a0, a1, a2 = a 0, a 1, a 2
            integral (fun t -> (a2 - a1 * t) / (a0 * a2 - a1 * a1)) low (Math.Clamp((at - u) / h, low, high))

        let gap (a, b) =
            (points |> List.averageBy (fun (u, v) -> step a u * step b v))
            - Copula.cdf a b copula

        n * (middles |> List.averageBy (fun at -> gap at ** 2.0)))

[<Fact>]
let ``andersen's statistics compare Dabrowska's estimate with the family`` () =
    holds 6 Generators.anySample (fun sample ->
        let joint s t =
            (ok (Nonparametric.dabrowska [ s, t ] sample.Pairs)).Head

        // A member's times, each with its Kaplan-Meier estimate.
        let curve pick at =
            [ for t in 0.0 :: List.map (pick >> _.At) sample.Rows |> List.sort -> t, at t ]

        let first, second = curve fst (fun s -> joint s 0.0), curve snd (joint 0.0)
        let lowest points = snd (List.last points)

        let reach points level =
            points |> List.find (fun (_, s) -> s <= level + 1e-12)

        let cut points =
            reach
                points
                (if lowest points <= 0.5 then
                     0.5
                 else
                     0.5 * (1.0 + lowest points))

        let chiSquared, copula = run "andersen" Family.gumbel sample
        let (s, a), (t, b) = cut first, cut second

        let quarters corner =
            [ corner; a - corner; b - corner; 1.0 - a - b + corner ]

        near
            1e-10
            (List.sum (List.map2 (fun x y -> (x - y) ** 2.0) (quarters (joint s t)) (quarters (Copula.cdf a b copula))))
            chiSquared

        let levels points =
            List.distinct
                [
                    for k in 0.0 .. 49.0 -> reach points (lowest points + (1.0 - lowest points) * k / 50.0)
                ]

        let gaps =
            List.allPairs (levels first) (levels second)
            |> List.map (fun ((s, a), (t, b)) -> abs (joint s t - Copula.cdf a b copula))

        near 1e-10 (List.max gaps) (fst (run "andersen-supremum" Family.gumbel sample)))

let private untied = Generators.samples 20 40 0.0 1e7

/// The share of pairs whose V = (later pairs + 1)/n is at most v.
let private kendall (sample: Sample) v =
    let n = float sample.Rows.Length

    let later (x, y) =
        count (fun (a, b) -> a.At > x.At && b.At > y.At) sample.Rows

    count (fun pair -> (later pair + 1.0) / n <= v + 1e-12) sample.Rows / n

[<Fact>]
let ``the Kendall test of an extreme-value family is 1.86 with the K of 1.88`` () =
    holds 4 untied (fun sample ->
        let (value, copula), n =
            run "kendall" Family.galambos sample, float sample.Rows.Length

        let k v =
            v - (1.0 - Copula.tau copula) * v * log v

        let term i =
            let estimate, low, high = kendall sample (i / n), k (i / n), k ((i + 1.0) / n)
            estimate ** 2.0 * (high - low) - estimate * (high ** 2.0 - low ** 2.0)

        near 1e-9 (n / 3.0 + n * List.sumBy term [ 1.0 .. n - 1.0 ]) value)

[<Fact>]
let ``the minimum-distance estimate makes 1.85 least`` () =
    holds 4 untied (fun sample ->
        let n = float sample.Rows.Length

        // With V = later pairs/(n − 1), as in 1.76.
        let distance theta =
            [ 0.0 .. n - 2.0 ]
            |> List.sumBy (fun later ->
                let estimate = kendall sample ((later + 1.0) / n)

                let square v =
                    (estimate - v - v * (1.0 - v ** theta) / theta) ** 2.0

                Integration.GaussLegendreRule.Integrate(square, later / (n - 1.0), (later + 1.0) / (n - 1.0), 10))

        let copula =
            ok (MinimumDistance.estimate Settings.defaults Family.clayton sample.Pairs)

        let theta = max 1e-6 copula.Parameters.Head
        near 1e-6 (distance theta) (ok (MinimumDistance.distance Settings.defaults copula sample.Pairs))

        Assert.All(
            [ 0.5; 0.98; 1.02; 2.0 ],
            fun factor -> Assert.True(distance (factor * theta) > distance theta - 1e-7)
        ))

[<Theory; InlineData(0.0); InlineData(0.2)>]
let ``the nonparametric generator and the minimum distance find Clayton's`` censoring =
    let pairs = simulate Family.clayton 0.5 3000 censoring 1
    let frame = ok (Nonparametric.generator Orientation.Survival pairs)

    let phi =
        Seq.zip (frame.GetColumn<float> "v").Values (frame.GetColumn<float> "phi").Values
        |> List.ofSeq

    let at level =
        phi |> List.find (fun (v, _) -> v >= level) |> snd

    // The errors are about 0.05 and 0.08.
    for low, high in [ 0.2, 0.5; 0.5, 0.8 ] do
        near 0.2 0.0 (log (at low / at high) - log ((low ** -2.0 - 1.0) / (high ** -2.0 - 1.0)))

    near 0.12 2.0 (ok (MinimumDistance.estimate Settings.defaults Family.clayton pairs)).Parameters.Head

let private sequential (rows: (Time * Time) list) =
    let column pick =
        rows
        |> List.map (pick >> fun time -> time.At, time.IsEvent)
        |> Array.ofList
        |> Array.unzip

    ok (Pairs.ofArrays Sequential (column fst) (column snd))

[<Fact>]
let ``without censoring the tau of sequential times is tau-a`` () =
    holds 10 Generators.uncensored (fun sample ->
        let signs =
            List.allPairs sample.Rows sample.Rows
            |> List.sumBy (fun ((a, b), (c, d)) -> sign (a.At - c.At) * sign (b.At - d.At))

        let n = float sample.Rows.Length
        near 1e-12 (float signs / (n * (n - 1.0))) (ok (SequentialTau.estimate (sequential sample.Rows))))

[<Fact>]
let ``the tau of sequential times is 4.20 with Lin, Sun and Ying's estimate`` () =
    holds 4 (Generators.samples 15 25 0.25 1e7) (fun sample ->
        let rows =
            [
                for x, y in sample.Rows -> x, (if x.IsEvent then y else { At = 0.0; IsEvent = false })
            ]

        let ends = [ for x, y in rows -> x.At + y.At, not y.IsEvent ]

        let followed t =
            ends
            |> List.filter (fun (s, isCensored) -> isCensored && s <= t)
            |> List.fold (fun g (s, _) -> g * (1.0 - 1.0 / count (fun (r, _) -> r >= s) ends)) 1.0

        let seen = rows |> List.filter (fst >> _.IsEvent)

        let h t1 t2 =
            seen
            |> List.sumBy (fun (x, y) ->
                if x.At <= t1 && y.At > t2 then
                    1.0 / followed (x.At + t2)
                else
                    0.0)

        let f t1 t2 = (h t1 0.0 - h t1 t2) / h infinity 0.0

        let cells pick =
            List.pairwise (0.0 :: List.sort (List.map (pick >> _.At) seen))

        let integral =
            List.allPairs (cells fst) (cells snd)
            |> List.sumBy (fun ((a, s), (b, t)) ->
                List.average [ f a b; f s b; f a t; f s t ] * (f s t - f s b - f a t + f a b))

        let k = float seen.Length

        near
            1e-9
            (Math.Clamp((4.0 * integral - 1.0) * k / (k - 1.0), -1.0, 1.0))
            (ok (SequentialTau.estimate (sequential rows))))

[<Fact>]
let ``many models: the ratio is Chen and Fan's, and only a closer rival rejects`` () =
    let pairs, settings =
        simulate Family.clayton 0.5 400 0.0 1,
        { Settings.defaults with
            Bootstrap = 1999
        }

    let result = ok (ManyModels.run settings Family.frank [ Family.clayton ] pairs)

    let points =
        ranks
            {
                Rows =
                    [
                        for i in 0..399 ->
                            {
                                At = pairs.First.Times.Left[i]
                                IsEvent = true
                            },
                            {
                                At = pairs.Second.Times.Left[i]
                                IsEvent = true
                            }
                    ]
            }

    let gain (u, v) =
        let at (fit: FitResult) =
            (Copula.logDensity u v (Copula.oriented Orientation.Cdf (Fit.copula fit))).Value

        at (fst result.Rivals.Head) - at result.Benchmark

    // A pair also raises by 1/(n + 1) the rank of every pair above it.
    let slopes =
        [
            for u, v in points ->
                (gain (u + 1e-7, v) - gain (u - 1e-7, v)) / 2e-7, (gain (u, v + 1e-7) - gain (u, v - 1e-7)) / 2e-7
        ]

    let above a b = float (sign (a - b) + 1) / 2.0

    let influence (u, v) =
        gain (u, v)
        + List.sum (List.map2 (fun (a, b) (da, db) -> da * above a u + db * above b v) points slopes)
          / 401.0

    let spread =
        20.0
        * Statistics.Statistics.PopulationStandardDeviation(List.map influence points)

    near 0.02 (List.sumBy gain points / spread) result.Statistic
    Assert.InRange(result.PValue, 0.0, 0.01)

    Assert.InRange(
        (ok (ManyModels.run settings Family.clayton [ Family.frank; Family.gumbel; Family.clayton ] pairs)).PValue,
        0.5,
        1.0
    )
