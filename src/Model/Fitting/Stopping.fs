/// When a bootstrap test may stop (compare Besag and Clifford 1991, Gandy 2009).
module internal Copula.Model.Stopping

open MathNet.Numerics.Distributions

/// The number of replicates at the next look. One more than it is a multiple of 20, so a 5% test is exact there.
let nextRound (replicates: int) : int =
    replicates
    + (if replicates = 0 then
           19
       else
           20 * max 1 ((replicates + 1) / 80))

/// Whether more replicates would hardly move this p-value across `alpha`: its count of exceedances has a binomial tail under
/// 0.005 there. A null model that is `hopeless`, on evidence that a true one would almost never give, needs only the
/// replicates that reject it.
let isSettled (alpha: float) (isHopeless: bool) (replicates: int) (pValue: float) : bool =
    let exceedances = round (pValue * float (replicates + 1)) - 1.0

    if pValue <= alpha then
        isHopeless || Binomial.CDF(alpha, replicates, exceedances) < 0.005
    else
        replicates >= 39 && Binomial.CDF(alpha, replicates, exceedances - 1.0) > 0.995

/// The same for a p-value that is twice the smaller of two tails.
let isSettledEitherWay (alpha: float) (replicates: int) (pValue: float) : bool =
    isSettled (alpha / 2.0) false replicates (pValue / 2.0)

/// A likelihood ratio that makes its null model hopeless.
let overwhelming: float = 20.0
