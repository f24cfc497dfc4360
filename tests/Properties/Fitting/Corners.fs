/// Tau in a corner of the plane, what follow-up shows of a margin, and Kendall's distribution under ties.
module Copula.Properties.Corners

open Xunit
open Copula.Model

/// Below (a, b), Clayton's copula is itself, and Frank's is Frank's at θ C(a, b).
[<Theory; InlineData(1.0, 1.0); InlineData(0.7, 0.2); InlineData(0.05, 1.0)>]
let ``tau in the lower corner has its closed form`` (a: float) (b: float) =
    let latest family theta =
        CornerTau.tau family [| theta |] Orientation.Survival (CornerTau.Kept.Latest a) (CornerTau.Kept.Latest b)

    let frank theta =
        ok (Copula.create [ theta ] Family.frank)

    near 1e-5 0.6 (latest Family.clayton 3.0)

    for theta in [ -4.0; 9.0 ] do
        near 1e-5 (Copula.tau (frank (theta * Copula.cdf a b (frank theta)))) (latest Family.frank theta)

[<Fact>]
let ``tau in any corner is that of the pairs drawn there`` () =
    for orientation in Orientation.All do
        let copula = ok (Copula.ofTau 0.6 [] Family.gumbel)

        let pairs =
            ok (
                Simulation.run
                    { Simulation.defaults with
                        Pairs = 20_000
                        Orientation = Some orientation
                    }
                    1L
                    copula
            )

        let x, y = pairs.First.Times.Left, pairs.Second.Times.Left

        let rows =
            [| 0 .. pairs.Count - 1 |]
            |> Array.filter (fun i -> exp -x[i] > 0.3 && exp -y[i] < 0.8)

        let seen, error =
            KendallTau.uncensored (Vectors.gather rows x) (Vectors.gather rows y)

        CornerTau.tau Family.gumbel copula.Theta orientation (CornerTau.Kept.Earliest 0.7) (CornerTau.Kept.Latest 0.8)
        |> near (3.5 * error) seen

let private entering first last =
    let scenario =
        { Simulation.defaults with
            Pairs = 300
            Censoring = 0.3
            FirstEntry = first
            Entry = Some last
        }

    Copula.ofTau 0.4 [] Family.clayton
    |> Result.bind (Simulation.run scenario 1L)
    |> Result.bind (
        Fit.run
            { Settings.defaults with
                Margins = Some Margin.exponential
            }
            Family.clayton
    )
    |> ok

[<Fact>]
let ``late entry is warned of, with the share of the margin before it`` () =
    let fit = entering 0.5 1.0

    let scale, times =
        (snd fit.Margins.Head.Parameters.Head).Value, fit.Pairs.First.Times

    let fifth, followed =
        (Array.sort times.Entry.Value)[4], (FollowUpSpan.ofSolution fit.Model.Solution)[0]

    near 1e-10 (1.0 - exp (-fifth / scale)) followed.BeforeEntry
    near 1e-10 (exp (-fifth / scale) - exp (-Array.max times.Left / scale)) followed.Within
    Assert.Contains("before entry", Assert.Single fit.Warnings)
    Assert.Contains("leans on the form", Assert.Single (entering 0.0 1.0).Warnings)
    Assert.Empty (entering 0.0 0.05).Warnings

[<Fact>]
let ``Clayton's tau at entry is its tau, with the same error`` () =
    let fit = entering 0.5 1.0

    near 1e-5 fit.Tau.Value fit.TauAtEntry.Value.Value
    near 1e-4 fit.Tau.StandardError.Value fit.TauAtEntry.Value.StandardError.Value

/// Independent times have K(v) = v − v log v however they are rounded. To count ties as earlier is off by 0.2 here.
[<Theory; InlineData(false); InlineData(true)>]
let ``Kendall's distribution is not moved by ties`` (isCensored: bool) =
    let cells =
        Array.allPairs [| 1.0 .. 5.0 |] [| 1.0 .. 5.0 |]
        |> Array.collect (Array.create 20)

    let side (times: float[]) = times, Array.create times.Length true

    // One more pair, censored before any event, takes the estimate through Dabrowska's.
    let extend (times: float[], events: bool[]) =
        if isCensored then
            Array.append times [| 0.5 |], Array.append events [| false |]
        else
            times, events

    let pairs =
        ok (Pairs.ofArrays Parallel (extend (side (Array.map fst cells))) (extend (side (Array.map snd cells))))

    let curve =
        KendallProcess.curve (Joint(Ranks.ofPairs Orientation.Survival pairs, false))

    for v, k in Array.zip curve.V curve.K |> Array.filter (fun (v, _) -> v > 0.05) do
        near 0.012 (v - v * log v) k

[<Fact>]
let ``a root finder that meets NaN finds no root`` () =
    Assert.Equal(None, Roots.between -1.0 1.0 (fun x -> if abs x < 0.9 then nan else x))
    near 1e-12 0.5 (Roots.between 0.0 1.0 (fun x -> log (2.0 * x))).Value
