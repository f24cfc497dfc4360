/// The maxima of the likelihood and the pseudo-likelihood, with intervals.
module internal Copula.Model.DependenceEstimates

open System
open Copula.Model.DropoutLikelihood

/// The taus of the profile. The search ends with them, because a likelihood can rise all the way to perfect dependence.
let private taus = [ for k in -19 .. 19 -> float k / 20.0 ]

/// A likelihood of any timeline.
type private Search = Timeline -> Objective

let private thetaOf (maximum: Maximum) : float = maximum.Point.Dense[thetaIndex]

let private highestFirst (maxima: Maximum list) : Maximum list =
    maxima |> List.filter _.IsReached |> List.sortByDescending _.Value

/// The maxima from these starts, highest first.
let private climbFrom (search: Search) (starts: Maximum list) (timeline: Timeline) : Maximum list =
    starts
    |> List.map (_.Point >> Maximiser.climb (search timeline))
    |> highestFirst

/// The maximum over the margins at each of these ascending values of θ.
let private profileOf (search: Search) (thetas: float list) (timeline: Timeline) (margins: float[]) : Maximum list =
    let objective = search timeline

    let at (theta: float) : Maximum =
        Maximiser.holding [ thetaIndex, theta ] objective { objective.Start with Dense = Array.append margins [| theta |] }

    thetas |> List.map at |> List.filter _.IsReached

let private localMaxima (profile: Maximum list) : Maximum list =
    let isAtLeast (own: Maximum) (k: int) : bool =
        List.tryItem k profile |> Option.forall (fun other -> own.Value >= other.Value)

    profile
    |> List.indexed
    |> List.filter (fun (k, own) -> isAtLeast own (k - 1) && isAtLeast own (k + 1))
    |> List.map snd

/// The values of θ at which the profile is above this height, and those at which it crosses it.
let private above (height: float) (profile: Maximum list) : float list =
    [
        for own in profile do
            if own.Value >= height then
                (thetaOf own)
        for a, b in List.pairwise profile do
            if (a.Value - height) * (b.Value - height) < 0.0 then
                (thetaOf a)
                + ((thetaOf b) - (thetaOf a)) * (a.Value - height)
                  / (a.Value - b.Value)
    ]

let private searchOf (settings: CensoringOptions) (isParametric: bool) (thetas: float list) : Search =
    let fixedAtOne (unknown: Unknown) : Unknown = { unknown with Treatment = Treatment.Fixed 1.0 }

    let margin (m: int) : Unknown list =
        let positive (name: string) : Unknown = Unknown.Linked(Place.Baseline m, Parameter.above name 0.0, 0.0)
        let shape = { positive "shape" with Lower = -Scores.logShapeLimit; Upper = Scores.logShapeLimit }
        [ (if CensoringOptions.hasShape settings.Margins then shape else fixedAtOne shape); positive "scale" ]

    let unknowns =
        [|
            yield! margin 0
            yield! margin 1 |> List.map (if isParametric then id else fixedAtOne)
            Unknown.Of(Place.Parameter, Parameter.between "theta" thetas.Head (List.last thetas), thetas.Head)
        |]

    fun timeline ->
        let sums = (if isParametric then parametric else semiparametric true) settings.Family timeline
        Objective.OfSums(unknowns, fun point -> sums (Array.append point (Array.ofList settings.OtherParameters)))

