/// Oakes's (1989) cross ratio: the odds that two pairs are concordant, given the size of their risk set.
module internal Copula.Model.CrossRatios

/// The numbers of concordant and of discordant pairs of pairs, by the size of the risk set.
let byRiskSet (joint: Joint) : float[] * float[] =
    Corners.sumByRiskSet joint.Ranks.Count joint.Corners (fun block at -> block.Concordant[at]),
    Corners.sumByRiskSet joint.Ranks.Count joint.Corners (fun block at -> block.Discordant[at])

/// The pairs of pairs whose risk sets have From to To members.
type Group =
    {
        From: int
        To: int
        /// The mean of the joint survival function at their corners.
        Survival: float
        Concordant: float
        Discordant: float
    }

/// The sizes from 2 to n in this many groups of equal width, less those that hold nothing.
let grouped (groups: int) (joint: Joint) : Group[] =
    let n = joint.Ranks.Count
    let concordant, discordant = byRiskSet joint

    let survival =
        Corners.sumByRiskSet n joint.CornersWithSurvival (fun block at ->
            block.Survival[at] * (block.Concordant[at] + block.Discordant[at]))

    let group (sizes: int[]) : Group =
        let total (values: float[]) : float = Array.sum (Vectors.gather sizes values)

        {
            From = sizes[0]
            To = Array.last sizes
            Survival = total survival / (total concordant + total discordant)
            Concordant = total concordant
            Discordant = total discordant
        }

    Array.splitInto groups [| 2..n |]
    |> Array.map group
    |> Array.filter (fun counted -> counted.Concordant + counted.Discordant > 0.0)
