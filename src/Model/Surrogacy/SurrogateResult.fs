namespace Copula.Model

/// One trial's effects, as log hazard ratios of the treated against the controls.
[<RequireQualifiedAccess>]
type TrialResult =
    {
        /// The trial.
        Name: string
        /// How many patients it has.
        Patients: int
        /// The effect on the first time, the surrogate.
        First: Estimate
        /// The effect on the second time.
        Second: Estimate
        /// The correlation of the two estimates' errors.
        Correlation: float
        /// What the other trials predict for Second from First, with limits that allow for this trial's own errors.
        Predicted: Estimate option
    }

/// How well the true effect on the first time predicts that on the second.
[<RequireQualifiedAccess>]
type TrialLevel =
    {
        /// The share of the variance of the second effect that the first explains, with its profile likelihood interval.
        /// None with too few trials, or effects that do not vary.
        R2: Estimate option
        /// The R² of the estimates themselves, weighted by patients. It makes no allowance for their errors.
        WeightedR2: float option
        /// The slope of the second log hazard ratio on the first.
        Slope: Estimate option
    }

/// How closely a patient's two times go together, within a trial and an arm.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type PatientLevel =
    {
        /// Kendall's tau, with an interval that spans the plausible families. For a composite first time it is the
        /// observed tau.
        Tau: Estimate
        /// The fit of the family with the lowest AIC.
        Fit: FitResult
    }

/// Whether a treatment's effect on the first time predicts its effect on the second.
[<RequireQualifiedAccess; NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type SurrogateResult =
    {
        /// The options that were used.
        Options: SurrogateOptions
        /// What the two times are called.
        Names: string * string
        /// The arms, with the control first.
        Arms: string list
        /// The trials that were used, in the order of the table.
        Trials: TrialResult list
        /// The others, and what each has that leaves it out.
        LeftOut: (string * string) list
        /// The association across trials.
        TrialLevel: TrialLevel
        /// The surrogate threshold effect: a true hazard ratio for the first time below this predicts a benefit on the
        /// second. None unless the slope is clearly positive.
        Threshold: float option
        /// The predicted true effect on the second time at some true effects on the first, as logs. Empty without R².
        Line: (float * Estimate) list
        /// The association within trials. None if it was not asked for, or with a warning if it failed.
        PatientLevel: PatientLevel option
        /// The answer in plain words, one sentence an item.
        Verdict: string list
        /// What the user should know before relying on the verdict.
        Warnings: string list
    }

    member internal this.Display: string = Summary.text this

    /// The verdict and the trials.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let (first, second), heading =
                this.Names, EstimateTable.intervalHeading this.Options.Level

            let ratio (effect: Estimate) : string =
                $"{Summary.decimals 2 (exp effect.Value)} ({EstimateTable.limits (exp >> Summary.decimals 2) effect})"

            let estimates =
                [
                    "trial-level R²", this.TrialLevel.R2
                    "R² of the estimates, weighted", Option.map Reporting.bare this.TrialLevel.WeightedR2
                    "slope", this.TrialLevel.Slope
                    "surrogate threshold effect", Option.map Reporting.bare this.Threshold
                    "patient-level tau", this.PatientLevel |> Option.map _.Tau
                ]
                |> List.choose (fun (name, estimate) -> estimate |> Option.map (fun value -> name, value))

            Summary.concat
                [
                    Summary.verdict this.Verdict this.Warnings
                    Summary.section "Estimates" [ EstimateTable.ofIntervals "Surrogacy" heading estimates ]
                    Summary.section
                        "Trials"
                        [
                            Summary.columns
                                this.Trials
                                [
                                    "Trial", _.Name
                                    "n", _.Patients >> string
                                    first, _.First >> ratio
                                    second, _.Second >> ratio
                                    "Predicted", _.Predicted >> Option.fold (fun _ -> ratio) "-"
                                ]
                            if not this.Trials.IsEmpty then
                                Summary.line
                                    $"These are hazard ratios of {this.Options.Arm} = {List.last this.Arms} against {this.Arms.Head}, with {heading}s. Predicted is that for {second}, from the trial's ratio for {first} and the other trials."
                        ]
                ]
