/// What a sequential fit reports beside its estimates: the second time's survival with and without the copula (Yilmaz
/// 2009, 1.4.2 and Figure 4.2), and the dependence under other cure fractions.
module internal Copula.Model.SequentialSupplement

/// The nonparametric estimates take quadratic time, so `summary` stops at this many first events.
let private mostEvents = 5000

let private ofModel (law: Population) (pairs: Pairs) (firstBy: float) (times: float[]) : float[] =
    let orientation, theta = law.Orientation, law.Theta

    let count =
        if pairs.HasCovariates || theta.FirstByRow.IsSome then
            pairs.Count
        else
            1



    // A formula has no value on the very edge of the unit square.
    let hazards (m: int) : float -> float[] =
        let margin = law.Margins[m]
        let etas = margin.Predictors(count, pairs.Members[m].Covariates.Columns)

        fun time ->
            margin.CumulativeHazard(Array.create count time, etas)
            |> Array.map (fun hazard -> System.Math.Clamp(hazard, 1e-13, 30.0))

    let family = law.Family

    let build (x: Formula[]) (p: Formula[]) : Formula[] =
        let side (m: int) (isAfter: bool) : Side =
            let isSurvival = orientation.UsesSurvival m
            (if isSurvival = isAfter then Side.Below else Side.Above) (Placement.position isSurvival (log x[m]))

        [| exp (Mass.logOf family p (side 0 false) (side 1 true)) |]

    let first, second = hazards 0 firstBy, hazards 1
    let started = -(first |> Array.sumBy ((~-) >> Special.expm1))

    times
    |> Array.map (fun time ->
        let masses = (Sampling.map law.Family build [| first; second time |] theta)[0]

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

/// Pr(T2 > t | T1 ≤ firstBy) at each of the times, or at a few round ones if the list is empty.
let survival (firstBy: float) (times: float list) (law: Population) (pairs: Pairs) : GapTimeCurve =
    let earliest, horizon =
        Array.min pairs.First.Times.Right, WeightedGaps.Horizon pairs

    let limit, truncation = horizon - firstBy, defaultArg law.Settings.Truncate infinity

    if not (firstBy >= earliest && limit > 0.0) then
        Fail.badInput
            $"`FirstBy` must be from the earliest first event, {Text.number earliest}, to before the longest follow-up, {Text.number horizon}, not {Text.number firstBy}."
    elif firstBy > truncation then
        Fail.badInput $"`FirstBy` is {Text.number firstBy}, but the model is truncated at {Text.number truncation}."

    for time in times |> List.filter (fun time -> not (time >= 0.0 && time < limit)) do
        Fail.badInput
            $"Given a first event by {Text.number firstBy}, follow-up identifies second times from 0 to before {Text.number limit}, not {Text.number time}."

    let at =
        if times.IsEmpty then
            roundTimes limit
        else
            Array.ofList times

    let gaps, model = WeightedGaps(pairs, firstBy), ofModel law pairs firstBy at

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
        |> List.exists (fun point -> System.Double.IsNaN(point.Model + point.LinSunYing))
    then
        Fail.noEstimate $"Nobody was followed past a first event by {Text.number firstBy}. Choose a later `FirstBy`."

    {
        FirstBy = firstBy
        Limit = limit
        Points = points
    }

/// The same given a first event by the truncation time, or else by the median of those observed.
let summary (law: Population) (pairs: Pairs) : GapTimeCurve =
    let events = pairs.First.Times.Right |> Array.filter System.Double.IsFinite

    if events.Length > mostEvents then
        Fail.badInput
            $"The nonparametric estimates of the second time are slow with more than {mostEvents} first events, so they are left out. Ask for them with `FirstBy`."

    survival (defaultArg law.Settings.Truncate (Array.sort events).[(events.Length - 1) / 2]) [] law pairs

/// With Kaplan-Meier or Cox margins the data cannot tell the cured from those whose event is still to come.
let private cureSensitivity
    (refit: Settings -> Result<float[], Problem>)
    (law: Population)
    (pairs: Pairs)
    : CurePoint list =
    let point (reached: float) (share: float) : CurePoint =
        let theta =
            refit
                { law.Settings with
                    Susceptible = Some share
                }
            |> Result.toOption

        {
            Susceptible = share
            Observed = reached / share
            Tau =
                theta
                |> Option.map (fun values -> law.Orientation.Sign * Measures.tau law.Family values + 0.0)
            Parameters =
                [
                    for values in Option.toList theta do
                        for k, parameter in List.indexed law.Family.Parameters -> parameter.Name, values[k]
                ]
        }

    if law.Settings.Cure && not law.Margins[0].Baseline.IsSmooth && law.Family.Size > 0 then
        let reached = SequentialMargins.reached pairs

        [ 0.8; 0.9; 0.95; SequentialMargins.observedShare; 1.0 ]
        |> List.map (fun observed -> min 1.0 (reached / observed))
        |> List.distinct
        |> List.map (point reached)
    else
        []

let make (refit: Settings -> Result<float[], Problem>) (fitted: Lazy<Population>) (pairs: Pairs) : Supplement =
    let law = fitted.Value

    let curve, points =
        Fail.catch (fun () -> summary law pairs), cureSensitivity refit law pairs

    {
        GapTimes = Result.toOption curve
        CureSensitivity = points
        Warnings =
            [
                for point in points |> List.filter _.Tau.IsNone do
                    $"{law.Family.Name}: the fit failed with a susceptible share of {Text.rounded point.Susceptible}, so the dependence there is not known."
                match curve with
                | Error problem -> problem.Message
                | Ok _ -> ()
            ]
    }
