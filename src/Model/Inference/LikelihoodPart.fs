namespace Copula.Model

open System

/// What a likelihood does with a parameter.
[<RequireQualifiedAccess>]
type internal Treatment =
    | Free
    | Fixed of float
    /// Maximised out. The path through the sums that hold it keeps it apart from others of its name.
    | Profiled of path: int list

/// A parameter as it is reported.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal NamedParameter =
    {
        Name: string
        Treatment: Treatment
        /// The search runs on the link of this range.
        Link: Parameter
        /// The ends of the search.
        Lower: float
        Upper: float
        /// Confidence limits, from the estimate and the normal quantile times its standard error.
        Limits: float -> float -> float * float
    }

    member this.Identity: string * Treatment = this.Name, this.Treatment

    member this.IsOnBound(value: float) : bool =
        let isAt (bound: float) : bool =
            Double.IsFinite bound && abs (value - bound) <= 1e-12 * abs bound

        isAt this.Lower || isAt this.Upper

    /// Searched as it stands, within its range.
    static member Of(range: Parameter) : NamedParameter =
        {
            Name = range.Name
            Treatment = Treatment.Free
            Link = Parameter.real range.Name
            Lower = range.Lower
            Upper = range.Upper
            Limits = fun value -> Limits.plain value >> Limits.within range.Lower range.Upper
        }

