namespace Copula.Model

/// A margin to draw from.
[<NoEquality; NoComparison>]
type TrueMargin =
    internal
        {
            Form: Margin
            Given: float list
            Law: Distribution
            Working: float[]
            Inverse: Lazy<float[] -> float[] -> float[]>
        }

    /// The kind of margin.
    member this.Margin: Margin = this.Form

    /// The parameters, in the order in which a fit gives them.
    member this.Parameters: float list = this.Given

    /// The same, as a fit would hold it.
    member internal this.Known: FittedMargin =
        {
            Baseline = Baseline.Smooth(this.Law, this.Working)
            Coefficients = [||]
            Centres = [||]
            Susceptible = 1.0
        }

/// Margins to draw from.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module TrueMargin =
    let private make (parameters: float list) (margin: Margin) : TrueMargin =
        match margin.Parametric with
        | Some distribution ->
            let names = distribution.Parameters |> Array.map _.Name

            let given =
                if parameters.IsEmpty then
                    List.replicate names.Length 1.0
                else
                    parameters

            if given.Length <> names.Length then
                Fail.badInput
                    $"""The {margin.Name} margin takes {String.concat " and " names}, but got {Text.count given.Length "value"}."""

            let toWorking (parameter: Parameter) (value: float) : float =
                let least, most =
                    max -1e9 (parameter.Lower + 1e-6), min 1e9 (parameter.Upper - 1e-6)

                if not (value >= least && value <= most) then
                    Fail.badInput
                        $"The {margin.Name} {parameter.Name} must be from {Text.rounded least} to {Text.rounded most}, not {Text.number value}."

                Parameter.toPredictor parameter value

            let working = Array.map2 toWorking distribution.Parameters (Array.ofList given)

            {
                Form = margin
                Given = given
                Law = distribution
                Working = working
                Inverse = lazy (distribution.Inverse working)
            }
        | _ ->
            Fail.badInput
                $"Times cannot be drawn from a {margin.Name} margin. Choose a parametric one, such as weibull."

    /// A parametric margin at these parameters, in the order in which a fit gives them. With none, each is 1.
    let create (parameters: float list) (margin: Margin) : Result<TrueMargin, Problem> =
        Fail.catch (fun () -> make parameters margin)

    /// The exponential with mean 1.
    let unitExponential: TrueMargin = make [] Margin.exponential

    /// The times at which these cumulative hazards are reached, given each one's linear predictor.
    let internal invert (etas: float[]) (hazards: float[]) (margin: TrueMargin) : float[] =
        if margin.Form = Margin.exponential then
            Vectors.tabulate hazards.Length (fun i -> hazards[i] * exp (margin.Working[0] - etas[i]))
        else
            margin.Inverse.Value etas hazards

/// The distribution of censoring times. Its scale is set to give the scenario's chance of censoring.
[<RequireQualifiedAccess>]
type CensoringTimes =
    /// Exponential.
    | Exponential
    /// Uniform from zero.
    | Uniform
    /// The margin's median plus an exponential time, so that fewer than half are censored.
    | Late

