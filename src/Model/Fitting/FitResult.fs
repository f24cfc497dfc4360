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
        /// Kendall's tau of the two times. A semi-competing first time is the latent one, which the second never ends.
        Tau: Estimate
        /// Semi-competing times: the correlations of the earlier time with the second. None in other designs.
        Observed: ObservedDependence option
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
    member this.HazardRatios: Map<string, Map<string, Estimate>> =
        Ratios.byTime true this.Ratios

    /// The same for margins without proportional hazards, whose coefficients give ratios of times.
    member this.TimeRatios: Map<string, Map<string, Estimate>> =
        Ratios.byTime false this.Ratios

    member internal this.Wording: Wording =
        (Designs.find this.Pairs.Design).Wording this.Settings this.Pairs

    /// The two times whose dependence tau measures, in words.
    member this.Subject: string = this.Wording.Subject

    /// Where the fitted copula puts its dependence, as the end of a sentence.
    member internal this.Shape: string =
        Findings.shape
            this.Tau.Value
            {
                Of = this.Family
                Theta = this.Model.Solution.Theta
                Joins = this.Settings.Orientation.Value
            }

    /// How strong the dependence is, given its tau and any at the levels of a formula.
    member internal this.Strength(tau: Estimate, levels: (string * Estimate) list) : string list =
        if levels.IsEmpty then
            [
                Findings.strength (this.Model.Solution.Setup.Dimension > 2) this.Subject tau
                $"Kendall's tau is {Findings.tau this.Settings.Level tau}."
            ]
        else
            Findings.levels this.Settings this.Subject this.DependenceTest levels

    /// The `usual` sentences on the copula's tau, set beside those on the times that are seen if it is a latent time's.
    member internal this.WithObserved
        (observed: ObservedDependence option, tau: Estimate, levels: (string * Estimate) list, usual: string list)
        : string list =
        match this.Wording.Latent, observed with
        | Some words, Some seen ->
            let level, isAdjusted =
                this.Settings.Level, this.Pairs.HasCovariates || not levels.IsEmpty

            let correlations = Findings.observed level isAdjusted words.Observed seen

            if not words.Leads then
                usual
                @ $"The copula's tau is that of a latent time: {words.Latent}." :: correlations
            else
                [
                    Findings.strength false words.Observed seen.Tau
                    yield! correlations
                    $"The copula itself joins {snd this.Wording.Related} to a latent time: {words.Latent}."
                    if levels.IsEmpty then
                        $"Its tau, {Findings.tau level tau}, is not the correlation of {words.Observed}."
                    else
                        yield! Findings.levels this.Settings "those two" this.DependenceTest levels
                ]
        | _ -> usual

    /// What a table's tau is of, where that is a latent time.
    member internal this.LatentNote: string list =
        [
            for words in Option.toList this.Wording.Latent ->
                $"A copula's tau is that of a latent time: {words.Latent}."
        ]

    member internal this.AtEntry: string list =
        [
            for tau in Option.toList this.TauAtEntry ->
                $"Among pairs that reach the median entry, tau is {Findings.tau this.Settings.Level tau} under the {this.Family} copula."
        ]

    /// The data and the model, which every summary about them has.
    member internal this.DataSection: Summary =
        let settings, pairs, wording = this.Settings, this.Pairs, this.Wording

        let margins =
            this.Margins |> List.map _.Margin.Name |> List.distinct |> Summary.list

        let method =
            match settings.Method with
            | Some Method.TwoStage -> "two-stage"
            | Some Method.TauInversion -> "tau"
            | _ -> "ml"

        let choices =
            [
                $"""Design: {pairs.Scheme.Name}. Margins: {if settings.SharedMargins then "shared " else ""}{margins}."""
                $"Method: {method}. Orientation: {settings.Orientation.Value.Name}."
                yield! wording.Choices
                if pairs.IsWeighted then
                    "Weighted, with sandwich errors."
                if settings.Conventions = Conventions.Published then
                    "Conventions: published."
                if not pairs.ReferenceLevels.IsEmpty then
                    $"""Reference levels: {String.concat "; " [ for factor, level in pairs.ReferenceLevels -> $"{factor} = {level}" ]}."""
            ]

        Summary.section "Data" [ Summary.ofLines [ wording.Counts; String.concat " " choices ] ]

    member private this.Verdict: string list =
        [
            yield! this.Pairs.Doubts
            yield! Findings.effects this.Settings.Level this.Pairs this.Ratios
            if this.Family.Size > 0 then
                let levels = [ for level in this.DependenceLevels -> level.Label, level.Tau ]
                yield! this.WithObserved(this.Observed, this.Tau, levels, this.Strength(this.Tau, levels))
                yield! this.AtEntry
                Findings.tauScale
            $"This assumes one pattern of dependence, the {this.Family} copula, which {this.Shape}. A fit does not test that; a check does."
        ]

    member private this.Notes: string list =
        let times (values: float list) : string =
            values |> List.map Summary.number |> List.distinct |> Summary.list

        [
            yield! this.LatentNote
            if this.TauAtEntry.IsSome then
                $"Tau is that of all pairs from time zero. Tau at entry is that of the pairs still event-free at the median entry, {times this.MedianEntry}."
            for test in Option.toList this.DependenceTest do
                $"Test of no difference in dependence: chi-squared {Summary.decimals 2 test.Statistic} on {test.DegreesOfFreedom} df, {Text.pValue test.PValue}."
            if not this.Ratios.IsEmpty then
                "A covariate's coefficient in a margin is the log of its ratio."
            for margin in this.Margins |> List.filter (_.Cuts.IsEmpty >> not) do
                $"The hazard of {margin.Member} changes at {times margin.Cuts}."
            for margin in this.Margins |> List.filter (_.Knots.IsEmpty >> not) do
                $"The spline of {margin.Member} has knots at {times margin.Knots}."
            $"Log-likelihood {Summary.decimals 4 this.LogLikelihood}, AIC {Summary.decimals 2 this.Aic}."
            if this.AtBoundary then
                "The estimate is on a boundary."
        ]

    /// The tables of the copula and the margins.
    member internal this.Tables: Summary list =
        let level, names = this.Settings.Level, List.map fst this.Parameters

        let where (isAtMeans: bool) : string =
            if isAtMeans then ", at the means" else ""

        let taus =
            ("tau", this.Tau)
            :: [ for tau in Option.toList this.TauAtEntry -> "tau at entry", tau ]

        [
            for observed in Option.toList this.Observed do
                EstimateTable.make "Earlier and second time" level [ "tau", observed.Tau; "rho", observed.Rho ]
            EstimateTable.make
                $"{this.Family} copula{where (not this.Dependence.IsEmpty)}"
                level
                (taus @ this.Parameters)
            if not this.Dependence.IsEmpty then
                EstimateTable.make this.DependenceLink level this.Dependence
                FitTables.dependenceLevels level this.Pairs.Noun names.Head this.DependenceLevels
            for margin in this.Margins do
                EstimateTable.make
                    $"{margin.Margin}: {margin.Member}{where margin.IsAtMeans}"
                    level
                    (margin.Parameters @ margin.Coefficients)
            Summary.ofLines this.Notes
            yield! Option.toList this.GapTimes |> List.collect FitTables.gapTimes
            yield! FitTables.cureSensitivity names this.CureSensitivity
        ]

    member internal this.Display: string = Summary.text this

    /// The answer and the estimates.
    override this.ToString() : string = this.Display

    interface ISummarised with
        member this.Summary: Summary =
            Summary.concat
                [
                    Summary.verdict this.Verdict this.Warnings
                    FitTables.ratios (EstimateTable.intervalHeading this.Settings.Level) this.Ratios
                    this.DataSection
                    Summary.section "Estimates" this.Tables
                ]

/// A fitted model, to pass to the functions that predict from it or draw it.
and [<Sealed>] FittedModel internal (solution: Solution) =
    member internal _.Solution: Solution = solution
