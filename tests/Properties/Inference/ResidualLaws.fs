/// Residuals, against their formulas and the distributions that they have under the model.
module Copula.Properties.ResidualLaws

open Xunit
open Copula.Model

let private column (name: string) (rows: Deedle.Frame<'Row, string>) =
    Array.ofSeq (rows.GetColumn<float> name).ValuesAll

let private exponential =
    { Settings.defaults with
        Margins = Some Margin.exponential
    }

[<Fact>]
let ``Clayton's residuals are their closed forms`` () =
    let pairs = simulate Family.clayton 0.5 50 0.3 1
    let fit, data = Fit.run exponential Family.clayton pairs |> ok, Pairs.toFrame pairs
    let theta = (snd fit.Parameters.Head).Value

    let hazards m =
        column $"time{m + 1}" data
        |> Array.map (fun t -> t / (snd fit.Margins[m].Parameters.Head).Value)

    let rosenblatt, wang = Residuals.rosenblatt fit |> ok, Residuals.wang 1L fit |> ok
    Array.iter2 (near 1e-9) (hazards 1) (column "time2" (Residuals.coxSnell fit |> ok))

    for i in 0..49 do
        let at name rows = (column name rows)[i]
        let s1, s2 = exp -(hazards 0).[i], exp -(hazards 1).[i]
        let joint = (s1 ** -theta + s2 ** -theta - 1.0) ** (-1.0 / theta)
        near 1e-9 (1.0 - s1) (at "u1" rosenblatt)
        near 1e-9 (1.0 - (joint / s1) ** (1.0 + theta * at "status1" data)) (at "u2" rosenblatt)

        if at "imputed" wang = 0.0 then
            near 1e-9 joint (at "v" wang)
            near 1e-9 ((s1 ** -theta - 1.0) / (joint ** -theta - 1.0)) (at "u" wang)
        else
            Assert.True(at "v" wang <= joint)

/// The mean hazard for each event is 1 if these are censored uniform numbers. Its error is one over √events.
let private requireUniform (values: float[]) (events: float[]) =
    let kept = Array.zip values events |> Array.filter (fst >> System.Double.IsFinite)
    let count = Array.sumBy snd kept
    near (3.5 / sqrt count) 1.0 (Array.sumBy (fun (u, _) -> -log(1.0 - u)) kept / count)

[<Theory>]
[<InlineData(false)>]
[<InlineData(true)>]
let ``Rosenblatt's second number is uniform whatever the first`` (isSequential: bool) =
    let scenario =
        { Simulation.defaults with
            Pairs = 4000
            Censoring = 0.3
            Design = (if isSequential then Sequential else Parallel)
        }

    let pairs =
        Copula.ofTau 0.5 [] Family.gumbel
        |> Result.bind (Simulation.run scenario 2L)
        |> ok

    let rows =
        Fit.run exponential Family.gumbel pairs
        |> Result.bind Residuals.rosenblatt
        |> ok

    for isEarly in [ true; false ] do
        let half =
            Array.map2
                (fun first second -> if (first < 0.4) = isEarly then second else nan)
                (column "u1" rows)
                (column "u2" rows)

        requireUniform half (column "status2" rows)

[<Fact>]
let ``Wang's imputed u is uniform and unrelated to v, whose mean gives tau`` () =
    let fit =
        simulate Family.gumbel 0.5 4000 0.4 3
        |> Fit.run Settings.defaults Family.gumbel
        |> ok

    let rows = Residuals.wang 1L fit |> ok
    let u, v = column "u" rows, column "v" rows
    requireUniform u (Array.create u.Length 1.0)
    near 0.055 0.0 (MathNet.Numerics.Statistics.Correlation.Pearson(u |> Array.map (fun x -> abs (x - 0.5)), v))
    near 0.05 0.5 (4.0 * Array.average v - 1.0)
