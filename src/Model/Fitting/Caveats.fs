/// What is doubtful in a fit's numbers. Each cause takes away what it makes false, and gives one warning.
module internal Copula.Model.Caveats

open System

/// One cause of doubt.
[<NoEquality; NoComparison>]
type Caveat =
    {
        Warning: string
        /// The numbers that it leaves without a standard error or an interval.
        Voids: ReportedNumber -> bool
        /// Those whose lack of one it explains.
        Explains: ReportedNumber -> bool
    }

let private remark (warning: string) : Caveat =
    {
        Warning = warning
        Voids = fun _ -> false
        Explains = fun _ -> false
    }

let private isOfCopula (reported: ReportedNumber) : bool = reported.Place.Margin.IsNone

let private boundaries (solution: Solution) : Caveat list =
    let family = solution.Family

    let ended =
        [
            for i in solution.Likelihood.At Place.Parameter |> Array.filter solution.IsOnBound ->
                $"{solution.Unknowns[i].Name} is at the end of its range, {Text.rounded solution.Point.Dense[i]}"
        ]

    let meaning =
        if family.Independence = Some solution.Theta then
            ", which is independence: the data show no dependence in the direction that this family allows"
        else
            ""

    [
        if not ended.IsEmpty then
            { remark
                  $"""{family.Name}: {String.concat "; " ended}{meaning}. Standard errors are only a rough guide there.""" with
                Explains = isOfCopula
            }
        if
            solution.Likelihood.Where _.Place.Margin.IsSome
            |> Array.exists solution.IsOnBound
        then
            { remark
                  $"{family.Name}: a parameter of the margins is at the end of its range, so a simpler margin fits as well." with
                Explains = fun reported -> reported.Place.Margin.IsSome && not reported.Place.IsCoefficient
            }
    ]

let private levelsAtEnds (solution: Solution) (ends: Levels.Level list) : Caveat list =
    [
        if not ends.IsEmpty then
            let places = ends |> List.map _.Label |> String.concat "; and where "

            {
                Warning =
                    $"{solution.Family.Name}: where {places}, {solution.Family.Parameters.Head.Name} is at the end of its range, so the coefficients of `Dependence` may be infinite. Rely on the levels' intervals and the test, not on the coefficients or the estimates at the covariates' means."
                Voids = _.Place.IsDependence
                Explains = isOfCopula
            }
    ]

let private separation (solution: Solution) : Caveat list =
    let infinite =
        Array.init solution.Setup.Margins.Length (Separation.infinite solution.Setup)

    let isInfinite (reported: ReportedNumber) : bool =
        match reported.Place with
        | Place.Coefficient m -> List.contains reported.Name infinite[m]
        | _ -> false

    let isAffected (reported: ReportedNumber) : bool =
        match reported.Place with
        | Place.Baseline m
        | Place.BaselineAtMeans m
        | Place.Further m -> not infinite[m].IsEmpty
        | _ -> isInfinite reported

    [
        match List.concat infinite |> List.distinct with
        | [] -> ()
        | names ->
            {
                Warning =
                    $"""The {(if names.Length = 1 then "coefficient" else "coefficients")} of {Text.some names} may be infinite: the covariates separate the events from the rest, as when a level has no events. Do not rely on such an estimate, which has no interval; the others hold."""
                Voids = isInfinite
                Explains = isAffected
            }
    ]

let private lateEntry (solution: Solution) : Caveat list =
    let late = FollowUpSpan.enteredLate solution

    let leansOnForm (part: MarginModel) : bool =
        Margin.isRigid part.Margin
        && FollowUpSpan.lostBeforeEntry solution part > FollowUpSpan.few

    [
        if late.Length > 0 && solution.Family.Size > 0 then
            let each (describe: FollowUpSpan -> string) : string =
                String.Join(" and ", Array.map describe late)

            let times = each (fun span -> $"{Text.rounded span.From} in {span.Name}")

            remark
                $"Few were followed before {times}, which is before entry for nearly everyone. Tau counts pairs from time zero, so it rests on the margins' form at those early times, and another form can give a very different tau. The data do identify the tau at entry."
        elif solution.Family.Size > 0 && solution.Setup.Margins |> Array.exists leansOnForm then
            remark
                "Many events come before the typical entry, where few were followed. So tau from time zero leans on the form of the margins, which its interval takes for granted. Tau at entry depends on it far less, and splines assume the least."
    ]

