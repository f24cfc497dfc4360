namespace Copula.Model

/// The weights of a concordance equation.
[<RequireQualifiedAccess>]
type Weighting =
    /// Those of Clayton's conditional likelihood, which favour small risk sets.
    | Weighted
    /// Every pair of pairs that can be ordered counts the same.
    | Unweighted

/// The estimating equations of Emura, Lin and Wang (2010) for a generator with one parameter. Of the settings they
/// use Orientation, Conventions and JointSurvival. They ignore covariates. For semi-competing times they are those of
/// Fine, Jiang and Chappell (2001), as Lakhal, Rivest and Abdous (2008) extend them to any generator.
module Concordance =
    let internal obstacle (family: Family) : string option =
        RankTests.firstOf
            [
                not family.IsArchimedean, "it needs an Archimedean family"
                family.Size <> 1, "it needs a family with one parameter"
            ]

    let internal equations (settings: Settings) (family: Family) (joint: Joint) : ConcordanceEquations.Equations =
        ConcordanceEquations.Equations(
            family,
            (settings.JointSurvival = JointSurvival.Model && not joint.HasDesignCorners),
            joint
        )

    let private orientation (settings: Settings) (family: Family) : Orientation =
        Require.oneOrientation settings.Orientation family

        family.Orientation
        |> Option.orElse settings.Orientation
        |> Option.defaultValue Orientation.Survival

    /// Why a design's own corners do not serve. Residuals would not keep the order of the two times.
    let internal designObstacle (settings: Settings) (family: Family) (pairs: Pairs) : string option =
        RankTests.firstOf
            [
                pairs.HasIntervals, "it needs exact or right-censored times, not scans"
                pairs.HasCovariates || not pairs.Dependence.IsEmpty, "in this design it needs times without covariates"
                orientation settings family <> Orientation.Survival,
                "under censoring it holds only for the survival orientation"
                pairs.First.Times.Events = 0 || pairs.Second.Times.Events = 0, "it needs an event in each member"
            ]

    let internal ofPairs (settings: Settings) (family: Family) (pairs: Pairs) : ConcordanceEquations.Equations =
        let designCorners = (Designs.find pairs.Design).Concordance

        obstacle family
        |> Option.orElse (designCorners |> Option.bind (fun _ -> designObstacle settings family pairs))
        |> Option.iter (fun reason -> Fail.badInput $"The concordance equation does not apply: {reason}.")

        match designCorners with
        | Some joint -> joint false (Ranks.ofTimes pairs.First.Times pairs.Second.Times)
        | None ->
            Joint(Ranks.ofPairs (orientation settings family) pairs, (settings.Conventions = Conventions.Published))
        |> equations settings family

    let internal guess (family: Family) : float =
        List.head (Parameter.spread family.Parameters.Head)

    let internal valueOf (weighting: Weighting) (system: ConcordanceEquations.Equations) (theta: float) : float =
        if weighting = Weighting.Weighted then
            system.Weighted theta
        else
            system.Unweighted theta

    let internal rootOf (weighting: Weighting) (family: Family) (system: ConcordanceEquations.Equations) : float =
        system.Solve(guess family)
        |> if weighting = Weighting.Weighted then fst else snd

    /// Checks a user's family before the search, and the root after it.
    let internal solve (family: Family) (search: unit -> float) : float =
        Validity.require family [| guess family |]
        let theta = search ()

        if abs (Measures.tau family [| theta |]) > 0.999 then
            Fail.noEstimate
                "The pairs that can be ordered are perfectly concordant or discordant, so the equation has no root."

        theta

    /// The equation's value at a copula's parameter: the weighted sum, over the pairs of pairs that can be ordered,
    /// of concordance less its probability.
    let equation (settings: Settings) (weighting: Weighting) (copula: Copula) (pairs: Pairs) : Result<float, Problem> =
        Fail.catch (fun () ->
            let system = ofPairs settings copula.Of pairs

            let theta =
                System.Math.Clamp(copula.Theta[0], copula.Of.Lower[0], copula.Of.Upper[0])

            let value = valueOf weighting system theta

            if System.Double.IsFinite value then
                value
            else
                Fail.noEstimate $"The equation has no value at {Text.number theta}.")

    /// The copula that solves the equation: the root with the strongest dependence, or else an end of the range.
    let estimate (settings: Settings) (weighting: Weighting) (family: Family) (pairs: Pairs) : Result<Copula, Problem> =
        Fail.catch (fun () ->
            let system = ofPairs settings family pairs

            {
                Of = family
                Theta = [| solve family (fun () -> rootOf weighting family system) |]
                Joins = orientation settings family
            })
