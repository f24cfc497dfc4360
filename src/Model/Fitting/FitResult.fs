namespace Copula.Model

/// One fitted margin.
[<NoEquality; NoComparison>]
type MarginResult =
    {
        /// The member, or "both members" for a shared margin.
        Member: string
        /// The kind of margin.
        Margin: Margin
        /// The baseline's parameters, for covariates at zero, and the susceptible share.
        Parameters: (string * Estimate) list
        /// Log hazard ratios, or log time ratios for a margin without proportional hazards.
        Coefficients: (string * Estimate) list
        /// Where a piecewise hazard changes.
        Cuts: float list
        /// A spline's knots, from the first event to the last.
        Knots: float list
    }

/// A fitted copula model. A fit that fails is an Error, not a FitResult.
[<NoEquality; NoComparison>]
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
        /// Kendall's tau of the two times.
        Tau: Estimate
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

/// A fitted model, to pass to the functions that predict from it or draw it.
and [<Sealed>] FittedModel internal (solution: Solution) =
    member internal _.Solution: Solution = solution

module internal FitResults =
    /// The jumps are the same for every family, so they are not counted.
    let private aic (solution: Solution) : float =
        let free =
            Vectors.indicesWhere solution.Lower.Length (fun i -> solution.Lower[i] < solution.Upper[i])

        2.0 * float (free.Length + solution.Setup.Held.Length) - 2.0 * solution.Value

    let private boundaryWarnings (solution: Solution) : string list =
        let family, offset = solution.Family, solution.Setup.CopulaOffset
        let last = solution.Point.Dense.Length - family.Size

        [
            for k, parameter in List.indexed family.Parameters do
                if solution.IsOnBound(last + k) && not (solution.HasLink && k = 0) then
                    let meaning =
                        if family.Independence = Some solution.Theta then
                            ", which is independence: the data show no dependence in the direction that this family allows"
                        else
                            ""

                    $"{family.Name}: {parameter.Name} is at the end of its range, {Text.rounded solution.Point.Dense[last + k]}{meaning}. Intervals are only a rough guide there."
            if Seq.init offset solution.IsOnBound |> Seq.contains true then
                $"{family.Name}: a parameter of the margins is at the end of its range, so a simpler margin fits as well."
        ]

    let private warnings (solution: Solution) (estimates: (Reported * Estimate) list) : string list =
        let setup = solution.Setup

        let isFixed (reported: Reported) : bool =
            (reported.Name = "susceptible" && setup.FixedSusceptible.IsSome)
            || (reported.Place = Place.Tau && solution.Family.Size = 0)

        let lacking =
            estimates
            |> List.filter (fun (reported, estimate) ->
                not (isFixed reported) && (estimate.Lower.IsNone || estimate.Upper.IsNone))

        // Newton's method stops a runaway coefficient where its hazard ratio between the covariate's two
        // lowest values is in the millions. A robust standard error does not show that, so the size itself is tested.
        let isRunaway (reported: Reported, _: Estimate) : bool =
            match reported.Place with
            | Place.Coefficient part ->
                let covariates = setup.Margins[part].Data.Covariates

                let column =
                    covariates.Columns[Array.findIndex ((=) reported.Name) covariates.Names]

                let nearest =
                    Array.min column
                    |> fun least ->
                        column
                        |> Array.fold (fun gap x -> if x > least then min gap (x - least) else gap) infinity

                abs reported.Value * nearest > 12.0
            | _ -> false

        [
            yield! boundaryWarnings solution
            if not lacking.IsEmpty then
                $"{solution.Family.Name}: there is no standard error or no finite interval for {Text.some (lacking |> List.map (fst >> _.Name) |> List.distinct)}, because the likelihood is flat there or the estimate is on a boundary."
            for reported, _ in List.filter isRunaway estimates do
                $"The coefficient of {reported.Name} may be infinite: that covariate separates the events from the rest. Do not rely on its estimate or its interval."
            yield! setup.Layout.Warnings
        ]

    /// Where a level is at an end of its range, the link is flat and the coefficients are infinite. The delta method
    /// would then give that level, and the covariates' means, intervals of no width.
    let private withoutFalsePrecision
        (ends: Place list)
        (reported: Reported, estimate: Estimate)
        : Reported * Estimate =
        if
            not ends.IsEmpty
            && List.contains reported.Place ([ Place.Tau; Place.Parameter; Place.Dependence ] @ ends)
        then
            reported,
            { estimate with
                StandardError = None
                Lower = None
                Upper = None
            }
        else
            reported, estimate

    let assemble
        (solution: Solution)
        (levels: Levels.Level list)
        (found: (Reported * Estimate) list)
        (notes: string list)
        : FitResult =
        let ends =
            found
            |> List.map fst
            |> List.filter (Levels.isAtEnd solution)
            |> List.map _.Place

        let estimates = List.map (withoutFalsePrecision ends) found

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
                Parameters = at (Place.Baseline index)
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

        let levelWarnings =
            [
                for k, level in List.indexed levels do
                    if List.contains (Place.Level k) ends then
                        $"{solution.Family.Name}: where {level.Label}, {solution.Family.Parameters.Head.Name} is at the end of its range, so the coefficients of `Dependence` are infinite. Rely on the levels and the test, not on the coefficients or the values at the covariates' means."
                match test with
                | Some(Error problem) ->
                    $"There is no test of a difference in dependence. Without `Dependence`: {problem.Message}"
                | _ -> ()
            ]

        {
            Family = solution.Family
            Settings = solution.Plan.Resolved
            Pairs = solution.Pairs
            LogLikelihood = solution.Value
            Aic = aic solution
            Converged = solution.Converged
            AtBoundary =
                not ends.IsEmpty
                || Seq.init solution.Lower.Length solution.IsOnBound |> Seq.contains true
            Tau = snd (List.head (at Place.Tau))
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
            Warnings = solution.Pairs.Warnings @ levelWarnings @ warnings solution estimates @ notes
            Model = FittedModel solution
        }