/// Step margins take heavy ties across their steps without a word. A continuous one must guess where the steps lie.
let private roundedTimes (solution: Solution) : Caveat list =
    let names (isWanted: int -> Times -> bool) : string =
        [
            for m, part in Array.indexed solution.Setup.Margins do
                if not part.Margin.IsRankBased && isWanted m part.Data.Times then
                    part.Data.Name
        ]
        |> String.concat " and "

    let isWidened (m: int) : bool = solution.Plan.Choices.Value[m].IsCoarse

    let widened, exact =
        names (fun m _ -> isWidened m),
        names (fun m times -> not (isWidened m || times.HasIntervals) && PlugIns.isCoarse times)

    let advice =
        if solution.Setup.Layout.Rounding.IsNone then
            "No margin of this design allows for ties."
        elif solution.Pairs.HasEntry then
            "If the times were rounded, give each as an interval."
        else
            "Leave out `Margins`: the default allows for ties."

    [
        if widened <> "" then
            remark
                $"The events of {widened} are heavily tied, so each was taken to lie within half a step of its time. If the times were rounded up or down, move them by half a step first. `Conventions = published` takes them as exact."
        if exact <> "" && solution.Family.Size > 0 then
            remark
                $"The events of {exact} are heavily tied, but a continuous margin takes each time as exact, which biases tau. {advice}"
    ]

/// A baseline or a coefficient that rests on a few clusters absorbs what their members share (incidental parameters). At
/// a tau of 0.5, each stratum takes about 1/n from tau among n clusters, and each coefficient of whole clusters half of
/// that. A stratum with few events does the same, so n is at most half of the events. It matters from half a standard error.
let private absorbed (solution: Solution) (estimates: (ReportedNumber * Estimate) list) : Caveat list =
    let pairs = solution.Pairs
    let events = pairs.Members |> Array.sumBy _.Times.Events

    let ofMargin (data: MarginData) : float * string =
        let strata =
            data.Covariates.Strata
            |> Option.fold (fun _ strata -> (Array.distinct strata.Of).Length) 1

        let isOfWholeUnits (column: float[]) : bool =
            let values = Array.zeroCreate<float> pairs.Count
            data.PairOf |> Array.iteri (fun slot unit -> values[unit] <- column[slot])
            data.PairOf |> Array.forall2 (fun value unit -> value = values[unit]) column

        let coefficients =
            if data.Covariates.Columns.Length >= 10 && data.PairOf.Length > pairs.Count then
                (Array.filter isOfWholeUnits data.Covariates.Columns).Length
            else
                0

        if coefficients >= 10 && coefficients > 2 * (strata - 1) then
            float (strata - 1) + 0.5 * float coefficients, $"{coefficients} coefficients of whole {pairs.Noun}s"
        else
            float (strata - 1), $"{strata} strata"

    let advice =
        if pairs.CovariateFormulas = ("", "") then
            ""
        else
            " Merge levels into a few large groups, or take the factor out of `Covariates`; tau then includes what a level's members share."

    let count, cause =
        solution.Setup.Margins |> Array.map (_.Data >> ofMargin) |> Array.maxBy fst

    [
        for reported, tau in estimates do
            if
                reported.Place = Place.Tau
                && solution.Family.Size > 0
                && count >= 2.0
                && count / min (float pairs.Count) (0.5 * float events) > 0.5 * defaultArg tau.StandardError 0.0
            then
                remark
                    $"There are {cause} for only {pairs.Count} {pairs.Noun}s with {events} events. Margins fitted to so few each absorb part of the dependence, so tau may be biased by more than its interval allows for, and tests may reject the right family.{advice}"
    ]

let private movedByCopula (solution: Solution) (estimates: (ReportedNumber * Estimate) list) : Caveat list =
    let joint (m: int) : (string * Estimate) list =
        [
            for reported, estimate in estimates do
                if reported.Place = Place.Coefficient m then
                    reported.Name, estimate
        ]

    let remedy =
        if solution.Setup.Design.ValidAlone.IsNone then
            "`Method = two-stage` keeps the estimate from the margin alone."
        else
            "Rely on the ratio for the first gap, which needs no copula."

    [
        match MarginAlone.moved solution joint with
        | [] -> ()
        | moved ->
            let changes =
                [
                    for name, margin, alone, joint in moved ->
                        $"the coefficient of {name} in {margin} from {Text.rounded alone} to {Text.rounded joint}"
                ]

            remark
                $"The copula moves {Text.some changes}. That is beyond chance if the {solution.Family.Name} model is right, and under a wrong one joint estimates are biased. {remedy}"
    ]

/// The levels of a margin's factors that only this unit has.
let private levelsOnlyIn (data: MarginData) (unit: int) : string list =
    let covariates = data.Uncentred.Covariates

    [
        for KeyValue(factor, levels) in covariates.Coding.Levels do
            let columns =
                levels.Tail
                |> List.choose (fun level -> Array.tryFindIndex ((=) (factor + level)) covariates.Names)

            if columns.Length = levels.Length - 1 then
                let levelOf (slot: int) : int =
                    columns
                    |> List.tryFindIndex (fun k -> covariates.Columns[k][slot] > 0.5)
                    |> Option.fold (fun _ k -> k + 1) 0

                for level, slots in Array.groupBy levelOf (Array.init data.PairOf.Length id) do
                    if slots |> Array.forall (fun slot -> data.PairOf[slot] = unit) then
                        $"{factor} = {levels[level]}"
    ]

