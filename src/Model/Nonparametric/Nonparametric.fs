namespace Copula.Model

open System

/// An estimator of Kendall's tau for right-censored pairs. Without censoring or ties they all give the usual tau.
[<RequireQualifiedAccess>]
type TauEstimator =
    /// The correlation of the signs expected under the Kaplan-Meier curves. Censoring pulls it toward zero.
    | BrownHollanderKorwar
    /// The tau of the pairs of pairs that can be ordered. It is consistent under Clayton's copula.
    | Oakes
    /// An integral of Dabrowska's estimate. It is consistent if follow-up outlasts every event, and else too low.
    | WangWells

/// Estimates that assume no family, for parallel pairs with exact or right-censored times. They ignore covariates.
/// Censored pairs take only the survival orientation.
module Nonparametric =
    let private joint (orientation: Orientation) (pairs: Pairs) : Joint =
        Joint(Ranks.ofPairs orientation pairs, false)

    /// Dabrowska's estimate of Pr(T1 > t1, T2 > t2) at each (t1, t2). Past the last event time it stays level.
    let dabrowska (points: (float * float) list) (pairs: Pairs) : Result<float list, Problem> =
        Fail.catch (fun () ->
            let estimates = joint Orientation.Survival pairs

            let step (fit: StepFit) (time: float) : int =
                if not (time >= 0.0) then
                    Fail.badInput $"A time must be at least 0, not {Text.number time}."

                Sorting.countAtMost fit.Risk.EventTimes time

            estimates.At(
                [| for first, _ in points -> step estimates.Ranks.First first |],
                [| for _, second in points -> step estimates.Ranks.Second second |]
            )
            |> List.ofArray)

    /// The empirical copula at each (u, v): the share of pairs whose ranks over n are at most u and v. Under
    /// censoring it is Dabrowska's estimate where the Kaplan-Meier curves reach u and v, and None if one never does.
    let empiricalCopula
        (orientation: Orientation)
        (points: (float * float) list)
        (pairs: Pairs)
        : Result<float option list, Problem> =
        Fail.catch (fun () ->
            let estimates = joint orientation pairs

            let steps (fit: StepFit) (pick: float * float -> float) : int[] =
                let falls = Array.map (~-) fit.Survival

                [|
                    for u in List.map pick points do
                        if not (u >= 0.0 && u <= 1.0) then
                            Fail.badInput $"A copula's arguments must be from 0 to 1, not {Text.number u}."

                        Sorting.countBelow falls (-u - 1e-12)
                |]

            let first, second =
                steps estimates.Ranks.First fst, steps estimates.Ranks.Second snd

            let lastFirst, lastSecond =
                estimates.Ranks.First.Risk.Count, estimates.Ranks.Second.Risk.Count

            estimates.At(Array.map (min lastFirst) first, Array.map (min lastSecond) second)
            |> Array.mapi (fun i value ->
                if first[i] <= lastFirst && second[i] <= lastSecond then
                    Some value
                else
                    None)
            |> List.ofArray)

    /// Kendall's tau of the two times.
    let tau (estimator: TauEstimator) (pairs: Pairs) : Result<float, Problem> =
        Fail.catch (fun () ->
            let estimates = joint Orientation.Survival pairs

            let value =
                match estimator with
                | TauEstimator.BrownHollanderKorwar -> KendallTau.brownHollanderKorwar estimates.Ranks
                | TauEstimator.Oakes -> KendallTau.oakes estimates
                | TauEstimator.WangWells -> KendallTau.wangWells estimates

            if Double.IsFinite value then
                value
            else
                Fail.noEstimate "Kendall's tau has no estimate, because no two pairs can be ordered.")

    /// Kendall's distribution K(v) and λ(v) = v − K(v) at each multiple of 1/n: columns v, k and lambda. Under
    /// censoring it is Wang and Wells's estimate, and starts where the higher Kaplan-Meier curve ends.
    let kendallDistribution (orientation: Orientation) (pairs: Pairs) : Result<Deedle.Frame<int, string>, Problem> =
        Fail.catch (fun () ->
            let curve = KendallProcess.curve (joint orientation pairs)

            Table.ofNumbers [ "v", curve.V; "k", curve.K; "lambda", Array.map2 (-) curve.V curve.K ]
            |> Table.toFrame)

    /// The generator that K(v) implies if the copula is Archimedean: columns v and phi, for the multiples of 1/n that
    /// follow-up reaches. It is scaled to be 1 in the middle of them.
    let generator (orientation: Orientation) (pairs: Pairs) : Result<Deedle.Frame<int, string>, Problem> =
        Fail.catch (fun () ->
            let curve = KendallProcess.generator (joint orientation pairs)

            Table.ofNumbers [ "v", curve.V; "phi", Array.map exp curve.LogPhi ]
            |> Table.toFrame)

    /// Oakes's cross ratio by the size of the risk set, with the sizes in this many groups of equal width: columns
    /// atRiskFrom, atRiskTo, survival, concordant, discordant and crossRatio, which is missing if none is discordant.
    /// A family's cross ratio at `survival` should match it.
    let crossRatio
        (orientation: Orientation)
        (groups: int)
        (pairs: Pairs)
        : Result<Deedle.Frame<int, string>, Problem> =
        Fail.catch (fun () ->
            if groups < 1 then
                Fail.badInput $"The number of groups must be at least 1, not {groups}."

            let rows = CrossRatios.grouped groups (joint orientation pairs)

            Table.ofNumbers
                [
                    "atRiskFrom", [| for row in rows -> float row.From |]
                    "atRiskTo", [| for row in rows -> float row.To |]
                    "survival", [| for row in rows -> row.Survival |]
                    "concordant", [| for row in rows -> row.Concordant |]
                    "discordant", [| for row in rows -> row.Discordant |]
                    "crossRatio",
                    [|
                        for row in rows ->
                            if row.Discordant > 0.0 then
                                row.Concordant / row.Discordant
                            else
                                nan
                    |]
                ]
            |> Table.toFrame)
