/// How far a coefficient's interval must be widened when it rests on few clusters. A sandwich is then too small, as each
/// cluster's residuals have been fitted away in part, and it is noisy. Both are worked out for a linear model with these
/// covariates and a random effect of each cluster: its bias, and Satterthwaite's degrees of freedom (Bell and McCaffrey
/// 2002; Young 2016).
module internal Copula.Model.Leverage

open MathNet.Numerics.Distributions

/// What the clusters give one coefficient.
[<RequireQualifiedAccess>]
type Support =
    /// Its interval is this many times as wide as Wald's.
    | Several of widening: float
    /// Without this cluster it has no estimate, so nothing shows how it varies from one to another.
    | One of cluster: int

/// With more degrees of freedom than this, Wald's interval stands. It is then under 4% too short.
let private enough = 60.0

/// Only the clusters that matter most to a coefficient are taken to fit each other's residuals.
let private mostClusters = 200

/// An intercept and the covariates, centred within strata and made orthonormal; and each coefficient in that basis.
let private basis (data: MarginData) (roots: float[]) : (float[][] * float[][]) option =
    let within (column: float[]) : float[] =
        match data.Covariates.Strata with
        | None -> column
        | Some strata ->
            let means =
                strata.Rows |> Array.map (fun rows -> Vectors.mean (Vectors.gather rows column))

            column |> Array.mapi (fun i x -> x - means[strata.Of[i]])

    let columns =
        Array.append [| roots |] (data.Covariates.Columns |> Array.map (within >> Array.map2 (*) roots))

    Dense.cholesky (Array.map (Dense.multiply columns) columns)
    |> Option.map (fun factor ->
        // The factor's inverse is its transpose times the matrix's inverse.
        let contrasts =
            Array.init
                columns.Length
                (Dense.unit columns.Length
                 >> Dense.solve factor
                 >> Dense.multiply (Array.transpose factor))

        Array.transpose contrasts
        |> Array.map (fun row -> Vectors.combine roots.Length row 0 columns),
        contrasts[1..])

/// The variance of a cluster's effect over that of a member's, from residuals.
let private sharedVariance (members: int[][]) (residuals: float[]) : float =
    let squares = Vectors.dot residuals residuals

    let products =
        (members
         |> Array.sumBy (fun slots -> pown (Array.sum (Vectors.gather slots residuals)) 2))
        - squares

    let couples =
        members
        |> Array.sumBy (fun slots -> float slots.Length * float (slots.Length - 1))

    let correlation = products / couples / (squares / float residuals.Length)

    if correlation > 0.0 then
        min 0.9 correlation / (1.0 - min 0.9 correlation)
    else
        0.0

/// The weights that pick out each coefficient alone.
let eachAlone (data: MarginData) : float[][] =
    Array.init data.Covariates.Names.Length (Dense.unit data.Covariates.Names.Length)