let private approach
    (settings: CensoringOptions)
    (resampled: Resampled)
    (thetas: float list)
    (isParametric: bool)
    : DependenceEstimate option * string list =
    let name, search =
        (if isParametric then "parametric" else "semiparametric"), searchOf settings isParametric thetas

    let lowest, highest = thetas.Head, List.last thetas

    let tauAt (theta: float) : float =
        Measures.tau settings.Family (Array.ofList (theta :: settings.OtherParameters))

    let tauOf (maximum: Maximum) : float = tauAt (thetaOf maximum)

    let margins (timeline: Timeline) : float[] option =
        let fit (counts: float[]) : float[] option =
            Scores.fitMargin (CensoringOptions.hasShape settings.Margins) counts timeline
            |> Option.map _.Working

        Option.map2
            Array.append
            (fit timeline.Events)
            (if isParametric then
                 fit timeline.Dropouts
             else
                 Some [| 0.0; 0.0 |])

    let profile =
        margins resampled.Pooled
        |> Option.toList
        |> List.collect (profileOf search thetas resampled.Pooled)

    let peaks =
        climbFrom search (localMaxima profile) resampled.Pooled
        |> List.distinctBy (fun peak -> Math.Round(tauOf peak, 2))

    // A peak far below the best is no replicate's maximum.
    let rivals = peaks |> List.filter (fun peak -> peak.Value > peaks.Head.Value - 20.0)

    match climbFrom search rivals resampled.Exact with
    | [] ->
        None,
        [
            $"The {name} estimate does not exist: no maximum of its likelihood was found."
        ]
    | maximum :: lesser ->
        let point, theta = maximum.Point.Dense, (thetaOf maximum)

        let centre =
            rivals
            |> List.map (fun peak -> (thetaOf peak))
            |> List.minBy (fun own -> abs (own - theta))

        let drop = Special.chiSquaredQuantile settings.Level / 2.0
        let plausible = above (peaks.Head.Value - drop) profile

        let replicate (timeline: Timeline) : float option =
            margins timeline
            |> Option.bind (fun _ -> List.tryHead (climbFrom search rivals timeline))
            |> Option.map (fun own -> Math.Clamp((thetaOf own) + theta - centre, lowest, highest))

        let replicates = resampled.Map($"{name} estimate", replicate) |> Array.choose id

        let weibull (k: int) : Weibull =
            {
                Shape = exp point[k]
                Scale = exp point[k + 1]
            }

        let atBoundary = theta = lowest || theta = highest

        // The interval spans the likelihood-ratio region too. Replicates stay near the peaks that they start from, and
        // the ratio misses the error in π̂, so either alone is too short.
        let tau =
            resampled.Estimate(tauAt theta, Array.map tauAt replicates, List.map tauAt plausible)

        Some
            {
                Tau = tau
                Theta = resampled.Estimate(theta, replicates, plausible)
                Event = weibull 0
                Dropout = if isParametric then Some(weibull 2) else None
                LogLikelihood = maximum.Value
                AtBoundary = atBoundary
                IsInformative =
                    Option.map2 (-) tau.Upper tau.Lower
                    |> Option.exists (fun width -> width < 0.5 * abs (tauAt highest - tauAt lowest))
            },
        [
            if atBoundary then
                $"The {name} estimate is at an end of the range searched, tau = {Text.rounded (tauAt theta)}."
            for peak in List.truncate 1 lesser do
                if peak.Value > maximum.Value - drop && abs (tauOf peak - tauOf maximum) > 0.01 then
                    $"The {name} likelihood has another peak, almost as high, at tau = {Text.rounded (tauOf peak)}."
            if replicates.Length < settings.Bootstrap then
                $"{settings.Bootstrap - replicates.Length} of {settings.Bootstrap} replicates of the {name} estimate had no maximum, and did not count."
        ]

let private both (settings: CensoringOptions) (resampled: Resampled) : ByApproach<DependenceEstimate> * string list =
    let others = Array.ofList settings.OtherParameters
    let least, greatest = Measures.tauRange settings.Family others

    let thetas =
        taus
        |> List.map (fun tau -> Math.Clamp(tau, least - 1e-3, greatest + 1e-3))
        |> List.distinct
        |> List.map (Measures.nearestTheta settings.Family others)
        |> List.distinct
        |> List.sort

    let (parametric, first), (semiparametric, second) =
        approach settings resampled thetas true, approach settings resampled thetas false

    {
        Parametric = parametric
        Semiparametric = semiparametric
    },
    $"Only the assumed {CensoringOptions.marginsInWords settings} margins identify the dependence. With other margins, independent dropout fits the same data equally well."
    :: first
    @ second

/// The search runs over tau, so it needs a tau that moves one way with θ.
let run (settings: CensoringOptions) (resampled: Resampled) : ByApproach<DependenceEstimate> * string list =
    let family, others = settings.Family, Array.ofList settings.OtherParameters

    if Measures.isMonotone family others then
        both settings resampled
    else
        {
            Parametric = None
            Semiparametric = None
        },
        [
            $"There are no estimates, because the tau of {family.Name} both rises and falls with its first parameter."
        ]
