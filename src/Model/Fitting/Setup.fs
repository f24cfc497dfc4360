namespace Copula.Model

/// All of a fit that does not depend on the family: the first stage, and the margins' part in the likelihood.
[<NoEquality; NoComparison>]
type internal Setup =
    {
        Pairs: Pairs
        Plan: Plan
        Design: DesignRules
        Layout: MarginLayout
        /// One for each member, or one for both.
        Margins: MarginModel[]
        /// The margins' parameters and jumps after the first stage, and the parameters' bounds.
        Start: Point
        Lower: float[]
        Upper: float[]
        /// The parameters that the first stage estimates and the second holds.
        Held: int[]
        /// The index of the susceptible share among the parameters, if it is in the likelihood.
        SusceptibleIndex: int option
        /// The first stage's likelihood.
        FirstStage: Term[]
        /// The design's terms in each orientation, made on first use.
        Joined: Orientation -> float[][] -> Family -> Term[]
        /// An intercept and the centred covariates of the dependence, and their means; empty if it has none.
        Dependence: float[][]
        DependenceCentres: float[]
    }

    member this.JumpStarts: int list = [ for margin in this.Margins -> margin.JumpOffset ]

    /// Whether a margin was estimated in a way that has no formula for its effect on standard errors.
    member this.NeedsBootstrap: bool = this.Margins |> Array.exists _.IsTakenAsKnown

    /// Whether a margin's coefficients are estimated with the copula.
    member this.IsJoint(margin: MarginModel) : bool =
        not (margin.Data.Covariates.IsEmpty || margin.PlugIn.IsSome || Array.contains margin.Offset this.Held)

    /// Whether the variance of the scores takes the place of the information: a weighted sum is no likelihood, and
    /// an effect that is estimated with the copula must allow for a wrong family.
    member this.IsSandwiched: bool =
        this.Pairs.IsWeighted || (this.Plan.GuardsEffects && Array.exists this.IsJoint this.Margins)

    /// Where the copula's parameters start.
    member this.CopulaOffset: int = this.Start.Dense.Length

    /// The susceptible share, if it is fixed.
    member this.FixedSusceptible: float option = this.Layout.FixedSusceptible

    /// Whether the design lets a copula join the members this way.
    member this.Takes(orientation: Orientation) : bool =
        (Fail.catch (fun () ->
            this.Design.Settle
                this.Pairs
                { this.Plan with
                    Orientation = orientation
                }))
            .IsOk

    /// The most members that one copula joins.
    member this.Dimension: int = this.Design.Joins this.Plan this.Pairs

    /// The same in a turned family's orientation.
    member this.For(family: Family) : Setup =
        Require.oneOrientation this.Plan.Settings.Orientation family

        match family.Orientation with
        | Some own ->
            { this with
                Plan = this.Design.Settle this.Pairs { this.Plan with Orientation = own }
            }
        | None -> this

    /// The whole likelihood of a family.
    member this.Terms(family: Family) : Term[] =
        this.Margins
        |> Array.filter (fun margin -> margin.Constant <> 0.0 || margin.Restraints.Length > 0)
        |> Array.map Term.ofMargin
        |> Array.append (this.Joined this.Plan.Orientation this.Dependence family)
        |> Term.shared this.Plan.Settings.Execution this.Pairs.Count

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Setup =
    /// With a cure fraction, the search starts from the margin of those who may be susceptible.
    let private continuous
        (margin: Margin)
        (distribution: Distribution)
        (layout: MarginLayout)
        (isCoarse: bool)
        (m: int)
        (offset: int)
        : MarginModel =
        let model =
            if isCoarse then
                RoundedTimes.smooth margin distribution layout.Data[m] (layout.Taken(true, m)).Times offset
            else
                MarginModel.smooth margin distribution layout.Data[m] offset

        if m = 0 && layout.Susceptible.IsSome then
            { model with
                Unknowns = (MarginModel.smooth margin distribution layout.Data[0].UntilLastEvent offset).Unknowns
            }
        else
            model

    let private models (plan: Plan) (layout: MarginLayout) (choices: MarginChoice[]) : MarginModel[] =
        let next (offset: int, jumpOffset: int) (index: int) : MarginModel * (int * int) =
            let margin = plan.Margins[index]

            let model =
                match margin.Kind with
                | MarginKind.Smooth smooth ->
                    continuous margin (smooth.At choices[index].Knots) layout choices[index].IsCoarse index offset
                | _ ->
                    layout.Steps
                        {
                            Index = index
                            Offset = offset
                            JumpOffset = jumpOffset
                            IsCoarse = choices[index].IsCoarse
                        }

            model, (offset + model.Unknowns.Length, jumpOffset + model.JumpStart.Length)

        [| 0 .. layout.Data.Length - 1 |] |> Array.mapFold next (0, 0) |> fst

    /// The parameters that a second stage holds at the first's estimates.
    let private held (plan: Plan) (layout: MarginLayout) (margins: MarginModel[]) (susceptible: int option) : int[] =
        [|
            if plan.Method = Method.TwoStage then
                for m, model in Array.indexed margins do
                    if not model.Margin.IsRankBased && layout.IsSeparable m then
                        yield! [ model.Offset .. model.Offset + model.Unknowns.Length - 1 ]

                if layout.FixedSusceptible.IsNone then
                    yield! Option.toList susceptible
        |]

    let private byOrientation
        (design: DesignRules)
        (joined: JoinedMargins)
        : Orientation -> float[][] -> Family -> Term[] =
        let made =
            [
                for orientation in Orientation.All -> orientation, lazy (design.Terms joined orientation)
            ]

        fun orientation -> (made |> List.find (fst >> (=) orientation) |> snd).Value

    let private choose (plan: Plan) (layout: MarginLayout) (m: int) : MarginChoice =
        let margin = plan.Margins[m]

        if margin.IsRankBased then
            FirstStage.choose margin layout.Data[m]
        else
            let isCoarse =
                not plan.IsPublished
                && layout.Rounding |> Option.exists (fun rounding -> (rounding m).IsCoarse())

            let data = layout.Taken(isCoarse, m)

            { FirstStage.choose
                  margin
                  (if m = 0 && layout.Susceptible.IsSome then
                       data.UntilLastEvent
                   else
                       data) with
                IsCoarse = isCoarse
            }

    let prepare (plan: Plan) (pairs: Pairs) : Setup =
        let design = Designs.find pairs.Design
        let layout = design.Margins plan pairs

        for own in layout.Data |> Array.filter (fun own -> own.Times.Events = 0) do
            Fail.noEstimate $"There are no events in {own.Name}."

        let choices =
            plan.Choices
            |> Option.defaultWith (fun () -> Array.init layout.Data.Length (choose plan layout))

        let margins = models plan layout choices

        let unknowns =
            Array.append (margins |> Array.collect _.Unknowns) (Option.toArray layout.Susceptible)

        let susceptible = layout.Susceptible |> Option.map (fun _ -> unknowns.Length - 1)
        let dependence, centres = Covariates.centre pairs.Dependence.Columns
        Covariates.requireFullRank "in `Dependence`" "Take it out of the formula." pairs.Dependence.Names dependence

        let firstStage, estimates =
            FirstStage.fit plan.Settings.Execution margins susceptible unknowns

        let held = held plan layout margins susceptible

        let bounds (pick: Unknown -> float) : float[] =
            unknowns
            |> Array.mapi (fun i unknown -> if Array.contains i held then estimates[i] else pick unknown)

        let joined: JoinedMargins =
            {
                Pairs = pairs
                Plan = { plan with Choices = Some choices }
                Margins = margins
                Slots = layout.Slots
                Susceptible = susceptible
                Start =
                    {
                        Dense = estimates
                        Jumps = margins |> Array.collect _.JumpStart
                    }
            }

        {
            Pairs = pairs
            Plan = joined.Plan
            Design = design
            Layout = layout
            Margins = margins
            Start = joined.Start
            Lower = bounds _.Lower
            Upper = bounds _.Upper
            Held = held
            SusceptibleIndex = susceptible
            FirstStage = firstStage
            Joined = byOrientation design joined
            Dependence =
                if dependence.Length = 0 then
                    [||]
                else
                    Array.append [| Array.create pairs.Count 1.0 |] dependence
            DependenceCentres = centres
        }

    /// The same with the margins known to be as they are at a point, so that only a copula is left to fit. Its
    /// log-likelihoods can be compared with each other, but not with the setup's own.
    let frozen (point: Point) (setup: Setup) : Setup =
        if setup.Start.Dense.Length + setup.Start.Jumps.Length = 0 then
            setup
        else
            let share =
                setup.SusceptibleIndex |> Option.map (Array.get point.Dense) |> Option.toArray

            let freeze (model: MarginModel) : MarginModel =
                { model with
                    Placement = Placement.frozen point model.Placement
                    Offset = 0
                    JumpOffset = 0
                    Unknowns = [||]
                    JumpStart = [||]
                    PlugIn = None
                    Restraints = [||]
                    Fitted = fun _ -> model.Fitted point
                }

            let joined: JoinedMargins =
                {
                    Pairs = setup.Pairs
                    Plan = setup.Plan
                    Margins = Array.map freeze setup.Margins
                    Slots = setup.Layout.Slots
                    Susceptible = setup.SusceptibleIndex |> Option.map (fun _ -> 0)
                    Start = { Dense = share; Jumps = [||] }
                }

            { setup with
                Margins = joined.Margins
                Start = joined.Start
                Lower = share
                Upper = share
                Held = [||]
                SusceptibleIndex = joined.Susceptible
                FirstStage = [||]
                Joined = byOrientation setup.Design joined
            }
