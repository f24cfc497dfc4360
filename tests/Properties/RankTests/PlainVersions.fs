/// Each fast statistic of the joint survival function against a slow one written from its definition.
module Copula.Properties.PlainVersions

open Xunit
open Copula.Model
open Copula.Laws

let private rows (pairs: Pairs) =
    let time (times: Times) i =
        {
            At = times.Left[i]
            IsEvent = times.IsEvent i
        }

    List.init pairs.Count (fun i -> time pairs.First.Times i, time pairs.Second.Times i)

let private count test items =
    float (List.length (List.filter test items))

let private eventTimes times =
    times |> List.filter _.IsEvent |> List.map _.At |> List.distinct |> List.sort

let private before (time: Time) =
    if time.IsEvent then time.At - 1e-9 else time.At

let private kaplanMeier times t =
    (1.0, eventTimes times |> List.filter (fun s -> s <= t))
    ||> List.fold (fun value s ->
        value
        * (1.0
           - count (fun x -> x.IsEvent && x.At = s) times / count (fun x -> x.At >= s) times))

/// Dabrowska (1988), from the three hazards.
let private dabrowska data =
    let xs, ys = List.unzip data

    let factor (s, t) =
        let risk = data |> List.filter (fun (x, y) -> x.At >= s && y.At >= t)
        let hazard test = count test risk / float risk.Length
        let first (x, _) = x.IsEvent && x.At = s
        let second (_, y) = y.IsEvent && y.At = t
        let denominator = (1.0 - hazard first) * (1.0 - hazard second)

        if denominator > 0.0 then
            1.0
            - (hazard first * hazard second - hazard (fun pair -> first pair && second pair))
              / denominator
        else
            1.0

    let factors =
        List.allPairs (eventTimes xs) (eventTimes ys)
        |> List.map (fun cell -> cell, factor cell)

    fun a b ->
        (kaplanMeier xs a * kaplanMeier ys b, factors)
        ||> List.fold (fun value ((s, t), odds) -> if s <= a && t <= b then value * odds else value)

/// The value of each cell of the grid, from S at its four corners with the latest last, and its mass.
let private cellsBy value data =
    let survival, (xs, ys) = dabrowska data, List.unzip data

    [
        for a, s in List.pairwise (-1.0 :: eventTimes xs) do
            for b, t in List.pairwise (-1.0 :: eventTimes ys) ->
                value [ survival a b; survival s b; survival a t; survival s t ],
                survival a b - survival s b - survival a t + survival s t
    ]

let private cells data = cellsBy List.last data

let private case settings family pairs =
    Setup.prepare (Plan.make settings pairs) pairs
    |> Fit.solve family
    |> FittedSample.Observed

let private statistic test (fitted: FittedSample) =
    ok ((TestCatalogue.procedureOf test).Value fitted)

let private copulaOf (fitted: FittedSample) =
    ok (Copula.create (List.ofArray fitted.Solution.Theta) fitted.Family)

let private points (pairs: Pairs) =
    [
        for x, y in rows pairs do
            yield! [ x.At, y.At; y.At, 0.5 * x.At; 0.0, y.At ]
    ]

[<Fact>]
let ``Dabrowska's estimate is the product of its hazards' odds`` () =
    forPairs 6 Generators.censored (fun pairs ->
        let plain = dabrowska (rows pairs)

        (points pairs, ok (Nonparametric.dabrowska (points pairs) pairs))
        ||> List.iter2 (fun (s, t) -> near 1e-12 (plain s t)))

[<Fact>]
let ``without censoring Dabrowska's product is the empirical survival function`` () =
    forPairs 16 Generators.uncensored (fun pairs ->
        let n = float pairs.Count

        let ranks, data = Ranks.ofPairs Orientation.Survival pairs, rows pairs

        let timesOf (fit: StepFit) =
            Array.append [| -1.0 |] fit.Risk.EventTimes

        let share s t =
            count (fun (x, y) -> x.At > s && y.At > t) data / n

        for s, row in Seq.zip (timesOf ranks.First) (Dabrowska.rows ranks) do
            Array.iter2 (fun t -> near 1e-12 (share s t)) (timesOf ranks.Second) row

        (points pairs, ok (Nonparametric.dabrowska (points pairs) pairs))
        ||> List.iter2 (fun (s, t) -> near 1e-12 (share s t)))

