namespace Copula.Model

/// Some cells of the grid. Two pairs can be ordered if the earlier time in each member is an event, and those two
/// times are their corner. Pairs of pairs that share a corner share one entry. The arrays may be longer than Count.
[<NoEquality; NoComparison>]
type internal Corners =
    {
        Count: int
        /// The two members' steps.
        First: int[]
        Second: int[]
        AtRisk: float[]
        Concordant: float[]
        Discordant: float[]
        /// Dabrowska's estimate, if it was asked for.
        Survival: float[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Corners =
    let empty (capacity: int) (hasSurvival: bool) : Corners =
        {
            Count = 0
            First = Array.zeroCreate capacity
            Second = Array.zeroCreate capacity
            AtRisk = Array.zeroCreate capacity
            Concordant = Array.zeroCreate capacity
            Discordant = Array.zeroCreate capacity
            Survival = Array.zeroCreate (if hasSurvival then capacity else 0)
        }

    /// An event precedes a censoring at the same time, and two tied events say nothing. Every cell is written, and
    /// kept only if it counts: a branch here would be mispredicted half the time.
    let private addRow (grid: RiskGrid) (block: Corners) (count: int) : int =
        let columns, risks = block.Second, block.AtRisk
        let concordant, discordant = block.Concordant, block.Discordant

        RiskGrid.fold grid count (fun at l atRisk first second both ->
            let agreeing = both * (atRisk - first - second + both)
            let opposed = (first - both) * (second - both)
            columns[at] <- l
            risks[at] <- atRisk
            concordant[at] <- agreeing
            discordant[at] <- opposed
            at + Vectors.oneIf (agreeing + opposed > 0.0))

    /// Every orderable pair that is not strictly concordant is discordant (Emura, Lin and Wang 2010, 11a).
    /// `later` counts, for each pair, those whose two times are both later.
    let private addPublishedRow (ranks: Ranks) (later: float[]) (grid: RiskGrid) (block: Corners) (count: int) : int =
        let first, second = ranks.First.Risk, ranks.Second.Risk
        let strict = Array.zeroCreate<float>(second.Count + 1)

        for position in grid.Start .. grid.Stop - 1 do
            let i = first.Data.Order[position]

            if first.Data.IsEvent i && second.Data.IsEvent i then
                strict[second.Step[i]] <- strict[second.Step[i]] + later[i]

        let among (size: float) : float = 0.5 * size * (size - 1.0)

        RiskGrid.fold grid count (fun at l atRisk firsts seconds both ->
            let orderable =
                among atRisk - among (atRisk - firsts) - among (atRisk - seconds)
                + among (atRisk - firsts - seconds + both)

            block.Second[at] <- l
            block.AtRisk[at] <- atRisk
            block.Concordant[at] <- strict[l]
            block.Discordant[at] <- orderable - strict[l]
            at + Vectors.oneIf (orderable > 0.0))

    /// All the corners, in blocks of whole rows. Given Dabrowska's rows, each corner gets that estimate: the mean
    /// around its cell, or, as published, the value just before it.
    let sweep (isPublished: bool) (survival: float[] seq option) (ranks: Ranks) : Corners seq =
        seq {
            let grid, width = RiskGrid ranks, ranks.Second.Risk.Count
            let capacity = int (min ranks.Cells 1024.0) + width

            let add =
                if isPublished then
                    Dominance.strictlyAbove ranks.First.Risk.Data.Left ranks.Second.Risk.Data.Left
                    |> addPublishedRow ranks
                else
                    addRow

            use rows = (defaultArg survival Seq.empty |> Seq.pairwise).GetEnumerator()
            let mutable block = empty capacity survival.IsSome
            let mutable count = 0

            for k in 1 .. ranks.First.Risk.Count do
                if count + width > capacity then
                    yield { block with Count = count }
                    block <- empty capacity survival.IsSome
                    count <- 0

                grid.Advance()
                let from = count
                count <- add grid block count
                Array.fill block.First from (count - from) k

                if rows.MoveNext() then
                    let before, after = rows.Current

                    for at in from .. count - 1 do
                        let l = block.Second[at]

                        block.Survival[at] <-
                            if isPublished then
                                before[l - 1]
                            else
                                0.25 * (before[l - 1] + before[l] + after[l - 1] + after[l])

            if count > 0 then
                yield { block with Count = count }
        }

    /// A number for each corner, summed by the size of its risk set, which is from 2 to the number of pairs.
    let inline sumByRiskSet
        (pairs: int)
        (blocks: Corners seq)
        ([<InlineIfLambda>] value: Corners -> int -> float)
        : float[] =
        let sums = Array.zeroCreate<float>(pairs + 1)

        for block in blocks do
            for at in 0 .. block.Count - 1 do
                let size = int block.AtRisk[at]
                sums[size] <- sums[size] + value block at

        sums

    /// The variance of Σ Q over the orderable pairs i < j, as a U-statistic: Σᵢ (Σⱼ Qᵢⱼ)² − Σ Qᵢⱼ².
    /// Q is `concordant` or `discordant` at the size of the risk set.
    let variance (isPublished: bool) (concordant: float[]) (discordant: float[]) (ranks: Ranks) : float =
        let first, second = ranks.First.Risk, ranks.Second.Risk
        let x, y, order = first.Data, second.Data, first.Data.Order
        let grid, sizes = RiskGrid ranks, Array.zeroCreate<int>(second.Count + 1)
        let sums = Array.zeroCreate<float> ranks.Count
        let mutable squares = 0.0

        for k in 1 .. first.Count do
            grid.Advance()
            RiskGrid.fold grid () (fun () l atRisk _ _ _ -> sizes[l] <- int atRisk)

            for position in grid.Start .. grid.Stop - 1 do
                let i = order[position]

                for other in (if x.IsEvent i then grid.Start else order.Length) .. order.Length - 1 do
                    let j, l = order[other], min second.Step[i] second.Step[order[other]]
                    let isOwnFirst = y.IsEvent i && second.Step[i] = l
                    let isOtherFirst = y.IsEvent j && second.Step[j] = l
                    let isTied = x.IsEvent j && first.Step[j] = k

                    let counts =
                        if isPublished then
                            (isOwnFirst || isOtherFirst) && (not isTied || other > position)
                        else
                            isOwnFirst <> isOtherFirst && not isTied

                    if counts then
                        let agrees =
                            if isPublished then
                                x.Left[j] > x.Left[i] && y.Left[j] > y.Left[i]
                            else
                                isOwnFirst

                        let score = (if agrees then concordant else discordant)[sizes[l]]
                        sums[i] <- sums[i] + score
                        sums[j] <- sums[j] + score
                        squares <- squares + score * score

        Vectors.dot sums sums - squares
