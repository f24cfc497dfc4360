/// P-values for the scores, and the verdict.
module internal Copula.Model.ScoreTesting

open System

/// Whether the normal reference is as good as the bootstrap, in a sample so large that replicates are slow. Many patients
/// are not enough. A score is skewed if either outcome is rare, and a semiparametric z has a mean of up to
/// √(noise/variance), which falls only as dropouts²/patients grows.
let private isNearlyNormal (isParametric: bool) (scores: Scores.Score[]) (timeline: Timeline) : bool =
    timeline.Patients > 50_000.0
    && min (Array.sum timeline.Events) (Array.sum timeline.Dropouts) >= 1000.0
    && (isParametric
        || (scores, Scores.noise timeline)
           ||> Array.forall2 (fun score noise -> score.Variance > 100.0 * noise))

/// The time at which each patient would have left without an event, and why, by the conditional bootstrap (Davison and
/// Hinkley 1997, 3.5). An exit that was seen is kept. One that was hidden is drawn from the later exits' hazards.
/// `dropouts` are the dropouts that count as exits, and not as hiding one.
let private exits (dropouts: float[]) (timeline: Timeline) : RandomStream -> float[] * PatientOutcome[] =
    let count, size = timeline.Count, int timeline.Patients
    let leaving = Array.map2 (+) dropouts timeline.Administrative
    let hidden = Array.map2 (-) timeline.Leaving leaving

    let hazard =
        KaplanMeier.logOfCounts leaving (fun j -> timeline.AtRisk[j] - hidden[j])
        |> Array.map (~-)

    fun random ->
        let times, outcomes = ResizeArray<float> size, ResizeArray<PatientOutcome> size

        let add (time: float) (isDropout: bool) : unit =
            times.Add time

            outcomes.Add(
                if isDropout then
                    PatientOutcome.Dropout
                else
                    PatientOutcome.Administrative
            )

        for j in 0 .. count - 1 do
            for k in 0 .. int leaving[j] - 1 do
                add timeline.Times[j] (float k < dropouts[j])

            for _ in 1 .. int hidden[j] do
                match Sorting.countAtMost hazard (hazard[j] - log (random.Uniform())) - 1 with
                | later when later < count ->
                    add timeline.Times[later] (random.Uniform() * leaving[later] < dropouts[later])
                | _ -> add infinity false

        times.ToArray(), outcomes.ToArray()

/// Draws under independence: each outcome with a fitted margin from that margin, and the others as `exits` does.
let private sampler (event: Weibull) (dropout: Weibull option) (timeline: Timeline) : RandomStream -> Timeline =
    let draw =
        exits
            (if dropout.IsSome then
                 Array.zeroCreate timeline.Count
             else
                 timeline.Dropouts)
            timeline

    fun random ->
        let times, outcomes = draw random

        let compete (outcome: PatientOutcome) (margin: Weibull) : unit =
            for i in 0 .. times.Length - 1 do
                let time = margin.TimeAt -(log (random.Uniform()))

                if time <= times[i] then
                    times[i] <- time
                    outcomes[i] <- outcome

        Option.iter (compete PatientOutcome.Dropout) dropout
        compete PatientOutcome.Event event
        Timeline.Of(times, outcomes)

/// The statistics of both families on each replicate, until `isSettled`; NaN where one fails.
let private replicates
    (isSettled: float[][] -> bool)
    (settings: CensoringOptions)
    (hasShape: bool)
    (isParametric: bool)
    (timeline: Timeline)
    : float[][] =
    let fit (counts: float[]) : Weibull option =
        Scores.fitMargin hasShape counts timeline

    let draw =
        sampler (fit timeline.Events).Value (if isParametric then fit timeline.Dropouts else None) timeline

    let statistics: Result<Scores.Score[] option, Problem>[] -> float[][] =
        Array.map (function
            | Ok(Some scores) -> scores |> Array.map _.Untied
            | _ -> [| nan; nan |])

    draw
    >> Scores.ofTimeline hasShape false isParametric
    |> Bootstrap.until (statistics >> isSettled) (CensoringOptions.resampling settings) "tests"
    |> statistics

let private testOf (alternative: Alternative) (score: Scores.Score) (drawn: float[]) : ScoreTest option =
    let z, valid = score.Untied, Array.filter Double.IsFinite drawn

    let tail (sign: float) : float =
        if drawn.Length = 0 then
            Special.normalCdf (-sign * z)
        else
            float (1 + (valid |> Array.filter (fun other -> sign * other >= sign * z)).Length)
            / float (1 + valid.Length)

    if Double.IsFinite z && (drawn.Length = 0 || valid.Length > 0) then
        Some
            {
                Score = score.Value
                Statistic = score.Statistic
                TieBias = score.Statistic - z
                TestedStatistic = z
                ReplicateMean = if valid.Length = 0 then None else Some(Array.average valid)
                PValue =
                    match alternative with
                    | Alternative.TwoSided -> min 1.0 (2.0 * min (tail 1.0) (tail -1.0))
                    | Alternative.Positive -> tail 1.0
                    | Alternative.Negative -> tail -1.0
                Reference =
                    if drawn.Length = 0 then
                        Reference.Asymptotic
                    else
                        Reference.Bootstrap
                Replicates = drawn.Length
                FailedReplicates = drawn.Length - valid.Length
                ReplicateStatistics = List.ofArray valid
            }
    else
        None

