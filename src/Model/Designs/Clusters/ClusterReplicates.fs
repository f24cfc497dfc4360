/// Clusters drawn from a model, and observed as the data were.
module internal Copula.Model.ClusterReplicates

/// The cumulative hazards at which the members' events happen, cluster after cluster. `draw` gives the logs of
/// their survival where a cluster has more than two.
let hazards
    (draw: Family -> Sampling.Theta -> int[] -> RandomStream -> float[])
    (family: Family)
    (theta: Sampling.Theta)
    (sizes: int[])
    : RandomStream -> float[] =
    if Array.max sizes > 2 then
        draw family theta sizes >> Array.map (~-)
    else
        fun random ->
            let both = Lifetimes.hazards family theta Orientation.Survival sizes.Length random

            sizes
            |> Array.mapi (fun i size -> Array.init size (fun m -> both[m][i]))
            |> Array.concat

/// Each member's censoring time. One time censors a whole cluster if that is how the data look: no member is censored
/// before another's time, in nineteen of twenty clusters that could show it.
let private followUp (clusters: Pairs) : RandomStream -> float[] =
    let times, members =
        clusters.First.Times, Array.init clusters.Count clusters.MembersOf

    let last =
        members |> Array.map (fun rows -> Array.max (Vectors.gather rows times.Left))

    let telling =
        Vectors.indicesWhere members.Length (fun i -> members[i].Length > 1 && Array.exists times.IsCensored members[i])

    let agreeing =
        telling
        |> Array.filter (fun i -> members[i] |> Array.forall (fun j -> times.IsEvent j || times.Left[j] = last[i]))

    if telling.Length >= 5 && float agreeing.Length >= 0.95 * float telling.Length then
        let draw =
            FollowUp.sampler (Times.Censored(last, fun i -> Array.forall times.IsEvent members[i]))

        let clusterOf = clusters.UnitOfMembers()

        fun random ->
            let shared = draw random

            Vectors.tabulate times.Count (fun j ->
                if times.IsCensored j then
                    times.Left[j]
                else
                    shared[clusterOf[j]])
    else
        FollowUp.sampler times

let sampler (clusters: Pairs) (population: Population) : RandomStream -> Pairs =
    let one, sizes = clusters.First, Array.init clusters.Count clusters.SizeOf
    let etas = population.Margins[0].Predictors(one.Times.Count, one.Covariates.Columns)

    let limits, snap, last =
        followUp clusters, (Grid.rounding clusters)[0], Array.max one.Times.Left

    let draw = hazards ClusterSampling.sampler population.Family population.Theta sizes

    fun random ->
        let events = population.Inverses[0] etas (draw random)

        clusters.WithMembers(
            { one with
                Times = FollowUp.censor last (snap events) (limits random)
            },
            clusters.ClusterStarts.Value
        )
