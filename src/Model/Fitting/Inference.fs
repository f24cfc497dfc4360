/// The standard errors and intervals of what a fit reports.
module internal Copula.Model.Inference

open System

let private report (levels: Levels.Level list) (solution: Solution) : Reported list =
    Reporting.all solution
    @ Levels.reported levels solution
    @ EntryTau.reported solution

/// Percentile intervals from the nonparametric bootstrap, and a warning if any replicates failed.
let private byBootstrap (levels: Levels.Level list) (solution: Solution) : (Reported * Estimate) list * string list =
    let settings = solution.Plan.Settings

    let values (random: RandomStream) : Map<Place * string, float> =
        Map
            [
                for own in report levels (Bootstrap.fromPairs solution random) -> (own.Place, own.Name), own.Value
            ]

    let results = Bootstrap.run settings $"{solution.Family.Name} intervals" values
    let usable = results |> Array.choose Result.toOption

    let estimate (reported: Reported) : Estimate =
        Bootstrap.estimate settings.Level reported.Value (usable |> Array.choose (Map.tryFind (reported.Place, reported.Name)))

    [ for own in report levels solution -> own, estimate own ],
    Option.toList (Bootstrap.failureWarning solution.Family.Name results.Length (Bootstrap.failures results))

/// Wald's intervals. Where the information is singular, a number whose error depends on the ridge that lets it be
/// inverted is not determined by the data, and has none.
let private byWald
    (levels: Levels.Level list)
    (solution: Solution)
    (covariance: float[][])
    : (Reported * Estimate) list =
    let level = solution.Plan.Settings.Level

    let stiffer =
        if solution.Plan.Method = Method.TauInversion then
            None
        else
            Covariance.stiffened solution (Reporting.quantities solution)

    [
        for own in report levels solution do
            let estimate = Reporting.estimate level covariance own

            match
                estimate.StandardError,
                stiffer
                |> Option.map (fun other -> (Reporting.estimate level other own).StandardError)
            with
            | Some error, Some other when not (abs (defaultArg other 0.0 / error - 1.0) < 0.1) ->
                own, Reporting.bare own.Value
            | _ -> own, estimate
    ]

/// Whether Wald's interval for the first parameter cannot be trusted: it reaches an end of the range, or it is wide on
/// the scale of a link, whose slope then changes across it.
let private isNearEnd (solution: Solution) (theta: Estimate) : bool =
    let family = solution.Family
    let room = min (theta.Value - family.Lower[0]) (family.Upper[0] - theta.Value)

    match theta.StandardError, theta.Lower, theta.Upper with
    | Some error, Some lower, Some upper when solution.HasLink ->
        error > 0.25 * room || lower <= family.Lower[0] || upper >= family.Upper[0]
    | Some _, Some lower, Some upper -> family.Size = 1 && (lower <= family.Lower[0] || upper >= family.Upper[0])
    | _ -> solution.HasLink || family.Size = 1

/// Tau and the first parameter with the limits of the profile likelihood. A standard error that is far too small for
/// them is dropped. With more parameters, tau's interval is also at least Wald's.
let private byProfile (solution: Solution) (tau: Estimate) (theta: Estimate) : Estimate * Estimate =
    let family, level = solution.Family, solution.Plan.Settings.Level
    let z = Special.criticalValue level

    let low, high =
        Profile.limits level (z * defaultArg theta.StandardError nan) solution

    let tauAt (parameters: float[]) : float =
        let held = Array.updateAt 0 (Math.Clamp(parameters[0], -1e6, 1e6)) parameters
        let own = Measures.tau family held

        solution.Plan.Orientation.Sign
        * (if Double.IsNaN own then
               float (sign held[0])
           else
               Math.Clamp(own, -1.0, 1.0))
        + 0.0

    let within (estimate: Estimate) (limits: float list) : Estimate =
        let lower, upper = List.min limits, List.max limits

        { estimate with
            StandardError =
                estimate.StandardError
                |> Option.filter (fun error -> 6.0 * z * error > upper - lower)
            Lower = Reporting.finite lower
            Upper = Reporting.finite upper
        }

    let wald =
        if family.Size > 1 then
            List.choose id [ tau.Lower; tau.Upper ]
        else
            []

    within tau (tauAt low :: tauAt high :: wald), within theta [ low[0]; high[0] ]

/// Replaces Wald's intervals near an end, at the covariates' means and at each level.
let private nearEnds
    (levels: Levels.Level list)
    (solution: Solution)
    (wald: (Reported * Estimate) list)
    : (Reported * Estimate) list =
    let known = Map [ for own, estimate in wald -> (own.Place, own.Name), estimate ]
    let name = solution.Family.Parameters.Head.Name

    let sites =
        (Place.Tau, Place.Parameter, Dense.unit solution.Setup.Dependence.Length 0)
        :: [
            for k, level in List.indexed levels -> Place.Level k, Place.Level k, Levels.covariates solution level
        ]

    let better =
        Map
            [
                for ofTau, ofTheta, covariates in sites do
                    if isNearEnd solution known[ofTheta, name] then
                        let tau, theta =
                            byProfile (Profile.centredAt covariates solution) known[ofTau, "tau"] known[ofTheta, name]

                        yield (ofTau, "tau"), tau
                        yield (ofTheta, name), theta
            ]

    [
        for own, estimate in wald -> own, defaultArg (better.TryFind(own.Place, own.Name)) estimate
    ]

/// Tau and the first parameter lead the estimates.
let private forFewClusters (solution: Solution) (estimates: (Reported * Estimate) list) : (Reported * Estimate) list =
    let (ofTau, tau), (ofTheta, theta) = estimates[0], estimates[1]
    let tau, theta = FewClusters.intervals solution tau theta
    (ofTau, tau) :: (ofTheta, theta) :: List.skip 2 estimates

/// Every reported number with its estimate, where the intervals came from, and any warnings about them.
let estimates (levels: Levels.Level list) (solution: Solution) : (Reported * Estimate) list * Intervals * string list =
    let covariance =
        if solution.Plan.Settings.Intervals = Intervals.Analytic then
            Reporting.covariance solution
        else
            None

    match covariance with
    | Some matrix when solution.Family.Size = 0 || solution.Plan.Method = Method.TauInversion ->
        byWald levels solution matrix, Intervals.Analytic, []
    | Some matrix -> byWald levels solution matrix |> nearEnds levels solution |> forFewClusters solution, Intervals.Analytic, []
    | None ->
        let found, warnings = byBootstrap levels solution
        found, Intervals.Bootstrap, warnings