[<Fact>]
let ``the taus of Brown, Hollander and Korwar and of Wang and Wells are their definitions`` () =
    forFewPairs 2 [ 0.0; 0.3 ] (fun pairs ->
        let data, tau = rows pairs, fun estimator -> ok (Nonparametric.tau estimator pairs)

        let scores times =
            let curve =
                times |> List.map (fun time -> time.At, kaplanMeier times time.At) |> Map

            let rec score a b =
                if a.At < b.At then
                    -(score b a)
                elif a.At = b.At then
                    float (compare b.IsEvent a.IsEvent)
                elif b.IsEvent then
                    1.0
                else
                    1.0 - (if a.IsEvent then 2.0 else 1.0) * curve[a.At] / curve[b.At]

            [| for a, b in List.allPairs times times -> score a b |]

        let a, b = scores (List.map fst data), scores (List.map snd data)
        near 1e-12 (Vectors.dot a b / sqrt (Vectors.dot a a * Vectors.dot b b)) (tau TauEstimator.BrownHollanderKorwar)

        near
            1e-12
            ((4.0 * (cellsBy List.average data |> List.sumBy (fun (s, mass) -> s * mass))
              - 1.0)
             * float pairs.Count
             / float (pairs.Count - 1))
            (tau TauEstimator.WangWells))

[<Fact>]
let ``without censoring Wang and Wells's tau is tau-a`` () =
    forPairs 16 Generators.uncensored (fun pairs ->
        let n = float pairs.Count

        let signs =
            List.allPairs (rows pairs) (rows pairs)
            |> List.sumBy (fun ((a, b), (x, y)) -> sign (a.At - x.At) * sign (b.At - y.At))

        near 1e-12 (float signs / (n * (n - 1.0))) (ok (Nonparametric.tau TauEstimator.WangWells pairs)))

let private withTies isTied (fitted: FittedSample) =
    FittedSample(
        fitted.Solution,
        fitted.Random,
        { fitted.Form with
            IsTied = lazy isTied
        }
    )

/// Ties that are too light for the form on a grid.
let private asFine (fitted: FittedSample) = withTies false fitted

[<Fact>]
let ``on coarse times the distance of K compares the two masses of each cell`` () =
    for censoring in [ 0.0; 0.3 ] do
        forPairs 3 (Generators.samples 20 28 censoring 6.0) (fun pairs ->
            let fitted, data, n =
                case Settings.defaults Family.frank pairs, rows pairs, float pairs.Count

            let survival, (xs, ys) = dabrowska data, List.unzip data

            let gap s t =
                survival s t
                - Copula.cdf (kaplanMeier xs s) (kaplanMeier ys t) (copulaOf fitted)

            let term i =
                let above =
                    List.allPairs (eventTimes xs) (eventTimes ys)
                    |> List.filter (fun (s, t) -> n * survival s t > i - 1.0 + 1e-7)
                    |> List.sumBy (fun (s, t) -> gap (s - 0.5) (t - 0.5) - gap (s - 0.5) t - gap s (t - 0.5) + gap s t)

                above * above * (if pairs.IsCensored then (i + 0.5) / (n - i - 0.5) else 1.0)

            near 1e-8 (List.sumBy term [ 0.0 .. n - 1.0 ]) (statistic Test.Kendall (withTies true fitted)))

[<Fact>]
let ``Sn and Tn are Yilmaz's 1.86 and 1.87`` () =
    forFewPairs 3 [ 0.0 ] (fun pairs ->
        for family in [ Family.clayton; Family.frank ] do
            let fitted, data, n =
                asFine (case Settings.defaults family pairs), rows pairs, float pairs.Count

            let later (a, b) =
                count (fun (x, y) -> x.At > a.At && y.At > b.At) data

            let estimate i =
                count (fun pair -> later pair + 1.0 <= i) data / n

            let model i =
                (Copula.kendallDistribution (i / n) (copulaOf fitted)).Value

            let term i =
                estimate i ** 2.0 * (model (i + 1.0) - model i)
                - estimate i * (model (i + 1.0) ** 2.0 - model i ** 2.0)

            let gaps =
                [
                    for i, j in List.allPairs [ 0.0 .. n - 1.0 ] [ 0.0; 1.0 ] -> abs (estimate i - model (i + j))
                ]

            near 1e-9 (n / 3.0 + n * List.sumBy term [ 1.0 .. n - 1.0 ]) (statistic Test.Kendall fitted)
            near 1e-9 (sqrt n * List.max gaps) (snd ((Statistic.procedure KendallTest.test).Details fitted).Head))

