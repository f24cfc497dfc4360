/// The search, the headline and the words of a check.
module Copula.Properties.Searching

open Xunit
open Copula.Model

let private quick =
    { Settings.defaults with
        Bootstrap = 39
        Tests = Some [ Test.Embedding; ok (Test.ofName "rival") ]
    }

let private draw (scenario: Scenario) name tau (seed: int) =
    Family.ofName name
    |> Result.bind (Copula.ofTau tau [])
    |> Result.bind (Simulation.run scenario (int64 seed))
    |> ok

let private censored n =
    { Simulation.defaults with
        Pairs = n
        Censoring = 0.3
    }

let private words (check: CheckResult) = String.concat " " check.Verdict

let private holds truth (estimate: Estimate) =
    Assert.InRange(truth, estimate.Lower.Value, estimate.Upper.Value)

[<Theory>]
[<InlineData("gumbel", 0.4, "frank clayton clayton:cdf gumbel:cdf")>]
[<InlineData("clayton:survival-cdf", 0.4, "frank gumbel:survival-cdf gumbel:cdf-survival clayton:cdf-survival")>]
let ``the rival statistic is twice the best rival's gain in plain fits`` name tau (rivals: string) =
    let pairs = draw (censored 150) name tau 1

    let value name =
        (ok (Fit.run Settings.defaults (ok (Family.ofName name)) pairs)).LogLikelihood

    let test =
        ok (Test.run { quick with Bootstrap = 1 } (ok (Test.ofName "rival")) (ok (Family.ofName name)) pairs)

    near 1e-4 (2.0 * (Array.max (Array.map value (rivals.Split ' ')) - value name)) test.Statistic

[<Theory>]
[<InlineData("gumbel:survival-cdf", -0.5)>]
[<InlineData("clayton:cdf-survival", -0.5)>]
let ``the search finds the sign and the turn`` name truth =
    let check = ok (Check.search quick (draw (censored 600) name 0.5 1))

    Assert.Contains(name, check.Answer.Plausible |> List.map _.Name)
    Assert.InRange(check.Answer.Tau.Value, truth - 0.08, truth + 0.08)
    Assert.Contains("negative", words check)
    Assert.All(Family.usual, fun family -> Assert.Contains(family, check.Families |> List.map _.Fit.Family))

[<Fact>]
let ``an orientation that is given is the only one searched`` () =
    let check =
        ok (
            Check.search
                { quick with
                    Orientation = Some Orientation.Cdf
                    Tests = Some []
                }
                (draw (censored 100) "frank" 0.4 1)
        )

    Assert.True(check.Search.Length > 4)
    Assert.All(check.Search, fun searched -> Assert.True searched.Family.Orientation.IsNone)

[<Seeded(MaxTest = 4)>]
let ``the headline holds the best family's interval and each plausible estimate`` (seed: int) =
    let check =
        ok (Check.search { quick with Tests = Some [] } (draw (censored 60) "frank" 0.3 seed))

    let best = check.Best.Value.Fit

    Assert.Equal(best.Tau.Value, check.Answer.Tau.Value)

    for tau in
        [ best.Tau.Lower.Value; best.Tau.Upper.Value ]
        @ [
            for searched in check.Search do
                if List.contains searched.Family check.Answer.Plausible then
                    searched.Tau
        ] do
        Assert.InRange(tau, check.Answer.Tau.Lower.Value - 1e-9, check.Answer.Tau.Upper.Value + 1e-9)

[<Fact>]
let ``a family stuck at independence gives neither the headline nor a clean bill`` () =
    let check =
        ok (
            Check.run
                { quick with
                    Tests = Some [ Test.Embedding ]
                }
                [ Family.joe ]
                (draw (censored 200) "frank" -0.6 1)
        )

    Assert.True check.Best.IsNone
    Assert.InRange(check.Answer.Tau.Value, -0.7, -0.5)
    Assert.DoesNotContain("absent", words check)
    Assert.DoesNotContain("no misfit", words check)

[<Fact>]
let ``too few replicates to reject are said`` () =
    let check =
        ok (Check.run { quick with Bootstrap = 9 } [ Family.frank ] (draw (censored 200) "frank" 0.4 1))

    Assert.Contains("9 replicates are too few", words check)

