/// How the tests and estimates of dependent censoring treat ties, and when a test may skip its bootstrap.
module Copula.Properties.TiesAndReferences

open Xunit
open Copula.Model

let private draw patients dropout =
    Copula.create [] Family.independence
    |> Result.bind (
        Patients.simulate
            { DropoutScenario.defaults with
                Patients = patients
                Dropout = dropout
            }
            1L
    )
    |> ok

let private testWith bootstrap alternative patients =
    Censoring.test
        { CensoringOptions.defaults with
            Bootstrap = bootstrap
            Alternative = alternative
        }
        patients
    |> ok

// Whatever the order within a tie, the patients in it see the same values of π̂ between them.
[<Fact>]
let ``tied events are tested as if they had come one at a time`` () =
    let times = [| 1.0; 1.0; 1.0; 2.0; 3.0; 3.0; 4.0; 5.0; 6.0; 6.0; 6.0; 6.0 |]

    let outcomes =
        times
        |> Array.map (fun time ->
            if time = 2.0 || time = 5.0 then
                PatientOutcome.Dropout
            else
                PatientOutcome.Event)

    let tested times =
        let tests =
            Patients.ofArrays times outcomes |> ok |> testWith 0 Alternative.TwoSided

        [
            for scores in [ tests.Clayton; tests.Amh ] -> scores.Semiparametric.Value.TestedStatistic
        ]

    List.iter2 (near 1e-6) (tested (times |> Array.mapi (fun i time -> time + 1e-10 * float i))) (tested times)

// ψ(u) = −u φ′(u), up to a factor. With 30 patients every place in a tie is taken, and with 5,000 runs of them.
[<Theory; InlineData(30, 1e-10); InlineData(5000, 1e-4)>]
let ``the pseudo-likelihood takes the mean of log psi over a tie`` (n: int) (tolerance: float) =
    let drawn = draw n 0.3
    let times = drawn.Times |> Array.map (fun time -> ceil (3.0 * time))
    let timeline = Timeline.Of(times, drawn.Outcomes)

    for family, psi in
        [
            Family.clayton, (fun u -> u ** -2.0)
            Family.frank, (fun u -> u / (exp (2.0 * u) - 1.0))
            Family.gumbel, (fun u -> max (0.5 / float n) -(log u))
        ] do
        let count passes =
            times |> Array.filter passes |> Array.length

        let gain (time: float, outcome: PatientOutcome) =
            let atRisk = count (fun other -> other >= time)

            let logPsi earlier =
                log (psi (float (atRisk - earlier) / float n))

            if outcome.IsEvent then
                logPsi 0 - (Array.init (count ((=) time)) logPsi |> Array.average)
            else
                0.0

        let plain =
            Array.zip times drawn.Outcomes
            |> Array.countBy id
            |> Array.sumBy (fun (key, size) -> float size * gain key)

        let value spreadsTies =
            DropoutLikelihood.semiparametric spreadsTies family timeline [| 0.2; 1.2; 0.0; 0.0; 2.0 |]
            |> Array.head

        near tolerance (plain / float n) ((value true - value false) / float n)

// With no censoring π̂ has the binomial variance π(1 − π)/n, and log π̂ has that over π².
[<Fact>]
let ``the noise in a score is the binomial variance of the share that remains`` () =
    let patients = draw 40 0.3

    let shares =
        [
            for time, outcome in Array.zip patients.Times patients.Outcomes do
                if outcome.IsEvent then
                    patients.Times
                    |> Array.averageBy (fun other -> if other >= time then 1.0 else 0.0)
        ]

    let noise = Scores.noise patients.Timeline
    near 1e-12 (shares |> List.sumBy (fun pi -> (1.0 - pi) / pi / 40.0)) noise[0]
    near 1e-12 (shares |> List.sumBy (fun pi -> (1.0 - pi) * pi / 40.0)) noise[1]

// At 1% dropout the semiparametric statistics have means of 0.6 and 1.2 here, and at 40% of less than 0.1.
[<Theory; InlineData(0.01, true, true); InlineData(0.05, false, true); InlineData(0.4, false, false)>]
let ``a large sample skips the bootstrap only if dropouts are many``
    (dropout: float)
    (parametric: bool)
    (semiparametric: bool)
    =
    let patients = draw 50_001 dropout
    let tests = testWith 1 Alternative.Positive patients

    for scores in [ tests.Clayton; tests.Amh ] do
        Assert.Equal(parametric, scores.Parametric.Value.Reference.IsBootstrap)
        Assert.Equal(semiparametric, scores.Semiparametric.Value.Reference.IsBootstrap)

    let warnings = (testWith 0 Alternative.TwoSided patients).Warnings
    Assert.Equal(semiparametric, warnings |> List.exists _.StartsWith("Without a bootstrap"))
