/// Kendall's tau of sequential times without a family (Yilmaz 2009, 4.20).
module Copula.Model.SequentialTau

/// The estimate takes quadratic time.
let private mostEvents = 10_000

/// 4 ∬ F dF − 1, with Lin, Sun and Ying's (1999) estimate of F among those whose first event comes within follow-up.
/// A cell takes the mean of F at its four corners, so that without censoring this is the usual tau-a. Second events
/// that follow-up never reaches count as coming at its end, which pulls tau down.
let estimate (pairs: Pairs) : Result<float, Problem> =
    Fail.catch (fun () ->
        let count = float pairs.First.Times.Events

        if pairs.Design <> Sequential then
            Fail.badInput "This tau is for sequential times. Add `Design = sequential`."
        elif pairs.IsWeighted then
            Fail.badInput "This tau takes no `Weights`."
        elif count < 2.0 || pairs.Second.Times.Events = 0 then
            Fail.noEstimate "Kendall's tau has no estimate without two first events and a second."
        elif count > float mostEvents then
            Fail.badInput $"The nonparametric tau of sequential times takes at most {mostEvents} first events."

        let gaps = WeightedGaps(pairs, infinity)
        let times = gaps.Gaps |> Array.distinct |> Array.sort

        // F at the first times so far, before any second time and after each.
        let mutable before = Array.zeroCreate<float>(times.Length + 1)
        let mutable sum = 0.0

        for _, people in Array.indexed gaps.Starts |> Array.groupBy snd |> Array.sortBy fst do
            let row = Array.copy before

            for k, _ in people do
                for l in 1 .. times.Length do
                    row[l] <- row[l] + gaps.Weight k - gaps.WeightBeyond(times[l - 1], k)

            for l in 1 .. times.Length do
                let diagonal, across = before[l - 1] + row[l], before[l] + row[l - 1]
                sum <- sum + (diagonal + across) * (diagonal - across)

            before <- row

        let total = Array.last before
        System.Math.Clamp((sum / (total * total) - 1.0) * count / (count - 1.0), -1.0, 1.0))
