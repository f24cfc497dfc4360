/// The likelihood of intervals as they become narrow.
module Copula.Properties.Rectangles

open Xunit
open Copula.Model

let private fit pairs =
    ok (
        Fit.run
            { Settings.defaults with
                Margins = Some Margin.weibull
            }
            Family.clayton
            pairs
    )

[<Fact>]
let ``a shrinking interval tends to the exact-time fit`` () =
    let pairs = simulate Family.clayton 0.5 100 0.3 1
    let exact = fit pairs

    for width in [ 1e-2; 1e-4; 1e-6; 1e-8 ] do
        let widen (own: Times) =
            Times(own.Left, own.Right |> Array.map ((*) (1.0 + width)), None)

        let logWidths =
            pairs.Members
            |> Array.collect _.Times.Right
            |> Array.sumBy (fun time -> if time < infinity then log (width * time) else 0.0)

        let result =
            fit (pairs.WithTimes(widen pairs.First.Times, widen pairs.Second.Times))

        near (width + 1e-6) exact.Tau.Value result.Tau.Value
        near (2.0 * width + 1e-6) exact.LogLikelihood (result.LogLikelihood - logWidths)

[<Theory>]
[<InlineData(5.0, 1e-7)>]
[<InlineData(200.0, 1e-7)>]
[<InlineData(200.0, 1e-3)>]
[<InlineData(200.0, 1e-2)>]
[<InlineData(700.0, 0.5)>]
let ``a narrow rectangle far in the tail keeps its accuracy`` (start: float) (width: float) =
    // Unit exponential margins and theta = 2 have the density 3 exp(2s + 2t) (exp 2s + exp 2t − 1)^−2.5.
    // Simpson's rule integrates it, with exp(−start) taken out.
    let nodes =
        [
            for k in 0..40 -> width * float k / 40.0, (if k % 40 = 0 then 1.0 else float (2 + 2 * (k % 2))) / 120.0
        ]

    let mean =
        List.allPairs nodes nodes
        |> List.sumBy (fun ((s, a), (t, b)) ->
            let x, y = exp (2.0 * s), exp (2.0 * (t + 1.0))
            a * b * 3.0 * x * y * (x + y - exp (-2.0 * start)) ** -2.5)

    let times (from: float) =
        Times(Array.create 3 from, Array.create 3 (from + width), None)

    let pairs = Pairs.Of(ParallelDesign.rules.Scheme, times start, times (start + 1.0))

    let setup =
        Setup.prepare
            (Plan.make
                { Settings.defaults with
                    Margins = Some Margin.exponential
                }
                pairs)
            pairs

    let point =
        {
            Dense = [| 0.0; 0.0; 2.0 |]
            Jumps = [||]
        }

    let terms =
        PairTerms.ofMargins
            setup.Margins
            setup.Layout.Slots
            { point with Dense = [| 0.0; 0.0 |] }
            Orientation.Survival

    let logs = fst (Term.byUnit 3 (terms [||] Family.clayton) point [||])
    Assert.Equal(log mean + 2.0 * log width - start, logs[0], 1e-5)
