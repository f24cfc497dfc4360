/// The built-in margins and tests obey the laws that a user's must, and the laws catch those that are wrong.
module Copula.Properties.OtherLaws

open Xunit
open FsCheck.FSharp
open Copula.Model
open Copula.Laws

let margins = [ for margin in Margin.all -> [| box margin.Name |] ]

let tests =
    [
        for test in Test.all do
            if test <> Test.Independence then
                [| box (Test.name test) |]
    ]

let private truth = ok (Copula.ofTau 0.4 [] Family.clayton)

[<Theory; MemberData(nameof margins)>]
let ``every margin obeys the laws`` name =
    obeys (MarginLaws.all (ok (Margin.ofName name)))

[<Theory; MemberData(nameof tests)>]
let ``every test obeys the laws that need no simulation`` name =
    obeys (
        StatisticLaws.ofTest (ok (Test.ofName name)) truth
        |> Array.filter (fun law -> law.Cases > 1)
    )

[<Fact>]
let ``a statistic of one's own obeys the laws`` () =
    let corner =
        Statistic.twoSided "corner" (fun sample ->
            let u, v, estimate = sample.EmpiricalCopula([| 0.8 |], [| 0.8 |])
            Ok(estimate[0] - Copula.cdf u[0] v[0] sample.CopulaOfRanks))

    obeys (StatisticLaws.all corner truth)

[<Fact>]
let ``a margin whose hazard starts above zero breaks a law`` () =
    let wrong =
        Margin.ofCumulativeHazard "wrong" [ Parameter.above "scale" 0.0 ] (fun p t -> (t - 0.2) ** 2.0 / p[0])

    Assert.NotEmpty(Law.check 1 (MarginLaws.all wrong))

[<Fact>]
let ``a statistic that reads the first row breaks a law`` () =
    let wrong = Statistic.upper "wrong" (fun sample -> Ok((fst sample.Ranks)[0]))
    Assert.Contains("order of the rows", Assert.Single(Law.check 1 [ (StatisticLaws.all wrong truth)[0] ]))

[<Fact>]
let ``a sample shrinks to a few small whole numbers`` () =
    let hasCensored (sample: Sample) =
        sample.Rows |> List.exists (fst >> _.IsEvent >> not)

    let rec smallest sample =
        Generators.censored.Shrinker sample
        |> Seq.tryFind hasCensored
        |> Option.fold (fun _ -> smallest) sample

    for sample in Gen.sampleWithSeed (FsCheck.Rnd 1UL) 10 5 Generators.censored.Generator do
        let rows = (smallest sample).Rows
        Assert.InRange(rows.Length, 4, 4)
        Assert.All(rows, fun (x, y) -> Assert.InRange(max x.At y.At, 1.0, 3.0))
