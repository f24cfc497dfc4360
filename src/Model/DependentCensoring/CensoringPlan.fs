namespace Copula.Model

open System

/// A planned study. Start from `CensoringDesign.create`.
[<NoEquality; NoComparison>]
type CensoringDesign =
    {
        /// The share of the patients who will have the event.
        Events: float
        /// The share who will drop out. The rest are censored administratively.
        Dropouts: float
        /// The margins that the tests will assume: exponential or Weibull.
        Margins: Margin
        /// The Kendall's tau to detect. None asks for the efficiencies alone.
        Tau: float option
        /// The dependence that the tests will look for.
        Alternative: Alternative
        /// The level of the tests.
        Alpha: float
        /// The chance of detecting that tau.
        Power: float
    }

/// The default design.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module CensoringDesign =
    /// These shares of events and dropouts, and two-sided tests at 5% with Weibull margins and 80% power.
    let create (events: float) (dropouts: float) : CensoringDesign =
        {
            Events = events
            Dropouts = dropouts
            Margins = Margin.weibull
            Tau = None
            Alternative = Alternative.TwoSided
            Alpha = CensoringOptions.defaults.Alpha
            Power = 0.8
        }

/// The patients that one test needs.
type SampleSize =
    {
        /// From the statistic's large-sample mean at the tau to detect. None if the test cannot detect it.
        Patients: float option
        /// From the Pitman efficiency, which holds as tau goes to 0.
        PitmanPatients: float
    }

/// The efficiencies of one family's tests, as ratios of the sample sizes that give equal power against weak dependence.
type FamilyPlan =
    {
        /// How many times more patients the semiparametric test needs than the parametric.
        ParametricEfficiency: float
        /// How many times more the parametric test needs than a test that saw both times of every patient.
        CompleteEfficiency: float
        /// The patients that each test needs to detect the tau.
        SampleSizes: ByApproach<SampleSize>
    }

/// How well a planned study can detect dependent dropout.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type CensoringPlan =
    {
        /// The study.
        Settings: CensoringDesign
        /// If the dependence is Clayton's.
        Clayton: FamilyPlan
        /// If it is Ali-Mikhail-Haq's.
        Amh: FamilyPlan
        /// What the user should know before relying on the plan.
        Warnings: string list
    }

    member internal this.Display: string = Summary.text this

    /// The efficiencies and sample sizes.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let families = [ "clayton", this.Clayton; "amh", this.Amh ]

            Summary.concat
                [
                    Summary.table
                        [ "Pitman efficiency"; "Parametric/semiparametric"; "Complete/parametric" ]
                        [
                            for family, plan in families ->
                                [
                                    family
                                    Summary.number plan.ParametricEfficiency
                                    Summary.number plan.CompleteEfficiency
                                ]
                        ]
                    Summary.table
                        [ "Family and test"; "Patients" ]
                        [
                            for family, plan in families do
                                for name, size in plan.SampleSizes.Named ->
                                    [
                                        $"{family}, {name}"
                                        size.Patients |> Option.fold (fun _ -> Summary.decimals 0) "-"
                                    ]
                        ]
                    Summary.warnings this.Warnings
                ]

