/// When a bootstrap test may stop (compare Besag and Clifford 1991, Gandy 2009).
module internal Copula.Model.Stopping

open MathNet.Numerics.Distributions

/// The number of replicates at the next look. One more than it is a multiple of 20, so a 5% test is exact there.
let nextRound (replicates: int) : int =
    if replicates = 0 then 19
    elif replicates < 159 then replicates + 20
    elif replicates < 399 then replicates + 40
    else replicates + 100

/// Whether the rest of the `most` replicates would hardly move this p-value across `alpha`. If all of them were only just on
/// the other side, the count of exceedances so far would have a tail under 0.005. That tail is hypergeometric: the same as
/// the binomial at first, and sharper as the replicates run out. A null model that is `hopeless`, on evidence that a true one
/// would almost never give, needs only the replicates that reject it.
let isSettled (alpha: float, most: int) (isHopeless: bool) (replicates: int) (pValue: float) : bool =
    let exceedances = round (pValue * float (replicates + 1)) - 1.0
    let fewestToStand = min most (int (alpha * float (most + 1) + 1e-9))

    let atMost (total: int) (count: float) : float =
        Hypergeometric.CDF(most, max 0 total, replicates, count)

    if pValue <= alpha then
        isHopeless || atMost fewestToStand exceedances < 0.005
    else
        replicates >= 39 && atMost (fewestToStand - 1) (exceedances - 1.0) > 0.995

/// The same for a p-value that is twice the smaller of two tails.
let isSettledEitherWay (alpha: float, most: int) (replicates: int) (pValue: float) : bool =
    isSettled (alpha / 2.0, most) false replicates (pValue / 2.0)

/// A likelihood ratio that makes its null model hopeless.
let overwhelming: float = 20.0
