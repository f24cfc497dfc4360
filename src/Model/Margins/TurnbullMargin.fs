/// Turnbull's estimate at the two ends of each interval. An exact time spans its jump.
module internal Copula.Model.TurnbullMargin

/// With one visit each, the estimate has only about n^⅓ steps, and they follow the members' own outcomes. That noise
/// passes for dependence. So each member gets the estimate's mean over the nearest visits on both sides, as many as a
/// step holds (compare Groeneboom, Jongbloed and Witte 2010). A visit time that so many share is left as it is.
let private smoothed (times: Times) (estimate: Turnbull.Estimate) : float[] =
    let visits, count = times.LastSeen(), times.Count
    let order = Sorting.order visits

    let sorted, width =
        Vectors.gather order visits, int (0.5 * float count ** (2.0 / 3.0))

    let totals =
        order
        |> Array.scan
            (fun total i ->
                total
                + estimate.Cdf[(if times.IsEvent i then
                                    estimate.Through
                                else
                                    estimate.Before)[i]])
            0.0

    visits
    |> Array.map (fun visit ->
        let from, until = Sorting.countBelow sorted visit, Sorting.countAtMost sorted visit
        let reach = max 0 (List.min [ width - (until - from) / 2; from; count - until ])

        let mean =
            (totals[until + reach] - totals[from - reach])
            / float (until - from + 2 * reach)

        System.Math.Clamp(mean, 0.5 / float count, 1.0 - 0.5 / float count))

let model (margin: Margin) (data: MarginData) : MarginModel =
    let times, estimate = data.Times, Turnbull.fit data.Times

    if estimate.Ends.Length < 2 then
        Fail.noEstimate $"All the intervals of {data.Name} overlap, so the data do not order its times."

    let steps = estimate.Support |> Array.filter (fun k -> estimate.Ends[k] < infinity)
    let hazard = steps |> Array.map (fun k -> -Special.log1p(-estimate.Cdf[k + 1]))

    let known =
        MarginModel.known
            margin
            data
            (Baseline.Steps(Vectors.gather steps estimate.Ends, Array.append [| 0.0 |] hazard))

    let knowledge (i: int) : Knowledge =
        match estimate.Before[i] > 0, estimate.Through[i] < estimate.Ends.Length with
        | true, true -> Knowledge.Within
        | true, false -> Knowledge.After
        | false, true -> Knowledge.Before
        | false, false -> Knowledge.Nothing

    if
        Seq.init times.Count id
        |> Seq.forall (fun i -> times.IsCensored i || (times.Left[i] = 0.0 && times.Right[i] > 0.0))
    then
        let cdf, seen = smoothed times estimate, Placement.knowledge times
        known (Array.get seen) (fun _ i -> cdf[i])
    else
        known knowledge (fun which i ->
            estimate.Cdf[(if which = End.Left then
                              estimate.Before
                          else
                              estimate.Through)[i]])
