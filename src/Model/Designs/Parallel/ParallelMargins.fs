/// The margins of two times that run side by side.
module internal Copula.Model.ParallelMargins

/// One member of the pairs that have it.
let private present (pairs: Pairs) (rows: int[]) (one: Member) : Member =
    if rows.Length = pairs.Count then
        one
    else
        { one with
            Times = one.Times.Take rows
            Covariates = one.Covariates.Take rows
        }

let private shared (first: Member) (second: Member) (pairOf: int[]) : MarginData =
    MarginData.make
        "both members"
        (first.Times.Append second.Times)
        (first.Covariates.Append second.Covariates)
        pairOf
        "Take it out of the formula."

/// As published (Yilmaz 2009, Tables 3.6 and 3.7), a pair is left out if either member's survival is still 1.
let private publishedPairs (plan: Plan) (count: int) (data: MarginData[]) (fits: Lazy<StepFit>[]) : bool[] =
    let isUsed = Array.create count true

    for k in Vectors.indicesWhere data.Length (fun k -> plan.Margins[k].IsRankBased) do
        let times, earliest = data[k].Times, fits[k].Value.Risk.EventTimes[0]

        for slot in Vectors.indicesWhere times.Count (fun slot -> times.Left[slot] <= earliest) do
            isUsed[data[k].PairOf[slot]] <- false

    isUsed

let layout (plan: Plan) (pairs: Pairs) : MarginLayout =
    let rows = Array.init 2 pairs.Having
    let members = Array.map2 (present pairs) rows pairs.Members

    let advice =
        if
            plan.Margins[0].Name = plan.Margins[1].Name
            && pairs.First.Covariates.Names = pairs.Second.Covariates.Names
        then
            "Take it out of the formula; or, if it tells the two members apart, add `SharedMargins`."
        else
            "Take it out of the formula."

    let data =
        if plan.Settings.SharedMargins then
            [| shared members[0] members[1] (Array.concat rows) |]
        else
            Array.map2
                (fun (one: Member) own -> MarginData.make one.Name one.Times one.Covariates own advice)
                members
                rows
        |> Array.map (MarginData.weighted pairs.Weights)

    let slots =
        Array.init 2 (fun m ->
            let first =
                if plan.Settings.SharedMargins then
                    m * rows[0].Length
                else
                    0

            let own = Vectors.filled pairs.Count -1

            for k in 0 .. rows[m].Length - 1 do
                own[rows[m][k]] <- first + k

            own)

    let fits =
        data
        |> Array.mapi (fun index own -> lazy (StepMargin.fit plan.Margins[index] own))

    let steps (place: MarginPlace) : MarginModel =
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
                place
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
        Rounding =
            Some(fun m ->
                RoundedTimes.ofMembers (
                    if plan.Settings.SharedMargins then
                        [ for one in members -> one.Times ]
                    else
                        [ data[m].Times ]
                ))
        // A member is seen only if the other has reached its own entry.
        IsSeparable = fun _ -> not pairs.HasEntry
        Typical = fun _ -> id
        Amend = fun _ -> id
        Warnings = []
    }