module internal Planning =
    /// The expected outcomes of one patient, on a grid of this step in log time.
    let private population (model: DropoutModel) (censoring: float) (step: float) : Timeline =
        let scale = 1.0 / (1.0 + 1.0 / model.Dropout.Scale + censoring)

        let rows =
            DropoutModel.hazards
                [
                    for k in int (-20.0 / step) .. int (4.5 / step) -> scale * exp (step * float k)
                ]
                model
            |> Fail.unwrap
            |> Array.ofList

        let counts (hazard: Hazards -> float) : float[] =
            rows
            |> Array.map (fun row -> hazard row * row.Remaining * exp (-censoring * row.Time) * row.Time * step)

        Timeline(rows |> Array.map _.Time, counts _.CrudeEvent, counts _.CrudeDropout, counts (fun _ -> censoring))

    /// The limits of z/√n for family k's tests. A grid's error is proportional to its step, so two grids cancel it.
    /// The little that remains is also there under independence, where the limit is 0.
    let private drifts (hasShape: bool) (design: CensoringDesign) (k: int) (copula: Copula) : ByApproach<float> =
        let model, censoring =
            DropoutScenario.model
                { DropoutScenario.defaults with
                    Dropout = design.Dropouts
                    Censoring = Math.Round(1.0 - design.Events - design.Dropouts, 9) + 0.0
                }
                copula

        let independent =
            { model with
                Copula = Fail.unwrap (Copula.create [] Family.independence)
            }

        let grids =
            [
                for truth, sign in [ model, 1.0; independent, -1.0 ] do
                    2.0 * sign, population truth censoring 0.004
                    -sign, population truth censoring 0.008
            ]

        let limit (isParametric: bool) : float option =
            (Some 0.0, grids)
            ||> List.fold (fun total (weight, timeline) ->
                (total, Scores.ofTimeline hasShape false isParametric timeline)
                ||> Option.map2 (fun total scores -> total + weight * scores[k].Statistic))

        {
            Parametric = limit true
            Semiparametric = limit false
        }

    let private validate (design: CensoringDesign) : unit =
        for name, share in [ "`Events`", design.Events; "`Dropouts`", design.Dropouts ] do
            if not (share >= 0.001 && share < 1.0) then
                Fail.badInput $"{name} is a share of the patients, from 0.001 to below 1, not {Text.number share}."

        Require.probability "`Alpha`" design.Alpha
        Require.probability "`Power`" design.Power

        if design.Events + design.Dropouts > 1.0 + 1e-10 then
            Fail.badInput
                $"`Events` and `Dropouts` add up to {Text.number (design.Events + design.Dropouts)}, which is more than 1."
        elif design.Power <= design.Alpha then
            Fail.badInput "`Power` must be greater than `Alpha`."

        match design.Tau, design.Alternative with
        | Some tau, _ when not (abs tau >= 0.001 && abs tau <= 0.95) ->
            Fail.badInput $"The size of `Tau` must be from 0.001 to 0.95, not {Text.number tau}."
        | Some tau, Alternative.Positive when tau < 0.0 ->
            Fail.badInput "`Alternative = positive` needs a positive `Tau`."
        | Some tau, Alternative.Negative when tau > 0.0 ->
            Fail.badInput "`Alternative = negative` needs a negative `Tau`."
        | _ -> ()

    let private forFamily (design: CensoringDesign) (k: int) (family: Family) : FamilyPlan * string list =
        let hasShape, isTwoSided =
            CensoringOptions.hasShape design.Margins, design.Alternative.IsTwoSided

        let parametric = (Efficiency.parametric hasShape design.Events design.Dropouts)[k]

        let semiparametric =
            (Efficiency.semiparametric hasShape design.Events design.Dropouts)[k]

        let needed (drift: float) : float =
            let critical =
                -(Special.normalQuantile (if isTwoSided then design.Alpha / 2.0 else design.Alpha))

            ceil (((critical + Special.normalQuantile design.Power) / drift) ** 2.0)

        let sizeOf
            (theta: float)
            (name: string)
            (variance: float)
            (drift: float option)
            : SampleSize option * string list =
            let isReversed = drift |> Option.exists (fun drift -> drift * theta < 0.0)

            let patients =
                drift
                |> Option.filter (fun drift -> abs drift > 1e-7 && (isTwoSided || not isReversed))
                |> Option.map needed

            Some
                {
                    Patients = patients
                    PitmanPatients = needed (theta * sqrt variance)
                },
            [
                if patients.IsNone then
                    $"The {name} {family.Name} test cannot detect this tau at any sample size."
                elif isReversed then
                    $"At this tau the statistic of the {name} {family.Name} test has the opposite sign to the dependence."
            ]

        let (first, firstNotes), (second, secondNotes) =
            match design.Tau |> Option.map (fun tau -> Copula.ofTau tau [] family) with
            | None -> (None, []), (None, [])
            | Some(Error problem) -> (None, [ $"{problem.Message} So it has no sample size." ]), (None, [])
            | Some(Ok copula) ->
                let drift = drifts hasShape design k copula

                sizeOf copula.Theta[0] "parametric" parametric drift.Parametric,
                sizeOf copula.Theta[0] "semiparametric" semiparametric drift.Semiparametric

        {
            ParametricEfficiency = parametric / semiparametric
            CompleteEfficiency = Efficiency.complete[k] / parametric
            SampleSizes =
                {
                    Parametric = first
                    Semiparametric = second
                }
        },
        firstNotes @ secondNotes

    let run (design: CensoringDesign) : CensoringPlan =
        validate design

        let (clayton, first), (amh, second) =
            forFamily design 0 Family.clayton, forFamily design 1 Family.amh

        {
            Settings = design
            Clayton = clayton
            Amh = amh
            Warnings = first @ second
        }
