namespace Copula.Model

/// The times over which a margin's members were followed, and how much of the fitted margin lies there. Outside them it
/// rests on the margin's form alone. The shares are means over the members' covariates, among the susceptible.
type internal FollowUpSpan =
    {
        Name: string
        /// When follow-up starts in earnest: the fifth entry, or in a small sample the first. Zero without delayed entry.
        From: float
        /// The last time seen.
        To: float
        /// The share of events that come before `From`.
        BeforeEntry: float
        /// The share from then until `To`.
        Within: float
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal FollowUpSpan =
    /// A share of a margin that is too small to warn of.
    let few: float = 0.05

    /// The mean chance of an event by each member's time.
    let private shareBy (solution: Solution) (part: MarginModel) (times: float[]) : float =
        (part.Fitted solution.Point).HazardsOf(times, part.Data.Uncentred.Covariates)
        |> Array.averageBy ((~-) >> Special.expm1 >> (~-))

    let private ofMargin (solution: Solution) (part: MarginModel) : FollowUpSpan =
        let times = part.Data.Times
        let shareAt = Array.create times.Count >> shareBy solution part

        let from =
            times.Entry
            |> Option.fold (fun _ entry -> (Array.sort entry)[min 4 (times.Count / 50)]) 0.0

        let last = Array.max (times.LastSeen())
        let before = if from > 0.0 then shareAt from else 0.0

        {
            Name = part.Data.Name
            From = from
            To = last
            BeforeEntry = before
            Within = shareAt last - before
        }

    /// The mean chance of an event before a member's own entry.
    let lostBeforeEntry (solution: Solution) (part: MarginModel) : float =
        part.Data.Times.Entry |> Option.fold (fun _ -> shareBy solution part) 0.0

    /// One for each margin of the fit: for each member, or one if they share it.
    let ofSolution (solution: Solution) : FollowUpSpan[] =
        solution.Setup.Margins |> Array.map (ofMargin solution)

    /// The margins of which more than a little may lie before entry. The fitted share there is itself a guess, so the
    /// share at the mean hazard of follow-up counts too.
    let enteredLate (solution: Solution) : FollowUpSpan[] =
        if solution.Setup.Margins |> Array.exists _.Data.Times.Entry.IsSome then
            Array.zip solution.Setup.Margins (ofSolution solution)
            |> Array.filter (fun (part, span) ->
                max span.BeforeEntry (span.From / Distribution.meanTime part.Data.Times) > few)
            |> Array.map snd
        else
            [||]
