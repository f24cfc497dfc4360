/// From settings to a plan: the defaults for these data, and the combinations that are refused.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Copula.Model.Plan

/// Whether a member's margin must take intervals. A second time that ends the other's visits keeps its own exact times.
let private needsIntervals (pairs: Pairs) (one: Member) : bool =
    one.Times.HasIntervals
    || (pairs.HasIntervals && not (Designs.find pairs.Design).SecondEndsFirst)

/// The margin that assumes least. Turnbull's estimate follows the noise of few visits and so biases tau, and
/// Kaplan-Meier's does not hold under delayed entry.
let private flexible (pairs: Pairs) (one: Member) : Margin =
    if
        needsIntervals pairs one
        || pairs.HasEntry
        || (Designs.find pairs.Design).WhyNoSteps.IsSome
    then
        Margin.spline
    elif one.Covariates.IsEmpty then
        Margin.kaplanMeier
    else
        Margin.cox

let private flexibleNames (pairs: Pairs) : string =
    pairs.Members
    |> Array.map (flexible pairs >> _.Name)
    |> Array.distinct
    |> String.concat ","

/// Each message names the nearest combination that works.
let private refusals (pairs: Pairs) (plan: Plan) : (bool * string) list =
    let settings, margins = plan.Settings, plan.Margins

    let isMl, anyRankBased =
        plan.Method = Method.MaximumLikelihood, margins |> Array.exists _.IsRankBased

    let ofIntervals =
        [
            for margin, one in Seq.zip margins [ pairs.First; pairs.Second ] do
                if needsIntervals pairs one then
                    margin
        ]

    let hasTurnbull = ofIntervals |> List.exists _.IsRankBased
    let strata = pairs.Members |> Array.map (_.Covariates.Strata >> Option.map _.Labels)

    [
        for reason in Option.toList (Designs.find pairs.Design).WhyNoSteps do
            anyRankBased, $"{reason} The nearest to them is `Margins = spline`."
        pairs.HasStrata && (pairs.HasIntervals || pairs.HasEntry),
        "strata(...) needs exact or right-censored times without delayed entry. Write factor(...) in its place."
        for margin, one in Seq.zip margins pairs.Members do
            one.Covariates.Strata.IsSome && not margin.IsRankBased,
            $"strata(...) is for km and cox margins. Use `Margins = {(flexible pairs one).Name}`, or write factor(...) in its place."

            margin.Kind.IsKaplanMeier && not one.Covariates.IsEmpty,
            $"Kaplan-Meier margins take no covariates. Use `Margins = {flexibleNames pairs}`."
        settings.SharedMargins && margins[0].Name <> margins[1].Name,
        "`SharedMargins` takes one margin, not two different ones."
        settings.SharedMargins
        && (pairs.First.Covariates.Names <> pairs.Second.Covariates.Names
            || strata[0] <> Array.last strata),
        "`SharedMargins` needs the same covariates for both members. Use `Covariates`."
        pairs.HasStrata && isMl, "Margins with strata are fitted in two stages. Use `Method = two-stage`."
        plan.IsPublished && (pairs.HasStrata || pairs.IsWeighted || pairs.Absent.IsSome),
        "The papers behind `Conventions = published` have no strata, weights or lone members. Use `Conventions = calibrated`."
        pairs.IsWeighted && pairs.HasIntervals && anyRankBased,
        "Turnbull's margins take no weights. Use `Margins = spline`."
        plan.Method = Method.TauInversion && (pairs.IsWeighted || pairs.Absent.IsSome),
        "`Method = tau` takes no weights or lone members. Use `Method = two-stage`."
        pairs.HasEntry && anyRankBased,
        "Delayed entry needs continuous margins. The nearest to Kaplan-Meier or Cox is `Margins = spline`."
        pairs.HasEntry && not isMl,
        "With delayed entry the margins cannot be estimated apart from the copula. Use `Method = ml`."
        hasTurnbull && (Designs.find pairs.Design).SecondEndsFirst,
        $"A time that is seen at scans needs a continuous margin, since the second event biases Turnbull's curve. Use `Margins = {flexibleNames pairs}`."
        ofIntervals |> List.exists _.Kind.IsCox,
        "Interval-censored times cannot have Cox margins. The nearest to them is `Margins = spline`."
        hasTurnbull && isMl,
        "Turnbull's margins are fitted in two stages. Use `Method = two-stage`, or `Margins = spline` with `Method = ml`."
        plan.Method = Method.TauInversion
        && (pairs.HasIntervals
            || pairs.HasCovariates
            || not pairs.Dependence.IsEmpty
            || not plan.IsRankBased
            || settings.SharedMargins),
        "`Method = tau` is for right-censored times with separate km margins and no covariates. Use `Method = two-stage`."
    ]

let private requireEnough (pairs: Pairs) (plan: Plan) : unit =
    if pairs.Count < 3 then
        Fail.badInput
            $"""There {(if pairs.Count = 1 then "is" else "are")} only {Text.count pairs.Count pairs.Noun}; at least 3 are needed."""

    for margin, one in Seq.zip plan.Margins pairs.Members do
        let zeros = Vectors.indicesWhere one.Times.Count (fun i -> one.Times.Right[i] = 0.0)

        if one.Times.Events = 0 then
            Fail.badInput
                $"There are no events in {one.Name}: every time is censored. If the status is the wrong way round, set `Event`."
        elif zeros.Length > 0 && not margin.IsRankBased then
            let other =
                if (flexible pairs one).IsRankBased then
                    $" Or use `Margins = {flexibleNames pairs}`."
                else
                    ""

            Fail.badInput
                $"""{one.Name} has {Text.count zeros.Length "event"} at time zero ({pairs.Describe(zeros |> Seq.map (Array.get (pairs.UnitOfMembers())) |> Seq.distinct)}), where a {margin.Name} margin has no density. The choice can change the verdict: move them with `ZeroTimes = TIME`, or leave them out with `ZeroTimes = drop`.{other}"""

let make (settings: Settings) (pairs: Pairs) : Plan =
    let design = Designs.find pairs.Design
    Require.probability "`Level`" settings.Level
    Require.probability "`Alpha`" settings.Alpha
    Require.replicates settings.Bootstrap
    Designs.requireTakenGiven pairs.Recognised design (fun feature -> feature.InFit settings pairs)

    let margins =
        [|
            defaultArg settings.Margins (flexible pairs pairs.First)
            defaultArg (Option.orElse settings.Margins settings.SecondMargin) (flexible pairs pairs.Second)
        |]

    let provisional =
        {
            Settings = Settings.counted settings
            Margins = margins
            Method = Method.MaximumLikelihood
            Orientation = defaultArg settings.Orientation design.Orientations.Head
            GuardsEffects =
                pairs.Members |> Array.exists (_.Covariates.IsEmpty >> not)
                && settings.Margins.IsNone
                && settings.SecondMargin.IsNone
                && settings.Method.IsNone
                && settings.Conventions = Conventions.Calibrated
            Choices = None
        }

    let plan =
        { provisional with
            Method = defaultArg settings.Method (design.Method pairs provisional)
        }

    Require.none (refusals pairs plan)
    requireEnough pairs plan
    design.Settle pairs plan
