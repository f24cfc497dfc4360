/// A measure of dependence that follow-up identifies: the second member's risk of its event by some time if the
/// first has had its own by another, over that risk if it has not.
module internal Copula.Model.RiskRatio

open System

let private strataShares (one: Member) : float[] =
    one.Covariates.Strata
    |> Option.fold
        (fun _ strata -> strata.Rows |> Array.map (fun rows -> float rows.Length / float one.Times.Count))
        [| 1.0 |]

/// Each member's chance of its event by a time, with its covariates at their means. With strata it is their mean.
let private cdfs (solution: Solution) : (float -> float)[] =
    [|
        for m, one in Array.indexed [| solution.Pairs.First; solution.Pairs.Second |] ->
            let margin = solution.Margin m
            let eta = Vectors.mean (margin.Predictors(one.Times.Count, one.Covariates.Columns))

            let shares = strataShares one

            fun time ->
                Vectors.tabulate shares.Length (fun s ->
                    -Special.expm1(-margin.Within(s).CumulativeHazard([| time |], [| eta |]).[0]))
                |> Vectors.dot shares
    |]

let private eventTimes (one: Member) : float[] =
    one.Times.Right |> Array.filter Double.IsFinite |> Array.sort

/// Each member is watched from the median entry until half have had the event, but not past nearly the last event
/// seen. Where the second event ends follow-up, it is watched from the first's time on.
let window (solution: Solution) : RiskWindow =
    let pairs, design, cdf = solution.Pairs, solution.Setup.Design, cdfs solution

    let entry (one: Member) : float =
        one.Times.Entry
        |> Option.fold (fun _ times -> Sorting.quantile (Array.sort times) 0.5) 0.0

    let until (m: int) (one: Member) (from: float) (latest: float) : float =
        let times =
            eventTimes one |> Array.filter (fun time -> time > from && time <= latest)

        let spread =
            [|
                for k in 1..19 do
                    if times.Length > 0 then
                        times[k * times.Length / 20]
            |]

        spread
        |> Array.tryFind (fun time -> 1.0 - cdf[m] time <= 0.5 * (1.0 - cdf[m] from))
        |> Option.orElse (Array.tryLast spread)
        |> Option.defaultValue nan

    let horizon =
        design.Horizon |> Option.fold (fun _ total -> 0.8 * total pairs) infinity

    let firstLatest =
        if design.SecondEndsFirst then
            Sorting.quantile (eventTimes pairs.Second) 0.5
        else
            0.5 * horizon

    let firstBy = until 0 pairs.First (entry pairs.First) firstLatest

    let secondFrom =
        if design.SecondEndsFirst then
            firstBy
        else
            entry pairs.Second

    {
        RiskWindow.FirstFrom = entry pairs.First
        FirstBy = firstBy
        SecondFrom = secondFrom
        SecondBy = until 1 pairs.Second secondFrom (horizon - firstBy)
    }

/// The log of the ratio under a model of these pairs, at the covariates' means.
let private logRatio (window: RiskWindow) (pairs: Pairs) (model: SavedModel) : FittedLaw * Varying =
    let law = FittedLaw.AtCentres(model, [ 0; 0 ])

    let hazard (m: int) (time: float) : Probabilities.Event * Varying =
        let logSurvival =
            strataShares [| pairs.First; pairs.Second |].[m]
            |> Array.mapi (fun s share ->
                FittedLaw.AtCentres(model, List.updateAt m s [ 0; 0 ]).LogHazard(m, time)
                |> Varying.exp
                |> Varying.scale -1.0
                |> Varying.exp
                |> Varying.scale share)
            |> Array.reduce Varying.add
            |> Varying.log

        Probabilities.After, Varying.log (Varying.scale -1.0 logSurvival)

    // The second member's risk within its window, from the log chance that it is event-free at a time.
    let logRisk (survival: Probabilities.Event * Varying -> Varying) : Varying =
        let start = survival (hazard 1 window.SecondFrom)
        Varying.subtract (Varying.logSubtract start (survival (hazard 1 window.SecondBy))) start

    let from, by =
        Probabilities.mass law (hazard 0 window.FirstFrom), Probabilities.mass law (hazard 0 window.FirstBy)

    law, Varying.subtract (logRisk (fun second -> Varying.logSubtract (from second) (by second))) (logRisk by)

/// The ratio under one fit. Its interval is symmetric in the log.
let estimate (window: RiskWindow) (fit: FitResult) : Estimate option =
    let z = Special.criticalValue fit.Settings.Level

    let under (model: SavedModel) : Estimate option =
        logRatio window fit.Model.Solution.Pairs model
        ||> Spanning.symmetric z (exp, exp)

    if Double.IsNaN(window.FirstBy + window.SecondBy) then
        None
    else
        under (Saving.model fit)
        |> Option.map (fun ratio ->
            Spanning.families z ratio [ for limit in List.choose under (Saving.atLimits fit) -> limit, 0.0 ])