/// One model of one sample, or a penalty. Its points hold its reported parameters, and its own jumps.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal LikelihoodPart =
    {
        Parameters: NamedParameter[]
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
        Warnings: string list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal LikelihoodPart =
    /// The fit centres the covariates and may work on a link, so its baseline is the reported one, shifted.
    let private baseline (part: MarginModel) (distribution: Distribution) (indices: int[]) : float[] -> Expansion[] =
        let size = distribution.Parameters.Length

        let build (x: Formula[]) (centres: Formula[]) : Formula[] =
            let eta =
                Array.fold2 (fun sum beta centre -> sum + beta * centre) (Formula.constant 0.0) x[size..] centres

            let working =
                if distribution.IsLinked then
                    Array.map2 HazardFormula.toWorking distribution.Parameters x[.. size - 1]
                else
                    x[.. size - 1]

            distribution.Shift |> Option.fold (fun own shift -> shift own eta) working

        ChainRule.ofFormulas distribution.Kernels ("working", size) build indices part.Data.Centres

    /// The working parameters that a reported one is made of.
    let private madeOf (reported: Reported) : int[] =
        Vectors.indicesWhere reported.Gradient.Length (fun i -> reported.Gradient[i] <> 0.0)

    let private atZero (solution: Solution) : Reported list =
        Reporting.all solution
        |> List.filter (fun own -> not own.Place.IsBaselineAtMeans)

    /// What the likelihood estimates: each reported parameter that stands for a working one which is free to move.
    let private estimated (solution: Solution) : (int * string * Reported) list =
        let setup, all = solution.Setup, atZero solution
        let last = solution.Point.Dense.Length - solution.Family.Size

        let index (k: int) (reported: Reported) : int option =
            let rank =
                all[.. k - 1]
                |> List.filter (fun other -> other.Place = reported.Place)
                |> List.length

            match reported.Place with
            | Place.Parameter when rank > 0 || not solution.HasLink -> Some(last + rank)
            | Place.Dependence -> Some(setup.CopulaOffset + rank)
            | Place.Baseline part when
                rank < setup.Margins[part].Unknowns.Length - setup.Margins[part].Data.Centres.Length
                ->
                Some(setup.Margins[part].Offset + rank)
            | Place.Baseline _
            | Place.Coefficient _ -> Array.tryExactlyOne (madeOf reported)
            | _ -> None

        [
            for k, name in Array.indexed (ParameterNames.ofReported solution all) do
                match index k all[k] with
                | Some i when i < solution.Lower.Length && solution.Lower[i] < solution.Upper[i] -> i, name, all[k]
                | _ -> ()
        ]

    let private smooth (solution: Solution) (part: int) : Distribution option =
        match (solution.Margin part).Baseline with
        | Baseline.Smooth(distribution, _) -> Some distribution
        | _ -> None

    let private named (solution: Solution) (i: int, name: string, reported: Reported) : NamedParameter =
        let plain =
            NamedParameter.Of(Parameter.between name solution.Lower[i] solution.Upper[i])

        let family = solution.Family

        let ofBaseline (distribution: Distribution) (range: Parameter) : NamedParameter =
            let carried (own: float) (bound: float) : float =
                if not (Double.IsFinite bound) then
                    own
                elif distribution.IsLinked then
                    Parameter.valueAt range bound
                else
                    bound * reported.Value / solution.Point.Dense[i]

            { plain with
                Link = range
                Lower = carried range.Lower plain.Lower
                Upper = carried range.Upper plain.Upper
                Limits = Limits.onLink range
            }

        match reported.Place with
        | Place.Parameter ->
            { plain with
                Limits = Limits.ofParameter family (i + family.Size - solution.Lower.Length)
            }
        | Place.Baseline part when Some i <> solution.Setup.SusceptibleIndex ->
            let distribution = (smooth solution part).Value
            ofBaseline distribution distribution.Parameters[i - solution.Setup.Margins[part].Offset]
        | _ -> plain

    /// From the reported parameters, which stand for the working ones at `indices`, to all the working ones.
    let private toWorking (solution: Solution) (indices: int[]) : float[] -> Expansion[] =
        let setup = solution.Setup
        let place (i: int) : int = Array.IndexOf(indices, i)

        let baselines =
            [
                for m, part in Array.indexed setup.Margins do
                    match smooth solution m with
                    | Some distribution when place part.Offset >= 0 ->
                        part.Offset,
                        baseline part distribution (Array.init part.Unknowns.Length ((+) part.Offset >> place))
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
                working[setup.CopulaOffset] <-
                    ChainRule.linear
                        (Array.init setup.Dependence.Length ((+) setup.CopulaOffset >> place))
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
    let ofSetup (family: Family) (setup: Setup) : LikelihoodPart =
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
                    Converged = true
                }

            Validity.require family (Estimation.requireTrustworthy at).Theta
            Dimension.require setup.Dimension at.Family at.Theta

            if isAlone then
                Convergence.require at

        let own = parameters |> List.map (named solution) |> Array.ofList

        for parameter, value in Array.zip own (reported solution).Dense do
            if
                parameter.Link.Lower > -infinity
                && not (abs (Parameter.toPredictor parameter.Link value) < 200.0)
            then
                Fail.badInput
                    $"'{parameter.Name}' is for covariates at zero, which is so far from the data that it is too large or too small for a number. Centre the covariates."

        {
            Parameters = own
            Weight = 1.0
            Units = Units.ofPairs setup.Pairs
            Term = ChainRule.through embedding solution.Terms
            FirstStage =
                if setup.Held.Length > 0 || setup.Margins |> Array.exists _.PlugIn.IsSome then
                    Some(ChainRule.through embedding [| firstStage solution |])
                else
                    None
            JumpStarts = setup.JumpStarts
            Starts =
                [
                    // A part that has no maximum of its own may still have one in a sum, or under a penalty.
                    lazy
                        (Fail.catch (fun () -> Estimation.solve None family setup)
                         |> Result.defaultValue solution
                         |> reported)
                    lazy (reported solution)
                ]
            Require = require
            NeedsBootstrap = setup.NeedsBootstrap
            Warnings = setup.Pairs.Warnings @ setup.Layout.Warnings
        }

    /// Minus a formula of some parameters.
    let ofPenalty (parameters: NamedParameter[]) (penalty: Formula[] -> Formula) : LikelihoodPart =
        let all = Array.init parameters.Length id
        let written = penalty (Array.map Formula.Variable all)

        let expand =
            ChainRule.ofFormulas (KernelStore()) "penalty" (fun _ _ -> [| written |]) all [||]

        let subtract (point: Point) (sums: Derivatives) : Derivatives =
            let own = (expand point.Dense)[0]
            ChainRule.addExpansion -1.0 own sums

            { sums with
                Value = sums.Value - own.Value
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
            Warnings = []
        }
