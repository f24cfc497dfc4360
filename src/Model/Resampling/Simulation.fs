/// Censored samples from a copula.
module Copula.Model.Simulation

/// 100 uncensored parallel pairs with unit exponential margins.
let defaults: Scenario =
    {
        Pairs = 100
        Design = Parallel
        Orientation = None
        Margins = TrueMargin.unitExponential
        SecondMargin = None
        Effect = None
        SecondEffect = None
        Dependence = None
        Censoring = 0.0
        CensoringTimes = CensoringTimes.Exponential
        SharedCensoring = false
        CensoringRatio = 1.0
        Susceptible = 1.0
        Entry = None
        FirstEntry = 0.0
        Visits = None
        OneVisit = false
        Rounding = None
        Size = None
        SmallestSize = None
        Structure = None
    }

/// Checks the scenario and finds its censoring times' scale once, for any number of samples.
let internal sampler (scenario: Scenario) (copula: Copula) : RandomStream -> Pairs =
    let design = Designs.find scenario.Design
    Designs.requireTaken design (fun feature -> feature.InScenario scenario)
    scenario.Validate()
    design.Simulate scenario (Copula.oriented (Designs.orientationOf scenario copula.Family) copula)

/// One sample. The same seed gives the same sample.
let run (scenario: Scenario) (seed: int64) (copula: Copula) : Result<Pairs, Problem> =
    Fail.catch (fun () -> sampler scenario copula (RandomStream(seed, 0L)))

/// A sample of progression-free and overall survival with these two medians, and this Kendall's tau between them, where
/// x is 0. `others` are the family's parameters after the first. The design is semi-competing, and a table of the sample
/// has a composite first time; or with `Visits`, the scans of progression.
let ofMedians
    (medians: float * float)
    (observedTau: float)
    (others: float list)
    (scenario: Scenario)
    (seed: int64)
    (family: Family)
    : Result<Pairs, Problem> =
    Fail.catch (fun () ->
        let solved, copula = Medians.solve medians observedTau others family scenario

        { sampler solved copula (RandomStream(seed, 0L)) with
            IsComposite = scenario.Visits.IsNone
            IsWrittenComposite = scenario.Visits.IsNone
        })
