/// What a fit must not depend on, and tiny cases with ties worked out by hand.
module Copula.Properties.Invariance

open Xunit
open FsCheck
open Copula.Model
open Copula.Laws

let private retime change (pairs: Pairs) =
    let apply (times: Times) =
        Times(Array.map change times.Left, Array.map change times.Right, None)

    pairs.WithTimes(apply pairs.First.Times, apply pairs.Second.Times)

let private tied: Arbitrary<Sample> = Generators.samples 50 70 0.25 20.0

let private using margin method =
    { Settings.defaults with
        Margins = Some margin
        Method = Some method
    }

let private methods = [ Method.TwoStage; Method.MaximumLikelihood ]

let private sameFit settings first second =
    let a, b =
        ok (Fit.run settings Family.frank first), ok (Fit.run settings Family.frank second)

    near 1e-7 a.LogLikelihood b.LogLikelihood
    near 1e-5 a.Tau.Value b.Tau.Value
    near 1e-5 a.Tau.StandardError.Value b.Tau.StandardError.Value

[<Fact>]
let ``a fit ignores the order of the rows`` () =
    holds 25 tied (fun sample ->
        for margin, method in
            List.allPairs [ Margin.kaplanMeier; Margin.cox; Margin.weibull; Margin.piecewise ] methods do
            sameFit (using margin method) sample.Pairs sample.Shuffled.Pairs)

[<Fact>]
let ``a rank-based fit ignores the time scale`` () =
    holds 25 tied (fun sample ->
        for margin, method in List.allPairs [ Margin.kaplanMeier; Margin.cox ] methods do
            sameFit (using margin method) sample.Pairs (sample.Retimed(fun t -> t * t + sqrt t)).Pairs)

/// Each margin's cumulative hazard is written out here apart from the library's formulas.
[<Fact>]
let ``every parametric margin's likelihood equals its textbook form`` () =
    let pairs = simulate Family.frank 0.4 60 0.25 1 |> retime (fun t -> ceil (20.0 * t))

    let hazards: (Margin * (float[] -> float -> float)) list =
        [
            Margin.exponential, (fun p t -> t / p[0])
            Margin.weibull, (fun p t -> (t / p[1]) ** p[0])
            Margin.logLogistic, (fun p t -> log (1.0 + (t / p[1]) ** p[0]))
            Margin.logNormal, (fun p t -> -log(1.0 - MathNet.Numerics.Distributions.LogNormal.CDF(log p[1], p[0], t)))
            Margin.gompertz, (fun p t -> p[1] / p[0] * (exp (p[0] * t) - 1.0))
            Margin.pareto, (fun p t -> p[0] * log (1.0 + t / p[1]))
            Margin.inverseBurr, (fun p t -> -log(1.0 - (1.0 + (t / p[2]) ** -p[1]) ** -p[0]))
            Margin.inverseParalogistic, (fun p t -> -log(1.0 - (1.0 + (t / p[1]) ** -p[0]) ** -p[0]))
            Margin.piecewiseAt [ 10.5 ], (fun p t -> p[0] * min t 10.5 + p[1] * max 0.0 (t - 10.5))
        ]

    for margin, hazard in hazards do
        let fit =
            ok (
                Fit.run
                    { Settings.defaults with
                        Margins = Some margin
                    }
                    Family.independence
                    pairs
            )

        let textbook (result: MarginResult) (one: Member) =
            let at = hazard [| for _, estimate in result.Parameters -> estimate.Value |]

            let term i t =
                (if one.Times.IsEvent i then
                     log ((at (t + 1e-3) - at (t - 1e-3)) / 2e-3)
                 else
                     0.0)
                - at t

            one.Times.Left |> Array.mapi term |> Array.sum

        near 1e-6 (List.map2 textbook fit.Margins (List.ofArray pairs.Members) |> List.sum) fit.LogLikelihood

let private clayton theta (u: float, first) (v: float, second) =
    let events = List.filter snd [ u, first; v, second ]

    (if first && second then log (1.0 + theta) else 0.0)
    - (1.0 + theta) * List.sumBy (fst >> log) events
    - (1.0 / theta + float events.Length) * log (u ** -theta + v ** -theta - 1.0)

