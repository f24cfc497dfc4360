/// The copula-graphic estimator of Zheng and Klein, in Rivest and Wells's form for a generator: φ(Ŝ) is the sum of the
/// rises in φ(π̂) at the events. Events come before the dropouts of the same time, as in Kaplan-Meier.
module internal Copula.Model.CopulaGraphic

open System

/// The log of each running sum, from the logs of its terms. The empty sum comes first.
let private logSums (terms: float[]) : float[] =
    let sums = Array.create (terms.Length + 1) -infinity

    if Vectors.allBelow 600.0 (ReadOnlySpan(Vectors.tabulate terms.Length (fun k -> abs terms[k]))) then
        let plain = Elementwise.exp terms

        for k in 1 .. plain.Length - 1 do
            plain[k] <- plain[k] + plain[k - 1]

        Array.blit (Elementwise.log plain) 0 sums 1 terms.Length
    else
        for k in 0 .. terms.Length - 1 do
            sums[k + 1] <- Special.logAddExp sums[k] terms[k]

    sums

/// The log of 1 − exp x, where rounding may have left x above 0.
let private logRest: float[] -> float[] =
    Elementwise.map (fun x -> LogScale.log1mExp (Formula.ifNegative x x (Formula.constant 0.0)))

/// Each copula's curve at the ascending times.
let curves (copulas: Copula[]) (times: float[]) (timeline: Timeline) : float[][] =
    let rows = Vectors.indicesWhere timeline.Count (fun j -> timeline.Events[j] > 0.0)
    let before = Vectors.gather rows timeline.LogRemaining

    let after =
        Vectors.tabulate rows.Length (fun k ->
            before[k] + Special.log1p (-timeline.Events[rows[k]] / timeline.AtRisk[rows[k]]))

    let steps =
        times |> Array.map (Sorting.countAtMost (Vectors.gather rows timeline.Times))

    let curve (copula: Copula) : float[] =
        let apply (f: LogGenerator -> Formula -> Formula) (values: float[]) : float[] =
            let family = copula.Family

            let build (x: Formula[]) (p: Formula[]) : Formula[] =
                [| f (family.Spec.Generator.Value p) x[0] |]

            copula.Family.Kernels.Map(build, [| values |], copula.Theta)[0]

        let low, high = apply _.LogPhi before, apply _.LogPhi after

        let shares =
            logRest (Vectors.tabulate rows.Length (fun k -> if before[k] = 0.0 then -50.0 else low[k] - high[k]))

        // A curve that falls to zero does so in its last step, whose sum is not read.
        let sums =
            logSums (
                Vectors.tabulate rows.Length (fun k ->
                    if Double.IsInfinity after[k] then
                        0.0
                    else
                        high[k] + shares[k])
            )

        let reached = Vectors.gather steps sums
        let logs = apply _.LogInverse reached

        Vectors.tabulate times.Length (fun i ->
            if steps[i] = 0 then
                1.0
            elif Double.IsInfinity after[steps[i] - 1] then
                0.0
            elif Double.IsFinite logs[i] then
                min 1.0 (exp logs[i])
            else
                Fail.noEstimate
                    $"The generator of {copula.Family.Name} overflows at tau = {Text.rounded (Copula.tau copula)}. Choose weaker `Taus`.")

    Array.map curve copulas

let private medianOf (times: float[]) (curve: int -> float) : float option =
    Seq.init times.Length id
    |> Seq.tryFind (fun j -> curve j <= 0.5 + 1e-10)
    |> Option.map (Array.get times)

let copulasOf (settings: CensoringOptions) (taus: float list) : Copula[] =
    [|
        for tau in taus -> Copula.ofTau tau settings.OtherParameters settings.Family |> Fail.unwrap
    |]

let run (settings: CensoringOptions) (taus: float list) (resampled: Resampled) : Sensitivity * string list =
    let exact, pooled = resampled.Exact, resampled.Pooled

    let copulas =
        Array.append [| Fail.unwrap (Copula.create [] Family.independence) |] (copulasOf settings taus)

    let times =
        Vectors.gather
            (Vectors.indicesWhere pooled.Count (fun j -> pooled.Events[j] > 0.0 || j = pooled.Count - 1))
            resampled.LastTimes

    let whole, centres = curves copulas exact.Times exact, curves copulas times pooled
    let replicates = resampled.Map("curves", curves copulas times)
    let places = times |> Array.map (Sorting.countBelow exact.Times)

    let describe (k: int) (tau: float) : SurvivalCurve =
        let curve = whole[k]

        // A limit at any exact time: the curve, plus the band's distance from it at the last of `times` so far.
        let side (limits: float[]) : float list * float option =
            let at (j: int) : float =
                match Sorting.countAtMost times exact.Times[j] with
                | 0 -> curve[j]
                | i -> Math.Clamp(curve[j] - centres[k][i - 1] + limits[i - 1], 0.0, 1.0)

            if replicates.Length < 2 then
                [], None
            else
                List.ofArray (Array.map at places), medianOf exact.Times at

        let lows, highs =
            Array.init (if replicates.Length < 2 then 0 else times.Length) (fun i ->
                resampled.Limits(Vectors.tabulate replicates.Length (fun b -> replicates[b].[k].[i])))
            |> Array.unzip

        let (lower, medianLower), (upper, medianUpper) = side lows, side highs

        {
            Tau = tau
            Median = medianOf exact.Times (Array.get curve)
            MedianLower = medianLower
            MedianUpper = medianUpper
            Survival = List.ofArray (Vectors.gather places curve)
            Lower = lower
            Upper = upper
        }

    let all = List.mapi describe (0.0 :: taus)

    let lacking (what: string) (lacks: SurvivalCurve -> bool) : string list =
        match all |> List.filter lacks |> List.map _.Tau |> List.distinct |> List.sort with
        | [] -> []
        | affected -> [ $"{what} at tau = {Text.some (List.map Text.number affected)}." ]

    {
        Times = List.ofArray times
        KaplanMeier = all.Head
        Curves = all.Tail
    },
    lacking "There is no median, because the curve stays above one half," _.Median.IsNone
    @ lacking "The median's interval lacks a limit, because the band stays above one half," (fun curve ->
        curve.MedianUpper.IsNone && not curve.Upper.IsEmpty)
