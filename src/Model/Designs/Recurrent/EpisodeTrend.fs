/// Gaps that shorten or lengthen from one episode to the next. Only people with short gaps reach the later episodes, so
/// a model with one margin for all of them takes such a trend for dependence.
module internal Copula.Model.EpisodeTrend

/// An episode with fewer events than this, from it onward, gets no term.
let private fewestEvents = 10

/// A step at each of the second, third and fourth episodes, and a power law from there. Each term is zero before its episode.
let private terms: (int * string * (int -> float)) list =
    [
        2, "a step", (fun _ -> 1.0)
        3, "a step", (fun _ -> 1.0)
        4, "a step", (fun _ -> 1.0)
        5, "a power of the episode's number", (fun episode -> log (float episode / 4.0))
    ]

let private nameOf (from: int) : string = $"(from episode {from})"

/// The gaps with those terms as covariates, but for any that the formula has already.
let extension (gaps: Pairs) : Extension option =
    let times, starts = gaps.First.Times, gaps.ClusterStarts.Value

    let episodes =
        gaps.UnitOfMembers() |> Array.mapi (fun j person -> j - starts[person] + 1)

    let add (covariates: Covariates) (from: int, _: string, term: int -> float) : Covariates =
        let column =
            episodes
            |> Array.map (fun episode -> if episode < from then 0.0 else term episode)

        let events =
            Vectors.indicesWhere times.Count (fun j -> episodes[j] >= from && times.IsEvent j)

        if events.Length >= fewestEvents then
            { covariates with
                Names = Array.append covariates.Names [| nameOf from |]
                Columns = Array.append covariates.Columns [| column |]
            }
        else
            covariates

    let extended = List.fold add gaps.First.Covariates terms |> MarginData.determined

    if extended.Names.Length <= gaps.First.Covariates.Names.Length then
        None
    else
        Some
            {
                Pairs =
                    gaps.WithMembers(
                        { gaps.First with
                            Covariates = extended
                        },
                        starts
                    )
                Finding = "The gaps change in length from one episode to the next"
                Terms =
                    Summary.list
                        [
                            for from, form, _ in terms do
                                if Array.contains (nameOf from) extended.Names then
                                    $"{form} from episode {from}"
                        ]
                Advice =
                    "Put the episode's number in `Covariates`, as a factor whose last level holds the later episodes."
            }
