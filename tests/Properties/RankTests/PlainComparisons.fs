/// Each fast statistic of pairs of pairs against a loop over them.
module Copula.Properties.PlainComparisons

open Xunit
open Copula.Model
open Copula.Laws

type private Comparison =
    {
        Rows: int list
        X: float
        Y: float
        AtRisk: float
        Agrees: float
    }

/// The pairs of pairs that can be ordered.
let private comparisons isPublished (pairs: Pairs) =
    let x, y, all = pairs.First.Times, pairs.Second.Times, [ 0 .. pairs.Count - 1 ]

    let order (times: Times) i j =
        let earliest = min times.Left[i] times.Left[j]

        match [ i; j ] |> List.filter (fun k -> times.IsEvent k && times.Left[k] = earliest) with
        | [] -> None
        | _ when isPublished -> Some(compare times.Left[i] times.Left[j])
        | [ first ] -> Some(if first = i then -1 else 1)
        | _ -> None

    [
        for i, j in List.allPairs all all do
            match order x i j, order y i j with
            | Some a, Some b when i < j ->
                let s, t = min x.Left[i] x.Left[j], min y.Left[i] y.Left[j]
                let atRisk = all |> List.filter (fun k -> x.Left[k] >= s && y.Left[k] >= t)

                {
                    Rows = [ i; j ]
                    X = s
                    Y = t
                    AtRisk = float atRisk.Length
                    Agrees = (if a * b > 0 then 1.0 else 0.0)
                }
            | _ -> ()
    ]

let private variance size score all =
    let ofRow i =
        all |> List.filter (_.Rows >> List.contains i) |> List.sumBy score

    List.sumBy (fun i -> ofRow i ** 2.0) [ 0 .. size - 1 ]
    - List.sumBy (fun one -> score one ** 2.0) all

let private under isPublished =
    { Settings.defaults with
        Conventions =
            if isPublished then
                Conventions.Published
            else
                Conventions.Calibrated
    }

let private case settings family pairs =
    FittedSample.Observed (ok (Fit.run settings family pairs)).Model.Solution

[<Fact>]
let ``Oakes's tau is that of the pairs that can be ordered`` () =
    forPairs 24 Generators.anySample (fun pairs ->
        near
            1e-12
            (2.0 * List.averageBy _.Agrees (comparisons false pairs) - 1.0)
            (ok (Nonparametric.tau TauEstimator.Oakes pairs)))

[<Fact>]
let ``Shih's statistic and censored variance are sums over pairs of pairs`` () =
    forFewPairs 6 [ 0.0; 0.3 ] (fun pairs ->
        for isPublished in [ false; true ] do
            let fitted, all, n =
                case (under isPublished) Family.clayton pairs, comparisons isPublished pairs, float pairs.Count

            let odds weight =
                List.sumBy (fun c -> weight c * c.Agrees) all
                / List.sumBy (fun c -> weight c * (1.0 - c.Agrees)) all

            let theta = odds (fun c -> 1.0 / c.AtRisk)
            let gap = log theta - log (odds (fun _ -> 1.0))

            let d, orderable =
                float pairs.Counts.BothObserved / n, float all.Length / (n * (n - 1.0) / 2.0)

            let q c =
                (c.Agrees * (1.0 + theta) - theta)
                * (1.0 / (c.AtRisk * d) - 2.0 * (theta + 1.0) / (n * theta * orderable))

            near 1e-12 gap (ok ((Statistic.procedure Shih.test).Value fitted))

            if pairs.IsCensored && variance pairs.Count q all > 0.0 then
                near
                    1e-9
                    (sqrt n * gap / sqrt (variance pairs.Count q all / n))
                    ((Statistic.procedure Shih.test).Asymptotic.Value fitted).Statistic)

/// Equation (9) of Emura, Lin and Wang, and (8b), for Gumbel.
let private gumbelTerms alpha survival c =
    let logS = min -1e-12 (log survival)
    let residual = c.Agrees - (logS - alpha) / (2.0 * logS - alpha)
    (2.0 * logS - alpha) / ((logS - alpha) * (alpha - c.AtRisk * logS)) * residual, residual

