namespace Copula.Model

/// Whether dropout is related to the event, and how much that would matter.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type CensoringResult =
    {
        /// The settings, with the taus and times that were used.
        Settings: CensoringOptions
        /// The patients that were used.
        Data: OutcomeCounts
        /// The name of the column of times.
        TimeName: string
        /// The formula of the covariates; empty without any.
        Covariates: string
        /// For each factor in it, the level with which its coefficients compare the others.
        ReferenceLevels: (string * string) list
        /// Whom the assumed taus hold for, such as "arm = 1"; None for everyone.
        Only: string option
        /// How much dependent dropout would matter, in plain words.
        Summary: string list
        /// The covariates' effects at each assumed tau; empty without covariates.
        Effects: AssumedEffects list
        /// One for each coefficient that has an interval under independence.
        TippingPoints: TippingPoint list
        /// The curves of each arm, if there are arms.
        Arms: ArmComparison option
        /// What the tests found, in plain words.
        Verdict: string list
        /// The tests of independent dropout. They, the estimates and the curves below ignore any covariates.
        Tests: ScoreTests
        /// The dependence, by maximum likelihood and by maximum pseudo-likelihood.
        Estimates: ByApproach<DependenceEstimate>
        /// What to know before relying on those estimates.
        EstimateNotes: string list
        /// The hazards under the parametric estimate; empty if there is none.
        Hazards: Hazards list
        /// The survival curves.
        Sensitivity: Sensitivity
        /// What the user should know before relying on the result, the tests' warnings included.
        Warnings: string list
    }

    /// The estimates of tau ignore covariates, and most are too vague to be told.
    member private this.EstimateSentences: string list =
        match this.Estimates.Named |> List.filter (snd >> _.IsInformative) with
        | _ when not this.Effects.IsEmpty || this.Settings.Bootstrap < 2 -> []
        | [] -> [ "The data give no useful estimate of tau." ]
        | told ->
            [
                for name, fit in told -> $"The {name} estimate of tau is {Findings.tau this.Settings.Level fit.Tau}."
            ]
            @ this.EstimateNotes

    member private this.DataLines: string list =
        let data, settings = this.Data, this.Settings

        let margins =
            if settings.Margins.IsRankBased then
                "cox for the effects, and weibull for the tests"
            else
                settings.Margins.Name

        let alternative =
            match settings.Alternative with
            | Alternative.TwoSided -> "two-sided"
            | Alternative.Positive -> "positive"
            | Alternative.Negative -> "negative"

        let choices =
            [
                $"Margins: {margins}. Alternative: {alternative}. Family: {settings.Family}. Orientation: survival."
                if settings.Conventions = Conventions.Published then
                    "Conventions: published."
                for factor, level in this.ReferenceLevels do
                    $"Reference: {factor} = {level}."
            ]

        [
            $"{data.Patients} patients: {data.Events} with the event, {data.Dropouts} who dropped out, {data.Administrative} censored administratively."
            String.concat " " choices
        ]

    member internal this.Display: string = Summary.text this

    /// The answer, and the effects or the median at each assumed tau.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let level = this.Settings.Level

            // These ignore the covariates, so beside effects only a report has them.
            let pooled (table: Summary) : Summary =
                if this.Effects.IsEmpty then
                    table
                else
                    Summary.detail (fun () -> table)

            Summary.concat
                [
                    Summary.verdict (this.Summary @ this.Verdict @ this.EstimateSentences) this.Warnings
                    Summary.section "Effects" [ CensoringTables.effects level this.Effects ]
                    Summary.section "Arms" (Option.toList this.Arms |> List.collect (CensoringTables.arms level))
                    Summary.section "Data" [ Summary.ofLines this.DataLines ]
                    Summary.section "Survival" [ pooled (CensoringTables.curves this.Settings this.Sensitivity) ]
                    Summary.section "Tests" [ pooled (CensoringTables.tests this.Tests) ]
                ]
