/// What the likelihood ratio tests share: the statistic and its large-sample distribution.
module internal Copula.Model.LikelihoodRatio

open System

/// Twice the gain. A gain within the fitter's tolerance is none, so that boundary replicates tie exactly.
let statistic (smaller: Solution) (larger: Solution) : float =
    let ratio = 2.0 * (larger.Value - smaller.Value)
    if ratio < 1e-6 then 0.0 else ratio

/// The weights of χ² with 0, 1, 2, … degrees of freedom (Self and Liang 1987), when the null model puts the
/// larger one's parameters `tested` at `values`.
let private weights (larger: Solution) (tested: int[]) (values: float[]) : float list =
    let bounded =
        Array.zip tested values
        |> Array.filter (fun (i, value) -> larger.Unknowns[i].IsOnBound value)

    let inward (i: int, value: float) : float =
        if value <= larger.Unknowns[i].Lower then 1.0 else -1.0

    List.replicate (tested.Length - bounded.Length) 0.0
    @ match bounded with
      | [||] -> [ 1.0 ]
      | [| _ |] -> [ 0.5; 0.5 ]
      | [| a; b |] ->
          let covariance =
              Covariance.matrix larger [| Quantity.Dense(fst a); Quantity.Dense(fst b) |]

          let correlation =
              inward a * inward b * covariance[0][1]
              / sqrt (covariance[0][0] * covariance[1][1])

          // Without a correlation, take the weights that give the largest p-value.
          let both =
              if Double.IsFinite correlation then
                  0.25 + asin (Math.Clamp(correlation, -1.0, 1.0)) / (2.0 * Math.PI)
              else
                  0.5

          [ 0.5 - both; 0.5; both ]
      | _ -> List.replicate (bounded.Length - 1) 0.0 @ [ 0.5; 0.5 ]

let asymptotic (smaller: Solution) (larger: Solution) (values: float[]) (details: (string * float) list) : LargeSample =
    if smaller.Pairs.IsWeighted then
        Fail.badInput "With `Weights` a likelihood ratio has no chi-squared distribution. Use `Reference = bootstrap`."

    let ratio, parameters = statistic smaller larger, larger.OfCopula
    let tested = Array.skip (parameters.Length - values.Length) parameters
    let isStaged = smaller.Plan.Method = Method.TwoStage

    // The papers take a first stage as known, which makes the p-value too small.
    let scale =
        if isStaged && not smaller.Plan.IsPublished then
            max 1.0 (Covariance.inflation larger tested)
        else
            1.0

    let tail (degrees: int) (weight: float) : float =
        if degrees = 0 then
            0.0
        else
            weight * Special.chiSquaredTail (float degrees) (ratio / scale)

    {
        Statistic = ratio
        PValue =
            if ratio = 0.0 then
                1.0
            else
                weights larger tested values
                |> List.mapi tail
                |> List.sum
        Details = details
        Warnings =
            [
                if isStaged && (smaller.Plan.IsPublished || smaller.Setup.NeedsBootstrap) then
                    "The asymptotic p-value ignores the first stage of a two-stage fit, so it can be too small. The bootstrap does not."
            ]
    }

let needsLikelihood (settings: Settings) (_: Family) (_: Pairs) : string option =
    if settings.Method = Some Method.TauInversion then
        Some "it needs a fit by likelihood, not by `Method = tau`"
    else
        None
