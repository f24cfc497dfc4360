/// Dependent censoring, against its definitions.
module Copula.Properties.Dropout

open Xunit
open FsCheck
open Copula.Model
open Copula.Laws

let private quick =
    { CensoringOptions.defaults with
        Bootstrap = 0
    }

let private draw family tau patients (seed: int) =
    Copula.ofTau tau [] family
    |> Result.bind (
        Patients.simulate
            { DropoutScenario.defaults with
                Patients = patients
                Censoring = 0.15
                EventShape = 1.4
                DropoutShape = 0.9
            }
            (int64 seed)
    )
    |> ok

/// Some sixty patients, of whom many are tied.
let private tied: Arbitrary<Sample> = Generators.samples 50 70 0.2 15.0

let private untied: Arbitrary<Sample> = Generators.samples 40 60 0.2 1e5

/// A pair's first time is a patient's event, and its second the dropout. The earlier one is seen.
let private patientsOf (sample: Sample) : Patients =
    let seen (event: Time, dropout: Time) : float * PatientOutcome =
        if event.IsEvent && event.At <= dropout.At then
            event.At, PatientOutcome.Event
        elif dropout.IsEvent && dropout.At <= event.At then
            dropout.At, PatientOutcome.Dropout
        else
            min event.At dropout.At, PatientOutcome.Administrative

    sample.Rows
    |> List.map seen
    |> Array.ofList
    |> Array.unzip
    ||> Patients.ofArrays
    |> ok

let private archimedean =
    [
        for family in Family.all do
            if family.IsArchimedean && family.Size > 0 then
                family
                |> Copula.create (family.Parameters |> List.map (Parameter.spread >> List.head))
                |> ok
    ]

let private modelOf copula : DropoutModel =
    {
        Copula = copula
        Event = { Shape = 1.3; Scale = 1.1 }
        Dropout = { Shape = 0.8; Scale = 2.0 }
    }

let private survival (margin: Weibull) time =
    exp -((time / margin.Scale) ** margin.Shape)

let private joint (model: DropoutModel) t u =
    Copula.cdf (survival model.Event t) (survival model.Dropout u) model.Copula

/// Minus the slope of f at a positive x.
let private fall (f: float -> float) x =
    (f (x * 0.9999) - f (x * 1.0001)) / (x * 0.0002)

[<Fact>]
let ``each score is the numerical derivative of its likelihood`` () =
    for samples, hasShape in List.allPairs [ tied; untied ] [ false; true ] do
        holds 6 samples (fun sample ->
            let patients = patientsOf sample
            let margins = if hasShape then Margin.weibull else Margin.exponential
            let tests = Censoring.test { quick with Margins = margins } patients |> ok

            let fit counts =
                (Scores.fitMargin hasShape counts patients.Timeline).Value

            // Near independence Frank's θ is twice Ali-Mikhail-Haq's.
            for family, scores, ratio in
                [
                    Family.clayton, tests.Clayton, 1.0
                    Family.amh, tests.Amh, 1.0
                    Family.frank, tests.Amh, 2.0
                ] do
                for likelihood, test in
                    [
                        DropoutModel.logLikelihood, scores.Parametric
                        DropoutModel.pseudoLogLikelihood, scores.Semiparametric
                    ] do
                    let at theta =
                        let model: DropoutModel =
                            {
                                Copula = Copula.create [ theta ] family |> ok
                                Event = fit patients.Timeline.Events
                                Dropout = fit patients.Timeline.Dropouts
                            }

                        likelihood model patients |> ok

                    near 2e-6 test.Value.Score (ratio * (4.0 * at 1e-5 - 3.0 * at 0.0 - at 2e-5) / 2e-5))

