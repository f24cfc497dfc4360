/// Hausman's (1978) comparison of a margin's coefficients with and without the copula. Both estimates are consistent if the
/// family is right, and the joint one is then the more precise. If it is wrong, only the margin's own is.
module internal Copula.Model.Drift

/// Whether a margin has a consistent estimate of its own, whose information gives its variance.
let private standsAlone (solution: Solution) (m: int) : bool =
    let setup = solution.Setup

    solution.Plan.Method = Method.MaximumLikelihood
    && solution.Family.Size > 0
    && setup.Margins.Length = 2
    && setup.Layout.IsSeparable m
    && not (setup.SusceptibleIndex.IsSome || setup.Pairs.IsWeighted || setup.Pairs.HasEntry)

/// In words, each coefficient that the copula moves by more than its standard error, and by three of the difference's.
let coefficients (solution: Solution) (estimates: (Reported * Estimate) list) : string list =
    let ofMargin (m: int) (part: MarginModel) : string list =
        let alone = (part.Fitted solution.Setup.Start).Coefficients

        let inverse =
            lazy (Dense.inverse (Separation.information solution.Setup part alone))

        let isBeyondChance (k: int) (gap: float) (error: float) : bool =
            abs gap > error
            && inverse.Value
               |> Option.exists (fun own -> gap * gap > 9.0 * max (own[k][k] - error * error) (0.1 * own[k][k]))

        [
            for k, (own, joint) in
                estimates
                |> List.filter (fun (own, _) -> own.Place = Place.Coefficient m)
                |> List.indexed do
                if joint.StandardError |> Option.exists (isBeyondChance k (joint.Value - alone[k])) then
                    $"the coefficient of {own.Name} in {part.Data.Name} from {Text.rounded alone[k]} to {Text.rounded joint.Value}"
        ]

    [
        for m, part in Array.indexed solution.Setup.Margins do
            if standsAlone solution m && not part.Data.Covariates.IsEmpty then
                yield! ofMargin m part
    ]
