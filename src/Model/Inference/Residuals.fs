/// A fit's residuals, one row a unit, under the unit's id or row key.
module Copula.Model.Residuals

open Copula.Model.LogScale

/// Minus the log of a member's fitted survival at these times, one for each unit, with any who are cured.
let private hazards (solution: Solution) (m: int) (times: float[]) : float[] =
    let margin, one = solution.Margin m, solution.Pairs.Members[m]

    margin.HazardsOf(times |> Array.map (fun time -> if time < infinity then max 0.0 time else 0.0), one.Covariates)
    |> Array.mapi (fun i hazard ->
        if times[i] = infinity then
            infinity
        elif times[i] < 0.0 then
            0.0
        elif margin.Susceptible = 1.0 then
            hazard
        else
            -Special.log1p(margin.Susceptible * Special.expm1 -hazard))

let private status (times: Times) : float[] =
    Vectors.tabulate times.Count (fun i -> if times.IsEvent i then 1.0 else 0.0)

let private hazardFrame (fit: FitResult) : Deedle.Frame<obj, string> =
    let solution, isPaired = fit.Model.Solution, fit.Pairs.ClusterStarts.IsNone

    let units = Units.shown (Units.ofPairs fit.Pairs)

    Frames.keyed
        (if isPaired then
             units
         else
             [|
                 for unit, id in Array.indexed units do
                     for place in 1 .. fit.Pairs.SizeOf unit -> box (id, place)
             |])
        [
            for m, one in Array.indexed fit.Pairs.Members do
                let times, slots = one.Times, solution.Setup.Layout.Slots[m]

                let column (name: string) (values: float[]) : string * float[] =
                    (if isPaired then $"{name}{m + 1}" else name),
                    values |> Array.mapi (fun i value -> if slots[i] < 0 then nan else value)

                for entry in Option.toList times.Entry do
                    column "entry" (hazards solution m entry)

                if times.HasIntervals then
                    column "left" (hazards solution m times.Left)
                    column "right" (hazards solution m times.Right)
                else
                    column "time" (hazards solution m times.Left)
                    column "status" (status times)
        ]

/// Cox and Snell's (1968) residuals: each time as its own fitted cumulative hazard, which is a censored draw from
/// the unit exponential. The columns are those of `Pairs.toFrame`: time and status, or left and right; and entry.
/// A member that takes no part in its margin has none. Clusters have one row a member, whose key is the tuple of
/// its cluster's id and its place in the cluster, from 1.
/// It is an Error where a time's censoring depends on another time: in semi-competing, sequential and recurrent data.
let coxSnell (fit: FitResult) : Result<Deedle.Frame<obj, string>, Problem> =
    match fit.Pairs.Scheme.WhyDependentCensoring with
    | Some cause ->
        Error(
            BadInput $"Cox-Snell residuals do not apply, since they would not be censored unit exponentials: {cause}."
        )
    | None -> Fail.catch (fun () -> hazardFrame fit)

/// The log of each member's argument of the copula. An event is halfway down its step, if its margin has one.
let private arguments (solution: Solution) : float[][] =
    solution.Pairs.Members
    |> Array.mapi (fun m one ->
        (hazards solution m one.Times.Left, hazards solution m (one.Times.OpenLeft()))
        ||> Array.map2 (fun after before ->
            let survival =
                System.Math.Clamp(0.5 * (exp -after + exp -before), 1e-12, 1.0 - 1e-12)

            if solution.Plan.Orientation.UsesSurvival m then
                log survival
            else
                Special.log1p -survival))

let private requirePlain (name: string) (reasons: (bool * string) list) (fit: FitResult) : unit =
    let general =
        [
            fit.Pairs.ClusterStarts.IsSome, "it needs pairs"
            fit.Pairs.Absent.IsSome, "it needs both members of every pair"
            fit.Pairs.HasIntervals || fit.Pairs.HasEntry, "it needs exact or right-censored times without delayed entry"
            fit.Settings.Cure || fit.Settings.Truncate.IsSome, "it needs a model without a cure fraction or truncation"
        ]

    for _, reason in List.filter fst (general @ reasons) do
        Fail.badInput $"{name} does not apply: {reason}."

