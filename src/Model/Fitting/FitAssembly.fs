/// From a solution to what a fit reports.
module internal Copula.Model.FitAssembly

/// The jumps are the same for every family, so they are not counted.
let aic (solution: Solution) : float =
    2.0 * float (solution.Likelihood.Where(_.Treatment.IsFixed >> not)).Length
    - 2.0 * solution.Value

/// Keeps one baseline for each margin: that at zero, unless it overflows where that at the means does not.
let private withOneBaseline (estimates: (ReportedNumber * Estimate) list) : (ReportedNumber * Estimate) list =
    let known =
        Map
            [
                for reported, estimate in estimates -> (reported.Place, reported.Name), estimate
            ]

    let overflows (atZero: Estimate) (atMeans: Estimate) : bool =
        let isVast (value: float) : bool = not (abs (log (abs value)) < 200.0)

        (isVast atZero.Value && not (isVast atMeans.Value))
        || (atZero.Upper |> Option.forall isVast
            && atMeans.Upper |> Option.exists (isVast >> not))

    let moved =
        set
            [
                for reported, estimate in estimates do
                    match reported.Place with
                    | Place.BaselineAtMeans m when overflows known[Place.Baseline m, reported.Name] estimate -> m
                    | _ -> ()
            ]

    estimates
    |> List.filter (fun (reported, _) ->
        match reported.Place with
        | Place.BaselineAtMeans m -> moved.Contains m
        | Place.Baseline m -> not (moved.Contains m)
        | _ -> true)

/// A solution with its standard errors and intervals.
let describe (solution: Solution) : FitResult =
    let levels = Levels.ofSolution solution
    let unchecked, intervals, notes = ConfidenceIntervals.estimates levels solution
    let ends = List.filter (Levels.isAtEnd solution) levels
    let estimates, caveats = Caveats.apply solution ends (withOneBaseline unchecked)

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
            Parameters =
                at (Place.BaselineAtMeans index)
                @ at (Place.Baseline index)
                @ at (Place.Further index)
            IsAtMeans = not (at (Place.BaselineAtMeans index)).IsEmpty
            Coefficients = at (Place.Coefficient index)
            Cuts = knots true
            Knots = knots false
        }

    let level (k: int) (atLevel: Levels.Level) : DependenceLevel =
        let estimates = at (Place.Level k) |> List.map snd

        {
            Label = atLevel.Label
            Pairs = atLevel.Count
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
        Converged = not solution.Ending.IsFailed
        AtBoundary =
            not ends.IsEmpty
            || Seq.init solution.Unknowns.Length solution.IsOnBound |> Seq.contains true
        Ratios = Ratios.ofFit solution (Place.Coefficient >> at)
        Tau = snd (List.head (at Place.Tau))
        Observed = ObservedDependence.ofSolution intervals solution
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
        GapTimes = None
        CureSensitivity = []
        Warnings =
            solution.Pairs.Warnings
            @ caveats
            @ testWarnings
            @ solution.Setup.Layout.Warnings
            @ notes
            |> List.distinct
        Model = FittedModel solution
    }

/// The same with what its design adds, which only a fit that is shown needs.
let supplemented (fit: FitResult) : FitResult =
    let solution = fit.Model.Solution

    let refit (settings: Settings) : Result<float[], Problem> =
        Fail.catch (fun () ->
            (Setup.prepare
                { solution.Plan with
                    Settings = settings
                }
                solution.Pairs
             |> Estimation.solve None solution.Family)
                .Theta)

    let supplement =
        solution.Setup.Design.Supplement refit (lazy solution.Population) solution.Pairs

    { fit with
        GapTimes = supplement.GapTimes
        CureSensitivity = supplement.CureSensitivity
        Warnings = fit.Warnings @ supplement.Warnings
    }
