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
        /// The margins' parameters and jumps after the first stage.
        Start: Point
        /// The first stage's likelihood. Its table has every parameter of the margins, as the second stage treats it.
        FirstStage: Objective
        /// The design's terms in each orientation, made on first use.
        Joined: Orientation -> float[][] -> Family -> Term[]
        /// An intercept and the centred covariates of the dependence, and their means; empty if it has none.
        Dependence: float[][]
        DependenceCentres: float[]
    }

    member this.JumpStarts: int list =
        [
            for margin in this.Margins do
                if margin.JumpStart.Length > 0 && margin.Data.Covariates.Strata.IsSome then
                    yield! StepMargin.runs (margin.Data.RiskSets()) |> Array.map ((+) margin.JumpOffset)
                else
                    margin.JumpOffset
        ]

    /// Whether a margin was estimated in a way that has no formula for its effect on standard errors.
    member this.NeedsBootstrap: bool = this.Margins |> Array.exists _.IsTakenAsKnown

    /// Whether a margin's coefficients are estimated with the copula.
    member this.IsJoint(margin: MarginModel) : bool =
        not (
            margin.Data.Covariates.IsEmpty
            || margin.PlugIn.IsSome
            || this.FirstStage.Unknowns[margin.Offset].Treatment.IsStaged
        )

    /// Whether the variance of the scores takes the place of the information: a weighted sum is no likelihood, and
    /// an effect that is estimated with the copula must allow for a wrong family.
    member this.IsSandwiched: bool =
        this.Pairs.IsWeighted
        || (this.Plan.GuardsEffects && Array.exists this.IsJoint this.Margins)

    /// The parameters that the first stage estimates and the second holds.
    member this.Staged: int[] = this.FirstStage.Where _.Treatment.IsStaged

    /// Whether the design lets a copula join the members this way.
    member this.Takes(orientation: Orientation) : bool =
        List.contains orientation this.Design.Orientations

    /// The most members that one copula joins.
    member this.Dimension: int = this.Design.Joins this.Plan this.Pairs

    /// The same in a turned family's orientation.
    member this.For(family: Family) : Setup =
        Require.oneOrientation this.Plan.Settings.Orientation family

        match family.Orientation with
        | Some orientation ->
            { this with
                Plan =
                    this.Design.Settle
                        this.Pairs
                        { this.Plan with
                            Orientation = orientation
                        }
            }
        | None -> this

    /// The part of the likelihood that depends on a family, in an orientation. The family's parameters follow the margins'.
    member this.Joint(orientation: Orientation, family: Family) : Objective =
        let slopes =
            if this.Dependence.Length = 0 then
                [||]
            else
                this.Pairs.Dependence.Names

        {
            Unknowns = Array.append this.FirstStage.Unknowns (CopulaSources.unknowns slopes family)
            Terms = this.Joined orientation this.Dependence family
            JumpStarts = this.JumpStarts
        }

    /// The whole likelihood of a family.
    member this.Likelihood(family: Family) : Objective =
        let joint = this.Joint(this.Plan.Orientation, family)

        { joint with
            Terms =
                this.Margins
                |> Array.filter (fun margin -> margin.Constant <> 0.0 || margin.Restraints.Length > 0)
                |> Array.map Term.ofMargin
                |> Array.append joint.Terms
                |> Term.shared this.Plan.Settings.Execution this.Pairs.Count
        }

    /// The first stage's margins, with these working values of a copula's parameters.
    member this.PointWith(working: float[]) : Point =
        { this.Start with
            Dense = Array.append this.Start.Dense working
        }

    /// The same for a family's parameters, without any effect of covariates on them.
    member this.PointAt(family: Family, theta: float[]) : Point =
        if this.Dependence.Length = 0 || family.Size = 0 then
            this.PointWith theta
        else
            let intercept = Parameter.toPredictor family.Spec.Parameters[0] theta[0]
            this.PointWith(Array.concat [ [| intercept |]; Array.zeroCreate this.DependenceCentres.Length; theta[1..] ])

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Setup =
    let private model (plan: Plan) (layout: MarginLayout) (choice: MarginChoice) (at: MarginPlace) : MarginModel =
        let margin, data = plan.Margins[at.Index], layout.Data[at.Index]

        match margin.Kind with
        | MarginKind.Smooth smooth ->
            let distribution, taken =
                smooth.At choice.Knots, layout.Taken(at.IsCoarse, at.Index)

            let typical = (layout.Typical at.Index taken).Times

            if at.IsCoarse then
                RoundedTimes.smooth margin distribution data taken.Times typical at
            else
                MarginModel.smooth margin distribution data typical at
        | _ -> layout.Steps at
        |> layout.Amend at.Index

    /// Lays the margins out in a point, one after another.
    let private models (plan: Plan) (layout: MarginLayout) (choices: MarginChoice[]) : MarginModel[] =
        let next (at: MarginPlace) (choice: MarginChoice) : MarginModel * MarginPlace =
            let part = model plan layout choice { at with IsCoarse = choice.IsCoarse }

            part,
            { at with
                Index = at.Index + 1
                Offset = at.Offset + part.Unknowns.Length
                JumpOffset = at.JumpOffset + part.JumpStart.Length
            }

        Array.mapFold next MarginPlace.Alone choices |> fst

    /// The table, in which a second stage holds what the first has estimated validly.
    let private staged (plan: Plan) (layout: MarginLayout) (unknowns: Unknown[]) : Unknown[] =
        unknowns
        |> Array.map (fun unknown ->
            match unknown.Place.Margin with
            | Some m when
                plan.Method = Method.TwoStage
                && unknown.Moves
                && not plan.Margins[m].IsRankBased
                && layout.IsSeparable m
                ->
                { unknown with
                    Treatment = Treatment.Staged unknown.Start
                }
            | _ -> unknown)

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

            { FirstStage.choose margin (layout.Typical m (layout.Taken(isCoarse, m))) with
                IsCoarse = isCoarse
            }

    let prepare (plan: Plan) (pairs: Pairs) : Setup =
        let design = Designs.find pairs.Design
        let layout = design.Margins plan pairs

        for data in layout.Data |> Array.filter (fun data -> data.Times.Events = 0) do
            Fail.noEstimate $"There are no events in {data.Name}."

        let choices =
            plan.Choices
            |> Option.defaultWith (fun () -> Array.init layout.Data.Length (choose plan layout))

        let margins = models plan layout choices


        let dependence, centres = Covariates.centre pairs.Dependence.Columns
        Covariates.requireFullRank "in `Dependence`" "Take it out of the formula." pairs.Dependence.Names dependence

        let firstStage = FirstStage.fit plan.Settings.Execution margins

        let joined: JoinedMargins =
            {
                Pairs = pairs
                Plan = { plan with Choices = Some choices }
                Margins = margins
                Slots = layout.Slots
                Start =
                    {
                        Dense = firstStage.Start.Dense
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
            FirstStage =
                { firstStage with
                    Unknowns = staged plan layout firstStage.Unknowns
                }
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
        if
            setup.Margins
            |> Array.forall (fun model -> model.PlugIn.IsSome || model.IsTakenAsKnown)
        then
            setup
        else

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
                    Start = { Dense = [||]; Jumps = [||] }
                }

            { setup with
                Margins = joined.Margins
                Start = joined.Start
                FirstStage =
                    {
                        Unknowns = [||]
                        Terms = [||]
                        JumpStarts = []
                    }
                Joined = byOrientation setup.Design joined
            }
