/// What the concordance equations need of semi-competing times. Two people can be ordered if their earlier first time
/// and their earlier second time are both events (Fine, Jiang and Chappell 2001). That corner lies in the wedge, where
/// the joint survival function is the share beyond it over the chance of being followed so long (Lakhal, Rivest and
/// Abdous 2008), so Kaplan-Meier's curve of the first time is never used.
module internal Copula.Model.WedgeCorners

/// How many cells the times are grouped into, if they are.
let private cells = 300

/// Each time, moved up to the end of its cell. Both members share the cells, so that none straddles the wedge's edge.
let private grouped (ranks: Ranks) : float -> float =
    let events =
        Array.append ranks.First.Risk.EventTimes ranks.Second.Risk.EventTimes
        |> Array.sort

    let ends =
        Vectors.tabulate cells (fun k -> events[int (int64 (k + 1) * int64 (events.Length - 1) / int64 cells)])

    fun time -> Array.tryItem (Sorting.countBelow ends time) ends |> Option.defaultValue time

/// Ties say nothing: a time censored at an event's time is not known to be later, and a corner on the wedge's edge is
/// left out, because only its concordant pairs can be seen.
let joint (isGrouped: bool) (observed: Ranks) : Joint =
    let place = if isGrouped then grouped observed else id

    let untied (times: Times) : Times =
        let moved (i: int) : float =
            if times.IsEvent i then
                place times.Left[i]
            else
                System.Math.BitDecrement(place times.Left[i])

        Times.Censored(Vectors.tabulate times.Count moved, times.IsEvent)

    let ranks =
        Ranks.ofTimes (untied observed.First.Risk.Data) (untied observed.Second.Risk.Data)

    let first, second = ranks.First.Risk, ranks.Second.Risk
    let followed = KaplanMeier.ofCensoring observed.Second.Risk.Data

    let expected =
        second.EventTimes
        |> Array.map (fun time -> float ranks.Count * KaplanMeier.at followed time)

    let row (grid: RiskGrid) (k: int) (block: Corners) (count: int) : int =
        let edge = Sorting.countAtMost second.EventTimes first.EventTimes[k - 1]

        RiskGrid.fold grid count (fun at l atRisk firsts seconds both ->
            let beyond = atRisk - firsts - seconds + both
            block.First[at] <- k
            block.Second[at] <- l
            block.AtRisk[at] <- atRisk
            block.Concordant[at] <- both * beyond
            block.Discordant[at] <- (firsts - both) * (seconds - both)
            block.Survival[at] <- if beyond > 0.0 then beyond / expected[l - 1] else 0.0

            at
            + Vectors.oneIf (l > edge && block.Concordant[at] + block.Discordant[at] > 0.0))

    let corners =
        seq {
            let grid, capacity = RiskGrid ranks, 1024 + second.Count
            let mutable block = Corners.empty capacity true
            let mutable count = 0

            for k in 1 .. first.Count do
                grid.Advance()
                count <- row grid k block count

                if count > 1024 || (k = first.Count && count > 0) then
                    yield { block with Count = count }
                    block <- Corners.empty capacity true
                    count <- 0
        }

    Joint(ranks, false, Some corners)
