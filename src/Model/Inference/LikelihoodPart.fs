namespace Copula.Model

open System

/// One model of one sample, a formula of rows, or a penalty. Its points hold its reported parameters, and its own jumps.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal LikelihoodPart =
    {
        Parameters: Unknown[]
        Weight: float
        Units: UnitKey[]
        Term: Term
        /// Its slopes by unit are each unit's influence, through a first stage, on the total's slope.
        FirstStage: Term option
        JumpStarts: int list
        /// Points to start from, the best first. A penalty has none.
        Starts: Lazy<Point> list
        /// Refuses a maximum that a fit would refuse. The flag says that it is the maximum of this part by itself.
        Require: bool -> Point -> unit
        /// Whether a first stage has no formula for its influence.
        NeedsBootstrap: bool
        /// The same with each unit taken this many times.
        Resampled: (UnitKey -> int) -> LikelihoodPart
        Warnings: string list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal LikelihoodPart =
    /// The fit centres the covariates and may work on a link, so its baseline is the reported one, shifted.
    let private baseline (part: MarginModel) (distribution: Distribution) (indices: int[]) : float[] -> Expansion[] =
        let size = distribution.Parameters.Length

        let isLinked, ranges, move =
            distribution.IsLinked, distribution.Parameters, distribution.Shift

        let build (x: Formula[]) (centres: Formula[]) : Formula[] =
            let eta =
                Array.fold2 (fun sum beta centre -> sum + beta * centre) (Formula.constant 0.0) x[size..] centres

            let working =
                if isLinked then
                    Array.map2 HazardFormula.toWorking ranges x[.. size - 1]
                else
                    x[.. size - 1]

            move |> Option.fold (fun unshifted shift -> shift unshifted eta) working

        ChainRule.ofFormulas distribution.Kernels build indices part.Data.Centres



    let private atZero (solution: Solution) : ReportedNumber list =
        Reporting.all solution
        |> List.filter (fun number -> not number.Place.IsBaselineAtMeans)

    /// What the likelihood estimates: each reported parameter that stands for a working one which is free to move.
    let private estimated (solution: Solution) : (int * string * ReportedNumber) list =
        let all = atZero solution

        [
            for reported, name in Seq.zip all (ParameterNames.ofReported solution all) do
                for i in
                    solution.Likelihood.Where(fun unknown ->
                        unknown.Moves && unknown.Place = reported.Place && unknown.Name = reported.Name) ->
                    i, name, reported
        ]

    let private smooth (solution: Solution) (part: int) : Distribution option =
        match (solution.Margin part).Baseline with
        | Baseline.Smooth(distribution, _) -> Some distribution
        | _ -> None

    /// The table's row for the reported parameter. A baseline is searched on its link, since covariates multiply it.
    let private named (solution: Solution) (i: int, name: string, reported: ReportedNumber) : Unknown =
        let unknown =
            { solution.Unknowns[i] with
                Name = name
            }

        match unknown.Place with
        | Place.Baseline _ when not unknown.IsLinked ->
            let linked = { unknown with IsLinked = true }

            let carried (bound: float) : float =
                linked.Working(
                    if Double.IsFinite bound then
                        bound * reported.Value / solution.Point.Dense[i]
                    else
                        bound
                )

            { linked with
                Lower = carried unknown.Lower
                Upper = carried unknown.Upper
            }
        | Place.Dependence -> Unknown.Of(Place.Dependence, Parameter.real name, 0.0)
        | _ -> unknown

    /// From the reported parameters, which stand for the working ones at `indices`, to all the working ones.
    let private toWorking (solution: Solution) (indices: int[]) : float[] -> Expansion[] =
        let setup = solution.Setup
        let place (i: int) : int = Array.IndexOf(indices, i)

        let baselines =
            [
                for m, part in Array.indexed setup.Margins do
                    let indices =
                        Array.collect solution.Likelihood.At [| Place.Baseline m; Place.Coefficient m |]

                    match smooth solution m with
                    | Some distribution when place indices[0] >= 0 ->
                        indices[0], baseline part distribution (Array.map place indices)
                    | _ -> ()
            ]

        fun x ->
            let working =
                solution.Point.Dense
                |> Array.mapi (fun i held ->
                    if place i < 0 then
                        ChainRule.constant held
                    else
                        ChainRule.parameter (place i) x)

            for offset, expand in baselines do
                (expand x).CopyTo(working, offset)

            if solution.HasLink then
                working[solution.OfCopula[0]] <-
                    ChainRule.linear
                        (Array.map place (solution.Likelihood.At Place.Dependence))
                        (Array.append [| 1.0 |] setup.DependenceCentres)
                        x

            working

    let private firstStage (solution: Solution) : Term =
        { Term.ofParameters (fun _ sums -> sums) with
            AddByUnit =
                fun point directions _ slopes ->
                    (Covariance.passedOn { solution with Point = point } directions, slopes)
                    ||> Array.iter2 (Vectors.addScaled 1.0)
        }

    /// The likelihood that `Fit.run` maximises.
    let rec ofSetup (family: Family) (setup: Setup) : LikelihoodPart =
        if setup.Plan.Method = Method.TauInversion then
            Fail.badInput "`Method = tau` maximises no likelihood. Use `Method = two-stage`."

        let solution = Estimation.started family setup
        Validity.require family solution.Theta
        Dimension.require setup.Dimension solution.Family solution.Theta
        let parameters = estimated solution
        let indices = [| for i, _, _ in parameters -> i |]

        let embedding: Reparametrisation =
            {
                Parameters = toWorking solution indices
                JumpOffset = 0
                JumpCount = setup.Start.Jumps.Length
                Units = Array.init setup.Pairs.Count id
                Weight = 1.0
            }

        let reported (at: Solution) : Point =
            let all = atZero at
            let values = Seq.zip (ParameterNames.ofReported at all) all |> dict

            { at.Point with
                Dense = [| for _, name, _ in parameters -> values[name].Value |]
            }

        let require (isAlone: bool) (point: Point) : unit =
            let working = ChainRule.inner embedding point

            let at =
                { solution with
                    Point = working
                    Value = (Term.derivatives solution.Terms working).Value
                    Ending = Ending.Converged
                }

            Admission.requireValid (Estimation.requireReached at)

            if isAlone then
                Admission.refusal at
                |> Option.iter (fun refusal -> raise (ProblemException refusal.Problem))

        let table = parameters |> List.map (named solution) |> Array.ofList

        for parameter, value in Array.zip table (reported solution).Dense do
            if
                parameter.IsLinked
                && parameter.Range.Lower > -infinity
                && not (abs (parameter.Working value) < 200.0)
            then
                Fail.badInput
                    $"'{parameter.Name}' is for covariates at zero, which is so far from the data that it is too large or too small for a number. Centre the covariates."

        {
            Parameters = table
            Weight = 1.0
            Units = Units.ofPairs setup.Pairs
            Term = ChainRule.through embedding solution.Terms
            FirstStage =
                if setup.Staged.Length > 0 || setup.Margins |> Array.exists _.PlugIn.IsSome then
                    Some(ChainRule.through embedding [| firstStage solution |])
                else
                    None
            JumpStarts = setup.JumpStarts
            Starts =
                [
                    // A part that has no maximum of its own may still have one in a sum, or under a penalty.
                    lazy
                        (Fail.catch (fun () -> Estimation.solveThoroughly family setup)
                         |> Result.defaultValue solution
                         |> reported)
                    lazy (reported solution)
                ]
            Require = require
            NeedsBootstrap = setup.NeedsBootstrap
            Resampled =
                fun counts ->
                    setup.Pairs.Take(Units.repeated counts (Units.ofPairs setup.Pairs))
                    |> Resample.fitted setup.Pairs (Setup.prepare setup.Plan)
                    |> ofSetup family
            Warnings = setup.Pairs.Warnings @ setup.Layout.Warnings
        }

    /// Minus a formula of some parameters.
    let rec ofPenalty (parameters: Unknown[]) (penalty: Formula[] -> Formula) : LikelihoodPart =
        let all = Array.init parameters.Length id
        let written = penalty (Array.map Formula.Variable all)

        let expand =
            ChainRule.ofFormulas (KernelStore()) (fun _ _ -> [| written |]) all [||]

        let subtract (point: Point) (sums: Derivatives) : Derivatives =
            let expansion = (expand point.Dense)[0]
            ChainRule.addExpansion -1.0 expansion sums

            { sums with
                Value = sums.Value - expansion.Value
            }

        {
            Parameters = parameters
            Weight = 1.0
            Units = [||]
            Term = Term.ofParameters subtract
            FirstStage = None
            JumpStarts = []
            Starts = []
            Require = fun _ _ -> ()
            NeedsBootstrap = false
            Resampled = fun _ -> ofPenalty parameters penalty
            Warnings = []
        }
