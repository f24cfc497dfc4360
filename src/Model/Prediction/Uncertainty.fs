/// A solution's estimates in the order of Layout.names, and their joint covariance. `knots` holds, for each margin,
/// the steps at which its cumulative hazard is one of the estimates.
module internal Copula.Model.Uncertainty

/// A covariance needs far fewer replicates than a percentile does.
let private maximumReplicates = 200

let private hasShare (solution: Solution) : bool =
    solution.Plan.Settings.Cure || solution.Plan.Settings.Truncate.IsSome

/// The estimates of `other`, which is the solution itself or a replicate, at the solution's knots and centres.
let estimates (solution: Solution) (knots: int[][]) (other: Solution) : float[] =
    let margin (m: int) (steps: int[]) : float[] =
        let own, fitted = solution.Margin m, other.Margin m

        let eta =
            Vectors.dot fitted.Coefficients (Array.map2 (-) own.Centres fitted.Centres)

        // A replicate's curve may fall to zero sooner; it is held at its last finite value.
        let at (ownTimes: float[], hazard: float[]) (time: float) : float =
            hazard[min (Sorting.countBelow hazard infinity - 1) (Sorting.countAtMost ownTimes time)]
            * exp eta

        let baseline =
            match own.Baseline, fitted.Baseline with
            | _, Baseline.Smooth(_, working) when eta = 0.0 -> working
            | _, Baseline.Smooth(distribution, working) ->
                let move = distribution.Shift.Value

                let shift (x: Formula[]) : Formula[] = move x[1..] x[0]
                distribution.Kernels.At(shift, Array.append [| eta |] working)
            | Baseline.Steps(times, _), Baseline.Steps(ownTimes, hazard) ->
                steps |> Array.map (fun k -> at (ownTimes, hazard) times[k - 1])
            | Baseline.Stratified _, Baseline.Stratified curves ->
                let risk = solution.Setup.Margins[m].Data.RiskSets()

                steps
                |> Array.map (fun k -> at curves[Array.findIndexBack ((>) k) risk.Starts] risk.EventTimes[k - 1])
            | _ -> Fail.noEstimate "A replicate has another kind of margin."

        Array.append baseline fitted.Coefficients

    let copula = Array.copy other.Working

    if solution.HasLink then
        let moved =
            Array.map2 (-) solution.Setup.DependenceCentres other.Setup.DependenceCentres

        copula[0] <- copula[0] + Vectors.dot moved copula[1..]

    Array.concat
        [
            copula
            yield! Array.mapi margin knots
            if hasShare solution then
                [| (other.Margin 0).Susceptible |]
        ]

/// An estimate's slopes in the fit's own quantities.
type private Slopes = (Quantity * float) list

/// With a cure fraction or truncation, a plug-in curve is saved for a share p: S0 = 1 − F/p, where p may follow the curve's end.
let private plugInSlopes (solution: Solution) (m: int) (fit: StepFit) : (int -> Slopes) * Slopes =
    let share, last = (solution.Margin m).Susceptible, fit.Risk.Count

    let ofShare =
        [
            if share < 1.0 && solution.Plan.Settings.Truncate.IsSome then
                Quantity.Hazard(m, last), fit.Survival[last]
            elif share < 1.0 && solution.Plan.Settings.Susceptible.IsNone then
                Quantity.Hazard(m, last), fit.Survival[last] / SequentialMargins.observedShare
        ]

    let ofStep (k: int) : Slopes =
        if share = 1.0 then
            [ Quantity.Hazard(m, k), 1.0 ]
        else
            let failed = 1.0 - fit.Survival[k]

            (Quantity.Hazard(m, k), fit.Survival[k] / (share - failed))
            :: [
                for quantity, slope in ofShare -> quantity, -slope * failed / share / (share - failed)
            ]

    ofStep, ofShare

let private slopes (solution: Solution) (knots: int[][]) : Slopes[] =
    let setup = solution.Setup

    let dense (indices: int[]) : Slopes[] =
        indices |> Array.map (fun i -> [ Quantity.Dense i, 1.0 ])

    [|
        yield! dense solution.OfCopula
        for m, part in Array.indexed setup.Margins do
            match part.PlugIn with
            | Some plugIn ->
                yield! Array.map (fst (plugInSlopes solution m plugIn.Fit)) knots[m]
                yield! List.init part.Data.Centres.Length (fun k -> [ Quantity.Coefficient(m, k), 1.0 ])
            | None ->
                let ofStep = Covariance.ofStep m part
                for k in knots[m] -> [ ofStep k, 1.0 ]
                yield! dense (Array.collect solution.Likelihood.At [| Place.Baseline m; Place.Coefficient m |])
        if hasShare solution then
            match setup.Margins[0].PlugIn with
            | Some plugIn -> yield snd (plugInSlopes solution 0 plugIn.Fit)
            | None -> yield! dense (solution.Likelihood.At(Place.Further 0))
    |]

