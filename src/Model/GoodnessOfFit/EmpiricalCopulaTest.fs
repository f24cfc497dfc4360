/// Σ (Cn − C)² at the observations (Genest, Rémillard and Beaudoin 2009). Under censoring Dabrowska's estimate stands
/// for Cn, and is compared with the model's joint survival function (Andersen and others 2005).
module internal Copula.Model.EmpiricalCopulaTest

let private statistic (sample: FittedSample) : float =
    let joint, n = sample.Joint, float sample.Pairs.Count

    let orientation =
        if sample.IsCensored then
            sample.Solution.Plan.Orientation
        else
            Orientation.Survival

    let family = sample.Family

    // Uncensored, the argument is the highest rank among ties, over n + 1.
    let squared (x: Formula[]) (p: Formula[]) : Formula[] =
        let side (m: int) : Side =
            if orientation.UsesSurvival m then
                Side.Below(log (p[0] * x[m]))
            else
                Side.Above(Formula.log1p -(p[0] * x[m]))

        let gap = x[2] - exp (Mass.logOf family p[1..] (side 0) (side 1))
        [| gap * gap |]

    sample.Family.Kernels.Sum(
        squared,
        Array.append joint.MarginsAtPairs [| joint.AtPairs |],
        Array.append [| n / (n + 1.0) |] sample.Solution.Theta
    )[0]

let test: Statistic =
    Statistic.upper "empirical-copula" (statistic >> Ok)
    |> Statistic.unless RankTests.needsRanks
    |> Statistic.describedAs
        "the distance of the data's copula from the family's (Genest, Rémillard and Beaudoin 2009; under censoring, Andersen et al. 2005)"
