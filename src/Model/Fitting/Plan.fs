namespace Copula.Model

/// Settings with every default filled in for the data at hand, and known to be a combination that works.
[<NoEquality; NoComparison>]
type internal Plan =
    {
        Settings: Settings
        /// One for each member, even if shared.
        Margins: Margin[]
        Method: Method
        Orientation: Orientation
    }

    member this.IsPublished: bool = this.Settings.Conventions = Conventions.Published
    member this.IsRankBased: bool = this.Margins |> Array.forall _.IsRankBased

    /// The settings with the defaults written out.
    member this.Resolved: Settings =
        { this.Settings with
            Margins = Some this.Margins[0]
            SecondMargin = Some this.Margins[1]
            Method = Some this.Method
            Orientation = Some this.Orientation
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Plan =
    /// Combinations that are refused. Each message names the nearest one that works.
    let private refusals (pairs: Pairs) (plan: Plan) : (bool * string) list =
        let settings, margins = plan.Settings, plan.Margins

        let isSequential, isMl =
            pairs.Design = Sequential, plan.Method = Method.MaximumLikelihood

        let anyRankBased = margins |> Array.exists _.IsRankBased

        let isTruncated = settings.Truncate.IsSome

        let withCovariates =
            if pairs.HasIntervals || pairs.HasEntry then
                Margin.piecewise
            else
                Margin.cox

        let isKmWithCovariates (margin: Margin) (one: Member) : bool =
            margin.Kind.IsKaplanMeier && not one.Covariates.IsEmpty

        [
            Array.exists2 isKmWithCovariates margins pairs.Members,
            $"Kaplan-Meier margins take no covariates. Use `Margins = {withCovariates.Name}`."
            settings.SharedMargins && margins[0].Name <> margins[1].Name,
            "`SharedMargins` takes one margin, not two different ones."
            settings.SharedMargins
            && pairs.First.Covariates.Names <> pairs.Second.Covariates.Names,
            "`SharedMargins` needs the same covariates for both members. Use `Covariates`."
            settings.SharedMargins && isSequential, "Sequential times cannot share a margin. Leave out `SharedMargins`."
            settings.Cure && not isSequential,
            "`Cure` is for the first of two sequential times. Add `Design = sequential`."
            settings.Susceptible.IsSome && not settings.Cure, "`Susceptible` needs `Cure`."
            isTruncated && not isSequential, "`Truncate` is for sequential times. Add `Design = sequential`."
            isTruncated && not pairs.First.Covariates.IsEmpty,
            "The truncated model takes covariates only on the second time. Use `Covariates2`, or `Cure` in place of `Truncate`."
            isTruncated && not margins[0].Kind.IsKaplanMeier,
            $"The truncated model takes Kaplan-Meier for the first time. Use `Margins = km,{margins[1].Name}`, or `Cure` in place of `Truncate`."
            isTruncated && isMl, "The truncated model is fitted in two stages. Use `Method = two-stage`."
            isTruncated && settings.Susceptible.IsSome,
            "The truncated model has no cure fraction to assume. Leave out `Susceptible`."
            settings.Cure && margins[0].Kind.IsCox && not isMl, "A cure fraction with a Cox margin needs `Method = ml`."
            isSequential && (pairs.HasIntervals || pairs.HasEntry),
            "Sequential times must be exact or right-censored, without delayed entry. Intervals and entry work with `Design = parallel`."
            pairs.HasEntry && anyRankBased,
            "Delayed entry needs parametric margins. The nearest to Kaplan-Meier or Cox is `Margins = piecewise`."
            pairs.HasEntry && not isMl,
            "With delayed entry the margins cannot be estimated apart from the copula. Use `Method = ml`."
            pairs.HasIntervals && margins |> Array.exists _.Kind.IsCox,
            "Interval-censored times with covariates need parametric margins. The nearest to Cox is `Margins = piecewise`."
            pairs.HasIntervals && anyRankBased && isMl,
            "Turnbull's margins are fitted in two stages. Use `Method = two-stage`, or `Margins = piecewise` with `Method = ml`."
            plan.Method = Method.TauInversion
            && (isSequential
                || pairs.HasIntervals
                || pairs.HasCovariates
                || not pairs.Dependence.IsEmpty
                || not plan.IsRankBased
                || settings.SharedMargins),
            "`Method = tau` is for parallel, right-censored times with separate km margins and no covariates. Use `Method = two-stage`."
        ]

    let private requireEnough (pairs: Pairs) (plan: Plan) : unit =
        if pairs.Count < 3 then
            Fail.badInput
                $"""There {(if pairs.Count = 1 then "is" else "are")} only {Text.count pairs.Count "pair"}; at least 3 are needed."""

        for margin, one in Array.zip plan.Margins pairs.Members do
            let zeros = Vectors.indicesWhere pairs.Count (fun i -> one.Times.Right[i] = 0.0)

            if one.Times.Events = 0 then
                Fail.badInput
                    $"There are no events in {one.Name}: every time is censored. If the status is the wrong way round, set `Event`."
            elif zeros.Length > 0 && not margin.IsRankBased then
                Fail.badInput
                    $"""{one.Name} has {Text.count zeros.Length "event"} at time zero ({pairs.Describe zeros}), where a {margin.Name} margin has no density. The choice can change the verdict: move them with `ZeroTimes = TIME`, leave them out with `ZeroTimes = drop`, or use km or cox margins."""

    let private requireTruncation (pairs: Pairs) (limit: float) : unit =
        let first, horizon = pairs.First.Times, WeightedGaps.Horizon pairs

        let kept = Vectors.indicesWhere pairs.Count (fun i -> first.Right[i] <= limit)

        if not (limit > 0.0 && limit < horizon) then
            Fail.badInput
                $"`Truncate` must be between 0 and the longest follow-up, {Text.number horizon}, not {Text.number limit}."
        elif kept.Length < 3 || not (Array.exists pairs.Second.Times.IsEvent kept) then
            Fail.badInput
                $"""`Truncate = {Text.number limit}` leaves {Text.count kept.Length "first event"}; at least 3 are needed, and a second event after one of them. Choose a later time."""

    let make (settings: Settings) (pairs: Pairs) : Plan =
        Settings.requireProbability "`Level`" settings.Level
        Settings.requireProbability "`Alpha`" settings.Alpha
        Settings.requireReplicates settings.Bootstrap

        settings.Susceptible
        |> Option.filter ((<>) 1.0)
        |> Option.iter (Settings.requireProbability "`Susceptible`")

        let margins =
            ([| settings.Margins; Option.orElse settings.Margins settings.SecondMargin |], pairs.Members)
            ||> Array.map2 (fun chosen one ->
                defaultArg
                    chosen
                    (if one.Covariates.IsEmpty then
                         Margin.kaplanMeier
                     else
                         Margin.cox))

        let isTwoStage =
            margins |> Array.exists _.IsRankBased
            && not (settings.Cure && margins[0].Kind.IsCox)

        let plan =
            {
                Settings = settings
                Margins = margins
                Method =
                    defaultArg
                        settings.Method
                        (if isTwoStage then
                             Method.TwoStage
                         else
                             Method.MaximumLikelihood)
                Orientation =
                    defaultArg
                        settings.Orientation
                        (if pairs.Design = Parallel then
                             Orientation.Survival
                         else
                             Orientation.Cdf)
            }

        refusals pairs plan |> List.tryFind fst |> Option.iter (snd >> Fail.badInput)
        requireEnough pairs plan
        settings.Truncate |> Option.iter (requireTruncation pairs)

        // The cured are among those whom truncation leaves out.
        { plan with
            Plan.Settings.Cure = settings.Cure && settings.Truncate.IsNone
        }
