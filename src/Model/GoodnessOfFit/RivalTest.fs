/// The likelihood ratio of the best rival family against the one under test (after Cox 1961). The rivals put their
/// dependence early, late or evenly, so a misfit of any kind moves it, and it needs only a likelihood, so it applies
/// to every design. The margins are held at their estimates under the tested family.
module internal Copula.Model.RivalTest

open System

/// A rival, and the parameter at which its tau is this.
let private tailed: (Family * (float -> float)) list =
    [
        Family.clayton, (fun tau -> 2.0 * tau / (1.0 - tau))
        Family.gumbel, (fun tau -> 1.0 / (1.0 - tau))
    ]

/// A rival's likelihood, before its maximum has been sought.
[<NoEquality; NoComparison>]
type private Rival =
    {
        /// More than its maximum is likely to be: the value at the start, and twice what Newton's step would gain.
        Hope: float
        Climb: unit -> Maximum
    }

let private rival (setup: Setup) (family: Family) (orientation: Orientation) (theta: float) : Rival =
    let family = Dimension.fitted setup.Dimension family

    let likelihood = setup.Joint(orientation, family)
    let first = Term.derivatives likelihood.Terms (setup.PointAt(family, [| theta |]))
    let k = likelihood.Unknowns |> Array.findIndex _.Place.Margin.IsNone
    let step = first.Gradient.Dense[k] / first.Information[k].[k]

    let isConcave =
        setup.Dependence.Length = 0 && first.Information[k].[k] > 0.0 && abs step < 1.0 + abs theta

    let next =
        if isConcave then
            Math.Clamp(theta + step, family.Lower[0], family.Upper[0])
        else
            theta

    {
        Hope =
            if isConcave then
                first.Value + step * first.Gradient.Dense[k]
            else
                infinity
        Climb =
            fun () ->
                Maximiser.climb likelihood (setup.PointAt(family, [| next |]))
    }

/// The log-likelihood that the best rival gains. One that ties is the tested family in another guise.
let private best (sample: FittedSample) : float =
    let solution = sample.Solution

    let setup, orientation =
        Setup.frozen solution.Point solution.Setup, solution.Plan.Orientation

    let tested = Term.derivatives (setup.Joint(orientation, solution.Family)).Terms (setup.PointWith solution.Working)

    let tried (family: Family) (turn: Orientation) (theta: float) : Rival option =
        if setup.Takes turn then
            Some(rival setup family turn theta)
        else
            None

    let better (value: float) (other: float) : float =
        if other > value && abs (other - tested.Value) > 1e-5 then
            other
        else
            value

    // Frank's family takes either sign, so it shows which way the others must be turned, and how far.
    let even, tau =
        let start =
            Math.Clamp(orientation.Sign * Measures.tau solution.Family solution.Theta, -0.9, 0.9)

        if (Dimension.whole solution.Family).Unturned = Family.frank then
            [], start
        else
            match
                tried Family.frank Orientation.Survival (9.0 * start / (1.0 - start * start) + 1e-2)
                |> Option.map (fun frank -> frank.Climb())
            with
            | Some top when Double.IsFinite top.Value ->
                [ top.Value ], Measures.tau Family.frank (Array.sub top.Point.Dense setup.Start.Dense.Length 1)
            | _ -> [], start

    let value =
        [
            for turn in Orientation.All |> List.filter (fun turn -> turn.Sign * tau >= 0.0) do
                for family, ofTau in tailed do
                    if not (family = solution.Family.Unturned && turn = orientation) then
                        yield! Option.toList (tried family turn (ofTau (Math.Clamp(abs tau, 0.03, 0.95))))
        ]
        |> List.sortByDescending _.Hope
        |> List.fold
            (fun leader next ->
                if next.Hope > leader - 0.5 then
                    better leader (next.Climb()).Value
                else
                    leader)
            (List.fold better (-infinity) even)

    if value = -infinity then 0.0 else value - tested.Value

let test: Statistic =
    Statistic.upper "rival" (best >> (*) 2.0 >> Ok)
    |> Statistic.unless LikelihoodRatio.needsLikelihood
    |> Statistic.weighted 8.0
    |> Statistic.describedAs
        "the likelihood ratio of the best of the Clayton, Gumbel and Frank families, turned either way (after Cox 1961)"
