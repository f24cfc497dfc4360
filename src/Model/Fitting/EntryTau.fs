/// Under delayed entry, tau among those who reach it. Unlike tau from time zero, the data identify it.
module internal Copula.Model.EntryTau

open System

/// The median of each member's entry times.
let times (pairs: Pairs) : float[] =
    pairs.Members
    |> Array.map (
        _.Times.Entry
        >> Option.fold (fun _ entry -> Sorting.quantile (Array.sort entry) 0.5) 0.0
    )

/// Tau of the pairs that outlast these cumulative hazards.
let after (family: Family) (theta: float[]) (orientation: Orientation) (hazards: float[]) : float =
    if family.Size = 0 || family.Independence = Some theta then
        0.0
    else
        let kept (m: int) : CornerTau.Kept =
            CornerTau.Kept.Latest(max 1e-100 (exp -hazards[m]))

        CornerTau.tau family theta orientation (kept 0) (kept 1)

/// A member's log cumulative hazard at a time with its covariates at their means, and the gradient of that.
let private logHazard (solution: Solution) (size: int) (m: int) (time: float) : float * float[] =
    let part, fitted = min m (solution.Setup.Margins.Length - 1), solution.Margin m

    match fitted.Baseline with
    | Baseline.Smooth(distribution, working) when time > 0.0 ->
        let means =
            Array.map2
                (fun column centre -> Vectors.mean column - centre)
                solution.Pairs.Members[m].Covariates.Columns
                fitted.Centres

        let slopes =
            distribution.Slopes working time (Vectors.dot means fitted.Coefficients)

        slopes[0],
        Array.append slopes[2..] (Array.map ((*) slopes[1]) means)
        |> Dense.spread size (Array.collect solution.Likelihood.At [| Place.Baseline part; Place.Coefficient part |])
    | _ -> -infinity, Array.zeroCreate size

/// For pairs in which both members are event-free at their median entry times, with covariates at their means.
let reported (solution: Solution) : Reported list =
    if solution.Pairs.HasEntry then
        let family, size = solution.Family, (Reporting.quantities solution).Length

        let parameters =
            Reporting.copulaAt solution (Dense.unit solution.Setup.Dependence.Length 0)
            |> List.tail

        let at, gradients =
            Array.mapi (logHazard solution size) (times solution.Pairs)
            |> Array.append [| for own in parameters -> own.Value, own.Gradient |]
            |> Array.unzip

        let tau (x: float[]) : float =
            after family x[.. family.Size - 1] solution.Plan.Orientation (Array.map exp x[family.Size ..])

        let value = tau at

        // A difference on the side that stays in the parameter's range.
        let slope (k: int) : float =
            let width = 1e-4 * (0.01 + abs at[k])

            let step =
                if k < family.Size && at[k] + width > family.Upper[k] then
                    -width
                else
                    width

            if Double.IsFinite step then
                (tau (Array.updateAt k (at[k] + step) at) - value) / step
            else
                0.0

        let limits (reach: float) : float * float =
            let low, high = Limits.ofCorrelation value reach

            match family.Independence = Some family.Lower, solution.Plan.Orientation.Sign > 0.0 with
            | true, true -> max 0.0 low, high
            | true, false -> low, min 0.0 high
            | false, _ -> low, high

        [
            if Double.IsFinite value then
                {
                    Place = Place.AtEntry
                    Name = "tau at entry"
                    Value = value
                    Gradient = Vectors.combine size (Array.init at.Length slope) 0 gradients
                    Limits = limits
                }
        ]
    else
        []
