namespace Copula.Model

/// An option, or a kind of data, that only some designs take.
[<NoEquality; NoComparison>]
type internal Feature =
    {
        /// As a message starts with it.
        Name: string
        InColumns: Columns -> bool
        InFit: Settings -> Pairs -> bool
        InScenario: Scenario -> bool
    }

/// How far pairs whose design was not named look like those of a design, and what to tell the user.
[<RequireQualifiedAccess>]
type internal Resemblance =
    /// The design is used.
    | Unmistakable of string
    /// The pairs stay parallel.
    | Possible of string

/// How a design's members fall into margins, and how those are estimated.
[<NoEquality; NoComparison>]
type internal MarginLayout =
    {
        /// One for each margin that is estimated.
        Data: MarginData[]
        /// For each member of a unit, its slot in its margin's data, or −1 if nothing is known of it.
        Slots: int[][]
        /// A Kaplan-Meier or Cox margin's part in the likelihood.
        Steps: MarginPlace -> MarginModel
        /// How each continuous margin takes rounded times, if the likelihood can take intervals.
        Rounding: (int -> RoundedTimes.Rounding) option
        /// Whether this margin can be estimated without the copula, so that a second stage may hold it.
        IsSeparable: int -> bool
        /// The members whose times show the form of this margin, and choose its knots and starting values.
        Typical: int -> MarginData -> MarginData
        /// Adds the design's own parameters to this margin.
        Amend: int -> MarginModel -> MarginModel
        /// What the user should know of any fit with these margins.
        Warnings: string list
    }

    /// A continuous margin's data as its likelihood takes them.
    member this.Taken(isCoarse: bool, m: int) : MarginData =
        if isCoarse then
            { this.Data[m] with
                Times = (this.Rounding.Value m).Widened()
            }
        else
            this.Data[m]

/// The margins of a fit, ready for a copula to join them.
[<NoEquality; NoComparison>]
type internal JoinedMargins =
    {
        Pairs: Pairs
        Plan: Plan
        Margins: MarginModel[]
        Slots: int[][]
        /// The margins' parameters and jumps. The copula's parameters follow them.
        Start: Point
    }

/// A time on which a fit reports the effects of the covariates.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal EffectTime =
    {
        /// In results: "first", "second" or "earlier".
        Key: string
        /// In sentences.
        Label: string
        /// One of the fit's margins, or times that get a Cox model of their own.
        Source: Choice<int, Member>
        /// Whether it is a time that nobody could observe, so that a verdict leaves it out.
        IsLatent: bool
    }

/// The same data with further covariates, for a pattern that the model leaves out and that passes for dependence.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Extension =
    {
        Pairs: Pairs
        /// What the data show if the covariates matter, as a sentence without its stop.
        Finding: string
        /// The further covariates, as a methods paragraph names them.
        Terms: string
        /// How to allow for it in a fit.
        Advice: string
    }

/// All that differs between designs. Each has a folder that makes this value, and no other code asks which it has.
[<NoEquality; NoComparison>]
type internal DesignRules =
    {
        Scheme: Scheme
        /// Its words for a fit, given the settings that were used.
        Wording: Settings -> Pairs -> Wording
        /// Which rows are valid, and which of them form a unit.
        Read: Columns -> Table -> Pairs
        /// What pairs that were read as parallel, for want of a named design, show of this one.
        Resembles: Pairs -> Resemblance option
        /// The features that it takes. Those of other designs are refused.
        Takes: Feature list
        /// What the copula can join, the default first.
        Orientations: Orientation list
        /// The most members that one copula joins.
        Joins: Plan -> Pairs -> int
        /// The ways in which its copula can join the times, if there is a choice.
        Structures: Structure list
        /// Why it cannot have Kaplan-Meier or Cox margins.
        WhyNoSteps: string option
        /// The default estimator, given the rest of a plan.
        Method: Pairs -> Plan -> Method
        /// Refuses what else does not work in this design, and gives the plan that is followed.
        Settle: Pairs -> Plan -> Plan
        Margins: Plan -> Pairs -> MarginLayout
        /// The part of the data from which a separable margin can be estimated without the copula, if not all of it.
        ValidAlone: (Pairs -> Pairs) option
        /// The times that have effects, the most telling first. It is given the margins' data.
        Effects: MarginData[] -> Pairs -> EffectTime list
        Extension: Pairs -> Extension option
        /// Where the copula joins a latent time: tau and rho of the times that are seen, given the stops of `MarginPath`.
        Observed: (Copula -> float[][] -> float[]) option
        /// What else a fit reports. It is given a way to the copula's parameters under other settings.
        Supplement: (Settings -> Result<float[], Problem>) -> Lazy<Population> -> Pairs -> Supplement
        /// The likelihood's terms, given then the columns of the dependence formula and the family. Work that needs
        /// neither is done before they are given.
        Terms: JoinedMargins -> Orientation -> float[][] -> Family -> Term[]
        /// The pairs that the copula describes, as the model sees them.
        Described: Plan -> Pairs -> Pairs
        /// Draws a sample from a population, and observes it as these data were observed.
        Replicates: Pairs -> Population -> RandomStream -> Pairs
        /// Draws a scenario's sample from a copula in its orientation.
        Simulate: Scenario -> Copula -> RandomStream -> Pairs
        /// The longest total of the two times that follow-up shows, where one follow-up time covers both.
        Horizon: (Pairs -> float) option
        /// Whether the second event ends follow-up for the first, so that a first event is never seen after it.
        SecondEndsFirst: bool
        /// For a design without ranks, the corners of the concordance equations, given whether to group the times.
        Concordance: (bool -> Ranks -> Joint) option
        Forecast: Forecast
        /// The plots of a fit, by their names in the catalogue of plots.
        Plots: string list
    }

