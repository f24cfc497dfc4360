namespace Copula.Model

/// The rank correlations of the earlier of two semi-competing times with the second, as of progression-free with overall
/// survival. They are for covariates at their means, and within a stratum.
[<RequireQualifiedAccess>]
type ObservedDependence =
    {
        /// Kendall's tau.
        Tau: Estimate
        /// Spearman's rho.
        Rho: Estimate
        /// Whether follow-up ends before 60% have had the second event, so that both rest on times that nobody saw.
        Extrapolated: bool
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ObservedDependence =
    /// The pairs that share a stratum in each margin.
    [<NoEquality; NoComparison>]
    type private Group =
        {
            Strata: int[]
            Share: float
            Route: MarginPath.Route
        }

    /// The stops of a path are moved in runs of this many to find slopes, which vary slowly along it.
    let private run = 4

    let private step = 1e-5

    let private meanPredictor (solution: Solution) (m: int) : float =
        Vectors.mean (
            (solution.Margin m).Predictors(solution.Pairs.Count, solution.Pairs.Members[m].Covariates.Columns)
        )

    let private groups (solution: Solution) : Group[] =
        let members = solution.Pairs.Members

        let margins, etas =
            Array.init 2 solution.Margin, Array.init 2 (meanPredictor solution)

        let last = members |> Array.map (_.Times.LastSeen() >> Array.max) |> Array.min

        let stratum (m: int) (i: int) : int =
            members[m].Covariates.Strata |> Option.fold (fun _ strata -> strata.Of[i]) 0

        let routes =
            [|
                for (first, second), count in
                    Seq.init solution.Pairs.Count id
                    |> Seq.countBy (fun i -> stratum 0 i, stratum 1 i) do
                    for route in
                        Option.toList (
                            MarginPath.route [| margins[0].Within first; margins[1].Within second |] etas last
                        ) -> [| first; second |], float count, route
            |]

        let total = routes |> Array.sumBy (fun (_, count, _) -> count)

        [|
            for strata, count, route in routes ->
                {
                    Strata = strata
                    Share = count / total
                    Route = route
                }
        |]

    /// The mean of the groups' paths.
    let private path (all: Group[]) : float[][] =
        Array.init 2 (fun m ->
            all
            |> Array.map (fun group -> group.Route.Survival[m])
            |> Vectors.combine (MarginPath.stretches - 1) (all |> Array.map _.Share) 0)

    let private copula (solution: Solution) : Copula =
        {
            Of = solution.Family
            Theta = solution.Theta
            Joins = solution.Plan.Orientation
        }

    /// The slopes of a function of the fit in some of its parameters.
    let private differences (solution: Solution) (indices: int[]) (f: Solution -> float[]) : (Quantity * float[]) list =
        let here = f solution

        [
            for i in indices do
                let x = solution.Point.Dense[i]
                let size = step * (1.0 + abs x)

                let move =
                    if x + size < solution.Unknowns[i].Upper then
                        size
                    else
                        -size

                let there =
                    f
                        { solution with
                            Solution.Point.Dense = Array.updateAt i (x + move) solution.Point.Dense
                        }

                Quantity.Dense i, Array.map2 (fun after before -> (after - before) / move) there here
        ]

    /// The slopes of tau and rho in margin m's quantities, given those in its survival at each stop.
    let private throughMargin
        (solution: Solution)
        (all: Group[])
        (m: int)
        (byStop: float[][])
        : (Quantity * float[]) list =
        let part, fitted = solution.Setup.Margins[m], solution.Margin m

        let onHazard (group: Group) (j: int) : float[] =
            let weight = -group.Share * group.Route.Survival[m][j / 2] * group.Route.Weights[j]
            byStop[j / 2] |> Array.map ((*) weight)

        if fitted.Baseline.IsSmooth then
            let times = all |> Array.collect _.Route.Times

            let slopes =
                all
                |> Array.collect (fun group -> Array.init group.Route.Times.Length (onHazard group))

            differences solution (solution.Likelihood.Where(fun unknown -> unknown.Place.Margin = Some m)) (fun moved ->
                let hazards =
                    (moved.Margin m).CumulativeHazard(times, Array.create times.Length (meanPredictor moved m))

                Vectors.combine 2 hazards 0 slopes)
        else
            let risk, ofStep = part.Data.RiskSets(), Covariance.ofStep m part

            [
                for group in all do
                    let first, last = risk.StepsOf group.Strata[m]
                    let jumps = risk.EventTimes[first .. last - 1]

                    for j, time in Array.indexed group.Route.Times do
                        let steps = Sorting.countAtMost jumps time

                        if steps > 0 && time > 0.0 then
                            ofStep (first + steps), onHazard group j
            ]

    /// The delta method, on the scale of Fisher's z.
    let private analytic
        (correlations: Copula -> float[][] -> float[])
        (solution: Solution)
        (all: Group[])
        : Estimate[] =
        let stops = path all
        let values = correlations (copula solution) stops

        let byStop (m: int) : float[][] =
            Array.init stops[m].Length id
            |> Array.chunkBySize run
            |> Array.collect (fun together ->
                let moved = Array.copy stops[m]

                for k in together do
                    moved[k] <- moved[k] + step * moved[k] * (1.0 - moved[k])

                let total = together |> Array.sumBy (fun k -> moved[k] - stops[m][k])

                (correlations (copula solution) (Array.updateAt m moved stops), values)
                ||> Array.map2 (fun after before -> if total > 1e-10 then (after - before) / total else 0.0)
                |> Array.create together.Length)

        let slopes =
            differences solution solution.OfCopula (fun moved -> correlations (copula moved) stops)
            @ List.collect (fun m -> throughMargin solution all m (byStop m)) [ 0; 1 ]

        let covariance =
            Array.init 2 (fun k -> Quantity.Sum [ for quantity, slope in slopes -> quantity, slope[k] ])
            |> Covariance.matrix solution

        values
        |> Array.mapi (fun k value ->
            Reporting.estimate
                solution.Plan.Settings.Level
                covariance
                {
                    Place = Place.Tau
                    Name = ""
                    Value = value
                    Gradient = Dense.unit 2 k
                    Limits = Limits.ofCorrelation value
                })

    /// The replicates are those of the fit's other intervals, which report any that fail.
    let private byBootstrap (correlations: Copula -> float[][] -> float[]) (solution: Solution) : Estimate[] =
        let settings = solution.Plan.Settings

        let values (fitted: Solution) : float[] =
            correlations (copula fitted) (path (groups fitted))

        let replicates =
            Bootstrap.run settings $"{solution.Family.Name} observed tau" (Bootstrap.fromPairs solution >> values)
            |> Array.choose Result.toOption

        values solution
        |> Array.mapi (fun k value -> Bootstrap.estimate settings.Level value (replicates |> Array.map (Array.item k)))

    /// None unless the design declares such correlations.
    let ofSolution (intervals: Intervals) (solution: Solution) : ObservedDependence option =
        solution.Setup.Design.Observed
        |> Option.map (fun correlations -> correlations, groups solution)
        |> Option.filter (snd >> Array.isEmpty >> not)
        |> Option.map (fun (correlations, all) ->
            let estimates =
                match intervals with
                | Intervals.Analytic -> analytic correlations solution all
                | Intervals.Bootstrap -> byBootstrap correlations solution

            {
                ObservedDependence.Tau = estimates[0]
                Rho = estimates[1]
                Extrapolated = (FollowUpSpan.ofSolution solution).[1].Within < 0.6
            })
