module Copula.Properties.WarpSpeedTests

open Xunit
open Copula.Model
open MathNet.Numerics.Statistics

let private normals (shift: float) (count: int) (random: RandomStream) =
    random.Uniforms count |> Array.map (fun u -> shift + Special.normalQuantile u)

let private rate (ranked: WarpSpeed.Ranked) =
    ranked.OfSamples |> Array.averageBy (fun p -> if p <= 0.05 then 1.0 else 0.0)

[<Fact>]
let ``P-values count the replicates that are as extreme, and skip those that failed`` () =
    let observed, replicates =
        [| 9.0; 2.0; nan; 0.0; 3.5; 0.5 |], [| 1.0; 2.0; 3.0; 4.0; nan; 0.0 |]

    Assert.Equal<float>([| 0.2; 0.8; nan; 1.0; 0.4; 1.0 |], (WarpSpeed.rank Upper observed replicates).OfSamples)
    Assert.Equal<float>([| 0.4; 1.0; nan; 0.8; 0.8; 0.8 |], (WarpSpeed.rank Both observed replicates).OfSamples)

[<Theory>]
[<InlineData(false, 0.0, 0.05)>]
[<InlineData(false, 1.645, 0.5)>]
[<InlineData(true, 0.0, 0.05)>]
[<InlineData(true, -1.96, 0.5)>]
[<Trait("Speed", "Slow")>]
let ``The rate is a normal test's power, and its error is its spread over studies`` isTwoSided shift power =
    let studies =
        Array.init 300 (fun i ->
            let random = RandomStream(1L, int64 i)
            WarpSpeed.rank (if isTwoSided then Both else Upper) (normals shift 2000 random) (normals 0.0 2000 random))

    let rates = Array.map rate studies
    near (0.03 * power) power (Array.average rates)

    near
        0.13
        1.0
        (Array.averageBy (WarpSpeed.standardError 0.05) studies
         / ArrayStatistics.StandardDeviation rates)

[<Fact>]
let ``The verdict has the size and power of its sum of weighted p-values`` () =
    // Independent normal tests. The powers are from integrating Pr(7/√p + 4/√q > c), with c = 44.75 for a size of 5%.
    let random = RandomStream(1L, 0L)

    let verdict (embedding: float) (kendall: float) =
        [
            for test, shift in [ Test.Embedding, embedding; Test.Kendall, kendall ] ->
                (TestCatalogue.procedureOf test).Weight, WarpSpeed.rank Upper (normals shift 20000 random) (normals 0.0 20000 random)
        ]
        |> WarpSpeed.combine
        |> rate

    near 0.008 0.05 (verdict 0.0 0.0)
    near 0.03 0.582 (verdict 2.0 0.0)
    near 0.03 0.804 (verdict 0.0 3.0)

[<Seeded>]
let ``A sample's outcome does not depend on the part that holds it`` (seed: int64) =
    let cell =
        { Study.cell { Simulation.defaults with Pairs = 30 } (ok (Copula.ofTau 0.5 [] Family.frank)) with
            WarpSpeed = true
            StudyCell.Settings = { Settings.defaults with Seed = seed }
        }

    let last (first: int) =
        [
            for name, column in (ok (Study.outcomes first (3 - first) cell)).Columns do
                match column with
                | Numbers numbers when not (System.Double.IsNaN(Array.last numbers)) -> name, Array.last numbers
                | _ -> ()
        ]

    Assert.Equal<string * float>(last 0, last 2)

[<Fact>]
let ``A frame has a row for each cell`` () =
    let cells =
        [
            for tau in [ 0.3; 0.6 ] ->
                { Study.cell Simulation.defaults (ok (Copula.ofTau tau [] Family.joe)) with
                    WarpSpeed = true
                    Samples = 20
                }
        ]

    let frame = Study.toFrame (ok (Study.run cells))
    Array.iter2 (near 1e-6) [| 0.3; 0.6 |] (Array.ofSeq (frame.GetColumn<float> "tau").Values)
    Assert.Contains("embedding", frame.ColumnKeys)
