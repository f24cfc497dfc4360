namespace Copula.Model

/// What the nonparametric estimates of one sample have in common, each made on first use. On a large grid, rows and
/// corners are swept again for every use rather than kept, so that memory stays linear in the sample size.
/// `isPublished` chooses the papers' rules for ties. A design may give corners, with its estimate of survival.
[<Sealed>]
type internal Joint(ranks: Ranks, isPublished: bool, designCorners: Corners seq option) =
    let keep (items: 'T seq) : 'T seq =
        if ranks.Cells <= 1e6 then Array.ofSeq items else items

    let rows = lazy (keep (Dabrowska.rows ranks))
    let corners = lazy (keep (Corners.sweep isPublished None ranks))

    let withSurvival =
        lazy
            (keep (
                designCorners
                |> Option.defaultWith (fun () -> Corners.sweep isPublished (Some rows.Value) ranks)
            ))

    let outlived = lazy (Ranks.outlived ranks.First, Ranks.outlived ranks.Second)

    let countBeyond (first: int[]) (second: int[]) : float[] =
        Dominance.sumBeyond (Array.create ranks.Count 1.0) ranks.First.Risk.Step ranks.Second.Risk.Step first second

    let at (first: int[]) (second: int[]) : float[] =
        if ranks.IsCensored then
            Dabrowska.at ranks rows.Value first second
        else
            let counts, n = countBeyond first second, float ranks.Count
            Vectors.tabulate counts.Length (fun i -> counts[i] / n)

    let atPairs = lazy (outlived.Value ||> at)

    new(ranks: Ranks, isPublished: bool) = Joint(ranks, isPublished, None)

    member _.HasDesignCorners: bool = designCorners.IsSome
    member _.Ranks: Ranks = ranks
    member _.IsPublished: bool = isPublished

    /// Dabrowska's estimate, row by row.
    member _.Rows: float[] seq = rows.Value

    member _.Corners: Corners seq = corners.Value
    member _.CornersWithSurvival: Corners seq = withSurvival.Value

    /// For each pair, how many are at a later step in both members.
    member _.Later: float[] = countBeyond ranks.First.Risk.Step ranks.Second.Risk.Step

    /// The joint survival function after these steps: Dabrowska's, which without censoring is the empirical one.
    member _.At(first: int[], second: int[]) : float[] = at first second

    /// The joint survival function at each pair, taken just before an event. Uncensored, it counts with ≥.
    member _.AtPairs: float[] = atPairs.Value

    /// The two Kaplan-Meier curves at each pair, taken likewise.
    member _.MarginsAtPairs: float[][] =
        let first, second = outlived.Value
        [| Ranks.survivalAt ranks.First first; Ranks.survivalAt ranks.Second second |]
