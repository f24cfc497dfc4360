namespace Copula.Model

open System.Collections.Generic

/// The fitted law of one pair, for a function of your own. See `Prediction.ofFunction`.
[<Sealed>]
type PairLaw internal (ask: Probability * (float * float) -> float) =
    /// A probability at the point (time1, time2).
    member _.Probability(probability: Probability, time1: float, time2: float) : float =
        if not (min time1 time2 >= 0.0 && System.Double.IsFinite(time1 + time2)) then
            Fail.badInput "A function of the law asked for a time that is negative or not finite."

        ask (probability, (time1, time2))

    /// Pr(T1 > time1, T2 > time2).
    member this.Survival(time1: float, time2: float) : float =
        this.Probability(Probability.Joint, time1, time2)

/// A user's function as a quantity. Its slope in each probability that it asks for is a central difference.
module internal OwnQuantity =
    let make
        (z: float)
        (logAt: FittedLaw -> float * float -> Probability -> Varying)
        (f: PairLaw -> float)
        : LawQuantity =
        let run (law: FittedLaw) : float * Dictionary<Probability * (float * float), Varying> =
            let asked = Dictionary()

            let ask (probability: Probability, point: float * float as key) : float =
                if not (asked.ContainsKey key) then
                    asked[key] <- logAt law point probability

                exp asked[key].Value

            f (PairLaw ask), asked

        let estimate (law: FittedLaw) : Estimate option =
            let value, asked = run law

            let moved (target: Probability * (float * float)) (step: float) : float =
                f (
                    PairLaw(fun key ->
                        match asked.TryGetValue key with
                        | true, logP -> exp (logP.Value + if key = target then step else 0.0)
                        | _ ->
                            Fail.badInput
                                "A function of the law must ask for the same times whatever the answers. For a quantile, use `Quantiles`.")
                )

            [
                for KeyValue(key, logP) in asked -> [| (moved key 1e-6 - moved key -1e-6) / 2e-6 |], logP
            ]
            |> Varying.ofParts [| value |]
            |> Spanning.symmetric z (id, (fun _ -> 1.0)) law

        {
            Estimate = estimate
            Landmark = fun _ _ -> None
            Beyond =
                fun law _ ->
                    [
                        for probability, point in (snd (run law)).Keys do
                            yield! Extrapolation.at law point probability
                    ]
        }
