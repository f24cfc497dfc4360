/// Intervals beside a profile likelihood that is written out from its definition.
module Copula.Properties.ProfileIntervals

open Xunit
open Copula.Model
open Copula.Properties.PlainClayton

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
