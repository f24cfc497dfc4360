/// A margin's coefficients without the copula, with errors that allow for the pairing.
module internal Copula.Model.MarginAlone

let private error (influences: float[]) : float = sqrt (Vectors.dot influences influences)

/// Cox's coefficients and their standard errors (Lin and Wei 1989).
let cox (units: int) (data: MarginData) : (float * float)[] =
    let fit = StepMargin.fit Margin.cox data

    fit.Coefficients
    |> Array.mapi (fun k coefficient ->
        let byMember = fit.Influence (Array.zeroCreate (fit.Risk.Count + 1)) (Dense.unit fit.Coefficients.Length k)
        coefficient, error (Covariance.byUnit units data byMember))

let private errors (setup: Setup) (m: int) : float[] =
    if setup.Margins[m].Margin.IsRankBased then
        cox setup.Pairs.Count setup.Margins[m].Data |> Array.map snd
    else
        let influences = Covariance.ofFirstStage setup (setup.FirstStage.Where _.Moves)
        setup.FirstStage.At(Place.Coefficient m) |> Array.map (Array.get influences >> error)

/// Hausman's (1978) comparison. Both estimates are consistent if the family is right, and the joint one is then the more
/// precise; if it is wrong, only the margin's own is. This gives each coefficient that the copula moves by more than its
/// standard error and by three of the difference's: its name, its margin's, and its value without and with the copula.
let moved (solution: Solution) (joint: int -> (string * Estimate) list) : (string * string * float * float) list =
    let setup = solution.Setup

    // A covariate can be constant in the valid part of the data, as the episode is among first gaps.
    let valid =
        lazy
            match setup.Design.ValidAlone with
            | None -> Some setup
            | Some part -> Fail.catch (fun () -> Setup.prepare setup.Plan (part setup.Pairs)) |> Result.toOption

    [
        for m, part in Array.indexed setup.Margins do
            if solution.Family.Size > 0 && setup.IsJoint part && setup.Layout.IsSeparable m && valid.Value.IsSome then
                let alone = valid.Value.Value
                let values, aloneErrors = (alone.Margins[m].Fitted alone.Start).Coefficients, lazy (errors alone m)

                for k, (name, estimate) in List.indexed (joint m) do
                    let gap, jointError = estimate.Value - values[k], defaultArg estimate.StandardError infinity

                    if abs gap > jointError then
                        let variance = pown aloneErrors.Value[k] 2

                        if gap * gap > 9.0 * max (variance - jointError * jointError) (0.1 * variance) then
                            name, part.Data.Name, values[k], estimate.Value
    ]