/// How to draw and observe a sample. Start from `Simulation.defaults`.
[<NoEquality; NoComparison>]
type Scenario =
    {
        /// The number of pairs, of clusters, or of people with recurrent gaps.
        Pairs: int
        /// Side by side, or one after the other under one follow-up time.
        Design: Design
        /// What the copula joins. None gives survival for parallel times and cdf for sequential ones.
        Orientation: Orientation option
        /// The members' margin.
        Margins: TrueMargin
        /// The second member's margin, if it differs from the first's.
        SecondMargin: TrueMargin option
        /// The coefficient in both margins of a covariate x, which is 0 or 1 for a pair with equal chance.
        Effect: float option
        /// The coefficient of x in the second margin, if it differs from the first's.
        SecondEffect: float option
        /// The coefficient of x in the link of the copula's first parameter. The copula that is given is that at x = 0.
        Dependence: float option
        /// The chance that a member is censored; for sequential times, the first member of a susceptible pair; for
        /// semi-competing times, the second member.
        Censoring: float
        /// The distribution of censoring times.
        CensoringTimes: CensoringTimes
        /// Whether one time censors both members.
        SharedCensoring: bool
        /// Censoring comes this many times sooner for a member whose event is before its median. At 1 it is
        /// independent of the event; see Emura, Lin and Wang (2010), section 3.
        CensoringRatio: float
        /// Sequential times: the share who can have the first event.
        Susceptible: float
        /// Each pair enters, with neither event yet, at a time that is uniform from `FirstEntry` to this. Censoring starts then.
        Entry: float option
        /// The earliest time of entry.
        FirstEntry: float
        /// The mean time between a pair's visits. An event is known only to lie between two of them.
        Visits: float option
        /// Whether a pair has just one visit, at a time that is uniform from its entry to twice `Visits` later.
        OneVisit: bool
        /// Times are rounded to the nearest positive multiple of this.
        Rounding: float option
        /// The members of a cluster; None gives 3. For recurrent gaps it is the number after which follow-up stops; None
        /// gives 20, or 3 if nothing is censored.
        Size: int option
        /// If given, sizes are uniform from this to Size.
        SmallestSize: int option
        /// How the copula joins recurrent gaps. None gives exchangeable.
        Structure: Structure option
    }

    member internal this.TrueMargins: TrueMargin[] =
        [| this.Margins; defaultArg this.SecondMargin this.Margins |]

    /// The coefficient of x in each margin that has it.
    member internal this.Effects: float option[] =
        [| this.Effect; Option.orElse this.Effect this.SecondEffect |]

    /// The copula's parameters at a value of x.
    member internal this.ThetaAt(copula: Copula, x: float) : float[] =
        match this.Dependence, copula.Family.Parameters with
        | None, _ -> copula.Theta
        | Some slope, first :: _ when copula.Theta[0] > first.Lower && copula.Theta[0] < first.Upper ->
            let link (eta: Formula[]) : Formula[] =
                [| Parameter.ofPredictor first eta[0] |]

            let eta = Parameter.toPredictor first copula.Theta[0] + slope * x
            Array.updateAt 0 (copula.Family.Kernels.At(link, [| eta |])[0]) copula.Theta
        | _ -> Fail.badInput "`Dependence` needs a copula whose first parameter is inside its range."

    /// Refuses values out of range, and combinations that mean nothing.
    member internal this.Validate() : unit =
        let outside (option: string) (least: float) (most: float) (value: float option) : bool * string =
            value |> Option.exists (fun x -> not (x >= least && x <= most)),
            $"{option} must be from {Text.number least} to {Text.number most}, not {Text.number (defaultArg value nan)}."

        if this.Censoring <> 0.0 then
            Require.probability "`Censoring`" this.Censoring

        [
            outside "`Pairs`" 1.0 5e7 (Some(float this.Pairs))
            outside "`Effect`" -10.0 10.0 this.Effect
            outside "`SecondEffect`" -10.0 10.0 this.SecondEffect
            outside "`Dependence`" -10.0 10.0 this.Dependence
            outside "`CensoringRatio`" 0.001 1000.0 (Some this.CensoringRatio)
            outside "`Susceptible`" 0.001 1.0 (Some this.Susceptible)
            outside "`Entry`" 1e-6 1e9 this.Entry
            this.FirstEntry <> 0.0 && this.Entry.IsNone, "`FirstEntry` needs `Entry`."
            outside "`FirstEntry`" 0.0 (defaultArg this.Entry 0.0) (Some this.FirstEntry)
            this.OneVisit && this.Visits.IsNone, "`OneVisit` needs `Visits`."
            outside "`Visits`" 1e-6 1e9 this.Visits
            outside "`Rounding`" 1e-6 1e9 this.Rounding
            this.Susceptible < 1.0 && this.Censoring = 0.0,
            "`Susceptible` needs `Censoring`, to end the follow-up of those who never have the event."
            this.Rounding.IsSome && (this.Entry.IsSome || this.Visits.IsSome),
            "`Rounding` cannot be combined with `Entry` or `Visits`."
        ]
        |> Require.none
