namespace Copula.Model

/// How far a step curve strays, at one place between two knots, from the line that joins them. It is taken as a
/// Brownian bridge on the clock of the curve's variance, independent of all else.
type internal Bridge =
    {
        /// The index among the estimates of the knot after it.
        Knot: int
        /// Its share of the way to that knot.
        Share: float
        /// The standard deviation of the whole rise between the two knots, times the argument's slope in the curve.
        Scale: float
    }

/// A number that goes into the copula, with its slopes in the saved estimates.
[<NoEquality; NoComparison>]
type internal Argument =
    {
        Value: float
        Slopes: (int * float) list
        Bridge: Bridge option
    }

/// The arguments that a saved model gives for one row of covariates.
[<Sealed>]
type internal SubjectValues(model: SavedModel, subjects: Subjects, row: int) =
    let starts = Layout.starts model

    let argument (value: float) (slopes: (int * float) list) : Argument =
        {
            Value = value
            Slopes =
                if System.Double.IsFinite value then
                    slopes |> List.filter (snd >> (<>) 0.0)
                else
                    []
            Bridge = None
        }

    /// The linear predictor whose coefficients start at this index.
    let predictor (first: int) (covariates: SavedCovariates) (columns: float[][]) : Argument =
        let slopes =
            List.init columns.Length (fun k -> first + k, columns[k][row] - covariates.Centres[k])

        argument (slopes |> List.sumBy (fun (i, x) -> model.Estimates[i] * x)) slopes

    let predictors =
        Array.init 2 (fun m ->
            let covariates = model.Members[m].Covariates
            predictor (starts[model.MarginOf m + 1] - covariates.Names.Length) covariates subjects.Columns[m])

    let scaled (factor: float) (slopes: (int * float) list) : (int * float) list =
        [ for i, slope in slopes -> i, factor * slope ]

    /// The log of a baseline's cumulative hazard times the relative risk, given the baseline's slopes.
    let proportional (m: int) (hazard: float) (slopes: (int * float) list) : Argument =
        argument (log hazard + predictors[m].Value) (scaled (1.0 / hazard) slopes @ predictors[m].Slopes)

    let smooth (m: int) (distribution: Distribution) (time: float) : Argument =
        let first, size = starts[model.MarginOf m], distribution.Parameters.Length

        let outputs =
            distribution.Slopes (Array.sub model.Estimates first size) time predictors[m].Value

        argument
            (if time = 0.0 then -infinity else outputs[0])
            (List.init size (fun k -> first + k, outputs[k + 2])
             @ scaled outputs[1] predictors[m].Slopes)

    /// Each member's own baseline, where its estimates start among its margin's, and the end of its follow-up.
    let baselines =
        Array.init 2 (fun m ->
            match snd model.Margins[model.MarginOf m] with
            | SavedBaseline.Stratified strata ->
                let own = subjects.Members[m].Strata.Value.Of[row]

                SavedBaseline.Steps(fst strata[own]),
                Array.take own strata |> Array.sumBy (fst >> _.KnotCount),
                snd strata[own]
            | baseline -> baseline, 0, model.Members[m].LastTime)

    let step (m: int) (first: int) (curve: StepCurve) (hazard: float) : Argument =
        if hazard = 0.0 || hazard = infinity then
            argument (log hazard) []
        else
            let passed, share = StepCurves.locate curve hazard
            let knot, matrix = starts[model.MarginOf m] + first + passed, model.Covariance

            let earlier, rise =
                if passed = 0 then
                    [], matrix[knot][knot]
                else
                    [ knot - 1, 1.0 - share ],
                    matrix[knot][knot] + matrix[knot - 1][knot - 1] - 2.0 * matrix[knot][knot - 1]

            { proportional m hazard ((knot, share) :: earlier) with
                Bridge =
                    Some
                        {
                            Knot = knot
                            Share = share
                            Scale = sqrt (max rise 0.0) / hazard
                        }
            }

    let estimate (i: int) : Argument = argument model.Estimates[i] [ i, 1.0 ]

    /// The copula's parameters.
    member val Theta: Argument[] =
        Array.init model.Family.Size (fun k ->
            if not model.HasLink then
                estimate k
            elif k > 0 then
                estimate (model.Dependence.Names.Length + k)
            else
                let eta = predictor 1 model.Dependence subjects.Columns[2]
                let value, slope = Layout.link model.Family (model.Estimates[0] + eta.Value)
                argument value (scaled slope ((0, 1.0) :: eta.Slopes)))

    /// The share of people that the margins and the copula describe.
    member val Susceptible: Argument =
        if model.HasShare then
            estimate (Array.last starts)
        else
            argument 1.0 []

    /// A member's log cumulative hazard just before a time, and at it. A step curve is held past its end.
    member _.LogHazards(m: int, time: float) : Argument * Argument =
        let continuous (value: Argument) : Argument * Argument = value, value

        match baselines[m] with
        | SavedBaseline.Smooth distribution, _, _ -> continuous (smooth m distribution time)
        | SavedBaseline.Steps curve, first, _ ->
            let before, at = StepCurves.at curve time
            step m first curve before, step m first curve at
        | SavedBaseline.Stratified _, _, _ -> invalidOp "A member has one stratum."

    /// A member's baseline and the end of its follow-up; with strata, those of its own.
    member _.Baseline(m: int) : SavedBaseline * float =
        let baseline, _, last = baselines[m]
        baseline, last

    /// The variance of a weighted sum of arguments.
    member _.Variance(terms: (float * Argument) list) : float =
        let slopes = System.Collections.Generic.Dictionary<int, float>()

        for weight, own in terms do
            for i, slope in own.Slopes do
                slopes[i] <- (if slopes.ContainsKey i then slopes[i] else 0.0) + weight * slope

        // Bridges at shares s ≤ t between the same knots have the covariance s(1 − t).
        let ofBridges (_: int, own: (float * Bridge) list) : float =
            ((0.0, 0.0), own |> List.sortBy (snd >> _.Share))
            ||> List.fold (fun (total, earlier) (weight, bridge) ->
                let size = weight * bridge.Scale

                total + size * (1.0 - bridge.Share) * (2.0 * earlier + size * bridge.Share),
                earlier + size * bridge.Share)
            |> fst

        let mutable total =
            terms
            |> List.choose (fun (weight, own) -> own.Bridge |> Option.map (fun bridge -> weight, bridge))
            |> List.groupBy (snd >> _.Knot)
            |> List.sumBy ofBridges

        for a in slopes do
            for b in slopes do
                total <- total + a.Value * b.Value * model.Covariance[a.Key][b.Key]

        total