let private named (tests: ScoreTests) : (string * ScoreTest option) list =
    [
        for family, byApproach in [ "Clayton", tests.Clayton; "Ali-Mikhail-Haq", tests.Amh ] do
            $"parametric {family}", byApproach.Parametric
            $"semiparametric {family}", byApproach.Semiparametric
    ]

/// The flags tell whether the tests of each approach need a bootstrap and have none.
let private warnings
    (settings: CensoringOptions)
    (parametricLacks: bool, semiparametricLacks: bool)
    (timeline: Timeline)
    (tests: ScoreTests)
    : string list =
    let events, dropouts = Array.sum timeline.Events, Array.sum timeline.Dropouts
    let exact = Array.map2 (+) timeline.Events timeline.Dropouts

    [
        for name, test in named tests do
            match test with
            | None ->
                $"The {name} test does not exist: there are too few distinct times for its {CensoringOptions.marginsInWords settings} margins."
            | Some test when test.FailedReplicates > 0 ->
                $"{test.FailedReplicates} of {test.Replicates} replicates of the {name} test had too few events or dropouts, and did not count."
            | Some _ -> ()
        if min events dropouts < 10.0 then
            "With fewer than 10 events or dropouts the p-values are rough, and the tests have almost no power."
        // The bias that rounding gives z grows as √n times the chance that two times are tied.
        if Vectors.dot exact exact - Array.sum exact > 0.1 * (events + dropouts) ** 1.5 then
            "Many events and dropouts share a time. Coarse rounding can pass for dependence in the tests and estimates, above all if it is upward: give the middle of each period, not its end. The curves allow ties."
        if settings.Conventions = Conventions.Published then
            "The published variances can give p-values that are far too small or too large, above all with unequal shapes or a fixed end date."
        elif semiparametricLacks then
            "Without a bootstrap the semiparametric p-values can be far too small, and one-sided ones are rough."
        elif parametricLacks then
            "Without a bootstrap one-sided p-values are rough."
    ]

let run (settings: CensoringOptions) (timeline: Timeline) : ScoreTests =
    let hasShape = CensoringOptions.hasShape settings.Margins
    let isPublished = settings.Conventions = Conventions.Published

    // A semiparametric statistic has a bias of about 1 unless dropouts are many. A parametric one is only skewed, which
    // cancels between its two tails.
    let approach (isParametric: bool) : ScoreTest option[] * bool =
        match Scores.ofTimeline hasShape isPublished isParametric timeline with
        | None -> [| None; None |], false
        | Some scores ->
            let needsBootstrap =
                not isPublished
                && not (isParametric && settings.Alternative.IsTwoSided)
                && not (isNearlyNormal isParametric scores timeline)

            let tests (drawn: float[][]) : ScoreTest option[] =
                scores
                |> Array.mapi (fun k score -> testOf settings.Alternative score (drawn |> Array.map (Array.item k)))

            let isSettled (test: ScoreTest) : bool =
                let usable = test.Replicates - test.FailedReplicates

                if settings.Alternative.IsTwoSided then
                    Stopping.isSettledEitherWay (settings.Alpha, settings.Bootstrap) usable test.PValue
                else
                    Stopping.isSettled (settings.Alpha, settings.Bootstrap) false usable test.PValue

            let drawn =
                if needsBootstrap && settings.Bootstrap > 0 then
                    replicates (tests >> Array.forall (Option.exists isSettled)) settings hasShape isParametric timeline
                else
                    [||]

            tests drawn, needsBootstrap && drawn.Length = 0

    let parametric, parametricLacks = approach true
    let semiparametric, semiparametricLacks = approach false

    let family (k: int) : ByApproach<ScoreTest> =
        {
            Parametric = parametric[k]
            Semiparametric = semiparametric[k]
        }

    let full (scores: Scores.Score[] option) (k: int) : ScoreTest option =
        scores
        |> Option.bind (fun byFamily -> testOf settings.Alternative byFamily[k] [||])

    let fullScores = Scores.full hasShape timeline

    let tests: ScoreTests =
        {
            Clayton = family 0
            Amh = family 1
            FullClayton = full fullScores 0
            FullAmh = full fullScores 1
            Warnings = []
        }

    { tests with
        Warnings = warnings settings (parametricLacks, semiparametricLacks) timeline tests
    }

let verdict (settings: CensoringOptions) (tests: ScoreTests) : string =
    let pValues =
        named tests
        |> List.choose (fun (name, test) -> test |> Option.map (fun test -> name, test.PValue))

    let level = $"{Text.number (100.0 * settings.Alpha)}%%"

    match pValues |> List.filter (fun (_, p) -> p <= settings.Alpha) with
    | _ when pValues.IsEmpty ->
        "No test could be computed, so nothing is known about whether dropout is related to the event."
    | [] ->
        $"No main test finds that dropout is related to the event, at the {level} level. That does not show that it is unrelated: these tests have little power."
    | rejecting ->
        let chance =
            if
                rejecting
                |> List.forall (fun (_, p) -> p * float pValues.Length > settings.Alpha)
            then
                $" With {pValues.Length} tests, that could still be chance."
            else
                ""

        $"""Independent dropout is rejected at the {level} level by {rejecting.Length} of {Text.count pValues.Length "test"} ({rejecting |> List.map fst |> String.concat ", "}). Either dropout is related to the event, or the times are not {CensoringOptions.marginsInWords settings}: the data cannot tell which.{chance}"""