/// The support of some weighted sums of a margin's coefficients. `residuals` gives the members' martingale residuals. Errors
/// from the information are uncertain only in the part that the clusters' effects cause.
let support
    (level: float)
    (isSandwich: bool)
    (residuals: unit -> float[])
    (data: MarginData)
    (combinations: float[][])
    : Support[] =
    let count, units = data.Times.Count, Array.max data.PairOf + 1

    let roots =
        data.Weights
        |> Option.fold
            (fun _ weights -> Vectors.gather data.PairOf weights |> Array.map sqrt)
            (Vectors.filled count 1.0)

    let members = lazy (Sorting.groups units data.PairOf)

    let shared =
        lazy
            (if count > units then
                 sharedVariance members.Value (residuals ())
             else
                 0.0)

    let byUnit (x: float[]) (y: float[]) : float[] =
        let sums = Array.zeroCreate<float> units

        for i in 0 .. count - 1 do
            sums[data.PairOf[i]] <- sums[data.PairOf[i]] + x[i] * y[i]

        sums

    let ofBasis (columns: float[][], contrasts: float[][]) : Support[] =
        let size = columns.Length
        let totals = lazy (Array.map (byUnit roots) columns)

        // For each cluster that may alone determine something, the information of all the others, factorised.
        let without =
            lazy
                (let leverages =
                    Vectors.combine units (Vectors.filled size 1.0) 0 (columns |> Array.map (fun x -> byUnit x x))

                 [
                     for unit in Vectors.indicesWhere units (fun unit -> leverages[unit] > 0.999) do
                         let rows = columns |> Array.map (Vectors.gather members.Value[unit])

                         let rest =
                             rows
                             |> Array.mapi (fun a x ->
                                 rows
                                 |> Array.mapi (fun b y -> (if a = b then 1.0 + 1e-9 else 0.0) - Vectors.dot x y))

                         for factor in Option.toList (Dense.cholesky rest) -> unit, factor
                 ])

        let widening (contrast: float[]) (loads: float[]) (apart: float[]) : float =
            let ratio, common = shared.Value, Vectors.combine units contrast 0 totals.Value

            let variances =
                Array.map2 (fun members cluster -> members + ratio * cluster * cluster) apart common

            let leading =
                Sorting.order (Array.map (~-) variances) |> Array.truncate mostClusters

            let rows (sums: float[][]) : float[][] =
                Array.transpose (Array.map (Vectors.gather leading) sums)
            // A cluster's residual score is its score less `fitted` times the total of all the scores.
            let fitted, sums = rows (Array.map (byUnit loads) columns), rows totals.Value

            let withTotal =
                leading
                |> Array.mapi (fun g unit -> Array.map2 (fun a u -> a + ratio * common[unit] * u) fitted[g] sums[g])

            let ofTotal = totals.Value |> Array.map (Dense.multiply totals.Value)

            let spread =
                fitted
                |> Array.map (fun a -> Array.map2 (fun x y -> x + ratio * y) a (Dense.multiply ofTotal a))

            let covariance (g: int) (h: int) : float =
                (if g = h then variances[leading[g]] else 0.0) + Vectors.dot fitted[g] spread[h]
                - Vectors.dot fitted[g] withTotal[h]
                - Vectors.dot fitted[h] withTotal[g]

            let entries =
                Array.init leading.Length (covariance >> Vectors.tabulate leading.Length)

            let variance = Array.sum variances

            let expected =
                variance
                + Array.sum (leading |> Array.mapi (fun g unit -> entries[g][g] - variances[unit]))

            let share =
                if isSandwich then
                    1.0
                else
                    ratio * Vectors.dot common common / variance

            let degrees =
                expected * expected
                / (entries |> Array.sumBy (fun row -> Vectors.dot row row))
                / (share * share)

            if degrees < enough then
                StudentT.InvCDF(0.0, 1.0, max 1.0 degrees, 0.5 + 0.5 * level)
                / Special.criticalValue level
                / sqrt (1.0 - share * (1.0 - expected / variance))
            else
                1.0

        combinations
        |> Array.map (fun weights ->
            let contrast = Vectors.combine size weights 0 contrasts
            let loads = Vectors.combine count contrast 0 columns
            let apart, variance = byUnit loads loads, Vectors.dot contrast contrast

            let isLost (_: int, factor: float[][]) : bool =
                Vectors.dot contrast (Dense.solve factor contrast) > 1e5 * variance

            if Array.max apart < variance / (10.0 * enough) then
                Support.Several 1.0
            else
                match List.tryFind isLost without.Value with
                | Some(unit, _) -> Support.One unit
                | None -> Support.Several(widening contrast loads apart))

    basis data roots
    |> Option.fold (fun _ -> ofBasis) (Array.create combinations.Length (Support.Several 1.0))

/// A coefficient's estimate with the interval that its clusters support.
let apply (support: Support) (estimate: Estimate) : Estimate =
    match support with
    | Support.One _ -> Reporting.bare estimate.Value
    | Support.Several widening ->
        let widen: float option -> float option =
            Option.map (fun limit -> limit + (widening - 1.0) * (limit - estimate.Value))

        { estimate with
            Lower = widen estimate.Lower
            Upper = widen estimate.Upper
        }

/// The support of weighted sums of the coefficients of a fit's margin. Pairs with errors from the information need no
/// allowance, and the papers behind the published conventions make none.
let ofSums (solution: Solution) (part: MarginModel) (sums: float[][]) : Support[] =
    let data, setup = part.Data, solution.Setup
    let isSandwich = setup.IsSandwiched || not (setup.IsJoint part)

    let residuals () : float[] =
        (part.Fitted solution.Point).HazardsOf(Distribution.middles data.Times, data.Uncentred.Covariates)
        |> Array.mapi (fun i hazard -> float (Vectors.oneIf (data.Times.IsEvent i)) - min hazard 5.0)

    if
        not (data.Covariates.IsEmpty || solution.Plan.IsPublished)
        && (isSandwich || solution.Pairs.LargestSize > 2)
    then
        support solution.Plan.Settings.Level isSandwich residuals data sums
    else
        Array.create sums.Length (Support.Several 1.0)

/// The support of each of those coefficients.
let ofMargin (solution: Solution) (part: MarginModel) : Support[] =
    ofSums solution part (eachAlone part.Data)
