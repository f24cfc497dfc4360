namespace Copula.Model

/// Whether any of several families is closer to the data than a benchmark.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type ManyModelsResult =
    {
        /// The benchmark's fit.
        Benchmark: FitResult
        /// Each rival's fit, and its gain in log-likelihood over that gain's standard error.
        Rivals: (FitResult * float) list
        /// The largest of those ratios, or 0 if no rival gains.
        Statistic: float
        /// A small one says that some rival is closer. It allows for how many were tried.
        PValue: float
    }

/// Chen and Fan's (2005) comparison of many families, none of which need be true.
module ManyModels =
    /// The bootstrap multiplies each unit's influence by a normal number, so it refits nothing and takes any censoring.
    /// A rival that is clearly worse is left out of it (Hansen 2005), and so is one that fits the same copula.
    let run
        (settings: Settings)
        (benchmark: Family)
        (rivals: Family list)
        (pairs: Pairs)
        : Result<ManyModelsResult, Problem> =
        Fail.catch (fun () ->
            if rivals.IsEmpty then
                Fail.badInput "A comparison needs at least one rival family."
            elif pairs.IsWeighted then
                Fail.badInput "The comparison takes no `Weights`."

            let setup = Setup.prepare (Plan.make settings pairs) pairs

            LikelihoodRatio.needsLikelihood setup.Plan.Resolved benchmark pairs
            |> Option.iter (fun reason -> Fail.badInput $"The comparison does not apply: {reason}.")

            let baseline, others =
                Fit.solve benchmark setup, rivals |> List.map (fun family -> Fit.solve family setup)

            let influence = Covariance.logLikelihoodInfluence baseline

            // The ratio, and each unit's share in its noise.
            let standardised (other: Solution) : float * float[] =
                let differences = Array.map2 (-) (Covariance.logLikelihoodInfluence other) influence
                let mean = Vectors.mean differences
                let centred = differences |> Array.map (fun x -> x - mean)
                let spread = sqrt (Vectors.dot centred centred)
                let scale = if spread > 1e-4 then 1.0 / spread else 0.0
                scale * (other.Value - baseline.Value) + 0.0, centred |> Array.map ((*) scale)

            let ratios = List.map standardised others
            let statistic = ratios |> List.map fst |> List.fold max 0.0
            let hopeless = -(sqrt (2.0 * log (log (float (max 16 influence.Length)))))

            let contenders =
                ratios |> List.filter (fun (ratio, _) -> ratio > hopeless) |> List.map snd

            let exceeds (random: RandomStream) : bool =
                let normals = random.Uniforms influence.Length |> Array.map Special.normalQuantile
                contenders |> List.map (Vectors.dot normals) |> List.fold max 0.0 >= statistic

            let exceedances =
                Bootstrap.run settings "comparison" exceeds |> Array.filter Fail.unwrap

            {
                Benchmark = Fit.describe baseline
                Rivals = List.map2 (fun other (ratio, _) -> Fit.describe other, ratio) others ratios
                Statistic = statistic
                PValue = float (1 + exceedances.Length) / float (1 + setup.Plan.Settings.Bootstrap)
            })
