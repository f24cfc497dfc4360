/// Times on a coarse grid, as a continuous margin takes them. Taken as exact, they would all lie at a few points of the
/// copula's scale: on steps of 0.3 of the mean, that moves tau by up to 0.2.
module internal Copula.Model.RoundedTimes

/// For each event time, the distance to the nearest other.
let private nearest (risk: RiskSets) : float[] =
    let gap (j: int) : float =
        if j > 0 && j < risk.Count then
            risk.EventTimes[j] - risk.EventTimes[j - 1]
        else
            infinity

    Vectors.tabulate risk.Count (fun j -> min (gap j) (gap (j + 1)))

/// The median of that distance over the events.
let private width (risk: RiskSets) : float =
    let gaps =
        Array.map2 Array.create risk.Events (nearest risk) |> Array.concat |> Array.sort

    gaps[gaps.Length / 2]

/// Whether the ties are heavy and come from rounding to one step: most events are tied at that distance from the next
/// time, and few at another. Exact times would move tau by about a quarter of the curve's largest fall, which must be
/// more than half its standard error.
let private areCoarse (times: Times) : bool =
    not times.HasIntervals
    && PlugIns.isCoarse times
    && (let fit = KaplanMeier.fit times
        let step, gaps = width fit.Risk, nearest fit.Risk

        let share (isCounted: int -> bool -> bool) : float =
            Array.map2
                (fun events gap ->
                    if isCounted events (abs (gap / step - 1.0) < 0.25) then
                        events
                    else
                        0)
                fit.Risk.Events
                gaps
            |> Array.sum
            |> fun count -> float count / float times.Events

        share (fun events isEven -> events > 1 && isEven) > 0.5
        && share (fun events isEven -> events >= 5 && not isEven) < 0.05
        && Array.pairwise fit.Survival
           |> Array.exists (fun (before, after) -> before - after >= 1.5 / sqrt (float times.Count)))

/// Where the step around a time starts and ends. The first step reaches down to zero if there is no room for one before it.
let stepOf (times: Times) : float -> float * float =
    let risk = RiskSets.ofTimes times

    if risk.Count < 2 then
        Fail.noEstimate "A member's events are all at one time, so their rounding is not known."

    let step = width risk

    fun time ->
        (if time <= min risk.EventTimes[0] (1.25 * step) then
             0.0
         else
             max 0.0 (time - 0.5 * step)),
        time + 0.5 * step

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

/// How a design lets a margin's rounded times be taken.
[<NoEquality; NoComparison>]
type Rounding =
    {
        IsCoarse: unit -> bool
        Widened: unit -> Times
    }

/// For a margin of these members, one after another. Each has a step of its own, or stays exact if most of its events are
/// not tied.
let ofMembers (members: Times list) : Rounding =
    let own (times: Times) : Times =
        let risk = RiskSets.ofTimes times

        if
            risk.Count > 1
            && 2 * Array.sum (Array.filter ((<) 1) risk.Events) > times.Events
        then
            widen times
        else
            times

    {
        IsCoarse = fun () -> List.exists areCoarse members && not (members |> List.exists _.HasIntervals)
        Widened = fun () -> List.map own members |> List.reduce (fun first second -> first.Append second)
    }

/// A margin of widened times. Each event's term is its mean density over its step, so that the log-likelihood is on
/// the scale of exact times.
let smooth (margin: Margin) (distribution: Distribution) (data: MarginData) (wide: Times) (typical: Times) (at: MarginPlace) : MarginModel =
    let model = MarginModel.smooth margin distribution { data with Times = wide } typical at

    let weightOf (i: int) : float =
        data.Weights |> Option.fold (fun _ weights -> weights[data.PairOf[i]]) 1.0

    { model with
        Data = { model.Data with Times = data.Times }
        Constant =
            Vectors.indicesWhere wide.Count (fun i -> wide.IsEvent i && not (wide.IsExact i))
            |> Array.sumBy (fun i -> -(weightOf i) * log (wide.Right[i] - wide.Left[i]))
    }
