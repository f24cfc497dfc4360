/// Two distances of the data's copula from the family's, for censored pairs too (Andersen and others 2005).
module internal Copula.Model.Andersen

/// The data's copula less the family's, where the Kaplan-Meier curves reach each u and each v.
let private gaps (us: float[]) (vs: float[]) (sample: FittedSample) : float[] =
    let u, v, estimate = sample.EmpiricalCopula(Array.allPairs us vs |> Array.unzip)
    Array.map2 (-) estimate (Copula.cdfs u v sample.CopulaOfRanks)

/// The sum of squared differences of mass in the four parts that the medians make. The margins agree, so the four are
/// of one size. A curve that never falls to ½ is cut halfway down.
let private inQuarters (sample: FittedSample) : float =
    let cut (lowest: float) : float[] =
        [| if lowest <= 0.5 then 0.5 else 0.5 * (1.0 + lowest) |]

    let first, second = sample.LowestRanks
    4.0 * (gaps (cut first) (cut second) sample).[0] ** 2.0

/// The largest difference on a grid that divides each curve's fall into 50.
let private largest (sample: FittedSample) : float =
    let levels (lowest: float) : float[] =
        Array.init 50 (fun k -> lowest + (1.0 - lowest) * float k / 50.0)

    let first, second = sample.LowestRanks
    gaps (levels first) (levels second) sample |> Array.map abs |> Array.reduce max

let chiSquared: Statistic =
    Statistic.upper "andersen" (inQuarters >> Ok)
    |> Statistic.unless RankTests.needsRanks
    |> Statistic.describedAs
        "the squared differences of mass in the four quarters of the unit square (Andersen et al. 2005)"

let supremum: Statistic =
    Statistic.upper "andersen-supremum" (largest >> Ok)
    |> Statistic.unless RankTests.needsRanks
    |> Statistic.describedAs "the largest difference of the data's copula from the family's (Andersen et al. 2005)"
