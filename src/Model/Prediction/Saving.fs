/// What is kept of a fit for prediction.
module internal Copula.Model.Saving

/// Each knot costs a pass over the pairs or, for jumps in the likelihood, a linear system. A large sample gets fewer.
let private knotCount (part: MarginModel) : int =
    if part.Data.Times.Count <= 20_000 then 32 else 10

let private covariatesOf (covariates: Covariates) (centres: float[]) (centred: float[][]) : SavedCovariates =
    {
        Coding = covariates.Coding
        Names = covariates.Names
        Centres = centres
        Least = Array.map2 (fun column centre -> Array.min column + centre) centred centres
        Greatest = Array.map2 (fun column centre -> Array.max column + centre) centred centres
    }

let private memberOf (one: Member) (data: MarginData) : SavedMember =
    let seen = data.Times.LastSeen()

    let events =
        Vectors.gather (Vectors.indicesWhere seen.Length data.Times.IsEvent) seen

    {
        Name = one.Name
        Covariates = covariatesOf one.Covariates data.Centres data.Covariates.Columns
        FirstEntry = data.Times.Entry |> Option.fold (fun _ entry -> Array.min entry) 0.0
        LastTime = Array.max seen
        GridEnd = events[(Sorting.order events)[int (0.9 * float (events.Length - 1))]]
    }

/// What a step adds to the variance of the cumulative hazard: Greenwood's term for Kaplan-Meier, and Aalen's for Cox.
/// Other estimates have no count of events at a step, and the variance grows with the hazard.
let private stepVariance (part: MarginModel) : int -> float -> float =
    if part.IsTakenAsKnown then
        fun _ size -> size
    else
        let risk =
            match part.PlugIn with
            | Some plugIn -> plugIn.Fit.Risk
            | None -> part.Data.RiskSets()

        let isCox = part.Margin.Kind.IsCox

        fun k size ->
            let spread = if isCox then size else 2.0 * sinh (0.5 * size)
            spread * spread / float risk.Events[k - 1]

let private baselineOf (solution: Solution) (m: int) (part: MarginModel) : (Margin * SavedBaseline) * int[] =
    let baseline, knots =
        match (solution.Margin m).Baseline with
        | Baseline.Smooth(distribution, _) -> SavedBaseline.Smooth distribution, [||]
        | Baseline.Steps(times, hazard) ->
            let curve, knots =
                StepCurves.ofSteps (knotCount part) (stepVariance part) times hazard

            if part.Data.Times.HasIntervals then
                let cells = Turnbull.fit part.Data.Times

                let start (time: float) : float =
                    cells.Starts[Sorting.countBelow cells.Ends time]

                SavedBaseline.Steps(StepCurves.spread start curve), knots
            else
                SavedBaseline.Steps curve, knots
        | Baseline.Stratified curves ->
            let starts, rows =
                part.Data.RiskSets().Starts, part.Data.Covariates.Strata.Value.Rows

            let count, variance =
                max 3 (min (knotCount part) (2 * knotCount part / curves.Length)), stepVariance part

            let ofStratum (s: int) (times: float[], hazard: float[]) : (StepCurve * float) * int[] =
                let curve, knots = StepCurves.ofSteps count ((+) starts[s] >> variance) times hazard

                (curve, Array.fold max 0.0 (Vectors.gather rows[s] part.Data.Times.Left)),
                Array.map ((+) starts[s]) knots

            let strata, knots = Array.mapi ofStratum curves |> Array.unzip
            SavedBaseline.Stratified strata, Array.concat knots

    (part.Margin, baseline), knots

let private build (fit: FitResult) : SavedModel =
    let solution = fit.Model.Solution
    let pairs, setup = solution.Pairs, solution.Setup

    let margins, knots =
        setup.Margins |> Array.mapi (baselineOf solution) |> Array.unzip

    let covariance, notes = Uncertainty.covariance fit.Settings.Intervals solution knots

    {
        Family = solution.Family.Unturned
        Design = pairs.Design
        Structure = fit.Settings.Structure
        Orientation = solution.Plan.Orientation
        Level = fit.Settings.Level
        Cure = fit.Settings.Cure
        Truncate = fit.Settings.Truncate
        LongestTotal = setup.Design.Horizon |> Option.map (fun horizon -> horizon pairs)
        Dependence = covariatesOf pairs.Dependence setup.DependenceCentres setup.Dependence[1..]
        Members =
            [| pairs.First; pairs.Second |]
            |> Array.mapi (fun m one -> memberOf one setup.Margins[min m (margins.Length - 1)].Data)
        Margins = margins
        Estimates = Uncertainty.estimates solution knots solution
        Covariance = covariance
        // Those about reading the data name its rows, and say nothing of the model.
        Warnings = (fit.Warnings |> List.except pairs.Warnings) @ notes
    }

let private built =
    System.Runtime.CompilerServices.ConditionalWeakTable<FitResult, SavedModel>()

/// It is worked out once for a fit, because its covariance may take a bootstrap.
let model (fit: FitResult) : SavedModel = built.GetValue(fit, build)

/// A parameter on the end of its range has no variance. The same model at its confidence limits stands in for that.
let atLimits (fit: FitResult) : SavedModel list =
    match fit.Parameters with
    | [ _, only ] when fit.AtBoundary && not fit.Model.Solution.HasLink ->
        let saved = model fit

        [
            for limit in List.choose id [ only.Lower; only.Upper ] do
                if
                    limit <> only.Value
                    && limit >= saved.Family.Lower[0]
                    && limit <= saved.Family.Upper[0]
                then
                    { saved with
                        Estimates = Array.updateAt 0 limit saved.Estimates
                    }
        ]
    | _ -> []

/// The family's name, and how it is turned if that is not the design's usual way.
let familyName (saved: SavedModel) : string =
    if saved.Orientation = (Designs.find saved.Design).Orientations.Head then
        saved.Family.Name
    else
        $"{saved.Family.Name}:{saved.Orientation.Name}"
