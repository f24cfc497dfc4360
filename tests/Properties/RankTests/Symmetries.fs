/// What a test must not depend on, and that every test serves every family that it applies to.
module Copula.Properties.Symmetries

open Xunit
open FsCheck
open Copula.Model
open Copula.Laws

let private quick =
    { Settings.defaults with
        Bootstrap = 9
        Execution =
            { Execution.defaults with
                Threads = Some 1
            }
    }

let private tied (censoring: float) : Arbitrary<Sample> = Generators.samples 35 45 censoring 15.0

let private results settings family pairs =
    (ok (Check.run settings [ family ] pairs)).Families.Head

let private sameStatistics tolerance (a: FamilyResult) (b: FamilyResult) =
    Assert.NotEmpty a.Tests
    List.iter2 (fun (x: TestResult) (y: TestResult) -> near tolerance x.Statistic y.Statistic) a.Tests b.Tests

[<Fact>]
let ``the order of the rows changes no statistic and no p-value`` () =
    for censoring, conventions in List.allPairs [ 0.0; 0.3 ] [ Conventions.Calibrated; Conventions.Published ] do
        holds 2 (tied censoring) (fun sample ->
            let run = results { quick with Conventions = conventions } Family.clayton

            let a, b = run sample.Pairs, run sample.Shuffled.Pairs

            sameStatistics 1e-6 a b
            Assert.Equal<float>(a.Tests |> List.map _.PValue, b.Tests |> List.map _.PValue))

[<Fact>]
let ``only the tests of Rosenblatt's transform depend on which member is first`` () =
    for censoring in [ 0.0; 0.3 ] do
        let run =
            results
                { quick with
                    Tests =
                        Some(
                            Test.all
                            |> List.filter (fun test -> not ((Test.description test).Contains "Rosenblatt"))
                        )
                }
                Family.clayton

        holds 4 (tied censoring) (fun sample -> sameStatistics 1e-6 (run sample.Pairs) (run sample.Swapped.Pairs))

[<Fact>]
let ``the cdf orientation of uncensored times is the survival orientation of their reverses`` () =
    holds 2 (tied 0.0) (fun sample ->
        sameStatistics
            1e-5
            (results
                { quick with
                    Orientation = Some Orientation.Cdf
                }
                Family.clayton
                sample.Pairs)
            (results quick Family.clayton (sample.Retimed(fun t -> 1000.0 - t)).Pairs))

let private ofRanks =
    [
        Test.FisherZ
        Test.Concordance
        Test.Kendall
        Test.EmpiricalCopula
        Test.Rosenblatt
    ]

[<Fact>]
let ``a user's generator gets the built-in one's statistics, even if its parameter runs the other way`` () =
    let gumbel (power: Formula) : Generator =
        {
            Phi = (fun u -> (-log u) ** power)
            Inverse = fun s -> exp -(s ** (1.0 / power))
        }

    let rising = Family.archimedean "rising" (Parameter.above "theta" 1.0) gumbel

    let falling =
        Family.archimedean "falling" (Parameter.between "theta" 0.05 1.0) (fun theta -> gumbel (1.0 / theta))

    for censoring, family in List.allPairs [ 0.0; 0.3 ] [ rising; falling ] do
        let run tested =
            results { quick with Tests = Some ofRanks } tested (simulate Family.gumbel 0.4 50 censoring 1)

        sameStatistics 1e-4 (run Family.gumbel) (run family)

[<Fact>]
let ``every family gets every rank test that applies to it, and no replicate fails`` () =
    for family, censoring in List.allPairs (Family.all |> List.filter _.Spec.HasDensity) [ 0.0; 0.4 ] do
        let result =
            results { quick with Tests = Some ofRanks } family (simulate Family.frank 0.25 60 censoring 1)

        let expected =
            [
                if family.IsArchimedean then
                    Test.FisherZ
                if family.IsArchimedean && family.Size = 1 then
                    Test.Concordance
                if family.IsArchimedean || (censoring = 0.0 && Family.isExtremeValue family) then
                    Test.Kendall
                Test.EmpiricalCopula
                if censoring = 0.0 then
                    Test.Rosenblatt
            ]

        Assert.Equal<Test>(expected, result.Tests |> List.map _.Test)
        Assert.All(result.Tests, fun test -> Assert.True(test.FailedReplicates = 0, String.concat " " test.Warnings))

[<Fact>]
let ``a grid too large to keep gives what a kept one would`` () =
    let pairs = simulate Family.clayton 0.7 1200 0.1 1
    let ranks = Ranks.ofPairs Orientation.Survival pairs
    Assert.True(ranks.Cells > 1e6)

    let estimate =
        ok (Concordance.estimate Settings.defaults Weighting.Unweighted Family.clayton pairs)

    near 1e-7 (ok (Nonparametric.tau TauEstimator.Oakes pairs)) (Copula.tau estimate)
    let time = ranks.First.Risk.EventTimes[600]
    near 1e-12 (KaplanMeier.at ranks.First time) (ok (Nonparametric.dabrowska [ time, 0.0 ] pairs)).Head

[<Fact>]
let ``the grouped jackknife of a mean is near its standard error, in any order of the rows`` () =
    let pairs = simulate Family.frank 0.3 600 0.0 1

    let jackknife (sample: Pairs) =
        Ranks.ofPairs Orientation.Survival sample
        |> Jackknife.standardError Execution.defaults (RandomStream(1L, 0L)) (fun ranks ->
            Vectors.mean ranks.First.Risk.Data.Left)

    let error, groups = jackknife pairs
    Assert.Equal(100, groups)
    // A standard error from 100 groups is itself uncertain by 7%.
    near
        0.25
        1.0
        (error * sqrt 600.0
         / MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation pairs.First.Times.Left)

    near 1e-12 error (fst (jackknife (pairs.Take [| 599..-1..0 |])))

[<Fact>]
let ``inverting tau stays consistent under heavy censoring, in any orientation, and the published tau is lower`` () =
    let tau conventions orientation family pairs =
        let settings =
            { quick with
                Method = Some Method.TauInversion
                Conventions = conventions
                Orientation = Some orientation
            }

        orientation.Sign
        * Measures.tau family (Fit.solve family (Setup.prepare (Plan.make settings pairs) pairs)).Theta

    // Frank's and Plackett's copulas are their own reflections, so one sample suits every orientation.
    for family, orientation in
        [
            Family.gumbel, Orientation.Survival
            Family.frank, Orientation.CdfSurvival
            Family.plackett, Orientation.Cdf
        ] do
        let samples = [ for seed in 1..6 -> simulate family 0.5 300 0.6 seed ]

        let mean conventions =
            samples |> List.averageBy (tau conventions orientation family)

        near 0.04 0.5 (mean Conventions.Calibrated)
        Assert.True(mean Conventions.Published < mean Conventions.Calibrated)
