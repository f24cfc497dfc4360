namespace Copula.Model

/// One fitted margin.
[<NoEquality; NoComparison>]
type MarginResult =
    {
        /// The member, or "both members" for a shared margin.
        Member: string
        /// The kind of margin.
        Margin: Margin
        /// The baseline's parameters, for covariates at zero unless `IsAtMeans`, and the susceptible share.
        Parameters: (string * Estimate) list
        /// Whether the baseline is for covariates at their means, because at zero it is beyond the range of numbers.
        IsAtMeans: bool
        /// Log hazard ratios, or log time ratios for a margin without proportional hazards.
        Coefficients: (string * Estimate) list
        /// Where a piecewise hazard changes.
        Cuts: float list
        /// A spline's knots, from the first event to the last.
        Knots: float list
    }

/// A fitted copula model. A fit that fails is an Error, not a FitResult.
[<NoEquality; NoComparison; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type FitResult =
    {
        /// The family.
        Family: Family
        /// The settings, with the margins, method and orientation that were used.
        Settings: Settings
        /// The pairs that were used.
        Pairs: Pairs
        /// The maximum. With Kaplan-Meier or Cox margins in two stages, it is the copula's part alone.
        LogLikelihood: float
        /// Akaike's criterion. It compares families with the same margins and method.
        Aic: float
        /// Whether the maximum was reached.
        Converged: bool
        /// Whether a parameter is at an end of its range, as at independence.
        AtBoundary: bool
        /// The effects of the covariates on each time.
        Ratios: Ratios list
        /// Kendall's tau of the two times.
        Tau: Estimate
        /// Under delayed entry, tau among the pairs in which both members are event-free at their median entry times.
        TauAtEntry: Estimate option
        /// Those two times; empty without delayed entry.
        MedianEntry: float list
        /// The copula's parameters. With a dependence formula they and tau are at the covariates' means.
        Parameters: (string * Estimate) list
        /// The coefficients of the dependence formula, on the scale of the link.
        Dependence: (string * Estimate) list
        /// The function of the first parameter that is linear in that formula, such as "log(theta - 1)"; else empty.
        DependenceLink: string
        /// Tau for each combination of that formula's values; a continuous covariate is taken at its quartiles.
        DependenceLevels: DependenceLevel list
        /// The test of no difference among them. None without a formula, or with a warning if it failed.
        DependenceTest: DependenceTest option
        /// One for each member, or one if they share it.
        Margins: MarginResult list
        /// Sequential times: the second time's survival, given a first event by the truncation time or else by the median
        /// of those observed. None in other designs, and with a warning for more than 5000 first events.
        GapTimes: GapTimeCurve option
        /// With a cure fraction and a Kaplan-Meier or Cox first margin: the dependence under other susceptible shares.
        CureSensitivity: CurePoint list
        /// What the user should know before relying on the fit.
        Warnings: string list
        /// The model as the library's other functions need it.
        Model: FittedModel
    }

    /// The hazard ratios, by "first", "second" or "earlier" and then by name.
    member this.HazardRatios: Map<string, Map<string, Estimate>> = Ratios.byTime true this.Ratios

    /// The same for margins without proportional hazards, whose coefficients give ratios of times.
    member this.TimeRatios: Map<string, Map<string, Estimate>> = Ratios.byTime false this.Ratios

    /// The data and the model, which open every summary about them.
    member internal this.Heading: Summary =
        let settings = this.Settings

        let margins =
            this.Margins |> List.map _.Margin.Name |> List.distinct |> String.concat " and "

        let method =
            match settings.Method with
            | Some Method.TwoStage -> "two-stage"
            | Some Method.TauInversion -> "tau"
            | _ -> "ml"

        Summary.concat
            [
                Summary.ofValue { this.Pairs with Notes = [] }
                Summary.ofLines
                    [
                        $"Margins: {margins}. Method: {method}. Orientation: {settings.Orientation.Value.Name}."
                    ]
            ]

    member internal this.Display: string = Summary.text this

    /// The estimates.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            let table (title: string) : (string * Estimate) list -> Summary =
                EstimateTable.make title this.Settings.Level

            let where = if this.Dependence.IsEmpty then "" else ", at the means"

            Summary.concat
                [
                    this.Heading
                    table
                        $"{this.Family} copula{where}"
                        (("tau", this.Tau)
                         :: [ for own in Option.toList this.TauAtEntry -> "tau at entry", own ]
                         @ this.Parameters)
                    table this.DependenceLink this.Dependence
                    for margin in this.Margins do
                        table $"{margin.Margin}: {margin.Member}" (margin.Parameters @ margin.Coefficients)
                    Summary.ofLines
                        [
                            $"Log-likelihood {Summary.decimals 4 this.LogLikelihood}, AIC {Summary.decimals 2 this.Aic}."
                        ]
                    Summary.warnings this.Warnings
                ]

/// A fitted model, to pass to the functions that predict from it or draw it.
and [<Sealed>] FittedModel internal (solution: Solution) =
    member internal _.Solution: Solution = solution
