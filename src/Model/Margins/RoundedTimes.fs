/// Times on a coarse grid, as a continuous margin takes them. Taken as exact, they would all lie at a few points of the
/// copula's scale: on steps of 0.3 of the mean, that moves tau by up to 0.2.
module internal Copula.Model.RoundedTimes

/// Whether the ties are heavy and most events are in them, so that they come from rounding and not from one heap. Exact
/// times would move tau by about a quarter of the largest step, which must be more than half its standard error.
let areCoarse (times: Times) : bool =
    not times.HasIntervals
    && PlugIns.isCoarse times
    && (let fit = KaplanMeier.fit times

        fit.Risk.Count > 1
        && 2 * Array.sum (Array.filter ((<) 1) fit.Risk.Events) > times.Events
        && Array.pairwise fit.Survival
           |> Array.exists (fun (before, after) -> before - after >= 1.5 / sqrt (float times.Count)))

/// Where the step around a time starts and ends. Its width is the median, over the events, of the distance to the nearest
/// other event time. The first step reaches down to zero if there is no room for one before it.
let stepOf (times: Times) : float -> float * float =
    let risk = RiskSets.ofTimes times

    let gap (j: int) : float =
        if j > 0 && j < risk.Count then
            risk.EventTimes[j] - risk.EventTimes[j - 1]
        else
            infinity

    if risk.Count < 2 then
        Fail.noEstimate "All the events are at one time."

    let gaps =
        risk.Events
        |> Array.mapi (fun j events -> Array.create events (min (gap j) (gap (j + 1))))
        |> Array.concat
        |> Array.sort

    let width = gaps[gaps.Length / 2]

    fun time ->
        (if time <= min risk.EventTimes[0] (1.25 * width) then
             0.0
         else
             max 0.0 (time - 0.5 * width)),
        time + 0.5 * width

/// Each event as the whole of its step, from entry on.
let widen (times: Times) : Times =
    let step = stepOf times

    Array.init times.Count (fun i ->
        if times.IsEvent i then
            let start, finish = step times.Left[i]
            times.Entry |> Option.fold (fun own entry -> max own entry[i]) start, finish
        else
            times.Left[i], infinity)
    |> Array.unzip
    |> fun (left, right) -> Times(left, right, times.Entry)

/// A margin of widened times. Each event's term is its mean density over its step, so that the log-likelihood is on
/// the scale of exact times.
let smooth (margin: Margin) (distribution: Distribution) (data: MarginData) (wide: Times) (offset: int) : MarginModel =
    let model = MarginModel.smooth margin distribution { data with Times = wide } offset

    let weightOf (i: int) : float =
        data.Weights |> Option.fold (fun _ weights -> weights[data.PairOf[i]]) 1.0

    { model with
        Data = { model.Data with Times = data.Times }
        Constant =
            Vectors.indicesWhere wide.Count wide.IsEvent
            |> Array.sumBy (fun i -> -(weightOf i) * log (wide.Right[i] - wide.Left[i]))
    }
