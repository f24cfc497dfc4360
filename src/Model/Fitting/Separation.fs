/// Coefficients that have no finite estimate, as for a level without events (Albert and Anderson 1984). Newton's method
/// leaves them where the likelihood has become flat, so they are found as the directions without information. Those are
/// measured by what they do to the linear predictor, so the covariates' units and origins do not matter.
module internal Copula.Model.Separation

open MathNet.Numerics.LinearAlgebra

let private eigen (matrix: Matrix<float>) : (float * Vector<float>) list =
    let parts = ((matrix + matrix.Transpose()) * 0.5).Evd Symmetricity.Symmetric

    [
        for k in 0 .. matrix.RowCount - 1 -> parts.EigenValues[k].Real, parts.EigenVectors.Column k
    ]

/// The information about a margin's coefficients under working independence, when its baseline follows them.
let private information (setup: Setup) (m: int) (coefficients: float[]) : float[][] =
    let part = setup.Margins[m]
    if part.PlugIn.IsSome then
        part.PlugIn.Value.Fit.Information.Value
    elif part.Margin.IsRankBased then
        Cox.informationAt part.Data.Covariates.Columns (part.Data.RiskSets()) coefficients
    else
        let all =
            (Term.derivatives setup.FirstStage.Terms { setup.Start with Jumps = [||] }).Information

        let slopes = setup.FirstStage.At(Place.Coefficient m)
        let baseline = setup.FirstStage.At(Place.Baseline m) |> Array.filter (fun i -> all[i][i] > 0.0)

        let across = slopes |> Array.map (fun i -> Vectors.gather baseline all[i])

        let followed =
            Dense.inverseDespiteFlats (Dense.select baseline all)
            |> Option.defaultValue (Dense.zeros baseline.Length baseline.Length)

        (Dense.select slopes all, across)
        ||> Array.map2 (fun row a ->
            Array.map2 (fun entry b -> entry - Vectors.dot a (Dense.multiply followed b)) row across)

/// The names of a margin's coefficients that run off to infinity.
let infinite (setup: Setup) (m: int) : string list =
    let part = setup.Margins[m]
    let covariates, count = part.Data.Covariates, part.Data.Times.Count

    if covariates.IsEmpty then
        []
    else
        let coefficients = (part.Fitted setup.Start).Coefficients
        let columns = fst (Covariates.centre covariates.Columns)

        let gram =
            columns
            |> Array.map (fun x -> columns |> Array.map (fun y -> Vectors.dot x y / float count))

        let curvature = Matrix<float>.Build.DenseOfRowArrays(information setup m coefficients)

        // A direction whose predictor has a variance of 1. It is flat if the predictor's whole range has a standard
        // error over 100, and if taking it out of the estimate would, by the information, cost nothing.
        let involved (value: float) (direction: float[]) : int list =
            let predictor = Vectors.combine count direction 0 columns
            let range = Array.max predictor - Array.min predictor
            let size = Vectors.dot direction (Dense.multiply gram coefficients)

            [
                if abs value < 1e-4 * range * range && abs value * size * size < 1e-2 then
                    yield!
                        [ 0 .. direction.Length - 1 ]
                        |> List.filter (fun k -> abs direction[k] * sqrt (gram[k][k]) > 0.02)
            ]

        match Dense.cholesky gram with
        | Some factor when System.Double.IsFinite(curvature.L1Norm()) ->
            let whiten = Matrix<float>.Build.DenseOfRowArrays(factor).Inverse()

            eigen (whiten * curvature * whiten.Transpose())
            |> List.collect (fun (value, vector) -> involved value ((whiten.Transpose() * vector).ToArray()))
            |> List.distinct
            |> List.sort
            |> List.map (Array.get covariates.Names)
        | _ -> []
