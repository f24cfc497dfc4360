/// What predictions must satisfy whatever the family, and a saved fit of a user's own family.
module Copula.Properties.Predicting

open Xunit
open FsCheck
open Copula.Model

let private predict points saved =
    (saved
     |> Prediction.run
         { PredictionOptions.defaults with
             At = points
         }
     |> ok)
        .Predictions

let private savedFits =
    lazy
        (let pairs = simulate Family.frank 0.25 150 0.2 5

         [|
             for k, family in List.indexed (Family.all |> List.filter _.Spec.HasDensity) do
                 let settings =
                     { Settings.defaults with
                         Margins = Some [ Margin.weibull; Margin.logNormal; Margin.gompertz ].[k % 3]
                         Orientation = Some(if k % 2 = 0 then Orientation.Survival else Orientation.Cdf)
                     }

                 Fit.run settings family pairs
                 |> ok
                 |> SavedFit.ofFit
                 |> SavedFit.toJson
                 |> SavedFit.ofJson []
                 |> ok
         |])

[<Seeded>]
let ``the probabilities of every family obey the laws of probability`` (DoNotSize(a: byte)) (DoNotSize(b: byte)) =
    let time1, time2 = 0.05 + float a / 100.0, 0.05 + float b / 100.0

    for saved in savedFits.Value do
        let predictions =
            predict [ time1, time2; time1 - 1e-5, time2; time1 + 1e-5, time2 ] saved

        let at point probability =
            (predictions
             |> List.filter (fun one -> one.Probability = probability)
             |> List.item point)
                .Value.Value.Value

        let p, first = at 0, at 0 Probability.First
        near 1e-9 (p Probability.Joint) (first * p Probability.SecondGivenFirstAfter)
        near 1e-9 (p Probability.Joint) (p Probability.Second * p Probability.FirstGivenSecondAfter)
        near 1e-9 (p Probability.Second) (p Probability.Joint + (1.0 - first) * p Probability.SecondGivenFirstBy)

        near
            1e-9
            first
            (p Probability.Joint
             + (1.0 - p Probability.Second) * p Probability.FirstGivenSecondBy)

        near
            1e-5
            ((at 1 Probability.Joint - at 2 Probability.Joint)
             / (at 1 Probability.First - at 2 Probability.First))
            (p Probability.SecondGivenFirstAt)

        for estimate in predictions |> List.map _.Value.Value |> List.filter _.Lower.IsSome do
            Assert.InRange(estimate.Value, estimate.Lower.Value, estimate.Upper.Value)

[<Fact>]
let ``times far outside the data give every family's margins as the joint survival`` () =
    for saved in savedFits.Value do
        match
            predict [ 1e-300, 1.0; 1e300, 1.0 ] saved
            |> List.take 6
            |> List.map _.Value.Value.Value
        with
        | [ _; late; second; _; atStart; atEnd ] ->
            near 1e-9 second atStart
            Assert.InRange(atEnd, 0.0, late + 1e-12)
        | other -> Assert.Fail $"{other}"

[<Fact>]
let ``a saved fit of one's own family opens with that family and no other`` () =
    let define (power: float) =
        Family.archimedean "clayton" (Parameter.above "theta" 0.1) (fun theta ->
            {
                Phi = fun u -> (u ** -theta - 1.0) ** power
                Inverse = fun s -> (1.0 + s ** (1.0 / power)) ** (-1.0 / theta)
            })

    let mine = define 1.2

    let live =
        simulate Family.clayton 0.5 80 0.2 1
        |> Fit.run Settings.defaults mine
        |> ok
        |> SavedFit.ofFit

    let json = SavedFit.toJson live

    let refusal families =
        match SavedFit.ofJson families json with
        | Ok _ -> ""
        | Error problem -> problem.Message

    Assert.Equal<Prediction list>(predict [] live, SavedFit.ofJson [ mine ] json |> ok |> predict [])
    Assert.Contains("SavedFit.ofJson [ family ]", refusal [])
    Assert.Contains("is not the one that was fitted", refusal [ define 1.3 ])
    Assert.Contains("is not the one that was fitted", refusal [ Family.clayton ])