/// Rosenblatt's (1952) transform: u1 = Pr(T1 ≤ t1), and u2 = Pr(T2 ≤ t2 | T1 = t1), or given T1 > t1 where the first
/// time is censored. Under the model they are independent and uniform. Where its status is 0, one is a lower limit.
let rosenblatt (fit: FitResult) : Result<Deedle.Frame<obj, string>, Problem> =
    Fail.catch (fun () ->
        let solution, pairs = fit.Model.Solution, fit.Pairs
        let orientation = solution.Plan.Orientation

        // Where the second time starts at the first, its censoring depends only on what the transform is given.
        let dependent =
            pairs.Scheme.WhyNoRanks
            |> Option.filter (fun _ -> solution.Setup.Design.Horizon.IsNone)

        requirePlain "Rosenblatt's transform" [ dependent.IsSome, defaultArg dependent "" ] fit

        let family = solution.Family

        let build (x: Formula[]) (p: Formula[]) : Formula[] =
            let later (m: int) : Side =
                if orientation.UsesSurvival m then
                    Side.Below x[m]
                else
                    Side.Above x[m]

            let mass = Mass.logOf family p

            [|
                mass (later 0) Side.Whole
                mass (Side.At x[0]) (later 1)
                mass (later 0) (later 1) - mass (later 0) Side.Whole
            |]
            |> Array.map (fun logSurvival -> -Formula.expm1 logSurvival)

        let outputs =
            Sampling.map solution.Family build (arguments solution) solution.ThetaByUnit

        let ifStarted (values: float[]) : float[] =
            values
            |> Array.mapi (fun i value -> if solution.Setup.Layout.Slots[1][i] < 0 then nan else value)

        Units.frame
            (Units.ofPairs pairs)
            [
                "u1", outputs[0]
                "status1", status pairs.First.Times
                "u2",
                ifStarted (
                    Vectors.tabulate pairs.Count (fun i -> outputs[if pairs.First.Times.IsEvent i then 1 else 2][i])
                )
                "status2", ifStarted (status pairs.Second.Times)
            ])

/// Wang's (2010) u = φ(S1)/φ(v) and v = C(S1, S2), from the fitted margins. Under an Archimedean model u is uniform,
/// v has Kendall's distribution, and the two are independent. A censored pair gets a draw from their conditional
/// distribution, and a 1 in the column imputed; another seed gives another draw.
let wang (seed: int64) (fit: FitResult) : Result<Deedle.Frame<obj, string>, Problem> =
    Fail.catch (fun () ->
        let solution, pairs, family = fit.Model.Solution, fit.Pairs, fit.Family

        let first, second, theta =
            pairs.First.Times, pairs.Second.Times, solution.ThetaByUnit

        let noRanks = Ranks.obstacle solution.Plan.Orientation pairs

        requirePlain
            "Wang's transform"
            [
                not family.IsArchimedean, "it needs an Archimedean family"
                noRanks.IsSome, defaultArg noRanks ""
            ]
            fit

        let build (x: Formula[]) (p: Formula[]) : Formula[] =
            let generator = family.Spec.Generator.Value p
            let a, b = generator.LogPhi x[0], generator.LogPhi x[1]
            [| a; b; logAddExp a b; generator.LogInverse(logAddExp a b) |]

        let logs = Sampling.map family build (arguments solution) theta
        let logPhi, v = Array.copy logs[2], Elementwise.exp logs[3]
        let random = RandomStream(seed, 0L)
        let draws, positions = random.Uniforms pairs.Count, random.Uniforms pairs.Count

        let isImputed (i: int) : bool =
            first.IsCensored i || second.IsCensored i

        let kind (i: int) : bool * float[] =
            first.IsCensored i && second.IsCensored i,
            theta.FirstByRow
            |> Option.fold (fun values firsts -> Array.updateAt 0 firsts[i] values) theta.Values

        for (isBoth, values), rows in Vectors.indicesWhere pairs.Count isImputed |> Array.groupBy kind do
            let corners =
                Vectors.gather rows logs[3]
                |> Array.map (fun x -> System.Math.Clamp(x, -30.0, -1e-9))

            let drawn =
                Imputation.inverter family values isBoth corners (Vectors.gather rows draws)

            for k, i in Array.indexed rows do
                v[i] <- drawn[0][k]
                logPhi[i] <- drawn[1][k]

        // An event fixes its own share of φ(v). With none, u is uniform between the two limits.
        let u (i: int) : float =
            let least, greatest =
                exp (logs[0][i] - logPhi[i]), -Special.expm1(logs[1][i] - logPhi[i])

            if first.IsEvent i then least
            elif second.IsEvent i then greatest
            else least + positions[i] * (greatest - least)

        Units.frame
            (Units.ofPairs pairs)
            [
                "u", Vectors.tabulate pairs.Count (fun i -> System.Math.Clamp(u i, 0.0, 1.0))
                "v", v
                "imputed", Vectors.tabulate pairs.Count (fun i -> if isImputed i then 1.0 else 0.0)
            ])