[<Fact>]
let ``the concordance equations are the paper's, and the estimates their largest roots`` () =
    forFewPairs 2 [ 0.0; 0.3 ] (fun pairs ->
        for isPublished, source in List.allPairs [ false; true ] [ JointSurvival.Model; JointSurvival.Dabrowska ] do
            let settings =
                { under isPublished with
                    JointSurvival = source
                }

            let around t =
                if isPublished then [ t - 0.5 ] else [ t - 0.5; t ]

            let mean points =
                List.average (ok (Nonparametric.dabrowska points pairs))

            let all =
                [
                    for c in comparisons isPublished pairs ->
                        if source = JointSurvival.Model then
                            c, mean (List.allPairs (around c.X) [ 0.0 ]), mean (List.allPairs [ 0.0 ] (around c.Y))
                        else
                            c, mean (List.allPairs (around c.X) (around c.Y)), 1.0
                ]

            for weighting, pick in [ Weighting.Weighted, fst; Weighting.Unweighted, snd ] do
                let plain theta =
                    let survival u v =
                        exp -((abs (log u) ** theta + abs (log v) ** theta) ** (1.0 / theta))

                    all
                    |> List.sumBy (fun (c, u, v) -> pick (gumbelTerms (theta - 1.0) (survival u v) c))

                near
                    1e-7
                    (plain 1.4)
                    (ok (Concordance.equation settings weighting (ok (Copula.create [ 1.4 ] Family.gumbel)) pairs))

                let root =
                    (ok (Concordance.estimate settings weighting Family.gumbel pairs)).Parameters.Head

                Assert.True(root = 1.0 || plain (root - 1e-5) > 0.0)

                Assert.All(
                    [ 1e-5; 0.01; 0.03; 0.1; 0.2; 0.4; 0.8; 2.0 ],
                    fun step -> Assert.True(plain (root + step) < 0.0)
                ))

[<Fact>]
let ``the jackknife and Theorem 1 are their formulas`` () =
    let pairs, n = simulate Family.gumbel 0.5 30 0.0 1, 30.0

    let answer =
        (Statistic.procedure ConcordanceTest.test).Asymptotic.Value(case Settings.defaults Family.gumbel pairs)

    let details = Map answer.Details

    let gap (sample: Pairs) =
        let tau weighting =
            Copula.tau (ok (Concordance.estimate Settings.defaults weighting Family.gumbel sample))

        tau Weighting.Weighted - tau Weighting.Unweighted

    let gaps = [ for i in 0..29 -> gap (pairs.Take(Array.removeAt i [| 0..29 |])) ]

    near
        1e-4
        (gap pairs
         / sqrt ((n - 1.0) / n * List.sumBy (fun g -> (g - List.average gaps) ** 2.0) gaps))
        answer.Statistic

    let all, alpha = comparisons false pairs, details["weighted"] - 1.0

    let terms c =
        gumbelTerms alpha (c.AtRisk / (n + 1.0)) c

    let slope c =
        -log(c.AtRisk / (n + 1.0)) / (2.0 * log (c.AtRisk / (n + 1.0)) - alpha) ** 2.0

    let a, aL =
        List.sumBy slope all, all |> List.sumBy (fun c -> slope c * fst (terms c) / snd (terms c))

    let h c = fst (terms c) / aL - snd (terms c) / a
    near 1e-9 (sqrt (variance 30 h all) / (1.0 + alpha) ** 2.0) details["analyticStandardError"]

[<Fact>]
let ``Shih's moments are the recomputed ones, and tend to those of independence`` () =
    let unweighted, weighted, covariance = Shih.moments (4.0 / 3.0)
    List.iter2 (near 1e-5) [ 1.98921; 1.66745; 1.48323 ] [ unweighted; weighted; covariance ]
    // Kendall's tau has variance 4/(9n) under independence, and the log odds are twice tau.
    let (a, b, c), (x, y, z) = Shih.moments 0.002, Shih.moments 0.004
    List.iter2 (near 1e-4) [ 16.0 / 9.0; 1.0; 1.0 ] [ 2.0 * a - x; 2.0 * b - y; 2.0 * c - z ]