/// Inverting tau leaves the margins as they are, and each pair moves tau through its concordance with the rest.
let private ofTauInversion (solution: Solution) (variance: float) (quantities: Quantity[]) : float[][] =
    let x, y = solution.Pairs.First.Times.Left, solution.Pairs.Second.Times.Left
    let scores = Array.zeroCreate<float> x.Length

    for a, b in List.allPairs [ 1.0; -1.0 ] [ 1.0; -1.0 ] do
        let counts = Dominance.strictlyBelow (Array.map ((*) a) x) (Array.map ((*) b) y)
        Vectors.addScaled (a * b) (Array.map float counts) scores

    let centred = (fst (Covariates.centre [| scores |]))[0]
    let slope = (Measures.tauWithGradient solution.Family solution.Working)[1]

    let scale =
        System.Math.CopySign(sqrt (variance / Vectors.dot centred centred), slope * solution.Plan.Orientation.Sign)

    let influences =
        quantities
        |> Array.map (function
            | Quantity.Hazard(m, step) ->
                let fit = solution.Setup.Margins[m].PlugIn.Value.Fit
                fit.Influence (Dense.unit (fit.Risk.Count + 1) step) [||]
            | _ -> Array.map ((*) scale) centred)

    influences |> Array.map (fun own -> Array.map (Vectors.dot own) influences)

let private analytic (solution: Solution) (knots: int[][]) : float[][] =
    let slopes = slopes solution knots
    let quantities = slopes |> Seq.collect (List.map fst) |> Seq.distinct |> Array.ofSeq

    let matrix =
        if solution.Plan.Method = Method.TauInversion && solution.Family.Size = 1 then
            ofTauInversion solution ((Reporting.covariance solution).Value[0][0]) quantities
        else
            Covariance.matrix solution quantities

    // A variance of zero is right only for a parameter that is fixed or on a bound.
    let isUnknown (a: int) : bool =
        match quantities[a] with
        | Quantity.Dense i when not solution.Unknowns[i].Moves || solution.IsOnBound i -> not (matrix[a][a] >= 0.0)
        | _ -> not (matrix[a][a] > 0.0)

    let indexed =
        slopes
        |> Array.map (List.map (fun (quantity, slope) -> Array.findIndex ((=) quantity) quantities, slope))

    let term ((a: int, x: float), (b: int, y: float)) : float =
        if isUnknown a || isUnknown b then
            nan
        else
            x * y * matrix[a][b]

    // Terms cancel where a curve is scaled to end at a fixed value, and leave only rounding.
    let entry (i: int) (j: int) : float =
        let terms = List.allPairs indexed[min i j] indexed[max i j] |> List.map term

        if abs (List.sum terms) < 1e-10 * List.sumBy abs terms then
            0.0
        else
            List.sum terms

    Array.init indexed.Length (entry >> Vectors.tabulate indexed.Length)

let private bootstrap (solution: Solution) (knots: int[][]) : float[][] * string list =
    let plan = solution.Plan

    let settings =
        Settings.afterFit (min plan.Settings.Bootstrap maximumReplicates) plan.Settings

    let results =
        Bootstrap.run settings "" (Bootstrap.fromPairs solution >> estimates solution knots)

    let usable, own =
        Array.choose Result.toOption results, estimates solution knots solution

    let columns =
        own
        |> Array.mapi (fun k value -> usable |> Array.map (fun replicate -> replicate[k] - value))
        |> Covariates.centre
        |> fst

    let degrees = if usable.Length > 1 then float (usable.Length - 1) else nan

    columns
    |> Array.map (fun column -> columns |> Array.map (fun other -> Vectors.dot column other / degrees)),
    Option.toList (Bootstrap.failureWarning "Intervals of predictions" results.Length (Bootstrap.failures results))

/// Whether an entry on or below the diagonal cannot be a covariance, given the variances.
let isImpossible (matrix: float[][]) (i: int) (j: int) : bool =
    matrix[i][i] < 0.0
    || abs (matrix[i][j]) > 1.001 * sqrt (matrix[i][i]) * sqrt (matrix[j][j]) + 1e-12

/// The covariance, from the same source as the fit's own intervals, and any warning about it.
let covariance (intervals: Intervals) (solution: Solution) (knots: int[][]) : float[][] * string list =
    let matrix, warnings =
        match intervals with
        | Intervals.Analytic -> analytic solution knots, []
        | Intervals.Bootstrap -> bootstrap solution knots

    let known (i: int) (j: int) (entry: float) : float =
        if System.Double.IsFinite entry && not (isImpossible matrix (max i j) (min i j)) then
            entry
        else
            nan

    matrix |> Array.mapi (known >> Array.mapi), warnings
