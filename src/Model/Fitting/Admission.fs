/// Whether a maximum is an estimate. Only a fit that is reported is examined: a replicate that ends on a flat, or on the way
/// to perfect dependence, still counts in its bootstrap.
module internal Copula.Model.Admission

/// Why a family has no fit.
[<NoEquality; NoComparison>]
type Refusal =
    {
        Problem: Problem
        /// The tau of ±1 towards which its likelihood rises, if it does.
        Heading: float option
    }

/// A formula of one's own can be a cumulative hazard where the search starts, and none where it ends. The likelihood has
/// the size of its slope, so it would not show that.
let private requireRising (solution: Solution) (part: MarginModel) : unit =
    match (part.Fitted solution.Point).Baseline with
    | Baseline.Smooth(distribution, working) when distribution.IsLinked ->
        let times =
            Distribution.middles part.Data.Times |> Array.filter (fun time -> time > 0.0)

        let slopes =
            (distribution.Evaluate working (Elementwise.log times) (Array.zeroCreate times.Length))[1]

        if slopes |> Array.exists (fun slope -> slope < -1e-6) then
            Fail.noEstimate
                $"At the estimate, the cumulative hazard of the margin '{part.Margin.Name}' falls with time. Narrow its parameters' ranges so that it cannot."
    | _ -> ()

/// Fails unless a user's formulas are a copula of enough members, and a margin, at these parameters.
let requireValid (solution: Solution) : unit =
    let family, members = solution.Family, solution.Setup.Dimension
    let whole = Dimension.whole family
    Validity.require whole (Array.map3 (fun value lower upper -> max lower (min upper value)) solution.Theta whole.Lower whole.Upper)

    for first in solution.ThetaByUnit.FirstByRow |> Option.fold (fun _ all -> [ Array.min all; Array.max all ]) [] do
        Dimension.require members family (Array.updateAt 0 first solution.Theta)

    Dimension.require members family solution.Theta
    Array.iter (requireRising solution) solution.Setup.Margins

/// Very near perfect dependence the likelihood is too steep in the margins to be climbed. The sign that it still rises is
/// that it hardly falls on the way back.
let private hardlyFalls (solution: Solution) (tau: float) : bool =
    let back = Measures.nearestTheta solution.Family solution.Theta[1..] (float (sign tau) * (2.0 * abs tau - 1.0))
    solution.Value - (Profile.at back solution).Value < 0.5

/// The refusal of a likelihood that is flat in all of the copula's parameters, or rises to perfect dependence.
let refusal (solution: Solution) : Refusal option =
    let family = solution.Family

    if family.Size = 0 || solution.Plan.Method = Method.TauInversion then
        None
    else
        let tau, first = Measures.tau family solution.Theta, solution.OfCopula[0]
        let parameters = Array.distinct (Array.append [| first |] (solution.Likelihood.At Place.Parameter))
        let suspects = if abs tau > 0.95 || solution.IsOnBound first then [ first ] else []

        let nearsPerfect (i: int, working: float) : bool =
            let further = { solution with Solution.Point.Dense = Array.updateAt i working solution.Point.Dense }
            abs tau > 0.5 && 1.0 - abs (Measures.tau family further.Theta) < 0.6 * (1.0 - abs tau)

        let rising (i: int) : Refusal option =
            let heading = sign (solution.Plan.Orientation.Sign * tau)

            Some
                {
                    Problem =
                        NoEstimate
                            $"The {family.Name} likelihood has no maximum: as {solution.Unknowns[i].Range.Name} runs off, it rises all the way to tau = {heading}. Nothing in the data rules out perfect dependence, as when few pairs have both events, or one event ends the follow-up of the other."
                    Heading = Some(float heading)
                }

        match (Maximiser.examine parameters suspects solution.Likelihood solution.Maximum).Ending with
        | Ending.Flat flat when flat.Length = parameters.Length ->
            Some
                {
                    Problem =
                        NoEstimate
                            $"The data say nothing about the dependence: the {family.Name} likelihood is the same whatever its parameter. Too few events may have been seen, or their intervals may all overlap."
                    Heading = None
                }
        | Ending.Rising further when List.exists nearsPerfect further -> rising (fst (List.find nearsPerfect further))
        | _ when abs tau > 0.999 && hardlyFalls solution tau -> rising first
        | _ -> None
