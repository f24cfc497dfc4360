// Loaded by the scripts that measure the tests of dropout.
#load "Setup.fsx"

open Copula.Model

/// The percentage of some samples' tests that reject at 5%. By the warp-speed bootstrap, each sample has one replicate,
/// and is compared with the replicates of all the samples.
let rejected (samples: int) (alternative: Alternative) (tests: ScoreTest[]) =
    let pooled = tests |> Array.collect (_.ReplicateStatistics >> Array.ofList)

    let pValue (test: ScoreTest) =
        let tail sign =
            let beyond =
                pooled
                |> Array.filter (fun other -> sign * other >= sign * test.TestedStatistic)

            float (1 + beyond.Length) / float (1 + pooled.Length)

        match test.Reference, alternative with
        | Reference.Asymptotic, _ -> test.PValue
        | _, Alternative.TwoSided -> 2.0 * min (tail 1.0) (tail -1.0)
        | _, Alternative.Positive -> tail 1.0
        | _, Alternative.Negative -> tail -1.0

    let rate =
        tests
        |> Array.averageBy (fun test -> if pValue test <= 0.05 then 100.0 else 0.0)

    $"%.1f{rate}"
    + (if tests.Length < samples then
           $" (of {tests.Length})"
       else
           "")
