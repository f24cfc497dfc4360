/// Data drawn from a fitted model and observed as the real data were (Yilmaz 2009, 1.5.3 and 3.2).
module Copula.Model.Replicates

let private population (solution: Solution) : Population =
    let pairs, setup = solution.Pairs, solution.Setup
    let margins = Array.init pairs.Members.Length solution.Margin

    let inverse (m: int) (fitted: FittedMargin) : float[] -> float[] -> float[] =
        Lifetimes.inverse
            pairs.HasIntervals
            setup.Margins[min m (setup.Margins.Length - 1)].Data
            pairs.Members[m]
            fitted

    {
        Settings = solution.Plan.Settings
        Family = solution.Family
        Theta = solution.ThetaByUnit
        Orientation = solution.Plan.Orientation
        Margins = margins
        Inverses = Array.mapi inverse margins
    }

let internal sampler (solution: Solution) : RandomStream -> Pairs =
    solution.Setup.Design.Replicates solution.Pairs (population solution)

/// Draws data from the fitted model and fits it again.
let internal refitted (solution: Solution) : RandomStream -> Solution =
    sampler solution >> Bootstrap.refit solution

/// An endless sequence of samples from a fit. Each keeps the data's covariates, and is censored and rounded as the
/// data were. Sample i is the same for the same seed, whichever others are drawn.
let ofFit (seed: int64) (fit: FitResult) : Pairs seq =
    let draw = sampler fit.Model.Solution
    Seq.initInfinite (fun i -> draw (RandomStream(seed, int64 i + 1L)))