[<Fact>]
let ``a crude hazard is the fall of the joint survival function on the diagonal`` () =
    for model in List.map modelOf archimedean do
        for hazards in DropoutModel.hazards [ 0.1; 0.7; 2.0 ] model |> ok do
            let t = hazards.Time
            near 1e-9 (joint model t t) hazards.Remaining
            near 1e-6 (fall (survival model.Event) t / survival model.Event t) hazards.NetEvent
            near 1e-6 (fall (fun x -> joint model x t) t / joint model t t) hazards.CrudeEvent
            near 1e-6 (fall (joint model t) t / joint model t t) hazards.CrudeDropout

[<Fact>]
let ``the likelihood is the product of the patients' densities`` () =
    let patients = draw Family.gumbel 0.3 25 1

    for model in List.map modelOf archimedean do
        let density t outcome =
            match outcome with
            | PatientOutcome.Event -> fall (fun x -> joint model x t) t
            | PatientOutcome.Dropout -> fall (joint model t) t
            | PatientOutcome.Administrative -> joint model t t

        let plain = Array.map2 density patients.Times patients.Outcomes |> Array.sumBy log
        near 1e-6 plain (DropoutModel.logLikelihood model patients |> ok)

[<Fact>]
let ``at tau 0 the curve is Kaplan-Meier`` () =
    for family in [ Family.clayton; Family.frank; Family.gumbel; Family.joe; Family.amh ] do
        holds 5 tied (fun sample ->
            let patients = patientsOf sample
            let settings = { quick with Family = family }

            let curves, _ =
                CopulaGraphic.run settings [ 0.0 ] (Resampled(settings, patients.Timeline))

            let count passes =
                Array.zip patients.Times patients.Outcomes
                |> Array.filter passes
                |> Array.length
                |> float

            let factor t =
                1.0
                - count (fun (time, outcome) -> time = t && outcome.IsEvent)
                  / count (fun (time, _) -> time >= t)

            let plain =
                curves.Times |> List.scan (fun product t -> product * factor t) 1.0 |> List.tail

            List.iter2 (near 1e-10) plain curves.Curves.Head.Survival
            List.iter2 (near 1e-10) plain curves.KaplanMeier.Survival)

[<Fact>]
let ``tied rows in any order give one answer`` () =
    for conventions in [ Conventions.Calibrated; Conventions.Published ] do
        let answer (sample: Sample) =
            let settings =
                { quick with
                    Bootstrap = 5
                    Conventions = conventions
                }

            let result = Censoring.run settings (patientsOf sample) |> ok

            result.Tests,
            result.Estimates,
            result.Sensitivity.Curves |> List.map (fun curve -> curve.Survival, curve.Lower)

        holds 12 tied (fun sample -> Assert.Equal(answer sample, answer sample.Shuffled))

[<Fact>]
let ``the unit of time does not change a statistic`` () =
    holds 25 untied (fun sample ->
        let statistics unit =
            let tests =
                Censoring.test quick (patientsOf (sample.Retimed(fun time -> unit * time)))
                |> ok

            [
                for scores in [ tests.Clayton; tests.Amh ] do
                    for test in [ scores.Parametric; scores.Semiparametric ] -> test.Value.Statistic
            ]

        List.iter2 (near 1e-7) (statistics 1e-5) (statistics 3e4))

[<Theory; InlineData("clayton", 0.4); InlineData("frank", -0.3); InlineData("gumbel", 0.5)>]
let ``a large sample gives back the shares, the dependence and the event's margin`` (name: string) (tau: float) =
    let family, n = Family.ofName name |> ok, 20_000
    let patients = draw family tau n 1

    let settings =
        { quick with
            Family = family
            Bootstrap = 40
        }

    let resampled = Resampled(settings, patients.Timeline)
    near 0.012 0.3 (float patients.Counts.Dropouts / float n)
    near 0.012 0.15 (float patients.Counts.Administrative / float n)
    let estimates, _ = DependenceEstimates.run settings resampled

    for estimate in [ estimates.Parametric.Value.Tau; estimates.Semiparametric.Value.Tau ] do
        Assert.InRange(estimate.StandardError.Value, 0.001, 0.2)
        near (4.0 * estimate.StandardError.Value) tau estimate.Value

    let curves, _ = CopulaGraphic.run settings [ tau ] resampled
    List.iter2 (fun time -> near 0.02 (exp -(time ** 1.4))) curves.Times curves.Curves.Head.Survival
    near 0.03 (log 2.0 ** (1.0 / 1.4)) curves.Curves.Head.Median.Value

