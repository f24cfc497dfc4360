/// The margins of two times that run side by side.
module internal Copula.Model.ParallelMargins

let private shared (pairs: Pairs) (all: int[]) : MarginData =
    let first, second = pairs.First, pairs.Second

    let entry (times: Times) : float[] =
        times.Entry |> Option.defaultWith (fun () -> Array.zeroCreate pairs.Count)

    let times =
        Times(
            Array.append first.Times.Left second.Times.Left,
            Array.append first.Times.Right second.Times.Right,
            (if pairs.HasEntry then
                 Some(Array.append (entry first.Times) (entry second.Times))
             else
                 None)
        )

    let covariates =
        { first.Covariates with
            Columns = Array.map2 Array.append first.Covariates.Columns second.Covariates.Columns
        }

    MarginData.make "both members" times covariates (Array.append all all) "Take it out of the formula."

/// As published (Yilmaz 2009, Tables 3.6 and 3.7), a pair is left out if either member's survival is still 1.
let private publishedPairs (plan: Plan) (count: int) (data: MarginData[]) (fits: Lazy<StepFit>[]) : bool[] =
    let isUsed = Array.create count true

    for k in Vectors.indicesWhere data.Length (fun k -> plan.Margins[k].IsRankBased) do
        let times, earliest = data[k].Times, fits[k].Value.Risk.EventTimes[0]

        for slot in Vectors.indicesWhere times.Count (fun slot -> times.Left[slot] <= earliest) do
            isUsed[data[k].PairOf[slot]] <- false

    isUsed

let layout (plan: Plan) (pairs: Pairs) : MarginLayout =
    let all = Vectors.indicesWhere pairs.Count (fun _ -> true)

    let advice =
        if
            plan.Margins[0].Name = plan.Margins[1].Name
            && pairs.First.Covariates.Names = pairs.Second.Covariates.Names
        then
            "Take it out of the formula; or, if it tells the two members apart, add `SharedMargins`."
        else
            "Take it out of the formula."

    let data, slots =
        if plan.Settings.SharedMargins then
            [| shared pairs all |], [| all; Array.map ((+) pairs.Count) all |]
        else
            pairs.Members
            |> Array.map (fun one -> MarginData.make one.Name one.Times one.Covariates all advice),
            [| all; all |]

    let fits =
        data
        |> Array.mapi (fun index own -> lazy (StepMargin.fit plan.Margins[index] own))

    let steps (place: StepPlace) : MarginModel =
        let margin, own, fit =
            plan.Margins[place.Index], data[place.Index], fits[place.Index]

        if pairs.HasIntervals then
            TurnbullMargin.model margin own
        elif plan.Method = Method.MaximumLikelihood then
            StepMargin.withJumps
                margin
                fit.Value
                fit.Value.CumulativeHazard.Value
                true
                own
                place.Offset
                place.JumpOffset
        elif plan.IsPublished then
            let isUsed = publishedPairs plan pairs.Count data fits

            PlugIns.atPoints
                margin
                (PlugIns.published fit.Value)
                fit.Value
                (fun slot -> isUsed[own.PairOf[slot]])
                own
                place.Index
        elif place.IsCoarse then
            PlugIns.acrossSteps margin (PlugIns.halfway fit.Value) fit.Value (fun _ -> true) own place.Index
        else
            PlugIns.atPoints margin (PlugIns.calibrated pairs.Count fit.Value) fit.Value (fun _ -> true) own place.Index

    {
        Data = data
        Slots = slots
        Steps = steps
        IsSeparable = fun _ -> true
        Susceptible = None
        FixedSusceptible = None
        Warnings = []
    }
