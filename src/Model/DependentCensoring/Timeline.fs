namespace Copula.Model

/// What ended a patient's time.
[<RequireQualifiedAccess>]
type PatientOutcome =
    /// The event under study.
    | Event
    /// Censoring that may be related to the event.
    | Dropout
    /// Censoring that is not, such as the close of the study.
    | Administrative

/// The distinct times in ascending order, and how many patients had each outcome at each. Every estimate is a function
/// of this, so none can depend on the order of the rows. The counts may be fractions, which describe a population.
[<Sealed>]
type internal Timeline(times: float[], events: float[], dropouts: float[], administrative: float[]) =
    let leaving =
        Vectors.tabulate times.Length (fun j -> events[j] + dropouts[j] + administrative[j])

    let atRisk = Array.scanBack (+) leaving 0.0

    let logRemaining =
        lazy (KaplanMeier.logOfCounts (Array.map2 (+) events dropouts) (Array.get atRisk))

    member _.Count: int = times.Length
    member _.Times: float[] = times
    member val LogTimes: float[] = Elementwise.log times
    member _.Events: float[] = events
    member _.Dropouts: float[] = dropouts
    member _.Administrative: float[] = administrative
    member _.Leaving: float[] = leaving
    member _.AtRisk: float[] = atRisk
    member _.Patients: float = atRisk[0]

    /// log π̂ just before each time: the Kaplan-Meier chance of neither an event nor a dropout.
    member _.LogRemaining: float[] = logRemaining.Value

    /// The mean of `scale (log π̂)` that an event of time j would see, had rounding not tied it with other events and
    /// dropouts: it is as likely to have had any place among them. Fractions of patients have no places, and take the middle.
    member this.MeanWithinTie(j: int, scale: float -> float) : float =
        let tied = events[j] + dropouts[j]

        let after (earlier: float) : float =
            scale (this.LogRemaining[j] + Special.log1p (-earlier / atRisk[j]))

        if tied > 1.0 && tied = floor tied then
            Seq.init (int tied) float |> Seq.averageBy after
        else
            after (0.5 * max 0.0 (tied - 1.0))

    /// The same places as a short rule, for a mean that is taken many times: calls `add` with each run's share of the
    /// tie and its mean log π̂. A run is one place, or as many as change neither π̂ nor 1 − π̂ by a twentieth.
    member this.RunsWithinTie(j: int, add: float -> float -> unit) : unit =
        let tied, start = events[j] + dropouts[j], this.LogRemaining[j]
        let whole = atRisk[j] * exp -start
        let mutable earlier = 0.0

        while earlier < tied do
            let left = atRisk[j] - earlier
            let size = min (tied - earlier) (max 1.0 (floor (min left (whole - left) / 20.0)))
            let middle = earlier + 0.5 * max 0.0 (size - 1.0)
            let curvature = max 0.0 (size * size - 1.0) / (24.0 * pown (atRisk[j] - middle) 2)
            add (size / tied) (start + Special.log1p (-middle / atRisk[j]) - curvature)
            earlier <- earlier + size

    /// A patient who is censored at time zero is never at risk, and so has no part in it.
    static member Of(times: float[], outcomes: PatientOutcome[]) : Timeline =
        let distinct = Array.zeroCreate<float> times.Length
        let counts = Dense.zeros 3 times.Length
        let mutable last = -1

        for i in Sorting.order times do
            if times[i] > 0.0 then
                if last < 0 || times[i] > distinct[last] then
                    last <- last + 1
                    distinct[last] <- times[i]

                let ofOutcome =
                    match outcomes[i] with
                    | PatientOutcome.Event -> counts[0]
                    | PatientOutcome.Dropout -> counts[1]
                    | PatientOutcome.Administrative -> counts[2]

                ofOutcome[last] <- ofOutcome[last] + 1.0

        let used (values: float[]) : float[] = Array.sub values 0 (last + 1)
        Timeline(used distinct, used counts[0], used counts[1], used counts[2])

/// How many patients there are, by their outcome.
type OutcomeCounts =
    {
        /// All the patients used.
        Patients: int
        /// Those who had the event.
        Events: int
        /// Those who dropped out.
        Dropouts: int
        /// Those who were censored administratively.
        Administrative: int
    }

/// One time for each patient, which ends in the event, a dropout or administrative censoring.
[<Sealed; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Patients
    internal
    (
        times: float[],
        outcomes: PatientOutcome[],
        timeName: string,
        warnings: string list,
        covariates: Covariates,
        arms: (string * (string * Patients) list) option,
        only: (string * bool[]) option
    ) =
    let timeline = lazy (Timeline.Of(times, outcomes))

    internal new(times: float[], outcomes: PatientOutcome[], timeName: string) =
        Patients(times, outcomes, timeName, [], Covariates.none, None, None)

    /// The patients by their outcome.
    member val Counts: OutcomeCounts =
        let count (has: PatientOutcome -> bool) : int =
            outcomes |> Array.sumBy (fun outcome -> if has outcome then 1 else 0)

        {
            Patients = times.Length
            Events = count _.IsEvent
            Dropouts = count _.IsDropout
            Administrative = count _.IsAdministrative
        }

    /// What was left out or assumed in reading the patients.
    member _.Warnings: string list = warnings

    member internal _.Covariates: Covariates = covariates

    /// The column of arms, and each arm's value and patients.
    member internal _.Arms: (string * (string * Patients) list) option = arms

    /// Whose dropout is taken as informative, in words and by patient, if not everyone's.
    member internal _.Only: (string * bool[]) option = only

    member internal _.TimeName: string = timeName
    member internal _.Times: float[] = times
    member internal _.Outcomes: PatientOutcome[] = outcomes
    member internal _.Timeline: Timeline = timeline.Value

    member internal this.Display: string = Summary.text this

    /// How many there are, by their outcome.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let counts = this.Counts

            Summary.concat
                [
                    Summary.ofLines
                        [
                            $"{counts.Patients} patients: {counts.Events} with the event, {counts.Dropouts} who dropped out, {counts.Administrative} censored administratively."
                        ]
                    Summary.warnings warnings
                ]