[<Theory; InlineData 500; InlineData 6000>]
let ``Kaplan-Meier's band has Greenwood's width, whether or not the times are pooled`` (n: int) =
    let timeline = (draw Family.frank 0.0 n 1).Timeline

    let curves, _ =
        CopulaGraphic.run CensoringOptions.defaults [] (Resampled(CensoringOptions.defaults, timeline))

    let curve, i = curves.KaplanMeier, curves.Times.Length / 2

    let greenwood =
        Seq.init timeline.Count id
        |> Seq.filter (fun j -> timeline.Times[j] <= curves.Times[i])
        |> Seq.sumBy (fun j ->
            timeline.Events[j]
            / timeline.AtRisk[j]
            / (timeline.AtRisk[j] - timeline.Events[j]))

    near
        0.1
        1.0
        ((curve.Upper[i] - curve.Lower[i])
         / (2.0 * 1.96 * curve.Survival[i] * sqrt greenwood))

    Assert.InRange(curve.Median.Value, curve.MedianLower.Value, curve.MedianUpper.Value)

// In this setting the statistic's mean is above 1, so a bootstrap that missed it would be off by many standard errors.
[<Fact>]
let ``the replicates of a semiparametric statistic have its bias`` () =
    let independence = Copula.create [] Family.independence |> ok

    let tests =
        [
            for seed in 1L .. 400L do
                Patients.simulate
                    { DropoutScenario.defaults with
                        End = Some 1.0
                    }
                    seed
                    independence
                |> Result.bind (
                    Censoring.test
                        { quick with
                            Bootstrap = 1
                            Seed = seed
                        }
                )
                |> ok
                |> _.Amh.Semiparametric.Value
        ]

    let mean = tests |> List.averageBy _.Statistic
    Assert.True(mean > 0.8)
    near 0.25 mean (tests |> List.collect _.ReplicateStatistics |> List.average)

[<Fact>]
let ``rounding moves a semiparametric statistic by its tie bias`` () =
    let exact = draw Family.frank 0.0 3000 1

    let middles =
        exact.Times |> Array.map (fun time -> (floor (time / 0.005) + 0.5) * 0.005)

    let testOf patients =
        (Censoring.test quick patients |> ok).Amh.Semiparametric.Value

    let before, after =
        testOf exact, testOf (Patients.ofArrays middles exact.Outcomes |> ok)

    Assert.Equal(0.0, before.TieBias)
    Assert.True(after.Statistic - before.Statistic > 1.5)
    near 0.25 0.0 (after.Statistic - after.TieBias - before.Statistic)
    near 0.2 before.PValue after.PValue

[<Fact>]
let ``a study of the planned size has the planned power`` () =
    let copula = Copula.ofTau 0.5 [] Family.clayton |> ok

    let design =
        { CensoringDesign.create 0.7 0.3 with
            Tau = Some 0.5
            Margins = Margin.exponential
        }

    let size =
        (Censoring.plan design |> ok).Clayton.SampleSizes.Parametric.Value.Patients.Value

    let rejects seed =
        Patients.simulate
            { DropoutScenario.defaults with
                Patients = int size
            }
            seed
            copula
        |> Result.bind (
            Censoring.test
                { quick with
                    Margins = Margin.exponential
                }
        )
        |> ok
        |> fun tests ->
            if tests.Clayton.Parametric.Value.PValue <= 0.05 then
                1.0
            else
                0.0

    near 0.1 design.Power (List.averageBy rejects [ 1L .. 200L ])
