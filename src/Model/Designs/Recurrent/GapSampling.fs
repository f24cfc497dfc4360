/// Draws each person's gaps one after another, until follow-up ends.
module internal Copula.Model.GapSampling

/// What to draw from, and for whom.
[<NoEquality; NoComparison>]
type Process =
    {
        Structure: Structure
        Family: Family
        Theta: Sampling.Theta
        /// The lengths of some gaps, given each one's person, its number from 0, and its cumulative hazard.
        Lengths: int[] -> int[] -> float[] -> float[]
        /// The length of follow-up for each person.
        Limits: float[]
        /// The most gaps that each is followed for.
        Most: int[]
    }

/// Each person's number of gaps, and all the gaps, person after person.
let draw (model: Process) (random: RandomStream) : int[] * Times =
    let count = model.Limits.Length
    let gaps = Array.init count (fun _ -> ResizeArray<float>())
    let left, isCensored = Array.copy model.Limits, Array.zeroCreate<bool> count

    let isFollowed (person: int) : bool =
        not isCensored[person] && gaps[person].Count < model.Most[person]

    // A chain goes on from the last log u, one gap at a time. Exchangeable gaps go on from the log of Σ φ(u), and are
    // drawn in ever larger batches, since one batch costs as much as one gap.
    let rec extend (people: int[]) (drawn: int) (state: float[]) : unit =
        let theta = model.Theta.Take people

        let batch =
            if model.Structure = Structure.Serial then
                1
            else
                min (max 3 drawn) (Array.max model.Most - drawn)

        let logU, next =
            match model.Structure with
            | Structure.Serial ->
                let uniforms = Elementwise.log (random.Uniforms people.Length)

                let logs =
                    if drawn = 0 then
                        uniforms
                    else
                        Sampling.conditionalQuantile model.Family theta state uniforms

                logs, logs
            | Structure.Exchangeable ->
                let before: ClusterSampling.Drawn =
                    {
                        Members = Array.create people.Length drawn
                        LogTotal = state
                    }

                let logs, after =
                    ClusterSampling.extend model.Family theta before (Array.create people.Length batch) random

                logs, after.LogTotal

        let owners = Array.init logU.Length (fun j -> people[j / batch])

        let lengths =
            model.Lengths owners (Array.init logU.Length (fun j -> drawn + j % batch)) (Array.map (~-) logU)

        for j, person in Array.indexed owners do
            if isFollowed person then
                isCensored[person] <- lengths[j] > left[person] * (1.0 + NearTies.tolerance)
                gaps[person].Add(if isCensored[person] then left[person] else lengths[j])
                left[person] <- max 0.0 (left[person] - lengths[j])

        let going = Vectors.indicesWhere people.Length (fun i -> isFollowed people[i])

        if going.Length > 0 then
            extend (Array.map (Array.get people) going) (drawn + batch) (Vectors.gather going next)

    extend (Array.init count id) 0 (Array.create count -infinity)

    let isEvent =
        gaps
        |> Array.mapi (fun person ofPerson ->
            Array.init ofPerson.Count (fun k -> k + 1 < ofPerson.Count || not isCensored[person]))
        |> Array.concat

    Array.map Seq.length gaps, Times.Censored(gaps |> Array.collect _.ToArray(), Array.get isEvent)
