/// The copula-graphic curves of each arm, and the differences in their restricted means.
module internal Copula.Model.Arms

let private horizonOf (settings: CensoringOptions) (timelines: Timeline list) : float =
    let last = timelines |> List.map (_.Times >> Array.last) |> List.min

    match settings.Horizon with
    | Some time when not (time > 0.0 && time <= last) ->
        Fail.badInput
            $"`Horizon` must be above 0 and at most {Text.number last}, the last time to which every arm was followed, not {Text.number time}."
    | given -> defaultArg given last

/// Each copula's area under the curve up to the horizon.
let private areas (copulas: Copula[]) (horizon: float) (timeline: Timeline) : float[] =
    let times = timeline.Times |> Array.filter (fun time -> time < horizon)

    let widths =
        Array.map2 (-) (Array.append times [| horizon |]) (Array.append [| 0.0 |] times)

    CopulaGraphic.curves copulas times timeline
    |> Array.map (fun curve -> Vectors.dot widths (Array.append [| 1.0 |] curve))

/// An arm's areas, and for each copula how far each replicate's is from its centre.
let private withSpread (copulas: Copula[]) (horizon: float) (resampled: Resampled) : (float * float[])[] =
    let centres = areas copulas horizon resampled.Pooled
    let replicates = resampled.Map("restricted means", areas copulas horizon)

    areas copulas horizon resampled.Exact
    |> Array.mapi (fun k area -> area, replicates |> Array.map (fun replicate -> replicate[k] - centres[k]))

let run (settings: CensoringOptions) (taus: float list) (patients: Patients) : ArmComparison option =
    let compare (column: string, arms: (string * Patients) list) : ArmComparison =
        let horizon = horizonOf settings (arms |> List.map (snd >> _.Timeline))

        let assumed =
            [
                for level, arm in arms ->
                    match arm.Only |> Option.map (snd >> Array.distinct) with
                    | Some [| false |] -> List.replicate taus.Length 0.0
                    | Some [| _; _ |] ->
                        Fail.badInput
                            $"`Only` must choose whole arms, but it splits the arm {column} = {level}. Name its column as `Arm` too."
                    | _ -> taus
            ]

        // Each arm is resampled by itself, from streams of its own.
        let resampled =
            arms
            |> List.mapi (fun k (_, arm) ->
                Resampled(
                    { settings with
                        Seed = int64 (RandomStream(settings.Seed, int64 k).Bits())
                    },
                    arm.Timeline
                ))

        let means =
            (assumed, resampled)
            ||> List.map2 (fun ofArm -> withSpread (CopulaGraphic.copulasOf settings ofArm) horizon)

        let estimate (value: float, spread: float[]) : Estimate =
            resampled.Head.Estimate(value, spread |> Array.map ((+) value), [])

        let describe (a: int) (level: string, arm: Patients) : ArmCurves =
            let mean (k: int) (tau: float) : RestrictedMean =
                let (area, spread), (firstArea, firstSpread) = means[a][k], means.Head[k]

                {
                    Tau = tau
                    Mean = estimate (area, spread)
                    Difference =
                        if a = 0 then
                            None
                        else
                            Some(estimate (area - firstArea, Array.map2 (-) spread firstSpread))
                }

            {
                Level = level
                Data = arm.Counts
                Sensitivity = fst (CopulaGraphic.run settings (List.distinct assumed[a]) resampled[a])
                RestrictedMeans = List.mapi mean taus
            }

        {
            Column = column
            Horizon = horizon
            Levels = List.mapi describe arms
        }

    if settings.Horizon.IsSome && patients.Arms.IsNone then
        Fail.badInput "`Horizon` is for a comparison of arms. Name their column with `Arm`."

    patients.Arms |> Option.map compare