let private loneClusters (solution: Solution) (supports: Leverage.Support[][]) : Caveat list =
    let pairs = solution.Pairs

    [
        for m, part in Array.indexed solution.Setup.Margins do
            for support, coefficients in Array.zip part.Data.Covariates.Names supports[m] |> Array.groupBy snd do
                match support with
                | Leverage.Support.One unit ->
                    let names = Array.map fst coefficients

                    let cause =
                        match levelsOnlyIn part.Data unit with
                        | [] -> $"The effect of {Text.some names} rests on"
                        | levels -> $"The level {Text.some levels} lies in"

                    { remark
                          $"{cause} one {pairs.Noun} alone ({pairs.Describe [ unit ]}). The data cannot tell it from that {pairs.Noun}'s own risk, so there is no interval for {Text.some names}. Merge it with another level, or take it out of the formula." with
                        Explains =
                            fun reported -> reported.Place = Place.Coefficient m && Array.contains reported.Name names
                    }
                | Leverage.Support.Several _ -> ()
        if solution.HasLink && FewClusters.areFew pairs then
            remark
                $"With only {pairs.Count} clusters tau comes out too low, and its intervals allow for that only without `Dependence`. Fit each level apart, with `Where`."
    ]

/// Resampling a few clusters shows little of how others would differ. A coefficient has too few if its interval must be
/// half as wide again as Wald's, as with about six.
let private fewResampled (solution: Solution) (supports: Leverage.Support[][]) : Caveat list =
    let pairs = solution.Pairs

    let scarce =
        [
            for m, part in Array.indexed solution.Setup.Margins do
                for name, support in Array.zip part.Data.Covariates.Names supports[m] do
                    match support with
                    | Leverage.Support.Several widening when widening > 1.5 -> Place.Coefficient m, name
                    | _ -> ()
        ]

    let isScarce (reported: ReportedNumber) : bool =
        List.contains (reported.Place, reported.Name) scarce

    let advice =
        $"Leave out `Intervals = bootstrap`: the default allows for few {pairs.Noun}s."

    [
        if solution.Plan.Settings.Intervals = Intervals.Bootstrap then
            if not scarce.IsEmpty then
                {
                    Warning =
                        $"The effect of {Text.some (List.distinct (List.map snd scarce))} rests on too few {pairs.Noun}s to resample, so it has no interval. {advice}"
                    Voids = isScarce
                    Explains = isScarce
                }

            if FewClusters.areFew pairs && solution.Family.Size > 0 then
                remark
                    $"{pairs.Count} {pairs.Noun}s are too few to resample: the bootstrap's interval for tau is too short and too low. {advice}"
    ]

let private movedBaselines (solution: Solution) (estimates: (ReportedNumber * Estimate) list) : Caveat list =
    let names =
        [
            for m, part in Array.indexed solution.Setup.Margins do
                if
                    estimates
                    |> List.exists (fun (reported, _) -> reported.Place = Place.BaselineAtMeans m)
                then
                    part.Data.Name
        ]

    [
        if not names.IsEmpty then
            remark
                $"""The baseline of {String.concat " and " names} is given for covariates at their means. Zero is so far from the data that the baseline there is too large or too small for a number."""
    ]

/// The estimates without what is false in them, and the warnings. `ends` are the levels at an end of their range.
let apply
    (solution: Solution)
    (ends: Levels.Level list)
    (unguarded: (ReportedNumber * Estimate) list)
    : (ReportedNumber * Estimate) list * string list =
    let margins = solution.Setup.Margins
    let supports = Array.map (Leverage.ofMargin solution) margins

    let estimates =
        [
            for reported, estimate in unguarded ->
                match reported.Place with
                | Place.Coefficient m ->
                    let k = System.Array.IndexOf(margins[m].Data.Covariates.Names, reported.Name)
                    reported, Leverage.apply (supports[m][k]) estimate
                | _ -> reported, estimate
        ]

    let caveats =
        levelsAtEnds solution ends
        @ boundaries solution
        @ separation solution
        @ lateEntry solution
        @ roundedTimes solution
        @ absorbed solution estimates
        @ loneClusters solution supports
        @ fewResampled solution supports
        @ movedByCopula solution estimates
        @ movedBaselines solution estimates

    let isFixed (reported: ReportedNumber) : bool =
        solution.Unknowns
        |> Array.exists (fun unknown ->
            unknown.Treatment.IsFixed
            && unknown.Place = reported.Place
            && unknown.Name = reported.Name)
        || (isOfCopula reported && solution.Family.Size = 0)

    let lacking =
        [
            for reported, estimate in estimates do
                if
                    (estimate.Lower.IsNone || estimate.Upper.IsNone)
                    && not (isFixed reported || caveats |> List.exists _.Explains(reported))
                then
                    reported.Name
        ]

    [
        for reported, estimate in estimates ->
            reported,
            (if caveats |> List.exists _.Voids(reported) then
                 Reporting.bare reported.Value
             else
                 estimate)
    ],
    [
        yield! List.map _.Warning caveats
        if not lacking.IsEmpty then
            $"{solution.Family.Name}: there is no standard error or no finite interval for {Text.some (List.distinct lacking)}, because the likelihood is flat there."
    ]
