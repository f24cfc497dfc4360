/// A measure of dependence that follow-up identifies: the second member's risk of its event by some time if the
/// first has had its own by another, over that risk if it has not.
module internal Copula.Model.RiskRatio

open System

/// Each member's chance of its event by a time, with its covariates at their means. With strata it is their mean.
let private cdfs (solution: Solution) : (float -> float)[] =
    [|
        for m, one in Array.indexed [| solution.Pairs.First; solution.Pairs.Second |] ->
            let margin = solution.Margin m
            let eta = Vectors.mean (margin.Predictors(one.Times.Count, one.Covariates.Columns))

            let shares =
                one.Covariates.Strata
                |> Option.fold
                    (fun _ strata -> strata.Rows |> Array.map (fun rows -> float rows.Length / float one.Times.Count))
                    [| 1.0 |]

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

/// The log of the ratio, from each member's cdf at the start and at the end of its window.
let private logRatio (copula: Copula) (u0: float, u: float) (v0: float, v: float) : float =
    let mass (a: float, b: float) (c: float, d: float) : float =
        Copula.cdf b d copula - Copula.cdf a d copula - Copula.cdf b c copula
        + Copula.cdf a c copula

    log (mass (u0, u) (v0, v) / mass (u0, u) (v0, 1.0))
    - log (mass (u, 1.0) (v0, v) / mass (u, 1.0) (v0, 1.0))

/// The ratio under one fit. Its interval is symmetric in the log, and allows for the copula's parameters and for the
/// binomial error of each member's risk.
let estimate (window: RiskWindow) (fit: FitResult) : Estimate option =
    let solution = fit.Model.Solution
    let cdf, copula = cdfs solution, Fit.copula fit

    if Double.IsNaN(window.FirstBy + window.SecondBy) then
        None
    else
        let first, second =
            (cdf[0] window.FirstFrom, cdf[0] window.FirstBy), (cdf[1] window.SecondFrom, cdf[1] window.SecondBy)

        let value, z =
            logRatio copula first second, Special.criticalValue fit.Settings.Level

        let ofMargin
            (one: Member)
            (from: float, by: float)
            (start: float, reached: float)
            (at: float * float -> float)
            : float =
            let events =
                eventTimes one
                |> Array.filter (fun time -> time > from && time <= by)
                |> Array.length

            let slope = (value - at (start, reached - 1e-3 * (reached - start))) / 1e-3
            slope * slope * (1.0 - reached) / (1.0 - start) / float (max 1 events)

        let ofMargins =
            ofMargin solution.Pairs.First (window.FirstFrom, window.FirstBy) first (fun moved ->
                logRatio copula moved second)
            + ofMargin solution.Pairs.Second (window.SecondFrom, window.SecondBy) second (logRatio copula first)

        let at (theta: float[]) : float =
            logRatio { copula with Theta = theta } first second - value

        // How far the log ratio may lie below and above: at the limits of one parameter, or by the delta method.
        let low, high =
            match fit.Parameters with
            | [] -> 0.0, 0.0
            | [ _, only ] ->
                let ends =
                    [
                        for limit in [ only.Lower; only.Upper ] ->
                            limit |> Option.fold (fun _ theta -> at [| theta |]) nan
                    ]

                List.min ends, List.max ends
            | _ ->
                let own = solution.OfCopula

                let slope (i: int) : float =
                    let x = solution.Point.Dense[i]

                    let step =
                        (if x + 1e-5 * (1.0 + abs x) < solution.Unknowns[i].Upper then
                             1e-5
                         else
                             -1e-5)
                        * (1.0 + abs x)

                    at
                        { solution with
                            Solution.Point.Dense = Array.updateAt i (x + step) solution.Point.Dense
                        }
                            .Theta
                    / step

                let reach =
                    z
                    * sqrt (
                        Dense.quadratic
                            (Covariance.matrix solution (Array.map Quantity.Dense own))
                            (Array.map slope own)
                    )

                -reach, reach

        let down, up =
            sqrt (low * low + z * z * ofMargins), sqrt (high * high + z * z * ofMargins)

        let finite (x: float) : float option =
            if Double.IsFinite x then Some x else None

        finite value
        |> Option.map (fun _ ->
            {
                Value = exp value
                StandardError = finite (exp value * 0.5 * (down + up) / z)
                Lower = finite (exp (value - down))
                Upper = finite (exp (value + up))
            })