[<Fact>]
let ``with rare events tau is an extrapolation, and the risk ratio is that of the two-by-two table`` () =
    let whole =
        draw
            { Simulation.defaults with
                Pairs = 20_000
            }
            "clayton"
            0.6
            1

    let cut (one: Member) =
        one.Times.Left |> Array.map (min 0.1), one.Times.Left |> Array.map (fun time -> time <= 0.1)

    let pairs = ok (Pairs.ofArrays Parallel (cut whole.First) (cut whole.Second))

    let check =
        ok (Check.run { quick with Tests = Some [] } [ Family.clayton; Family.frank ] pairs)

    let window = check.Answer.Window.Value

    let risk hadFirst =
        Array.zip whole.First.Times.Left whole.Second.Times.Left
        |> Array.filter (fun (first, _) -> (first <= window.FirstBy) = hadFirst)
        |> Array.averageBy (fun (_, second) -> if second <= window.SecondBy then 1.0 else 0.0)

    Assert.True check.Answer.Extrapolated
    near 0.03 (risk true / risk false) check.Answer.WithinFollowUp.Value.Value
    holds (risk true / risk false) check.Answer.WithinFollowUp.Value
    Assert.StartsWith("Within follow-up", words check)

[<Fact>]
let ``a margin that does not fit is found, and the answer comes from splines`` () =
    let scenario =
        { censored 300 with
            Margins = ok (TrueMargin.create [ 4.0; 1.0 ] Margin.weibull)
        }

    let pairs = draw scenario "frank" 0.3 1

    let check margin =
        ok (
            Check.run
                { quick with
                    Margins = Some margin
                    Tests = Some []
                }
                [ Family.frank ]
                pairs
        )

    let alone margin =
        (ok (Fit.run { quick with Margins = Some margin } Family.independence pairs)).LogLikelihood

    let wrong = check Margin.exponential

    near
        1e-6
        (2.0 * (alone (Margin.splineWith 3) - alone Margin.exponential))
        (wrong.MarginTests |> List.sumBy _.Statistic)

    Assert.All(wrong.MarginTests, fun test -> Assert.Equal(1.0 / 40.0, test.PValue))
    Assert.True(wrong.Families.Head.Fit.Tau.Value > 0.5)
    near 0.08 0.3 wrong.Answer.Tau.Value
    Assert.Contains("exponential margin does not fit", words wrong)
    Assert.Empty (check Margin.spline).MarginTests

[<Fact>]
let ``a large censored sample with a covariate keeps its rank tests, and they see a misfit`` () =
    let pairs = draw { censored 3000 with Effect = Some 1.0 } "gumbel" 0.5 1

    let family =
        (ok (
            Check.run
                { Settings.defaults with
                    Bootstrap = 39
                }
                [ Family.clayton ]
                pairs
        ))
            .Families.Head

    Assert.Equal<Test list>([ Test.Rosenblatt ], List.map fst family.LeftOut)

    for test in family.Tests |> List.filter (fun result -> result.Test <> Test.InformationRatio) do
        Assert.True(test.PValue <= 0.05, Test.name test.Test)

[<Seeded(MaxTest = 10)>]
let ``grouping at quantiles keeps the order and the statuses`` (seed: int) =
    let times = (draw (censored 500) "frank" 0.2 seed).First.Times
    let grouped = QuantileGrid.group (RiskSets.ofTimes times)
    let events = times.Order |> Array.filter times.IsEvent

    Assert.Equal<int[]>(events, times.Order |> Array.filter grouped.IsEvent)
    Assert.Equal<float[]>(Array.sort (Vectors.gather events grouped.Left), Vectors.gather events grouped.Left)
    Assert.InRange((RiskSets.ofTimes grouped).Count, QuantileGrid.size / 2, QuantileGrid.size)

[<Fact>]
let ``a statistic cannot borrow the name of another`` () =
    let impostor = Statistic.upper "kendall" (fun _ -> Ok 1.0)

    match Test.runWith quick impostor Family.frank seven with
    | Error problem -> Assert.Contains("kendall", problem.Message)
    | Ok _ -> Assert.Fail "Two tests shared a name."
