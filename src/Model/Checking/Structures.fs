/// Which way of joining the times fits better, in a design that has more than one.
module internal Copula.Model.Structures

/// The best of these families under each structure, the design's default or the one named first. One under which
/// none could be fitted is left out.
let private leaders (settings: Settings) (families: Family list) (pairs: Pairs) : (Structure * Candidate) list =
    let plan = Plan.make settings pairs

    [
        for structure in
            Option.toList plan.Settings.Structure @ (Designs.find pairs.Design).Structures
            |> List.distinct do
            Fail.catch (fun () ->
                Search.fit
                    (Setup.prepare
                        { plan with
                            Plan.Settings.Structure = Some structure
                        }
                        pairs)
                    families
                |> Search.fitted)
            |> Result.defaultValue []
            |> List.sortBy _.Aic
            |> List.tryHead
            |> Option.map (fun best -> structure, best)
    ]
    |> List.choose id

let private nameOf (structure: Structure) : string =
    SavedFitWriter.structures |> List.find (snd >> (=) structure) |> fst

let private sentence (used: Structure) (fits: StructureFit list) : string list =
    match fits |> List.partition (fun fit -> fit.Structure = used) with
    | [ chosen ], other :: _ ->
        let lead, name, otherName =
            other.Aic - chosen.Aic, nameOf used, nameOf other.Structure

        let gap, rival =
            Summary.decimals 1 (abs lead), $"{other.Family.Name} with a tau of {Summary.decimals 2 other.Tau}"

        [
            if lead > Search.ruledOut then
                $"This answer takes the gaps as {name}, which fits better than {otherName} (AIC lower by {gap})."
            elif lead < -Search.ruledOut then
                $"This answer takes the gaps as {name}, but `Structure = {otherName}` fits better (AIC lower by {gap}), and gives {rival}."
            else
                $"This answer takes the gaps as {name}. The data cannot tell that from {otherName} (the AICs differ by {gap}), which gives {rival}."
        ]
    | _ -> []

/// Runs a check under the structure that was named; or else under the default, unless the data rule that out.
let check (run: Settings -> CheckResult) (settings: Settings) (families: Family list) (pairs: Pairs) : CheckResult =
    if (Designs.find pairs.Design).Structures.IsEmpty then
        run settings
    else
        let fits: StructureFit list =
            [
                for structure, best in leaders settings families pairs ->
                    {
                        Structure = structure
                        Family = best.Family
                        Aic = best.Aic
                        Tau = Measures.tau best.Family best.Solution.Theta
                    }
            ]

        let chosen =
            match fits with
            | [ usual; other ] when settings.Structure.IsNone && other.Aic < usual.Aic - Search.ruledOut ->
                Some other.Structure
            | _ -> settings.Structure

        let result = run { settings with Structure = chosen }

        { result with
            Structures = fits |> List.sortBy _.Aic
            Verdict = result.Verdict @ sentence result.Families.Head.Fit.Settings.Structure.Value fits
        }