[<Fact>]
let ``the censored distance of K is 1.83 against the model's mass within follow-up`` () =
    forFewPairs 3 [ 0.4 ] (fun pairs ->
        if pairs.IsCensored then
            let data, n = rows pairs, float pairs.Count
            let masses = cells data

            let estimate i =
                1.0
                - (masses |> List.filter (fun (s, _) -> n * s > i - 1.0 + 1e-7) |> List.sumBy snd)

            let a, b =
                kaplanMeier (List.map fst data) infinity, kaplanMeier (List.map snd data) infinity

            let squares (model: float -> float) (width: float -> float) from =
                [ from .. n - 1.0 ]
                |> List.sumBy (fun i ->
                    let gap share =
                        (model i + share * (model (i + 1.0) - model i) - estimate i) ** 2.0

                    width i * (gap 0.0 + 4.0 * gap 0.5 + gap 1.0) / 6.0)

            let published =
                case
                    { Settings.defaults with
                        Conventions = Conventions.Published
                    }
                    Family.frank
                    pairs

            let whole i =
                (Copula.kendallDistribution (i / n) (copulaOf published)).Value

            near 1e-9 (squares whole (fun _ -> 1.0 / n) (ceil (n * max a b - 1e-7))) (statistic Test.Kendall published)

            // Pr(V > v, U1 > a, U2 > b) = ∫ Pr(U2 > the larger of b and the level curve | u) du, for Frank's C.
            let fitted = asFine (case Settings.defaults Family.frank pairs)

            let g x =
                exp (-fitted.Solution.Theta[0] * x) - 1.0

            let within i =
                let v, from = i / n, max a (i / n)

                let above u =
                    let level = max (g b / g 1.0) (g v / g u) * g 1.0
                    1.0 - (g u + 1.0) * level / (g 1.0 + g u * level)

                1.0
                - (1.0 - from)
                  * List.averageBy (fun k -> above (from + (1.0 - from) * (k + 0.5) / 2000.0)) [ 0.0 .. 1999.0 ]

            let model = Array.init (pairs.Count + 1) (float >> within)

            near
                1e-5
                (squares (fun i -> model[int i]) (fun i -> (i + 0.5) / (n - i - 0.5)) 0.0)
                (statistic Test.Kendall fitted))

[<Fact>]
let ``the empirical-copula statistic sums squares at the observations`` () =
    for censoring, steps in [ 0.3, 6.0; 0.3, 1e5; 0.0, 1e5 ] do
        forPairs 2 (Generators.samples 20 28 censoring steps) (fun pairs ->
            let n = float pairs.Count

            for orientation in [ Orientation.Survival; Orientation.CdfSurvival ] do
                let fitted, data =
                    case
                        { Settings.defaults with
                            Orientation = Some orientation
                        }
                        Family.frank
                        pairs,
                    rows pairs

                let survival, copula = dabrowska data, copulaOf fitted

                let margin pick pair =
                    n / (n + 1.0) * kaplanMeier (List.map pick data) (before (pick pair))

                let gap (x, y) =
                    let u, v = margin fst (x, y), margin snd (x, y)

                    if orientation = Orientation.Survival then
                        survival (before x) (before y) - Copula.cdf u v copula
                    elif pairs.IsCensored then
                        survival (before x) (before y) - (v - Copula.cdf (1.0 - u) v copula)
                    else
                        count (fun (a, b) -> a.At <= x.At && b.At >= y.At) data / n
                        - Copula.cdf (1.0 - u) v copula

                near 1e-9 (data |> List.sumBy (fun pair -> gap pair ** 2.0)) (statistic Test.EmpiricalCopula fitted))

[<Fact>]
let ``Sn(B) is its double sum`` () =
    forPairs 6 Generators.uncensored (fun pairs ->
        let n = float pairs.Count

        for family in [ Family.gumbel; Family.gaussian ] do
            let fitted, data = case Settings.defaults family pairs, rows pairs

            let rank pick pair =
                let times, time = data |> List.map (pick >> _.At), (pick pair).At
                (count ((<) time) times + 0.5 * (count ((=) time) times + 1.0)) / (n + 1.0)

            let e =
                [
                    for pair in data ->
                        rank fst pair, Copula.cdfGivenFirst (rank fst pair) (rank snd pair) (copulaOf fitted)
                ]

            let single = e |> List.sumBy (fun (a, b) -> (1.0 - a * a) * (1.0 - b * b))

            let double =
                List.allPairs e e
                |> List.sumBy (fun ((a, b), (c, d)) -> (1.0 - max a c) * (1.0 - max b d))

            near 1e-9 (n / 9.0 - single / 2.0 + double / n) (statistic Test.Rosenblatt fitted))

[<Fact>]
let ``uncensored fisher-z averages the two members' z, without a pair that is first in both`` () =
    forFewPairs 3 [ 0.0 ] (fun pairs ->
        let n = float pairs.Count
        let fitted, data = case Settings.defaults Family.gumbel pairs, rows pairs
        let phi s = abs (log s) ** fitted.Solution.Theta[0]

        let v (a, b) =
            count (fun (x, y) -> x.At >= a.At && y.At >= b.At) data / n

        let kept = data |> List.filter (fun pair -> v pair < 1.0)

        let z pick =
            let u pair =
                phi (count (fun other -> (pick other).At >= (pick pair).At) data / n)
                / phi (v pair)

            System.Math.Atanh(MathNet.Numerics.Statistics.Correlation.Pearson(List.map u kept, List.map v kept))

        near 1e-9 (sqrt n * (z fst + z snd) / 2.0) (statistic Test.FisherZ fitted))
