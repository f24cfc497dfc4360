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

module internal FitResults =
    /// The jumps are the same for every family, so they are not counted.
    let aic (solution: Solution) : float =
        let free =
            Vectors.indicesWhere solution.Lower.Length (fun i -> solution.Lower[i] < solution.Upper[i])

        2.0 * float (free.Length + solution.Setup.Held.Length) - 2.0 * solution.Value

    /// Keeps one baseline for each margin: that at zero, unless it overflows where that at the means does not.
    let private withOneBaseline (found: (Reported * Estimate) list) : (Reported * Estimate) list =
        let known = Map [ for own, estimate in found -> (own.Place, own.Name), estimate ]

        let overflows (atZero: Estimate) (atMeans: Estimate) : bool =
            let isVast (value: float) : bool = not (abs (log (abs value)) < 200.0)

            (isVast atZero.Value && not (isVast atMeans.Value))
            || (atZero.Upper |> Option.forall isVast
                && atMeans.Upper |> Option.exists (isVast >> not))

        let moved =
            set
                [
                    for own, estimate in found do
                        match own.Place with
                        | Place.BaselineAtMeans m when overflows known[Place.Baseline m, own.Name] estimate -> m
                        | _ -> ()
                ]

        found
        |> List.filter (fun (own, _) ->
            match own.Place with
            | Place.BaselineAtMeans m -> moved.Contains m
            | Place.Baseline m -> not (moved.Contains m && known.ContainsKey(Place.BaselineAtMeans m, own.Name))
            | _ -> true)

    /// A solution with its standard errors and intervals.
    let describe (solution: Solution) : FitResult =
        let levels = Levels.ofSolution solution
        let found, intervals, notes = Inference.estimates levels solution
        let ends = List.filter (Levels.isAtEnd solution) levels
        let estimates, caveats = Caveats.apply solution ends (withOneBaseline found)

        let at (place: Place) : (string * Estimate) list =
            [
                for reported, estimate in estimates do
                    if reported.Place = place then
                        reported.Name, estimate
            ]

        let margin (index: int) (part: MarginModel) : MarginResult =
            let knots (areBreaks: bool) : float list =
                match (solution.Margin index).Baseline with
                | Baseline.Smooth(distribution, _) when distribution.HasBreaks = areBreaks ->
                    List.ofArray distribution.Knots
                | _ -> []

            {
                Member = part.Data.Name
                Margin = part.Margin
                Parameters = at (Place.BaselineAtMeans index) @ at (Place.Baseline index)
                IsAtMeans = not (at (Place.BaselineAtMeans index)).IsEmpty
                Coefficients = at (Place.Coefficient index)
                Cuts = knots true
                Knots = knots false
            }

        let level (k: int) (own: Levels.Level) : DependenceLevel =
            let estimates = at (Place.Level k) |> List.map snd

            {
                Label = own.Label
                Pairs = own.Count
                Tau = estimates[0]
                Parameter = estimates[1]
            }

        let test =
            if solution.HasLink then
                Some(Dependence.test solution)
            else
                None

        let testWarnings =
            [
                match test with
                | Some(Error problem) ->
                    $"There is no test of a difference in dependence. Without `Dependence`: {problem.Message}"
                | _ -> ()
            ]

        {
            Family = Dimension.whole solution.Family
            Settings =
                { solution.Plan.Resolved with
                    Intervals = intervals
                }
            Pairs = solution.Pairs
            LogLikelihood = solution.Value
            Aic = aic solution
            Converged = solution.Converged
            AtBoundary =
                not ends.IsEmpty
                || Seq.init solution.Lower.Length solution.IsOnBound |> Seq.contains true
            Ratios = Ratios.ofFit solution (Place.Coefficient >> at)
            Tau = snd (List.head (at Place.Tau))
            TauAtEntry = at Place.AtEntry |> List.tryHead |> Option.map snd
            MedianEntry =
                if solution.Pairs.HasEntry then
                    List.ofArray (EntryTau.times solution.Pairs)
                else
                    []
            Parameters = at Place.Parameter
            Dependence = at Place.Dependence
            DependenceLink =
                if solution.HasLink then
                    Dependence.link solution.Family.Parameters.Head
                else
                    ""
            DependenceLevels = List.mapi level levels
            DependenceTest = Option.bind Result.toOption test
            Margins = solution.Setup.Margins |> Array.mapi margin |> List.ofArray
            Warnings =
                solution.Pairs.Warnings
                @ caveats
                @ testWarnings
                @ solution.Setup.Layout.Warnings
                @ notes
                |> List.distinct
            Model = FittedModel solution
        }
