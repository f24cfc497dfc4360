/// Data drawn from a fitted model and observed as the real data were (Yilmaz 2009, 1.5.3 and 3.2).
module Copula.Model.Replicates



/// An endless sequence of samples from a fit. Each keeps the data's covariates, and is censored and rounded as the
/// data were. Sample i is the same for the same seed, whichever others are drawn.
let ofFit (seed: int64) (fit: FitResult) : Pairs seq =
    let draw = Bootstrap.sampler fit.Model.Solution
    Seq.initInfinite (fun i -> draw (RandomStream(seed, int64 i + 1L)))
