/// Turnbull's estimate at the two ends of each interval. An exact time spans its jump.
module internal Copula.Model.TurnbullMargin

let model (margin: Margin) (data: MarginData) : MarginModel =
    let estimate = Turnbull.fit data.Times

    let knowledge (i: int) : Knowledge =
        match estimate.Before[i] > 0, estimate.Through[i] < estimate.Ends.Length with
        | true, true -> Knowledge.Within
        | true, false -> Knowledge.After
        | false, true -> Knowledge.Before
        | false, false -> Knowledge.Nothing

    let steps = estimate.Support |> Array.filter (fun k -> estimate.Ends[k] < infinity)

    let hazard = steps |> Array.map (fun k -> -Special.log1p(-estimate.Cdf[k + 1]))

    if estimate.Ends.Length < 2 then
        Fail.noEstimate
            $"All the intervals of {data.Name} overlap, so Turnbull's estimate does not order them. Use a parametric margin."

    MarginModel.known
        margin
        data
        (Baseline.Steps(Vectors.gather steps estimate.Ends, Array.append [| 0.0 |] hazard))
        knowledge
        (fun which i ->
            estimate.Cdf[(if which = End.Left then
                              estimate.Before
                          else
                              estimate.Through)[i]])
