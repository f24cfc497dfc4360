/// The jackknife standard error of a statistic of ranks.
module internal Copula.Model.Jackknife

/// Above this many pairs, groups are deleted rather than single pairs.
let largestExact: int = 500

let groups: int = 100

/// Each pair's group. Pairs are sorted, so that the order of the rows does not matter, and then dealt at random.
let private deal (ranks: Ranks) (random: RandomStream) : int[] =
    let first, second = ranks.First.Risk.Data, ranks.Second.Risk.Data

    let order =
        [| 0 .. ranks.Count - 1 |]
        |> Array.sortBy (fun i -> first.Left[i], first.Right[i], second.Left[i], second.Right[i])

    let group = Array.zeroCreate<int> ranks.Count

    Sorting.order (random.Uniforms ranks.Count)
    |> Array.iteri (fun turn position -> group[order[position]] <- turn % groups)

    group

/// The standard error, and the number of deletions that it rests on.
let standardError
    (execution: Execution)
    (random: RandomStream)
    (statistic: Ranks -> float)
    (ranks: Ranks)
    : float * int =
    let count, group =
        if ranks.Count <= largestExact then
            ranks.Count, Array.init ranks.Count id
        else
            groups, deal ranks random

    let without (deleted: int) : float =
        let rows = Vectors.indicesWhere ranks.Count (fun i -> group[i] <> deleted)

        Fail.catch (fun () ->
            statistic (Ranks.ofTimes (ranks.First.Risk.Data.Take rows) (ranks.Second.Risk.Data.Take rows)))
        |> Result.defaultWith (fun problem ->
            Fail.noEstimate
                $"The jackknife failed, so use `Reference = bootstrap`. With some data left out: {problem.Message}")

    let values = Execution.map execution "jackknife" count without
    let mean = Vectors.mean values

    sqrt (
        float (count - 1)
        * (values |> Array.averageBy (fun value -> (value - mean) ** 2.0))
    ),
    count
