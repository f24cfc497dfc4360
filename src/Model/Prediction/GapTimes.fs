namespace Copula.Model

/// Four estimates of Pr(T2 > Time | T1 ≤ FirstBy).
type GapTimePoint =
    {
        /// The second time.
        Time: float
        /// From the fitted model, averaged over the data's covariates.
        Model: float
        /// Lin, Sun and Ying's (1999) nonparametric estimate, which can rise.
        LinSunYing: float
        /// Its least value so far.
        LinSunYingMonotone: float
        /// Schaubel and Cai's (2004) nonparametric estimate.
        SchaubelCai: float
    }

/// The survival of the second of two sequential times, among those whose first event comes by a given time.
type GapTimeCurve =
    {
        /// The time by which the first event comes.
        FirstBy: float
        /// The longest follow-up less FirstBy. The data identify the curve only before this time.
        Limit: float
        /// The estimates at each second time.
        Points: GapTimePoint list
    }

/// A sequential fit beside the estimates that assume no copula (Yilmaz 2009, 1.4.2 and Figure 4.2).
module GapTimes =
    /// The nonparametric estimates take quadratic time, so `summary` stops at this many first events.
    let private mostEvents = 5000

    let private ofModel (solution: Solution) (firstBy: float) (times: float[]) : float[] =
        let pairs, orientation = solution.Pairs, solution.Plan.Orientation

        let count =
            if pairs.HasCovariates || solution.HasLink then
                pairs.Count
            else
                1

        let theta = solution.ThetaByUnit

        // A formula has no value on the very edge of the unit square.
        let hazards (m: int) : float -> float[] =
            let margin = solution.Margin m
            let etas = margin.Predictors(count, pairs.Members[m].Covariates.Columns)

            fun time ->
                margin.CumulativeHazard(Array.create count time, etas)
                |> Array.map (fun hazard -> System.Math.Clamp(hazard, 1e-13, 30.0))

        let build (x: Formula[]) (p: Formula[]) : Formula[] =
            let side (m: int) (isAfter: bool) : Side =
                let isSurvival = orientation.UsesSurvival m
                (if isSurvival = isAfter then Side.Below else Side.Above) (Placement.position isSurvival (log x[m]))

            [| exp (Mass.logOf solution.Family p (side 0 false) (side 1 true)) |]

        let first, second = hazards 0 firstBy, hazards 1
        let started = -(first |> Array.sumBy ((~-) >> Special.expm1))
        let key = $"gap times {orientation.UsesSurvival 0} {orientation.UsesSurvival 1}"

        times
        |> Array.map (fun time ->
            let masses =
                (Sampling.map solution.Family key build [| first; second time |] theta)[0]

            min 1.0 (Array.sum masses / started))

    /// From four to nine round times below the limit.
    let private roundTimes (limit: float) : float[] =
        let power = floor (log10 (limit / 10.0))

        let digit =
            [ 1.0; 2.0; 5.0; 10.0 ]
            |> List.find (fun digit -> digit * 10.0 ** power >= 0.0999 * limit)

        let time (k: int) : float =
            if power < 0.0 then
                float k * digit / 10.0 ** -power
            else
                float k * digit * 10.0 ** power

        [| 1..9 |] |> Array.map time |> Array.filter (fun time -> time < limit)

    let private requireSequential (fit: FitResult) : unit =
        if fit.Pairs.Design <> Sequential then
            Fail.badInput "Gap times are for sequential times. Add `Design = sequential`."

    /// Pr(T2 > t | T1 ≤ firstBy) at each of the times, or at a few round ones if the list is empty.
    /// A time outside the region that follow-up identifies is an error.
    let survival (firstBy: float) (times: float list) (fit: FitResult) : Result<GapTimeCurve, Problem> =
        Fail.catch (fun () ->
            requireSequential fit

            let earliest, horizon =
                Array.min fit.Pairs.First.Times.Right, WeightedGaps.Horizon fit.Pairs

            let limit, truncation = horizon - firstBy, defaultArg fit.Settings.Truncate infinity

            if not (firstBy >= earliest && limit > 0.0) then
                Fail.badInput
                    $"`FirstBy` must be from the earliest first event, {Text.number earliest}, to before the longest follow-up, {Text.number horizon}, not {Text.number firstBy}."
            elif firstBy > truncation then
                Fail.badInput
                    $"`FirstBy` is {Text.number firstBy}, but the model is truncated at {Text.number truncation}."

            for time in times |> List.filter (fun time -> not (time >= 0.0 && time < limit)) do
                Fail.badInput
                    $"Given a first event by {Text.number firstBy}, follow-up identifies second times from 0 to before {Text.number limit}, not {Text.number time}."

            let at =
                if times.IsEmpty then
                    roundTimes limit
                else
                    Array.ofList times

            let gaps, model =
                WeightedGaps(fit.Pairs, firstBy), ofModel fit.Model.Solution firstBy at

            let monotone, (steps, hazard) =
                gaps.LinSunYingMonotone at, gaps.SchaubelCai(Array.max at)

            let point (k: int) : GapTimePoint =
                {
                    Time = at[k]
                    Model = model[k]
                    LinSunYing = gaps.LinSunYing at[k]
                    LinSunYingMonotone = monotone[k]
                    SchaubelCai = exp -hazard[Sorting.countAtMost steps at[k]]
                }

            let points = List.init at.Length point

            if
                points
                |> List.exists (fun own -> System.Double.IsNaN(own.Model + own.LinSunYing))
            then
                Fail.noEstimate
                    $"Nobody was followed past a first event by {Text.number firstBy}. Choose a later `FirstBy`."

            {
                FirstBy = firstBy
                Limit = limit
                Points = points
            })

    /// The curve that the fit command shows: given a first event by the truncation time, or else by the median of
    /// those observed. With more than 5000 first events it is an Error; `survival` has no such limit.
    let summary (fit: FitResult) : Result<GapTimeCurve, Problem> =
        Fail.catch (fun () ->
            requireSequential fit
            let events = fit.Pairs.First.Times.Right |> Array.filter System.Double.IsFinite

            if events.Length > mostEvents then
                Fail.badInput
                    $"The nonparametric estimates of the second time are slow with more than {mostEvents} first events, so they are left out. Ask for them with `FirstBy`."

            defaultArg fit.Settings.Truncate (Array.sort events).[(events.Length - 1) / 2])
        |> Result.bind (fun firstBy -> survival firstBy [] fit)

    /// A curve as a frame: time, model, linSunYing, linSunYingMonotone and schaubelCai.
    let toFrame (curve: GapTimeCurve) : Deedle.Frame<int, string> =
        let column (pick: GapTimePoint -> float) : float[] =
            curve.Points |> List.map pick |> Array.ofList

        Table.ofNumbers
            [
                "time", column _.Time
                "model", column _.Model
                "linSunYing", column _.LinSunYing
                "linSunYingMonotone", column _.LinSunYingMonotone
                "schaubelCai", column _.SchaubelCai
            ]
        |> Table.toFrame
