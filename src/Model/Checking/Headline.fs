/// The strength of the dependence, allowing for not knowing the family.
module internal Copula.Model.Headline

/// A fit, and the share of its interval that the headline takes in.
[<NoEquality; NoComparison>]
type Contender = { Fit: FitResult; Share: float }

/// The families that the data cannot rule out, the lowest score first: those that no test rejected, and that are near
/// the best of those. Within 2 of it a family brings its whole interval. From there its share falls, as a profile
/// likelihood would, until at the limit it brings only its estimate.
let contenders (describe: Candidate -> FitResult) (standing: Candidate list) : Contender list =
    let ranked = standing |> List.sortBy _.Score

    let contender (candidate: Candidate) : Contender =
        let gap = candidate.Score - ranked.Head.Score

        {
            Fit = describe candidate
            Share = sqrt (min 1.0 ((Search.ruledOut - gap) / (Search.ruledOut - 2.0)))
        }

    match ranked with
    | [] -> []
    | leader :: _ ->
        [|
            for candidate in ranked do
                if candidate.Score - leader.Score <= Search.ruledOut then
                    candidate
        |]
        |> Execution.parts leader.Solution.Plan.Settings.Execution contender
        |> List.ofArray

/// The leader's estimate, with an interval that spans the contenders'. Its standard error is the one that would give
/// an interval of that width.
let span (level: float) (leader: Estimate) (others: (Estimate * float) list) : Estimate =
    Spanning.families (Special.criticalValue level) leader others

/// Tau is an extrapolation if it rests on ages before entry, if follow-up shows under a quarter of a margin, or if it
/// shows only part and families that fit alike disagree by more than 0.2.
let private isExtrapolated (leader: FitResult) (contenders: Contender list) : bool =
    let solution = leader.Model.Solution
    let seen = FollowUpSpan.ofSolution solution |> Array.map _.Within |> Array.min

    let taus =
        leader.Tau.Value :: [ for contender in contenders -> contender.Fit.Tau.Value ]

    not (Array.isEmpty (FollowUpSpan.enteredLate solution))
    || seen < 0.25
    || (seen < 0.6 && List.max taus - List.min taus > 0.2)

/// The leader's correlations of the times that are seen, with intervals that span the contenders'.
let observed (leader: FitResult) (contenders: Contender list) : ObservedDependence option =
    let spanned (pick: ObservedDependence -> Estimate) (leading: ObservedDependence) : Estimate =
        [
            for contender in contenders do
                for other in Option.toList contender.Fit.Observed -> pick other, contender.Share
        ]
        |> span leader.Settings.Level (pick leading)

    leader.Observed
    |> Option.map (fun leading ->
        { leading with
            Tau = spanned _.Tau leading
            Rho = spanned _.Rho leading
        })

/// `isReported` tells the covariates that the user named from any that the check added.
let answer (isReported: string -> bool) (leader: FitResult) (contenders: Contender list) : Answer =
    let level, window = leader.Settings.Level, RiskRatio.window leader.Model.Solution

    // The delta method is too rough for a family whose further parameters the data hardly determine.
    let ratios =
        Array.ofList contenders
        |> Array.filter (fun contender -> contender.Fit.Family.Size <= 1)
        |> Execution.parts leader.Settings.Execution (fun contender ->
            RiskRatio.estimate window contender.Fit
            |> Option.map (fun ratio -> ratio, contender.Share))
        |> Seq.choose id
        |> List.ofSeq

    let ratio =
        RiskRatio.estimate window leader
        |> Option.filter (fun _ -> not leader.Model.Solution.HasLink)
        |> Option.map (fun estimate -> span level estimate ratios)

    let ofLevel (k: int) (atLevel: DependenceLevel) : string * Estimate =
        atLevel.Label,
        span
            level
            atLevel.Tau
            [
                for other in contenders do
                    for same in Option.toList (List.tryItem k other.Fit.DependenceLevels) -> same.Tau, other.Share
            ]

    let ofRatios (t: int) (ratios: Ratios) : Ratios =
        let spanned (name: string, estimate: Estimate) : string * Estimate =
            let others =
                [
                    for other in contenders -> (Map other.Fit.Ratios[t].Estimates)[name], other.Share
                ]

            if estimate.Lower.IsNone || others |> List.forall (fst >> (=) estimate) then
                name, estimate
            else
                name,
                Ratios.ofLog (
                    span level (Ratios.toLog estimate) [ for other, share in others -> Ratios.toLog other, share ]
                )

        { ratios with
            Estimates = ratios.Estimates |> List.filter (fst >> isReported) |> List.map spanned
        }

    {
        Answer.Tau = span level leader.Tau [ for contender in contenders -> contender.Fit.Tau, contender.Share ]
        Observed = observed leader contenders
        Plausible =
            leader.Family :: [ for contender in contenders -> contender.Fit.Family ]
            |> List.distinct
        Fits =
            (leader, 1.0)
            :: [ for contender in contenders -> contender.Fit, contender.Share ]
            |> List.distinctBy (fst >> _.Family)
        Extrapolated = isExtrapolated leader contenders
        WithinFollowUp = ratio
        Window = ratio |> Option.map (fun _ -> window)
        Levels = List.mapi ofLevel leader.DependenceLevels
        Ratios = List.mapi ofRatios leader.Ratios |> List.filter (_.Estimates.IsEmpty >> not)
        Methods = []
    }

/// A one-parameter family whose likelihood rises all the way to perfect dependence has no fit to bring, and yet the data
/// do not rule that end out.
let allowingFor (failures: (Family * Admission.Refusal) list) (answer: Answer) : Answer =
    let ends =
        failures
        |> List.filter (fun (family, _) -> family.Size = 1)
        |> List.choose (snd >> _.Heading)

    if ends.IsEmpty then
        answer
    else
        let widen (outer: float list -> float) : float option -> float option =
            Option.map (fun limit -> outer (limit :: ends))

        { answer with
            Tau =
                { answer.Tau with
                    StandardError = None
                    Lower = widen List.min answer.Tau.Lower
                    Upper = widen List.max answer.Tau.Upper
                }
        }