/// The features that several designs take.
module internal Features =
    let ofSettings (name: string) (isUsed: Settings -> bool) : Feature =
        {
            Name = name
            InColumns = fun _ -> false
            InFit = fun settings _ -> isUsed settings
            InScenario = fun _ -> false
        }

    let ofColumns (name: string) (isUsed: Columns -> bool) : Feature =
        { ofSettings name (fun _ -> false) with
            InColumns = isUsed
        }

    let sharedMargins: Feature = ofSettings "`SharedMargins`" _.SharedMargins

    let strata: Feature =
        { ofSettings "strata(...)" (fun _ -> false) with
            InFit = fun _ pairs -> pairs.HasStrata
        }

    let weights: Feature = ofColumns "`Weights`" _.Weights.IsSome
    let singletons: Feature = ofColumns "`Singletons`" _.Singletons.IsSome

    let tauInversion: Feature =
        ofSettings "`Method = tau`" (fun settings -> settings.Method = Some Method.TauInversion)

    let entry: Feature =
        {
            Name = "Delayed entry"
            InColumns = fun _ -> false
            InFit = fun _ pairs -> pairs.HasEntry
            InScenario = _.Entry.IsSome
        }

    let intervals: Feature =
        {
            Name = "Interval censoring"
            InColumns = fun _ -> false
            InFit = fun _ pairs -> pairs.HasIntervals
            InScenario = _.Visits.IsSome
        }

/// What designs of pairs have in common.
module internal PairDesign =
    /// Two stages if a margin is a step function, or to guard the effects; and else maximum likelihood.
    let usualMethod (pairs: Pairs) (plan: Plan) : Method =
        if
            plan.Margins |> Array.exists _.IsRankBased
            || (plan.GuardsEffects && not pairs.HasEntry)
        then
            Method.TwoStage
        else
            Method.MaximumLikelihood

    let orientations (usual: Orientation) : Orientation list =
        usual :: List.except [ usual ] Orientation.All

    /// The effects on each margin.
    let effects (margins: MarginData[]) (_: Pairs) : EffectTime list =
        [
            for m, data in Array.indexed margins ->
                {
                    Key = if m = 0 then "first" else "second"
                    Label = data.Name
                    Source = Choice1Of2 m
                    IsLatent = false
                }
        ]

    /// Whether no first time is later than its second, though ten or more would be if they were paired at random.
    let isOrdered (pairs: Pairs) : bool =
        let first, second = pairs.First.Times.Left, pairs.Second.Times.Left

        Array.forall2 (<=) first second
        && (let sorted = Array.sort second

            first |> Array.sumBy (Sorting.countBelow sorted >> float)
            >= 10.0 * float pairs.Count)

    let terms (joined: JoinedMargins) (orientation: Orientation) : float[][] -> Family -> Term[] =
        PairTerms.ofMargins joined.Margins joined.Slots joined.Start orientation