/// The second stage by brute force, over a grid of theta.
let private secondStage (us: float list) (vs: float list) =
    let marked (values: float list) (one: Member) =
        values |> List.mapi (fun i value -> value, one.Times.IsEvent i)

    let total theta =
        List.map2 (clayton theta) (marked us seven.First) (marked vs seven.Second)
        |> List.sum

    let best = [ 0.001..0.001..30.0 ] |> List.maxBy total
    best, total best

[<Fact>]
let ``two-stage Kaplan-Meier by hand`` () =
    // First member: S = 6/7, 4/7, 8/21 and 0 after times 1, 2, 4 and 6. Second: 6/7, 5/7, 3/7 and 0 after 1, 2, 3 and 6.
    // An event takes the middle of its step and a censored time the foot; then (7 S + ½)/8.
    let shrink = List.map (fun s -> (7.0 * s + 0.5) / 8.0)

    let theta, value =
        secondStage
            (shrink
                [
                    13.0 / 14.0
                    5.0 / 7.0
                    5.0 / 7.0
                    4.0 / 7.0
                    10.0 / 21.0
                    8.0 / 21.0
                    4.0 / 21.0
                ])
            (shrink
                [
                    11.0 / 14.0
                    13.0 / 14.0
                    4.0 / 7.0
                    4.0 / 7.0
                    3.0 / 7.0
                    3.0 / 14.0
                    3.0 / 7.0
                ])

    let fit = ok (Fit.run Settings.defaults Family.clayton seven)
    near 1e-3 theta (snd fit.Parameters.Head).Value
    near 1e-6 value fit.LogLikelihood

[<Fact>]
let ``two-stage and full exponential fits by hand`` () =
    // Five events in each member, over total times of 22 and 23.
    let survival (one: Member) scale =
        [ for t in one.Times.Left -> exp (-t / scale) ]

    let theta, value =
        secondStage (survival seven.First 4.4) (survival seven.Second 4.6)

    let staged =
        ok (Fit.run (using Margin.exponential Method.TwoStage) Family.clayton seven)

    near 1e-3 theta (snd staged.Parameters.Head).Value

    // The margins' densities at the events, whose times sum to 15 in each member.
    let margins (a: float) (b: float) =
        -5.0 * log a - 15.0 / a - 5.0 * log b - 15.0 / b

    near 1e-6 (value + margins 4.4 4.6) staged.LogLikelihood

    // The full fit is the second stage at its own scales, and no nearby scales do better.
    let full =
        ok (Fit.run (using Margin.exponential Method.MaximumLikelihood) Family.clayton seven)

    let a, b =
        (snd full.Margins[0].Parameters.Head).Value, (snd full.Margins[1].Parameters.Head).Value

    let profile a b =
        snd (secondStage (survival seven.First a) (survival seven.Second b))
        + margins a b

    near 1e-6 (profile a b) full.LogLikelihood

    Assert.True(
        [ 1.02, 1.0; 0.98, 1.0; 1.0, 1.02; 1.0, 0.98 ]
        |> List.forall (fun (x, y) -> profile (a * x) (b * y) < full.LogLikelihood)
    )

[<Fact>]
let ``a large fit gives the same bits on one thread as on two`` () =
    let pairs = simulate Family.clayton 0.4 12_000 0.25 1

    let on threads =
        let settings = using Margin.weibull Method.MaximumLikelihood

        ok (
            Fit.run
                { settings with
                    Settings.Execution.Threads = Some threads
                }
                Family.clayton
                pairs
        )

    let one, two = on 1, on 2

    Assert.Equal(
        (one.LogLikelihood, one.Tau.Value, one.Tau.StandardError),
        (two.LogLikelihood, two.Tau.Value, two.Tau.StandardError)
    )

    // The pairs' own terms are summed apart from the threads' parts.
    let solution = two.Model.Solution
    near 1e-10 (Array.sum (fst (Term.byUnit pairs.Count solution.Terms solution.Point [||]))) two.LogLikelihood

[<Theory; InlineData("exponential"); InlineData("weibull"); InlineData("spline")>]
let ``the cured may be followed until the survival of the others underflows`` (name: string) =
    let pairs =
        PlainClayton.draw
            { PlainClayton.scenario with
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
