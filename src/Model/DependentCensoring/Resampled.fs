namespace Copula.Model

/// The nonparametric bootstrap of patients. A long timeline is first pooled into about 1,500 times, finely at both
/// ends, so that a replicate's fits cost the same at any size. The replicates then give the spread around the pooled
/// estimate, which is moved to the exact one.
[<Sealed>]
type internal Resampled(settings: CensoringOptions, timeline: Timeline) =
    let ends =
        if timeline.Count <= 2000 then
            Array.init timeline.Count id
        else
            let wanted =
                defaultArg settings.At []
                |> List.map (fun time -> Sorting.countAtMost timeline.Times time - 1)
                |> set

            let lasts, n = ResizeArray<int>(), timeline.Patients
            let mutable opened = n

            for j in 0 .. timeline.Count - 1 do
                let left = timeline.AtRisk[j + 1]

                if
                    opened - left >= min (n / 1000.0) (min left (n - left) / 50.0)
                    || wanted.Contains j
                then
                    lasts.Add j
                    opened <- left

            lasts.ToArray()

    let pooled =
        let first (k: int) : int = if k = 0 then 0 else ends[k - 1] + 1

        let pool (counts: float[]) : float[] =
            ends |> Array.mapi (fun k last -> Array.sum counts[first k .. last])

        let means =
            Array.map2 (/) (pool (Array.map2 (*) timeline.Times timeline.Leaving)) (pool timeline.Leaving)
            |> Array.mapi (fun k mean -> System.Math.Clamp(mean, timeline.Times[first k], timeline.Times[ends[k]]))

        Timeline(means, pool timeline.Events, pool timeline.Dropouts, pool timeline.Administrative)

    /// For each patient, the place of their outcome and time in one long array of counts.
    let cells =
        lazy
            (Array.concat [ pooled.Events; pooled.Dropouts; pooled.Administrative ]
             |> Array.mapi (fun cell count -> Array.create (int count) (uint16 cell))
             |> Array.concat)

    let draw (random: RandomStream) : Timeline =
        let size, patients = pooled.Count, cells.Value
        let counts = Array.zeroCreate<float>(3 * size)

        for _ in 1 .. patients.Length do
            let cell = int patients[random.Index patients.Length]
            counts[cell] <- counts[cell] + 1.0

        let rows =
            Vectors.indicesWhere size (fun j -> counts[j] + counts[size + j] + counts[2 * size + j] > 0.0)

        let outcome (k: int) : float[] =
            Vectors.tabulate rows.Length (fun i -> counts[k * size + rows[i]])

        Timeline(Vectors.gather rows pooled.Times, outcome 0, outcome 1, outcome 2)

    member _.Exact: Timeline = timeline
    member _.Pooled: Timeline = pooled

    /// The last exact time in each pool.
    member _.LastTimes: float[] = Vectors.gather ends timeline.Times

    /// The work on each replicate. The streams are not those of the tests.
    member _.Map(stage: string, work: Timeline -> 'T) : 'T[] =
        Bootstrap.run (CensoringOptions.resampling settings) stage (fun random -> work (draw (random.Opposite())))
        |> Array.map Fail.unwrap

    /// The percentile interval.
    member _.Limits(values: float[]) : float * float =
        let sorted = Vectors.gather (Sorting.order values) values
        Sorting.quantile sorted (0.5 - settings.Level / 2.0), Sorting.quantile sorted (0.5 + settings.Level / 2.0)

    /// An estimate whose interval spans the replicates' percentile interval and any further plausible values.
    member this.Estimate(value: float, replicates: float[], plausible: float list) : Estimate =
        let given (find: unit -> float) : float option =
            if replicates.Length < 2 then None else Some(find ())

        {
            Value = value
            StandardError = given (fun () -> MathNet.Numerics.Statistics.Statistics.StandardDeviation replicates)
            Lower = given (fun () -> List.min (fst (this.Limits replicates) :: value :: plausible))
            Upper = given (fun () -> List.max (snd (this.Limits replicates) :: value :: plausible))
        }
