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

    member internal this.Display: string = Summary.text this

    /// The tests, and the median at each assumed tau.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let median (name: string) (curve: SurvivalCurve) : string list =
                [
                    name
                    Summary.optional curve.Median
                    $"{Summary.optional curve.MedianLower} to {Summary.optional curve.MedianUpper}"
                ]

            Summary.concat
                [
                    Summary.ofLines (this.Summary @ this.Verdict)
                    Summary.table
                        [ "Score test"; "Tested z"; "p-value" ]
                        [
                            for family, tests in [ "clayton", this.Tests.Clayton; "amh", this.Tests.Amh ] do
                                for name, test in tests.Named ->
                                    [
                                        $"{family}, {name}"
                                        Summary.number test.TestedStatistic
                                        Summary.number test.PValue
                                    ]
                        ]
                    Summary.table
                        [ "Assumed"; "Median"; $"{Summary.percent this.Settings.Level} interval" ]
                        (median "Kaplan-Meier" this.Sensitivity.KaplanMeier
                         :: [
                             for curve in this.Sensitivity.Curves -> median $"tau {Summary.decimals 2 curve.Tau}" curve
                         ])
                    Summary.warnings this.Warnings
                ]
