namespace Copula.Model

/// All of a fit that does not depend on the family: the first stage, and the blocks of the likelihood.
[<NoEquality; NoComparison>]
type internal Setup =
    {
        Pairs: Pairs
        Plan: Plan
        /// One for each member, or one for both.
        Parts: Part[]
        /// The margins' parameters and jumps after the first stage, and the parameters' bounds.
        Start: Point
        Lower: float[]
        Upper: float[]
        /// The parameters that the first stage estimates and the second holds.
        Held: int[]
        /// The index of the susceptible share among the parameters, if it is in the likelihood.
        SusceptibleIndex: int option
        /// The susceptible share, if it is fixed.
        FixedSusceptible: float option
        /// The first stage's likelihood.
        FirstStage: Term[]
        Blocks: Block list
        /// An intercept and the centred covariates of the dependence, and their means; empty if it has none.
        Dependence: float[][]
        DependenceCentres: float[]
    }

    member this.JumpStarts: int list = [ for part in this.Parts -> part.JumpOffset ]

    /// Whether a margin was estimated in a way that has no formula for its effect on standard errors.
    member this.NeedsBootstrap: bool =
        this.Parts |> Array.exists (fun part -> part.IsTakenAsKnown)

    /// Where the copula's parameters start.
    member this.CopulaOffset: int = this.Start.Dense.Length

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Setup =
    /// With rank-based margins the cure fraction is not identified. It is fixed so that this share of the
    /// susceptible have had their event by the end of follow-up (Yilmaz 2009, 4.6).
    let observedShare: float = 0.99

    /// The share who have had their first event by the end of follow-up.
    let reached (pairs: Pairs) : float =
        1.0 - Array.last (KaplanMeier.fit pairs.First.Times).Survival

    let private fixedSusceptible (plan: Plan) (pairs: Pairs) : float option =
        if plan.Settings.Truncate.IsSome then
            Some(reached pairs)
        elif plan.Settings.Cure && plan.Margins[0].IsRankBased then
            let reached, given = reached pairs, plan.Settings.Susceptible

            if given.IsSome && given.Value < reached then
                Fail.badInput
                    $"`Susceptible` is {Text.number given.Value}, but Kaplan-Meier's curve already reaches {Text.number reached}."

            Some(defaultArg given (min 1.0 (reached / observedShare)))
        else
            plan.Settings.Susceptible

    /// The cumulative hazard of the susceptible, from the curve of all.
    let private ofSusceptible (share: float) (fit: StepFit) : float[] =
        if share = 1.0 then
            fit.CumulativeHazard.Value
        else
            let reached = 1.0 - Array.last fit.Survival

            fit.Survival
            |> Array.map (fun s -> -Special.log1p(-(1.0 - s) / max share reached))

    let private rankBased
        (plan: Plan)
        (pairs: Pairs)
        (share: float option)
        (data: MarginData[])
        (fits: Lazy<StepFit>[])
        (index: int)
        (offset: int)
        (jumpOffset: int)
        : Part =
        let margin, own, fit = plan.Margins[index], data[index], fits[index].Value

        let hazard =
            lazy (ofSusceptible (if index = 0 then defaultArg share 1.0 else 1.0) fit)

        if plan.Method = Method.MaximumLikelihood then
            Parts.steps margin fit hazard.Value true own offset jumpOffset
        elif pairs.Design = Sequential && index = 1 then
            // Its censoring depends on the first time, so it can only be estimated with the copula.
            Parts.steps margin fit hazard.Value (not plan.IsPublished) own offset jumpOffset
        elif pairs.Design = Sequential then
            let isEstimated =
                plan.Settings.Susceptible.IsNone && share |> Option.exists (fun p -> p < 1.0)

            let part =
                PlugIns.part
                    margin
                    (PlugIns.sequential (defaultArg share 1.0) isEstimated fit)
                    fit
                    own.Times.IsEvent
                    own
                    index

            { part with
                Fitted =
                    fun point ->
                        { part.Fitted point with
                            Baseline = Baseline.Steps(fit.Risk.EventTimes, hazard.Value)
                        }
            }
        elif plan.IsPublished then
            // A pair is left out if either member's survival is still 1.
            let isUsed = Array.create pairs.Count true

            for k in Vectors.indicesWhere data.Length (fun k -> plan.Margins[k].IsRankBased) do
                for slot in
                    Vectors.indicesWhere data[k].Times.Count (fun slot ->
                        data[k].Times.Left[slot] <= fits[k].Value.Risk.EventTimes[0]) do
                    isUsed[data[k].PairOf[slot]] <- false

            PlugIns.part margin (PlugIns.published fit) fit (fun slot -> isUsed[own.PairOf[slot]]) own index
        else
            PlugIns.part margin (PlugIns.calibrated pairs.Count fit) fit (fun _ -> true) own index

    let private parts (plan: Plan) (pairs: Pairs) (share: float option) (data: MarginData[]) : Part[] =
        for own in data |> Array.filter (fun own -> own.Times.Events = 0) do
            Fail.noEstimate $"There are no events in {own.Name}."

        let fits =
            data
            |> Array.mapi (fun index own -> lazy (Parts.stepFit plan.Margins[index] own))

        let next (offset: int, jumpOffset: int) (index: int) : Part * (int * int) =
            let margin, own = plan.Margins[index], data[index]

            let part =
                match margin.Kind with
                | MarginKind.Parametric distribution -> Parts.parametric margin distribution own offset
                | MarginKind.Piecewise None -> Parts.piecewise margin (Piecewise.chooseCuts own.Times) own offset
                | MarginKind.Piecewise(Some cuts) ->
                    Piecewise.requireValid own.Times cuts
                    Parts.piecewise margin cuts own offset
                | MarginKind.KaplanMeier when pairs.HasIntervals -> KnownMargins.turnbull margin own
                | MarginKind.KaplanMeier when index = 1 && Truncation.plugsInSecond plan ->
                    KnownMargins.schaubelCai pairs plan.Settings.Truncate.Value margin own
                | MarginKind.KaplanMeier
                | MarginKind.Cox -> rankBased plan pairs share data fits index offset jumpOffset

            part, (offset + part.Unknowns.Length, jumpOffset + part.JumpStart.Length)

        [| 0 .. data.Length - 1 |] |> Array.mapFold next (0, 0) |> fst

    /// Fits the parametric margins under working independence.
    let private firstStage (setup: Setup) (roles: Role[]) : Setup =
        let isSmooth (m: int) : bool = not setup.Plan.Margins[m].IsRankBased
        let smooth = setup.Parts |> Array.filter (fun part -> not part.Margin.IsRankBased)

        let alone (m: int) : Block list =
            let absent =
                { roles[m] with
                    Slots = Array.create setup.Pairs.Count -1
                }

            Blocks.build
                setup.Start
                (if m = 0 then setup.SusceptibleIndex else None)
                [| { roles[m] with IsSurvival = true }; absent |]

        let terms =
            [ 0; 1 ]
            |> List.filter isSmooth
            |> List.collect alone
            |> Likelihood.bind Family.independence 0 [||]

        let maximum =
            JumpSystem.maximize [] terms setup.Lower setup.Upper { setup.Start with Jumps = [||] }

        if not maximum.Converged then
            let names =
                smooth |> Array.map _.Margin.Name |> Array.distinct |> String.concat " and "

            Fail.noEstimate
                $"The {names} margins could not be fitted, even without the copula. Try other margins or fewer covariates."

        // The second of two sequential times is censored dependently, so the first stage only starts it.
        let held =
            [|
                if setup.Plan.Method = Method.TwoStage then
                    for part in
                        smooth
                        |> Array.filter (fun part ->
                            setup.Pairs.Design = Parallel || obj.ReferenceEquals(part, setup.Parts[0])) do
                        yield! [| part.Offset .. part.Offset + part.Unknowns.Length - 1 |]

                    yield!
                        setup.SusceptibleIndex
                        |> Option.filter (fun _ -> setup.FixedSusceptible.IsNone)
                        |> Option.toList
            |]

        let hold (bounds: float[]) : float[] =
            bounds
            |> Array.mapi (fun i bound ->
                if Array.contains i held then
                    maximum.Point.Dense[i]
                else
                    bound)

        { setup with
            Start =
                { setup.Start with
                    Dense = maximum.Point.Dense
                }
            Lower = hold setup.Lower
            Upper = hold setup.Upper
            Held = held
            FirstStage = terms
        }

    let prepare (plan: Plan) (pairs: Pairs) : Setup =
        let modelled = Truncation.apply plan pairs
        let data, slots = MarginData.ofPairs plan.Settings.SharedMargins modelled
        let share = fixedSusceptible plan modelled
        let parts = parts plan pairs share data
        let hasCure = plan.Settings.Cure && parts[0].PlugIn.IsNone

        let cure =
            match share with
            | Some p -> { Start = p; Lower = p; Upper = p }
            | None ->
                {
                    Start = 0.5 + 0.45 * float pairs.First.Times.Events / float pairs.Count
                    Lower = 1e-6
                    Upper = 1.0
                }

        let unknowns =
            Array.append (parts |> Array.collect _.Unknowns) (if hasCure then [| cure |] else [||])

        let dependence, centres = Covariates.centre pairs.Dependence.Columns
        Covariates.requireFullRank "in `Dependence`" "Take it out of the formula." pairs.Dependence.Names dependence

        let roles =
            Array.init 2 (fun m ->
                {
                    Curve = parts[min m (parts.Length - 1)].Curve
                    Slots = slots[m]
                    IsSurvival = plan.Orientation.UsesSurvival m
                })

        let initial =
            {
                Pairs = pairs
                Plan = plan
                Parts = parts
                Start =
                    {
                        Dense = unknowns |> Array.map _.Start
                        Jumps = parts |> Array.collect _.JumpStart
                    }
                Lower = unknowns |> Array.map _.Lower
                Upper = unknowns |> Array.map _.Upper
                Held = [||]
                SusceptibleIndex = if hasCure then Some(unknowns.Length - 1) else None
                FixedSusceptible = share
                FirstStage = [||]
                Blocks = []
                Dependence =
                    if dependence.Length = 0 then
                        [||]
                    else
                        Array.append [| Array.create pairs.Count 1.0 |] dependence
                DependenceCentres = centres
            }

        let setup =
            if plan.IsRankBased then
                initial
            else
                firstStage initial roles

        { setup with
            Blocks = Blocks.build setup.Start setup.SusceptibleIndex roles
        }
